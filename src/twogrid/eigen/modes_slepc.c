/* Krylov-Schur with shift and invert. A Krylov space can miss copies of a multiple eigenvalue, so
   the search goes on, with what was found deflated, until the inertia agrees. */
#include "twogrid/eigen/modes.h"

typedef struct {
  PetscInt count;
  Vec *vectors;
  PetscReal *values;
  PetscInt *order; /* by value */
} Found;

static PetscErrorCode CreateMatrix(const Patch *patch, Mat *matrix)
{
  const PetscInt n = patch->size;
  PetscInt *lengths;

  PetscFunctionBegin;
  PetscCall(PetscCalloc1(n, &lengths));
  for (PetscInt i = 0; i < n; i++) {
    lengths[i] += 1 + patch->start[i + 1] - patch->start[i];
    for (PetscInt k = patch->start[i]; k < patch->start[i + 1]; k++) lengths[patch->column[k]]++;
  }
  PetscCall(MatCreateSeqAIJ(PETSC_COMM_SELF, n, n, 0, lengths, matrix));
  for (PetscInt i = 0; i < n; i++) {
    const PetscInt first = patch->start[i], length = patch->start[i + 1] - first;
    const PetscInt *columns = patch->column + first;
    PetscCall(MatSetValues(*matrix, 1, &i, length, columns, patch->value + first, INSERT_VALUES));
    PetscCall(MatSetValues(*matrix, length, columns, 1, &i, patch->value + first, INSERT_VALUES));
    PetscCall(MatSetValue(*matrix, i, i, patch->diagonal[i], INSERT_VALUES));
  }
  PetscCall(MatAssemblyBegin(*matrix, MAT_FINAL_ASSEMBLY));
  PetscCall(MatAssemblyEnd(*matrix, MAT_FINAL_ASSEMBLY));
  PetscCall(MatSetOption(*matrix, MAT_SYMMETRIC, PETSC_TRUE));
  PetscCall(PetscFree(lengths));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ModesStartSlepc(void)
{
  PetscBool started;

  PetscFunctionBegin;
  PetscCall(SlepcInitialized(&started));
  if (started) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(SlepcInitializeNoArguments());
  PetscCall(PetscRegisterFinalize(SlepcFinalize));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CreateSolver(Modes *modes)
{
  const char *prefix;
  PetscOptions options;
  ST transform;
  KSP ksp;
  PC pc;

  PetscFunctionBegin;
  PetscCall(EPSCreate(PETSC_COMM_SELF, &modes->eps));
  PetscCall(PCGetOptionsPrefix(modes->parent, &prefix));
  PetscCall(EPSSetOptionsPrefix(modes->eps, prefix));
  PetscCall(EPSAppendOptionsPrefix(modes->eps, "twogrid_"));
  PetscCall(EPSSetProblemType(modes->eps, EPS_HEP));
  /* Below zero, as the matrix is singular; near it, to tell the fracture pieces' modes apart. */
  PetscCall(EPSSetTarget(modes->eps, -1e-8));
  PetscCall(EPSSetWhichEigenpairs(modes->eps, EPS_TARGET_MAGNITUDE));
  PetscCall(EPSSetTolerances(modes->eps, 1e-5, 200));
  PetscCall(EPSGetST(modes->eps, &transform));
  PetscCall(STSetType(transform, STSINVERT));
  PetscCall(STGetKSP(transform, &ksp));
  PetscCall(KSPSetType(ksp, KSPPREONLY));
  PetscCall(KSPGetPC(ksp, &pc));
  PetscCall(PCSetType(pc, PCCHOLESKY));
  PetscCall(PCFactorSetMatOrderingType(pc, MATORDERINGND));
  /* SLEPc hands no options database to the objects that it makes. */
  PetscCall(PetscObjectGetOptions((PetscObject)modes->parent, &options));
  if (options) PetscCall(PetscOptionsPush(options));
  const PetscErrorCode code = EPSSetFromOptions(modes->eps);
  if (options) PetscCall(PetscOptionsPop());
  PetscCall(code);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode FindMore(EPS eps, Mat matrix, PetscInt wanted, Found *found)
{
  PetscInt converged, n;

  PetscFunctionBegin;
  PetscCall(MatGetSize(matrix, &n, NULL));
  PetscCall(EPSReset(eps));
  PetscCall(EPSSetOperators(eps, matrix, NULL));
  const PetscInt space = PetscMin(2 * wanted + 8, n - found->count);
  PetscCall(EPSSetDimensions(eps, PetscMin(wanted, space - 1), space, space));
  if (found->count) PetscCall(EPSSetDeflationSpace(eps, found->count, found->vectors));
  PetscCall(EPSSolve(eps));
  PetscCall(EPSGetConverged(eps, &converged));
  PetscCheck(converged > 0, PETSC_COMM_SELF, PETSC_ERR_NOT_CONVERGED,
             "a local eigenproblem did not converge; check the -twogrid_eps_* options");
  for (PetscInt k = 0; k < PetscMin(converged, wanted); k++, found->count++) {
    Vec *vector = &found->vectors[found->count];
    PetscCall(MatCreateVecs(matrix, vector, NULL));
    PetscCall(EPSGetEigenpair(eps, k, &found->values[found->count], NULL, *vector, NULL));
  }
  for (PetscInt k = 0; k < found->count; k++) found->order[k] = k;
  PetscCall(PetscSortRealWithPermutation(found->count, found->values, found->order));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* How many of the lowest modes->count eigenpairs are yet to be found. */
static PetscErrorCode CountMissing(Modes *modes, const Patch *patch, PetscInt below,
                                   const Found *found, PetscInt *missing)
{
  PetscFunctionBegin;
  *missing = modes->count - found->count;
  if (*missing > 0) PetscFunctionReturn(PETSC_SUCCESS);
  const PetscReal last = found->values[found->order[modes->count - 1]];
  PetscReal bound = modes->threshold * (1 + 1e-4);
  if (below != modes->count) {
    bound = last * (1 - 1e-4) - 1e-13;
    PetscCall(BandFactor(&modes->band, patch, bound, &below));
    bound += 5e-5 * fabs(last);
  }
  *missing = PetscMin(below, modes->count);
  for (PetscInt k = 0; k < found->count; k++) *missing -= found->values[k] < bound;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ModesBySlepc(Modes *modes, const Patch *patch, PetscInt below)
{
  const PetscInt n = patch->size, room = 4 * modes->count;
  Found found = {0};
  Mat matrix;

  PetscFunctionBegin;
  if (!modes->eps) PetscCall(CreateSolver(modes));
  PetscCall(CreateMatrix(patch, &matrix));
  PetscCall(PetscMalloc3(room, &found.vectors, room, &found.values, room, &found.order));
  PetscInt missing = modes->count;
  while (missing > 0 && found.count + missing <= room) {
    PetscCall(FindMore(modes->eps, matrix, missing, &found));
    PetscCall(CountMissing(modes, patch, below, &found, &missing));
  }
  for (PetscInt m = 0; m < modes->count && missing <= 0; m++) {
    const PetscScalar *entries;
    modes->values[m] = found.values[found.order[m]];
    PetscCall(VecGetArrayRead(found.vectors[found.order[m]], &entries));
    PetscCall(PetscArraycpy(modes->vectors + (size_t)m * n, entries, n));
    PetscCall(VecRestoreArrayRead(found.vectors[found.order[m]], &entries));
  }
  for (PetscInt k = 0; k < found.count; k++) PetscCall(VecDestroy(&found.vectors[k]));
  PetscCall(PetscFree3(found.vectors, found.values, found.order));
  PetscCall(MatDestroy(&matrix));
  /* Many exact copies, as in a patch that falls apart, call for a block method. */
  if (missing > 0) PetscCall(ModesBySubspace(modes, patch, 2 * modes->count + PANEL, 20));
  PetscFunctionReturn(PETSC_SUCCESS);
}
