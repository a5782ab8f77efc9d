/* Each well's value is taken as normal on either side of its P50, with the widths
   l = P50 - P90 and h = P10 - P50. Its mean is then P50 + SKEW (h - l). The total has the same
   form. Its mean is the sum of the means, and each of its widths is

     W = sqrt(sum over i and j of rho_ij w_i w_j).

   That is exact for one well, for rho = 1, and for symmetric ranges. */
#include "fit/report/total.h"

#define SKEW 0.3113 /* the standard normal's density at 0, over its 90th percentile */

/* Returns W for the level P90 or P10, and gives the plain sum of the widths. */
static double Width(int count, const FitRange wells[], const int group[], int level, double *sum)
{
  double squares = 0, groups = 0, in_group = 0;

  *sum = 0;
  for (int i = 0; i < count; i++) {
    const double width = fabs(wells[i].at[level] - wells[i].at[FIT_P50]);

    if (!i || group[i] < 0 || group[i] != group[i - 1]) in_group = 0;
    groups += width * (2 * in_group + width);
    in_group += width;
    squares += width * width;
    *sum += width;
  }
  return sqrt((1 - FIT_GROUP_CORRELATION) * squares +
              (FIT_GROUP_CORRELATION - FIT_FIELD_CORRELATION) * groups +
              FIT_FIELD_CORRELATION * *sum * *sum);
}

FitRange FitTotal(int count, const FitRange wells[], const int group[])
{
  double lows, highs, median = 0;
  const double low = Width(count, wells, group, FIT_P90, &lows);
  const double high = Width(count, wells, group, FIT_P10, &highs);

  for (int i = 0; i < count; i++) median += wells[i].at[FIT_P50];
  median += SKEW * ((highs - lows) - (high - low));
  return (FitRange){{median - low, median, median + high}};
}
