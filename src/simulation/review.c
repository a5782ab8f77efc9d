#include "simulation/review.h"
#include "simulation/resolution.h"
#include "stepping/multiscale.h"
#include "text/duration.h"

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
    ShaleWarn(&run->findings, "well_injected",
              "Injected %.6g mol through well %s, whose pressure was above the rock's; the "
              "produced gas is net of this. %snever_inject prevents it",
              injected, well->place.name, well->place.prefix);
}

/* A rate in Mscf/d that is read as mol/s is 72 times too high. It then asks for more gas than the
   model holds, or for more than any well gives. */
static void ReviewPlainRates(ShaleRun *run, int w)
{
  const ShaleWellCase *well = &run->description->wells[w];
  const ShaleControl *controls = well->schedule.controls;
  const double end = run->description->time.end, mscf_per_day = 1e3 * SHALE_MOL_PER_SCF / 86400;
  const double in_place =
      ShaleStepperLast(run->stepper)->totals.gas + ShaleStepperLast(run->stepper)->totals.gas_lost;
  double asked = 0, highest = 0;

  for (size_t i = 0; well->schedule.plain_rates && i < well->schedule.count; i++) {
    const double until = i + 1 < well->schedule.count ? fmin(controls[i + 1].time, end) : end;

    if (controls[i].kind != SHALE_CONTROL_RATE) continue;
    asked += controls[i].rate * fmax(until - controls[i].time, 0);
    highest = fmax(highest, controls[i].rate);
  }
  if (run->description->physics.fluid.kind != SHALE_FLUID_CONSTANT &&
      (asked > in_place || highest > 2e5 * mscf_per_day))
    ShaleWarn(&run->findings, "unit_guessed",
              "The schedule's rates without a unit are in mol/s: well %s is asked for up to %.6g "
              "Mscf/d, and %.3g times the gas in place; name the unit, as in 'rate (Mscf/d)'",
              well->place.name, highest / mscf_per_day, asked / in_place);
}

/* The lift curve knows no slugs, and stays at its lowest pressure where a real well would die. */
static void ReviewLoading(ShaleRun *run, int w)
{
  const ShaleWellCase *well = &run->description->wells[w];
  const ShaleControl *control = well->schedule.controls, *last = control + well->schedule.count - 1;

  for (PetscInt step = 1; well->pipes.water_ratio > 0 && step <= run->state.step; step++) {
    const double start = ShaleStateRow(&run->state, step - 1)[SHALE_ROW_TIME];
    const double rate = ShaleStateRow(
        &run->state, step)[SHALE_ROW_SOURCES + w * SHALE_ROW_PER_SOURCE + SHALE_ROW_RATE];
    ShaleLift lift;

    while (control < last && control[1].time <= start * (1 + 1e-12)) control++;
    if (!(control->head_pressure > 0 && rate > 0)) continue;
    lift = ShaleWellLift(&well->pipes, control);
    if (rate >= ShaleLiftCriticalRate(&lift)) continue;
    ShaleWarn(&run->findings, "liquid_loading",
              "Well %s falls below Turner's critical rate, %.4g Mscf/d, after %s. It may then load "
              "with water and give less gas than is simulated; try a narrower tubing or a lower "
              "wellhead pressure",
              well->place.name, ShaleLiftCriticalRate(&lift) * 86400 / (1e3 * SHALE_MOL_PER_SCF),
              ShaleSpellDuration(start, 3).text);
    return;
  }
}

static void ReviewAccuracy(ShaleRun *run)
{
  const ShaleAdaptation *adaptation = &run->description->adaptation;
  const double asked = 100 * adaptation->accuracy, error = 100 * adaptation->estimated_error;

  if (adaptation->outcome == SHALE_ACCURACY_LIMITED)
    ShaleWarn(&run->findings, "accuracy_not_met",
              "The accuracy of %g %% was not met within -max_elements: with %.0f elements the "
              "estimated error is %.3g %%. Raise -max_elements, or report from a later time on",
              asked, adaptation->elements, error);
  else if (adaptation->outcome == SHALE_ACCURACY_UNCHECKED)
    ShaleWarn(
        &run->findings, "accuracy_not_met",
        "The accuracy of %g %% was not met within -max_elements, which leaves no room for a "
        "finer mesh to check this one. With %.0f elements the error is roughly %.3g %%. Raise "
        "-max_elements",
        asked, adaptation->elements, error);
  else if (adaptation->outcome == SHALE_ACCURACY_STALLED)
    ShaleWarn(&run->findings, "accuracy_not_met",
              "The accuracy of %g %% was not met: refining stopped at %.0f elements, with an "
              "estimated error of %.3g %%. Ask for less, or move the report time at which the "
              "error is greatest",
              asked, adaptation->elements, error);
  if (adaptation->accuracy > 0 && run->state.time > adaptation->until * (1 + 1e-9))
    ShaleWarn(&run->findings, "accuracy_outdated",
              "The mesh was chosen for the time up to %s, and the estimated error says nothing "
              "about later results; start a new run to cover them",
              ShaleSpellDuration(adaptation->until, 3).text);
  if (adaptation->accuracy > 0 && adaptation->controls != ShaleCaseHashControls(run->description))
    ShaleWarn(&run->findings, "accuracy_outdated",
              "The mesh and the steps were chosen for other well controls or report times, and the "
              "estimated error does not cover the change; start a new run to do so");
}

/* Half as long again, a wall at the default distance lowers a rate by 0.5 %. */
static void ReviewDomain(ShaleRun *run)
{
  const double until = run->description->mesh.domain_until;

  if (until > 0 && run->state.time > 1.5 * until)
    ShaleWarn(&run->findings, "domain_too_small",
              "No -domain was given, and the default one holds what can be drained in %s; later "
              "rates may be too low. Start a new run with the later -time_end",
              ShaleSpellDuration(until, 3).text);
}

void ShaleRunReview(ShaleRun *run)
{
  const ShaleScheme *scheme = run->description->time.scheme;
  const double balance = ShaleStateRow(&run->state, run->state.step)[SHALE_ROW_BALANCE];

  ShaleNoticesClear(&run->findings);
  for (int w = 0; w < run->description->well_count; w++) ReviewBackflow(run, w);
  for (int w = 0; w < run->description->well_count; w++) ReviewPlainRates(run, w);
  for (int w = 0; w < run->description->well_count; w++) ReviewLoading(run, w);
  ShaleResolutionReview(run->description, &run->state.resolution, &run->findings);
  if (balance > scheme->balance_limit)
    ShaleWarn(&run->findings, "balance_error", "The balance error is %.2g: %s", balance,
              scheme->balance_advice);
  if (scheme->coarse_only && ShaleMultiscaleError(&run->state) > 0.02)
    ShaleWarn(&run->findings, "coarse_model_error",
              "The coarse model's gas may be %.2g %% off; raise -multiscale_functions, or use "
              "-scheme imex",
              100 * ShaleMultiscaleError(&run->state));
  ReviewAccuracy(run);
  ReviewDomain(run);
}

const ShaleNotice *ShaleRunWarning(const ShaleRun *run, size_t number)
{
  const ShaleNotices *lists[] = {run->description->notices, &run->findings};

  for (int k = 0; k < 2; k++)
    for (size_t i = 0; i < lists[k]->count; i++)
      if (lists[k]->items[i].warning && number-- == 0) return &lists[k]->items[i];
  return NULL;
}
