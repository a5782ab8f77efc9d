/* Reads a table of the wells' controls over time, or a production history as such a table. */
#pragma once
#include "case/tables/schedule.h"
#include "text/table/times.h"

/* Any member may be zero. */
typedef struct {
  const char *sheet, *columns; /* -schedule_sheet and -schedule_columns */
  /* -schedule_control: "rate" or "pressure", for rows that give both and name no control; or
   * "wellhead" */
  const char *control;
  ShaleDateOptions dates;
} ShaleScheduleOptions;

bool ShaleScheduleRead(const char *path, const ShaleTextOptions *text,
                       const ShaleScheduleOptions *options, ShaleSchedule *schedule,
                       ShaleMessage *message);
/* The same from a file's bytes; name stands for the file in messages. */
bool ShaleScheduleDecode(const char *name, const void *bytes, size_t size,
                         const ShaleTextOptions *text, const ShaleScheduleOptions *options,
                         ShaleSchedule *schedule, ShaleMessage *message);
void ShaleScheduleDestroy(ShaleSchedule *schedule);
