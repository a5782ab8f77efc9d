/* Uses shaleflow.h alone, as the lines of a script say. Usage: library SCRIPT [PETSc's options]
   A line is: a communicator's number or *, a simulation's number, a command, and its argument.
   What it shows, and each refusal, is a line of JSON in SCRIPT.N for communicator N. */
#include <shaleflow.h>
#include <slepcsys.h>

static MPI_Comm comm;
static FILE *answers;

static PetscErrorCode ShowWells(ShaleSimulation simulation)
{
  const ShaleWellRecord *history;
  PetscInt wells, count;
  const char *name;

  PetscFunctionBeginUser;
  PetscCall(ShaleSimulationGetWellCount(simulation, &wells));
  for (PetscInt w = 0; w < wells; w++) {
    PetscCall(ShaleSimulationGetWellName(simulation, w, &name));
    PetscCall(ShaleSimulationGetWellHistory(simulation, w, &count, &history));
    PetscCall(PetscFPrintf(comm, answers, "\"well_%s\": [", name));
    for (PetscInt k = 0; k < count; k++)
      PetscCall(PetscFPrintf(comm, answers, "%s[%.16e, %.16e, %.16e, %.16e]", k ? ", " : "",
                             history[k].time, history[k].rate, history[k].cumulative,
                             history[k].pressure));
    PetscCall(PetscFPrintf(comm, answers, "], "));
  }
  PetscFunctionReturn((PetscErrorCode)0);
}

static PetscErrorCode Show(ShaleSimulation simulation)
{
  PetscReal time, gas, mean, norm;
  PetscLogDouble bytes;
  const char *warning;
  PetscObjectId id;
  DM dm, vectors_dm;
  Vec pressure;

  PetscFunctionBeginUser;
  PetscCall(ShaleSimulationGetResults(simulation, &time, &gas, &mean));
  PetscCall(ShaleSimulationGetDM(simulation, &dm));
  PetscCall(ShaleSimulationGetPressure(simulation, &pressure));
  PetscCall(VecGetDM(pressure, &vectors_dm));
  PetscCheck(vectors_dm == dm, comm, PETSC_ERR_PLIB, "the pressure is no vector of the DM");
  PetscCall(VecNorm(pressure, NORM_2, &norm));
  PetscCall(PetscObjectGetId((PetscObject)dm, &id));
  PetscCall(PetscMallocGetCurrentUsage(&bytes));
  PetscCall(ShaleSimulationGetWarning(simulation, 0, &warning));
  PetscCall(PetscFPrintf(comm, answers, "{"));
  PetscCall(ShowWells(simulation));
  PetscCall(PetscFPrintf(comm, answers,
                         "\"time\": %.16e, \"gas_produced\": %.16e, \"mean_pressure\": %.16e, "
                         "\"norm\": %.16e, \"dm\": %d, \"bytes\": %d, \"warning\": \"%s\"}\n",
                         time, gas, mean, norm, (int)id, (int)bytes, warning ? warning : ""));
  PetscFunctionReturn((PetscErrorCode)0);
}

static PetscErrorCode Obey(const char *command, const char *argument, ShaleSimulation *simulation)
{
  if (!strcmp(command, "global")) return ShaleSimulationCreate(comm, simulation);
  if (!strcmp(command, "create"))
    return ShaleSimulationCreateFromString(comm, argument, simulation);
  if (!strcmp(command, "set")) return ShaleSimulationSetOptions(*simulation, argument);
  if (!strcmp(command, "advance"))
    return ShaleSimulationAdvance(*simulation, strtod(argument, NULL));
  if (!strcmp(command, "run")) return ShaleSimulationRun(*simulation);
  if (!strcmp(command, "destroy")) return ShaleSimulationDestroy(simulation);
  return Show(*simulation);
}

static PetscErrorCode NoteRefusal(MPI_Comm where, int line, const char *function, const char *file,
                                  PetscErrorCode code, PetscErrorType type, const char *text,
                                  void *context)
{
  if (code != PETSC_ERR_USER_INPUT)
    return PetscTraceBackErrorHandler(where, line, function, file, code, type, text, context);
  if (type == PETSC_ERROR_INITIAL && answers) (void)fprintf(answers, "{\"error\": \"%s\"}\n", text);
  return code;
}

int main(int argc, char **argv)
{
  ShaleSimulation simulations[10] = {NULL};
  PetscInt communicators = 1;
  char line[4096];
  int rank, color;
  FILE *script;

  PetscCall(SlepcInitialize(&argc, &argv, NULL, NULL));
  PetscCall(PetscOptionsGetInt(NULL, NULL, "-communicators", &communicators, NULL));
  PetscCallMPI(MPI_Comm_rank(PETSC_COMM_WORLD, &rank));
  color = rank % (int)communicators;
  PetscCallMPI(MPI_Comm_split(PETSC_COMM_WORLD, color, rank, &comm));
  (void)snprintf(line, sizeof line, "%s.%d", argv[1], color);
  if (rank == color) answers = fopen(line, "w");
  script = fopen(argv[1], "r");
  PetscCheck(script, PETSC_COMM_SELF, PETSC_ERR_FILE_OPEN, "no script");
  PetscCall(PetscPushErrorHandler(NoteRefusal, NULL));
  while (fgets(line, sizeof line, script)) {
    char *argument = &line[4];
    const char *command = strsep(&argument, " \n");

    if (line[0] != '*' && line[0] - '0' != color) continue;
    const PetscErrorCode code = Obey(command, argument, &simulations[line[2] - '0']);

    if (code != PETSC_ERR_USER_INPUT) PetscCall(code);
  }
  for (int k = 0; k < 10; k++) PetscCall(ShaleSimulationDestroy(&simulations[k]));
  PetscCall(PetscPopErrorHandler());
  (void)fclose(script);
  if (answers) (void)fclose(answers);
  PetscCallMPI(MPI_Comm_free(&comm));
  PetscCall(SlepcFinalize());
  return 0;
}
