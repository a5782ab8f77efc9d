/* Infers the layout of a table without a header from the statistics of its columns. If two layouts
 * fit, the file is refused with the option that chooses one. */
#include "mesher/table/guess.h"

#include <string.h>

/* What one column's values look like from top to bottom. */
typedef struct {
  bool text, whole, sorted, counting, constant;
  int runs, single_runs; /* of equal values */
  double least, most;
} Profile;

typedef struct {
  int least, most; /* fields in a row */
  int odd;         /* rows with an odd number of them */
} Widths;

static Profile ProfileColumn(const ShaleTable *table, int column)
{
  Profile profile = {true, true, true, true, true, 0, 0, INFINITY, -INFINITY};
  int run = 0;

  for (size_t r = 0; r < table->count; r++) {
    const double value = RowNumber(&table->rows[r], column);
    const bool last = r + 1 == table->count;
    const double step = last ? 1 : RowNumber(&table->rows[r + 1], column) - value;

    profile.text = profile.text && isnan(value);
    profile.whole = profile.whole && value == floor(value);
    profile.sorted = profile.sorted && step >= 0;
    profile.counting = profile.counting && (step == 0 || step == 1);
    profile.least = fmin(profile.least, value);
    profile.most = fmax(profile.most, value);
    run++;
    if (!last && !strcmp(RowText(&table->rows[r], column), RowText(&table->rows[r + 1], column)))
      continue;
    profile.runs++;
    profile.single_runs += run == 1;
    run = 0;
  }
  profile.constant = profile.runs == 1;
  return profile;
}

static Widths MeasureWidths(const ShaleTable *table)
{
  Widths widths = {1 << 30, 0, 0};

  for (size_t r = 0; r < table->count; r++) {
    const int width = RowWidth(&table->rows[r]);

    if (width < widths.least) widths.least = width;
    if (width > widths.most) widths.most = width;
    widths.odd += width % 2 != 0;
  }
  return widths;
}

/* Whether the first column numbers the rows, rather than being an x that happens to be whole. */
static bool NumbersRows(const ShaleTable *table)
{
  const Profile first = ProfileColumn(table, 0);
  const double start = RowNumber(&table->rows[0], 0);

  if (first.text) return true;
  if (!first.whole) return false;
  if (first.counting && first.runs == (int)table->count)
    return table->count > 1 || start == 0 || start == 1;
  return first.runs > 2 && !ProfileColumn(table, 2).whole;
}

bool RowIsBox(const ShaleRow *row)
{
  bool rising = RowWidth(row) == 6;

  for (int d = 0; d < 3; d++) rising = rising && RowNumber(row, d) < RowNumber(row, d + 3);
  return rising;
}

/* The number of rows, from the given one on, that read as four or more coplanar points x,y,z. That
 * hardly happens by chance in a 2D polyline. Returns -1 if some row is not three or more triples.
 */
static int CountPlanar(const ShaleTable *table, size_t from)
{
  Points corners = {0};
  int planar = 0;

  for (size_t r = from; r < table->count && planar >= 0; r++) {
    const ShaleRow *row = &table->rows[r];
    const int width = RowWidth(row);

    corners.count = 0;
    for (int c = 0; c + 2 < width; c += 3)
      APPEND(corners, (Point){{RowNumber(row, c), RowNumber(row, c + 1), RowNumber(row, c + 2)}});
    if (width % 3 || width < 9) planar = -1;
    else planar += width > 9 && PolygonWarp(corners.items, corners.count) <= MAX_WARP;
  }
  free(corners.items);
  return planar;
}

/* PorePy's ellipses: x, y, z, two half axes, three angles, and the count of corners. */
static void TakeEllipses(Columns *columns, int first, double angle_unit)
{
  static const Role roles[] = {ROLE_MAJOR,  ROLE_MINOR, ROLE_AXIS_ANGLE,
                               ROLE_STRIKE, ROLE_DIP,   ROLE_CORNERS};

  APPEND(columns->points, (PointColumns){{first, first + 1, first + 2}});
  for (int k = 0; k < 6; k++) columns->role[roles[k]] = first + 3 + k;
  for (Role role = ROLE_DIP; role <= ROLE_AXIS_ANGLE; role++) columns->unit[role] = angle_unit;
  columns->layout = LAYOUT_ELLIPSES;
  columns->dimension = 3;
  columns->width = first + 9;
  columns->tail = -1;
}

