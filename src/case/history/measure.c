#include "case/history/measure.h"

#include "text/table/split.h"
#include "text/text.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#define DAY 86400.0
#define PSI 6894.757293168361

typedef struct {
  char text[64];
} Unit;

static double Scale(const char *unit, ShaleDimension dimension, double *offset)
{
  ShaleMessage ignored;
  double zero = 0, one = 1;

  ignored.text[0] = 1; /* so that nothing is written */
  if (!unit[0] || !ShaleUnitConvert(unit, dimension, &one, &ignored)) return NAN;
  (void)ShaleUnitConvert(unit, dimension, &zero, &ignored);
  if (offset) *offset = zero;
  return one - zero;
}

/* The unit without a remark such as "at 15.025 psia", and with the usual slang spelled out. */
static Unit Tidy(const char *text, bool gas)
{
  // clang-format off
  static const char *const spellings[][2] = {
      {"thousand cubic feet", "Mscf"}, {"million cubic feet", "MMscf"}, {"thousand m3", "e3m3"},
      {"miles de m3", "e3m3"}, {"cubic feet", "scf"}, {"m3", "Sm3"}, {"m³", "Sm3"}, {"m^3", "Sm3"},
      {"ft3", "scf"}, {"ft³", "scf"}, {"ft^3", "scf"}, {"cf", "scf"}};
  // clang-format on
  const char *at = strstr(text, " at "), *start = "";
  size_t length = strcspn(text, "@,;)]");
  Unit unit;

  if (at && (size_t)(at - text) < length) length = (size_t)(at - text);
  const bool open = memchr(text, '(', length) && text[length - 1] != ' '; /* psi(a) */

  while (length && text[length - 1] == ' ') length--;
  for (size_t i = 0; gas && !start[0] && i < sizeof spellings / sizeof *spellings; i++) {
    const size_t size = strlen(spellings[i][0]);

    if (size > length || strncasecmp(text, spellings[i][0], size) != 0) continue;
    start = spellings[i][1];
    text += size;
    length -= size;
  }
  (void)snprintf(unit.text, sizeof unit.text, "%s%.*s%s", start, (int)(length < 50 ? length : 50),
                 text,
                 length >= 2 && !strncasecmp(text + length - 2, "/m", 2) ? "o"
                 : open                                                  ? ")"
                                                                         : "");
  return unit;
}

/* A unit that is one of the name's words, as in "MCF Prod", "GASPROD_MCF_01" or "CDGas_MCFPerDAY".
   None if the name has a factor or a divisor besides. */
static Unit Hidden(const char *name)
{
  static const char *const units[] = {"mmscf", "mmcf", "mscf", "mcf",  "bscf", "bcf",
                                      "scf",   "e3m3", "e6m3", "sm3",  "bbls", "bbl",
                                      "stb",   "m3",   "psig", "psia", "psi",  "kpa"};
  const ShaleWords words = ShaleWordsOf(name);
  Unit unit = {""};

  if (ShaleWordsHave(&words, "thousand|million|miles|=1000|=000|x10|=103|=e3|=e6|mcfe|mmcfe") ||
      strchr(name, '^') || strchr(name, '*'))
    return unit;
  for (const char *word = words.spaced + 1; *word; word = strchr(word, ' ') + 1) {
    while (!strncmp(word, "cum", 3) || !strncmp(word, "gas", 3)) word += 3;
    for (size_t i = 0; i < sizeof units / sizeof *units; i++) {
      if (strncmp(word, units[i], strlen(units[i])) != 0) continue;
      const ShaleWords rest = ShaleWordsOf(word + strlen(units[i]));
      const bool daily =
          ShaleWordsHave(&rest, "^d|^pd|^day|*perday|*perproducingday|*percalendarday");

      if (!daily && (strchr(name, '/') || ShaleWordsHave(&rest, "per"))) return unit;
      (void)snprintf(unit.text, sizeof unit.text, "%s%s", units[i], daily ? "/d" : "");
      return unit;
    }
  }
  return unit;
}

static bool Is(const char *unit, ShaleDimension dimension)
{
  return !isnan(Scale(unit, dimension, NULL));
}

/* The stated unit if it is one, or else one among the words, or else the stated text. */
static Unit Written(const char *name, const char *stated, bool gas)
{
  const Unit unit = Tidy(stated, gas);

  return ShaleUnitKnown(unit.text) || !Hidden(name).text[0] ? unit : Tidy(Hidden(name).text, gas);
}

ShaleWords ShaleColumnWords(const char *name, const char *unit, const char *sample)
{
  ShaleWords words = ShaleWordsOf(name);
  const ShaleFieldKind kind = ShaleFieldKindOf(sample);
  double number;
  const char *own =
      kind == SHALE_FIELD_VALUE ? sample + ShaleTextLeadingNumber(sample, &number) : "";
  const char *stated = unit[0] || *own == ',' ? unit : own + strspn(own, " ");
  const Unit plain = Written(name, stated, false), standard = Written(name, stated, true);
  const bool gas = Is(standard.text, SHALE_AMOUNT) || Is(standard.text, SHALE_RATE);
  const bool liquid = Is(plain.text, SHALE_LIQUID_VOLUME) || Is(plain.text, SHALE_LIQUID_RATE);
  const size_t length = strlen(words.spaced);
  int digits = 0;

  for (const char *c = sample; *c; c++) digits += isdigit((unsigned char)*c) != 0;
  (void)snprintf(words.spaced + length, sizeof words.spaced - length, "%s%s%s%s%s%s",
                 gas && liquid ? "#cubic "
                 : gas         ? "#gas "
                 : liquid      ? "#liquid "
                               : "",
                 Is(standard.text, SHALE_RATE) || Is(plain.text, SHALE_LIQUID_RATE) ? "#rate " : "",
                 Is(plain.text, SHALE_PRESSURE) ? "#pressure " : "",
                 Is(plain.text, SHALE_TIME) ? "#time " : "",
                 kind == SHALE_FIELD_WORD ? "#text " : "", digits >= 5 ? "#digits " : "");
  if (strchr(name, '#') && !strcmp(words.bare, "well")) memcpy(words.bare, "wellno", 7);
  return words;
}

