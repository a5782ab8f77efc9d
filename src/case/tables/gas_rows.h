/* The rows of a gas table as either of its readers finds them, and their checks. */
#pragma once
#include "physics/gas_table.h"
#include "text/text.h"

/* A value that the row lacks is NaN. */
typedef struct {
  double pressure, viscosity;
  double factor; /* Z, or else Bg: the reservoir volume of a mol */
  long line;
} ShaleGasRow;

typedef struct {
  char path[512];
  size_t count, capacity;
  ShaleGasRow *rows;
  bool volume_factor, plain_pressure;
  double temperature; /* at which the file says that its Z holds; 0 if it does not */
  ShaleNotices *notices;
} ShaleGasRows;

/* Refuses values that are not positive. */
bool ShaleGasRowsAdd(ShaleGasRows *rows, ShaleGasRow row, ShaleMessage *message);

/* The Z of a middle row if its Bg, times scale, is in m^3/mol and its pressure in Pa. */
double ShaleGasRowsTypicalZ(const ShaleGasRows *rows, double scale, double temperature);

/* Sorts the rows by rising pressure, turns Bg into Z, fills the gaps, and refuses what no gas
   does. */
bool ShaleGasRowsFinish(ShaleGasRows *rows, double temperature, ShaleGasTable *table,
                        ShaleMessage *message);
