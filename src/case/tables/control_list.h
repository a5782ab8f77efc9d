/* A list of controls, in which a row holds from its time until the well's next row. */
#pragma once
#include "case/history/layout.h"
#include "case/tables/schedule.h"
#include "case/tables/schedule_options.h"

/* A table on its way to being a schedule. */
typedef struct {
  ShaleTable table;
  ShaleLayout layout;
  const ShaleScheduleOptions *options;
  ShaleSchedule *schedule;
  ShaleMessage *message;
  int well, gas, pressure; /* the columns that the wells follow, or -1 */
  bool by_pressure;        /* the gas only tells when a well is shut */
  bool measured; /* it records what happened, so that -999 and a gauge's 0 are no values */
  double date;   /* of time 0, or NaN */
} ShaleScheduleSource;

/* Fills the schedule, in the rows' order. */
bool ShaleControlListRead(ShaleScheduleSource *source);

bool ShaleControlName(const ShaleScheduleSource *source, const char *well, ShaleControl *control);
