/* A well's pipes, and its controls at the wellhead. */
#pragma once
#include "case/options.h"
#include "case/tables/schedule.h"
#include "physics/fluid.h"
#include "physics/wellbore.h"
#include "text/notices.h"

enum { SHALE_MOST_TUBINGS = 8 };

typedef struct {
  ShaleWellbore wellbore; /* without a tubing; its depth is NaN if none is given */
  ShaleNaturalGas gas;
  bool gas_guessed;   /* from the molar mass */
  double water_ratio; /* m^3 for each mol of gas */
  /* Each tubing's inner diameter, and when it is put in. Before the first, gas flows up the casing.
   */
  int tubing_count;
  double tubing_diameters[SHALE_MOST_TUBINGS], tubing_times[SHALE_MOST_TUBINGS];
} ShaleWellPipes;

/* Whether two controls have the same lift curve, or none. */
static inline bool ShaleControlsLiftAlike(const ShaleControl *a, const ShaleControl *b)
{
  return a->head_pressure == b->head_pressure && a->tubing_diameter == b->tubing_diameter;
}

/* Reads the options of the well whose prefix is set. */
void ShaleWellPipesRead(ShaleOptions *options, const ShaleFluid *fluid, ShaleWellPipes *pipes);
/* Of a control at the wellhead. */
ShaleLift ShaleWellLift(const ShaleWellPipes *pipes, const ShaleControl *control);

/* For the rows that own has from the schedule at path. Those with a measured rate become controls
   of the bottom-hole pressure, and the others of the wellhead's. Those without a reading are
   dropped. prefix is that of the well's options. */
void ShaleWellheadConvert(const ShaleWellPipes *pipes, const char *prefix, const char *path,
                          ShaleSchedule *own, ShaleNotices *notices, ShaleMessage *message);

/* Gives each control that has a wellhead pressure its tubing and its lowest bottom-hole pressure,
   and starts a new control wherever the tubing changes under one. */
void ShaleWellheadComplete(const ShaleWellPipes *pipes, const ShaleFluid *fluid, const char *prefix,
                           ShaleSchedule *own, ShaleNotices *notices, ShaleMessage *message);
