/* A parallel Cholesky solver for the small matrices inside the cycle. Each rank eliminates its
   interior; the ranks then merge in pairs, and each merger eliminates the interface between its
   two halves. Unlike a general solver it passes over dependent unknowns, and its solve runs at the
   speed of memory. */
#pragma once
#include "twogrid/direct/cholesky.h"
#include "twogrid/matrix/rows.h"

/* What the lower rank of a pair holds. */
typedef struct {
  PetscMPIInt partner;
  Front front;
  PetscInt count[2], *place[2]; /* in the front, of its own unknowns and the partner's */
  char *factor;
  double *x;
} Merger;

typedef struct {
  MPI_Comm comm;
  PetscMPIInt tag, parent; /* the rank that takes over what is left here, or -1 */
  PetscInt rows, left;     /* how many that is */
  PetscInt *unknown;       /* for each local column, its place in x, or -1 */
  PetscInt entries;
  Cholesky interior;
  int mergers;
  Merger merger[32];
  double *scale, *x, *message;
  Pivoting pivoting;
} Direct;

/* Beyond this many unknowns a merger, which one rank works on, is too slow. */
enum { LARGEST_INTERFACE = 6000 };

/* The largest number of unknowns that one merger would eliminate. */
PETSC_INTERN PetscErrorCode DirectInterfaceSize(Mat matrix, PetscInt *size);

PETSC_INTERN PetscErrorCode DirectAnalyse(Mat matrix, Pivoting pivoting, Direct *direct);
PETSC_INTERN PetscErrorCode DirectFactor(Direct *direct, Mat matrix);

/* b and x are the local parts, and may be the same. */
PETSC_INTERN PetscErrorCode DirectSolve(const Direct *direct, const double b[], double x[]);
PETSC_INTERN PetscErrorCode DirectSolveVector(const Direct *direct, Vec b, Vec x);
PETSC_INTERN PetscErrorCode DirectDestroy(Direct *direct);

/* The size of this rank's part of the factor. */
PETSC_INTERN double DirectBytes(const Direct *direct);

static inline double DirectEntries(const Direct *direct)
{
  return DirectBytes(direct) / (direct->pivoting.single ? sizeof(float) : sizeof(double));
}
