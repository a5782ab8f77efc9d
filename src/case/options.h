/* Reads options from PETSc's database, with units, and keeps a record of each for -help, the
   summary and checkpoints. The first mistake is kept in message, and reading goes on. */
#pragma once
#include "base/error.h"
#include "text/options/arguments.h"
#include "text/units.h"

typedef struct {
  char *name;
  char *text;  /* as given, or else the default; NULL if there is neither or it is "none" */
  char *value; /* in SI, or a file's hash: equal values mean equal cases */
  char *path;  /* where an input file was found */
  const char *fallback, *help, *section;
  bool given;
  bool fixed; /* a restart cannot change it */
} ShaleSetting;

typedef struct ShaleOptions {
  size_t count, capacity;
  ShaleSetting *settings;
  ShaleMessage message;
  /* While it is read: */
  const ShaleArguments *arguments;    /* has the folders to look for inputs in; may be NULL */
  const struct ShaleOptions *earlier; /* the record of the run before; may be NULL */
  /* These hold for the options that are read next. */
  char prefix[96]; /* "-", or "-well_a_" */
  const char *section;
  bool fixed;
  bool gas; /* the benchmarks' constant fluid takes numbers of any size */
} ShaleOptions;

typedef enum {
  SHALE_ANY,
  SHALE_POSITIVE,
  SHALE_NOT_NEGATIVE,
  SHALE_FRACTION,         /* from 0 to 1 */
  SHALE_POSITIVE_FRACTION /* above 0, up to 1 */
} ShaleRange;

void ShaleOptionsSection(ShaleOptions *options, const char *section, bool fixed);

/* Names stand without the prefix, and defaults are text as a user would give it, or NULL. */
bool ShaleOptionsGiven(const ShaleOptions *options, const char *name);
bool ShaleOptionsIsNone(const ShaleOptions *options, const char *name);
const char *ShaleOptionsText(ShaleOptions *options, const char *name, const char *fallback,
                             const char *help);
/* NaN if it has no value. */
double ShaleOptionsQuantity(ShaleOptions *options, const char *name, const char *fallback,
                            ShaleDimension dimension, ShaleRange range, const char *help);
/* Up to capacity quantities between commas. Returns how many. */
int ShaleOptionsList(ShaleOptions *options, const char *name, const char *fallback,
                     ShaleDimension dimension, ShaleRange range, int capacity, double values[],
                     const char *help);
PetscInt ShaleOptionsInteger(ShaleOptions *options, const char *name, const char *fallback,
                             ShaleRange range, const char *help);
/* The position in choices, which are written "imex|picard"; -1 if it has no value. */
int ShaleOptionsChoice(ShaleOptions *options, const char *name, const char *fallback,
                       const char *choices, const char *help);
bool ShaleOptionsFlag(ShaleOptions *options, const char *name, bool fallback, const char *help);
/* Metres in a unit such as "ft" or "0.3048"; NaN if it has no value. */
double ShaleOptionsLengthUnit(ShaleOptions *options, const char *name, const char *help);
/* The path at which an input file exists, or NULL. */
const char *ShaleOptionsFile(ShaleOptions *options, const char *name, const char *help);

/* Makes the option read last stand for the contents of its file, not for the name. */
void ShaleOptionsSetHash(ShaleOptions *options, uint64_t hash);

/* Adds to the record an option that a solver reads. */
void ShaleOptionsNote(ShaleOptions *options, const char *name, const char *text);

/* Whether the name starts with one of these, which are written "-ksp_|-pc_". */
bool ShaleSettingStartsWith(const ShaleSetting *setting, const char *starts);
/* Whether two records have the same options with the same values, among those that matter. */
bool ShaleOptionsAgree(const ShaleOptions *a, const ShaleOptions *b,
                       bool (*matters)(const ShaleSetting *));

void ShaleOptionsDestroy(ShaleOptions *options);
