#include "text/units.h"

#include "text/text.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#define FOOT 0.3048
#define BARREL 0.158987294928
#define POUND 0.45359237
#define DAY 86400.0
#define YEAR (365.25 * DAY)
#define ATMOSPHERE 101325.0
#define PSI 6894.757293168361
#define DARCY (1e-7 / ATMOSPHERE)

/* Names are in the spelling that Normalize gives. SI = scale * value + offset. */
typedef struct {
  const char *names;
  double scale, offset;
} Unit;

// clang-format off
static const Unit numbers[] = {{"%|percent|pct|mol%|mole%|%mol|vol%|%vol|molepercent|molpercent|pu", 0.01, 0}, {"fraction|frac|molfrac|molefrac|molfraction|molefraction|decimal", 1, 0}, {0}};
static const Unit lengths[] = {
    {"m|meter|meters|metre|metres", 1, 0}, {"km", 1e3, 0}, {"cm", 1e-2, 0}, {"mm", 1e-3, 0},
    {"um|micron|microns", 1e-6, 0}, {"nm", 1e-9, 0}, {"ft|foot|feet", FOOT, 0},
    {"in|inch|inches", FOOT / 12, 0}, {"yd", 3 * FOOT, 0}, {"mi|mile|miles", 5280 * FOOT, 0},
    {"usft|ftus|us-ft", 1200.0 / 3937, 0}, {0}};
static const Unit times[] = {
    {"s|sec|second|seconds", 1, 0}, {"ms", 1e-3, 0}, {"min|minute|minutes", 60, 0},
    {"h|hr|hrs|hour|hours", 3600, 0}, {"d|day|days", DAY, 0}, {"wk|week|weeks", 7 * DAY, 0},
    {"mo|month|months", YEAR / 12, 0}, {"y|yr|yrs|year|years", YEAR, 0}, {0}};
static const Unit pressures[] = {
    {"pa", 1, 0}, {"kpa|kpaa", 1e3, 0}, {"kpag", 1e3, ATMOSPHERE}, {"mpa|mpaa", 1e6, 0},
    {"mpag", 1e6, ATMOSPHERE}, {"kg/cm2|kgf/cm2", 98066.5, 0},
    {"gpa", 1e9, 0}, {"bar|bara|bars|barsa", 1e5, 0},
    {"barg", 1e5, ATMOSPHERE}, {"atm", ATMOSPHERE, 0}, {"psi|psia", PSI, 0},
    {"psig", PSI, ATMOSPHERE}, {"kpsi|ksi", 1e3 * PSI, 0}, {0}};
static const Unit temperatures[] = {
    {"k|kelvin", 1, 0}, {"c|degc|celsius", 1, 273.15}, {"r|degr|rankine", 1 / 1.8, 0},
    {"f|degf|fahrenheit", 1 / 1.8, 459.67 / 1.8}, {0}};
static const Unit permeabilities[] = {
    {"d|darcy", DARCY, 0}, {"md|mdarcy|millidarcy", 1e-3 * DARCY, 0},
    {"ud|microdarcy", 1e-6 * DARCY, 0}, {"nd|nanodarcy", 1e-9 * DARCY, 0}, {0}};
static const Unit conductivities[] = {
    {"mdft|md-ft", 1e-3 * DARCY * FOOT, 0}, {"mdm|md-m", 1e-3 * DARCY, 0}, {"m2m", 1, 0}, {0}};
static const Unit viscosities[] = {
    {"pas", 1, 0}, {"mpas|cp|cps|cpoise|centipoise", 1e-3, 0}, {"upas", 1e-6, 0},
    {"micropoise", 1e-7, 0}, {"p|poise", 0.1, 0}, {0}};
static const Unit masses[] = {
    {"kg", 1, 0}, {"g", 1e-3, 0}, {"lb|lbm", POUND, 0}, {"ton", 2000 * POUND, 0},
    {"t|tonne", 1e3, 0}, {0}};
static const Unit volumes[] = {{"l", 1e-3, 0}, {"cc|ml", 1e-6, 0}, {0}};
static const Unit amounts[] = {
    {"mol|gmol", 1, 0}, {"mmol", 1e-3, 0}, {"kmol", 1e3, 0}, {"lbmol", 1e3 * POUND, 0},
    {"scf", SHALE_MOL_PER_SCF, 0}, {"mscf|mcf|kscf|kcf", 1e3 * SHALE_MOL_PER_SCF, 0},
    {"mmscf|mmcf", 1e6 * SHALE_MOL_PER_SCF, 0}, {"bscf|bcf", 1e9 * SHALE_MOL_PER_SCF, 0},
    {"sm3|scm", SHALE_MOL_PER_SM3, 0}, {"nm3", SHALE_MOL_PER_SM3 * 288.15 / 273.15, 0},
    {"104m3|104sm3", 1e4 * SHALE_MOL_PER_SM3, 0},
    {"ksm3|dam3|mscm|e3m3|e3sm3|103m3|103sm3|1000m3|1000sm3", 1e3 * SHALE_MOL_PER_SM3, 0},
    {"e6m3|e6sm3|106m3|106sm3|mmscm|mmsm3", 1e6 * SHALE_MOL_PER_SM3, 0},
    {"e9m3|e9sm3|109m3|109sm3|bcm|gsm3", 1e9 * SHALE_MOL_PER_SM3, 0},
    {"scc", 1e-6 * SHALE_MOL_PER_SM3, 0}, {0}};
