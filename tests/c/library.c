/* Uses shaleflow.h alone, as the lines of a script say. Usage: library SCRIPT [PETSc's options]
   A line is: a communicator's number or *, a simulation's number, a command, and its argument.
   What it shows, and each refusal, is a line of JSON in SCRIPT.N for communicator N. */
#include <shaleflow.h>
#include <slepcsys.h>

static MPI_Comm comm;
static FILE *answers;
static ShaleInput input;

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

enum { MOST_NUMBERS = 4096 };

/* The argument is a word, and then a text or numbers. */
static PetscErrorCode Fill(const char *command, char *argument)
{
  const char *word = strsep(&argument, " \n");
  ShaleWellControl controls[MOST_NUMBERS / 4];
  PetscReal reals[MOST_NUMBERS] = {0};
  PetscInt whole[MOST_NUMBERS] = {0}, count = 0;

  argument[strcspn(argument, "\n")] = 0;
  for (char *at = argument, *end; count < MOST_NUMBERS; at = end, count++) {
    reals[count] = strtod(at, &end);
    if (end == at) break;
    if (fabs(reals[count]) < 1e9) whole[count] = (PetscInt)reals[count];
  }
  if (!strcmp(command, "rename")) { /* the rank that comes first does it */
    PetscCallMPI(MPI_Barrier(comm));
    (void)rename(word, argument);
    return (PetscErrorCode)MPI_Barrier(comm);
  }
  if (!strcmp(command, "option")) return ShaleInputSetOption(input, word, argument);
  if (!strcmp(command, "parameter")) return ShaleInputSetParameter(input, word, reals[0]);
  if (!strcmp(command, "write")) return ShaleInputWrite(input, word, "one\ntwo");
  if (!strcmp(command, "cells")) return ShaleInputAddCellGroup(input, word, count, whole);
  if (!strcmp(command, "facets")) return ShaleInputAddFacetGroup(input, word, whole[0], whole + 1);
  if (!strcmp(command, "mesh"))
    return ShaleInputSetMesh(input, *word - '0', whole[0], reals + 2, whole[1],
                             whole + 2 + (*word - '0') * whole[0]);
  for (PetscInt i = 0; i < count; i += 4)
    controls[i / 4] = (ShaleWellControl){.time = reals[i],
                                         .type = (ShaleWellControlType)whole[i + 1],
                                         .pressure = reals[i + 2],
                                         .rate = reals[i + 3]};
  return ShaleInputSetSchedule(input, word, count / 4, controls);
}

/* The input goes through a copy, which the simulation must not need afterwards. */
static PetscErrorCode Take(ShaleSimulation *simulation)
{
  PetscErrorCode code;
  ShaleInput copy;

  PetscCall(ShaleInputDuplicate(input, &copy));
  code = *simulation ? ShaleSimulationSetInput(*simulation, copy)
                     : ShaleSimulationCreateFromInput(comm, copy, simulation);
  PetscCall(ShaleInputDestroy(&copy));
  return code;
}

static PetscErrorCode Obey(const char *command, char *argument, ShaleSimulation *simulation)
{
  if (!strcmp(command, "global")) return ShaleSimulationCreate(comm, simulation);
  if (!strcmp(command, "create"))
    return ShaleSimulationCreateFromString(comm, argument, simulation);
  if (!strcmp(command, "set")) return ShaleSimulationSetOptions(*simulation, argument);
  if (!strcmp(command, "advance"))
    return ShaleSimulationAdvance(*simulation, strtod(argument, NULL));
  if (!strcmp(command, "run")) return ShaleSimulationRun(*simulation);
  if (!strcmp(command, "destroy")) return ShaleSimulationDestroy(simulation);
  if (!strcmp(command, "show")) return Show(*simulation);
  if (!strcmp(command, "options")) return ShaleInputSetOptions(input, argument);
  if (!strcmp(command, "take")) return Take(simulation);
  if (strcmp(command, "get") != 0) return Fill(command, argument);
  PetscCall(ShaleInputDestroy(&input));
  return ShaleSimulationGetInput(*simulation, &input);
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
  char line[16 * MOST_NUMBERS];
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
  PetscCall(ShaleInputCreate(&input));
  PetscCall(PetscPushErrorHandler(NoteRefusal, NULL));
  while (fgets(line, sizeof line, script)) {
    char *argument = &line[4];
    const char *command = strsep(&argument, " \n");

    if (line[0] != '*' && line[0] - '0' != color) continue;
    const PetscErrorCode code = Obey(command, argument, &simulations[line[2] - '0']);

    if (code != PETSC_ERR_USER_INPUT) PetscCall(code);
  }
  for (int k = 0; k < 10; k++) PetscCall(ShaleSimulationDestroy(&simulations[k]));
  PetscCall(ShaleInputDestroy(&input));
  PetscCall(PetscPopErrorHandler());
  (void)fclose(script);
  if (answers) (void)fclose(answers);
  PetscCallMPI(MPI_Comm_free(&comm));
  PetscCall(SlepcFinalize());
  return 0;
}
