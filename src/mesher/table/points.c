/* Two points wrongly joined make a fracture that does not exist, so every sign of a new line
   counts: another id or part, an end mark, a vertex number that starts again, and without an id an
   empty row. Only where the rows are shuffled do the id and the vertex number alone decide. */
#include "mesher/table/points.h"

#include <string.h>

typedef struct {
  const char *set, *id, *part, *ring;
  int stretch; /* counts the end marks above the row, and later the lines */
  double order;
  size_t row;
} Key;

typedef LIST(Key) Keys;

static int CompareIds(const Key *a, const Key *b)
{
  const int sets = strcmp(a->set, b->set);

  return sets ? sets : strverscmp(a->id, b->id);
}

static int CompareLines(const Key *a, const Key *b)
{
  int order = CompareIds(a, b);

  if (!order) order = strverscmp(a->part, b->part);
  if (!order) order = strverscmp(a->ring, b->ring);
  return order ? order : COMPARE(a->stretch, b->stretch);
}

static int CompareKeys(const void *first, const void *second)
{
  const Key *a = first, *b = second;
  const int lines = CompareLines(a, b);

  if (lines) return lines;
  return a->order != b->order ? COMPARE(a->order, b->order) : COMPARE(a->row, b->row);
}

/* A mark such as 999 999 999, or a point of NaNs. Two 999s may be a true point, unless the file
   also ends with them. */
static bool EndsLine(const TableReader *reader, const ShaleRow *row)
{
  const int *column = reader->columns.points.items[0].column;
  const char *x = RowText(row, column[0]);

  if (*x && TextIsMissing(x) && TextIsMissing(RowText(row, column[1]))) return true;
  return column[0] < 2 && column[1] < 2 && RowIsEndMark(row) &&
         (RowWidth(row) > 2 || RowIsEndMark(&reader->table->rows[reader->table->count - 1]));
}

/* An id, a set or a part that stands only on a line's first row holds for the rows below it. */
static bool ReadKeys(const TableReader *reader, Keys *keys)
{
  const int *role = reader->columns.role;
  int stretch = 0;

  for (size_t r = 0; r < reader->table->count; r++) {
    const ShaleRow *row = &reader->table->rows[r];
    Key key = {RowText(row, role[ROLE_SET]),
               RowText(row, role[ROLE_ID]),
               RowText(row, role[ROLE_PART]),
               RowText(row, role[ROLE_RING]),
               stretch,
               0,
               r};

    if (EndsLine(reader, row)) {
      stretch++;
      continue;
    }
    if (keys->count) {
      const Key *last = &keys->items[keys->count - 1];

      if (!*key.id) key.id = last->id;
      if (!*key.set && !strcmp(key.id, last->id)) key.set = last->set;
      if (!*key.part && !strcmp(key.id, last->id)) key.part = last->part;
    }
    if (role[ROLE_ORDER] >= 0 &&
        !ShaleTableNumber(reader->table, r, role[ROLE_ORDER], &key.order, reader->reading->message))
      return false;
    APPEND(*keys, key);
  }
  return true;
}

/* A column such as seg_id may number the points instead of the parts. */
static void DropFalseParts(Keys *keys)
{
  int changes = 0, steps = 0;

  for (int k = 1; k < keys->count; k++) {
    if (CompareIds(&keys->items[k - 1], &keys->items[k])) continue;
    steps++;
    changes += strcmp(keys->items[k - 1].part, keys->items[k].part) != 0;
  }
  for (int k = 0; k < keys->count && changes == steps; k++) keys->items[k].part = "";
}

/* Whether, in the file's order, the key starts a line. */
static bool StartsLine(const TableReader *reader, const Keys *keys, int k)
{
  if (!k || k == keys->count) return true;
  const Key *key = &keys->items[k], *last = key - 1;
  const int *role = reader->columns.role;
  const ShaleRow *rows = reader->table->rows;

  return CompareLines(last, key) || key->order < last->order ||
         (role[ROLE_ID] < 0 && role[ROLE_PART] < 0 &&
          rows[key->row].line > rows[last->row].line + 1);
}

/* Whether two points of one line have the same vertex number, so that those cannot sort them. */
static bool NumbersRepeat(const Keys *keys)
{
  Key *sorted =
      memcpy(Allocate(keys->count, sizeof *sorted), keys->items, keys->count * sizeof *sorted);
  bool repeat = false;

  ListSort(sorted, keys->count, sizeof *sorted, CompareKeys);
  for (int k = 1; k < keys->count; k++)
    repeat |= !CompareLines(&sorted[k - 1], &sorted[k]) && sorted[k - 1].order == sorted[k].order;
  free(sorted);
  return repeat;
}

