/* A well's pipes, and the bottom-hole pressures that follow from a schedule of wellhead ones. */
#pragma once
#include "case/options.h"
#include "case/tables/schedule.h"
#include "physics/fluid.h"
#include "physics/wellbore.h"
#include "text/notices.h"

typedef struct {
  ShaleWellbore wellbore; /* with the tubing in place; its depth is NaN if none is given */
  double tubing_from;     /* s; before then the gas flows up the casing */
} ShaleWellPipes;

/* Reads the options of the well whose prefix is set. */
void ShaleWellPipesRead(ShaleOptions *options, const ShaleFluid *fluid, ShaleWellPipes *pipes);

/* Turns the rows that own has from the schedule at path into controls of bottom-hole pressure, and
   drops those without a reading. prefix is that of the well's options. */
void ShaleWellheadConvert(const ShaleWellPipes *pipes, const ShaleFluid *fluid, const char *prefix,
                          const char *path, ShaleSchedule *own, ShaleNotices *notices,
                          ShaleMessage *message);
