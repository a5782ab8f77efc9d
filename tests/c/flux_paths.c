/* Prints, for each vector path that this processor has, how far its fluxes on seeded random values
   are from the portable path's; and first the portable path's size and sum. */
#include "base/hash.h"
#include "fem/model.h"

#include <slepcsys.h>

static PetscErrorCode Compare(ShaleModel *model)
{
  const PetscInt count = model->mesh->local;
  const double *weights = model->fluxes[SHALE_DARCY].edges;
  double *portable, *other, size = 0, sum = 0;

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc2(count, &portable, count, &other));
  for (PetscInt i = 0; i < count; i++) model->work[i] = (double)(ShaleHashMix(i) >> 11) * 0x1p-53;
  model->graph.simd = SHALE_SIMD_PORTABLE;
  ShaleGraphAddFlux(&model->graph, weights, model->work, portable);
  for (PetscInt i = 0; i < count; i++) {
    size += fabs(portable[i]);
    sum += portable[i];
  }
  PetscCall(PetscPrintf(PETSC_COMM_WORLD, "%g %g\n", size, sum));
  for (ShaleSimd simd = SHALE_SIMD_AVX2; simd <= ShaleSimdDetect(); simd++) {
    double distance = 0;

    model->graph.simd = simd;
    PetscCall(PetscArrayzero(other, count));
    ShaleGraphAddFlux(&model->graph, weights, model->work, other);
    for (PetscInt i = 0; i < count; i++) distance += fabs(other[i] - portable[i]);
    PetscCall(PetscPrintf(PETSC_COMM_WORLD, "%g\n", distance));
  }
  PetscCall(PetscFree2(portable, other));
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  ShaleCase *description;
  ShaleMesh *mesh;
  ShaleModel *model;

  PetscCall(SlepcInitialize(&argc, &argv, NULL, NULL));
  PetscCall(ShaleCaseCreate(0, NULL, false, &description));
  PetscCall(ShaleMeshCreate(PETSC_COMM_WORLD, &description->mesh, &mesh));
  PetscCall(ShaleModelCreate(mesh, description, &model));
  PetscCall(Compare(model));
  PetscCall(ShaleModelDestroy(&model));
  PetscCall(ShaleMeshDestroy(&mesh));
  PetscCall(ShaleCaseDestroy(&description));
  PetscCall(SlepcFinalize());
  return 0;
}
