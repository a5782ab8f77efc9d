#include "mesher/table/rows.h"

#include "mesher/table/centres.h"
#include "mesher/table/columns.h"
#include "mesher/table/points.h"

static bool AppendPoint(const TableReader *reader, size_t row, const int column[3])
{
  Point point;

  if (!TableReadPoint(reader, row, column, &point)) return false;
  APPEND(reader->reading->network->points, point);
  return true;
}

static bool AppendPoints(const TableReader *reader, size_t r)
{
  const Columns *columns = &reader->columns;
  const ShaleRow *row = &reader->table->rows[r];
  const int width = RowWidth(row), dimension = columns->dimension;
  bool ended = false;

  for (int p = 0; p < columns->points.count; p++) {
    const int *column = columns->points.items[p].column;

    if (p >= dimension && TextIsMissing(RowText(row, column[0])) &&
        TextIsMissing(RowText(row, column[1])))
      ended = true;
    else if (ended)
      return ReadingFail(reader->reading, row->line, "a point is missing between two others");
    else if (!AppendPoint(reader, r, column)) return false;
  }
  if (columns->tail < 0 || width <= columns->tail) return true;
  if ((width - columns->tail) % dimension)
    return ReadingFail(reader->reading, row->line,
                       "%d fields leave a point without its %s; mend the row, or name the columns "
                       "with -columns",
                       width, dimension == 2 ? "y" : "y or z");
  for (int c = columns->tail; c < width; c += dimension)
    if (!AppendPoint(reader, r, (int[]){c, c + 1, c + 2})) return false;
  return true;
}

/* The layouts in which a row lists all points of one fracture. */
static bool ReadFractureRows(const TableReader *reader)
{
  static const char *const names[] = {"a segment a row", "a polyline a row"};
  const Columns *columns = &reader->columns;
  const Points *points = &reader->reading->network->points;
  bool polylines = false;

  for (size_t r = columns->box_first; r < reader->table->count; r++) {
    const int first = points->count;

    if (!TableCheckRow(reader, r) || !AppendPoints(reader, r)) return false;
    const int count = points->count - first;

    if (count < columns->dimension || (columns->layout == LAYOUT_SEGMENTS && count > 2))
      return ReadingFail(reader->reading, reader->table->rows[r].line,
                         "%d point%s cannot make a %s", count, count == 1 ? "" : "s",
                         columns->dimension == 2 ? "segment"
                                                 : "polygon; for discs, name the columns, as in "
                                                   "-columns x,y,z,dip,dip_direction,radius");
    if (!TableAddFracture(reader, r)) return false;
    polylines = polylines || count > 2;
  }
  reader->reading->layout = columns->dimension == 3 ? "a polygon a row" : names[polylines];
  return true;
}

static void ReadBox(const TableReader *reader)
{
  Network *network = reader->reading->network;

  if (!reader->columns.box_first || reader->reading->settings->auxiliary) return;
  network->has_box = true;
  for (int d = 0; d < 3; d++) {
    network->box.low.x[d] = RowNumber(reader->table->rows, d);
    network->box.high.x[d] = RowNumber(reader->table->rows, d + 3);
  }
}

static bool ReadRows(const TableReader *reader)
{
  const Layout layout = reader->columns.layout;
  Reading *reading = reader->reading;

  if (!ReadingSetDimension(reading, reader->columns.dimension)) return false;
  if (reader->columns.z_is_depth && reader->columns.dimension == 3 &&
      !reading->settings->z_axis_given && !reading->settings->auxiliary) {
    reading->network->z_is_depth = true;
    READING_NOTE(reading,
                 "by its column's name z is depth, so the wall top is at the least z; %s "
                 "overrules that",
                 "-z_axis elevation");
  }
  ReadBox(reader);
  if (layout == LAYOUT_POINTS) return ReadPointRows(reader);
  if (layout == LAYOUT_CENTRES || layout == LAYOUT_ELLIPSES) return ReadCentreRows(reader);
  return ReadFractureRows(reader);
}

bool TableRead(Reading *reading, const ShaleTable *table)
{
  TableReader reader = {.reading = reading,
                        .table = table,
                        .undecided = !reading->network->dimension &&
                                     reading->settings->layout == LAYOUT_UNKNOWN};
  const bool ok = ColumnsFind(&reader) && ReadingSetUnit(reading, reader.columns.length_unit) &&
                  (!table->count || ReadRows(&reader));

  free(reader.columns.points.items);
  return ok;
}
