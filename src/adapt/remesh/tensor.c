/* A mesh needs millions of these, and a call of LAPACK costs ten times their arithmetic. */
#include "adapt/remesh/tensor.h"

#include <math.h>

/* Jacobi's rotation, which makes a[p][q] zero. */
static void Rotate(double a[3][3], double vectors[3][3], int p, int q)
{
  const int r = 3 - p - q;
  const double theta = (a[q][q] - a[p][p]) / (2 * a[p][q]);
  const double t = copysign(1, theta) / (fabs(theta) + sqrt(theta * theta + 1));
  const double c = 1 / sqrt(t * t + 1), s = t * c, rp = a[r][p], rq = a[r][q];

  a[p][p] -= t * a[p][q];
  a[q][q] += t * a[p][q];
  a[p][q] = a[q][p] = 0;
  a[r][p] = a[p][r] = c * rp - s * rq;
  a[r][q] = a[q][r] = s * rp + c * rq;
  for (int d = 0; d < 3; d++) {
    const double first = vectors[p][d], second = vectors[q][d];

    vectors[p][d] = c * first - s * second;
    vectors[q][d] = s * first + c * second;
  }
}

ShaleSpectrum ShaleTensorSpectrum(int dim, const ShaleTensor *tensor)
{
  double vectors[3][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
  ShaleSpectrum spectrum = {0};
  ShaleTensor t = *tensor;
  bool rotated = true;

  for (int sweep = 0; rotated && sweep < 12; sweep++) {
    rotated = false;
    for (int q = 1; q < dim; q++)
      for (int p = 0; p < q; p++) {
        if (!(t.a[p][q] * t.a[p][q] > 1e-10 * fabs(t.a[p][p] * t.a[q][q]))) continue;
        Rotate(t.a, vectors, p, q);
        rotated = true;
      }
  }
  for (int k = 0; k < dim; k++) {
    int place = 0;

    for (int j = 0; j < dim; j++)
      place += t.a[j][j] < t.a[k][k] || (t.a[j][j] == t.a[k][k] && j < k);
    spectrum.values[place] = t.a[k][k];
    for (int d = 0; d < 3; d++) spectrum.vectors[place][d] = vectors[k][d];
  }
  return spectrum;
}

ShaleTensor ShaleTensorCompose(int dim, const ShaleSpectrum *spectrum)
{
  ShaleTensor tensor = {0};

  for (int k = 0; k < dim; k++)
    ShaleTensorAddDyad(&tensor, spectrum->values[k], spectrum->vectors[k]);
  return tensor;
}

ShaleTensor ShaleTensorIsotropic(int dim, double value)
{
  return (ShaleTensor){{{value}, {0, value}, {0, 0, dim == 3 ? value : 0}}};
}

static ShaleTensor Product(const ShaleTensor *s, const ShaleTensor *t)
{
  ShaleTensor product = {0};

  for (int i = 0; i < 3; i++)
    for (int j = 0; j < 3; j++)
      for (int k = 0; k < 3; k++) product.a[i][j] += s->a[i][k] * t->a[k][j];
  return product;
}

ShaleTensor ShaleTensorSquare(const ShaleTensor *tensor)
{
  return Product(tensor, tensor);
}

ShaleTensor ShaleTensorInverse(int dim, const ShaleTensor *tensor)
{
  const double factor = 1 / ShaleTensorDeterminant(dim, tensor);
  ShaleTensor t = *tensor, inverse = {0};

  if (dim == 2) t.a[2][2] = 1;
  for (int i = 0; i < dim; i++)
    for (int j = 0; j < dim; j++)
      inverse.a[i][j] = factor * (t.a[(i + 1) % 3][(j + 1) % 3] * t.a[(i + 2) % 3][(j + 2) % 3] -
                                  t.a[(i + 1) % 3][(j + 2) % 3] * t.a[(i + 2) % 3][(j + 1) % 3]);
  return inverse;
}

static bool IsPositive(int dim, const ShaleTensor *t)
{
  return t->a[0][0] > 0 && t->a[0][0] * t->a[1][1] > t->a[0][1] * t->a[0][1] &&
         ShaleTensorDeterminant(dim, t) > 0;
}

/* S T S, for symmetric S and T. */
static ShaleTensor Between(const ShaleTensor *outer, const ShaleTensor *inner)
{
  const ShaleTensor half = Product(outer, inner);

  return Product(&half, outer);
}

/* With R the root of the tensor, the result is R min(1, R^-1 limit R^-1) R. */
bool ShaleTensorLimit(int dim, ShaleTensor *tensor, const ShaleTensor *limit)
{
  ShaleTensor room = *limit, root, inverse, ratio;
  ShaleSpectrum spectrum;

  ShaleTensorAdd(&room, -0.95, tensor);
  if (IsPositive(dim, &room)) return false;
  spectrum = ShaleTensorSpectrum(dim, tensor);
  for (int k = 0; k < dim; k++) spectrum.values[k] = sqrt(spectrum.values[k]);
  root = ShaleTensorCompose(dim, &spectrum);
  inverse = ShaleTensorInverse(dim, &root);
  ratio = Between(&inverse, limit);
  spectrum = ShaleTensorSpectrum(dim, &ratio);
  for (int k = 0; k < dim; k++) spectrum.values[k] = fmin(spectrum.values[k], 1);
  ratio = ShaleTensorCompose(dim, &spectrum);
  *tensor = Between(&root, &ratio);
  return true;
}