ShaleDimension ShaleRoleDimension(ShaleRole role, bool rate)
{
  if (role == SHALE_ROLE_RATE || role == SHALE_ROLE_PRODUCING_RATE) return SHALE_RATE;
  if (ShaleRoleIsGas(role)) return SHALE_AMOUNT;
  if (ShaleRoleIsLiquid(role)) return rate ? SHALE_LIQUID_RATE : SHALE_LIQUID_VOLUME;
  return ShaleRoleIsPressure(role) ? SHALE_PRESSURE : SHALE_TIME;
}

double ShalePressureBaseIn(const char *name)
{
  const char *at = strchr(name, '@') ? strchr(name, '@') : name;
  double number;

  for (; *at; at++) {
    const size_t length = isdigit((unsigned char)*at) ? ShaleTextLeadingNumber(at, &number) : 0;

    if (!length) continue;
    const char *unit = at + length + strspn(at + length, " ");

    if (number > 14.3 && number < 16.5 && number != 15 &&
        (!strncasecmp(unit, "psi", 3) || strchr(name, '@')) &&
        !strchr("C\xC2", toupper((unsigned char)*unit) | !*unit))
      return number * PSI;
    if (number > 95 && number < 115 && !strncasecmp(unit, "kpa", 3)) return number * 1e3;
    at += length - 1;
  }
  return NAN;
}

static const char *Usual(ShaleRole role, const ShaleWords *words, ShaleUnitSystem system)
{
  static const char *const units[][3] = {[SHALE_UNITS_UNKNOWN] = {"", "", ""},
                                         [SHALE_UNITS_AMERICAN] = {"Mcf", "bbl", "psig"},
                                         [SHALE_UNITS_METRIC] = {"e3m3", "m3", ""}};

  if (role == SHALE_ROLE_BASE) return "psi";
  if (role == SHALE_ROLE_ON || role == SHALE_ROLE_DOWN)
    return ShaleWordsHave(words, "*hours|*hrs|=hr|horas")  ? "h"
           : ShaleWordsHave(words, "*days|dias|días|^tef") ? "day"
           : ShaleWordsHave(words, "=minutes")             ? "min"
                                                           : "";
  if (role == SHALE_ROLE_PRESSURE && system == SHALE_UNITS_AMERICAN) return "psi";
  return units[system][ShaleRoleIsGas(role) ? 0 : ShaleRoleIsLiquid(role) ? 1 : 2];
}

ShaleMeasure ShaleMeasureOf(ShaleRole role, const char *name, const char *stated,
                            ShaleUnitSystem system)
{
  const ShaleWords words = ShaleWordsOf(name);
  const bool gas = ShaleRoleIsGas(role), timed = role == SHALE_ROLE_ON || role == SHALE_ROLE_DOWN;
  const bool daily = role == SHALE_ROLE_PRODUCING_RATE ||
                     ShaleWordsHave(&words, "daily|*perday|=cd|cdgas|*calendarday|=bopd|=bwpd");
  Unit unit = Written(name, stated, gas);
  ShaleMeasure measure = {.base = gas ? ShalePressureBaseIn(name) : NAN, .assumed = !unit.text[0]};
  bool rate;

  if (measure.assumed)
    (void)snprintf(unit.text, sizeof unit.text, "%s", Usual(role, &words, system));
  rate = gas ? ShaleRoleDimension(role, false) == SHALE_RATE
             : ShaleRoleIsLiquid(role) && (daily || Is(unit.text, SHALE_LIQUID_RATE) ||
                                           ShaleWordsHave(&words, "rate|=wopr|=wwpr|^qo|^qw"));
  if (rate && (daily || measure.assumed) && Is(unit.text, gas ? SHALE_AMOUNT : SHALE_LIQUID_VOLUME))
    (void)snprintf(unit.text + strlen(unit.text), sizeof unit.text - strlen(unit.text), "/d");
  measure.share = timed && Is(unit.text, SHALE_NUMBER);
  measure.scale = Scale(unit.text, measure.share ? SHALE_NUMBER : ShaleRoleDimension(role, rate),
                        &measure.offset);
  if (rate)
    measure.per =
        strrchr(unit.text, '/') ? Scale(strrchr(unit.text, '/') + 1, SHALE_TIME, NULL) : DAY;
  if (isnan(measure.per)) measure.per = DAY;
  measure.standard = gas && !strcasestr(unit.text, "mol");
  measure.assumed &= unit.text[0] && !timed;
  memcpy(measure.unit, unit.text, sizeof measure.unit);
  return measure;
}
