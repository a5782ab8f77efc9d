#include "case/tables/gas_rows.h"

#include <math.h>
#include <stdlib.h>

#define GAS_CONSTANT 8.314462618

bool ShaleGasRowsAdd(ShaleGasRows *rows, ShaleGasRow row, ShaleMessage *message)
{
  if (row.pressure < 0 || row.factor <= 0 || row.viscosity <= 0)
    return ShaleFail(message, "%s:%ld: %s must be positive", rows->path, row.line,
                     row.pressure < 0      ? "pressure"
                     : row.viscosity <= 0  ? "viscosity"
                     : rows->volume_factor ? "Bg"
                                           : "Z");
  if (!ShaleReserve(&rows->rows, &rows->capacity, rows->count, sizeof row))
    return ShaleFail(message, "%s: not enough memory to read it", rows->path);
  rows->rows[rows->count++] = row;
  return true;
}

/* Z = p Bg / (R T). The density p / (Z R T) is then 1 / Bg, whatever the temperature. */
static double ZOf(const ShaleGasRow *row, double temperature)
{
  return row->pressure * row->factor / (GAS_CONSTANT * temperature);
}

double ShaleGasRowsTypicalZ(const ShaleGasRows *rows, double scale, double temperature)
{
  for (size_t i = 0; i < rows->count; i++) {
    const ShaleGasRow *row = &rows->rows[(rows->count / 2 + i) % rows->count];

    if (!isnan(row->factor)) return scale * ZOf(row, temperature);
  }
  return NAN;
}

/* Wide bounds around all gases: Z tends to 1 at low pressure, is above 0.2 even near a critical
   point, and at high pressure rises by less than 1 for 50 MPa. */
static bool CheckZ(const ShaleGasRows *rows, const ShaleGasRow *row, const ShaleGasRow *high,
                   ShaleMessage *message)
{
  const double p = row->pressure, z = row->factor;
  const bool possible = z >= fmax(0.15, 0.5 - p / 1e7) && z <= 1.6 + p / 5e7;
  /* Above 25 MPa no gas's Z falls as Bg does. */
  const bool falls = high && z < 0.98 * high->factor * pow(high->pressure / p, 0.25);

  if (possible && !falls) return true;
  if (rows->volume_factor)
    return ShaleFail(message,
                     "%s:%ld: this Bg makes Z = %.3g at %g Pa, which no gas has; check "
                     "-temperature and the units (-gas_table_units for PVDG)",
                     rows->path, row->line, z, p);
  return ShaleFail(message,
                   "%s:%ld: no gas has Z = %g at %g Pa%s; if the column is Bg, call it so with its "
                   "unit, as in 'Bg (rb/Mscf)'",
                   rows->path, row->line, z, p, possible ? ", falling so fast" : "");
}

static bool Check(const ShaleGasRows *rows, ShaleMessage *message)
{
  const ShaleGasRow *first = rows->rows, *last = first + rows->count - 1, *high = NULL;

  for (const ShaleGasRow *row = first + 1; row <= last; row++) {
    if (!(row->pressure > row[-1].pressure))
      return ShaleFail(message, "%s:%ld: this pressure is repeated or out of order; sort the rows",
                       rows->path, row->line);
    if (!(row->pressure / row->factor > row[-1].pressure / row[-1].factor))
      return ShaleFail(message,
                       "%s:%ld: p/Z, and so the density, must rise with pressure; check %s",
                       rows->path, row->line, rows->volume_factor ? "Bg" : "Z");
  }
  if (last->pressure < 1e5 && rows->plain_pressure)
    return ShaleFail(message,
                     "%s:%ld: the pressures end at %g Pa, below one atmosphere; name the unit in "
                     "the header, as in 'pressure (psi)'",
                     rows->path, first->line, last->pressure);
  for (const ShaleGasRow *row = first; row <= last; row++) {
    if (!CheckZ(rows, row, high, message)) return false;
    if (!high && row->pressure >= 25e6) high = row;
  }
  return true;
}

