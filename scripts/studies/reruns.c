/* What a rerun costs beyond its steps, in CPU time, and whether the process grows.
   Usage: reruns COUNT 'OPTIONS'. Each rerun has another matrix porosity. */
#include <shaleflow.h>
#include <slepcsys.h>
#include <time.h>

int main(int argc, char **argv)
{
  const long count = argc == 3 ? strtol(argv[1], NULL, 10) : 0;
  double setting = 0, stepping = 0;
  PetscLogDouble early = 0, late = 0;
  ShaleSimulation simulation;
  char options[64];

  PetscCall(SlepcInitialize(NULL, NULL, NULL, NULL));
  PetscCheck(count > 0, PETSC_COMM_WORLD, PETSC_ERR_USER_INPUT, "usage: reruns COUNT 'OPTIONS'");
  PetscCall(ShaleSimulationCreateFromString(PETSC_COMM_WORLD, argv[2], &simulation));
  PetscCall(ShaleSimulationRun(simulation));
  for (long k = 0; k < count; k++) {
    const clock_t start = clock();

    PetscCall(PetscSNPrintf(options, sizeof options, "-matrix_porosity %ld%%", 2 + k % 5));
    PetscCall(ShaleSimulationSetOptions(simulation, options));
    const clock_t ready = clock();

    PetscCall(ShaleSimulationRun(simulation));
    setting += (double)(ready - start) / CLOCKS_PER_SEC;
    stepping += (double)(clock() - ready) / CLOCKS_PER_SEC;
    PetscCall(PetscMemoryGetCurrentUsage(k == count / 10 ? &early : &late));
  }
  PetscCall(
      PetscPrintf(PETSC_COMM_WORLD,
                  "%s\n  options %.2f ms, steps %.1f ms, ratio %.3f; memory %.1f to %.1f MB\n",
                  argv[2], 1e3 * setting / (double)count, 1e3 * stepping / (double)count,
                  1 + setting / stepping, early / 1e6, late / 1e6));
  PetscCall(ShaleSimulationDestroy(&simulation));
  PetscCall(SlepcFinalize());
  return 0;
}
