#include "case/options.h"
#include "text/text.h"

#include <inttypes.h>
#include <strings.h>
#include <unistd.h>

#define NAME_LENGTH 160

void ShaleOptionsSection(ShaleOptions *options, const char *section, bool fixed)
{
  options->section = section;
  options->fixed = fixed;
}

static bool Find(const ShaleOptions *options, const char *name, char full[NAME_LENGTH],
                 const char **text)
{
  PetscBool found = PETSC_FALSE;

  (void)snprintf(full, NAME_LENGTH, "%s%s", options->prefix, name);
  *text = NULL;
  (void)PetscOptionsFindPair(NULL, NULL, full, text, &found);
  return found;
}

static bool IsNone(const char *text)
{
  return text && strcasecmp(text, "none") == 0;
}

bool ShaleOptionsGiven(const ShaleOptions *options, const char *name)
{
  char full[NAME_LENGTH];
  const char *text;

  return Find(options, name, full, &text) && !IsNone(text);
}

bool ShaleOptionsIsNone(const ShaleOptions *options, const char *name)
{
  char full[NAME_LENGTH];
  const char *text;

  return Find(options, name, full, &text) && IsNone(text);
}

static void SetValue(ShaleSetting *setting, const char *value)
{
  free(setting->value);
  setting->value = strdup(value);
}

static ShaleSetting *Add(ShaleOptions *options, const char *name, const char *text, bool given)
{
  ShaleSetting *setting;

  if (!ShaleReserve(&options->settings, &options->capacity, options->count, sizeof *setting))
    abort();
  setting = &options->settings[options->count++];
  *setting =
      (ShaleSetting){.name = strdup(name), .text = text ? strdup(text) : NULL, .given = given};
  SetValue(setting, text ? text : "none");
  return setting;
}

void ShaleOptionsNote(ShaleOptions *options, const char *name, const char *text)
{
  Add(options, name, text ? text : "", true);
}

/* bare is what the option means when it stands alone, or NULL if it needs a value. */
static ShaleSetting *Record(ShaleOptions *options, const char *name, const char *fallback,
                            const char *bare, const char *help)
{
  char full[NAME_LENGTH];
  const char *text;
  bool given = Find(options, name, full, &text);
  ShaleSetting *setting;

  if (given && (!text || !*text)) text = bare;
  if (given && !text) ShaleFail(&options->message, "%s needs a value", full);
  given = given && text && !IsNone(text);
  setting = Add(options, full, given ? text : fallback, given);
  setting->fallback = fallback;
  setting->help = help;
  setting->section = options->section;
  setting->fixed = options->fixed;
  return setting;
}

const char *ShaleOptionsText(ShaleOptions *options, const char *name, const char *fallback,
                             const char *help)
{
  return Record(options, name, fallback, NULL, help)->text;
}

static void Refuse(ShaleOptions *options, const ShaleSetting *setting, const char *reason)
{
  ShaleFail(&options->message, "%s %.200s: %s", setting->name, setting->text, reason);
}

static const char *RangeFault(double value, ShaleRange range)
{
  switch (range) {
  case SHALE_POSITIVE: return value > 0 ? NULL : "it must be greater than 0";
  case SHALE_NOT_NEGATIVE: return value >= 0 ? NULL : "it must not be negative";
  case SHALE_FRACTION: return value >= 0 && value <= 1 ? NULL : "it must be from 0 to 1";
  case SHALE_POSITIVE_FRACTION:
    return value > 0 && value <= 1 ? NULL : "it must be greater than 0 and at most 1";
  default: return NULL;
  }
}