static const Unit rates[] = {
    {"scfd|scfpd", SHALE_MOL_PER_SCF / DAY, 0}, {"mscfd|mcfd|mscfpd|mcfpd", 1e3 * SHALE_MOL_PER_SCF / DAY, 0},
    {"mmscfd|mmcfd|mmscfpd|mmcfpd", 1e6 * SHALE_MOL_PER_SCF / DAY, 0},
    {"scmd", SHALE_MOL_PER_SM3 / DAY, 0}, {"mmscmd", 1e6 * SHALE_MOL_PER_SM3 / DAY, 0}, {0}};
static const Unit reservoir_volumes[] = {
    {"rb|bbl|rbbl|resbbl", BARREL, 0}, {"rcf|cf|cuft|rft3|resft3|rescf", FOOT * FOOT * FOOT, 0},
    {"rm3|resm3", 1, 0}, {"rcc|cc", 1e-6, 0}, {0}};
static const Unit volume_ratios[] = {
    {"m3/m3|rm3/m3|v/v|vol/vol|cc/cc", 1 / SHALE_MOL_PER_SM3, 0},
    {"ft3/ft3|cf/cf|cuft/cuft", FOOT * FOOT * FOOT / SHALE_MOL_PER_SCF, 0}, {0}};
static const Unit liquids[] = {
    {"bbl|bbls|stb|barrel|barrels|bw", BARREL, 0}, {"mbbl|mstb", 1e3 * BARREL, 0},
    {"m3|sm3|stm3", 1, 0}, {"gal|gals|gallons", BARREL / 42, 0}, {0}};
static const Unit liquid_rates[] = {{"bpd|bwpd|bopd|bcpd|stbd|bbld|b/d", BARREL / DAY, 0}, {0}};
static const Unit angles[] = {
    {"deg|dega|degree|degrees", M_PI / 180, 0}, {"rad|radian|radians", 1, 0}, {0}};
static const Unit sizes[] = {
    {"b|bytes", 1, 0}, {"kb", 1e3, 0}, {"mb", 1e6, 0}, {"gb", 1e9, 0}, {"tb", 1e12, 0},
    {"kib", 0x1p10, 0}, {"mib", 0x1p20, 0}, {"gib", 0x1p30, 0}, {"tib", 0x1p40, 0}, {0}};
// clang-format on

/* A kind of unit: those in a list, and a power of a length. */
typedef struct {
  const Unit *list;
  int length_power;
} Kind;