static double *Value(ShaleGasRow *row, int column)
{
  return column ? &row->viscosity : &row->factor;
}

/* A laboratory leaves out what it did not measure, and a deck what the simulator is to interpolate.
   Each gap is filled linearly in pressure. A row with a gap at an end of the table is dropped;
   returns the line of the first such, or 0. */
static long FillGaps(ShaleGasRows *rows)
{
  size_t kept = 0, filled = 0;
  long dropped = 0;

  if (!rows->count) return 0;
  for (int c = 0; c < 2; c++)
    for (ShaleGasRow *row = rows->rows, *last = NULL; row < rows->rows + rows->count; row++) {
      if (isnan(*Value(row, c))) continue;
      for (ShaleGasRow *gap = last ? last + 1 : row; gap < row; gap++, filled++)
        *Value(gap, c) = *Value(last, c) + (*Value(row, c) - *Value(last, c)) *
                                               (gap->pressure - last->pressure) /
                                               (row->pressure - last->pressure);
      last = row;
    }
  for (size_t i = 0; i < rows->count; i++)
    if (isfinite(rows->rows[i].factor + rows->rows[i].viscosity))
      rows->rows[kept++] = rows->rows[i];
    else if (!dropped) dropped = rows->rows[i].line;
  if (filled)
    ShaleNote(rows->notices, "%s: %zu missing values are interpolated", rows->path, filled);
  if (dropped)
    ShaleWarn(rows->notices, "rows_left_out",
              "%s:%ld: this row and %zu more lack a value at an end of the table, and are left out",
              rows->path, dropped, rows->count - kept - 1);
  rows->count = kept;
  return dropped;
}

/* As with Bg, the density p / (Z R T) stays the file's at any temperature. */
static void KeepDensity(ShaleGasRows *rows, double temperature)
{
  if (rows->temperature == 0 || fabs(rows->temperature - temperature) < 0.1) return;
  for (size_t i = 0; i < rows->count; i++) rows->rows[i].factor *= rows->temperature / temperature;
  ShaleWarn(rows->notices, "temperature_differs",
            "%s: its Z holds at %.5g K, but -temperature is %.5g K. The gas keeps the table's "
            "density; give -temperature %.5gK if that is the reservoir's",
            rows->path, rows->temperature, temperature, rows->temperature);
}

bool ShaleGasRowsFinish(ShaleGasRows *rows, double temperature, ShaleGasTable *table,
                        ShaleMessage *message)
{
  size_t count = rows->count;
  ShaleGasRow *row = rows->rows;
  bool falling;
  long dropped;

  /* A laboratory lists a depletion from the highest pressure down. */
  falling = count && row[count - 1].pressure < row[0].pressure;
  for (size_t i = 0; falling && i < count / 2; i++) {
    const ShaleGasRow other = row[count - 1 - i];

    row[count - 1 - i] = row[i];
    row[i] = other;
  }
  for (size_t i = 0; rows->volume_factor && i < count; i++)
    row[i].factor = ZOf(&row[i], temperature);
  dropped = FillGaps(rows);
  count = rows->count;
  if (dropped && count < 2)
    return ShaleFail(message, "%s:%ld: a number is missing, and fewer than two rows are whole",
                     rows->path, dropped);
  if (count < 2)
    return ShaleFail(message, "%s: a gas table needs two or more rows of pressure, Z and viscosity",
                     rows->path);
  if (!Check(rows, message)) return false;
  KeepDensity(rows, temperature);
  *table = (ShaleGasTable){count, calloc(count, sizeof(double)), calloc(count, sizeof(double)),
                           calloc(count, sizeof(double))};
  if (!table->pressure || !table->z_factor || !table->viscosity)
    return ShaleFail(message, "%s: not enough memory to read it", rows->path);
  for (size_t i = 0; i < count; i++) {
    table->pressure[i] = row[i].pressure;
    table->z_factor[i] = row[i].factor;
    table->viscosity[i] = row[i].viscosity;
  }
  return true;
}
