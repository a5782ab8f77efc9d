/* From a production history to a forecast with ranges. docs/tasks/fit.md describes it. */
#include "fit/folder.h"
#include "fit/history/check.h"
#include "fit/program.h"
#include "text/options/values.h"

#include <sys/stat.h>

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

static PetscErrorCode Run(FitJob *job, bool quiet)
{
  const bool check = FitIsSet(job, "-history_check");
  struct stat status;
  bool folder;

  PetscFunctionBeginUser;
  FitCheckOptions(job);
  FindPaths(job);
  PetscCall(ShaleRaise(job->comm, &job->message));
  folder = !stat(job->path, &status) && S_ISDIR(status.st_mode);
  if (check && !job->rank && folder) FitFolderCheck(job, quiet);
  else if (check && !job->rank) FitHistoryCheck(job, quiet);
  if (check) PetscFunctionReturn(ShaleRaise(job->comm, &job->message));
  PetscFunctionReturn(FitAll(job, quiet));
}

int main(int argc, char **argv)
{
  static const FitProgram program = {
      "shaleflow-fit",
      "shaleflow-fit: from a production history to a P90, P50 and P10 forecast\n\n"
      "  mpiexec -n N shaleflow-fit -history well.xlsx -output out/well [OPTION VALUE ...]\n\n"
      "The simulator's options apply too, and override a workbook's data sheet. Without one, "
      "give\n-initial_pressure, -temperature, -thickness, -matrix_porosity, -water_saturation "
      "and -gas_gravity.\nWith -mesh or -fractures, that case is fitted. A plain number is in "
      "the <unit> shown.\n",
      SHALE_FITTER, Run};

  return FitMain(argc, argv, &program);
}
