/* From a table's rows to fractures, once the columns are known. */
#include "mesher/read/rows.h"

#include "mesher/read/columns.h"

#include <string.h>
#include <strings.h>

typedef struct {
  const ShaleTable *table;
  const Columns *columns;
  const ReadSettings *settings;
  Network *network;
  ShaleMessage *message;
} Reader;

/* A row of the point layout, with what it is sorted by. */
typedef struct {
  const char *set, *id;
  double order;
  size_t row;
} Key;

static bool ReadPoint(const Reader *reader, size_t row, const int column[3])
{
  Point point = {{0}};

  for (int d = 0; d < reader->network->dimension; d++)
    if (!ShaleTableNumber(reader->table, row, column[d], &point.x[d], reader->message))
      return false;
  APPEND(reader->network->points, point);
  return true;
}

/* A spreadsheet's row of sums has numbers in all the right places. */
static bool IsSummary(const ShaleRow *row)
{
  static const char *const words[] = {"total", "totals", "sum", "mean", "average"};

  for (size_t w = 0; w < sizeof words / sizeof *words; w++)
    if (!strcasecmp(RowText(row, 0), words[w])) return true;
  return false;
}

static bool ReadPoints(const Reader *reader, size_t r)
{
  const Columns *columns = reader->columns;
  const ShaleRow *row = &reader->table->rows[r];
  const int width = RowWidth(row), dimension = columns->dimension;
  bool ended = false;

  if (IsSummary(row))
    return ShaleFail(reader->message, "%s:%ld: the row '%s' is no fracture; remove it",
                     reader->table->path, row->line, RowText(row, 0));
  if (columns->tail < 0 && width > columns->width)
    return ShaleFail(reader->message,
                     "%s:%ld: %d fields, but only %d columns have names; look "
                     "for a comma inside a number, or give -columns or -layout polylines",
                     reader->table->path, row->line, width, columns->width);
  for (int p = 0; p < columns->points.count; p++) {
    const int *column = columns->points.items[p].column;

    if (p >= dimension && TextIsMissing(RowText(row, column[0])) &&
        TextIsMissing(RowText(row, column[1])))
      ended = true;
    else if (ended)
      return ShaleFail(reader->message, "%s:%ld: a point is missing between two others",
                       reader->table->path, row->line);
    else if (!ReadPoint(reader, r, column)) return false;
  }
  if (columns->tail < 0 || width <= columns->tail) return true;
  if ((width - columns->tail) % dimension)
    return ShaleFail(reader->message,
                     "%s:%ld: %d fields leave a point without its %s; mend "
                     "the row, or name the columns with -columns",
                     reader->table->path, row->line, width, dimension == 2 ? "y" : "y or z");
  for (int c = columns->tail; c < width; c += dimension)
    if (!ReadPoint(reader, r, (int[]){c, c + 1, c + 2})) return false;
  return true;
}

/* Closes the fracture whose points start at first, with the set and aperture of one row. */
static bool AddFracture(const Reader *reader, size_t r, int first)
{
  const ShaleRow *row = &reader->table->rows[r];
  const int *role = reader->columns->role;
  const char *set = RowText(row, role[ROLE_SET]);
  Fracture fracture = {.first = first,
                       .aperture = NAN,
                       .place = row->line,
                       .auxiliary = reader->settings->auxiliary};

  if (!TextIsMissing(RowText(row, role[ROLE_APERTURE])) &&
      !ShaleTableNumber(reader->table, r, role[ROLE_APERTURE], &fracture.aperture, reader->message))
    return false;
  return NetworkAddRead(reader->network, reader->table->path, fracture,
                        TextIsMissing(set) ? "" : set, reader->columns->aperture_unit,
                        reader->message);
}

static bool ReadFractureRows(const Reader *reader)
{
  static const char *const names[] = {"a segment a row", "a polyline a row"};
  const Columns *columns = reader->columns;
  Network *network = reader->network;
  bool polylines = false;

  for (size_t r = columns->box_first; r < reader->table->count; r++) {
    const int first = network->points.count;

    if (!ReadPoints(reader, r)) return false;
    const int count = network->points.count - first;

    if (count < columns->dimension || (columns->layout == LAYOUT_SEGMENTS && count > 2))
      return ShaleFail(reader->message, "%s:%ld: %d point%s cannot make a %s", reader->table->path,
                       reader->table->rows[r].line, count, count == 1 ? "" : "s",
                       columns->dimension == 2 ? "segment" : "polygon");
    if (!AddFracture(reader, r, first)) return false;
    polylines = polylines || count > 2;
  }
  network->layout = columns->dimension == 3 ? "a polygon a row" : names[polylines];
  return true;
}

