#include "case/grid/arrays.h"

#include "text/units.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

/* One record: target = formula(target, source, a, b), in a box or in a region. */
typedef struct {
  int formula, target, source; /* source is -1 if there is none */
  double a, b;
  int regions; /* the array of region numbers, or -1 */
  double region;
} Operation;

/* The formulas of OPERATE, after those of the simpler keywords. */
enum {
  SET,
  PLUS,
  TIMES,
  AT_LEAST,
  AT_MOST,
  COPY,
  MULTA,
  POLY,
  MULTIPLY,
  SLOG,
  LOG10,
  LOGE,
  INV,
  MULTX,
  ADDX,
  MAXLIM,
  MINLIM,
  MULTP,
  ABS,
  FORMULAS
};
static const char *const formulas[FORMULAS] = {
    [COPY] = "COPY", "MULTA", "POLY", "MULTIPLY", "SLOG",   "LOG10", "LOGE",
    "INV",           "MULTX", "ADDX", "MAXLIM",   "MINLIM", "MULTP", "ABS"};

static const struct {
  const char *in_box, *in_region;
} keywords[] = {[SET] = {"EQUALS", "EQUALREG"},     [PLUS] = {"ADD", "ADDREG"},
                [TIMES] = {"MULTIPLY", "MULTIREG"}, [AT_LEAST] = {"MINVALUE", ""},
                [AT_MOST] = {"MAXVALUE", ""},       [COPY] = {"COPY", "COPYREG"},
                [MULTA] = {"OPERATE", "OPERATER"}};

/* The stored value of an array's unit: permeabilities are in mD in every system. */
static double Scale(int array)
{
  ShaleMessage ignored = {{0}};
  double scale = 1;

  if (array >= SHALE_PERMX && array <= SHALE_PERMZ)
    (void)ShaleUnitConvert("mD", SHALE_PERMEABILITY, &scale, &ignored);
  return scale;
}

bool ShaleReadingHasShape(const ShaleReading *reading, const char *keyword)
{
  return reading->grid->cells[0] ||
         ShaleDeckFail(&reading->deck, "no DIMENS comes before %s; give -grid_cells nx,ny[,nz]",
                       keyword);
}

bool ShaleWarnUnapplied(const ShaleReading *reading, const char *name)
{
  static const char *const starts[] = {
      "MULTX", "MULTY",   "MULTZ",  "MULTFLT", "MULTREG", "TRAN",  "PORV",   "MINPV",  "MINPORV",
      "NNC",   "EDITNNC", "AQUNUM", "CARFIN",  "RADFIN",  "DEPTH", "PERMXY", "PERMYZ", "PERMZX"};

  for (size_t i = 0; i < sizeof starts / sizeof *starts; i++) {
    if (strncasecmp(name, starts[i], strlen(starts[i])) != 0) continue;
    if (reading->first)
      ShaleWarn(reading->grid->source.options.notices, "keyword_unused",
                "%s: %.20s is not applied; only the cells' own rock is read",
                reading->grid->source.path, name);
    return true;
  }
  return false;
}

static void RecordChange(const ShaleReading *reading, int array)
{
  reading->first->arrays |= SHALE_BIT(array);
  reading->first->deck.last_change[array] = reading->keywords;
}

/* Sizes and depths may be given for the upper layers only. */
static bool CheckCount(const ShaleReading *reading, ShaleGridArray array, double found)
{
  const size_t *cells = reading->grid->cells;
  const double size = ShaleBoxSize(&reading->box);
  const double layer = size / (double)(reading->box.high[2] + 1 - reading->box.low[2]);

  if (found == size || (array >= SHALE_DX && array <= SHALE_TOPS && found > 0 && found < size &&
                        !fmod(found, layer)))
    return true;
  if (size < ShaleGridSize(cells))
    return ShaleDeckFail(&reading->deck, "%s has %.15g values, but the BOX has %.15g cells",
                         ShaleArrayNames[array], found, size);
  return ShaleDeckFail(&reading->deck,
                       "%s has %.15g values, but the grid has %zu x %zu x %zu cells%s",
                       ShaleArrayNames[array], found, cells[0], cells[1], cells[2],
                       reading->grid->given[0] ? "; check -grid_cells" : "");
}

