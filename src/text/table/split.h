/* Text cut into rows of fields, before titles, header and numbers are told apart. */
#pragma once
#include <stdbool.h>
#include <stddef.h>

/* The text of a workbook's cell whose formula has no stored value. */
#define SHALE_UNCALCULATED "#UNCALCULATED"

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
  char *pool; /* the text of all fields */
  ShaleField *fields;
  ShaleRow *rows;
  size_t field_count, field_capacity, row_count, row_capacity;
  long open_quote;       /* the line of a quote that never closes, or 0 */
  char unknown_unit[20]; /* that the format of a workbook's cell shows, or "" */
  long unknown_unit_line;
} ShaleSplit;

/* Cuts out at most max_rows rows that are neither empty nor comments. The separator ' ' stands for
   any run of blanks. False without memory. */
bool ShaleSplitText(const char *text, char separator, size_t max_rows, ShaleSplit *split);
void ShaleSplitDestroy(ShaleSplit *split);

/* The likeliest separator, or 0 without memory. */
char ShaleSplitSeparator(const char *text);

/* The length of the comment mark that the line starts with, or 0. */
size_t ShaleCommentMark(const char *line);

typedef enum {
  SHALE_FIELD_EMPTY,
  SHALE_FIELD_WORD,
  SHALE_FIELD_VALUE, /* a number with either decimal mark, and perhaps a unit */
  SHALE_FIELD_DATE,
  SHALE_FIELD_BROKEN /* meant as a value: 1.2.3, NaN, #DIV/0! */
} ShaleFieldKind;
ShaleFieldKind ShaleFieldKindOf(const char *text);

/* Where the decimal mark of a value would stand: after its sign and first digits. */
size_t ShaleFieldMarkPosition(const char *text);
