/* Inverse iteration on a block of vectors, then Rayleigh-Ritz. A block cannot miss a copy of a
   multiple eigenvalue, and its vectors share the lanes of one instruction. */
#include "twogrid/eigen/modes.h"
#include <petscblaslapack.h>

/* Vector v is lane v % PANEL of the panel that starts at x + v / PANEL * size. */
typedef struct {
  PetscInt size, count, panels;
  Lanes *x, *y;
  double *small; /* a square matrix of order panels * PANEL */
} Block;

/* The lower triangle of small = left^T x, half a panel at a time to fit sixteen registers. */
CLONED static void Project(const Block *block, Lanes left[])
{
  enum { HALF = PANEL / 2 };
  const size_t n = block->size;

  for (PetscInt v = 0; v < block->panels * PANEL; v += HALF)
    for (PetscInt q = 0; q <= v / PANEL; q++) {
      Lanes *a = left + v / PANEL * n, sum[HALF] = {{0}};
      for (size_t i = 0; i < n; i++)
        for (int l = 0; l < HALF; l++)
          AddScaled(PANEL, sum[l], a[i][v % PANEL + l], block->x[q * n + i]);
      for (int l = 0; l < HALF; l++)
        memcpy(((Lanes *)block->small)[(v + l) * block->panels + q], sum[l], sizeof(Lanes));
    }
}

/* x = x small, for the first so many panels. */
CLONED static void Combine(Block *block, PetscInt panels)
{
  const size_t n = block->size;
  Lanes *result = block->y;

  memset(result, 0, panels * n * sizeof *result);
  for (PetscInt q = 0; q < panels; q++)
    for (PetscInt p = 0; p < block->panels; p++) {
      Lanes *a = block->x + p * n, factor[PANEL];
      for (int l = 0; l < PANEL; l++)
        memcpy(factor[l], ((Lanes *)block->small)[(p * PANEL + l) * block->panels + q],
               sizeof(Lanes));
      for (size_t i = 0; i < n; i++) {
        Lanes sum = {0};
        for (int l = 0; l < PANEL; l++) AddScaled(PANEL, sum, a[i][l], factor[l]);
        AddScaled(PANEL, result[q * n + i], 1, sum);
      }
    }
  block->y = block->x;
  block->x = result;
}

/* y = A x. */
CLONED static void Multiply(const Patch *patch, const Block *block)
{
  for (PetscInt p = 0; p < block->panels; p++) {
    Lanes *x = block->x + (size_t)p * block->size, *y = block->y + (size_t)p * block->size;
    for (PetscInt i = 0; i < block->size; i++) {
      Lanes sum = {0};
      AddScaled(PANEL, sum, patch->diagonal[i], x[i]);
      for (PetscInt k = patch->start[i]; k < patch->start[i + 1]; k++) {
        AddScaled(PANEL, sum, patch->value[k], x[patch->column[k]]);
        AddScaled(PANEL, y[patch->column[k]], patch->value[k], x[i]);
      }
      memcpy(y[i], sum, sizeof sum);
    }
  }
}

/* Cholesky QR: with x^T x = L L^T, the columns of x L^-T are orthonormal. */
static void Orthonormalise(Block *block)
{
  const size_t order = block->panels * PANEL, k = block->count;
  double *a = block->small;

  Project(block, block->x);
  for (size_t i = 0; i < k; i++) {
    const double norm = a[i * order + i];
    for (size_t j = 0; j <= i; j++) {
      double sum = a[i * order + j];
      for (size_t m = 0; m < j; m++) sum -= a[i * order + m] * a[j * order + m];
      a[i * order + j] = j < i ? sum * a[j * order + j] : 1 / sqrt(PetscMax(sum, 1e-15 * norm));
    }
  }
  /* Row j of the upper triangle becomes column j of L^-1; the diagonal is inverted already. */
  for (size_t j = 0; j < k; j++)
    for (size_t i = j + 1; i < order; i++) {
      double sum = 0;
      for (size_t m = j; m < i && i < k; m++) sum -= a[i * order + m] * a[j * order + m];
      a[j * order + i] = sum * a[i * order + i];
    }
  for (size_t i = 0; i < order; i++) memset(a + i * order, 0, (i < k ? i : order) * sizeof *a);
  Combine(block, block->panels);
}

