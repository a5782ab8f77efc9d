#include "fit/fit.h"
#include "base/files.h"
#include "fit/forecast/hyperbolic.h"
#include "fit/history/sheet.h"
#include "fit/report/files.h"

#include <unistd.h>

static const char *Name(FitResult *result)
{
  FitJob *job = &result->job;
  const char *slash = strrchr(job->path, '/'), *file = slash ? slash + 1 : job->path;
  const char *dot = strrchr(file, '.'), *own = result->records.wells->records->well;

  if (FitText(job, "-name")) return FitText(job, "-name");
  if (result->records.count == 1 && own[0]) return own;
  return FitFormat(job, "%.*s", (int)(dot && dot > file ? (size_t)(dot - file) : strlen(file)),
                   file);
}

static PetscErrorCode Prepare(FitSource source, FitResult *result)
{
  FitJob *job = &result->job;

  PetscFunctionBeginUser;
  FitCheckOptions(job);
  if (!job->message.text[0] && (source.table ? FitRecordsTake(job, source.table, source.first,
                                                              source.count, &result->records)
                                             : FitRecordsRead(job, &result->records)))
    FitSheetRead(job, true);
  FitJobTakeFolder(job);
  PetscCall(ShaleRaise(job->comm, &job->message));
  result->name = Name(result);
  result->length_assumed = !FitText(job, "-lateral_length");
  PetscCall(FitModelInit(job, &result->records, &result->model));
  FitHistoryBuild(job, &result->records, result->model.names, result->model.initial_pressure,
                  &result->history);
  PetscCall(ShaleRaise(job->comm, &job->message));
  FitTermsRead(job, &result->records, &result->history, &result->terms);
  FitChangeRead(job, result->name, &result->history, &result->change);
  PetscCall(ShaleRaise(job->comm, &job->message));
  FitPeriodsBuild(job, &result->history, &result->periods);
  result->model.first_used =
      result->periods.schedule.time[result->periods.observations->period + 1];
  PetscCall(
      FitModelFreezeMesh(&result->model, (FitRunSpec){&result->periods.schedule,
                                                      result->periods.schedule.count, false}));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Conclude(FitResult *result, bool quiet)
{
  const FitHistory *history = &result->history;
  FitJob *job = &result->job;

  PetscFunctionBeginUser;
  FitFanFind(&result->match, &result->samples, &result->fan);
  FitOutlookFind(job, history, &result->fan, result->terms, &result->outlook);
  FitLoadingFind(job, &result->outlook, result->match.pressure, &result->loading);
  FitChangeDescribe(job, &result->outlook, &result->change);
  result->hyperbolic =
      FitAllocate(job, (size_t)history->well_count * (size_t)history->rows.count, sizeof(double));
  for (int w = 0; w < history->well_count; w++)
    PetscCall(FitHyperbolic(job, history, &result->periods, w, result->hyperbolic));
  if (result->runs.resumed)
    ShaleNote(&job->notices, "Resumed: %d runs were done before", result->runs.resumed);
  FitReview(result);
  FitWriteFiles(result);
  if (!job->message.text[0]) FitShow(result, quiet);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FitConclude(FitResult *result, bool quiet)
{
  PetscFunctionBeginUser;
  if (!result->job.rank) PetscCall(Conclude(result, quiet));
  PetscCall(ShaleRaise(result->job.comm, &result->job.message));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FitPrepare(MPI_Comm comm, const ShaleArguments *arguments, const char *path,
                          FitSource source, const char *folder, FitResult *result)
{
  FitJob *job = &result->job;

  PetscFunctionBeginUser;
  *result = (FitResult){0};
  FitJobInit(comm, arguments, job);
  job->path = FitFormat(job, "%s", path);
  job->folder = FitFormat(job, "%s", folder);
  PetscCall(Prepare(source, result));
  result->runs = (FitRuns){.model = &result->model,
                           .journal = {.path = FitFormat(job, "%s/" FIT_JOURNAL, folder)}};
  result->match =
      (FitMatch){.runs = &result->runs, .history = &result->history, .periods = &result->periods};
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FitHistoryFile(MPI_Comm comm, const ShaleArguments *arguments, const char *path,
                              FitSource source, const char *folder, bool quiet, FitResult *result)
{
  PetscFunctionBeginUser;
  PetscCall(FitPrepare(comm, arguments, path, source, folder, result));
  if (!quiet)
    PetscCall(PetscPrintf(comm, "Fitting %d parameters to %s ...\n", result->model.parameters.count,
                          path));
  PetscCall(FitMatchFind(&result->match));
  result->match_runs = result->runs.count;
  if (!quiet)
    PetscCall(PetscPrintf(comm, "The best fit took %d runs. Finding the ranges ...\n",
                          result->match_runs));
  PetscCall(FitSamplesDraw(&result->match, &result->samples));
  PetscCall(FitConclude(result, quiet));
  PetscFunctionReturn(PETSC_SUCCESS);
}

void FitResultClear(FitResult *result)
{
  FitRunsClear(&result->runs);
  ShaleJsonDestroy(&result->change.earlier);
  FitJobClear(&result->job);
}

void FitForget(const char *folder)
{
  char path[PATH_MAX];

  (void)snprintf(path, sizeof path, "%s/" FIT_JOURNAL, folder);
  (void)unlink(path);
}
