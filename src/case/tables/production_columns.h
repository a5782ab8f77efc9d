/* The columns of a schedule or a production history, under the names that they usually have. */
#pragma once
#include "text/table/times.h"

#define SHALE_PRODUCTION_ROLES                                                                     \
  SHALE_TIME_ROLES "|well|control|value|pressure|rate|volume|cumulative"

typedef enum {
  SHALE_COLUMN_WELL,
  SHALE_COLUMN_CONTROL,
  SHALE_COLUMN_VALUE,
  SHALE_COLUMN_PRESSURE,
  SHALE_COLUMN_GAS,
  SHALE_PRODUCTION_COLUMNS
} ShaleProductionColumn;

typedef enum {
  SHALE_GAS_RATE,
  SHALE_GAS_VOLUME,    /* produced in the row's period */
  SHALE_GAS_CUMULATIVE /* produced up to the row's time */
} ShaleGasKind;

typedef struct {
  int at[SHALE_PRODUCTION_COLUMNS]; /* -1 for those that the table lacks */
  ShaleGasKind gas;
  /* Whether the column has a name from a history, such as "Sandface pressure" or "Gas volume", and
     not one from a list of controls, such as "BHP" or "rate". */
  bool measured_pressure, measured_gas;
  /* Other columns, such as water or casing pressure, show that the table records what happened. */
  bool history;
} ShaleProductionColumns;

bool ShaleProductionColumnsFind(const ShaleTable *table, ShaleProductionColumns *columns,
                                ShaleMessage *message);

typedef bool (*ShaleColumnTest)(const ShaleTable *table, int column);

/* The column that the user chose for the role, or else the only one that passes the test. */
bool ShaleProductionFindBy(const ShaleTable *table, const char *role, ShaleColumnTest test,
                           int *column, ShaleMessage *message);

/* For ShaleTableChoice. */
int ShaleProductionFit(const ShaleTable *table, const void *context);

/* Refuses a column that is not used, but seems meant as one that the table lacks. */
bool ShaleProductionCheckUnused(const ShaleTable *table, const ShaleProductionColumns *columns,
                                int count, const int used[], ShaleMessage *message);
