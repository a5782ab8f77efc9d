/* The one reader of tables. It settles the separator, the decimal mark, quotes, comments, empty
   rows and titles. Rows may differ in length. */
#pragma once
#include "text/table/split.h"
#include "text/text.h"
#include "text/units.h"

typedef struct {
  char *path;
  ShaleRow header; /* count is 0 if there is none; a header may stand behind a comment mark */
  bool header_is_comment; /* then it may be mere prose with the right number of words */
  size_t count;
  ShaleRow *rows;
  void *storage;
} ShaleTable;

bool ShaleTableRead(const char *path, const ShaleTextOptions *options, ShaleTable *table,
                    ShaleMessage *message);
/* The same from decoded text; name stands for the file in messages. */
bool ShaleTableParse(const char *name, const char *text, ShaleTable *table, ShaleMessage *message);
void ShaleTableDestroy(ShaleTable *table);

/* The column with one of the names in "x0|startx", or -1. Names are given in lower case, letters
   and digits only: the header's case, punctuation and unit in brackets do not count. */
int ShaleTableColumn(const ShaleTable *table, const char *names);

/* A field that must be a number; otherwise a message with the file, line and value. */
bool ShaleTableNumber(const ShaleTable *table, size_t row, size_t column, double *value,
                      ShaleMessage *message);

/* As ShaleTableColumn, but two columns that both fit are an error. */
bool ShaleTableFind(const ShaleTable *table, const char *names, int *column, ShaleMessage *message);

/* The unit in a column's name, as in "p (psi)", "p [psi]" or "p_psi"; "" if it has none. */
typedef struct {
  char text[64];
} ShaleColumnUnit;
ShaleColumnUnit ShaleTableUnit(const ShaleTable *table, size_t column);

/* A field's text; "" beyond the end of its row. */
const char *ShaleTableText(const ShaleTable *table, size_t row, size_t column);

/* A field in SI: by its own unit, or else by its column's, or else as it stands. */
bool ShaleTableQuantity(const ShaleTable *table, size_t row, size_t column,
                        ShaleDimension dimension, double *value, ShaleMessage *message);

/* Refuses a row with more fields than the header, as a stray comma in a number makes. */
bool ShaleTableCheckWidth(const ShaleTable *table, ShaleMessage *message);

/* Refuses a column that has none of the names but is close to one: ignoring it would mislead. */
bool ShaleTableCheckNames(const ShaleTable *table, const char *names, ShaleMessage *message);

/* Whether neither the field nor its column states a unit. */
bool ShaleTableIsPlain(const ShaleTable *table, size_t row, size_t column);
