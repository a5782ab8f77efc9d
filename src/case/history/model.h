/* A production history: for each well, a list of periods. Values are SI with gas in mol, and NaN
   is unknown, which is not 0. */
#pragma once
#include "text/message.h"
#include "text/notices.h"

typedef enum {
  SHALE_GAUGE_BOTTOM,
  SHALE_GAUGE_WELLHEAD, /* on whichever pipe carries the gas */
  SHALE_GAUGE_TUBING,
  SHALE_GAUGE_CASING,
  SHALE_GAUGE_LINE,
  SHALE_GAUGES
} ShaleGauge;

typedef struct {
  double start, end; /* on the table's clock */
  double on;         /* the time on production */
  double gas, oil, water;
  double pressure[SHALE_GAUGES];
  long line; /* 0 where the file has no row */
} ShalePeriod;

/* What the file's own columns say of a well's gas; NaN for a column that it lacks. */
typedef struct {
  double volumes, rates, cumulative; /* a sum, a sum of rate times time, and the last value */
  double left_out;                   /* of the volumes: repeated rows, subtotals, negative values */
  size_t rows, repeats;
} ShaleAccount;

typedef struct {
  char *name; /* no other well of the table has it; "" if the table names none */
  char *id;   /* API number, UWI or the like; or "" */
  size_t count;
  ShalePeriod *periods; /* in order, each starting where the last ends */
  size_t first;         /* the period of its first gas, or count */
  double earlier_gas;   /* produced before that period */
  double earlier_time;  /* and how long that took */
  const char *meaning;  /* what a row was taken to stand for */
  ShaleAccount account;
  ShaleNotices notices; /* about this well alone */
  char *refusal;        /* why it has no periods; or NULL */
} ShaleWellHistory;

typedef struct {
  char *path;  /* for messages */
  double date; /* the moment at which the table's clock reads 0, as in dates.h; NaN without dates */
  bool plain;  /* its times have no unit, and are taken as seconds */
  size_t count;
  ShaleWellHistory *wells; /* in the file's order */
  ShaleNotices notices;    /* about the whole table */
  char columns[1024];      /* which were read, and as what */
} ShaleHistory;
