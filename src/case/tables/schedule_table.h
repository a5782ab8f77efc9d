/* Reads a table of the wells' controls over time, checked and in SI. */
#pragma once
#include "text/text.h"

typedef enum { SHALE_CONTROL_PRESSURE, SHALE_CONTROL_RATE, SHALE_CONTROL_SHUT } ShaleControlKind;

/* A well's control from a time on. */
typedef struct {
  double time;
  char well[64]; /* "" for every well */
  ShaleControlKind kind;
  double pressure; /* the target, or the limit of a rate; NaN if the row gives none */
  double rate;     /* positive when producing */
  long line;
} ShaleControl;

/* Controls, sorted by time. */
typedef struct {
  size_t count;
  ShaleControl *controls;
} ShaleSchedule;

bool ShaleScheduleRead(const char *path, const ShaleTextOptions *options, ShaleSchedule *schedule,
                       ShaleMessage *message);
void ShaleScheduleDestroy(ShaleSchedule *schedule);
bool ShaleScheduleParse(const char *name, const char *text, ShaleSchedule *schedule,
                        ShaleMessage *message);