typedef enum { NO, PERHAPS, YES } Verdict;

/* A row of nine numbers is one of PorePy's ellipses, or the three corners of a triangle. NO if some
 * column is out of range for an ellipse. YES if the angles look like radians and there are eight
 * corners or more, or if the centres are over 1000 from the origin: as a triangle's third corner,
 * two angles and a count would then lie far from its first. */
static Verdict HoldsEllipses(const ShaleTable *rows, int first)
{
  const Widths widths = MeasureWidths(rows);
  Profile at[9];

  if (!rows->count || widths.least != first + 9 || widths.most != first + 9) return NO;
  for (int c = 0; c < 9; c++) at[c] = ProfileColumn(rows, first + c);
  double angle = 0, reach = 0;

  for (int c = 0; c < 3; c++) {
    angle = fmax(angle, fmax(-at[5 + c].least, at[5 + c].most));
    reach = fmax(reach, fmax(at[c].least, -at[c].most));
  }
  if (!at[8].whole || at[8].least < 4 || at[8].most > 360 || !(at[3].least > 0) ||
      !(at[4].least > 0) || angle > 360 || fmax(-at[7].least, at[7].most) > 180)
    return NO;
  const bool radians = angle <= 2 * M_PI + 0.01 && !(at[6].whole && at[7].whole);

  if ((radians && at[8].least >= 8) || reach > 1000) return YES;
  /* Triangles that all stand on one plane, such as a floor, have the same z in two corners. */
  for (size_t r = 0; r < rows->count; r++) {
    const double z = RowNumber(&rows->rows[r], first + 8);

    if (z != RowNumber(&rows->rows[r], first + 2) && z != RowNumber(&rows->rows[r], first + 5))
      return PERHAPS;
  }
  return NO;
}

/* Sets the layout if the rows are ellipses. */
static bool GuessEllipses(TableReader *reader)
{
  Columns *columns = &reader->columns;
  const bool box = RowIsBox(reader->table->rows);
  ShaleTable rows = *reader->table;

  rows.rows += box;
  rows.count -= box;
  const int first = rows.count && RowWidth(rows.rows) == 10;
  Verdict verdict = columns->layout == LAYOUT_ELLIPSES ? YES : NO;

  if (columns->layout == LAYOUT_UNKNOWN && (!first || NumbersRows(&rows)))
    verdict = HoldsEllipses(&rows, first);
  if (verdict == PERHAPS && columns->dimension != 2)
    return ReadingFail(reader->reading, 0,
                       "its rows of nine numbers could be triangles or PorePy's "
                       "ellipses; give -layout polygons, or -layout ellipses");
  const Widths widths = MeasureWidths(&rows);

  if (box && !columns->dimension && columns->layout == LAYOUT_UNKNOWN && rows.count > 1 &&
      widths.least == 8 && widths.most == 8)
    return ReadingFail(reader->reading, 0,
                       "it could hold a box and ellipses that lack a column, or "
                       "traces in 2D; mend the rows, or give -layout polylines");
  if (verdict != YES) return true;
  columns->box_first = box;
  TakeEllipses(columns, first, reader->reading->settings->angle_unit);
  return true;
}

static bool GuessDimension(TableReader *reader)
{
  const ShaleTable *table = reader->table;
  Columns *columns = &reader->columns;
  const bool box = RowIsBox(&table->rows[0]);
  const int planar = CountPlanar(table, box);
  const bool open = !columns->dimension && columns->layout == LAYOUT_UNKNOWN;

  if (open && planar == 0 && !(box && MeasureWidths(table).odd))
    return ReadingFail(reader->reading, 0,
                       "it could hold polygons in 3D or traces in 2D; say which "
                       "with -layout polygons, -layout polylines or -columns");
  if (!columns->dimension) columns->dimension = open && planar >= 0 ? 3 : 2;
  columns->box_first = box && columns->dimension == 3;
  return true;
}

static void TakeId(Columns *columns)
{
  columns->role[ROLE_ID] = columns->tail++;
}

