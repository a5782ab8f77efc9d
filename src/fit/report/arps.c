/* A segment takes its three constants from three equations: it has the rows' gas at its end, and at
   the two times by which a quarter and three quarters of that are produced. Each segment is made as
   long as the tolerances allow. */
#include "fit/report/arps.h"

#define CUMULATIVE_TOLERANCE 0.005
#define ROW_TOLERANCE 0.05
#define STEEPEST_START 1 /* D times the first row's length */
#define LARGEST_B 2
#define LEAST_DECLINE (1e-4 / FIT_YEAR)
#define MOST_DECLINE (1e3 / FIT_YEAR)
enum { BISECTIONS = 28 };

/* The gas up to a time, per unit of q_i:
   (1 - (1 + b D t)^(1 - 1 / b)) / ((1 - b) D), and its limits at D = 0, b = 0 and b = 1. */
static double Shape(const FitArpsSegment *segment, double time)
{
  const double b = segment->b, x = segment->decline * (time - segment->start);
  const double fall = b > 0 ? log1p(b * x) / b : x; /* ln(q_i / q) */

  if (segment->decline == 0) return time - segment->start;
  return (b == 1 ? fall : -expm1((b - 1) * fall) / (1 - b)) / segment->decline;
}

static double Share(const FitArpsSegment *segment, double time)
{
  return Shape(segment, time) / Shape(segment, segment->end);
}

/* A larger D brings the gas earlier. */
static void SolveDecline(FitArpsSegment *segment, double time, double share)
{
  double low = LEAST_DECLINE, high = MOST_DECLINE;

  for (int i = 0; i < BISECTIONS; i++) {
    segment->decline = sqrt(low * high);
    *(Share(segment, time) < share ? &low : &high) = segment->decline;
  }
  if (low == LEAST_DECLINE) segment->decline = 0;
}

/* total[i] is the gas before row i. With the early share held, a larger b brings the rest later. */
static FitArpsSegment Solve(const double time[], const double total[], int first, int end)
{
  FitArpsSegment segment = {time[first], time[end], .gas = total[end] - total[first]};
  int early = first + 1, late = end - 1;
  double low = 0, high = LARGEST_B;

  if (end - first > 1 && segment.gas > 0) {
    while (early + 1 < late && total[early + 1] - total[first] < segment.gas / 4) early++;
    while (late - 1 > early && total[end] - total[late - 1] < segment.gas / 4) late--;
    for (int i = 0; late > early && i < BISECTIONS / 2; i++) {
      segment.b = (low + high) / 2;
      SolveDecline(&segment, time[early], (total[early] - total[first]) / segment.gas);
      *(Share(&segment, time[late]) * segment.gas > total[late] - total[first] ? &low : &high) =
          segment.b;
    }
    segment.b = round(100 * segment.b) / 100;
    SolveDecline(&segment, time[early], (total[early] - total[first]) / segment.gas);
    if (segment.decline == 0) segment.b = 0;
  }
  segment.rate = segment.gas / Shape(&segment, segment.end);
  return segment;
}

/* The largest error in the cumulative gas; infinite if a row's own gas is too far off, or if the
   segment only fits by a plunge within its first row, as into a shut-in. */
static double Error(const FitArpsSegment *segment, const double time[], const double total[],
                    int first, int end)
{
  double error = 0, before = total[first];

  if (segment->decline * (time[first + 1] - time[first]) > STEEPEST_START) return INFINITY;
  for (int i = first + 1; i <= end; i++) {
    const double gas = total[i] - total[i - 1];
    const double now = total[first] + segment->rate * Shape(segment, time[i]);

    if (fabs(now - before - gas) > ROW_TOLERANCE * gas + 1e-12 * total[end]) return INFINITY;
    if (total[i] > 0) error = fmax(error, fabs(now / total[i] - 1));
    before = now;
  }
  return error;
}

FitArps FitArpsOf(FitJob *job, FitProduction production)
{
  double *total = FitAllocate(job, (size_t)production.count + 1, sizeof *total);
  FitArps arps = {.segments = FitAllocate(job, (size_t)production.count, sizeof *arps.segments)};
  int count = production.count;

  for (int row = 0; row < count; row++) total[row + 1] = total[row] + production.gas[row];
  while (count && production.gas[count - 1] <= 0) count--;
  for (int first = 0, end; first < count; first = end) {
    FitArpsSegment *segment = &arps.segments[arps.count++];
    double error;

    for (end = count;; end -= 1 + (end - first) / 12) {
      *segment = Solve(production.time, total, first, end);
      error = Error(segment, production.time, total, first, end);
      if (error <= CUMULATIVE_TOLERANCE || end == first + 1) break;
    }
    arps.error = fmax(arps.error, error);
  }
  return arps;
}

double FitArpsSecantDecline(const FitArpsSegment *segment)
{
  const double x = segment->decline * FIT_YEAR;

  return -expm1(segment->b > 0 ? -log1p(segment->b * x) / segment->b : -x);
}
