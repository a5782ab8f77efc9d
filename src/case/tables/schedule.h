/* The wells' controls over time, in SI. */
#pragma once
#include <stdbool.h>
#include <stddef.h>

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
  bool plain_times, plain_rates; /* the table states no unit for them */
  bool daily_rates;              /* its rates are per day */
} ShaleSchedule;
