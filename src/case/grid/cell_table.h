/* A property grid as a table: a cell a row, placed by its centre, its indices or its order. */
#pragma once
#include "case/grid/grid.h"

typedef struct {
  size_t cells[3];
  double unit;      /* metres in the unit that it names for its positions; 0 if none */
  double *edges[3]; /* cells[d] + 1 rising positions, or NULL if it has none */
  double *values[SHALE_PORO + 1]; /* for every cell, x fastest; NULL for what it does not give */
} ShaleCellTable;

/* Destroy the table also after a failure. */
bool ShaleCellTableRead(const ShaleGrid *grid, ShaleCellTable *table, ShaleMessage *message);
void ShaleCellTableDestroy(ShaleCellTable *table);
