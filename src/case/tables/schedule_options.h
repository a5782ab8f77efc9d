/* How the user wants a schedule read. */
#pragma once
#include "text/table/times.h"

/* Any member may be zero. */
typedef struct {
  const char *sheet, *columns; /* -schedule_sheet and -schedule_columns */
  /* -schedule_control: "rate" or "pressure", for rows that give both and name no control; or
   * "wellhead" */
  const char *control;
  ShaleDateOptions dates;
  const char *repeats;  /* -repeated_rows */
  double pressure_base; /* -pressure_base */
  /* It tells of the future: each rate is a cap, and each pressure, also at the wellhead, a limit.
   */
  bool plan;
  const char *option; /* that names the file, if not -schedule */
} ShaleScheduleOptions;
