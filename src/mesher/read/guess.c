/* The layout of a table whose coordinates have no names. Two readings that fit are an error. */
#include "mesher/read/guess.h"

#include <string.h>

/* What one column's values look like from top to bottom. */
typedef struct {
  bool text, whole, sorted, counting, constant;
  int runs, single_runs; /* of equal values */
} Profile;

typedef struct {
  int least, most; /* fields in a row */
  int odd;         /* rows with an odd number of them */
} Widths;

static double Number(const ShaleRow *row, int column)
{
  return (size_t)column < row->count ? row->fields[column].number : NAN;
}

static Profile ProfileColumn(const ShaleTable *table, int column)
{
  Profile profile = {true, true, true, true, true, 0, 0};
  int run = 0;

  for (size_t r = 0; r < table->count; r++) {
    const double value = Number(&table->rows[r], column);
    const bool last = r + 1 == table->count;
    const double step = last ? 1 : Number(&table->rows[r + 1], column) - value;

    profile.text = profile.text && isnan(value);
    profile.whole = profile.whole && value == floor(value);
    profile.sorted = profile.sorted && step >= 0;
    profile.counting = profile.counting && (step == 0 || step == 1);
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
  const double start = Number(&table->rows[0], 0);

  if (first.text) return true;
  if (!first.whole) return false;
  if (first.counting && first.runs == (int)table->count)
    return table->count > 1 || start == 0 || start == 1;
  return first.runs > 2 && !ProfileColumn(table, 2).whole;
}

static bool IsBox(const ShaleRow *row)
{
  bool rising = RowWidth(row) == 6;

  for (int d = 0; d < 3; d++) rising = rising && Number(row, d) < Number(row, d + 3);
  return rising;
}

/* Whether the rows from one on could be polygons, and how many have four or more corners in a
   plane, which would be a wonder for a polyline; -1 if they could not. */
static int CountPlanar(const ShaleTable *table, size_t from)
{
  Points corners = {0};
  int planar = 0;

  for (size_t r = from; r < table->count && planar >= 0; r++) {
    const ShaleRow *row = &table->rows[r];
    const int width = RowWidth(row);

    corners.count = 0;
    for (int c = 0; c + 2 < width; c += 3)
      APPEND(corners, (Point){{Number(row, c), Number(row, c + 1), Number(row, c + 2)}});
    if (width % 3 || width < 9) planar = -1;
    else planar += width > 9 && PolygonWarp(corners.items, corners.count) <= MAX_WARP;
  }
  free(corners.items);
  return planar;
}

static bool GuessDimension(const ShaleTable *table, Columns *columns, ShaleMessage *message)
{
  const bool box = IsBox(&table->rows[0]);
  const int planar = CountPlanar(table, box);
  const bool open = !columns->dimension && columns->layout == LAYOUT_UNKNOWN;

  if (open && planar == 0 && !(box && MeasureWidths(table).odd))
    return ShaleFail(message,
                     "%s could hold polygons in 3D or traces in 2D; say which with "
                     "-layout polygons, -layout polylines or -columns",
                     table->path);
  if (!columns->dimension) columns->dimension = open && planar >= 0 ? 3 : 2;
  columns->box_first = box && columns->dimension == 3;
  return true;
}

static void TakeId(Columns *columns)
{
  columns->role[ROLE_ID] = columns->tail++;
}

static bool Ambiguous(const ShaleTable *table, int width, const char *first, const char *second,
                      ShaleMessage *message)
{
  return ShaleFail(message,
                   "%s: rows of %d fields without a header can be read in several ways; "
                   "name the columns, as in -columns %s or -columns %s",
                   table->path, width, first, second);
}

/* A point a row: an id if there is room for one, then the coordinates. */
static void TakePoints(Columns *columns, int width)
{
  if (width > columns->dimension) TakeId(columns);
  APPEND(columns->points, (PointColumns){{columns->tail, columns->tail + 1, columns->tail + 2}});
  columns->layout = LAYOUT_POINTS;
  columns->width = columns->tail + 3;
  columns->tail = -1;
}

/* Rows that all have the same length. */
static bool GuessUniform(const ShaleTable *table, int width, Columns *columns,
                         ShaleMessage *message)
{
  const Profile first = ProfileColumn(table, 0);
  const bool groups = (first.text || first.whole) && 2 * first.single_runs < first.runs;

  if (width == 3 && groups) {
    TakePoints(columns, width);
  } else if (width <= 3) {
    return Ambiguous(table, width, width == 3 ? "id,x,y" : "x,y", width == 3 ? "x,y,id" : "y,x",
                     message);
  } else if (width == 4 && groups && first.runs > 1 && !first.single_runs &&
             (first.counting || ProfileColumn(table, 3).constant)) {
    return Ambiguous(table, width, "x0,y0,x1,y1", "id,x,y,z", message);
  } else if (width == 6) {
    return Ambiguous(table, width, "x0,y0,x1,y1,x2,y2", "id,x0,y0,x1,y1,aperture", message);
  } else if (width % 2) {
    if (!NumbersRows(table) || ProfileColumn(table, width - 1).text)
      return Ambiguous(table, width, "id,x0,y0,x1,y1", "x0,y0,x1,y1,aperture", message);
    TakeId(columns);
  }
  return true;
}

bool ColumnsGuess(const ShaleTable *table, Columns *columns, ShaleMessage *message)
{
  if (!GuessDimension(table, columns, message)) return false;
  const Widths widths = MeasureWidths(table);

  if (columns->layout == LAYOUT_POINTS) {
    TakePoints(columns, widths.least);
    return true;
  }
  if (columns->dimension == 3) {
    if (!columns->box_first && widths.least % 3 == 1 && widths.most % 3 == 1 && NumbersRows(table))
      TakeId(columns);
    columns->layout = LAYOUT_POLYGONS;
    return true;
  }
  if (columns->layout == LAYOUT_UNKNOWN && widths.least == widths.most) {
    if (!GuessUniform(table, widths.most, columns, message)) return false;
  } else if (2 * (size_t)widths.odd > table->count) {
    /* Among points, a few rows that are too long are mistakes, not polylines. */
    if (columns->layout == LAYOUT_UNKNOWN && widths.most <= 4) TakePoints(columns, 3);
    else TakeId(columns);
  }
  if (columns->layout == LAYOUT_UNKNOWN) columns->layout = LAYOUT_POLYLINES;
  return true;
}