static bool Ambiguous(const TableReader *reader, int width, const char *first, const char *second)
{
  return ReadingFail(reader->reading, 0,
                     "rows of %d fields without a header can be read in several ways; name the "
                     "columns, as in -columns %s or -columns %s",
                     width, first, second);
}

/* Sets the layout with one point in each row, whose x is in the column columns->tail. */
static void TakePoints(Columns *columns, int width)
{
  APPEND(columns->points, (PointColumns){{columns->tail, columns->tail + 1, columns->tail + 2}});
  columns->layout = LAYOUT_POINTS;
  columns->width = width;
  columns->tail = -1;
}

/* The same with an id first, if there is room for one. */
static void TakeIdAndPoints(Columns *columns, int width)
{
  if (width > columns->dimension) TakeId(columns);
  TakePoints(columns, columns->tail + 3);
}

/* Whether the column could be an id of points: text or whole numbers, mostly in runs of equal ones.
 */
static bool IsGrouped(const Profile *column)
{
  return (column->text || column->whole) && 2 * column->single_runs < column->runs;
}

/* Whether, in most rows, the first pair of numbers is far out on a map and the second pair is near
 * the origin. The second pair is then no point of a trace, but perhaps z and an id. */
static bool LeavesTheMap(const ShaleTable *table, int first)
{
  size_t leaving = 0;

  for (const ShaleRow *row = table->rows; row < table->rows + table->count; row++) {
    const double northing = fabs(RowNumber(row, first + 1));

    leaving += northing > 1e4 && northing > 20 * fabs(RowNumber(row, first + 3)) &&
               fabs(RowNumber(row, first)) > 5 * fabs(RowNumber(row, first + 2));
  }
  return 2 * leaving > table->count;
}

/* Whether four columns from the first on are x, y, z and an id, rather than a segment's ends. */
static Verdict HoldsIdLast(const ShaleTable *table, int first)
{
  const Profile x = ProfileColumn(table, first), y = ProfileColumn(table, first + 1),
                z = ProfileColumn(table, first + 2), id = ProfileColumn(table, first + 3);
  size_t along_axes = 0;

  for (const ShaleRow *row = table->rows; row < table->rows + table->count; row++)
    along_axes += RowNumber(row, first) == RowNumber(row, first + 2) ||
                  RowNumber(row, first + 1) == RowNumber(row, first + 3);
  if (id.text || LeavesTheMap(table, first)) return IsGrouped(&id) ? YES : NO;
  if (2 * along_axes > table->count || !IsGrouped(&id)) return NO;
  /* With one value in the last column, the rows are the points of one trace, or segments that all
   * end at the same y. */
  if (id.runs == 1)
    return !y.whole && (id.least == 0 || id.least == 1) && z.least > x.most ? PERHAPS : NO;
  if (id.counting) return y.whole || id.single_runs ? PERHAPS : YES;
  const bool z_apart = z.constant || x.least > z.most || x.most < z.least;

  return !id.single_runs && (z_apart || !y.whole || (int)table->count >= 3 * id.runs) ? PERHAPS
                                                                                      : NO;
}

/* Whether three columns are an id, x and y, rather than x, y and z or an id. */
static bool HoldsIdFirst(const ShaleTable *table)
{
  const Profile first = ProfileColumn(table, 0), last = ProfileColumn(table, 2);

  if (!IsGrouped(&first) || first.text || (first.counting && first.least < 1e4))
    return IsGrouped(&first);
  return !(last.counting && !last.constant && IsGrouped(&last)) &&
         !(first.least > 1e4 && ProfileColumn(table, 1).least > 20 * fmax(last.most, -last.least));
}

static bool TakeIdLast(TableReader *reader, int width)
{
  reader->columns.role[ROLE_ID] = width - 1;
  TakePoints(&reader->columns, width);
  READING_NOTE(reader->reading, "its columns are taken as %s; -columns changes that", "x,y,z,id");
  return true;
}

