/* What a history records at the wellhead beside its gas: pressures and water. */
#pragma once
#include "case/tables/schedule.h"
#include "text/table/columns.h"

#define SHALE_SURFACE_ROLES "wellhead|tubing|casing|water"

typedef struct {
  int at[SHALE_SURFACE_VALUES]; /* -1 for those that the table lacks */
  bool water_volumes;           /* water is given for each row's period, and not as a rate */
} ShaleSurfaceColumns;

bool ShaleSurfaceColumnsFind(const ShaleTable *table, ShaleSurfaceColumns *columns,
                             ShaleMessage *message);

/* Whether there is a column of pressures. */
bool ShaleSurfaceHasPressure(const ShaleSurfaceColumns *columns);

/* For ShaleTableChoice: 0 for a table without times, or without a pressure at the wellhead. */
int ShaleSurfaceFit(const ShaleTable *table, const void *context);

/* In SI; NaN where the row has none. A gauge that reads 0 or less is out of service. */
bool ShaleSurfaceRead(const ShaleTable *table, const ShaleSurfaceColumns *columns, size_t row,
                      double values[SHALE_SURFACE_VALUES], ShaleMessage *message);
