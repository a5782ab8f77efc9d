/* Reads the options of text/options/table.c from PETSc's current database, and keeps a record of
   each for the summary, checkpoints and reruns. The first mistake is kept in message, and reading
   goes on. */
#pragma once
#include "base/error.h"
#include "text/options/arguments.h"
#include "text/options/table.h"

typedef struct {
  char *name;
  char *text;   /* as given, or else the default; NULL if there is neither or it is "none" */
  char *value;  /* in SI, or a file's hash: equal values mean equal cases */
  char *former; /* another value, by which older checkpoints know the same file; or NULL */
  char *path;   /* where an input file was found */
  const ShaleOption *option; /* NULL for an option that PETSc or the two-grid reads */
  bool given;
  bool fixed; /* a restart cannot change it */
} ShaleSetting;

/* The step in an option's logarithm over which its derivatives are differenced. It leaves an error
   of about its own size, and round-off of 1e-11. */
#define SHALE_NUDGE 1e-5

typedef struct ShaleOptions {
  size_t count, capacity;
  ShaleSetting *settings;
  ShaleMessage message;
  /* These hold for the options that are read next. */
  const ShaleArguments *arguments;    /* has the folders to look for inputs in; may be NULL */
  const struct ShaleOptions *earlier; /* the record of the run before; may be NULL */
  char prefix[96];                    /* "-", or "-well_a_" */
  const char *nudged;   /* the option, without its dash, to raise by SHALE_NUDGE; or NULL */
  const char *fallback; /* see ShaleOptionsDefault */
  bool gas;             /* the benchmarks' constant fluid takes numbers of any size */
} ShaleOptions;

/* Names stand without the prefix. */
bool ShaleOptionsGiven(const ShaleOptions *options, const char *name);
bool ShaleOptionsIsNone(const ShaleOptions *options, const char *name);

/* Replaces the table's default for the option that is read next, unless text is NULL. */
void ShaleOptionsDefault(ShaleOptions *options, const char *text);

const char *ShaleOptionsText(ShaleOptions *options, const char *name);
/* NaN if it has no value. */
double ShaleOptionsQuantity(ShaleOptions *options, const char *name);
/* Up to capacity quantities between commas. Returns how many. */
int ShaleOptionsList(ShaleOptions *options, const char *name, int capacity, double values[]);
PetscInt ShaleOptionsInteger(ShaleOptions *options, const char *name);
/* The position among the table's words; -1 if it has no value. */
int ShaleOptionsChoice(ShaleOptions *options, const char *name);
bool ShaleOptionsFlag(ShaleOptions *options, const char *name);
/* Metres in a unit such as "ft" or "0.3048"; NaN if it has no value. */
double ShaleOptionsLengthUnit(ShaleOptions *options, const char *name);
/* The path at which an input file exists, or NULL. */
const char *ShaleOptionsFile(ShaleOptions *options, const char *name);

/* Makes the option read last stand for the contents of its file, not for the name. */
void ShaleOptionsSetHash(ShaleOptions *options, uint64_t hash);
void ShaleOptionsSetFormerHash(ShaleOptions *options, uint64_t hash);

/* Adds to the record an option that a solver reads. */
void ShaleOptionsNote(ShaleOptions *options, const char *name, const char *text);

void ShaleSettingSetValue(ShaleSetting *setting, const char *value);
void ShaleSettingSetHash(ShaleSetting *setting, uint64_t hash);
/* Whether the name starts with one of these, which are written "-ksp_|-pc_". */
bool ShaleSettingStartsWith(const ShaleSetting *setting, const char *starts);
/* Whether two records have the same options with the same values, among those that matter. */
bool ShaleOptionsAgree(const ShaleOptions *a, const ShaleOptions *b,
                       bool (*matters)(const ShaleSetting *));

void ShaleOptionsDestroy(ShaleOptions *options);
