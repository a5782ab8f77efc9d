/* The one reader of tables, from text or from a workbook. It settles the sheet, the separator, the
   decimal mark, quotes, comments, empty rows and titles. Rows may differ in length. */
#pragma once
#include "text/table/columns.h"

/* What the caller looks for. Any member may be zero. */
typedef struct {
  const char *option;  /* such as "-schedule"; messages advise OPTION_sheet and OPTION_columns */
  const char *sheet;   /* the user's: a name, or a number from 1 */
  const char *columns; /* the user's: "role=name,role=name (unit),role=3,role=none" */
  const char *roles;   /* those that columns may name: "time|rate" */
  /* How well a header suits the caller; 0 if not at all. The best sheet is read, and a tie is an
     error. The fields' numbers are not read yet. Without it, a workbook must have one sheet with
     numbers. */
  int (*fit)(const ShaleTable *table, const void *context);
  const void *context;
  /* The sheet has a name, a value and perhaps a unit in each row. It is turned on its side: the
     names become the header, and the values the only row. */
  bool pairs;
  bool stacked; /* its names may take two rows, even if the lower one fits by itself */
  int enough;   /* if above 0, the later sheets are not read once one fits so well */
} ShaleTableChoice;

/* options and choice may be NULL. */
bool ShaleTableOpen(const char *path, const ShaleTextOptions *options,
                    const ShaleTableChoice *choice, ShaleTable *table, ShaleMessage *message);
/* The same from a file's bytes; name stands for the file in messages. */
bool ShaleTableDecode(const char *name, const void *bytes, size_t size,
                      const ShaleTextOptions *options, const ShaleTableChoice *choice,
                      ShaleTable *table, ShaleMessage *message);
/* The same from decoded text, with no choice. */
bool ShaleTableParse(const char *name, const char *text, ShaleTable *table, ShaleMessage *message);
/* The text of the fields above the header, one by one from 0; NULL after the last. */
const char *ShaleTableTitle(const ShaleTable *table, size_t index);
void ShaleTableDestroy(ShaleTable *table);
