#include "case/options.h"
#include "text/options/lookup.h"
#include "text/options/values.h"
#include "text/text.h"

#include <ctype.h>
#include <inttypes.h>
#include <strings.h>

#define NAME_LENGTH 160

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

void ShaleSettingSetValue(ShaleSetting *setting, const char *value)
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
  ShaleSettingSetValue(setting, text ? text : "none");
  return setting;
}

void ShaleOptionsNote(ShaleOptions *options, const char *name, const char *text)
{
  Add(options, name, text ? text : "", true);
}

void ShaleOptionsDefault(ShaleOptions *options, const char *text)
{
  options->fallback = text;
}

/* Reading an option that the table lacks is a fault of the program. */
static ShaleOptionMatch Declaration(const ShaleOptions *options, const char *name)
{
  const int stem = (int)strcspn(options->prefix, "_");
  char declared[NAME_LENGTH];
  ShaleOptionMatch match;

  (void)snprintf(declared, sizeof declared, "%.*s%s%s", stem, options->prefix,
                 options->prefix[stem] ? "_NAME_" : "", name);
  match = ShaleOptionFind(SHALE_SIMULATOR_OR_GEOMETRY, declared);
  if (!match.option) abort();
  return match;
}

static ShaleSetting *Record(ShaleOptions *options, const char *name)
{
  const ShaleOptionMatch match = Declaration(options, name);
  const char *text, *fallback = options->fallback ? options->fallback : match.option->fallback;
  char full[NAME_LENGTH];
  bool given = Find(options, name, full, &text);
  ShaleSetting *setting;

  if (given && (!text || !*text)) text = match.option->kind == SHALE_VALUE_FLAG ? "true" : NULL;
  if (given && !text) ShaleFail(&options->message, "%s needs a value", full);
  given = given && text && !IsNone(text);
  setting = Add(options, full, given ? text : fallback, given);
  setting->option = match.option;
  setting->fixed = match.section->fixed && !match.option->changeable;
  options->fallback = NULL;
  return setting;
}

static ShaleValue ValueOf(ShaleOptions *options, const ShaleSetting *setting)
{
  return (ShaleValue){.option = setting->option,
                      .name = setting->name,
                      .text = setting->text,
                      .gas = options->gas,
                      .message = &options->message};
}

const char *ShaleOptionsText(ShaleOptions *options, const char *name)
{
  return Record(options, name)->text;
}

static void SetNumbers(ShaleSetting *setting, int count, const double numbers[])
{
  enum { WIDTH = 24 };
  size_t length = 0;

  free(setting->value);
  setting->value = calloc((size_t)count + 1, WIDTH);
  if (!setting->value) abort();
  for (int i = 0; i < count; i++)
    length += snprintf(setting->value + length, WIDTH, "%s%.12g", i ? "," : "", numbers[i]);
}

int ShaleOptionsList(ShaleOptions *options, const char *name, int capacity, double values[])
{
  ShaleSetting *setting = Record(options, name);
  const ShaleValue value = ValueOf(options, setting);
  const ShaleArgument *given = setting->given && options->arguments
                                   ? ShaleArgumentsFind(options->arguments, setting->name)
                                   : NULL;
  int count = 0;

  if (given && given->typed) count = ShaleValueCheck(&value, values[0] = given->number);
  else if (setting->text) count = ShaleValueNumbers(&value, capacity, values);
  if (options->nudged && !strcasecmp(setting->name + 1, options->nudged))
    for (int i = 0; i < count; i++) values[i] *= exp(SHALE_NUDGE);
  if (count) SetNumbers(setting, count, values);
  return count;
}

double ShaleOptionsQuantity(ShaleOptions *options, const char *name)
{
  double value = NAN;

  return ShaleOptionsList(options, name, 1, &value) ? value : NAN;
}

PetscInt ShaleOptionsInteger(ShaleOptions *options, const char *name)
{
  const double value = ShaleOptionsQuantity(options, name);

  return isnan(value) ? 0 : (PetscInt)value;
}

int ShaleOptionsChoice(ShaleOptions *options, const char *name)
{
  ShaleSetting *setting = Record(options, name);
  const ShaleValue value = ValueOf(options, setting);
  int position;

  if (!setting->text) return -1;
  position = ShaleValueChoice(&value);
  for (char *c = setting->value; *c; c++) *c = (char)tolower((unsigned char)*c);
  return position < 0 ? 0 : position;
}

bool ShaleOptionsFlag(ShaleOptions *options, const char *name)
{
  const bool flag = ShaleOptionsChoice(options, name) > 0;

  ShaleSettingSetValue(&options->settings[options->count - 1], flag ? "true" : "false");
  return flag;
}

double ShaleOptionsLengthUnit(ShaleOptions *options, const char *name)
{
  ShaleSetting *setting = Record(options, name);
  const ShaleValue value = ValueOf(options, setting);
  double metres;

  if (!setting->text || !ShaleValueLengthUnit(&value, &metres)) return NAN;
  SetNumbers(setting, 1, &metres);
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

const char *ShaleOptionsFile(ShaleOptions *options, const char *name)
{
  ShaleSetting *setting = Record(options, name);
  const ShaleValue value = ValueOf(options, setting);
  const char *earlier;

  if (!setting->text) return NULL;
  earlier = EarlierPath(options->earlier, setting);
  setting->path = ShaleFindInput(options->arguments, setting->text);
  if (!setting->path && earlier) setting->path = strdup(earlier);
  if (!setting->path)
    ShaleValueRefuse(&value, options->arguments && options->arguments->folder_count &&
                                     setting->text[0] != '/'
                                 ? "there is no such file, here or beside the options file"
                                 : "there is no such file");
  return setting->path;
}

static void NameByHash(char **value, uint64_t hash)
{
  free(*value);
  if (asprintf(value, "a file with hash %016" PRIx64, hash) < 0) abort();
}

void ShaleSettingSetHash(ShaleSetting *setting, uint64_t hash)
{
  NameByHash(&setting->value, hash);
}

void ShaleOptionsSetHash(ShaleOptions *options, uint64_t hash)
{
  NameByHash(&options->settings[options->count - 1].value, hash);
}

void ShaleOptionsSetFormerHash(ShaleOptions *options, uint64_t hash)
{
  NameByHash(&options->settings[options->count - 1].former, hash);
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
    free(options->settings[i].former);
    free(options->settings[i].path);
  }
  free(options->settings);
  *options = (ShaleOptions){0};
}
