/* From a production history to a forecast with ranges. docs/tasks/fit.md describes it. */
#include "fit/folder.h"
#include "fit/history/check.h"
#include "record/launcher.h"
#include "text/options/lookup.h"
#include "text/options/values.h"

#include <signal.h>
#include <slepcsys.h>
#include <sys/stat.h>
#include <unistd.h>

static void ShowHelp(void)
{
  printf("shaleflow-fit: from a production history to a P90, P50 and P10 forecast\n\n"
         "  mpiexec -n N shaleflow-fit -history well.xlsx -output out/well [OPTION VALUE ...]\n\n"
         "The simulator's options apply too, and override a workbook's data sheet. Without one, "
         "give\n-initial_pressure, -temperature, -thickness, -matrix_porosity, -water_saturation "
         "and -gas_gravity.\nWith -mesh or -fractures, that case is fitted. A plain number is in "
         "the <unit> shown.\n");
  ShaleOptionsPrintHelp(SHALE_FITTER, stdout);
}

static bool IsSet(FitJob *job, const char *name)
{
  const ShaleArgument *flag = ShaleArgumentsFind(&job->arguments, name);

  return flag && (!flag->value || ShaleValueChoice(&(ShaleValue){.option = FitOptionFind(name),
                                                                 .name = name,
                                                                 .text = flag->value,
                                                                 .message = &job->message}) > 0);
}

static void FindPaths(FitJob *job)
{
  const char *history = FitText(job, "-history"), *output = FitText(job, "-output");
  char *found = history ? ShaleFindInput(&job->arguments, history) : NULL;

  job->folder = output ? output : "out";
  if (found) job->path = FitFormat(job, "%s", found);
  else if (history) ShaleFail(&job->message, "-history %.200s: there is no such file", history);
  else ShaleFail(&job->message, "no history: give -history FILE; -help lists the options");
  free(found);
}

static PetscErrorCode Run(FitJob *job)
{
  const ShaleArguments *arguments = &job->arguments;
  const bool help = ShaleArgumentsFind(arguments, "-help") || ShaleArgumentsFind(arguments, "-h");
  const bool quiet = IsSet(job, "-quiet"), check = IsSet(job, "-history_check");
  struct stat status;
  bool folder;

  PetscFunctionBeginUser;
  PetscCall(ShaleLauncherCheck());
  if (help || ShaleArgumentsFind(arguments, "-version")) {
    if (!job->rank && help) ShowHelp();
    else if (!job->rank) printf("shaleflow-fit " SHALEFLOW_VERSION "\n");
    PetscFunctionReturn(PETSC_SUCCESS);
  }
  FitCheckOptions(job);
  FindPaths(job);
  PetscCall(ShaleRaise(job->comm, &job->message));
  folder = !stat(job->path, &status) && S_ISDIR(status.st_mode);
  if (check && !job->rank && folder) FitFolderCheck(job, quiet);
  else if (check && !job->rank) FitHistoryCheck(job, quiet);
  if (check) PetscFunctionReturn(ShaleRaise(job->comm, &job->message));
  PetscFunctionReturn(FitAll(job, quiet));
}

/* Of PETSc's own options, only those of its log concern the program as a whole. The others reach
   each run with the case. */
static PetscErrorCode Start(const ShaleArguments *arguments)
{
  for (const ShaleArgument *a = arguments->items; a < arguments->items + arguments->count; a++)
    if (!strncmp(a->name, "-log_", 5)) PetscCall(PetscOptionsSetValue(NULL, a->name, a->value));
  PetscCall(ShaleErrorsInstall("shaleflow-fit"));
  PetscCall(SlepcInitializeNoArguments());
  (void)signal(SIGTERM, SIG_DFL);
  (void)signal(SIGPIPE, SIG_DFL);
  (void)signal(SIGXFSZ, SIG_IGN);
  (void)setvbuf(stdout, NULL, _IOLBF, 0);
  return PETSC_SUCCESS;
}

int main(int argc, char **argv)
{
  ShaleMessage message = {""};
  ShaleArguments arguments;
  FitJob job;

  ShaleArgumentsExpand(argc, argv, &arguments, &message);
  ShaleLauncherPrepare();
  if (Start(&arguments)) return 1;
  FitJobInit(PETSC_COMM_WORLD, &arguments, &job);
  ShaleArgumentsDestroy(&arguments);
  job.message = message;
  /* After an error PETSc's objects may be half made, so only MPI is ended. */
  if (Run(&job)) {
    (void)fflush(NULL);
    MPI_Finalize();
    _exit(1);
  }
  FitJobClear(&job);
  return PetscPopErrorHandler() || SlepcFinalize();
}
