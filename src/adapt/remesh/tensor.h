/* Symmetric tensors in two or three dimensions. In two, the third row and column are zero. */
#pragma once
#include <stdbool.h>

typedef struct {
  double a[3][3];
} ShaleTensor;

/* The tensor is the sum of values[k] vectors[k] vectors[k]^T. The values rise. */
typedef struct {
  double values[3], vectors[3][3];
} ShaleSpectrum;

ShaleSpectrum ShaleTensorSpectrum(int dim, const ShaleTensor *tensor);
ShaleTensor ShaleTensorCompose(int dim, const ShaleSpectrum *spectrum);
ShaleTensor ShaleTensorIsotropic(int dim, double value);
ShaleTensor ShaleTensorSquare(const ShaleTensor *tensor);
ShaleTensor ShaleTensorInverse(int dim, const ShaleTensor *tensor);

/* Lowers a positive definite tensor to a limit, along the axes that the two have in common.
   Returns false, and leaves it, if it exceeds the limit by less than 5 % in all directions. */
bool ShaleTensorLimit(int dim, ShaleTensor *tensor, const ShaleTensor *limit);

static inline void ShaleTensorAdd(ShaleTensor *sum, double factor, const ShaleTensor *term)
{
  for (int i = 0; i < 3; i++)
    for (int j = 0; j < 3; j++) sum->a[i][j] += factor * term->a[i][j];
}

/* sum += factor v v^T */
static inline void ShaleTensorAddDyad(ShaleTensor *sum, double factor, const double v[3])
{
  for (int i = 0; i < 3; i++)
    for (int j = 0; j < 3; j++) sum->a[i][j] += factor * v[i] * v[j];
}

/* v . T v */
static inline double ShaleTensorForm(const ShaleTensor *t, const double v[3])
{
  return v[0] * (t->a[0][0] * v[0] + 2 * (t->a[0][1] * v[1] + t->a[0][2] * v[2])) +
         v[1] * (t->a[1][1] * v[1] + 2 * t->a[1][2] * v[2]) + v[2] * t->a[2][2] * v[2];
}

/* The trace of the product. */
static inline double ShaleTensorContract(const ShaleTensor *s, const ShaleTensor *t)
{
  double sum = 0;

  for (int i = 0; i < 3; i++)
    for (int j = 0; j < 3; j++) sum += s->a[i][j] * t->a[i][j];
  return sum;
}

static inline double ShaleTensorDeterminant(int dim, const ShaleTensor *t)
{
  const double(*a)[3] = t->a;

  return (a[0][0] * a[1][1] - a[0][1] * a[0][1]) * (dim == 2 ? 1 : a[2][2]) +
         a[0][2] * (2 * a[0][1] * a[1][2] - a[0][2] * a[1][1]) - a[0][0] * a[1][2] * a[1][2];
}
