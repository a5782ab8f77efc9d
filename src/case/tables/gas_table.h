/* Reads a gas's properties from a table or from Eclipse's PVDG or PVZG, checked and in SI. */
#pragma once
#include "physics/gas_table.h"
#include "text/text.h"

typedef struct {
  const char *sheet, *columns; /* -gas_table_sheet and -gas_table_columns; may be NULL */
  const char *units;           /* -gas_table_units: field, metric, lab or si; NULL for the deck's */
  int region;                  /* -gas_table_region, from 1; 0 for the first */
  double temperature;          /* turns Bg into Z */
} ShaleGasTableOptions;

bool ShaleGasTableRead(const char *path, const ShaleTextOptions *text,
                       const ShaleGasTableOptions *options, ShaleGasTable *table,
                       ShaleMessage *message);
/* The same from a file's bytes, without following INCLUDE. */
bool ShaleGasTableDecode(const char *name, const void *bytes, size_t size,
                         const ShaleTextOptions *text, const ShaleGasTableOptions *options,
                         ShaleGasTable *table, ShaleMessage *message);
void ShaleGasTableDestroy(ShaleGasTable *table);
