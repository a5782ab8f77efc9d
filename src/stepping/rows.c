#include "stepping/rows.h"

#define MANY_ROWS 20
#define LARGE_CHANGE 0.3
#define ROWS_REMEMBERED 32 /* older changes matter less than the start of production does */
#define ERROR_SHARE 0.35   /* of -time_tolerance, for the cumulative gas */
enum { STEPS_AFTER_LARGE_CHANGE = 5, MOST_STEPS = 11 };

static PetscReal Larger(PetscReal a, PetscReal b)
{
  return fabs(a) >= fabs(b) ? a : b;
}

static PetscReal Fraction(PetscReal change, PetscReal scale)
{
  return change == 0 ? 0 : change / fabs(Larger(scale, change));
}

/* Positive towards more production. drawdown is the well's greatest so far. A well with a rate may
   be at its limit, so the limit counts too. */
static PetscReal Change(const ShaleControl *from, const ShaleControl *to, PetscReal drawdown)
{
  if (from->kind != to->kind) return to->kind == SHALE_CONTROL_SHUT ? -1 : 1;
  if (to->kind == SHALE_CONTROL_SHUT) return 0;
  return Larger(Fraction(from->pressure - to->pressure, drawdown),
                to->kind == SHALE_CONTROL_RATE
                    ? Fraction(to->rate - from->rate, Larger(from->rate, to->rate))
                    : 0);
}

static void AddWell(const ShaleSchedule *schedule, PetscReal initial_pressure,
                    ShaleScheduleRows *rows)
{
  PetscReal drawdown = 0;

  for (size_t i = 0; i < schedule->count; i++) {
    const ShaleControl *control = &schedule->controls[i];

    if (control->kind != SHALE_CONTROL_SHUT)
      drawdown = Larger(drawdown, initial_pressure - control->pressure);
    if (i)
      rows->items[rows->count++] =
          (struct ShaleScheduleRow){control->time, Change(control - 1, control, drawdown)};
  }
}

static int CompareTimes(const void *a, const void *b)
{
  const PetscReal x = ((const struct ShaleScheduleRow *)a)->time,
                  y = ((const struct ShaleScheduleRow *)b)->time;

  return (x > y) - (x < y);
}

static void MergeEqualTimes(ShaleScheduleRows *rows)
{
  size_t last = 0;

  qsort(rows->items, rows->count, sizeof *rows->items, CompareTimes);
  for (size_t i = 1; i < rows->count; i++)
    if (rows->items[i].time > rows->items[last].time * (1 + 1e-12))
      rows->items[++last] = rows->items[i];
    else rows->items[last].change = Larger(rows->items[last].change, rows->items[i].change);
  rows->count = last + 1;
}

PetscErrorCode ShaleRowsInit(const ShaleCase *description, ShaleScheduleRows *rows)
{
  const ShaleTimeCase *time = &description->time;
  const ShaleWellCase *end = description->wells + description->well_count;
  PetscReal *lengths;
  size_t total = 1;

  PetscFunctionBeginUser;
  *rows = (ShaleScheduleRows){0};
  for (const ShaleWellCase *well = description->wells; well < end; well++)
    total += well->schedule.count - 1;
  if (total < MANY_ROWS || time->resolve_rows || time->steps || time->order < 2)
    PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscMalloc1(total, &rows->items));
  rows->items[rows->count++] = (struct ShaleScheduleRow){0, 1};
  for (const ShaleWellCase *well = description->wells; well < end; well++)
    AddWell(&well->schedule, description->initial_pressure, rows);
  MergeEqualTimes(rows);
  if (rows->count < MANY_ROWS) PetscFunctionReturn(ShaleRowsClear(rows));
  PetscCall(PetscMalloc1(rows->count - 1, &lengths));
  for (size_t i = 1; i < rows->count; i++)
    lengths[i - 1] = rows->items[i].time - rows->items[i - 1].time;
  PetscCall(PetscSortReal((PetscInt)rows->count - 1, lengths));
  rows->usual_length = lengths[(rows->count - 1) / 2];
  PetscCall(PetscFree(lengths));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleRowsClear(ShaleScheduleRows *rows)
{
  PetscFunctionBeginUser;
  PetscCall(PetscFree(rows->items));
  *rows = (ShaleScheduleRows){0};
  PetscFunctionReturn(PETSC_SUCCESS);
}

static size_t RowAt(const ShaleScheduleRows *rows, PetscReal now)
{
  size_t low = 0, high = rows->count;

  while (high - low > 1) {
    const size_t middle = (low + high) / 2;

    *(rows->items[middle].time <= now * (1 + 1e-12) ? &low : &high) = middle;
  }
  return low;
}

/* In linear flow a change of relative size s at the time t_k adds gas in proportion to
   s sqrt(t - t_k). Backward Euler with steps tau misses tau / (8 (t - t_k)) of that, which is

     s tau / (8 sqrt((t - t_k) t))

   of all gas up to t. Under rate control the same holds for the drawdown. */
static PetscReal EulerError(const ShaleScheduleRows *rows, size_t row, PetscReal step,
                            PetscReal end)
{
  PetscReal sum = 1 / end, worst = sum; /* from the start of production */

  for (size_t k = row; k > 0 && row - k < ROWS_REMEMBERED; k--) {
    const PetscReal part = rows->items[k].change / sqrt((end - rows->items[k].time) * end);

    sum += part;
    worst = Larger(worst, part);
  }
  return fabs(Larger(sum, worst)) * step / 8;
}

/* With n steps, of which all but the first are of second order, the error is about 1 / (n^2 + 1) of
   Euler's. A row that changes nothing goes on at second order from the start. */
static int CountSteps(const ShaleScheduleRows *rows, size_t row, PetscReal error, PetscReal allowed)
{
  const PetscReal change = fabs(rows->items[row].change);
  int steps = change > LARGE_CHANGE ? STEPS_AFTER_LARGE_CHANGE : 2;

  if (row == 0) return MOST_STEPS;
  if (change <= LARGE_CHANGE && error <= (change > 0 ? 1 : 5) * allowed) return 1;
  while (steps < MOST_STEPS && error > (steps * steps + 1) * allowed) steps++;
  return steps;
}

ShaleRowPlan ShaleRowsPlan(const ShaleScheduleRows *rows, const ShaleTimeCase *time, PetscReal now,
                           PetscReal stop, bool at_rates)
{
  ShaleRowPlan plan = {0};
  PetscReal start, end;
  size_t row;

  if (!rows->count) return plan;
  row = RowAt(rows, now);
  start = rows->items[row].time;
  end = row + 1 < rows->count ? rows->items[row + 1].time : INFINITY;
  if (now < time->end * (1 - 1e-12)) end = PetscMin(end, time->end);
  if (end - start > PetscMax(3.5 * rows->usual_length, start / 20)) return plan;
  plan.growth = row ? 2 : 1.5;
  plan.gentle = fabs(rows->items[row].change) <= LARGE_CHANGE;
  if (now <= start * (1 + 1e-12)) {
    const PetscReal error = EulerError(rows, row, stop - now, stop);

    const int steps = CountSteps(rows, row, error, (at_rates ? 1 : ERROR_SHARE) * time->tolerance);

    plan.first = (stop - now) * (plan.growth - 1) / (pow(plan.growth, steps) - 1);
  }
  return plan;
}
