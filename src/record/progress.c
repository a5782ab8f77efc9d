#include "record/progress.h"

/* Under error control steps grow geometrically, so each factor in time takes about as many as the
   earlier ones did. So does each row of a schedule. */
static double StepsLeft(const ShaleRun *run, PetscReal until)
{
  const ShaleCase *description = run->description;
  const ShaleTimeCase *time = &description->time;
  const double now = run->state.time, steps = (double)run->state.step;
  const double first = ShaleStateRow(&run->state, 1)[SHALE_ROW_TIME];
  double left =
      (until - now) / (time->steps ? time->end / (double)time->steps : time->largest_step);

  if (!time->steps) left = fmax(left, steps * log(until / now) / log(now / first));
  for (int w = 0; w < description->well_count; w++) {
    const ShaleSchedule *schedule = &description->wells[w].schedule;
    double begun = 0, to_come = 0;

    for (size_t i = 0; i < schedule->count; i++) {
      begun += schedule->controls[i].time < now;
      to_come += schedule->controls[i].time >= now && schedule->controls[i].time < until;
    }
    left = fmax(left, time->steps ? to_come : steps * to_come / fmax(begun, 1));
  }
  return ceil(left - 1e-6);
}

PetscErrorCode ShaleShowProgress(ShaleProgress *progress, const ShaleRun *run, PetscReal until)
{
  const PetscInt step = run->state.step;
  const double now = MPI_Wtime();
  double left, seconds, unit;

  PetscFunctionBeginUser;
  /* The first step includes the solver's set-up, and says little about the others. */
  if (!progress->step) *progress = (ShaleProgress){step, now};
  if (step == progress->step || ShaleStepperReached(run->stepper, until) ||
      now - progress->clock < run->description->output.progress_interval)
    PetscFunctionReturn(PETSC_SUCCESS);
  left = StepsLeft(run, until);
  seconds = left * (now - progress->clock) / (double)(step - progress->step);
  unit = seconds >= 2 * 3600 ? 3600 : seconds >= 100 ? 60 : 1;
  PetscCall(PetscPrintf(run->mesh->comm,
                        "Progress   step %" PetscInt_FMT
                        " of about %.0f (%.0f %%); about %.0f %s left\n",
                        step, (double)step + left,
                        floor(100 * (double)step / ((double)step + left)), fmax(1, seconds / unit),
                        unit > 60  ? "h"
                        : unit > 1 ? "min"
                                   : "s"));
  *progress = (ShaleProgress){step, now};
  PetscFunctionReturn(PETSC_SUCCESS);
}
