/* The wells' controls over time, in SI. */
#pragma once
#include <stdbool.h>
#include <stddef.h>

typedef enum { SHALE_CONTROL_PRESSURE, SHALE_CONTROL_RATE, SHALE_CONTROL_SHUT } ShaleControlKind;

/* Pressures at the wellhead, of whichever pipe carries the gas or of one of them; water in m^3/s.
 */
typedef enum {
  SHALE_WELLHEAD,
  SHALE_TUBING,
  SHALE_CASING,
  SHALE_WATER,
  SHALE_SURFACE_VALUES
} ShaleSurfaceValue;

/* A well's control from a time on. */
typedef struct {
  double time;
  char well[64]; /* "" for every well */
  ShaleControlKind kind;
  double pressure; /* the target, or the limit of a rate; NaN if the row gives none */
  double rate;     /* positive when producing */
  double surface[SHALE_SURFACE_VALUES]; /* read only for a schedule at the wellhead */
  long line;                            /* 0 if it is not from a file */
  /* If above 0, the well holds this pressure at its head, or has it as the limit of its rate.
     pressure is then the lowest that the bottom of the well may have. */
  double head_pressure;
  double tubing_diameter; /* what it flows up then, m; 0 for the casing */
} ShaleControl;

/* Controls, sorted by time. */
typedef struct {
  size_t count;
  ShaleControl *controls;
  bool plain_times, plain_rates; /* the table states no unit for them */
  bool daily_rates;              /* its rates are per day */
  bool dated;                    /* its times came from dates */
  bool at_wellhead; /* its rows have surface values and measured rates, and no pressures yet */
} ShaleSchedule;
