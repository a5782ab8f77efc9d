/* The library's Cholesky as a PC of its own. */
#include "twogrid/direct/direct.h"
#include "twogrid/matrix/check.h"
#include <twogrid.h>

typedef struct {
  Direct direct;
  PetscObjectId id; /* of the matrix that was analysed, and its pattern */
  PetscObjectState pattern;
} Factor;

static PetscErrorCode SetUp(PC pc)
{
  PetscObjectState pattern;
  PetscObjectId id;
  Factor *factor;
  PetscBool aij;
  Mat matrix;

  PetscFunctionBegin;
  PetscCall(PCShellGetContext(pc, &factor));
  PetscCall(PCGetOperators(pc, NULL, &matrix));
  PetscCall(CheckFormat(matrix, "operator", &aij));
  PetscCheck(aij, PetscObjectComm((PetscObject)pc), PETSC_ERR_USER_INPUT,
             "the two-grid's Cholesky needs an AIJ matrix");
  PetscCall(PetscObjectGetId((PetscObject)matrix, &id));
  PetscCall(MatGetNonzeroState(matrix, &pattern));
  if (id != factor->id || pattern != factor->pattern) {
    PetscCall(DirectDestroy(&factor->direct));
    PetscCall(DirectAnalyse(matrix, (Pivoting){.least = 4e-16}, &factor->direct));
  }
  factor->id = id;
  factor->pattern = pattern;
  PetscCall(DirectFactor(&factor->direct, matrix));
  PetscCall(PCSetFailedReason(pc, factor->direct.pivoting.replaced ? PC_FACTOR_NUMERIC_ZEROPIVOT
                                                                   : PC_NOERROR));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Apply(PC pc, Vec b, Vec x)
{
  Factor *factor;

  PetscFunctionBegin;
  PetscCall(PCShellGetContext(pc, &factor));
  if (factor->direct.pivoting.replaced) PetscCall(VecSet(x, INFINITY));
  else PetscCall(DirectSolveVector(&factor->direct, b, x));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Destroy(PC pc)
{
  Factor *factor;

  PetscFunctionBegin;
  PetscCall(PCShellGetContext(pc, &factor));
  PetscCall(DirectDestroy(&factor->direct));
  PetscCall(PetscFree(factor));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TwoGridAttachCholesky(PC pc)
{
  Factor *factor;

  PetscFunctionBegin;
  PetscCall(PCSetType(pc, PCNONE)); /* ends another shell that pc may hold */
  PetscCall(PCSetType(pc, PCSHELL));
  PetscCall(PetscNew(&factor));
  PetscCall(PCShellSetContext(pc, factor));
  PetscCall(PCShellSetName(pc, "nested Cholesky"));
  PetscCall(PCShellSetSetUp(pc, SetUp));
  PetscCall(PCShellSetApply(pc, Apply));
  PetscCall(PCShellSetApplyTranspose(pc, Apply));
  PetscCall(PCShellSetDestroy(pc, Destroy));
  PetscFunctionReturn(PETSC_SUCCESS);
}
