/* Steps for a schedule of many short rows, such as a well's daily history. Error control would
   resolve the transient after each row's small change, with dozens of steps. Here a row gets as few
   steps as keep the cumulative gas accurate. */
#pragma once
#include "case/case.h"

/* The rows of all wells together. There are none if error control is to take every row. */
typedef struct {
  size_t count;
  struct ShaleScheduleRow {
    PetscReal time;
    PetscReal
        change; /* of the drawdown or rate, as a fraction; signed; the greatest among the wells */
  } * items;
  PetscReal usual_length; /* the median */
} ShaleScheduleRows;

PetscErrorCode ShaleRowsInit(const ShaleCase *description, ShaleScheduleRows *rows);
PetscErrorCode ShaleRowsClear(ShaleScheduleRows *rows);

typedef struct {
  PetscReal growth; /* of a step over the last; all is zero for a long row, under error control */
  bool gentle;      /* its change is small */
  PetscReal first;  /* the size of its first step if it starts at this time, and else 0 */
} ShaleRowPlan;

/* stop is the next time that a step must land on. at_rates says that no well is held at a pressure,
 * so that the cumulative gas is exact and only the drawdown has an error. */
ShaleRowPlan ShaleRowsPlan(const ShaleScheduleRows *rows, const ShaleTimeCase *time, PetscReal now,
                           PetscReal stop, bool at_rates);
