#pragma once
#include <petscsys.h>

/* The value below which a share of the sorted values lie. */
static inline double FitSortedQuantile(int count, const double values[], double share)
{
  const double place = fmin(fmax(share * count - 0.5, 0), count - 1);
  const int below = (int)place;

  if (count < 1) return NAN;
  return below + 1 < count ? values[below] + (place - below) * (values[below + 1] - values[below])
                           : values[below];
}

/* It sorts the values. */
static inline double FitMedian(int count, double values[])
{
  PetscCallAbort(PETSC_COMM_SELF, PetscSortReal(count, values));
  return FitSortedQuantile(count, values, 0.5);
}
