/* The parser of options' values. Each function checks the text against the option's row in the
   table, and after a mistake leaves a message that starts with the name and the text. */
#pragma once
#include "text/options/arguments.h"
#include "text/options/table.h"

typedef struct {
  const ShaleOption *option;
  const char *name, *text; /* as given */
  double length_unit;      /* m: plain lengths and all results are in it; 0 for metres */
  bool plain_in_metres;    /* even so */
  bool gas;                /* plain numbers that no gas reservoir has are refused */
  ShaleMessage *message;
} ShaleValue;

/* Up to capacity quantities between commas. Returns how many, or 0 after a mistake. */
int ShaleValueNumbers(const ShaleValue *value, int capacity, double numbers[]);
/* Checks a value that was given as a number. */
bool ShaleValueCheck(const ShaleValue *value, double number);
/* The position among the option's words; for a flag, 0 or 1. -1 after a mistake. */
int ShaleValueChoice(const ShaleValue *value);
/* The metres in a unit such as "ft", "5cm" or "0.3048". */
bool ShaleValueLengthUnit(const ShaleValue *value, double *metres);

bool ShaleValueRefuse(const ShaleValue *value, const char *reason);

/* Looks for an input file in the working directory, and then beside the options files, the last one
   first. arguments may be NULL. The caller frees the path; it is NULL if there is no such file. */
char *ShaleFindInput(const ShaleArguments *arguments, const char *name);
