#include "text/options/lookup.h"

#include "text/text.h"

#include <limits.h>
#include <string.h>
#include <strings.h>

ShaleOptionMatch ShaleOptionFind(ShaleProgram program, const char *name)
{
  const int length = (int)strnlen(name, INT_MAX);
  ShaleOptionMatch best = {0};

  for (const ShaleOptionSection *section = ShaleOptionTable; section->title; section++)
    for (const ShaleOption *o = section->options; (section->programs & program) && o->name; o++) {
      if (length < 2 || o->name[1] != (name[1] | 0x20)) continue;
      const char *gap = strstr(o->name, "NAME");

      if (!gap && strcasecmp(name, o->name) == 0) return (ShaleOptionMatch){o, section, 0, 0};
      if (!gap) continue;
      const int start = (int)(gap - o->name), own = length - start - (int)strlen(gap + 4);

      if (own > 0 && (!best.option || own < best.name_length) &&
          strncasecmp(name, o->name, start) == 0 && strcasecmp(name + start + own, gap + 4) == 0)
        best = (ShaleOptionMatch){o, section, start, own};
    }
  return best;
}

/* The option's name, with NAME replaced by the words at that place in the given name. */
static void Spell(const char *option, const char *name, char spelled[SHALE_OPTION_LENGTH])
{
  const char *gap = strstr(option, "NAME"), *first = strchr(name, '_'), *end = name + strlen(name);

  for (const char *c = gap; c && end && (c = strchr(c + 1, '_'));)
    end = memrchr(name, '_', (size_t)(end - name));
  if (gap && first && end && end > first + 1)
    (void)snprintf(spelled, SHALE_OPTION_LENGTH, "%.*s%.*s%s", (int)(gap - option), option,
                   (int)(end - first - 1), first + 1, gap + 4);
  else (void)snprintf(spelled, SHALE_OPTION_LENGTH, "%s", option);
}

/* A name that is a part of an option's, as -porosity is, counts as close to it. */
static void Consider(const char *option, const char *name, char *nearest, int *least)
{
  char spelled[SHALE_OPTION_LENGTH];
  int distance;

  Spell(option, name, spelled);
  distance = ShaleTextDistance(name, spelled);
  if (distance > 3 && strlen(name) > 4 && strcasestr(option, name + 1)) distance = 3;
  if (distance >= *least) return;
  *least = distance;
  memcpy(nearest, spelled, strlen(spelled) + 1);
}

int ShaleOptionNearest(ShaleProgram program, const char *const extra[], const char *name,
                       char nearest[SHALE_OPTION_LENGTH])
{
  int least = INT_MAX;

  for (const ShaleOptionSection *section = ShaleOptionTable; section->title; section++)
    for (const ShaleOption *o = section->options; (section->programs & program) && o->name; o++)
      Consider(o->name, name, nearest, &least);
  for (; extra && *extra; extra++) Consider(*extra, name, nearest, &least);
  return least;
}

/* The unit of a plain number. */
static const char *Unit(ShaleProgram program, ShaleDimension dimension)
{
  static const char *const units[] = {[SHALE_NUMBER] = "NUMBER",
                                      [SHALE_LENGTH] = "<m>",
                                      [SHALE_TIME] = "<s>",
                                      [SHALE_PRESSURE] = "<Pa>",
                                      [SHALE_TEMPERATURE] = "<K>",
                                      [SHALE_PERMEABILITY] = "<m2>",
                                      [SHALE_VISCOSITY] = "<Pa.s>",
                                      [SHALE_DIFFUSIVITY] = "<m2/s>",
                                      [SHALE_PER_LENGTH] = "<1/m>",
                                      [SHALE_PER_PRESSURE] = "<1/Pa>",
                                      [SHALE_DENSITY] = "<kg/m3>",
                                      [SHALE_CONCENTRATION] = "<mol/m3>",
                                      [SHALE_MOLAR_MASS] = "<kg/mol>",
                                      [SHALE_GAS_CONTENT] = "<mol/kg>",
                                      [SHALE_RATE] = "<mol/s>",
                                      [SHALE_FLUX] = "<mol/m2/s>",
                                      [SHALE_CONDUCTIVITY] = "<m2.m>",
                                      [SHALE_VOLUME_FACTOR] = "<m3/mol>",
                                      [SHALE_PRESSURE_GRADIENT] = "<Pa/m>",
                                      [SHALE_BYTES] = "<bytes>"};

  if (program == SHALE_MESHER && dimension == SHALE_LENGTH) return "LENGTH";
  return dimension < sizeof units / sizeof *units && units[dimension] ? units[dimension] : "NUMBER";
}

static void PrintOption(ShaleProgram program, const ShaleOption *option, FILE *file)
{
  enum { COLUMN = 42 };
  const char *unit = Unit(program, option->dimension);
  int width = fprintf(file, "  %s %s", option->name, option->form ? option->form : unit);

  if (option->form && unit[0] == '<') width += fprintf(file, " %s", unit);
  if (width >= COLUMN) (void)fputc('\n', file);
  (void)fprintf(file, "%*s%s", width >= COLUMN ? COLUMN : COLUMN - width, "", option->help);
  if (option->fallback) (void)fprintf(file, " [%s]", option->fallback);
  (void)fputc('\n', file);
}

void ShaleOptionsPrintHelp(ShaleProgram program, FILE *file)
{
  for (const ShaleOptionSection *section = ShaleOptionTable; section->title; section++) {
    if (!(section->programs & program)) continue;
    (void)fprintf(file, "\n%s:\n", section->title);
    for (const ShaleOption *o = section->options; o->name; o++) PrintOption(program, o, file);
  }
}
