#include "case/geometry.h"
#include "text/options/lookup.h"

#include <fnmatch.h>
#include <strings.h>

static bool Matches(const char *name, const char *patterns)
{
  return fnmatch(patterns, name, FNM_CASEFOLD | FNM_EXTMATCH) == 0;
}

static const ShaleOption *FindOption(const char *name)
{
  return ShaleOptionFind(SHALE_SIMULATOR, name).option
             ? NULL
             : ShaleOptionFind(SHALE_GEOMETRY, name).option;
}

bool ShaleDescribesGeometry(const ShaleArgument *argument)
{
  return Matches(argument->name, "-@(fractures|domain|outline|outline_file|stages|set_?*_count)") &&
         !(argument->value && strcasecmp(argument->value, "none") == 0);
}

bool ShaleIsGeometrySetting(const ShaleSetting *setting)
{
  return setting->option && setting->option == FindOption(setting->name);
}

static void ReadNumbers(ShaleOptions *o, const ShaleArgument *argument)
{
  const int capacity = argument->value ? (int)strlen(argument->value) / 2 + 2 : 1;
  double *numbers = calloc((size_t)capacity, sizeof *numbers);

  if (!numbers) abort();
  (void)ShaleOptionsList(o, argument->name + 1, capacity, numbers);
  free(numbers);
}

static bool NamesFile(const ShaleArgument *argument, const ShaleOption *option)
{
  return strcmp(option->form, "FILE") == 0 ||
         (strstr(option->form, "FILE.prj") && argument->value &&
          Matches(argument->value, "*.@(prj|wkt)"));
}

static void ReadOption(ShaleOptions *o, const ShaleArgument *argument, const ShaleOption *option)
{
  const char *name = argument->name + 1;
  const bool text = option->kind == SHALE_VALUE_TEXT;

  /* To some options, as to -crs, none is a value and not a way to take them back. */
  if (ShaleOptionsIsNone(o, name) && !(text && strstr(option->form, "|none"))) return;
  if (ShaleOptionsIsNone(o, name)) ShaleOptionsDefault(o, "none");
  if (option->kind == SHALE_VALUE_NUMBER || option->kind == SHALE_VALUE_WHOLE)
    ReadNumbers(o, argument);
  else if (text && NamesFile(argument, option)) (void)ShaleOptionsFile(o, name);
  else (void)ShaleOptionsText(o, name);
  o->settings[o->count - 1].fixed = true;
}

static int CompareNames(const void *a, const void *b)
{
  return strcasecmp(((const ShaleSetting *)a)->name, ((const ShaleSetting *)b)->name);
}

/* A restart compares the options that it is given. This one tells it of any that it lacks. */
static void RecordNames(ShaleOptions *o, size_t first)
{
  char *names = NULL;
  size_t length;
  FILE *stream = open_memstream(&names, &length);
  ShaleSetting *setting;

  if (!stream) abort();
  for (size_t i = first; i < o->count; i++)
    (void)fprintf(stream, "%s%s", i > first ? " " : "", o->settings[i].name);
  (void)fclose(stream);
  ShaleOptionsNote(o, "the list of geometry options", names);
  free(names);
  setting = &o->settings[o->count - 1];
  free(setting->text);
  *setting = (ShaleSetting){.name = setting->name, .value = setting->value, .fixed = true};
}

bool ShaleGeometryRead(ShaleOptions *o)
{
  const ShaleArguments *arguments = o->arguments;
  const size_t first = o->count;
  bool described = false;

  for (size_t i = 0; arguments && i < arguments->count; i++)
    described = described || ShaleDescribesGeometry(&arguments->items[i]);
  if (!described) return false;
  for (const ShaleArgument *a = arguments->items; a < arguments->items + arguments->count; a++)
    if (FindOption(a->name) && a == ShaleArgumentsFind(arguments, a->name))
      ReadOption(o, a, FindOption(a->name));
  /* Sets are generated in the order of their options, which PETSc's database does not keep. */
  qsort(o->settings + first, o->count - first, sizeof *o->settings, CompareNames);
  RecordNames(o, first);
  return true;
}
