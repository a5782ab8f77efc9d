/* Prints the memory bandwidth that all ranks reach together, in bytes a second: the best of several
   passes of a sum over three arrays and of a triad, each far larger than the caches. */
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

enum { LENGTH = 1 << 25, PASSES = 8 };

static double Sum(const double *a, const double *b, const double *c)
{
  double sum = 0;

#pragma omp simd reduction(+ : sum)
  for (size_t i = 0; i < LENGTH; i++) sum += a[i] + b[i] * c[i];
  return sum;
}

static void Triad(double *restrict a, const double *b, const double *c, double factor)
{
  for (size_t i = 0; i < LENGTH; i++) a[i] = b[i] + factor * c[i];
}

static double Now(void)
{
  MPI_Barrier(MPI_COMM_WORLD);
  return MPI_Wtime();
}

int main(int argc, char **argv)
{
  double *a = malloc(3 * sizeof(double) * LENGTH);
  double reading = 0, triad = 0;
  int rank, ranks, wrong = 0;

  if (!a) return 1;
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  for (size_t i = 0; i < (size_t)3 * LENGTH; i++) a[i] = 1;
  for (int pass = 0; pass < PASSES; pass++) {
    const double *b = a + LENGTH, *c = b + LENGTH;
    const double bytes = (double)ranks * LENGTH * sizeof(double), start = Now();

    Triad(a, b, c, pass);
    const double middle = Now();
    wrong |= Sum(a, b, c) != (pass + 2.0) * LENGTH;
    const double end = Now();

    /* A store first reads its cache line, so the triad moves four arrays. */
    if (4 * bytes / (middle - start) > triad) triad = 4 * bytes / (middle - start);
    if (3 * bytes / (end - middle) > reading) reading = 3 * bytes / (end - middle);
  }
  if (rank == 0) printf("{\"read\": %.4g, \"triad\": %.4g}\n", reading, triad);
  free(a);
  MPI_Finalize();
  return wrong;
}