/* Sorts the keys so that each line's points follow each other in order. */
static void FormLines(const TableReader *reader, Keys *keys)
{
  const bool has_id = reader->columns.role[ROLE_ID] >= 0;
  int *runs = Allocate(keys->count, sizeof *runs), count = 0, singles = 0;

  for (int k = 0; k < keys->count; k++) {
    const bool starts = StartsLine(reader, keys, k);

    runs[k] = count += starts;
    singles += starts && StartsLine(reader, keys, k + 1);
  }
  if (!has_id || (10 * singles <= count && NumbersRepeat(keys)))
    for (int k = 0; k < keys->count; k++) keys->items[k].stretch = runs[k];
  if (has_id) SORT(*keys, CompareKeys);
  free(runs);
}

/* Whether a line, with the z that a trace ignores, runs around a plane figure that is not level. */
static bool IsTiltedPolygon(const TableReader *reader, const Key *keys, int count)
{
  const int *column = reader->columns.points.items[0].column;
  Point *corners = Allocate(count, sizeof *corners);

  for (int k = 0; k < count; k++)
    for (int d = 0; d < 3; d++)
      corners[k].x[d] = RowNumber(&reader->table->rows[keys[k].row], column[d]);
  const Point normal = PolygonNormal(corners, count);
  const double length = PolylineLength(corners, count);
  const bool polygon = Norm(normal) > 0.01 * length * length &&
                       fabs(normal.x[2]) < 0.9 * Norm(normal) &&
                       Distance(corners[0], corners[count - 1]) < 0.75 * length &&
                       PolygonWarp(corners, count) < 10 * MAX_WARP;

  free(corners);
  return polygon;
}

static bool ReadLines(const TableReader *reader, const Keys *keys)
{
  Reading *reading = reader->reading;
  const bool has_id = reader->columns.role[ROLE_ID] >= 0;
  int lines = 0, singles = 0, later_parts = 0, polygons = 0;

  for (int k = 0, start = 0; k < keys->count; k++) {
    const Key *key = &keys->items[k];
    Point point;

    if (!TableCheckRow(reader, key->row) ||
        !TableReadPoint(reader, key->row, reader->columns.points.items[0].column, &point))
      return false;
    APPEND(reading->network->points, point);
    if (k + 1 < keys->count && !CompareLines(key, key + 1)) continue;
    if (reader->columns.dimension == 3 && *key->ring && strcmp(key->ring, "0") != 0)
      return ReadingFail(reading, reader->table->rows[key->row].line,
                         "the polygon has a hole; split it into polygons without one");
    if (!TableAddFracture(reader, keys->items[start].row)) return false;
    singles += k == start;
    polygons += reader->undecided && reader->columns.dimension == 2 &&
                IsTiltedPolygon(reader, &keys->items[start], k + 1 - start);
    later_parts += has_id && start && !CompareIds(key, &keys->items[start - 1]);
    lines++;
    start = k + 1;
  }
  if (2 * singles > lines)
    return ReadingFail(reading, 0,
                       "most traces have only one point; name the column that groups the "
                       "points with -id_column or -columns");
  if (2 * polygons > lines)
    return ReadingFail(reading, 0,
                       "with their z, its points are the corners of tilted polygons; give -layout "
                       "polygons for a mesh in 3D, or -layout points for their outlines in plan");
  if (later_parts)
    READING_NOTE(reading, "ids with several parts give %d more fractures; the parts stay apart",
                 later_parts);
  return has_id || lines > 1 || keys->count <= 2 || (size_t)keys->count < reader->table->count ||
         reader->columns.role[ROLE_PART] >= 0 || reading->settings->layout == LAYOUT_POINTS ||
         reading->settings->outline ||
         ReadingFail(reading, 0,
                     "no column groups the points into traces; name one with -id_column, "
                     "or give -layout points if they are one trace");
}

bool ReadPointRows(const TableReader *reader)
{
  const int *role = reader->columns.role;
  Keys keys = {0};
  bool ok = ReadKeys(reader, &keys);

  if (role[ROLE_ID] >= 0 || role[ROLE_PART] >= 0) reader->reading->layout = "a point a row, by id";
  else if ((size_t)keys.count < reader->table->count)
    reader->reading->layout = "a point a row, parted by end marks";
  else if (role[ROLE_ORDER] >= 0) reader->reading->layout = "a point a row, by vertex number";
  else reader->reading->layout = "a point a row, parted by empty rows";
  if (ok && keys.count) {
    if (!reader->reading->settings->part_column && role[ROLE_ID] >= 0) DropFalseParts(&keys);
    FormLines(reader, &keys);
    ok = ReadLines(reader, &keys);
  }
  free(keys.items);
  return ok;
}
