/* The one reader of tables. It settles the separator, the decimal mark, quotes, comments, empty
   rows and titles. Rows may differ in length. */
#pragma once
#include "text/text.h"

typedef struct {
  char *text;    /* trimmed and unquoted; "" for an empty field */
  double number; /* NaN if the field is not a number */
} ShaleField;

typedef struct {
  long line;    /* in the file, from 1 */
  size_t count; /* without trailing empty fields */
  ShaleField *fields;
} ShaleRow;

typedef struct {
  char *path;
  ShaleRow header; /* count is 0 if there is none; a header may stand behind a comment mark */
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
