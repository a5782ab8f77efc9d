/* The mesher's view of its options, which text/options/table.c declares. The last of two equal
   options counts. A getter leaves its result alone if the option is absent. */
#pragma once
#include "mesher/list.h"
#include "text/options/arguments.h"
#include "text/units.h"

typedef struct {
  ShaleArguments arguments;
  double length_unit; /* m: a plain length is in this unit, and so is every result */
  ShaleMessage *message;
} Options;

typedef LIST(double) Numbers;

bool OptionsParse(int argc, char **argv, Options *options, ShaleMessage *message);
/* Refuses an unknown name or a missing value; OptionsParse has done so. */
bool OptionsCheck(Options *options);
void OptionsDestroy(Options *options);
void OptionsPrintHelp(void);

/* NULL if absent. */
const char *OptionText(const Options *options, const char *name);
/* A list with commas, appended to numbers. */
bool OptionNumbers(const Options *options, const char *name, Numbers *numbers);
/* The same for a part of the option's value. */
bool OptionNumbersIn(const Options *options, const char *name, const char *text, Numbers *numbers);
bool OptionNumber(const Options *options, const char *name, double *value);
/* The position among the table's words. */
bool OptionChoice(const Options *options, const char *name, int *choice);
/* A unit of length, as "ft", "0.3048" or "5cm", in metres. */
bool OptionUnit(const Options *options, const char *name, double *metres);
/* An input file's path, looked for here and then beside the options files; the caller frees it. */
char *OptionPath(const Options *options, const char *name);

/* Whether the option is -set_NAME_something, and then NAME. */
bool OptionNamesSet(const char *option, char *set, size_t size);