static PetscErrorCode RayleighRitz(const Patch *patch, Block *block, Modes *modes)
{
  const PetscBLASInt order = (PetscBLASInt)block->panels * PANEL, k = (PetscBLASInt)block->count;
  const PetscBLASInt room = 3 * order;
  double *a = block->small, *values = a + (size_t)order * order;
  PetscBLASInt info;

  PetscFunctionBegin;
  Multiply(patch, block);
  Project(block, block->y);
  PetscCallBLAS("LAPACKsyev",
                LAPACKsyev_("V", "U", &k, a, &order, values, values + order, &room, &info));
  PetscCheck(!info, PETSC_COMM_SELF, PETSC_ERR_LIB, "LAPACK failed on a local eigenproblem");
  for (size_t i = 0; i < (size_t)order; i++)
    for (size_t j = 0; j < i; j++) {
      const double upper = a[j * order + i];
      a[j * order + i] = a[i * order + j];
      a[i * order + j] = upper;
    }
  Combine(block, (modes->count + PANEL - 1) / PANEL);
  for (PetscInt m = 0; m < modes->count; m++) {
    Lanes *panel = block->x + (size_t)(m / PANEL) * block->size;
    modes->values[m] = values[m];
    for (PetscInt i = 0; i < block->size; i++)
      modes->vectors[(size_t)m * block->size + i] = panel[i][m % PANEL];
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode StartAtRandom(Modes *modes, Block *block)
{
  const size_t bytes = sizeof(Lanes) * block->panels * block->size, known = modes->noise.bytes;

  PetscFunctionBegin;
  PetscCall(BufferReserve(&modes->noise, bytes));
  for (size_t k = known / sizeof(double); k < modes->noise.bytes / sizeof(double); k++)
    ((double *)modes->noise.data)[k] = Noise(k);
  memcpy(block->x, modes->noise.data, bytes);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ModesBySubspace(Modes *modes, const Patch *patch, PetscInt count, PetscInt steps)
{
  const PetscInt n = patch->size, panels = (PetscMin(count, n) + PANEL - 1) / PANEL;
  const size_t rows = (size_t)panels * n, order = (size_t)panels * PANEL;
  Block block = {.size = n, .count = PetscMin(panels * PANEL, n), .panels = panels};
  PetscInt below;

  PetscFunctionBegin;
  PetscCall(BufferReserve(&modes->work,
                          (2 * rows + 1) * sizeof(Lanes) + order * (order + 4) * sizeof(double)));
  block.x = (Lanes *)((char *)modes->work.data + -(uintptr_t)modes->work.data % sizeof(Lanes));
  block.y = block.x + rows;
  block.small = (double *)(block.y + rows);
  if (block.count == n) { /* the block spans everything: this is a dense solve */
    memset(block.x, 0, rows * sizeof(Lanes));
    memset(block.small, 0, order * order * sizeof(double)); /* Project fills only a triangle */
    for (PetscInt i = 0; i < n; i++) block.x[(size_t)(i / PANEL) * n + i][i % PANEL] = 1;
  } else {
    /* The matrix is singular. This shift gains three digits a step on the modes of fracture pieces,
       which need eight, and leaves Cholesky QR enough for the others. */
    const double shift = 2e-3 * PetscMax(modes->threshold, 1.0 / (double)n);
    PetscCall(BandFactor(&modes->band, patch, -shift, &below));
    PetscCall(StartAtRandom(modes, &block));
    for (PetscInt step = 0; step < steps; step++) {
      for (PetscInt p = 0; p < panels; p++) BandSolve(&modes->band, block.x + (size_t)p * n);
      Orthonormalise(&block);
    }
  }
  PetscCall(RayleighRitz(patch, &block, modes));
  PetscFunctionReturn(PETSC_SUCCESS);
}