static const struct {
  const char *name, *examples;
  Kind whole, above, below, also_below; /* whole, or above / (below * also_below) */
} dimensions[] = {
    [SHALE_NUMBER] = {"a pure number", "% or no unit", .whole = {numbers, 0}},
    [SHALE_LENGTH] = {"a length", "m, km, cm, mm, um, ft or in", .whole = {lengths, 0}},
    [SHALE_TIME] = {"a time", "s, min, h, day, month or yr", .whole = {times, 0}},
    [SHALE_PRESSURE] = {"a pressure", "Pa, kPa, MPa, bar, atm, psi or psig",
                        .whole = {pressures, 0}},
    [SHALE_TEMPERATURE] = {"a temperature", "K, C, F or R", .whole = {temperatures, 0}},
    [SHALE_PERMEABILITY] = {"a permeability", "m2, D, mD, uD or nD", .whole = {permeabilities, 2}},
    [SHALE_VISCOSITY] = {"a viscosity", "Pa.s, mPa.s, uPa.s or cP", .whole = {viscosities, 0}},
    [SHALE_DIFFUSIVITY] = {"a diffusivity", "m2/s, cm2/s or ft2/day", .above = {NULL, 2},
                           .below = {times, 0}},
    [SHALE_PER_LENGTH] = {"an inverse length", "/m or /ft", .below = {lengths, 0}},
    [SHALE_PER_PRESSURE] = {"an inverse pressure", "/Pa, /MPa, /bar or /psi",
                            .below = {pressures, 0}},
    [SHALE_DENSITY] = {"a density", "kg/m3, g/cc or lb/ft3", .above = {masses, 0},
                       .below = {volumes, 3}},
    [SHALE_CONCENTRATION] = {"a concentration", "mol/m3, Sm3/m3 or scf/ft3", .above = {amounts, 0},
                             .below = {volumes, 3}},
    [SHALE_MOLAR_MASS] = {"a molar mass", "kg/mol, g/mol or lb/lbmol", .above = {masses, 0},
                          .below = {amounts, 0}},
    [SHALE_GAS_CONTENT] = {"a gas content", "mol/kg, mol/lb, scf/ton or Sm3/t",
                           .above = {amounts, 0}, .below = {masses, 0}},
    [SHALE_RATE] = {"a gas rate", "mol/s, Sm3/d, scf/d, Mscf/d or MMscf/d", .whole = {rates, 0},
                    .above = {amounts, 0}, .below = {times, 0}},
    [SHALE_FLUX] = {"a gas flux", "mol/m2/s, Sm3/m2/d or scf/ft2/d", .above = {amounts, 0},
                    .below = {NULL, 2}, .also_below = {times, 0}},
    [SHALE_BYTES] = {"a size in bytes", "kB, MB, GB, MiB or GiB", .whole = {sizes, 0}},
    [SHALE_CONDUCTIVITY] = {"a conductivity", "mD.ft or mD.m", .whole = {conductivities, 0}},
    [SHALE_AMOUNT] = {"an amount of gas", "mol, Sm3, scf, Mscf or MMscf", .whole = {amounts, 0}},
    [SHALE_VOLUME_FACTOR] = {"a formation volume factor", "rb/Mscf, rcf/scf or rm3/Sm3",
                             .whole = {volume_ratios, 0}, .above = {reservoir_volumes, 3},
                             .below = {amounts, 0}},
    [SHALE_ANGLE] = {"an angle", "deg or rad", .whole = {angles, 0}},
    [SHALE_LIQUID_VOLUME] = {"a volume of liquid", "bbl, stb or m3", .whole = {liquids, 0}},
    [SHALE_LIQUID_RATE] = {"a rate of liquid", "bbl/d or m3/d", .whole = {liquid_rates, 0},
                           .above = {liquids, 0}, .below = {times, 0}},
    [SHALE_PRESSURE_GRADIENT] = {"a pressure gradient", "Pa/m, kPa/m, bar/m or psi/ft",
                                 .above = {pressures, 0}, .below = {lengths, 0}},
};
enum { DIMENSIONS = sizeof dimensions / sizeof *dimensions, LONGEST_UNIT = 48 };

/* Lower case, ASCII, and without the marks that only join or raise: "Pa·s" and "m^2" become "pas"
   and "m2". The dimension asked for settles what the case would: "mpas" is never megapascals. */
static bool Normalize(const char *text, char unit[LONGEST_UNIT])
{
  static const char *const spellings[][2] = {
      {"_per_", "/"}, {" per ", "/"}, {"per ", "/"}, {"per_", "/"},   {"µ", "u"},
      {"μ", "u"},     {"²", "2"},     {"³", "3"},    {"⁴", "4"},      {"⁶", "6"},
      {"⁻¹", "-1"},   {"°", ""},      {"º", ""},     {"℃", "c"},      {"℉", "f"},
      {"·", ""},      {"⋅", ""},      {"-s", "s"},   {"\xC2\xA0", ""}};
  const size_t count = sizeof spellings / sizeof *spellings;
  size_t length = 0;

  while (*text) {
    size_t i = 0;

    if (length + 3 > LONGEST_UNIT) return false;
    while (i < count && strncasecmp(text, spellings[i][0], strlen(spellings[i][0])) != 0) i++;
    if (i < count) {
      length = (size_t)(stpcpy(unit + length, spellings[i][1]) - unit);
      text += strlen(spellings[i][0]);
    } else if (strchr(" \t^*._()[]", *text)) text++;
    else unit[length++] = (char)tolower((unsigned char)*text++);
  }
  unit[length] = 0;
  return length > 0;
}

static const Unit *Lookup(const Unit *list, const char *text, size_t length)
{
  for (; list && list->names; list++)
    for (const char *name = list->names; *name; name += *name == '|') {
      const size_t size = strcspn(name, "|");

      if (size == length && !strncmp(name, text, size)) return list;
      name += size;
    }
  return NULL;
}

/* The scale is 0 if the text is not of that kind. */
static Unit Match(Kind kind, const char *text, size_t length)
{
  const Unit *unit = Lookup(kind.list, text, length);

  if (unit) return *unit;
  if (kind.length_power && length && text[length - 1] == '0' + kind.length_power)
    unit = Lookup(lengths, text, length - 1);
  return (Unit){.scale = unit ? pow(unit->scale, kind.length_power) : 0};
}

