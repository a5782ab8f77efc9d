#include "twogrid/eigen/band.h"

enum { CHUNK = 2 * PANEL }; /* rows of a column that are updated at once */

/* The envelope, widened until first and last never decrease. Returns the bandwidth. */
static PetscInt FindEnvelope(Band *band, const Patch *patch)
{
  const PetscInt n = band->size;
  PetscInt width = 0;

  for (PetscInt i = n - 1, first = n; i >= 0; i--) {
    first = PetscMin(first, i);
    for (PetscInt k = patch->start[i]; k < patch->start[i + 1]; k++)
      first = PetscMin(first, patch->column[k]);
    band->first[i] = first;
    width = PetscMax(width, i - first);
  }
  for (PetscInt j = 0, last = 0; j < n; band->last[j++] = last)
    while (last + 1 < n && band->first[last + 1] <= j) last++;
  return width;
}

/* Left-looking, so that a chunk of the column stays in registers. Each column ends in a chunk of
   zeros, which lets the loops run past its last row. */
CLONED static PetscInt Eliminate(const Band *band, double scaled[])
{
  const PetscInt stride = band->stride;
  PetscInt negative = 0;

  for (PetscInt j = 0; j < band->size; j++) {
    double *column = band->factor + (size_t)j * stride, inverse = 0;

    for (PetscInt k = band->first[j]; k < j; k++) {
      const double *other = band->factor + (size_t)k * stride;
      scaled[k] = other[0] * other[j - k];
    }
    for (PetscInt i = j; i <= band->last[j]; i += CHUNK) {
      double *target = column + i - j, even[CHUNK], odd[CHUNK] = {0};
      PetscInt k = band->first[i];
      const double *source = band->factor + (size_t)k * (stride - 1) + i;

      for (int l = 0; l < CHUNK; l++) even[l] = target[l];
      for (; k + 1 < j; k += 2, source += 2 * (stride - 1)) {
        AddScaled(CHUNK, even, -scaled[k], source);
        AddScaled(CHUNK, odd, -scaled[k + 1], source + stride - 1);
      }
      if (k < j) AddScaled(CHUNK, even, -scaled[k], source);
      const double pivot = fabs(even[0] + odd[0]) > 1e-30 ? even[0] + odd[0] : 1e-30;
      if (i == j) inverse = 1 / pivot;
#pragma omp simd
      for (int l = 0; l < CHUNK; l++) target[l] = (even[l] + odd[l]) * inverse;
      if (i == j) column[0] = pivot;
    }
    negative += inverse < 0;
  }
  return negative;
}

PetscErrorCode BandFactor(Band *band, const Patch *patch, double shift, PetscInt *below)
{
  const PetscInt n = band->size = patch->size;

  PetscFunctionBegin;
  PetscCall(BufferReserve(&band->integers, 2 * sizeof(PetscInt) * n));
  band->first = band->integers.data;
  band->last = band->first + n;
  band->stride = FindEnvelope(band, patch) + CHUNK;
  const size_t entries = (size_t)n * band->stride;
  PetscCall(BufferReserve(&band->reals, (entries + n) * sizeof(double)));
  band->factor = band->reals.data;
  PetscCall(PetscArrayzero(band->factor, entries));
  for (PetscInt i = 0; i < n; i++) {
    band->factor[(size_t)i * band->stride] = patch->diagonal[i] - shift;
    for (PetscInt k = patch->start[i]; k < patch->start[i + 1]; k++)
      band->factor[(size_t)patch->column[k] * (band->stride - 1) + i] += patch->value[k];
  }
  *below = Eliminate(band, band->factor + entries);
  PetscFunctionReturn(PETSC_SUCCESS);
}

CLONED static void Substitute(const Band *band, Lanes x[])
{
  const size_t step = band->stride - 1;

  for (PetscInt i = 0; i < band->size; i++) {
    const double *row = band->factor + i;
    Lanes even = {0}, odd = {0};
    PetscInt k = band->first[i];
    AddScaled(PANEL, even, 1, x[i]);
    for (; k + 1 < i; k += 2) {
      AddScaled(PANEL, even, -row[k * step], x[k]);
      AddScaled(PANEL, odd, -row[(k + 1) * step], x[k + 1]);
    }
    if (k < i) AddScaled(PANEL, even, -row[k * step], x[k]);
#pragma omp simd
    for (int l = 0; l < PANEL; l++) x[i][l] = even[l] + odd[l];
  }
  for (PetscInt j = band->size - 1; j >= 0; j--) {
    const double *column = band->factor + j * step;
    Lanes even = {0}, odd = {0};
    PetscInt i = band->last[j];
    AddScaled(PANEL, even, 1 / column[j], x[j]);
    for (; i - 1 > j; i -= 2) {
      AddScaled(PANEL, even, -column[i], x[i]);
      AddScaled(PANEL, odd, -column[i - 1], x[i - 1]);
    }
    if (i > j) AddScaled(PANEL, even, -column[i], x[i]);
#pragma omp simd
    for (int l = 0; l < PANEL; l++) x[j][l] = even[l] + odd[l];
  }
}

void BandSolve(const Band *band, Lanes x[])
{
  Substitute(band, x);
}

PetscErrorCode BandDestroy(Band *band)
{
  PetscFunctionBegin;
  PetscCall(BufferFree(&band->integers));
  PetscCall(BufferFree(&band->reals));
  PetscFunctionReturn(PETSC_SUCCESS);
}
