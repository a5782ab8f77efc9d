/* sensitivities CASE CHANGE...  runs the case once with each change of its options, and prints a
                                 line of the wells' cumulative gas at all steps for each.
   sensitivities                 prints, for a fracture's half-length on a mesh in memory, the gas's
                                 derivative and then the gas at 0.999, 1 and 1.001 times the length.
 */
#include <shaleflow.h>
#include <slepcsys.h>

static PetscErrorCode PrintGas(ShaleSimulation simulation)
{
  const ShaleWellRecord *history;
  PetscInt wells, steps = 1;

  PetscFunctionBeginUser;
  PetscCall(ShaleSimulationRun(simulation));
  PetscCall(ShaleSimulationGetWellCount(simulation, &wells));
  for (PetscInt step = 0; step < steps; step++)
    for (PetscInt w = 0; w < wells; w++) {
      PetscCall(ShaleSimulationGetWellHistory(simulation, w, &steps, &history));
      PetscCall(PetscPrintf(PETSC_COMM_WORLD, "%.16e ", history[step].cumulative));
    }
  PetscCall(PetscPrintf(PETSC_COMM_WORLD, "\n"));
  PetscFunctionReturn(0);
}

/* A quarter of the rock around a fracture on y = 0, whose height and skin grow with its length. */
static PetscErrorCode MakeElement(PetscReal length, ShaleInput *input)
{
  enum { N = 7, TIP = 4 };
  const ShaleWellControl controls[] = {
      {.type = SHALE_WELL_RATE, .rate = 0.5, .pressure = 8e6},
      {.time = 4e7, .type = SHALE_WELL_SHUT},
      {.time = 5e7, .type = SHALE_WELL_PRESSURE, .head_pressure = 2e6}};
  PetscReal points[N * N][2];
  PetscInt cells[2 * (N - 1) * (N - 1)][3], facets[TIP][2], count = 0;

  PetscFunctionBeginUser;
  for (PetscInt i = 0; i < N; i++)
    for (PetscInt j = 0; j < N; j++) {
      const PetscInt a = i * N + j, b = a + N, pair[2][3] = {{a, b, b + 1}, {a, b + 1, a + 1}};

      points[a][0] = i <= TIP ? length * (PetscReal)i / TIP
                              : length + (100 - length) * (PetscReal)(i - TIP) / (N - 1 - TIP);
      points[a][1] = 0.4 * (PetscReal)(j * j);
      if (i < N - 1 && j < N - 1) memcpy(cells[2 * count++], pair, sizeof pair);
      if (i < TIP && !j) memcpy(facets[i], (PetscInt[]){a, b}, sizeof *facets);
    }
  PetscCall(ShaleInputCreate(input));
  PetscCall(ShaleInputSetOptions(*input, "-wells a -well_a_point 0,0 -well_a_depth 2000 "
                                         "-well_a_tubing_diameter 0.02 -matrix_permeability 200nD "
                                         "-fracture_aperture 2mm -fracture_permeability 1D "
                                         "-scheme conservative -time_end 1e8 -time_steps 20"));
  PetscCall(ShaleInputSetMesh(*input, 2, N * N, points[0], 2 * count, cells[0]));
  PetscCall(ShaleInputAddFacetGroup(*input, "fractures", TIP, facets[0]));
  PetscCall(ShaleInputSetSchedule(*input, "a", 3, controls));
  PetscCall(ShaleInputSetParameter(*input, "thickness", 3 * length));
  PetscCall(ShaleInputSetParameter(*input, "well_a_skin", length / 100));
  PetscFunctionReturn(0);
}

static PetscErrorCode Stretch(void)
{
  const PetscReal length = 60, distance = 1e-5 * length, *gas;
  ShaleSimulation simulation;
  ShaleInput input;
  PetscInt steps;

  PetscFunctionBeginUser;
  PetscCall(MakeElement(length, &input));
  PetscCall(ShaleSimulationCreateFromInput(PETSC_COMM_WORLD, input, &simulation));
  PetscCall(ShaleInputDestroy(&input));
  PetscCall(MakeElement(length + distance, &input));
  PetscCall(ShaleSimulationAddSensitivity(simulation, "matrix_porosity", NULL, 0));
  PetscCall(ShaleSimulationAddSensitivity(simulation, "half_length", input, distance));
  PetscCall(ShaleInputDestroy(&input));
  PetscCall(ShaleSimulationRun(simulation));
  PetscCall(ShaleSimulationGetSensitivity(simulation, "half_length", &steps, &gas));
  for (PetscInt step = 0; step < steps; step++)
    PetscCall(PetscPrintf(PETSC_COMM_WORLD, "%.16e ", gas[step]));
  PetscCall(PetscPrintf(PETSC_COMM_WORLD, "\n"));
  for (int k = -1; k <= 1; k++) {
    PetscCall(MakeElement(length * (1 + 1e-3 * k), &input));
    PetscCall(ShaleSimulationSetInput(simulation, input));
    PetscCall(ShaleInputDestroy(&input));
    PetscCall(PrintGas(simulation));
  }
  PetscCall(ShaleSimulationDestroy(&simulation));
  PetscFunctionReturn(0);
}

int main(int argc, char **argv)
{
  PetscCall(SlepcInitialize(NULL, NULL, NULL, NULL));
  if (argc == 1) PetscCall(Stretch());
  for (int k = 2; k < argc; k++) {
    ShaleSimulation simulation;
    char options[8192];

    PetscCall(PetscSNPrintf(options, sizeof options, "%s %s", argv[1], argv[k]));
    PetscCall(ShaleSimulationCreateFromString(PETSC_COMM_WORLD, options, &simulation));
    PetscCall(PrintGas(simulation));
    PetscCall(ShaleSimulationDestroy(&simulation));
  }
  PetscCall(SlepcFinalize());
  return 0;
}
