/* What makes the library a program: arguments, -help, signals and the exit status. */
#include "library/help.h"
#include "library/simulation.h"
#include "record/launcher.h"
#include "text/options/arguments.h"

#include <slepcsys.h>
#include <strings.h>
#include <unistd.h>

/* Before the first step or trial there is nothing to save, so SIGTERM waits only this long for it.
 */
enum { GRACE_SECONDS = 15 };

static ShaleStop stopping;

static void GiveUp(int number)
{
  static const char text[] = "shaleflow: error: stopped before the first step; run it again\n";

  (void)number;
  if (!stopping.watched) _exit(write(STDERR_FILENO, text, sizeof text - 1) < 0 ? 2 : 1);
}

static void NoteSignal(int number)
{
  if (number == SIGTERM && stopping.signal != SIGTERM && !stopping.watched)
    (void)alarm(GRACE_SECONDS);
  stopping.signal = number;
}

static void CatchSignals(void)
{
  const struct sigaction stop = {.sa_handler = NoteSignal, .sa_flags = SA_RESTART};

  (void)sigaction(SIGTERM, &stop, NULL);
  (void)sigaction(SIGUSR1, &stop, NULL);
  (void)sigaction(SIGALRM, &(struct sigaction){.sa_handler = GiveUp, .sa_flags = SA_RESTART}, NULL);
  /* A limit on file size then fails the write, which has a message. */
  (void)signal(SIGXFSZ, SIG_IGN);
  (void)signal(SIGPIPE, SIG_DFL);
}

static PetscErrorCode Run(const ShaleArguments *arguments, const ShaleMessage *message, bool help,
                          ShaleSimulation *simulation)
{
  PetscBool version;

  PetscFunctionBeginUser;
  PetscCall(ShaleLauncherCheck());
  PetscCall(ShaleRaise(PETSC_COMM_WORLD, message));
  PetscCall(PetscOptionsHasName(NULL, NULL, "-version", &version));
  if (version) PetscCall(PetscPrintf(PETSC_COMM_WORLD, "shaleflow " SHALEFLOW_VERSION "\n"));
  if (help) PetscCall(ShaleShowHelp(PETSC_COMM_WORLD));
  if (version || help) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(ShaleSimulationCreateForProgram(PETSC_COMM_WORLD, arguments, &stopping, simulation));
  (*simulation)->signal = &stopping.signal;
  stopping.watched = 1;
  PetscCall(ShaleSimulationRun(*simulation));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The command line for PETSc, which the caller frees. It lacks -help, since PETSc would print its
   own options before ours. */
static char **ListWords(char *program, const ShaleArguments *arguments, int *count, bool *help)
{
  char **words = (char **)calloc(2 * arguments->count + 2, sizeof *words);

  if (!words) abort();
  words[0] = program;
  *count = 1;
  *help = false;
  for (size_t i = 0; i < arguments->count; i++) {
    const ShaleArgument *argument = &arguments->items[i];
    const char *name = argument->name + strspn(argument->name, "-");

    if (strcasecmp(name, "help") == 0 || strcasecmp(name, "h") == 0) {
      *help = true;
      continue;
    }
    words[(*count)++] = argument->name;
    if (argument->value) words[(*count)++] = argument->value;
  }
  return words;
}

/* After an error PETSc's objects may be half made, so only MPI is ended. */
static _Noreturn void Fail(void)
{
  int started;

  (void)fflush(NULL);
  if (MPI_Initialized(&started) == MPI_SUCCESS && started) MPI_Finalize();
  _exit(1);
}

int ShaleMain(int argc, char **argv)
{
  ShaleSimulation simulation = NULL;
  ShaleMessage message = {""};
  ShaleArguments arguments;
  char **words;
  int count;
  bool help;

  ShaleArgumentsExpand(argc, argv, &arguments, &message);
  ShaleDropReplaced(&arguments);
  words = ListWords(argv[0], &arguments, &count, &help);
  ShaleLauncherPrepare();
  CatchSignals();
  if (ShaleErrorsInstall("shaleflow") || SlepcInitialize(&count, &words, NULL, NULL)) Fail();
  CatchSignals(); /* again, since PETSc takes some over */
  (void)setvbuf(stdout, NULL, _IOLBF, 0);
  if (Run(&arguments, &message, help, &simulation) && !stopping.obeyed) Fail();
  if (ShaleSimulationDestroy(&simulation)) Fail();
  if (PetscPopErrorHandler() || SlepcFinalize()) Fail();
  free((void *)words);
  ShaleArgumentsDestroy(&arguments);
  return 0;
}
