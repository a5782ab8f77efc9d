/* Reads a list of the wells' controls over time, or a production history as such a list. */
#pragma once
#include "case/tables/schedule.h"
#include "case/tables/schedule_options.h"

bool ShaleScheduleRead(const char *path, const ShaleTextOptions *text,
                       const ShaleScheduleOptions *options, ShaleSchedule *schedule,
                       ShaleMessage *message);
/* The same from a file's bytes; name stands for the file in messages. */
bool ShaleScheduleDecode(const char *name, const void *bytes, size_t size,
                         const ShaleTextOptions *text, const ShaleScheduleOptions *options,
                         ShaleSchedule *schedule, ShaleMessage *message);
void ShaleScheduleDestroy(ShaleSchedule *schedule);
