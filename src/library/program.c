/* What makes the library a program: arguments, -help, signals and the exit status. */
#include "library/simulation.h"
#include "library/spelling.h"
#include "text/options/arguments.h"

#include <slepcsys.h>
#include <strings.h>
#include <twogrid.h>
#include <unistd.h>

static volatile sig_atomic_t stop_signal;

static void NoteSignal(int number)
{
  stop_signal = number;
}

static void CatchSignals(void)
{
  const struct sigaction stop = {.sa_handler = NoteSignal, .sa_flags = SA_RESTART};

  (void)sigaction(SIGTERM, &stop, NULL);
  (void)sigaction(SIGUSR1, &stop, NULL);
  /* A limit on file size then fails the write, which has a message. */
  (void)signal(SIGXFSZ, SIG_IGN);
  (void)signal(SIGPIPE, SIG_DFL);
}

/* Another MPI's launcher starts copies that each think they are alone, and write the same files. */
static PetscErrorCode RefuseSeparateCopies(void)
{
  static const char *const variables[][2] = {{"OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK"},
                                             {"PMI_SIZE", "PMI_RANK"},
                                             {"SLURM_STEP_NUM_TASKS", "SLURM_PROCID"}};
  char library[MPI_MAX_LIBRARY_VERSION_STRING];
  int size, length;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_size(PETSC_COMM_WORLD, &size));
  PetscCallMPI(MPI_Get_library_version(library, &length));
  library[strcspn(library, ",\n")] = '\0';
  for (int k = 0; size == 1 && k < 3; k++) {
    const char *copies = getenv(variables[k][0]), *copy = getenv(variables[k][1]);

    if (!copies) continue;
    if (strtol(copies, NULL, 10) <= 1) break;
    if (copy && strtol(copy, NULL, 10) > 0) {
      (void)sleep(1); /* a launcher ends all copies when one fails, so let the first speak */
      PetscFunctionReturn(PETSC_ERR_USER_INPUT);
    }
    ShaleRequire(
        false, PETSC_COMM_WORLD,
        "started as %s separate copies, by the launcher of another MPI; use the mpiexec of %s",
        copies, library);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ShowHelp(const ShaleOptions *options)
{
  const char *section = NULL;
  KSP ksp;
  PC pc;

  PetscFunctionBeginUser;
  for (const ShaleSetting *s = options->settings; s < options->settings + options->count; s++) {
    if (s->section != section) PetscCall(PetscPrintf(PETSC_COMM_WORLD, "\n%s:\n", s->section));
    section = s->section;
    PetscCall(PetscPrintf(PETSC_COMM_WORLD, "  %s <%s>: %s\n", s->name,
                          s->fallback ? s->fallback : "none", s->help));
  }
  PetscCall(PetscPrintf(PETSC_COMM_WORLD, "\n"));
  PetscCall(KSPCreate(PETSC_COMM_WORLD, &ksp));
  PetscCall(KSPSetType(ksp, KSPCG));
  PetscCall(KSPGetPC(ksp, &pc));
  PetscCall(TwoGridRegister());
  PetscCall(TwoGridAttach(pc));
  PetscCall(KSPSetFromOptions(ksp));
  PetscCall(KSPDestroy(&ksp));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Run(const ShaleArguments *arguments, const ShaleMessage *message,
                          ShaleSimulation *simulation)
{
  ShaleCase *description;
  PetscBool help, version;

  PetscFunctionBeginUser;
  PetscCall(RefuseSeparateCopies());
  PetscCall(ShaleRaise(PETSC_COMM_WORLD, message));
  PetscCall(PetscOptionsHasHelp(NULL, &help));
  PetscCall(PetscOptionsHasName(NULL, NULL, "-version", &version));
  if (version) PetscCall(PetscPrintf(PETSC_COMM_WORLD, "shaleflow " SHALEFLOW_VERSION "\n"));
  if (version && !help) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(ShaleCaseCreate(arguments->folder_count, arguments->folders, help, &description));
  if (help) {
    PetscCall(ShowHelp(&description->options));
    PetscCall(ShaleCaseDestroy(&description));
    PetscFunctionReturn(PETSC_SUCCESS);
  }
  PetscCall(ShaleCheckSpelling(description));
  PetscCall(ShaleSimulationCreateFrom(PETSC_COMM_WORLD, description, simulation));
  (*simulation)->signal = &stop_signal;
  PetscCall(ShaleSimulationRun(*simulation));
  if ((*simulation)->stepper->linear.built) PetscCall(ShaleWarnOfUnused(PETSC_COMM_WORLD));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A preset that replaces another takes back the settings that directly follow that one. The paper's
   coarse grid would otherwise stay, and make the fast preset slow. */
static void DropReplacedPresets(ShaleArguments *arguments)
{
  char **words = arguments->words;
  const char *last = NULL;
  bool dropping = false;
  int kept = 0;

  for (int i = 1; i + 1 < arguments->count; i++)
    if (strcasecmp(words[i], "-twogrid_preset") == 0) last = words[i + 1];
  for (int i = 0; i < arguments->count; i++) {
    if (last && i + 1 < arguments->count && strcasecmp(words[i], "-twogrid_preset") == 0)
      dropping = strcasecmp(words[i + 1], last) != 0;
    else if (words[i][0] == '-' && strncasecmp(words[i], "-twogrid_", 9) != 0) dropping = false;
    if (dropping) free(words[i]);
    else words[kept++] = words[i];
  }
  words[arguments->count = kept] = NULL;
}

/* After an error PETSc's objects may be half made, so only MPI is ended. */
static int Fail(void)
{
  int started;

  (void)fflush(NULL);
  if (MPI_Initialized(&started) == MPI_SUCCESS && started) MPI_Finalize();
  _exit(1);
}

int ShaleMain(int argc, char **argv)
{
  static const char usage[] =
      "shaleflow: gas flow in fractured shale\n"
      "Usage: mpiexec -n N shaleflow -options_file CASE.opts [OPTION VALUE ...]\n"
      "A plain number is SI; a value may carry a unit, as in 5000psi, 0.0005mD or 30yr.\n";
  ShaleSimulation simulation = NULL;
  ShaleMessage message = {""};
  ShaleArguments arguments = {0};
  const bool expanded = ShaleArgumentsExpand(argc, argv, &arguments, &message);
  char **words = expanded ? arguments.words : argv;
  int count;

  if (expanded) DropReplacedPresets(&arguments);
  count = expanded ? arguments.count : 1;
  CatchSignals();
  if (ShaleErrorsInstall("shaleflow") || SlepcInitialize(&count, &words, NULL, usage))
    return Fail();
  CatchSignals(); /* again, since PETSc takes some over */
  (void)setvbuf(stdout, NULL, _IOLBF, 0);
  if (Run(&arguments, &message, &simulation) || ShaleSimulationDestroy(&simulation)) return Fail();
  if (PetscPopErrorHandler() || SlepcFinalize()) return Fail();
  ShaleArgumentsDestroy(&arguments);
  return 0;
}
