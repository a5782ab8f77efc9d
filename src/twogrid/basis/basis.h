/* The coarse space of one level, as a prolongation matrix. */
#pragma once
#include "twogrid/basis/cover.h"
#include "twogrid/eigen/patch.h"

typedef struct {
  Mat prolongation;
  PetscBool constant; /* the coarse vector of ones gives the constant, as another level needs */
  PetscInt patches;   /* on all ranks, without the empty ones */
  /* The ranks list the patches in turn, so many each. An empty patch has no modes. */
  PetscInt listed, *modes;
  /* Counting the modes in that order, which is each of this rank's columns; NULL if the same. */
  PetscInt *mode_of_column;
  Grid grid;
  PetscReal threshold;
  /* One patch is kept by one rank for the report; -1 after a basis is loaded. */
  PetscInt sample, sample_modes;
  Patch sample_patch;
  PetscInt *sample_rows; /* global */
} Basis;

/* The caller's name for each local row, and for what the rows stand for. */
typedef struct {
  PetscInt *natural; /* NULL for the global row numbers */
  PetscInt rows;
  uint64_t identity;
} Naming;

/* The paper's basis: the low modes of overlapping patches, times a partition of unity. */
PETSC_INTERN PetscErrorCode BasisFromPatches(PC pc, Problem *problem, const Settings *settings,
                                             Basis *basis);

/* The fast one: the low modes of cells split them into pieces, whose indicator functions are
   smoothed. At most `overlap` of these meet at a row. */
PETSC_INTERN PetscErrorCode BasisFromPieces(const Problem *problem, const Settings *settings,
                                            PetscInt depth, PetscInt overlap, Basis *basis);

/* Sets basis->patches from the lists. */
PETSC_INTERN PetscErrorCode BasisCountPatches(MPI_Comm comm, Basis *basis);
PETSC_INTERN PetscErrorCode BasisDestroy(Basis *basis);

/* How well a patch with so many modes shows the method: several, but few enough to draw. Lower is
   better. */
static inline int SampleScore(PetscInt modes)
{
  return modes ? (int)PetscAbsInt(modes - 4) : INT_MAX;
}

/* The number of each local column of the prolongation when modes are counted patch by patch. The
   caller frees *numbers. */
PETSC_INTERN PetscErrorCode BasisNumberModes(const Basis *basis, const Rows *prolongation,
                                             PetscInt **numbers);

PETSC_INTERN PetscErrorCode BasisSave(const Basis *basis, const Naming *naming, const char path[]);
PETSC_INTERN PetscErrorCode BasisLoad(Mat matrix, const Naming *naming, const char path[],
                                      Basis *basis);
PETSC_INTERN PetscErrorCode BasisReport(const Basis *basis, const Naming *naming, PetscInt dim,
                                        const PetscReal coordinates[], const char path[]);
