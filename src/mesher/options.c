#include "mesher/options.h"

#include "text/options/lookup.h"
#include "text/options/values.h"

#include <string.h>

void OptionsPrintHelp(void)
{
  puts("shaleflow-mesh makes a Gmsh mesh of a box that conforms to the fractures in it.\n\n"
       "  shaleflow-mesh -fractures traces.csv -size 5 -size_fracture 1 -o field.msh\n\n"
       "A plain length is in the unit of the coordinates. Defaults stand in [brackets].");
  ShaleOptionsPrintHelp(SHALE_MESHER, stdout);
}

bool OptionNamesSet(const char *option, char *set, size_t size)
{
  const ShaleOptionMatch match = ShaleOptionFind(SHALE_MESHER, option);

  if (match.name_length)
    (void)snprintf(set, size, "%.*s", match.name_length, option + match.name_start);
  return match.name_length > 0;
}

static void ReplaceAlias(ShaleArgument *argument)
{
  static const char *const aliases[][2] = {
      {"-h", "-help"}, {"--help", "-help"}, {"--version", "-version"}, {"-output", "-o"}};

  for (size_t k = 0; k < sizeof aliases / sizeof *aliases; k++)
    if (!strcmp(argument->name, aliases[k][0])) {
      free(argument->name);
      argument->name = CopyText(aliases[k][1]);
    }
}

bool OptionsCheck(Options *options)
{
  char nearest[SHALE_OPTION_LENGTH];

  for (size_t i = 0; i < options->arguments.count; i++) {
    ShaleArgument *argument = &options->arguments.items[i];

    ReplaceAlias(argument);
    const ShaleOption *option = ShaleOptionFind(SHALE_MESHER, argument->name).option;

    if (ShaleOptionNearest(SHALE_MESHER, NULL, argument->name, nearest) || !option)
      return ShaleFail(options->message, "unknown option %.200s; did you mean %s?", argument->name,
                       nearest);
    if (option->kind != SHALE_VALUE_FLAG && (!argument->value || !*argument->value))
      return ShaleFail(options->message, "%s needs a value", argument->name);
  }
  return true;
}

bool OptionsParse(int argc, char **argv, Options *options, ShaleMessage *message)
{
  *options = (Options){.length_unit = 1, .message = message};
  return ShaleArgumentsExpand(argc, argv, &options->arguments, message) && OptionsCheck(options);
}

void OptionsDestroy(Options *options)
{
  ShaleArgumentsDestroy(&options->arguments);
  *options = (Options){0};
}

/* Unlike the simulator's names, those of sets differ by the case of their letters. */
const char *OptionText(const Options *options, const char *name)
{
  for (size_t i = options->arguments.count; i-- > 0;) {
    const ShaleArgument *argument = &options->arguments.items[i];

    if (!strcmp(argument->name, name)) return argument->value ? argument->value : "";
  }
  return NULL;
}

static ShaleValue ValueOf(const Options *options, const char *name)
{
  return (ShaleValue){.option = ShaleOptionFind(SHALE_MESHER, name).option,
                      .name = name,
                      .text = OptionText(options, name),
                      .length_unit = options->length_unit,
                      .plain_in_metres = OptionText(options, "-for_simulator"),
                      .message = options->message};
}

bool OptionNumbers(const Options *options, const char *name, Numbers *numbers)
{
  return OptionNumbersIn(options, name, OptionText(options, name), numbers);
}

bool OptionNumbersIn(const Options *options, const char *name, const char *text, Numbers *numbers)
{
  ShaleValue value = ValueOf(options, name);

  if (!text) return true;
  value.text = text;
  const int most = (int)strlen(value.text) / 2 + 2;
  double *read = Allocate(most, sizeof *read);
  const int count = ShaleValueNumbers(&value, most, read);

  for (int i = 0; i < count; i++) APPEND(*numbers, read[i]);
  free(read);
  return count > 0;
}

bool OptionNumber(const Options *options, const char *name, double *number)
{
  const ShaleValue value = ValueOf(options, name);

  return !value.text || ShaleValueNumbers(&value, 1, number);
}

bool OptionChoice(const Options *options, const char *name, int *choice)
{
  const ShaleValue value = ValueOf(options, name);

  if (value.text) *choice = ShaleValueChoice(&value);
  return !value.text || *choice >= 0;
}

bool OptionUnit(const Options *options, const char *name, double *metres)
{
  const ShaleValue value = ValueOf(options, name);

  return !value.text || ShaleValueLengthUnit(&value, metres);
}

char *OptionPath(const Options *options, const char *name)
{
  const char *text = OptionText(options, name);
  char *path = text ? ShaleFindInput(&options->arguments, text) : NULL;

  return text && !path ? CopyText(text) : path;
}