static int CompareTraces(const Key *a, const Key *b)
{
  const int sets = strcmp(a->set, b->set);

  return sets ? sets : strverscmp(a->id, b->id);
}

static int CompareKeys(const void *first, const void *second)
{
  const Key *a = first, *b = second;
  const int traces = CompareTraces(a, b);

  if (traces) return traces;
  return a->order != b->order ? COMPARE(a->order, b->order) : COMPARE(a->row, b->row);
}

/* An id or a set that stands only on a trace's first row holds for the rows below it. */
static bool SortPoints(const Reader *reader, Key *keys)
{
  const int *role = reader->columns->role;

  for (size_t r = 0; r < reader->table->count; r++) {
    const ShaleRow *row = &reader->table->rows[r];

    keys[r] = (Key){RowText(row, role[ROLE_SET]), RowText(row, role[ROLE_ID]), 0, r};
    if (r && !*keys[r].id) keys[r].id = keys[r - 1].id;
    if (r && !*keys[r].set && !strcmp(keys[r].id, keys[r - 1].id)) keys[r].set = keys[r - 1].set;
    if (role[ROLE_ORDER] >= 0 &&
        !ShaleTableNumber(reader->table, r, role[ROLE_ORDER], &keys[r].order, reader->message))
      return false;
  }
  if (role[ROLE_ID] >= 0) ListSort(keys, (int)reader->table->count, sizeof *keys, CompareKeys);
  return true;
}

static bool EndsTrace(const Reader *reader, const Key *keys, size_t k)
{
  const ShaleRow *rows = reader->table->rows;

  if (k + 1 == reader->table->count || CompareTraces(&keys[k], &keys[k + 1])) return true;
  return reader->columns->role[ROLE_ID] < 0 && rows[k + 1].line > rows[k].line + 1;
}

static bool ReadPointRows(const Reader *reader)
{
  const ShaleTable *table = reader->table;
  const bool has_id = reader->columns->role[ROLE_ID] >= 0;
  Key *keys = Allocate(table->count, sizeof *keys);
  bool ok = SortPoints(reader, keys);
  int first = reader->network->points.count, traces = 0, singles = 0;

  for (size_t k = 0, start = 0; ok && k < table->count; k++) {
    ok = ReadPoints(reader, keys[k].row);
    if (!ok || !EndsTrace(reader, keys, k)) continue;
    ok = AddFracture(reader, keys[start].row, first);
    first = reader->network->points.count;
    singles += k == start;
    traces++;
    start = k + 1;
  }
  free(keys);
  reader->network->layout = has_id ? "a point a row, by id" : "a point a row, parted by empty rows";
  if (ok && 2 * singles > traces)
    return ShaleFail(reader->message,
                     "%s: most traces have only one point; name the column that "
                     "groups the points with -id_column or -columns",
                     table->path);
  if (ok && !has_id && traces == 1 && table->count > 2 && reader->settings->layout != LAYOUT_POINTS)
    return ShaleFail(reader->message,
                     "%s: no column groups the points into traces; name one with "
                     "-id_column, or give -layout points if they are one trace",
                     table->path);
  return ok;
}

static void ReadBox(const Reader *reader)
{
  Network *network = reader->network;
  const ShaleField *fields = reader->table->rows[0].fields;

  if (!reader->columns->box_first || reader->settings->auxiliary) return;
  network->has_box = true;
  for (int d = 0; d < 3; d++) {
    network->box.low.x[d] = fields[d].number;
    network->box.high.x[d] = fields[d + 3].number;
  }
}

bool NetworkParseTable(Network *network, const ShaleTable *table, const ReadSettings *settings,
                       ShaleMessage *message)
{
  Columns columns = {0};
  const Reader reader = {table, &columns, settings, network, message};

  bool ok = ColumnsFind(table, settings, network->dimension, &columns, message);

  if (ok && columns.length_unit > 0 && network->length_unit > 0 &&
      columns.length_unit != network->length_unit)
    ok = ShaleFail(message, "%s: its unit of length is not that of the fractures", table->path);
  if (ok && columns.length_unit > 0) network->length_unit = columns.length_unit;
  if (ok && table->count) {
    network->dimension = columns.dimension;
    ReadBox(&reader);
    ok = columns.layout == LAYOUT_POINTS ? ReadPointRows(&reader) : ReadFractureRows(&reader);
  }
  free(columns.points.items);
  return ok;
}
