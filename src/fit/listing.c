#include "fit/listing.h"
#include "base/files.h"

#include <dirent.h>
#include <strings.h>

enum { LONGEST_FOLDER = 200 };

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

const char **FitListHistories(FitJob *job, const char *but, int *count)
{
  struct dirent **entries = NULL;
  const int all = scandir(job->path, &entries, IsHistory, ByName);
  const char **files = (const char **)FitAllocate(job, (size_t)PetscMax(all, 0), sizeof *files);

  *count = 0;
  for (int i = 0; i < all; i++) {
    const char *path = FitFormat(job, "%s/%s", job->path, entries[i]->d_name);

    if (!but || !ShalePathsAreSame(path, but)) files[(*count)++] = strrchr(path, '/') + 1;
    free(entries[i]);
  }
  free((void *)entries);
  if (!*count) ShaleFail(&job->message, "%s holds no workbook or table", job->path);
  return files;
}

const char *FitStem(FitJob *job, const char *file)
{
  const char *dot = strrchr(file, '.');

  return FitFormat(job, "%.*s", dot ? (int)(dot - file) : (int)strlen(file), file);
}

const char *FitShortName(FitJob *job, const char **files, int count, int own)
{
  const char *ending = strrchr(files[own], '.');

  for (int i = 0; i < count; i++)
    if (i != own && !strncasecmp(files[i], files[own], (size_t)(ending - files[own]) + 1))
      return FitFormat(job, "%s_%s", FitStem(job, files[own]), ending + 1);
  return FitStem(job, files[own]);
}

/* Some file systems ignore the case of letters. */
static bool IsTaken(const FitSubfolder *earlier, const char *folder)
{
  static const char *const own[] = {"wells.csv",   "field.json",  "type_wells.csv",
                                    "monthly.csv", "report.html", "fit.json"};

  for (size_t i = 0; i < sizeof own / sizeof *own; i++)
    if (!strcasecmp(folder, own[i])) return true;
  for (; earlier; earlier = earlier->earlier)
    if (!strcasecmp(folder, earlier->name)) return true;
  return false;
}

const FitSubfolder *FitSubfolderAdd(FitJob *job, const FitSubfolder *earlier, const char *name)
{
  FitSubfolder *folder = FitAllocate(job, 1, sizeof *folder);
  ShaleMessage ignored = {""};
  char *text = NULL, *base;
  const bool decoded = ShaleTextDecode("", name, strlen(name), NULL, &text, &ignored);

  base = FitFormat(job, "%s", decoded && text[0] ? text : "well");
  free(text);
  for (char *c = base; *c; c++) {
    if ((unsigned char)*c < ' ' || *c == '/' || (c == base && *c == '.')) *c = '_';
    if (c - base < LONGEST_FOLDER || (*c & 0xc0) == 0x80) continue;
    *c = '\0';
    break;
  }
  name = base;
  for (int copy = 2; IsTaken(earlier, name); copy++) name = FitFormat(job, "%s_%d", base, copy);
  *folder = (FitSubfolder){name, earlier};
  return folder;
}
