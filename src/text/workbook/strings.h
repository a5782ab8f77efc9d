/* The text of cells: gathered from the pieces in which XML brings it, and kept in pools. */
#pragma once
#include "text/workbook/package.h"

/* Longer text is cut short: no name or number needs more. */
typedef struct {
  char text[512];
  size_t length;
  bool collecting;
  bool phonetic; /* within a guide to pronunciation, which is not part of the text */
} ShaleCellText;

/* Follows the elements <t> and <v>, which hold a cell's text, as they open and close. */
void ShaleCellTextElement(ShaleCellText *cell, const char *element, bool opens);
void ShaleCellTextAppend(ShaleCellText *cell, const char *text, size_t length);
/* The text so far, trimmed and on one line. The next piece starts a new one. */
const char *ShaleCellTextTake(ShaleCellText *cell);

/* Texts one after another, each with its closing NUL. */
typedef struct {
  char *bytes;
  size_t size, capacity;
} ShalePool;
bool ShalePoolAdd(ShalePool *pool, const char *text, size_t *offset);

/* The texts that the cells of all sheets refer to by number. */
typedef struct {
  ShalePool pool;
  size_t count, capacity;
  size_t *offsets;
} ShaleSharedStrings;
bool ShaleSharedStringsRead(ShalePackage *package, const char *part, ShaleSharedStrings *strings);
void ShaleSharedStringsDestroy(ShaleSharedStrings *strings);
