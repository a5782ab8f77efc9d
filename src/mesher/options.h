/* The command line: which options exist, and their values. The last of two equal options counts.
   A getter leaves its result alone if the option is absent. */
#pragma once
#include "mesher/list.h"
#include "text/options/arguments.h"
#include "text/units.h"

typedef struct {
  const char *name, *value;
} Option;

typedef struct {
  ShaleArguments arguments;
  LIST(Option) given;
  double length_unit; /* m: a plain length is in this unit, and so is every result */
  ShaleMessage *message;
} Options;

typedef LIST(double) Numbers;

bool OptionsParse(int argc, char **argv, Options *options, ShaleMessage *message);
void OptionsDestroy(Options *options);
void OptionsPrintHelp(void);

/* NULL if absent. */
const char *OptionText(const Options *options, const char *name);
/* A list with commas, appended to numbers. */
bool OptionNumbers(const Options *options, const char *name, ShaleDimension dimension,
                   Numbers *numbers);
bool OptionPositive(const Options *options, const char *name, ShaleDimension dimension,
                    double *value);
bool OptionBetween(const Options *options, const char *name, ShaleDimension dimension, double low,
                   double high, double *value);
bool OptionCount(const Options *options, const char *name, double *value);
/* One of the words in "a|b|c", as its position. */
bool OptionChoice(const Options *options, const char *name, const char *words, int *choice);
/* A unit of length, as "ft", "0.3048" or "5cm", in metres. */
bool OptionUnit(const Options *options, const char *name, double *metres);
/* An input file's path, looked for here and then beside the options files; the caller frees it. */
char *OptionPath(const Options *options, const char *name);

/* Whether the option is -set_NAME_something, and then NAME. */
bool OptionNamesSet(const char *option, char *set, size_t size);
