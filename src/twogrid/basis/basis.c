#include "twogrid/basis/basis.h"

PetscErrorCode BasisNumberModes(const Basis *basis, const Rows *prolongation, PetscInt **numbers)
{
  PetscFunctionBegin;
  PetscCall(PetscMalloc1(prolongation->owned_columns + prolongation->ghosts + 1, numbers));
  for (PetscInt c = 0; c < prolongation->owned_columns; c++)
    (*numbers)[c] =
        basis->mode_of_column ? basis->mode_of_column[c] : prolongation->first_column + c;
  PetscCall(RowsShare(prolongation, MPIU_INT, *numbers));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode BasisCountPatches(MPI_Comm comm, Basis *basis)
{
  PetscFunctionBegin;
  basis->patches = 0;
  for (PetscInt p = 0; p < basis->listed; p++) basis->patches += basis->modes[p] > 0;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &basis->patches, 1, MPIU_INT, MPI_SUM, comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode BasisDestroy(Basis *basis)
{
  PetscFunctionBegin;
  PetscCall(MatDestroy(&basis->prolongation));
  PetscCall(PetscFree(basis->modes));
  PetscCall(PetscFree(basis->mode_of_column));
  PetscCall(PetscFree(basis->sample_rows));
  PetscCall(PatchDestroy(&basis->sample_patch));
  *basis = (Basis){0};
  PetscFunctionReturn(PETSC_SUCCESS);
}
