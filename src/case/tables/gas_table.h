/* Reads a table of gas properties, checked and in SI. */
#pragma once
#include "physics/gas_table.h"
#include "text/text.h"

bool ShaleGasTableParse(const char *name, const char *text, ShaleGasTable *table,
                        ShaleMessage *message);
bool ShaleGasTableRead(const char *path, const ShaleTextOptions *options, ShaleGasTable *table,
                       ShaleMessage *message);
void ShaleGasTableDestroy(ShaleGasTable *table);
