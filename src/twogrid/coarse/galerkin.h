/* The product P^T A P. Neighbouring rows of P share most of their columns, so a group of rows is
   handled as a small dense matrix. That takes a fraction of MatPtAP's time and keeps no copy of
   P^T or A P. */
#pragma once
#include "twogrid/matrix/rows.h"

typedef struct {
  Mat ghost_rows;  /* P's rows for the operator's ghosts, with global columns */
  PetscInt *order; /* of the rows, group by group */
  /* This rank's contribution: a row for each local column of P, with global columns. */
  PetscInt *start, *column;
} Galerkin;

/* Creates *product, or with the same patterns as before fills it again. The diagonal is
   raised by the size of its round-off, so that a semi-definite product stays so. */
PETSC_INTERN PetscErrorCode GalerkinMultiply(Galerkin *galerkin, Mat matrix, Mat prolongation,
                                             Mat *product);
PETSC_INTERN PetscErrorCode GalerkinDestroy(Galerkin *galerkin);
