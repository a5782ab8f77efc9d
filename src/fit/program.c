#include "fit/program.h"
#include "record/launcher.h"
#include "text/options/lookup.h"
#include "text/options/values.h"

#include <signal.h>
#include <slepcsys.h>
#include <unistd.h>

bool FitIsSet(FitJob *job, const char *name)
{
  const ShaleArgument *flag = ShaleArgumentsFind(&job->arguments, name);

  return flag && (!flag->value || ShaleValueChoice(&(ShaleValue){.option = FitOptionFind(name),
                                                                 .name = name,
                                                                 .text = flag->value,
                                                                 .message = &job->message}) > 0);
}

static PetscErrorCode Run(FitJob *job, const FitProgram *program)
{
  const ShaleArguments *arguments = &job->arguments;
  const bool help = ShaleArgumentsFind(arguments, "-help") || ShaleArgumentsFind(arguments, "-h");

  PetscFunctionBeginUser;
  PetscCall(ShaleLauncherCheck());
  if (!help && !ShaleArgumentsFind(arguments, "-version"))
    PetscFunctionReturn(program->run(job, FitIsSet(job, "-quiet")));
  if (job->rank) PetscFunctionReturn(PETSC_SUCCESS);
  if (help) {
    (void)fputs(program->usage, stdout);
    ShaleOptionsPrintHelp(program->options, stdout);
  } else printf("%s " SHALEFLOW_VERSION "\n", program->name);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Of PETSc's own options, only those of its log concern the program as a whole. The others reach
   each run with the case. */
static PetscErrorCode Start(const ShaleArguments *arguments, const char *name)
{
  for (const ShaleArgument *a = arguments->items; a < arguments->items + arguments->count; a++)
    if (!strncmp(a->name, "-log_", 5)) PetscCall(PetscOptionsSetValue(NULL, a->name, a->value));
  PetscCall(ShaleErrorsInstall(name));
  PetscCall(SlepcInitializeNoArguments());
  (void)signal(SIGTERM, SIG_DFL);
  (void)signal(SIGPIPE, SIG_DFL);
  (void)signal(SIGXFSZ, SIG_IGN);
  (void)setvbuf(stdout, NULL, _IOLBF, 0);
  return PETSC_SUCCESS;
}

int FitMain(int argc, char **argv, const FitProgram *program)
{
  ShaleMessage message = {""};
  ShaleArguments arguments;
  FitJob job;

  ShaleArgumentsExpand(argc, argv, &arguments, &message);
  ShaleLauncherPrepare();
  if (Start(&arguments, program->name)) return 1;
  FitJobInit(PETSC_COMM_WORLD, &arguments, &job);
  ShaleArgumentsDestroy(&arguments);
  job.message = message;
  /* After an error PETSc's objects may be half made, so only MPI is ended. */
  if (Run(&job, program)) {
    (void)fflush(NULL);
    MPI_Finalize();
    _exit(1);
  }
  FitJobClear(&job);
  return PetscPopErrorHandler() || SlepcFinalize();
}
