/* Every option of the simulator and the mesher: its name, value, default and help. The readers,
   -help and the check of spelling all work from this table. */
#pragma once
#include "text/units.h"

typedef enum {
  SHALE_SIMULATOR = 1,
  SHALE_MESHER = 2,
  SHALE_GEOMETRY = 4, /* the mesher's options that the simulator takes in place of -mesh */
  SHALE_SIMULATOR_OR_GEOMETRY = SHALE_SIMULATOR | SHALE_GEOMETRY,
  SHALE_FITTER = 8, /* shaleflow-fit's own; it hands the others on to the simulator */
  SHALE_FITTER_OR_CASE = SHALE_FITTER | SHALE_SIMULATOR_OR_GEOMETRY,
  SHALE_PLANNER = 16
} ShaleProgram;

typedef enum {
  SHALE_VALUE_NUMBER, /* a quantity, or several between commas */
  SHALE_VALUE_WHOLE,
  SHALE_VALUE_CHOICE,
  SHALE_VALUE_FLAG,
  SHALE_VALUE_LENGTH_UNIT,
  SHALE_VALUE_TEXT
} ShaleValueKind;

typedef struct {
  double low, high;
  bool above_low; /* low itself is refused */
  bool gas_only;  /* the benchmarks' constant fluid takes any value */
} ShaleRange;

typedef struct {
  const char *name; /* NAME in it stands for that of a well, boundary, zone or set */
  ShaleValueKind kind;
  ShaleDimension dimension;
  ShaleRange range;
  const char *form; /* how -help shows the value; for a choice, the words as "a|b" */
  const char
      *fallback; /* as a user would write it; NULL if there is none, or the reader's choice */
  const char *help;
  bool changeable; /* at a restart, although its section is fixed */
  bool locates;    /* it says where NAME is */
} ShaleOption;

typedef struct {
  const char *title;
  unsigned programs;
  bool fixed; /* a restart cannot change these options */
  /* Closed by one without a name. If some have NAME, the simulator's first one lists the names. */
  const ShaleOption *options;
} ShaleOptionSection;

/* Closed by one without a title. */
extern const ShaleOptionSection ShaleOptionTable[];
