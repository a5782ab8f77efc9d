#include "text/options/values.h"

#include "text/feet.h"
#include "text/lost_unit.h"
#include "text/text.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

bool ShaleValueRefuse(const ShaleValue *value, const char *reason)
{
  return ShaleFail(value->message, "%s %.200s: %s", value->name, value->text, reason);
}

static bool CheckRange(ShaleRange range, double number, ShaleMessage *fault)
{
  const bool wide = range.high >= 1e9;

  if (number <= range.high && (range.above_low ? number > range.low : number >= range.low))
    return true;
  if (range.above_low && !wide)
    return ShaleFail(fault, "it must be greater than 0 and at most %g", range.high);
  if (wide && number <= 0)
    return ShaleFail(fault, range.above_low || range.low > 0 ? "it must be greater than 0"
                                                             : "it must not be negative");
  return ShaleFail(fault, "it must be from %g to %g", range.low, range.high);
}

static bool CheckNumber(const ShaleValue *value, double number, ShaleMessage *fault)
{
  const ShaleOption *option = value->option;

  if ((value->gas || !option->range.gas_only) && !CheckRange(option->range, number, fault))
    return false;
  return option->kind != SHALE_VALUE_WHOLE || number == floor(number) ||
         ShaleFail(fault, "it must be a whole number");
}

bool ShaleValueCheck(const ShaleValue *value, double number)
{
  ShaleMessage fault = {""};

  return CheckNumber(value, number, &fault) || ShaleValueRefuse(value, fault.text);
}

static bool ReadNumber(const ShaleValue *value, const char *word, ShaleDimension dimension,
                       double *number, ShaleMessage *fault)
{
  const ShaleOption *option = value->option;
  const char *start = word + strspn(word, " \t");
  const char *unit = start + ShaleTextLeadingNumber(start, number);
  const bool plain = !unit[strspn(unit, " \t")];

  if (!ShaleQuantityParse(word, dimension, number, fault)) return false;
  if ((!plain || value->plain_in_metres) && dimension == SHALE_LENGTH && value->length_unit > 0)
    *number =
        *number * ShaleFootFactor(ShaleMapFootIn(word), value->length_unit) / value->length_unit;
  if (!isfinite(*number)) return ShaleFail(fault, "it is too large");
  if (!CheckNumber(value, *number, fault)) return false;
  /* A range of its own tells better whether the unit is lost. */
  if (plain && value->gas && option->range.low <= 0 && ShaleLostUnit(dimension, *number))
    return ShaleFail(fault, "%s", ShaleLostUnit(dimension, *number));
  return true;
}

int ShaleValueNumbers(const ShaleValue *value, int capacity, double numbers[])
{
  char *copy = strdup(value->text), *rest = copy;
  ShaleMessage fault;
  int count = 0;
  bool ok = true;

  if (!copy) abort();
  fault.text[0] = '\0';
  for (const char *word; ok && (word = strsep(&rest, ",")); count++)
    if (count < capacity)
      ok = ReadNumber(value, word, value->option->dimension, &numbers[count], &fault);
    else if (capacity == 1) ok = ShaleFail(&fault, "give one value, with a decimal point");
    else ok = ShaleFail(&fault, "give at most %d values", capacity);
  free(copy);
  return ok ? count : ShaleValueRefuse(value, fault.text);
}

int ShaleValueChoice(const ShaleValue *value)
{
  const bool flag = value->option->kind == SHALE_VALUE_FLAG;
  const char *words = flag ? "false|true|no|yes|off|on|0|1" : value->option->form;
  const size_t length = strlen(value->text);
  ShaleMessage fault = {""};
  int position = 0;

  for (const char *word = words; *word; position++) {
    const size_t span = strcspn(word, "|");

    if (span == length && strncasecmp(word, value->text, span) == 0)
      return flag ? position % 2 : position;
    word += span + (word[span] == '|');
  }
  ShaleFail(&fault, "choose one of %s", words);
  ShaleValueRefuse(value, fault.text);
  return -1;
}

bool ShaleValueLengthUnit(const ShaleValue *value, double *metres)
{
  ShaleValue in_metres = *value;
  ShaleMessage fault = {""};

  in_metres.length_unit = 0;
  *metres = 1;
  return (ShaleUnitKnown(value->text)
              ? ShaleUnitConvert(value->text, SHALE_LENGTH, metres, &fault)
              : ReadNumber(&in_metres, value->text, SHALE_LENGTH, metres, &fault)) ||
         ShaleValueRefuse(value, fault.text);
}

char *ShaleFindInput(const ShaleArguments *arguments, const char *name)
{
  char *path;

  if (access(name, F_OK) == 0) return strdup(name);
  for (size_t f = arguments && name[0] != '/' ? arguments->folder_count : 0; f-- > 0;) {
    if (asprintf(&path, "%s/%s", arguments->folders[f], name) < 0) abort();
    if (access(path, F_OK) == 0) return path;
    free(path);
  }
  return NULL;
}
