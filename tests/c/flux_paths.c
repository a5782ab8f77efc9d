/* Prints, for each vector path that this processor has, how far its fluxes on seeded random values
   are from the portable path's; and first the portable path's size and sum. Checks its laws too. */
#include "base/hash.h"
#include "fem/model.h"

#include <slepcsys.h>

static double Uniform(uint64_t seed)
{
  return (double)(ShaleHashMix(seed) >> 11) * 0x1p-53;
}

/* Fails if a value or slope differs, at pressures within the table and beyond both ends. */
static PetscErrorCode CompareLaws(ShaleLaws *laws, ShaleSimd simd)
{
  enum { COUNT = 4003 };
  double pressures[COUNT], values[COUNT], slopes[COUNT];
  int different = 0;

  PetscFunctionBeginUser;
  laws->simd = simd;
  for (int i = 0; i < COUNT; i++)
    pressures[i] = laws->first + (1.4 * Uniform(i) - 0.2) * (laws->last - laws->first);
  for (ShaleLaw law = 0; law < SHALE_LAW_COUNT; law++) {
    ShaleLawsValues(laws, law, COUNT, pressures, values);
    ShaleLawsSlopes(laws, law, COUNT, pressures, slopes);
    for (int i = 0; i < COUNT; i++)
      different +=
          !PetscIsCloseAtTol(values[i], ShaleLawsValue(laws, law, pressures[i]), 1e-14, 0) ||
          !PetscIsCloseAtTol(slopes[i], ShaleLawsSlope(laws, law, pressures[i]), 1e-14, 0);
  }
  PetscCheck(!different, PETSC_COMM_SELF, PETSC_ERR_PLIB, "%d laws differ", different);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Compare(ShaleModel *model)
{
  const PetscInt count = model->mesh->local;
  double *values = model->fluxes[SHALE_DARCY].potential;
  const ShaleFlux fluxes[2] = {{model->fluxes[SHALE_DARCY].edges, values},
                               {model->fluxes[SHALE_DIFFUSION].edges, values}};
  double *portable, *other, size = 0, sum = 0;

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc2(count, &portable, count, &other));
  for (PetscInt i = 0; i < count; i++) values[i] = Uniform(i);
  model->graph.simd = SHALE_SIMD_PORTABLE;
  ShaleGraphAddFluxes(&model->graph, 2, fluxes, portable);
  for (PetscInt i = 0; i < count; i++) {
    size += fabs(portable[i]);
    sum += portable[i];
  }
  PetscCall(PetscPrintf(PETSC_COMM_WORLD, "%g %g\n", size, sum));
  for (ShaleSimd simd = SHALE_SIMD_AVX2; simd <= ShaleSimdDetect(); simd++) {
    double distance = 0;

    model->graph.simd = simd;
    PetscCall(PetscArrayzero(other, count));
    ShaleGraphAddFluxes(&model->graph, 2, fluxes, other);
    for (PetscInt i = 0; i < count; i++) distance += fabs(other[i] - portable[i]);
    PetscCall(PetscPrintf(PETSC_COMM_WORLD, "%g\n", distance));
    PetscCall(CompareLaws(&model->laws, simd));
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
  PetscCall(ShaleCaseCreate(NULL, NULL, &description));
  PetscCall(ShaleMeshCreate(PETSC_COMM_WORLD, &description->mesh, &mesh));
  PetscCall(ShaleModelCreate(mesh, description, &model));
  PetscCall(Compare(model));
  PetscCall(ShaleModelDestroy(&model));
  PetscCall(ShaleMeshDestroy(&mesh));
  PetscCall(ShaleCaseDestroy(&description));
  PetscCall(SlepcFinalize());
  return 0;
}