static bool Exists(Kind kind)
{
  return kind.list || kind.length_power;
}

/* One unit, or two in either order with or without a slash between them. */
static double Denominator(Kind first, Kind second, const char *text)
{
  const size_t length = strlen(text);

  if (!Exists(second)) return Match(first, text, length).scale;
  for (size_t cut = 1; cut < length; cut++) {
    const char *rest = text + cut + (text[cut] == '/');
    const double scale = Match(first, text, cut).scale * Match(second, rest, strlen(rest)).scale +
                         Match(second, text, cut).scale * Match(first, rest, strlen(rest)).scale;

    if (scale > 0) return scale;
  }
  return 0;
}

static Unit Resolve(const char *unit, int dimension)
{
  const Kind above = dimensions[dimension].above, below = dimensions[dimension].below;
  const size_t length = strlen(unit), slash = strcspn(unit, "/");
  const Unit whole = Match(dimensions[dimension].whole, unit, length);
  double top = 1, bottom = 0;

  if (whole.scale > 0) return whole;
  if (unit[slash]) {
    if (Exists(above)) top = Match(above, unit, slash).scale;
    else if (slash > 1 || (slash == 1 && unit[0] != '1')) top = 0;
    bottom = Denominator(below, dimensions[dimension].also_below, unit + slash + 1);
  } else if (!Exists(above) && length > 2 && !strcmp(unit + length - 2, "-1"))
    bottom = Match(below, unit, length - 2).scale;
  return (Unit){.scale = bottom > 0 ? top / bottom : 0};
}

/* The first dimension that has the unit, or -1. */
static int DimensionOf(const char *text)
{
  char unit[LONGEST_UNIT];

  if (!Normalize(text, unit)) return -1;
  for (int dimension = 0; dimension < DIMENSIONS; dimension++)
    if (Resolve(unit, dimension).scale > 0) return dimension;
  return -1;
}

bool ShaleUnitKnown(const char *unit)
{
  return DimensionOf(unit) >= 0;
}

/* Spellings that SI reads a thousand million times larger or smaller than this table would. */
static bool Misleading(const char *text, ShaleDimension dimension)
{
  if (dimension == SHALE_VISCOSITY) return strstr(text, "MPa");
  return strstr(text, "mPa") || !strcmp(text, "Mm") || !strcmp(text, "Ms");
}

bool ShaleUnitConvert(const char *text, ShaleDimension dimension, double *value,
                      ShaleMessage *message)
{
  const char *wanted = dimensions[dimension].name, *examples = dimensions[dimension].examples;
  char unit[LONGEST_UNIT];
  const bool degrees = dimension == SHALE_ANGLE && !strcmp(text + strspn(text, " "), "°");
  const Unit found =
      Normalize(degrees ? "deg" : text, unit) ? Resolve(unit, (int)dimension) : (Unit){0};
  const double converted = found.scale * *value + found.offset;

  if (found.scale == 0 && ShaleUnitKnown(text))
    return ShaleFail(message, "'%.60s' is the unit of %s, but %s is needed; use %s", text,
                     dimensions[DimensionOf(text)].name, wanted, examples);
  if (found.scale == 0)
    return ShaleFail(message, "unknown unit '%.60s'; for %s use %s", text, wanted, examples);
  if (Misleading(text, dimension))
    return ShaleFail(message, "'%.60s' mixes up m (milli) and M (mega); for %s use %s", text,
                     wanted, examples);
  if (!isfinite(converted)) return ShaleFail(message, "%g %.60s is too large", *value, text);
  *value = converted;
  return true;
}

/* What follows the first digits of 5,000 or 5 000, but not of "5 1/psi". */
static bool IsMoreDigits(const char *rest)
{
  if (!strncmp(rest, "\xC2\xA0", 2)) rest += 2;
  else if (!strncmp(rest, "\xE2\x80\xAF", 3)) rest += 3;
  return rest[0] && strchr(",.'0123456789", rest[0]) && strncmp(rest, "1/", 2) != 0;
}

bool ShaleQuantityParse(const char *text, ShaleDimension dimension, double *value,
                        ShaleMessage *message)
{
  const char *start = text + strspn(text, " \t");
  double number = 0;
  const size_t length = ShaleTextLeadingNumber(start, &number);
  const char *unit = start + length + strspn(start + length, " \t");

  if (!length)
    return ShaleFail(message, "'%.60s' is not a finite number; %s is needed", text,
                     dimensions[dimension].name);
  if (IsMoreDigits(unit))
    return ShaleFail(message,
                     "'%.60s' is not one number; write a decimal point and no thousands separator",
                     text);
  if (unit[0] && !ShaleUnitConvert(unit, dimension, &number, message)) return false;
  *value = number;
  return true;
}
