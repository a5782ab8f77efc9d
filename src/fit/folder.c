#include "fit/folder.h"
#include "base/files.h"
#include "fit/fit.h"
#include "fit/history/check.h"
#include "fit/history/sheet.h"
#include "fit/listing.h"
#include "fit/pad/fit.h"
#include "fit/report/field.h"
#include "fit/report/well_table.h"
#include "fit/report/write.h"

#include <sys/stat.h>
#include <unistd.h>

typedef struct {
  FitJob *job;
  bool quiet;
  FitWellTable table;
  const FitSubfolder *last;
  size_t count, capacity;
  FitFieldWell *wells; /* only the first rank keeps their results */
  FitPadMember *pad;   /* with -pad, the same wells while they wait for each other */
} Batch;

/* One fit's part of a file. */
typedef struct {
  const char *path, *file;
  const char *name; /* for its folder */
  FitSource source;
  bool one_of_many; /* of the file's wells */
  FitWellRow *row;
} Item;

/* A row of the file, in the well table, may say how it is read. A file that cannot be read gives
   no table here, and its fit then says why. Destroy the table in any case. */
static Item Open(const Batch *batch, const char *path, ShaleHistory *table)
{
  const char *slash = strrchr(path, '/');
  Item item = {.path = path, .file = slash ? slash + 1 : path};
  FitJob *job = batch->job, reading;

  item.row = FitWellTableFind(job, &batch->table, item.file);
  if (!item.row) item.row = FitWellTableFind(job, &batch->table, FitStem(job, item.file));
  FitJobInit(PETSC_COMM_SELF, &job->arguments, &reading);
  FitWellTableApply(&batch->table, item.row, &reading.arguments);
  reading.path = path;
  if (FitTableRead(&reading, table)) {
    item.source = (FitSource){table, 0, table->count};
    item.one_of_many = table->count > 1 && !FitHasOwnCase(&reading);
  }
  if (batch->table.count && !item.row && !item.one_of_many) {
    FitSheetRead(&reading, false);
    if (FitText(&reading, "-name"))
      item.row = FitWellTableFind(job, &batch->table, FitText(&reading, "-name"));
    if (FitWellTableActsOnReading(&batch->table, item.row)) item.source.table = NULL;
  }
  FitJobClear(&reading);
  return item;
}

/* Makes the item's options in own, from the common ones and its row. A row that names the well goes
   before one that names its file. */
