#include "twogrid/direct/front.h"
#include <petscblaslapack.h>

typedef double Quad __attribute__((vector_size(QUAD * sizeof(double)), aligned(8), may_alias));

/* Columns first..end of the Cholesky factor, given that earlier ones have been applied. */
CLONED static void FactorColumns(size_t n, double a[], size_t first, size_t end, Pivoting *pivoting)
{
  for (size_t j = first; j < end; j++) {
    double *restrict column = a + j * n;
    for (size_t k = first; k < j; k++) {
      const double *restrict other = a + k * n;
      for (size_t i = j; i < n; i++) column[i] -= other[j] * other[i];
    }
    const double scale = PivotingScale(pivoting, &column[j]);
    for (size_t i = j; i < n; i++) column[i] *= scale;
  }
}

/* Halves the columns until few are left, so that BLAS does most of the work. Only the columns
   before `reach` are updated. */
/* NOLINTNEXTLINE(misc-no-recursion): the depth is the logarithm of the order */
static PetscErrorCode Factor(PetscBLASInt n, double a[], PetscBLASInt first, PetscBLASInt end,
                             PetscBLASInt reach, Pivoting *pivoting)
{
  const PetscBLASInt middle = first + (end - first) / 2, k = end - first;
  const PetscBLASInt columns = reach - end, below = n - reach;
  const double minus = -1, one = 1, *left = a + (size_t)first * n;

  PetscFunctionBegin;
  if (k <= 12) FactorColumns(n, a, first, end, pivoting);
  else {
    PetscCall(Factor(n, a, first, middle, end, pivoting));
    PetscCall(Factor(n, a, middle, end, end, pivoting));
  }
  double *target = a + (size_t)end * n;
  if (k && columns)
    PetscCallBLAS("BLASsyrk", BLASsyrk_("L", "N", &columns, &k, &minus, left + end, &n, &one,
                                        target + end, &n));
  if (k && columns && below)
    PetscCallBLAS("BLASgemm", BLASgemm_("N", "T", &below, &columns, &k, &minus, left + reach, &n,
                                        left + end, &n, &one, target + reach, &n));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static inline void Put(void *factor, size_t *used, PetscBool single, double value)
{
  if (single) ((float *)factor)[(*used)++] = (float)value;
  else ((double *)factor)[(*used)++] = value;
}

/* The inverse of a diagonal block of the given width. */
static void PutInverse(const double a[], size_t n, PetscInt width, void *factor, size_t *used,
                       PetscBool single)
{
  for (int c = 0; c < QUAD; c++) {
    double x[QUAD] = {0};
    for (int i = c; i < width; i++) {
      x[i] = i == c;
      for (int k = c; k < i; k++) x[i] -= a[k * n + i] * x[k];
      x[i] /= a[i * n + i];
    }
    for (int i = 0; i < QUAD; i++) Put(factor, used, single, x[i]);
  }
}

static inline void PutBlocks(const double a[], size_t n, PetscInt width, PetscInt first,
                             PetscInt end, void *factor, size_t *used, PetscBool single)
{
  for (PetscInt row = first; row < end; row += QUAD)
    for (int c = 0; c < QUAD; c++) {
      if (c < width && row + QUAD <= end)
        for (int i = 0; i < QUAD; i++) Put(factor, used, single, a[c * n + row + i]);
      else
        for (int i = 0; i < QUAD; i++)
          Put(factor, used, single, c < width && row + i < end ? a[c * n + row + i] : 0);
    }
}

PetscErrorCode FrontEliminate(Front front, double matrix[], Pivoting *pivoting, void *factor,
                              double schur[])
{
  const PetscInt n = front.pivots + front.rest;
  size_t used = 0;

  PetscFunctionBegin;
  PetscCall(
      Factor((PetscBLASInt)n, matrix, 0, (PetscBLASInt)front.pivots, (PetscBLASInt)n, pivoting));
  for (PetscInt j = 0; j < front.pivots; j += QUAD) {
    const double *columns = matrix + (size_t)j * n;
    const PetscInt width = PetscMin(QUAD, front.pivots - j);
    PutInverse(columns + j, n, width, factor, &used, pivoting->single);
    PutBlocks(columns, n, width, j + QUAD, front.pivots, factor, &used, pivoting->single);
    PutBlocks(columns, n, width, front.pivots, n, factor, &used, pivoting->single);
  }
  for (PetscInt j = front.pivots; j < n; schur += n - j, j++)
    memcpy(schur, matrix + (size_t)j * n + j, (n - j) * sizeof *schur);
  PetscFunctionReturn(PETSC_SUCCESS);
}

void FrontAdd(PetscInt order, double matrix[], PetscInt count, const PetscInt place[],
              const double packed[])
{
  for (PetscInt j = 0; j < count; j++) {
    double *column = matrix + (size_t)place[j] * order;
    for (PetscInt i = j; i < count; i++) column[place[i]] += *packed++;
  }
}

/* Column k of a stream of blocks. */
#define COLUMN(k)                                                                                  \
  (single ? (Quad){f[QUAD * (k)], f[QUAD * (k) + 1], f[QUAD * (k) + 2], f[QUAD * (k) + 3]}         \
          : ((const Quad *)factor)[k])
#define SUM(v) (((v)[0] + (v)[2]) + ((v)[1] + (v)[3]))

static inline __attribute__((always_inline)) void Forward(Front front, const void *factor,
                                                          const PetscBool single, Quad x[])
{
  const PetscInt p = Padded(front.pivots) / QUAD, n = p + Padded(front.rest) / QUAD;
  const float *f = factor;
  size_t k = 0;

  for (PetscInt j = 0; j < p; j++) {
    const Quad y = (COLUMN(k) * x[j][0] + COLUMN(k + 1) * x[j][1]) +
                   (COLUMN(k + 2) * x[j][2] + COLUMN(k + 3) * x[j][3]);
    x[j] = y;
    k += QUAD;
    for (PetscInt i = j + 1; i < n; i++, k += QUAD)
      x[i] = x[i] - COLUMN(k) * y[0] - COLUMN(k + 1) * y[1] - COLUMN(k + 2) * y[2] -
             COLUMN(k + 3) * y[3];
  }
}

static inline __attribute__((always_inline)) void Backward(Front front, const void *factor,
                                                           const PetscBool single, Quad x[])
{
  const PetscInt p = Padded(front.pivots) / QUAD, n = p + Padded(front.rest) / QUAD;
  const float *f = factor;
  size_t k = FrontBytes(front, PETSC_FALSE) / sizeof(Quad);

  for (PetscInt j = p - 1; j >= 0; j--) {
    Quad s[QUAD] = {{0}};
    for (PetscInt i = n - 1; i > j; i--) {
      k -= QUAD;
      for (int c = 0; c < QUAD; c++) s[c] += COLUMN(k + c) * x[i];
    }
    const Quad y = x[j] - (Quad){SUM(s[0]), SUM(s[1]), SUM(s[2]), SUM(s[3])};
    k -= QUAD;
    for (int c = 0; c < QUAD; c++) s[c] = COLUMN(k + c) * y;
    x[j] = (Quad){SUM(s[0]), SUM(s[1]), SUM(s[2]), SUM(s[3])};
  }
}

CLONED static void Substitute(Front front, const void *factor, PetscBool single, int forward,
                              Quad x[])
{
  if (forward && single) Forward(front, factor, PETSC_TRUE, x);
  else if (forward) Forward(front, factor, PETSC_FALSE, x);
  else if (single) Backward(front, factor, PETSC_TRUE, x);
  else Backward(front, factor, PETSC_FALSE, x);
}

void FrontForward(Front front, const void *factor, PetscBool single, double x[])
{
  Substitute(front, factor, single, 1, (Quad *)x);
}

void FrontBackward(Front front, const void *factor, PetscBool single, double x[])
{
  Substitute(front, factor, single, 0, (Quad *)x);
}
