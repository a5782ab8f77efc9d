/* Which field of a table's rows holds what, and how to read one. */
#pragma once
#include "mesher/read/names.h"
#include "text/table/table.h"

typedef struct {
  int column[3]; /* of x, y and z; -1 for none */
} PointColumns;

typedef struct {
  Layout layout;
  int dimension;
  int role[ROLE_COUNT];      /* the column of each; -1 for none */
  double unit[ROLE_COUNT];   /* as in a Meaning */
  LIST(PointColumns) points; /* those that have names */
  int tail;                  /* from here to the row's end come unnamed coordinates; -1 for none */
  int width;                 /* without a tail, no row may have more fields */
  bool box_first;            /* the first row is the domain */
  double length_unit;        /* m, of x and y by the header; 0 for none */
  double z_unit;
  bool z_is_depth;
} Columns;

typedef struct {
  Reading *reading;
  const ShaleTable *table;
  Columns columns;
  bool undecided; /* no option says whether the table is in 2D or 3D */
} TableReader;

/* A row's length without the padding that some programs put after short polylines. */
int RowWidth(const ShaleRow *row);
/* "" beyond the row's end, and for column -1. */
const char *RowText(const ShaleRow *row, int column);
/* NaN there, and for a field that is not a number. */
double RowNumber(const ShaleRow *row, int column);
/* Whether the row only marks the end of a line, as RMS's 999 999 999 does. */
bool RowIsEndMark(const ShaleRow *row);

/* A length in the coordinates' unit. The column's own unit is in m, or 0 for none. */
bool TableReadLength(const TableReader *reader, size_t row, int column, double unit,
                     double *length);
bool TableReadPoint(const TableReader *reader, size_t row, const int column[3], Point *point);
/* Refuses a row of sums, and one that is wider than the header. */
bool TableCheckRow(const TableReader *reader, size_t row);
/* Adds the points appended since the last fracture, with the set and the values of one row. */
bool TableAddFracture(const TableReader *reader, size_t row);