/* With a gas, these plain numbers are field values that have lost their unit. */
static const char *UnitFault(const char *word, ShaleDimension dimension, double value)
{
  char *end;

  (void)strtod(word, &end);
  if (end[strspn(end, " ")]) return NULL;
  if (dimension == SHALE_PERMEABILITY && value > 1e-5)
    return "a plain permeability is in m2; add the unit, mD or m2";
  if (dimension == SHALE_PRESSURE && value > 0 && value < 2e4)
    return "a plain pressure is in Pa; add the unit, such as psi, bar or Pa";
  if (dimension == SHALE_VISCOSITY && value > 1e-3)
    return "a plain viscosity is in Pa.s; add the unit, cP or Pa.s";
  if (dimension == SHALE_DENSITY && value < 500)
    return "a plain density is in kg/m3; add the unit, such as g/cc, lb/ft3 or kg/m3";
  return NULL;
}

static int Parse(ShaleOptions *options, ShaleSetting *setting, ShaleDimension dimension,
                 ShaleRange range, int capacity, double values[])
{
  ShaleMessage fault = {""};
  char *copy = strdup(setting->text), *rest = copy, *canonical = NULL;
  size_t length;
  FILE *stream = open_memstream(&canonical, &length);
  int count = 0;

  for (const char *word; !fault.text[0] && (word = strsep(&rest, ","));) {
    if (count == capacity && capacity == 1)
      ShaleFail(&fault, "give one value, with a decimal point");
    else if (count == capacity) ShaleFail(&fault, "give at most %d values", capacity);
    else if (ShaleQuantityParse(word, dimension, &values[count], &fault)) {
      const char *reason = RangeFault(values[count], range);

      if (!reason && options->gas) reason = UnitFault(word, dimension, values[count]);
      if (reason) ShaleFail(&fault, "%s", reason);
      (void)fprintf(stream, "%s%.12g", count ? "," : "", values[count]);
      count++;
    }
  }
  (void)fclose(stream);
  SetValue(setting, canonical);
  free(canonical);
  free(copy);
  if (fault.text[0]) Refuse(options, setting, fault.text);
  return fault.text[0] ? 0 : count;
}

int ShaleOptionsList(ShaleOptions *options, const char *name, const char *fallback,
                     ShaleDimension dimension, ShaleRange range, int capacity, double values[],
                     const char *help)
{
  ShaleSetting *setting = Record(options, name, fallback, NULL, help);

  return setting->text ? Parse(options, setting, dimension, range, capacity, values) : 0;
}

double ShaleOptionsQuantity(ShaleOptions *options, const char *name, const char *fallback,
                            ShaleDimension dimension, ShaleRange range, const char *help)
{
  double value = NAN;

  return ShaleOptionsList(options, name, fallback, dimension, range, 1, &value, help) ? value : NAN;
}

PetscInt ShaleOptionsInteger(ShaleOptions *options, const char *name, const char *fallback,
                             ShaleRange range, const char *help)
{
  const double value = ShaleOptionsQuantity(options, name, fallback, SHALE_NUMBER, range, help);

  if (value == floor(value) && fabs(value) <= 1e9) return (PetscInt)value;
  if (!isnan(value))
    Refuse(options, &options->settings[options->count - 1], "it must be a whole number up to 1e9");
  return 0;
}

static int Choose(ShaleOptions *options, ShaleSetting *setting, const char *choices)
{
  ShaleMessage fault = {""};
  const size_t length = strlen(setting->text);
  int position = 0;

  for (const char *choice = choices; *choice; position++) {
    const size_t span = strcspn(choice, "|");

    if (span == length && strncasecmp(choice, setting->text, span) == 0) {
      memcpy(setting->value, choice, span);
      return position;
    }
    choice += span + (choice[span] == '|');
  }
  ShaleFail(&fault, "choose one of %s", choices);
  Refuse(options, setting, fault.text);
  return 0;
}

int ShaleOptionsChoice(ShaleOptions *options, const char *name, const char *fallback,
                       const char *choices, const char *help)
{
  ShaleSetting *setting = Record(options, name, fallback, NULL, help);

  return setting->text ? Choose(options, setting, choices) : -1;
}

