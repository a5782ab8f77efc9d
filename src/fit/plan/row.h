/* A row of equal wells, of which every second one, the child, may be drilled later. */
#pragma once
#include "fit/plan/source.h"

enum { PLAN_PARENT, PLAN_CHILD, PLAN_KINDS };

typedef struct {
  double spacing, delay;
} PlanLayout;

/* count wells between closed walls, half a spacing beyond the outer ones; with 0 an endless row. */
FitPad PlanPadOf(FitJob *job, FitElement well, PlanLayout layout, int count);

/* Gives each well the source's pressures from its own start. A well is shut at lives[kind] after
   that start; with NULL it is never shut. The case ends with the last well's life. */
PetscErrorCode PlanSetControls(const PlanSource *source, const FitPad *pad, const double lives[],
                               ShaleInput input);

/* On this rank alone. gas takes the mean parent's and the mean child's cumulative gas at each of
   the source's times, from 0. A run that fails leaves NaN, and its reason in failure. A fine run
   takes about thirty times as long. */
void PlanRun(const PlanSource *source, int sample, const FitPad *pad, bool fine, double gas[],
             ShaleMessage *failure);

/* Writes the best fit's matrix pressure at the children's start, as a table. */
bool PlanWriteDepletion(const PlanSource *source, const FitPad *pad, FILE *file,
                        ShaleMessage *failure);
