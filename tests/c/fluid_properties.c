/* Prints pressure, Z and viscosity of the case's fluid at each of -pressures. */
#include "case/case.h"

int main(int argc, char **argv)
{
  PetscReal pressures[256];
  PetscInt count = 256;
  ShaleCase *description;
  const ShaleFluid *fluid;

  PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
  PetscCall(ShaleCaseCreate(NULL, NULL, &description));
  PetscCall(PetscOptionsGetRealArray(NULL, NULL, "-pressures", pressures, &count, NULL));
  fluid = &description->physics.fluid;
  for (PetscInt k = 0; k < count; k++) {
    const double ideal = pressures[k] / (fluid->gas_constant * fluid->temperature);

    PetscCall(PetscPrintf(PETSC_COMM_WORLD, "%.12e %.12e %.12e\n", pressures[k],
                          ideal / ShaleFluidDensity(fluid, pressures[k]),
                          ShaleFluidViscosity(fluid, pressures[k])));
  }
  PetscCall(ShaleCaseDestroy(&description));
  PetscCall(PetscFinalize());
  return 0;
}
