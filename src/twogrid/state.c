#include "twogrid/state.h"

/* Not the shell's context, which PETSc hands out only while the type is named "shell". */
PetscErrorCode TwoGridOf(PC pc, TwoGrid **twogrid)
{
  PetscContainer container;

  PetscFunctionBegin;
  *twogrid = NULL;
  PetscCall(PetscObjectQuery((PetscObject)pc, TWOGRID_KEY, (PetscObject *)&container));
  if (container) PetscCall(PetscContainerGetPointer(container, (void **)twogrid));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TwoGridDropDerived(TwoGrid *twogrid)
{
  PetscFunctionBegin;
  PetscCall(MatDestroy(&twogrid->prolongation));
  PetscCall(BatchDestroy(&twogrid->batch));
  for (size_t v = 0; v < PETSC_STATIC_ARRAY_LENGTH(twogrid->batch_vectors); v++)
    PetscCall(BatchDestroyVector(&twogrid->batch_vectors[v]));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TwoGridWarn(PC pc, PetscBool *warned, const char what[], const char why[])
{
  PetscFunctionBegin;
  if (!*warned)
    PetscCall(PetscFPrintf(PetscObjectComm((PetscObject)pc), PETSC_STDERR,
                           "twogrid: warning: %s: %s\n", what, why));
  *warned = PETSC_TRUE;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TwoGridCycle(const TwoGrid *twogrid, PetscBool transposed, Vec b, Vec x)
{
  const Repair *repair = &twogrid->repair;

  PetscFunctionBegin;
  if (!RepairHasVectors(repair)) PetscFunctionReturn(LevelApply(&twogrid->fine, b, x));
  PetscCall(RepairEnter(repair, transposed, b));
  PetscCall(LevelApply(&twogrid->fine, repair->b, repair->x));
  PetscCall(RepairLeave(repair, transposed, x));
  PetscFunctionReturn(PETSC_SUCCESS);
}