bool ShaleReadArray(ShaleReading *reading, ShaleGridArray array)
{
  const char *keyword = ShaleArrayNames[array];
  const double scale = Scale(array);
  const ShaleBox *box = &reading->box;
  ShaleDeck *deck = &reading->deck;
  ShaleCells *set = reading->set;
  double found = 0, offset = INFINITY, *values = NULL;
  size_t next = 0;

  if (!ShaleReadingHasShape(reading, keyword)) return false;
  if (reading->wanted & SHALE_BIT(array)) {
    values = ShaleCellsValues(set, array);
    if (!values) return ShaleGridOutOfMemory(reading->grid, deck->message);
    next = ShaleBoxNext(box, set, 0);
    if (next < set->count) offset = (double)ShaleBoxOffset(box, set, next);
  } else if (!reading->first) return ShaleDeckSkipRecord(deck, keyword);
  for (ShaleDeckNext(deck); !ShaleDeckAtSlash(deck); ShaleDeckNext(deck)) {
    double count = 1, value = NAN;

    /* Converting numbers is most of the work, so those of other cells are only counted. */
    if ((reading->first || found >= offset || !deck->word[0] || strchr(deck->word, '*')) &&
        !ShaleDeckRun(deck, keyword, &count, &value))
      return false;
    for (found += count; values && offset < found;) {
      if (!isnan(value)) values[next] = scale * value;
      next = ShaleBoxNext(box, set, next + 1);
      offset = next < set->count ? (double)ShaleBoxOffset(box, set, next) : INFINITY;
    }
  }
  for (size_t m = 0; values && m < set->count; m++) ShaleCellsInherit(set, array, m);
  if (reading->first) RecordChange(reading, array);
  return CheckCount(reading, array, found);
}

/* Six items, of which none changes the box if all are defaults. Otherwise a default is the grid's
   end, as in OPM Flow. */
static bool UpdateBox(const ShaleReading *reading, const ShaleRecord *record, int first,
                      ShaleBox *box)
{
  const size_t *cells = reading->grid->cells;
  ShaleBox updated = ShaleBoxWhole(cells);
  bool given = false, disputed = false;

  for (int i = 0; i < 6; i++) {
    const char *item = record->items[first + i];
    size_t *end = i % 2 ? &updated.high[i / 2] : &updated.low[i / 2];
    const size_t axis_cells = cells[i / 2];
    double index;

    given |= item[0] != 0;
    if (!item[0] || !strcmp(item, "-1")) disputed |= *end != (i % 2 ? box->high : box->low)[i / 2];
    else if (ShaleTextNumber(item, &index) && index == floor(index) && index >= 1 &&
             index <= (double)axis_cells)
      *end = (size_t)index - 1;
    else
      return ShaleDeckFail(&reading->deck, "'%s' is no index %c of a grid of %zu x %zu x %zu cells",
                           item, "ijk"[i / 2], cells[0], cells[1], cells[2]);
    if (i % 2 && updated.low[i / 2] > updated.high[i / 2])
      return ShaleDeckFail(&reading->deck, "the box runs backwards in %c", "ijk"[i / 2]);
  }
  if (given) *box = updated;
  if (given && disputed && reading->first)
    ShaleWarn(
        reading->grid->source.options.notices, "deck_ambiguous",
        "%s: where a box is given in part, its defaults are taken as the grid's ends, as in OPM "
        "Flow; Eclipse may keep those of the box before",
        reading->deck.name);
  return true;
}

bool ShaleReadBox(ShaleReading *reading)
{
  ShaleRecord record;

  reading->box = ShaleBoxWhole(reading->grid->cells);
  return ShaleReadingHasShape(reading, "BOX") && ShaleDeckRecord(&reading->deck, "BOX", &record) &&
         UpdateBox(reading, &record, 0, &reading->box);
}