static void Settle(Batch *batch, Item *item, FitJob *own)
{
  FitJob *job = batch->job;
  const ShaleWellHistory *well = item->source.table && item->source.count == 1
                                     ? &item->source.table->wells[item->source.first]
                                     : NULL;
  FitWellRow *named =
      well && well->name[0] ? FitWellTableFind(job, &batch->table, well->name) : NULL;

  if (!named && well && well->id[0]) named = FitWellTableFind(job, &batch->table, well->id);
  FitJobInit(job->comm, &job->arguments, own);
  if (item->one_of_many) ShaleArgumentsAdd(&own->arguments, "-name", item->name);
  FitWellTableApply(&batch->table, item->row, &own->arguments);
  if (named && named != item->row) {
    FitWellTableApply(&batch->table, item->row = named, &own->arguments);
    if (FitWellTableActsOnReading(&batch->table, named)) item->source.table = NULL;
    if (!item->source.table && item->one_of_many)
      ShaleArgumentsAdd(&own->arguments, "-history_well", item->name);
  }
  if (!item->row) FitWellTableMiss(job, &batch->table, item->name);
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

static void Show(const Batch *batch, bool one_of_many, const FitFieldWell *well)
{
  const double *gas = well->sums[FIT_ULTIMATE].at;

  if (!well->fitted)
    (void)fprintf(stderr, "Warning: %s is not fitted: %s\n", one_of_many ? well->name : well->file,
                  well->status);
  else if (!batch->quiet)
    printf("%s, %s: P90 %.4g, P50 %.4g, P10 %.4g Bcf%s%s\n", well->file, well->name,
           gas[FIT_P90] / FIT_BCF, gas[FIT_P50] / FIT_BCF, gas[FIT_P10] / FIT_BCF,
           well->counts ? "" : "; ", well->counts ? "" : well->status);
}

static void Keep(const Batch *batch, bool one_of_many, FitResult *result, FitFieldWell *well)
{
  if (!batch->job->rank && well->fitted) FitFieldWellKeep(batch->job, result, well);
  if (!batch->job->rank) Show(batch, one_of_many, well);
  FitResultClear(result);
}

/* A user's mistake becomes the well's status, and the others go on. A pad's well is only prepared,
   and its mistake is the pad's. */
static PetscErrorCode FitOne(Batch *batch, Item item)
{
  FitJob *job = batch->job, own;
  FitFieldWell well = {.file = item.file};
  const char *text = NULL;
  PetscErrorCode failure;
  FitResult alone, *result = batch->pad ? FitAllocate(job, 1, sizeof *result) : &alone;

  PetscFunctionBeginUser;
  batch->last = FitSubfolderAdd(job, batch->last, item.name);
  well.folder = batch->last->name;
  Settle(batch, &item, &own);
  if (batch->pad && !item.row) {
    FitJobClear(&own);
    PetscFunctionReturn(PETSC_SUCCESS);
  }
  for (size_t w = 0; batch->pad && w < batch->count; w++)
    ShaleRequire(batch->pad[w].row != item.row, job->comm, "%s: the well %.60s has two histories",
                 batch->table.path, item.row->well);
  if (batch->pad) {
    batch->pad[batch->count] = (FitPadMember){.fit = result, .row = item.row};
    FitPadSetSpacing(job, &batch->table, item.path, &batch->pad[batch->count], &own.arguments);
    PetscCall(ShaleRaise(job->comm, &job->message));
  }
  CompareWithOwn(job, well.folder, &own.arguments);
  well.group = item.row ? item.row->group : "";
  PetscCall(PetscPushErrorHandler(PetscReturnErrorHandler, NULL));
  const char *folder = FitFormat(job, "%s/%s", job->folder, well.folder);

  failure =
      batch->pad
          ? FitPrepare(job->comm, &own.arguments, item.path, item.source, folder, result)
          : FitHistoryFile(job->comm, &own.arguments, item.path, item.source, folder, true, result);
  PetscCall(PetscPopErrorHandler());
  if (failure) PetscCall(PetscErrorMessage(failure, NULL, (void *)&text));
  well.status = FitFormat(job, "%s", failure ? text : "");
  PetscCheck(!failure || failure == PETSC_ERR_USER_INPUT, PETSC_COMM_SELF, failure, "%s",
             well.status);
  ShaleRequire(!failure || !batch->pad, job->comm, "%s: %s", item.name, well.status);
  well.name = FitFormat(job, "%s", result->name ? result->name : item.one_of_many ? item.name : "");
  well.fitted = !failure;
  if (!batch->pad) Keep(batch, item.one_of_many, result, &well);
  if (!ShaleReserve(&batch->wells, &batch->capacity, batch->count, sizeof well)) abort();
  batch->wells[batch->count++] = well;
  FitJobClear(&own);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode FitEach(Batch *batch, Item item)
{
  const ShaleHistory *table = item.source.table;

  PetscFunctionBeginUser;
  if (!item.one_of_many) PetscFunctionReturn(FitOne(batch, item));
  FitWarnOfIdle(batch->job, "-name", "on a table of several wells");
  for (size_t w = 0; w < table->count; w++) {
    item.source = (FitSource){table, w, 1};
    item.name = table->wells[w].name;
    PetscCall(FitOne(batch, item));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode FitTogether(Batch *batch)
{
  FitJob *job = batch->job;

  PetscFunctionBeginUser;
  for (const FitWellRow *row = batch->table.rows; row < batch->table.rows + batch->table.count;
       row++)
    ShaleRequire(row->used, job->comm, "%s: %s holds no history of the well %.60s",
                 batch->table.path, job->path, row->well);
  ShaleRequire((int)batch->count == batch->table.count, job->comm,
               "%s needs one row for each well, and not for a file of several", batch->table.path);
  PetscCall(FitPadFit(job, (int)batch->count, batch->pad, batch->quiet));
  for (size_t w = 0; w < batch->count; w++) {
    PetscCall(FitConclude(batch->pad[w].fit, true));
    Keep(batch, false, batch->pad[w].fit, &batch->wells[w]);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static void ShowNotices(const Batch *batch)
{
  const ShaleNotices *notices = &batch->job->notices;

  for (size_t i = 0; !batch->quiet && i < notices->count; i++)
    if (!notices->items[i].warning) printf("%s\n", notices->items[i].text);
  FitShowWarnings(notices, NULL);
}

static PetscErrorCode Conclude(Batch *batch)
{
  FitJob *job = batch->job;
  int fitted = 0;

  PetscFunctionBeginUser;
  if (batch->pad) PetscCall(FitTogether(batch));
  for (size_t w = 0; w < batch->count; w++) fitted += batch->wells[w].fitted;
  FitWellTableReview(job, &batch->table, true);
  if (!job->rank && FitFieldWrite(job, (int)batch->count, batch->wells, batch->quiet)) {
    for (size_t w = 0; w < batch->count; w++)
      FitForget(FitFormat(job, "%s/%s", job->folder, batch->wells[w].folder));
    if (batch->pad) FitForget(job->folder);
    ShowNotices(batch);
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

static PetscErrorCode Begin(const Batch *batch)
{
  FitJob *job = batch->job;
  const char *earlier = FitText(job, "-compare_with"),
             *table = FitFormat(job, "%s/wells.csv", job->folder);

  PetscFunctionBeginUser;
  if (ShalePathsAreSame(job->path, job->folder))
    ShaleFail(&job->message, "-output must be another folder than that of the histories");
  if (ShalePathsAreSame(job->path, table) ||
      ShalePathsAreSame(job->path, FitFormat(job, "%s/monthly.csv", job->folder)) ||
      (batch->table.path && ShalePathsAreSame(batch->table.path, table)))
    ShaleFail(&job->message, "the results would replace an input file in %s; give another -output",
              job->folder);
  if (earlier && access(FitFormat(job, "%s/wells.csv", earlier), F_OK))
    ShaleFail(&job->message, "-compare_with %.200s holds no wells.csv of an earlier fit", earlier);
  FitJobTakeFolder(job);
  PetscCall(ShaleRaise(job->comm, &job->message));
  if (!job->rank) (void)unlink(FitFormat(job, "%s/" FIT_PAD_FILE, job->folder));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode FitFolder(Batch *batch)
{
  FitJob *job = batch->job;
  int count;
  const char **files = FitListHistories(job, batch->table.path, &count);

  PetscFunctionBeginUser;
  PetscCall(Begin(batch));
  for (int i = 0; i < count; i++) {
    ShaleHistory table;
    Item item = Open(batch, FitFormat(job, "%s/%s", job->path, files[i]), &table);

    item.name = FitShortName(job, files, count, i);
    PetscCall(FitEach(batch, item));
    ShaleHistoryDestroy(&table);
  }
  PetscCall(Conclude(batch));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Its results go into the output folder itself. */
static PetscErrorCode FitAlone(Batch *batch, Item item)
{
  FitJob *job = batch->job, own;
  PetscErrorCode failure;
  FitResult result;

  PetscFunctionBeginUser;
  if (ShalePathsAreSame(job->path, FitFormat(job, "%s/monthly.csv", job->folder)))
    ShaleFail(&job->message, "the results would replace %s; give another -output", job->path);
  if (batch->pad)
    ShaleFail(&job->message,
              "-pad needs the histories of several wells, and no -mesh or -fractures");
  PetscCall(ShaleRaise(job->comm, &job->message));
  Settle(batch, &item, &own);
  FitWellTableReview(job, &batch->table, false);
  if (!job->rank) ShowNotices(batch);
  failure = FitHistoryFile(job->comm, &own.arguments, job->path, item.source, job->folder,
                           batch->quiet, &result);
  FitResultClear(&result);
  FitJobClear(&own);
  if (!failure && !job->rank) FitForget(job->folder);
  PetscFunctionReturn(failure);
}

static PetscErrorCode FitFile(Batch *batch)
{
  ShaleHistory table;
  Item item = Open(batch, batch->job->path, &table);

  PetscFunctionBeginUser;
  item.name = item.file;
  if (item.one_of_many) {
    PetscCall(Begin(batch));
    PetscCall(FitEach(batch, item));
    PetscCall(Conclude(batch));
  } else PetscCall(FitAlone(batch, item));
  ShaleHistoryDestroy(&table);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FitAll(FitJob *job, bool quiet)
{
  Batch batch = {.job = job, .quiet = quiet};
  struct stat status;

  PetscFunctionBeginUser;
  if (FitWellTableRead(job, &batch.table) && FitText(job, "-pad") &&
      FitPadCheckTable(job, &batch.table))
    batch.pad = FitAllocate(job, (size_t)batch.table.count, sizeof *batch.pad);
  PetscCall(ShaleRaise(job->comm, &job->message));
  PetscCall(!stat(job->path, &status) && S_ISDIR(status.st_mode) ? FitFolder(&batch)
                                                                 : FitFile(&batch));
  free(batch.wells);
  PetscFunctionReturn(PETSC_SUCCESS);
}

void FitFolderCheck(FitJob *job, bool quiet)
{
  const FitSubfolder *last = NULL;
  int count, read = 0;
  const char **files = FitListHistories(job, FitText(job, "-well_table"), &count);

  if (ShalePathsAreSame(job->path, job->folder))
    ShaleFail(&job->message, "-output must be another folder than that of the histories");
  for (int i = 0; !job->message.text[0] && i < count; i++) {
    FitJob own;

    FitJobInit(PETSC_COMM_SELF, &job->arguments, &own);
    own.path = FitFormat(&own, "%s/%s", job->path, files[i]);
    last = FitSubfolderAdd(job, last, FitShortName(job, files, count, i));
    own.folder = FitFormat(&own, "%s/%s", job->folder, last->name);
    if (!quiet) printf("%s:\n", files[i]);
    if (FitHistoryCheck(&own, quiet)) read++;
    else (void)fprintf(stderr, "Warning: %s is not read: %s\n", files[i], own.message.text);
    FitJobClear(&own);
  }
  if (!read) ShaleFail(&job->message, "no history in %s could be read", job->path);
}
