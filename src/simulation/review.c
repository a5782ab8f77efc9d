#include "simulation/review.h"

/* A well that is held above the pressure around it injects, which its user may not have meant. */
static void ReviewBackflow(ShaleRun *run, int w)
{
  const ShaleWellCase *well = &run->description->wells[w];
  const size_t column = SHALE_ROW_SOURCES + w * SHALE_ROW_PER_SOURCE + SHALE_ROW_CUMULATIVE;
  double produced = 0, injected = 0;

  for (size_t i = 0; i < well->schedule.count; i++)
    if (well->schedule.controls[i].rate < 0) return;
  for (PetscInt step = 1; step <= run->state.step; step++) {
    const double gas =
        ShaleStateRow(&run->state, step)[column] - ShaleStateRow(&run->state, step - 1)[column];

    *(gas < 0 ? &injected : &produced) += fabs(gas);
  }
  if (injected > 1e-4 * produced)
    ShaleWarn(&run->findings,
              "Injected %.6g mol through well %s, whose pressure was above the rock's; the "
              "produced gas is net of this",
              injected, well->place.name);
}

void ShaleRunReview(ShaleRun *run)
{
  const ShaleScheme *scheme = run->description->time.scheme;
  const double balance = ShaleStateRow(&run->state, run->state.step)[SHALE_ROW_BALANCE];

  ShaleNoticesClear(&run->findings);
  for (int w = 0; w < run->description->well_count; w++) ReviewBackflow(run, w);
  if (balance > scheme->balance_limit)
    ShaleWarn(&run->findings, "The balance error is %.2g: %s", balance, scheme->balance_advice);
  if (scheme->coarse_only)
    ShaleWarn(&run->findings, "The balance does not show the coarse model's error; compare one run "
                              "with -scheme imex");
}

const char *ShaleRunWarning(const ShaleRun *run, size_t number)
{
  const ShaleNotices *lists[] = {run->description->notices, &run->findings};

  for (int k = 0; k < 2; k++)
    for (size_t i = 0; i < lists[k]->count; i++)
      if (lists[k]->items[i].warning && number-- == 0) return lists[k]->items[i].text;
  return NULL;
}