/* r is the target's value and x the source's. */
static double Evaluate(const Operation *operation, double r, double x)
{
  const double a = operation->a, b = operation->b;

  switch (operation->formula) {
  case SET: return a;
  case PLUS: return r + a;
  case TIMES: return a * r;
  case AT_LEAST: return r < a ? a : r;
  case AT_MOST: return r > a ? a : r;
  case MULTA: return a * x + b;
  case POLY: return r + a * pow(x, b);
  case MULTIPLY: return r * x;
  case SLOG: return pow(10, a + b * x);
  case LOG10: return log10(x);
  case LOGE: return log(x);
  case INV: return 1 / x;
  case MULTX: return a * x;
  case ADDX: return a + x;
  case MAXLIM: return x > a ? a : x;
  case MINLIM: return x < a ? a : x;
  case MULTP: return a * pow(x, b);
  case ABS: return fabs(x);
  default: return x;
  }
}

static bool ReadsTarget(int formula)
{
  return (formula > SET && formula < COPY) || formula == POLY || formula == MULTIPLY;
}

static bool Apply(const ShaleReading *reading, const Operation *operation, const ShaleBox *box)
{
  ShaleCells *set = reading->set;
  double *values = ShaleCellsValues(set, operation->target);
  double to = Scale(operation->target), from = Scale(operation->source);

  if (!values) return ShaleGridOutOfMemory(reading->grid, reading->deck.message);
  if (operation->formula == TIMES || (operation->formula == COPY && to == from)) to = from = 1;
  for (size_t m = ShaleBoxNext(box, set, 0); m < set->count; m = ShaleBoxNext(box, set, m + 1)) {
    if (ReadsTarget(operation->formula)) ShaleCellsInherit(set, operation->target, m);
    ShaleCellsInherit(set, operation->source, m);
  }
  for (size_t m = ShaleBoxNext(box, set, 0); m < set->count; m = ShaleBoxNext(box, set, m + 1)) {
    const double x = operation->source < 0 ? 0 : ShaleCellsValue(set, operation->source, m) / from;
    double result;

    if (operation->regions >= 0 && ShaleCellsValue(set, operation->regions, m) != operation->region)
      continue;
    result = to * Evaluate(operation, values[m] / to, x);
    /* NaN would pass for a value that is not set. */
    values[m] = isnan(result) && !isnan(x) && operation->formula > MULTIPLY ? -INFINITY : result;
  }
  return true;
}

static bool Number(const ShaleReading *reading, const char *item, bool needed, double *value)
{
  *value = 0;
  return (!item[0] && !needed) || ShaleTextNumber(item, value) ||
         ShaleDeckFail(&reading->deck, "'%s' stands where a number is needed", item);
}

static bool ReadRegion(const ShaleReading *reading, const ShaleRecord *record, bool operate,
                       Operation *operation)
{
  const char *set = record->items[operate ? 6 : 3];

  if (operate) operation->regions = set[0] ? ShaleArrayNamed(set) : SHALE_OPERNUM;
  else if (!set[0]) operation->regions = reading->by_multnum ? SHALE_MULTNUM : SHALE_FLUXNUM;
  else if (strchr("MFO", toupper((unsigned char)set[0])))
    operation->regions = SHALE_MULTNUM + (toupper((unsigned char)set[0]) == 'F') +
                         2 * (toupper((unsigned char)set[0]) == 'O');
  return (operation->regions >= 0 ||
          ShaleDeckFail(&reading->deck, "regions must be MULTNUM, FLUXNUM or OPERNUM, not '%s'",
                        set)) &&
         Number(reading, record->items[operate ? 1 : 2], true, &operation->region);
}

/* What follows OPERATE's target and place: the formula, its source and two numbers. */
static bool ReadFormula(const ShaleReading *reading, const ShaleRecord *record, int first,
                        Operation *operation)
{
  for (operation->formula = COPY;
       strcasecmp(formulas[operation->formula], record->items[first]) != 0;)
    if (++operation->formula == FORMULAS)
      return ShaleDeckFail(&reading->deck, "OPERATE has no formula '%s'", record->items[first]);
  return Number(reading, record->items[first + 2], false, &operation->a) &&
         Number(reading, record->items[first + 3], false, &operation->b);
}

