/* The cycle for BATCH right-hand sides at once. It is the same operator as the cycle for one. A
   vector holds the BATCH numbers of each row side by side. */
#pragma once
#include "twogrid/batch/kernels.h"
#include "twogrid/cycle/level.h"

typedef struct BatchLevel {
  const Level *level;
  Fused fused; /* shares the level's entries, and has vectors of its own */
  Stiff stiff;
  PetscSF halo;                   /* of the coarse operator */
  Vec b, x, residual, correction; /* of the coarse problem */
  struct BatchLevel *next;
} BatchLevel;

/* Valid until the level's next set-up. Gives NULL unless all levels have the fused cycle. */
PETSC_INTERN PetscErrorCode BatchCreate(const Level *level, BatchLevel **batch);
PETSC_INTERN PetscErrorCode BatchApply(const BatchLevel *batch, Vec b, Vec x);
PETSC_INTERN PetscErrorCode BatchDestroy(BatchLevel **batch);

/* A vector of batches, with the layout of this one. */
PETSC_INTERN PetscErrorCode BatchCreateVector(Vec single, Vec *batch);
PETSC_INTERN PetscErrorCode BatchDestroyVector(Vec *batch);

/* y = A x for an AIJ matrix, and the local part of each lane's x . y. The halo is that of
   RowsCreateHalo, and the type that of a batch. */
PETSC_INTERN PetscErrorCode BatchMultiply(Mat matrix, PetscSF halo, MPI_Datatype type, Vec x, Vec y,
                                          double dot[BATCH]);
