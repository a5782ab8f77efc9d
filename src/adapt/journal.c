#include "adapt/journal.h"
#include "base/hash.h"
#include "base/hdf5.h"

#include <dirent.h>
#include <inttypes.h>
#include <unistd.h>

#define FORMAT "shaleflow trial"
enum { VERSION = 1, READING_WIDTH = sizeof(ShaleReading) / sizeof(double) };

typedef struct {
  char text[PATH_MAX];
} Path;

static Path JournalIn(const char *folder)
{
  Path path;

  (void)snprintf(path.text, sizeof path.text, "%s/search", folder);
  return path;
}

static Path TrialIn(const char *folder, uint64_t key)
{
  Path path;

  (void)snprintf(path.text, sizeof path.text, "%s/search/trial_%016" PRIx64 ".h5", folder, key);
  return path;
}

bool ShaleShapesSearch(const ShaleSetting *setting)
{
  return setting->option &&
         !ShaleSettingStartsWith(setting, "-output|-overwrite|-quiet|-progress|-probe|-checkpoint|"
                                          "-stop|-restart|-resume|-sensitivities");
}

static uint64_t HashText(uint64_t hash, const char *text)
{
  for (; text && *text; text++) hash = ShaleHash(hash, (unsigned char)*text);
  return ShaleHashMix(hash);
}

uint64_t ShaleJournalKey(const ShaleCase *description, const ShaleMesh *coarse,
                         const ShaleOrder *order)
{
  const ShaleOptions *options = &description->options;
  const double words[] = {ShaleCaseHashControls(description),
                          order->spacing,
                          1 + order->halved,
                          order->refinements,
                          order->probed,
                          order->candidate};
  uint64_t key = coarse->identity + ShaleHashWords(words, 0, sizeof words / sizeof *words);

  for (const ShaleSetting *s = options->settings; s < options->settings + options->count; s++)
    if (ShaleShapesSearch(s)) key += HashText(HashText(0, s->name), s->value);
  return key;
}

static ShaleH5Slab SlabOf(const ShaleH5 *file, const ShaleReadings *readings)
{
  return ShaleH5Table(file, SHALE_H5_DOUBLE, (int64_t)(readings->targets * readings->sources) + 1,
                      READING_WIDTH);
}

PetscErrorCode ShaleJournalWrite(const char *folder, uint64_t key, const ShaleOutcome *outcome)
{
  const int64_t count = (int64_t)outcome->pressure_count;
  ShaleH5 file;

  PetscFunctionBeginUser;
  PetscCall(ShaleJournalOpen(folder));
  ShaleH5Create(PETSC_COMM_SELF, TrialIn(folder, key).text, 8 * (double)count, &file);
  ShaleH5WriteText(&file, "format", FORMAT);
  ShaleH5WriteNumber(&file, "format_version", VERSION);
  ShaleH5WriteNumber(&file, "steps", (double)outcome->steps);
  ShaleH5Write(&file, "readings", SlabOf(&file, &outcome->readings), outcome->readings.items);
  if (count)
    ShaleH5Write(&file, "pressures", ShaleH5Table(&file, SHALE_H5_DOUBLE, count, 0),
                 outcome->pressures);
  PetscCall(ShaleH5Commit(&file, false));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleJournalRead(const char *folder, uint64_t key, ShaleOutcome *outcome,
                                bool *found)
{
  const Path path = TrialIn(folder, key);
  const int64_t count = (int64_t)outcome->pressure_count;
  ShaleH5 file;
  double steps;

  PetscFunctionBeginUser;
  *found = access(path.text, R_OK) == 0;
  if (!*found) PetscFunctionReturn(PETSC_SUCCESS);
  ShaleH5Open(PETSC_COMM_SELF, path.text, &file);
  ShaleH5Require(&file, ShaleH5ReadNumber(&file, "format_version") == VERSION, "format_version");
  steps = ShaleH5ReadNumber(&file, "steps");
  ShaleH5Require(&file, steps >= 1 && steps < 1e15, "steps");
  ShaleH5Read(&file, "readings", SlabOf(&file, &outcome->readings), outcome->readings.items);
  if (count) {
    PetscCall(PetscMalloc1(count, &outcome->pressures));
    ShaleH5Read(&file, "pressures", ShaleH5Table(&file, SHALE_H5_DOUBLE, count, 0),
                outcome->pressures);
  }
  ShaleH5Close(&file);
  *found = !ShaleH5Failed(&file);
  if (*found) outcome->steps = (size_t)steps;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleJournalOpen(const char *folder)
{
  ShaleMessage message = {""};

  ShaleFolderCreate(JournalIn(folder).text, &message);
  return ShaleRaise(PETSC_COMM_SELF, &message);
}

bool ShaleJournalExists(const char *folder)
{
  return access(JournalIn(folder).text, R_OK) == 0;
}

/* Files of other names are the user's, and keep the folder. */
void ShaleJournalRemove(const char *folder)
{
  const Path path = JournalIn(folder);
  DIR *list = opendir(path.text);

  if (!list) return;
  for (const struct dirent *entry; (entry = readdir(list));)
    if (!strncmp(entry->d_name, "trial_", 6) && strspn(entry->d_name + 6, "0123456789abcdef") == 16)
      (void)unlinkat(dirfd(list), entry->d_name, 0);
  (void)closedir(list);
  (void)rmdir(path.text);
}
