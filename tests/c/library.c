/* Uses shaleflow.h alone: runs the case twice in one process, and prints each run's results. */
#include <shaleflow.h>
#include <slepcsys.h>

int main(int argc, char **argv)
{
  ShaleSimulation simulation;
  PetscReal time, gas, pressure;

  PetscCall(SlepcInitialize(&argc, &argv, NULL, NULL));
  for (int run = 0; run < 2; run++) {
    PetscCall(ShaleSimulationCreate(PETSC_COMM_WORLD, &simulation));
    PetscCall(ShaleSimulationRun(simulation));
    PetscCall(ShaleSimulationGetResults(simulation, &time, &gas, &pressure));
    PetscCall(PetscPrintf(PETSC_COMM_WORLD, "RESULT %.15e %.15e %.15e\n", time, gas, pressure));
    PetscCall(ShaleSimulationDestroy(&simulation));
  }
  PetscCall(SlepcFinalize());
  return 0;
}
