#include "fit/folder.h"
#include "base/files.h"
#include "fit/fit.h"
#include "fit/report/files.h"

#include <dirent.h>
#include <strings.h>

/* Not hidden files, and not the lock that Excel keeps beside an open workbook. */
static int IsHistory(const struct dirent *entry)
{
  static const char *const endings[] = {".xlsx", ".xlsm", ".csv", ".tsv", ".txt", ".dat"};
  const char *dot = strrchr(entry->d_name, '.');

  if (!dot || entry->d_name[0] == '.' || !strncmp(entry->d_name, "~$", 2)) return false;
  for (size_t i = 0; i < sizeof endings / sizeof *endings; i++)
    if (!strcasecmp(dot, endings[i])) return true;
  return false;
}

static int ByName(const struct dirent **a, const struct dirent **b)
{
  return strverscmp((*a)->d_name, (*b)->d_name);
}

static const char **List(FitJob *job, int *count)
{
  struct dirent **entries = NULL;
  const char **files;

  *count = scandir(job->path, &entries, IsHistory, ByName);
  files = (const char **)FitAllocate(job, (size_t)PetscMax(*count, 0), sizeof *files);
  for (int i = 0; i < *count; i++) {
    files[i] = FitFormat(job, "%s", entries[i]->d_name);
    free(entries[i]);
  }
  free((void *)entries);
  if (*count <= 0) ShaleFail(&job->message, "%s holds no workbook or table", job->path);
  return files;
}

/* The file's name without its ending, unless another file has that too. */
static const char *Subfolder(FitJob *job, const char **files, int count, int own)
{
  const char *ending = strrchr(files[own], '.');
  const int length = (int)(ending - files[own]);

  for (int i = 0; i < count; i++)
    if (i != own && !strncasecmp(files[i], files[own], (size_t)length + 1))
      return FitFormat(job, "%.*s_%s", length, files[own], ending + 1);
  return FitFormat(job, "%.*s", length, files[own]);
}

static void WriteRow(FILE *file, const char *const texts[4], const FitResult *result)
{
  for (int k = 0; k < 4; k++) {
    if (k) (void)fputc(',', file);
    FitWriteCsvText(file, texts[k]);
  }
  if (!result) {
    (void)fputs(",,,,,,,,,,,,\n", file);
    return;
  }
  const FitHistory *history = &result->history;
  const double *all = result->fan.ultimate.at, *later = result->fan.holdout.at;
  const double holdout[] = {FitObservedHoldout(result), later[FIT_P90], later[FIT_P50],
                            later[FIT_P10], FitHyperbolicHoldout(result)};
  int warnings = 0;

  (void)fprintf(file, ",%.7g,%.7g,%.4g", history->rows.time[history->observed] / FIT_DAY,
                FitHistoryGas(history, 0, history->seen) / FIT_MSCF, result->match.misfit);
  for (int k = 0; k < FIT_LEVELS; k++) (void)fprintf(file, ",%.7g", all[k] / FIT_MSCF);
  for (size_t k = 0; k < sizeof holdout / sizeof *holdout; k++)
    if (FitHasHoldout(result) && isfinite(holdout[k]))
      (void)fprintf(file, ",%.7g", holdout[k] / FIT_MSCF);
    else (void)fputc(',', file);
  for (size_t i = 0; i < result->job.notices.count; i++)
    warnings += result->job.notices.items[i].warning;
  (void)fprintf(file, ",%d\n", warnings);
}

/* table is NULL on all ranks but the first. */
static PetscErrorCode FitOne(FitJob *job, const char *file, const char *subfolder, bool quiet,
                             FILE *table, ShaleMessage *refusal)
{
  const char *text = NULL;
  PetscErrorCode failure;
  FitResult result;

  PetscFunctionBeginUser;
  PetscCall(PetscPushErrorHandler(PetscReturnErrorHandler, NULL));
  failure = FitHistoryFile(job->comm, &job->arguments, FitFormat(job, "%s/%s", job->path, file),
                           FitFormat(job, "%s/%s", job->folder, subfolder), true, &result);
  PetscCall(PetscPopErrorHandler());
  if (failure) PetscCall(PetscErrorMessage(failure, NULL, (void *)&text));
  if (failure) ShaleFail(refusal, "%s", text);
  PetscCheck(!failure || failure == PETSC_ERR_USER_INPUT, PETSC_COMM_SELF, failure, "%s",
             refusal->text);
  if (table)
    WriteRow(table,
             (const char *const[]){file, subfolder, result.name ? result.name : "",
                                   failure ? refusal->text : "ok"},
             failure ? NULL : &result);
  if (table && failure)
    (void)fprintf(stderr, "Warning: %s is not fitted: %s\n", file, refusal->text);
  if (table && !failure && !quiet) {
    const double *gas = result.fan.ultimate.at, bcf = 1e6 * FIT_MSCF;

    printf("%s, %s: P90 %.4g, P50 %.4g, P10 %.4g Bcf\n", file, result.name, gas[FIT_P90] / bcf,
           gas[FIT_P50] / bcf, gas[FIT_P10] / bcf);
  }
  FitResultClear(&result);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FitFolder(FitJob *job, bool quiet)
{
  const char *path = FitFormat(job, "%s/wells.csv", job->folder);
  int count, fitted = 0;
  const char **files = List(job, &count);
  ShaleMessage refusal = {""};
  FILE *table = NULL;

  PetscFunctionBeginUser;
  if (ShalePathsAreSame(job->path, job->folder))
    ShaleFail(&job->message, "-output must be another folder than that of the histories");
  if (!job->rank && !job->message.text[0] && ShaleFolderCreate(job->folder, &job->message))
    table = ShaleFileBegin(path, &job->message);
  PetscCall(ShaleRaise(job->comm, &job->message));
  if (table)
    (void)fputs("file,folder,well,status,history_day,produced_mscf,misfit,p90_mscf,p50_mscf,"
                "p10_mscf,observed_holdout_mscf,p90_holdout_mscf,p50_holdout_mscf,"
                "p10_holdout_mscf,hyperbolic_holdout_mscf,warnings\n",
                table);
  for (int i = 0; i < count; i++) {
    refusal.text[0] = '\0';
    PetscCall(FitOne(job, files[i], Subfolder(job, files, count, i), quiet, table, &refusal));
    fitted += !refusal.text[0];
  }
  if (table && ShaleFileEnd(table, path, &job->message))
    for (int i = 0; i < count; i++)
      FitForget(FitFormat(job, "%s/%s", job->folder, Subfolder(job, files, count, i)));
  if (!fitted)
    ShaleFail(&job->message, "no history in %s could be fitted: %s", job->path, refusal.text);
  PetscCall(ShaleRaise(job->comm, &job->message));
  if (!quiet)
    PetscCall(PetscPrintf(job->comm, "Fitted %d of %d; the table is %s\n", fitted, count, path));
  PetscFunctionReturn(PETSC_SUCCESS);
}
