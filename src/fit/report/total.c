/* Each well's value is taken as normal on either side of its P50: x_i = P50 + a_i z_i + b_i |z_i|,
   with standard normal z_i that have the correlations rho_ij. Nearly all of the total's variation
   lies along Z = sum a_i z_i / A, where A^2 = sum rho_ij a_i a_j. So its quantiles are taken as its
   conditional means at those of Z (the comonotonic approximation).
   Given Z, z_i is normal with the mean r_i Z and the variance 1 - r_i^2, r_i = sum_j rho_ij a_j /
   A.

   That is exact for one well, for rho = 1, and for symmetric ranges. */
#include "fit/report/total.h"

static double Slope(FitRange well)
{
  return (well.at[FIT_P10] - well.at[FIT_P90]) / (2 * FIT_P10_DEVIATIONS);
}

/* The mean of |x| for a normal x. */
static double MeanSize(double mean, double variance)
{
  if (!(variance > 0)) return fabs(mean);
  return sqrt(2 * variance / M_PI) * exp(-mean * mean / (2 * variance)) +
         mean * erf(mean / sqrt(2 * variance));
}

/* Returns A^2. If A is given, it also adds each well's conditional means to the total. */
static double Sweep(int count, const FitRange wells[], const int group[], double deviation,
                    FitRange *total)
{
  double all = 0, variance = 0;

  for (int i = 0; i < count; i++) all += Slope(wells[i]);
  for (int first = 0, end = 0; first < count; first = end) {
    double own = 0;

    while (end < count && (end == first || (group[end] >= 0 && group[end] == group[first])))
      own += Slope(wells[end++]);
    for (int i = first; i < end; i++) {
      const double *at = wells[i].at, a = Slope(wells[i]);
      const double b = (at[FIT_P10] + at[FIT_P90] - 2 * at[FIT_P50]) / (2 * FIT_P10_DEVIATIONS);
      const double shared =
          a + FIT_GROUP_CORRELATION * (own - a) + FIT_FIELD_CORRELATION * (all - own);
      const double r = deviation > 0 ? shared / deviation : 1;

      variance += a * shared;
      for (int k = 0; total && k < FIT_LEVELS; k++) {
        const double mean = r * (k - FIT_P50) * FIT_P10_DEVIATIONS;

        total->at[k] += at[FIT_P50] + a * mean + b * MeanSize(mean, 1 - r * r - 1e-12);
      }
    }
  }
  return variance;
}

FitRange FitTotal(int count, const FitRange wells[], const int group[])
{
  FitRange total = {{0}};

  Sweep(count, wells, group, sqrt(Sweep(count, wells, group, 0, NULL)), &total);
  return total;
}
