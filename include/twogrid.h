/* A two-grid preconditioner with a spectral coarse space, for matrices of scalar diffusion.
   After Vasilyeva, Southworth and Fu, arXiv 2411.17903. */
#pragma once
#include <petscksp.h>

/* Makes pc a PCSHELL that holds the two-grid. Its options are -[prefix]twogrid_*. */
PETSC_EXTERN PetscErrorCode TwoGridAttach(PC pc);

/* Makes -pc_type twogrid known, and -ksp_type batchcg: CG whose KSPMatSolve takes eight columns at
   once through the two-grid. Loading the library with -dll_append does the same. */
PETSC_EXTERN PetscErrorCode TwoGridRegister(void);

/* Makes pc a PCSHELL that holds no two-grid, but the parallel Cholesky that solves its last level.
   It reads the lower triangle of an AIJ matrix. It suits many solves in 2D, on some ranks. */
PETSC_EXTERN PetscErrorCode TwoGridAttachCholesky(PC pc);

/* Whether pc holds the two-grid. */
PETSC_EXTERN PetscErrorCode TwoGridIsAttached(PC pc, PetscBool *attached);

/* Optional: the coordinates of the local rows, [rows][dim]. They are copied. */
PETSC_EXTERN PetscErrorCode TwoGridSetCoordinates(PC pc, PetscInt dim, PetscInt rows,
                                                  const PetscReal coordinates[]);

/* Optional: the operator's stiffness part, without mass or sinks, in the operator's layout. The
   basis is built from it, and so serves every step size. It is released once the basis exists. */
PETSC_EXTERN PetscErrorCode TwoGridSetStiffness(PC pc, Mat stiffness);

/* Whether new values in the operator keep the basis and rebuild only the coarse operator. A basis
   that came from the operator itself is renewed once rising iterations have cost as much. */
PETSC_EXTERN PetscErrorCode TwoGridSetReuseBasis(PC pc, PetscBool reuse);

/* Optional: a numbering of the local rows that does not depend on the partition, and a hash of
   what the rows stand for. A saved basis uses the first and is checked against the second. */
PETSC_EXTERN PetscErrorCode TwoGridSetNaturalOrder(PC pc, PetscInt rows, const PetscInt natural[],
                                                   uint64_t identity);

/* Writes the basis to an HDF5 file, after PCSetUp. The file is whole or absent. */
PETSC_EXTERN PetscErrorCode TwoGridSaveBasis(PC pc, const char path[]);

/* Makes the next PCSetUp read the basis from this file and solve no eigenproblem. With
   NULL, also after a file was refused, the next PCSetUp computes the basis. */
PETSC_EXTERN PetscErrorCode TwoGridLoadBasis(PC pc, const char path[]);

/* Writes the modes per patch, and one patch's eigenvalues and modes, to an HDF5 file for plots. */
PETSC_EXTERN PetscErrorCode TwoGridSaveReport(PC pc, const char path[]);

/* Before PCSetUp: the coarse problem will be an answer, so the basis is to be the paper's, which is
   smoother than the fast one. */
PETSC_EXTERN PetscErrorCode TwoGridSetCoarseModel(PC pc, PetscBool model);

/* The coarse model alone: x = P (P^T A P)^-1 P^T b. */
PETSC_EXTERN PetscErrorCode TwoGridSolveCoarse(PC pc, Vec b, Vec x);

/* The prolongation P, which belongs to pc. */
PETSC_EXTERN PetscErrorCode TwoGridGetProlongation(PC pc, Mat *prolongation);

typedef struct {
  PetscInt patches, coarse_size;
  PetscInt basis_setups; /* how often the basis was computed */
} TwoGridInfo;

PETSC_EXTERN PetscErrorCode TwoGridGetInfo(PC pc, TwoGridInfo *info);

typedef struct {
  PetscInt levels; /* the fine one included */
  /* The entries of all levels' operators and factors, over those of the fine operator. */
  PetscReal operator_complexity;
} TwoGridLevels;

/* Collective. Describes the last set-up; zeros if there was none, or pc is something else. */
PETSC_EXTERN PetscErrorCode TwoGridGetLevels(PC pc, TwoGridLevels *levels);

/* The options' names without a prefix, such as "-twogrid_threshold", closed by NULL. Those that
   end in an underscore are the prefixes of inner solvers. */
PETSC_EXTERN const char *const TwoGridOptionNames[];
