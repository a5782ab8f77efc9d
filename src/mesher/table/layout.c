#include "mesher/table/layout.h"

#include <string.h>
#include <strings.h>

int RowWidth(const ShaleRow *row)
{
  int width = (int)row->count;

  while (width > 0 && TextIsMissing(row->fields[width - 1].text)) width--;
  return width;
}

const char *RowText(const ShaleRow *row, int column)
{
  return column >= 0 && (size_t)column < row->count ? row->fields[column].text : "";
}

double RowNumber(const ShaleRow *row, int column)
{
  return column >= 0 && (size_t)column < row->count ? row->fields[column].number : NAN;
}

bool RowIsEndMark(const ShaleRow *row)
{
  static const double marks[] = {999, 999.25, 999.9, 999.99, 999.999, 9999, 99999, 999999, 9999900};
  const double value = RowNumber(row, 0);
  bool is_mark = fabs(value) >= 1e29;

  for (size_t m = 0; m < sizeof marks / sizeof *marks; m++) is_mark |= fabs(value) == marks[m];
  return is_mark && RowNumber(row, 1) == value &&
         (RowWidth(row) == 2 || RowNumber(row, 2) == value);
}

bool TableReadLength(const TableReader *reader, size_t row, int column, double unit, double *length)
{
  const ShaleRow *fields = &reader->table->rows[row];
  Measured measured = {RowNumber(fields, column), unit};

  if (isnan(measured.value) && !MeasuredParse(RowText(fields, column), SHALE_LENGTH, &measured))
    return ShaleTableNumber(reader->table, row, column, length, reader->reading->message);
  *length = measured.value;
  reader->reading->converted_lengths |= measured.unit > 0;
  if (measured.unit > 0) *length *= measured.unit / NetworkUnit(reader->reading->network);
  return true;
}

bool TableReadPoint(const TableReader *reader, size_t row, const int column[3], Point *point)
{
  *point = (Point){{0}};
  for (int d = 0; d < reader->columns.dimension; d++)
    if (!TableReadLength(reader, row, column[d], d == 2 ? reader->columns.z_unit : 0, &point->x[d]))
      return false;
  return true;
}

bool TableCheckRow(const TableReader *reader, size_t row)
{
  /* A spreadsheet's row of sums has numbers in all the right places. */
  static const char *const words[] = {"total", "totals", "sum", "mean", "average"};
  const ShaleRow *fields = &reader->table->rows[row];

  for (size_t w = 0; w < sizeof words / sizeof *words; w++)
    if (!strcasecmp(RowText(fields, 0), words[w]))
      return ReadingFail(reader->reading, fields->line, "the row '%s' is no fracture; remove it",
                         RowText(fields, 0));
  return reader->columns.tail >= 0 || RowWidth(fields) <= reader->columns.width ||
         ReadingFail(reader->reading, fields->line,
                     "%d fields, but only %d columns have names; look for a comma inside a number, "
                     "or give -columns or -layout polylines",
                     RowWidth(fields), reader->columns.width);
}

bool TableAddFracture(const TableReader *reader, size_t row)
{
  const ShaleRow *fields = &reader->table->rows[row];
  const Columns *columns = &reader->columns;
  const char *set = RowText(fields, columns->role[ROLE_SET]);
  const char *aperture = RowText(fields, columns->role[ROLE_APERTURE]);
  const char *permeability = RowText(fields, columns->role[ROLE_PERMEABILITY]);
  Traits traits = {fields->line,
                   TextIsMissing(set) ? "" : set,
                   {NAN, columns->unit[ROLE_APERTURE]},
                   {NAN, columns->unit[ROLE_PERMEABILITY]}};

  if (!TextIsMissing(aperture) && !MeasuredParse(aperture, SHALE_LENGTH, &traits.aperture))
    return ShaleTableNumber(reader->table, row, columns->role[ROLE_APERTURE], &(double){0},
                            reader->reading->message);
  if (!TextIsMissing(permeability) &&
      !MeasuredParse(permeability, SHALE_PERMEABILITY, &traits.permeability))
    traits.permeability.value = 0;
  return ReadingAdd(reader->reading, &traits);
}