/* Rows that all have the same length. */
static bool GuessUniform(TableReader *reader, int width)
{
  const ShaleTable *table = reader->table;
  const Profile first = ProfileColumn(table, 0), last = ProfileColumn(table, width - 1);
  const Verdict id_last = width == 4 || width == 5 ? HoldsIdLast(table, width - 4) : NO;

  if (width == 3 && HoldsIdFirst(table)) {
    TakeIdAndPoints(&reader->columns, width);
  } else if (width <= 3) {
    return Ambiguous(reader, width, width == 3 ? "id,x,y" : "x,y", width == 3 ? "x,y,id" : "y,x");
  } else if (width == 4 && IsGrouped(&first) && !first.single_runs &&
             (first.text || (first.runs > 1 && (first.counting || last.constant)) ||
              ProfileColumn(table, 2).least > fmax(1e4, 20 * fabs(first.most)))) {
    return Ambiguous(reader, width, "x0,y0,x1,y1", "id,x,y,z");
  } else if (width == 4 && id_last != NO) {
    return id_last == YES ? TakeIdLast(reader, width)
                          : Ambiguous(reader, width, "x0,y0,x1,y1", "x,y,z,id");
  } else if (width == 5 && id_last != NO) {
    return Ambiguous(reader, width, "id,x0,y0,x1,y1", "id,x,y,z,part");
  } else if (width == 6) {
    return Ambiguous(reader, width, "x0,y0,x1,y1,x2,y2", "id,x0,y0,x1,y1,aperture");
  } else if (width % 2) {
    if (!NumbersRows(table) || last.text)
      return Ambiguous(reader, width, "id,x0,y0,x1,y1", "x0,y0,x1,y1,aperture");
    TakeId(&reader->columns);
  }
  return true;
}

/* RMS, Irap and Petrel list x y z, and close each line with 999 999 999. */
static bool HasEndMarks(const ShaleTable *table, Widths widths)
{
  if (widths.most > 3) return false;
  if (widths.least == 0 || RowIsEndMark(&table->rows[table->count - 1])) return true;
  for (size_t r = 0; r < table->count && widths.least == 3; r++)
    if (RowIsEndMark(&table->rows[r])) return true;
  return false;
}

bool ColumnsGuess(TableReader *reader)
{
  const ShaleTable *table = reader->table;
  const Widths widths = MeasureWidths(table);
  Columns *columns = &reader->columns;

  if (!GuessEllipses(reader)) return false;
  if (columns->layout == LAYOUT_ELLIPSES) return true;
  if (!GuessDimension(reader)) return false;
  if (HasEndMarks(table, widths) || (reader->reading->settings->outline && widths.most == 2)) {
    TakePoints(columns, 3);
    return true;
  }
  if ((columns->layout == LAYOUT_POINTS || columns->dimension == 3) && widths.least == 4 &&
      widths.most == 4) {
    const Profile first = ProfileColumn(table, 0), last = ProfileColumn(table, 3);
    const bool id_first = IsGrouped(&first) && (first.text || first.counting);
    const bool id_last = IsGrouped(&last) && (last.text || last.counting);

    if (!id_first && (id_last || (IsGrouped(&last) && !IsGrouped(&first))))
      return TakeIdLast(reader, 4);
    if (columns->layout != LAYOUT_POINTS) return Ambiguous(reader, 4, "id,x,y,z", "x,y,z,id");
  }
  if (columns->layout == LAYOUT_POINTS) {
    TakeIdAndPoints(columns, widths.least);
    return true;
  }
  if (columns->dimension == 3) {
    if (!columns->box_first && widths.least % 3 == 1 && widths.most % 3 == 1 && NumbersRows(table))
      TakeId(columns);
    columns->layout = LAYOUT_POLYGONS;
    return true;
  }
  if (columns->layout == LAYOUT_UNKNOWN && widths.least == widths.most) {
    if (!GuessUniform(reader, widths.most)) return false;
  } else if (2 * (size_t)widths.odd > table->count) {
    /* Rows of at most four fields are id,x,y; any with four is a mistake, and is reported later. */
    if (columns->layout == LAYOUT_UNKNOWN && widths.most <= 4) TakeIdAndPoints(columns, 3);
    else TakeId(columns);
  }
  if (columns->layout != LAYOUT_UNKNOWN) return true;
  columns->layout = LAYOUT_POLYLINES;
  return !LeavesTheMap(table, columns->tail) ||
         ReadingFail(
             reader->reading, 0,
             "as traces, its rows would run from the map to the origin; name "
             "the columns, as in -columns x,y,z,id or -columns x,y,z,dip,dip_direction,radius");
}