static bool RequireSet(const ShaleReading *reading, int array, const char *name)
{
  if (array < 0)
    return ShaleDeckFail(&reading->deck, "the rock is computed from '%s', which is not read", name);
  return reading->grid->arrays & SHALE_BIT(array) ||
         !isnan(ShaleCellsValue(&(ShaleCells){.count = 0}, array, 0)) ||
         ShaleDeckFail(&reading->deck, "%s is used before it has values", ShaleArrayNames[array]);
}

static bool Describe(const ShaleReading *reading, const Operation *operation, const char *source)
{
  unsigned *sources = reading->first->deck.sources;
  const int inputs[] = {operation->source, operation->regions};

  if ((source && !RequireSet(reading, operation->source, source)) ||
      (operation->regions >= 0 && !RequireSet(reading, operation->regions, "")) ||
      (ReadsTarget(operation->formula) && !RequireSet(reading, operation->target, "")))
    return false;
  for (int i = 0; i < 2; i++)
    if (inputs[i] >= 0) sources[operation->target] |= SHALE_BIT(inputs[i]) | sources[inputs[i]];
  RecordChange(reading, operation->target);
  return true;
}

/* A record for an array that is not read still moves the box for the next one. */
static bool ReadOperation(ShaleReading *reading, int kind, bool in_region,
                          const ShaleRecord *record, ShaleBox *box)
{
  const bool operate = kind == MULTA;
  const int formula_item = in_region ? 2 : 7;
  const char *target = record->items[kind == COPY];
  const char *source = kind == COPY ? record->items[0]
                       : operate    ? record->items[formula_item + 1]
                                    : NULL;
  Operation operation = {.formula = kind,
                         .target = ShaleArrayNamed(target),
                         .source = source ? ShaleArrayNamed(source) : -1,
                         .regions = -1};

  if (!in_region && !UpdateBox(reading, record, operate ? 1 : 2, box)) return false;
  if (operation.target < 0) {
    const bool like_rock = !strncasecmp(target, "PER", 3) || !strncasecmp(target, "POR", 3);

    if (!isalpha((unsigned char)target[0]))
      return ShaleDeckFail(&reading->deck, "a record here does not name an array");
    if (!ShaleWarnUnapplied(reading, target) && reading->first)
      ShaleWarn(reading->grid->source.options.notices, like_rock ? "keyword_unused" : NULL,
                "%s: the array %s is not used", reading->grid->source.path, target);
    return true;
  }
  if ((in_region && !ReadRegion(reading, record, operate, &operation)) ||
      (operate && !ReadFormula(reading, record, formula_item, &operation)) ||
      (!source && !Number(reading, record->items[1], true, &operation.a)))
    return false;
  if (reading->first) return Describe(reading, &operation, source);
  return !(reading->wanted & SHALE_BIT(operation.target)) || Apply(reading, &operation, box);
}

bool ShaleReadOperations(ShaleReading *reading)
{
  ShaleDeck *deck = &reading->deck;
  char keyword[16];
  ShaleRecord record;
  ShaleBox box = reading->box;
  int kind = MULTA;
  bool in_region;

  (void)snprintf(keyword, sizeof keyword, "%.15s", deck->word);
  while (kind >= 0 && !ShaleDeckIs(deck, keywords[kind].in_box) &&
         !ShaleDeckIs(deck, keywords[kind].in_region))
    kind--;
  in_region = kind >= 0 && ShaleDeckIs(deck, keywords[kind].in_region);
  if (in_region) box = ShaleBoxWhole(reading->grid->cells);
  if (!ShaleReadingHasShape(reading, keyword)) return false;
  while (ShaleDeckRecord(deck, keyword, &record) && record.count) {
    if (kind < 0 && ShaleArrayNamed(record.items[0]) >= 0)
      return ShaleDeckFail(deck, "COPYBOX is not read; write the values of %s out",
                           record.items[0]);
    if (kind >= 0 && !ReadOperation(reading, kind, in_region, &record, &box)) return false;
  }
  return !deck->message->text[0];
}
