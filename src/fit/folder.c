#include "fit/folder.h"
#include "base/files.h"
#include "fit/fit.h"
#include "fit/history/check.h"
#include "fit/history/sheet.h"
#include "fit/report/field.h"
#include "fit/report/well_table.h"
#include "fit/report/write.h"

#include <dirent.h>
#include <strings.h>
#include <unistd.h>

enum { LONGEST_FOLDER = 200 };

typedef struct {
  FitJob *job;
  bool quiet;
  FitWellTable table;
  size_t count, capacity;
  FitFieldWell *wells; /* only the first rank keeps their results */
} Batch;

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

/* The table of wells may lie among their histories. */
static const char **List(const Batch *batch, int *count)
{
  FitJob *job = batch->job;
  struct dirent **entries = NULL;
  const int all = scandir(job->path, &entries, IsHistory, ByName);
  const char **files = (const char **)FitAllocate(job, (size_t)PetscMax(all, 0), sizeof *files);

  *count = 0;
  for (int i = 0; i < all; i++) {
    const char *path = FitFormat(job, "%s/%s", job->path, entries[i]->d_name);

    if (!batch->table.path || !ShalePathsAreSame(path, batch->table.path))
      files[(*count)++] = strrchr(path, '/') + 1;
    free(entries[i]);
  }
  free((void *)entries);
  if (!*count) ShaleFail(&job->message, "%s holds no workbook or table", job->path);
  return files;
}

static const char *Stem(FitJob *job, const char *file)
{
  const char *dot = strrchr(file, '.');

  return FitFormat(job, "%.*s", dot ? (int)(dot - file) : (int)strlen(file), file);
}

/* The file's name without its ending, unless another file has that too. */
static const char *ShortName(FitJob *job, const char **files, int count, int own)
{
  const char *ending = strrchr(files[own], '.');

  for (int i = 0; i < count; i++)
    if (i != own && !strncasecmp(files[i], files[own], (size_t)(ending - files[own]) + 1))
      return FitFormat(job, "%s_%s", Stem(job, files[own]), ending + 1);
  return Stem(job, files[own]);
}

/* Some file systems ignore the case of letters. */
static bool IsTaken(const Batch *batch, const char *folder)
{
  static const char *const own[] = {"wells.csv",   "field.json",  "type_wells.csv",
                                    "monthly.csv", "report.html", "fit.json"};

  for (size_t i = 0; i < sizeof own / sizeof *own; i++)
    if (!strcasecmp(folder, own[i])) return true;
  for (size_t w = 0; w < batch->count; w++)
    if (!strcasecmp(folder, batch->wells[w].folder)) return true;
  return false;
}

/* The name as that of a folder that is visible, and that no other well has. */
static const char *Subfolder(const Batch *batch, const char *name)
{
  ShaleMessage ignored = {""};
  char *text = NULL, *base;
  const bool decoded = ShaleTextDecode("", name, strlen(name), NULL, &text, &ignored);

  base = FitFormat(batch->job, "%s", decoded && text[0] ? text : "well");
  free(text);
  for (char *c = base; *c; c++) {
    if ((unsigned char)*c < ' ' || *c == '/' || (c == base && *c == '.')) *c = '_';
    if (c - base < LONGEST_FOLDER || (*c & 0xc0) == 0x80) continue;
    *c = '\0';
    break;
  }
  name = base;
  for (int copy = 2; IsTaken(batch, name); copy++)
    name = FitFormat(batch->job, "%s_%d", base, copy);
  return name;
}

/* The row that names the file, or else the well in it. */
static FitWellRow *FindRow(const Batch *batch, const char *path, const char *file)
{
  FitJob *job = batch->job, reading;
  FitWellRow *row = FitWellTableFind(job, &batch->table, file);
  FitRecords records;

  if (!row) row = FitWellTableFind(job, &batch->table, Stem(job, file));
  if (row || !batch->table.count) return row;
  FitJobInit(PETSC_COMM_SELF, &job->arguments, &reading);
  reading.path = path;
  if (FitRecordsRead(&reading, &records)) {
    FitSheetRead(&reading, false);
    const char *const names[] = {records.wells->name, records.wells->id,
                                 FitText(&reading, "-name")};

    for (int i = 0; i < 3 && !row; i++)
      if (names[i] && names[i][0]) row = FitWellTableFind(job, &batch->table, names[i]);
  }
  FitJobClear(&reading);
  return row;
}

/* A well that is new since the earlier results has nothing to be compared with. */
static void CompareWithOwn(FitJob *job, const char *subfolder, ShaleArguments *arguments)
{
  const char *earlier = FitText(job, "-compare_with");

  if (!earlier) return;
  earlier = FitFormat(job, "%s/%s", earlier, subfolder);
  ShaleArgumentsAdd(arguments, "-compare_with",
                    access(FitFormat(job, "%s/fit.json", earlier), F_OK) ? "none" : earlier);
}

static void Show(const Batch *batch, const FitFieldWell *well)
{
  const double *gas = well->sums[FIT_ULTIMATE].at;

  if (!well->fitted)
    (void)fprintf(stderr, "Warning: %s is not fitted: %s\n", well->file, well->status);
  else if (!batch->quiet)
    printf("%s, %s: P90 %.4g, P50 %.4g, P10 %.4g Bcf%s%s\n", well->file, well->name,
           gas[FIT_P90] / FIT_BCF, gas[FIT_P50] / FIT_BCF, gas[FIT_P10] / FIT_BCF,
           well->counts ? "" : "; ", well->counts ? "" : well->status);
}