bool ShaleOptionsFlag(ShaleOptions *options, const char *name, bool fallback, const char *help)
{
  ShaleSetting *setting = Record(options, name, fallback ? "true" : "false", "true", help);
  const bool flag = Choose(options, setting, "false|true|no|yes|off|on|0|1") % 2;

  SetValue(setting, flag ? "true" : "false");
  return flag;
}

double ShaleOptionsLengthUnit(ShaleOptions *options, const char *name, const char *help)
{
  ShaleSetting *setting = Record(options, name, NULL, NULL, help);
  ShaleMessage fault = {""};
  double metres = 1;

  if (!setting->text) return NAN;
  if (!ShaleUnitKnown(setting->text))
    Parse(options, setting, SHALE_LENGTH, SHALE_POSITIVE, 1, &metres);
  else if (!ShaleUnitConvert(setting->text, SHALE_LENGTH, &metres, &fault))
    Refuse(options, setting, fault.text);
  return metres;
}

/* A rerun needs no mesh file, and its program may have changed the working directory. */
static const char *EarlierPath(const ShaleOptions *earlier, const ShaleSetting *setting)
{
  for (size_t i = 0; earlier && i < earlier->count; i++) {
    const ShaleSetting *old = &earlier->settings[i];

    if (old->path && !strcmp(old->name, setting->name) && !strcmp(old->text, setting->text))
      return old->path;
  }
  return NULL;
}

const char *ShaleOptionsFile(ShaleOptions *options, const char *name, const char *help)
{
  ShaleSetting *setting = Record(options, name, NULL, NULL, help);
  size_t folders = options->arguments ? options->arguments->folder_count : 0;
  char beside[PATH_MAX];
  const char *path = setting->text;

  if (!path) return NULL;
  if (path[0] == '/') folders = 0;
  for (size_t f = folders; f > 0 && access(path, F_OK) != 0; path = beside)
    (void)snprintf(beside, sizeof beside, "%s/%s", options->arguments->folders[--f], setting->text);
  if (access(path, F_OK) != 0) path = EarlierPath(options->earlier, setting);
  if (path) setting->path = strdup(path);
  else
    Refuse(options, setting,
           folders ? "there is no such file, here or beside the options file"
                   : "there is no such file");
  return setting->path;
}

void ShaleOptionsSetHash(ShaleOptions *options, uint64_t hash)
{
  char value[64];

  (void)snprintf(value, sizeof value, "a file with hash %016" PRIx64, hash);
  SetValue(&options->settings[options->count - 1], value);
}

bool ShaleSettingStartsWith(const ShaleSetting *setting, const char *starts)
{
  for (size_t span; (span = strcspn(starts, "|")); starts += span + (starts[span] == '|'))
    if (strncasecmp(setting->name, starts, span) == 0) return true;
  return false;
}

static bool Equal(const char *a, const char *b)
{
  return a && b ? strcmp(a, b) == 0 : a == b;
}

bool ShaleOptionsAgree(const ShaleOptions *a, const ShaleOptions *b,
                       bool (*matters)(const ShaleSetting *))
{
  for (size_t i = 0, j = 0;; i++, j++) {
    while (i < a->count && !matters(&a->settings[i])) i++;
    while (j < b->count && !matters(&b->settings[j])) j++;
    if (i == a->count || j == b->count) return i == a->count && j == b->count;
    if (!Equal(a->settings[i].name, b->settings[j].name) ||
        !Equal(a->settings[i].value, b->settings[j].value) ||
        a->settings[i].given != b->settings[j].given ||
        !Equal(a->settings[i].path, b->settings[j].path))
      return false;
  }
}

void ShaleOptionsDestroy(ShaleOptions *options)
{
  for (size_t i = 0; i < options->count; i++) {
    free(options->settings[i].name);
    free(options->settings[i].text);
    free(options->settings[i].value);
    free(options->settings[i].path);
  }
  free(options->settings);
  *options = (ShaleOptions){0};
}
