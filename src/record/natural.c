#include "record/natural.h"

PetscErrorCode ShaleNaturalInit(const ShaleMesh *mesh, ShaleNatural *natural)
{
  Vec own;
  IS places;

  PetscFunctionBeginUser;
  natural->mesh = mesh;
  PetscCall(ShaleMeshCreateVector(mesh, &own));
  PetscCall(VecCreateMPI(mesh->comm, PETSC_DECIDE, mesh->matrix_size + mesh->fracture_size,
                         &natural->vector));
  PetscCall(VecGetOwnershipRange(natural->vector, &natural->first, &natural->end));
  PetscCall(ISCreateGeneral(mesh->comm, mesh->owned, mesh->natural, PETSC_USE_POINTER, &places));
  PetscCall(VecScatterCreate(own, NULL, natural->vector, places, &natural->scatter));
  PetscCall(ISDestroy(&places));
  PetscCall(VecDestroy(&own));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleNaturalClear(ShaleNatural *natural)
{
  PetscFunctionBeginUser;
  PetscCall(VecScatterDestroy(&natural->scatter));
  PetscCall(VecDestroy(&natural->vector));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleNaturalMove(ShaleNatural *natural, ScatterMode direction, Vec values)
{
  Vec from = direction == SCATTER_FORWARD ? values : natural->vector;
  Vec to = direction == SCATTER_FORWARD ? natural->vector : values;

  PetscFunctionBeginUser;
  PetscCall(VecScatterBegin(natural->scatter, from, to, INSERT_VALUES, direction));
  PetscCall(VecScatterEnd(natural->scatter, from, to, INSERT_VALUES, direction));
  PetscFunctionReturn(PETSC_SUCCESS);
}

ShaleH5Slab ShaleNaturalSlab(const ShaleNatural *natural, ShalePart part, PetscInt *offset)
{
  const ShaleMesh *mesh = natural->mesh;
  const PetscInt low = part == SHALE_PART_FRACTURES ? mesh->matrix_size : 0;
  const PetscInt high = mesh->matrix_size + (part == SHALE_PART_MATRIX ? 0 : mesh->fracture_size);
  const PetscInt first = PetscClipInterval(natural->first, low, high),
                 end = PetscClipInterval(natural->end, low, high);

  *offset = end > first ? first - natural->first : 0;
  return (ShaleH5Slab){SHALE_H5_DOUBLE, high - low, 0, first - low, end - first};
}

PetscErrorCode ShaleNaturalWrite(ShaleNatural *natural, ShaleH5 *file, const char *name,
                                 ShalePart part)
{
  PetscInt offset;
  const ShaleH5Slab slab = ShaleNaturalSlab(natural, part, &offset);
  const PetscReal *values;

  PetscFunctionBeginUser;
  PetscCall(VecGetArrayRead(natural->vector, &values));
  ShaleH5Write(file, name, slab, slab.count ? values + offset : NULL);
  PetscCall(VecRestoreArrayRead(natural->vector, &values));
  PetscFunctionReturn(PETSC_SUCCESS);
}
