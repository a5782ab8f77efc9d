/* Which field of a table's rows holds what. Names decide; without them, the shape of the rows. */
#pragma once
#include "mesher/read/names.h"

typedef struct {
  int column[3]; /* of x, y and z; -1 for none */
} PointColumns;

typedef struct {
  Layout layout;
  int dimension;
  int role[ROLE_COUNT];      /* the column of the id, order, set and aperture; -1 for none */
  LIST(PointColumns) points; /* those that have names */
  int tail;                  /* from here to the row's end come unnamed coordinates; -1 for none */
  int width;                 /* without a tail, no row may have more fields */
  bool box_first;            /* the first row is the domain */
  double length_unit, aperture_unit; /* m, from the header; 0 for none */
} Columns;

/* A row's length without the padding that some programs put after short polylines. */
int RowWidth(const ShaleRow *row);
/* "" beyond the row's end, and for column -1. */
const char *RowText(const ShaleRow *row, int column);
bool TextIsMissing(const char *text);
