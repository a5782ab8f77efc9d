/* Which column of a table has which role. A row may hold several records side by side, one for each
   month of its year or for each well of a simulator's summary; each is a group of columns. */
#pragma once
#include "case/history/measure.h"
#include "text/table/table.h"
#include "text/table/time_columns.h"

typedef struct {
  ShaleMeaning meaning;
  ShaleWords words;
  ShaleMeasure measure;
  int group; /* 0 if it is the whole row's */
  bool used;
} ShaleColumn;

typedef struct {
  int at[SHALE_ROLES]; /* its own column, or else the whole row's, or -1 */
  int month, months;   /* its first month from 1, and how many it has; or 0 */
  char well[64];
} ShaleGroup;

typedef struct {
  int count;
  ShaleColumn *columns;
  int group_count; /* with the whole row, which comes first */
  ShaleGroup *groups;
  int times[SHALE_TIME_COLUMNS];
  bool has_times;
  int at[SHALE_ROLES]; /* a column with the role in any group, or -1 */
  ShaleRole gas;       /* the role that leads, or SHALE_ROLE_NONE */
  bool insisted;       /* the user chose it */
  bool by_product;     /* a column tells whether the row's value is gas, oil or water */
  bool simulated;      /* a simulator's summary, whose rates belong to the step before their row */
  size_t first_row;    /* below those that name wells or factors */
  ShaleUnitSystem system;
} ShaleLayout;

/* Fails if two columns could be the gas or the same pressure, but fills the layout even so. Destroy
   it also then. The fields' numbers need not be read. */
bool ShaleLayoutFind(const ShaleTable *table, ShaleLayout *layout, ShaleMessage *message);
void ShaleLayoutDestroy(ShaleLayout *layout);

bool ShaleLayoutHasWellhead(const ShaleLayout *layout);

/* How to read a history's or a schedule's table, but for the option, the sheet and the columns.
   context is a ShaleRole that the sheet must have: any gas, any pressure at the wellhead, or none.
 */
ShaleTableChoice ShaleLayoutChoice(const ShaleRole *context);