/* A user's mistake becomes the well's status, and the others go on. */
static PetscErrorCode FitOne(Batch *batch, const char *file, const char *name)
{
  FitJob *job = batch->job, own;
  const char *path = FitFormat(job, "%s/%s", job->path, file), *text = NULL;
  FitWellRow *row = FindRow(batch, path, file);
  FitFieldWell well = {
      .file = file, .folder = Subfolder(batch, name), .group = row ? row->group : ""};
  PetscErrorCode failure;
  FitResult result;

  PetscFunctionBeginUser;
  FitJobInit(job->comm, &job->arguments, &own);
  CompareWithOwn(job, well.folder, &own.arguments);
  FitWellTableApply(&batch->table, row, &own.arguments);
  if (batch->table.path && !row)
    ShaleWarn(&job->notices, "well_not_in_table",
              "%s has no row for %s, which gets the common options", batch->table.path, name);
  PetscCall(PetscPushErrorHandler(PetscReturnErrorHandler, NULL));
  failure = FitHistoryFile(job->comm, &own.arguments, path,
                           FitFormat(job, "%s/%s", job->folder, well.folder), true, &result);
  PetscCall(PetscPopErrorHandler());
  if (failure) PetscCall(PetscErrorMessage(failure, NULL, (void *)&text));
  well.status = FitFormat(job, "%s", failure ? text : "");
  PetscCheck(!failure || failure == PETSC_ERR_USER_INPUT, PETSC_COMM_SELF, failure, "%s",
             well.status);
  well.name = FitFormat(job, "%s", result.name ? result.name : "");
  well.fitted = !failure;
  if (!job->rank && !failure) FitFieldWellKeep(job, &result, &well);
  if (!job->rank) Show(batch, &well);
  if (!ShaleReserve(&batch->wells, &batch->capacity, batch->count, sizeof well)) abort();
  batch->wells[batch->count++] = well;
  FitResultClear(&result);
  FitJobClear(&own);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Conclude(Batch *batch)
{
  FitJob *job = batch->job;
  int fitted = 0;

  PetscFunctionBeginUser;
  for (size_t w = 0; w < batch->count; w++) fitted += batch->wells[w].fitted;
  FitWellTableReview(job, &batch->table);
  if (!job->rank && FitFieldWrite(job, (int)batch->count, batch->wells, batch->quiet)) {
    for (size_t w = 0; w < batch->count; w++)
      FitForget(FitFormat(job, "%s/%s", job->folder, batch->wells[w].folder));
    for (size_t i = 0; !batch->quiet && i < job->notices.count; i++)
      if (!job->notices.items[i].warning) printf("%s\n", job->notices.items[i].text);
    FitShowWarnings(&job->notices, NULL);
  }
  if (!fitted)
    ShaleFail(&job->message, "no history in %s could be fitted: %s", job->path,
              batch->wells[batch->count - 1].status);
  PetscCall(ShaleRaise(job->comm, &job->message));
  if (!batch->quiet)
    PetscCall(PetscPrintf(job->comm, "Fitted %d of %zu; the table is %s/wells.csv\n", fitted,
                          batch->count, job->folder));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FitFolder(FitJob *job, bool quiet)
{
  const char *earlier = FitText(job, "-compare_with"), **files;
  Batch batch = {.job = job, .quiet = quiet};
  int count;

  PetscFunctionBeginUser;
  FitWellTableRead(job, &batch.table);
  files = List(&batch, &count);
  if (ShalePathsAreSame(job->path, job->folder))
    ShaleFail(&job->message, "-output must be another folder than that of the histories");
  if (earlier && access(FitFormat(job, "%s/wells.csv", earlier), F_OK))
    ShaleFail(&job->message, "-compare_with %.200s holds no wells.csv of an earlier fit", earlier);
  if (batch.table.path &&
      ShalePathsAreSame(batch.table.path, FitFormat(job, "%s/wells.csv", job->folder)))
    ShaleFail(&job->message, "the results would replace -well_table %s; give another -output",
              batch.table.path);
  FitJobTakeFolder(job);
  PetscCall(ShaleRaise(job->comm, &job->message));
  for (int i = 0; i < count; i++)
    PetscCall(FitOne(&batch, files[i], ShortName(job, files, count, i)));
  PetscCall(Conclude(&batch));
  free(batch.wells);
  PetscFunctionReturn(PETSC_SUCCESS);
}

void FitFolderCheck(FitJob *job, bool quiet)
{
  const Batch batch = {.job = job};
  int count, read = 0;
  const char **files = List(&batch, &count);

  if (ShalePathsAreSame(job->path, job->folder))
    ShaleFail(&job->message, "-output must be another folder than that of the histories");
  for (int i = 0; !job->message.text[0] && i < count; i++) {
    FitJob own;

    FitJobInit(PETSC_COMM_SELF, &job->arguments, &own);
    own.path = FitFormat(&own, "%s/%s", job->path, files[i]);
    own.folder = FitFormat(&own, "%s/%s", job->folder, ShortName(&own, files, count, i));
    if (!quiet) printf("%s:\n", files[i]);
    if (FitHistoryCheck(&own, quiet)) read++;
    else (void)fprintf(stderr, "Warning: %s is not read: %s\n", files[i], own.message.text);
    FitJobClear(&own);
  }
  if (!read) ShaleFail(&job->message, "no history in %s could be read", job->path);
}
