/* A table's columns by name, and its fields as numbers and quantities. */
#pragma once
#include "text/table/split.h"
#include "text/text.h"
#include "text/units.h"

/* The unit in a column's name, as in "p (psi)", "p [psi]" or "p_psi"; "" if it has none. */
typedef struct {
  char text[64];
} ShaleColumnUnit;

/* A column that the user chose for a role, as in "rate=Gas Prod (Mscf/d)". */
typedef struct {
  char role[32], name[128];
  int column;           /* SHALE_NO_COLUMN for "none"; less if the header lacks the name */
  ShaleColumnUnit unit; /* holds in place of the header's, unless it is "" */
} ShaleChosenColumn;

enum { SHALE_NO_COLUMN = -1, SHALE_MOST_CHOSEN = 20 };

typedef struct {
  char *path;      /* for messages; a workbook's has the sheet too, as in well.xlsx[Data] */
  ShaleRow header; /* count is 0 if there is none; a header may stand behind a comment mark */
  bool header_is_comment; /* then it may be mere prose with the right number of words */
  bool from_workbook;
  bool from_1904; /* its serial dates count from 1904 */
  size_t count;
  ShaleRow *rows;
  int chosen_count;
  ShaleChosenColumn chosen[SHALE_MOST_CHOSEN];
  const char *option;    /* that named the file, such as "-schedule"; for advice in messages */
  ShaleNotices *notices; /* may be NULL */
  void *storage;
} ShaleTable;

/* Where a name ends and its unit starts: at a bracket, or before last words that are a unit. */
size_t ShaleNameLength(const char *text);

/* The column with one of the names in "x0|startx", or -1. Names are given in lower case, letters
   and digits only: the header's case, punctuation and unit in brackets do not count. The first
   name is the role, for which the user may have chosen any column. */
int ShaleTableColumn(const ShaleTable *table, const char *names);

/* As ShaleTableColumn, but two columns that both fit are an error. */
bool ShaleTableFind(const ShaleTable *table, const char *names, int *column, ShaleMessage *message);

/* Whether the user chose a column, or none, for the role that names starts with. */
bool ShaleTableHasChoice(const ShaleTable *table, const char *names);
/* Whether the user chose this column for any role. */
bool ShaleTableIsChosen(const ShaleTable *table, int column);

/* Finds the chosen columns in the header; false if it lacks one. */
bool ShaleTableLocateChosen(ShaleTable *table);

/* Whether the column's name is one of the names, and whether it contains one of the words. */
bool ShaleTableNameIs(const ShaleTable *table, int column, const char *names);
bool ShaleTableNameHas(const ShaleTable *table, int column, const char *words);

/* The column's name as the header has it; "" if it has none. */
const char *ShaleTableName(const ShaleTable *table, int column);

ShaleColumnUnit ShaleTableUnit(const ShaleTable *table, size_t column);

/* Whether the unit of the column, or else of its first value, has the dimension. */
bool ShaleTableUnitIs(const ShaleTable *table, int column, ShaleDimension dimension);

/* Whether the column's unit has the dimension once m3 or ft3 stands for a standard volume of gas.
 */
bool ShaleTableIsCubic(const ShaleTable *table, int column, ShaleDimension dimension);

/* A field's text; "" beyond the end of its row. */
const char *ShaleTableText(const ShaleTable *table, size_t row, size_t column);

/* Whether the field is empty, or a mark for no value such as -, #N/A or NaN. So is every field of
   the column -1. */
bool ShaleTableIsMissing(const ShaleTable *table, size_t row, int column);

/* Whether neither the field nor its column states a unit. */
bool ShaleTableIsPlain(const ShaleTable *table, size_t row, size_t column);

/* A field that must be a number; otherwise a message with the file, line and value. */
bool ShaleTableNumber(const ShaleTable *table, size_t row, size_t column, double *value,
                      ShaleMessage *message);

/* A field in SI: by its own unit, or else by its column's, or else as it stands. */
bool ShaleTableQuantity(const ShaleTable *table, size_t row, size_t column,
                        ShaleDimension dimension, double *value, ShaleMessage *message);

/* Refuses a row with more fields than the header, as a stray comma in a number makes. */
bool ShaleTableCheckWidth(const ShaleTable *table, ShaleMessage *message);

/* Refuses a column that is not among the used ones and has none of the names, but is a slip of the
   pen away from one: ignoring it would mislead. */
bool ShaleTableCheckNames(const ShaleTable *table, const char *names, int count, const int used[],
                          ShaleMessage *message);

/* Notes which columns are not among the used ones. */
void ShaleTableNoteIgnored(const ShaleTable *table, int count, const int used[]);

/* Drops the totals and footnotes below the data, with a note. */
void ShaleTableDropFooter(ShaleTable *table);
