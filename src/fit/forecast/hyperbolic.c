/* Arps's hyperbolic q = q_0 (1 + b D t)^(-1 / b), from the end of the well's plateau on. It turns
   exponential where its decline has fallen to 6 % a year. It is fitted to the logarithm of the
   periods' rates, with weights that grow with time and a loss that grows only linearly for large
   errors. */
#include "fit/forecast/hyperbolic.h"
#include "fit/match/search.h"

#define LEAST_DECLINE (0.06 / FIT_YEAR)
#define PLATEAU 0.9 /* of the peak */
#define USUAL_ERROR 0.1
#define PRECISION 0.02 /* so small that the prior hardly matters */
enum { FIRST_RATE, DECLINE, EXPONENT, UNKNOWNS };

typedef struct {
  const FitObservation *seen; /* from the peak on */
  int count;
  double usual_length;
  FitParameter unknowns[UNKNOWNS];
} Decline;

static double Rate(const Decline *curve, const double standardised[], double time)
{
  const double decline = FitParameterValue(&curve->unknowns[DECLINE], standardised[DECLINE]);
  const double b = FitParameterValue(&curve->unknowns[EXPONENT], standardised[EXPONENT]);
  const double age = fmax(0, time - curve->seen->time);
  const double turn = fmin(age, fmax(0, 1 / LEAST_DECLINE - 1 / decline) / b);

  return FitParameterValue(&curve->unknowns[FIRST_RATE], standardised[FIRST_RATE]) *
         pow(1 + b * decline * turn, -1 / b) * exp(-LEAST_DECLINE * (age - turn));
}

static PetscErrorCode Evaluate(void *context, int count, const double standardised[],
                               double residuals[])
{
  const Decline *curve = context;

  for (int k = 0; k < count * curve->count; k++) {
    const FitObservation *seen = &curve->seen[k % curve->count];
    const double rate = Rate(curve, standardised + UNKNOWNS * (k / curve->count), seen->time);
    const double x = log(rate * seen->length / seen->gas) / USUAL_ERROR * seen->time /
                     curve->seen[curve->count - 1].time;

    residuals[k] = x * sqrt(2 / (sqrt(1 + x * x) + 1) * seen->length / curve->usual_length) *
                   USUAL_ERROR / PRECISION;
  }
  return PETSC_SUCCESS;
}

PetscErrorCode FitHyperbolic(FitJob *job, const FitHistory *history, const FitPeriods *periods,
                             int well, double rates[])
{
  const FitObservation *const end = periods->observations + periods->observation_count;
  Decline curve = {.usual_length = periods->usual_length};
  FitSearch search = {.size = UNKNOWNS, .evaluate = Evaluate, .context = &curve};
  int total = 0, at = 0;
  double peak = 0;

  PetscFunctionBeginUser;
  for (const FitObservation *seen = periods->observations; seen < end; seen++)
    total += seen->well == well;
  /* A well that is held at a plateau may have its highest rate late, by chance. */
  for (const FitObservation *seen = periods->observations; seen < end; seen++) {
    if (seen->well != well || at++ >= total - total / 4 ||
        seen->gas / seen->length < PLATEAU * peak)
      continue;
    peak = fmax(peak, seen->gas / seen->length);
    curve.seen = seen;
    curve.count = search.length = total - at + 1;
  }
  if (curve.count >= UNKNOWNS) {
    curve.unknowns[FIRST_RATE] = FitParameterOf((FitPrior){"", peak / 4, peak, 4 * peak, 1});
    curve.unknowns[DECLINE] =
        FitParameterOf((FitPrior){"", LEAST_DECLINE, 2 / FIT_YEAR, 200 / FIT_YEAR, 1});
    curve.unknowns[EXPONENT] = FitParameterOf((FitPrior){"", 0.01, 0.8, 1, 1});
    PetscCall(FitSearchInit(job, &search));
    PetscCall(FitSearchRun(&search, 250, 0.01));
  }
  for (int row = 0; row < history->rows.count; row++) {
    const int k = well * history->rows.count + row;

    if (curve.count < UNKNOWNS || history->rows.time[row + 1] < curve.seen->time) rates[k] = NAN;
    else if (history->rows.pressure[k] > 0)
      rates[k] = Rate(&curve, search.standardised, FitMiddle(&history->rows, row));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}
