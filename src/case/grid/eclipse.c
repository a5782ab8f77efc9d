#include "case/grid/eclipse.h"

#include "case/grid/arrays.h"
#include "text/units.h"

#include <ctype.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SHAPES "DIMENS|SPECGRID"
#define SYSTEMS "METRIC|FIELD|LAB|PVT-M"
#define LATER_SECTIONS "END|PROPS|REGIONS|SOLUTION|SUMMARY|SCHEDULE"
#define WITHOUT_DATA "ECHO|NOECHO|INIT|NEWTRAN|OLDTRAN|NOGGF|NONNC|NOWARN|WARN|ENDFIN|```"
/* Their one record may list the names of arrays. */
#define REPORTS "RPTGRID|RPTGRIDL|RPTINIT|RPTRUNSP|RPTRST"
#define WITHOUT_EFFECT                                                                             \
  "PINCH|PINCHREG|PINCHNUM|PINCHOUT|COORDSYS|GRIDFILE|FAULTS|MESSAGES|SATNUM|FIPNUM|PVTNUM|"       \
  "EQLNUM|ROCKNUM|IMBNUM|ENDNUM|PERMR"
#define UNREADABLE "GDFILE|IMPORT|RADIAL|SPIDER|DUALPORO|DUALPERM|ADDZCORN|EQLZCORN|DEPTHZ|PYINPUT"

typedef struct {
  ShaleReading reading;
  long last_keyword; /* the reading ends after so many */
  bool in_runspec;
  bool in_data;         /* of a keyword that is passed over */
  bool unit_is_grids;   /* GRIDUNIT overrules the deck's system */
  bool map_coordinates; /* GRIDUNIT says that MAPAXES are applied already */
  char skipped[400];
  double *multpv;     /* as the GRID section left it, once EDIT has begun; or NULL */
  const char *sought; /* COORD or ZCORN, for the function below */
  ShaleKeywordReader read;
  void *context;
} Walk;

/* A table with a column PERMX or PORO starts with such a word too, but has no closing slash. */
bool ShaleGridIsEclipse(const ShaleDeckSource *source)
{
  ShaleMessage ignored = {{0}};
  ShaleDeckSource alone = *source;
  ShaleDeck deck;
  bool array = false, found = false;

  alone.includes = false;
  if (ShaleDeckOpen(&alone, &deck, &ignored))
    for (long words = 0; !found && *ShaleDeckNext(&deck); words++) {
      if (isalpha((unsigned char)deck.word[0]) && deck.starts_line && !deck.quoted &&
          !isalpha((unsigned char)deck.follows) &&
          (!deck.follows || !strchr("([,;|", deck.follows))) {
        const bool alone_in_capitals =
            !words && !deck.follows && isupper((unsigned char)deck.word[1]);

        array |= ShaleArrayNamed(deck.word) >= 0 || ShaleDeckIs(&deck, SHALE_OPERATIONS);
        found = ShaleDeckIs(&deck, SHAPES "|RUNSPEC|INCLUDE|COORD|ZCORN") ||
                (array && alone_in_capitals);
      }
      found |= array && (ShaleDeckAtSlash(&deck) || strchr(deck.word, '*'));
    }
  ShaleDeckClose(&deck);
  return found;
}

static bool ReadShape(Walk *walk)
{
  ShaleDeck *deck = &walk->reading.deck;
  ShaleGrid *grid = walk->reading.first;
  const size_t most = ShaleMostBytes(&grid->source.options) / sizeof(double);
  ShaleRecord record;
  size_t cells[3];

  if (!ShaleDeckRecord(deck, "DIMENS", &record)) return false;
  for (int d = 0; d < 3; d++) {
    double value = 0;

    if (!ShaleTextNumber(record.items[d], &value) || value < 1 || value > 1e15 ||
        value != floor(value))
      return ShaleDeckFail(deck, "the grid's shape needs three whole, positive numbers");
    cells[d] = (size_t)value;
  }
  if (toupper((unsigned char)record.items[4][0]) == 'T')
    return ShaleDeckFail(deck, "SPECGRID describes a radial grid, which is not read");
  if (ShaleGridSize(cells) > (double)most)
    return ShaleDeckFail(deck, "%.0f cells are more than the limit of %zu; raise -max_file_size",
                         ShaleGridSize(cells), most);
  if (!ShaleGridCheckShape(grid, cells, deck->message)) return false;
  if (!memcmp(cells, grid->cells, sizeof cells)) return true;
  if ((grid->cells[0] && !grid->given[0]) || grid->arrays || grid->deck.pillars ||
      grid->deck.corners || grid->deck.sizes[0] || grid->deck.sizes[1] || grid->deck.sizes[2] ||
      ShaleBoxSize(&walk->reading.box) < ShaleGridSize(grid->cells))
    return ShaleDeckFail(deck, "the grid's shape changes here; state it once, at the top");
  memcpy(grid->cells, cells, sizeof cells);
  walk->reading.box = ShaleBoxWhole(cells);
  return true;
}

/* Metres in the length unit of a system or of GRIDUNIT; 0 for any other word. */
static double Metres(const char *word)
{
  static const char *const systems[][2] = {
      {"METRIC", "m"}, {"PVT-M", "m"}, {"FIELD", "ft"}, {"LAB", "cm"}, {"FEET_US", "usft"}};
  char unit[48];
  double metres = 1;

  (void)snprintf(unit, sizeof unit, "%.*s", (int)strcspn(word, " "), word);
  for (size_t i = 0; i < sizeof systems / sizeof *systems; i++)
    if (!strcasecmp(unit, systems[i][0])) (void)snprintf(unit, sizeof unit, "%s", systems[i][1]);
  return ShaleUnitConvert(unit, SHALE_LENGTH, &metres, &(ShaleMessage){0}) ? metres : 0;
}

static bool ReadUnit(Walk *walk)
{
  ShaleDeck *deck = &walk->reading.deck;
  ShaleDeckSummary *summary = &walk->reading.first->deck;
  const bool map = ShaleDeckIs(deck, "MAPUNITS"), grid = ShaleDeckIs(deck, "GRIDUNIT");
  ShaleRecord record;
  double metres;

  if (!ShaleDeckRecord(deck, "the unit's keyword", &record)) return false;
  metres = record.items[0][0] ? Metres(record.items[0]) : 1;
  if (metres == 0 && (map || walk->reading.first->unit == 0))
    return ShaleDeckFail(deck, "'%s' is not METRES, FEET or CM%s", record.items[0],
                         map ? "" : "; give -grid_length_unit");
  if (map) summary->map_unit = metres;
  else if (grid || !walk->unit_is_grids) summary->unit = metres;
  walk->unit_is_grids |= grid;
  walk->map_coordinates |= grid && !strcasecmp(record.items[1], "MAP");
  return true;
}

static bool ReadMapAxes(ShaleDeck *deck, ShaleDeckSummary *summary)
{
  ShaleDeckNumbers numbers = {.deck = deck, .keyword = "MAPAXES"};
  const double *p = summary->map_axes;

  if (!ShaleDeckTake(&numbers, 6, summary->map_axes) || !ShaleDeckTakeEnd(&numbers)) return false;
  /* Programs write zeros where there is no map. */
  summary->mapped = (p[0] - p[2]) * (p[5] - p[3]) != (p[1] - p[3]) * (p[4] - p[2]);
  return true;
}

static bool ReadOrientation(ShaleDeck *deck)
{
  ShaleRecord record;

  if (!ShaleDeckRecord(deck, "GDORIENT", &record)) return false;
  for (int i = 0; i < 4; i++)
    if (!strcasecmp(record.items[i], i < 3 ? "DEC" : "UP"))
      return ShaleDeckFail(deck, "GDORIENT reverses the order of the values; export the grid with "
                                 "INC INC INC DOWN");
  return true;
}

static bool ReadSizes(ShaleReading *reading, int d)
{
  const char *keyword = (const char *[]){"DXV", "DYV", "DZV"}[d];
  ShaleDeckNumbers numbers = {.deck = &reading->deck, .keyword = keyword};
  double **sizes = &reading->first->deck.sizes[d];

  if (!ShaleReadingHasShape(reading, keyword)) return false;
  if (!*sizes) *sizes = calloc(reading->grid->cells[d], sizeof **sizes);
  if (!*sizes) return ShaleGridOutOfMemory(reading->grid, reading->deck.message);
  return ShaleDeckTake(&numbers, reading->grid->cells[d], *sizes) && ShaleDeckTakeEnd(&numbers);
}

/* Checks COORD or ZCORN, and notes the range of depths. */
static bool ScanCorners(ShaleReading *reading, bool pillars)
{
  ShaleDeckSummary *summary = &reading->first->deck;
  const size_t *n = reading->grid->cells, plane = 4 * n[0] * n[1];
  const size_t count = pillars ? 6 * (n[0] + 1) * (n[1] + 1) : 2 * plane * n[2];
  ShaleDeckNumbers numbers = {.deck = &reading->deck, .keyword = pillars ? "COORD" : "ZCORN"};
  bool *seen = pillars ? &summary->pillars : &summary->corners;
  double value;

  if (!ShaleReadingHasShape(reading, numbers.keyword)) return false;
  if (*seen) return ShaleDeckFail(&reading->deck, "%s is given a second time", numbers.keyword);
  *seen = true;
  for (size_t i = 0; i < count; i++) {
    if (!ShaleDeckTake(&numbers, 1, &value)) return false;
    if (pillars) continue;
    summary->depths[0] = i && summary->depths[0] < value ? summary->depths[0] : value;
    summary->depths[1] = i && summary->depths[1] > value ? summary->depths[1] : value;
    if (i == 0 || i == plane) summary->first_depth += value / 2;
  }
  return ShaleDeckTakeEnd(&numbers);
}

#define DESCRIPTIONS SHAPES "|GRIDUNIT|MAPUNITS|FILEUNIT|MAPAXES|GDORIENT|DXV|DYV|DZV|COORD|ZCORN"

static bool ReadDescription(Walk *walk)
{
  ShaleReading *reading = &walk->reading;
  ShaleDeck *deck = &reading->deck;

  if (walk->sought && ShaleDeckIs(deck, walk->sought)) {
    walk->last_keyword = 0;
    return walk->read(&(ShaleDeckNumbers){.deck = deck, .keyword = walk->sought}, walk->context);
  }
  if (!reading->first) return ShaleDeckSkipRecord(deck, "a keyword");
  if (ShaleDeckIs(deck, SHAPES)) return ReadShape(walk);
  if (ShaleDeckIs(deck, "GRIDUNIT|MAPUNITS|FILEUNIT")) return ReadUnit(walk);
  if (ShaleDeckIs(deck, "MAPAXES")) return ReadMapAxes(deck, &reading->first->deck);
  if (ShaleDeckIs(deck, "GDORIENT")) return ReadOrientation(deck);
  if (ShaleDeckIs(deck, "COORD|ZCORN")) return ScanCorners(reading, ShaleDeckIs(deck, "COORD"));
  return ReadSizes(reading, toupper((unsigned char)deck->word[1]) - 'X');
}

/* The data of a keyword that is not read run up to the next keyword. */
static bool PassOver(Walk *walk)
{
  ShaleDeck *deck = &walk->reading.deck;
  const size_t length = strlen(walk->skipped);

  walk->in_data = true;
  if (ShaleDeckIs(deck, UNREADABLE))
    return ShaleDeckFail(deck,
                         "%s is not read; export the grid as a GRDECL file of one porosity, "
                         "with COORD and ZCORN or with DX, DY, DZ and TOPS",
                         deck->word);
  if (walk->in_runspec || ShaleDeckIs(deck, WITHOUT_EFFECT)) return true;
  if (ShaleWarnUnapplied(&walk->reading, deck->word)) {
    /* A local grid has arrays of its own. */
    if (ShaleDeckIs(deck, "CARFIN|RADFIN|RADFIN4"))
      while (*ShaleDeckNext(deck) &&
             !(ShaleDeckAtKeyword(deck) && ShaleDeckIs(deck, "ENDFIN|EDIT|" LATER_SECTIONS)))
        continue;
    if (ShaleDeckIs(deck, LATER_SECTIONS)) walk->last_keyword = 0;
    return true;
  }
  if (length + 24 < sizeof walk->skipped)
    (void)snprintf(walk->skipped + length, sizeof walk->skipped - length, " %.20s", deck->word);
  return true;
}

/* The EDIT section has a MULTPV of its own, which starts at 1 and multiplies that of GRID. */
static void StartEdits(Walk *walk)
{
  ShaleCells *set = walk->reading.set;

  if (!set || walk->multpv) return;
  walk->multpv = set->values[SHALE_MULTPV];
  set->values[SHALE_MULTPV] = NULL;
}

static void EndEdits(Walk *walk)
{
  ShaleCells *set = walk->reading.set;

  if (!walk->multpv) return;
  for (size_t m = 0; m < set->count; m++) walk->multpv[m] *= ShaleCellsValue(set, SHALE_MULTPV, m);
  free(set->values[SHALE_MULTPV]);
  set->values[SHALE_MULTPV] = walk->multpv;
}

static bool ReadKeyword(Walk *walk)
{
  ShaleReading *reading = &walk->reading;
  ShaleDeck *deck = &reading->deck;
  const int array = ShaleArrayNamed(deck->word);
  ShaleRecord record;

  walk->in_data = false;
  reading->keywords++;
  if (array >= 0) return ShaleReadArray(reading, array);
  if (ShaleDeckIs(deck, SHALE_OPERATIONS)) return ShaleReadOperations(reading);
  if (ShaleDeckIs(deck, DESCRIPTIONS)) return ReadDescription(walk);
  if (ShaleDeckIs(deck, REPORTS)) return ShaleDeckSkipRecord(deck, "a report's keyword");
  if (ShaleDeckIs(deck, "BOX")) return ShaleReadBox(reading);
  if (ShaleDeckIs(deck, "GRIDOPTS")) {
    if (!ShaleDeckRecord(deck, "GRIDOPTS", &record)) return false;
    reading->by_multnum = strtol(record.items[1], NULL, 10) > 0;
  } else if (ShaleDeckIs(deck, "TITLE")) {
    ShaleDeckSkipTitle(deck);
    walk->in_data = true;
  } else if (ShaleDeckIs(deck, LATER_SECTIONS)) walk->last_keyword = 0;
  else if (ShaleDeckIs(deck, "ENDBOX|GRID|EDIT")) {
    reading->box = ShaleBoxWhole(reading->grid->cells);
    walk->in_runspec = false;
    if (ShaleDeckIs(deck, "EDIT")) StartEdits(walk);
  } else if (ShaleDeckIs(deck, "RUNSPEC|" SYSTEMS)) {
    walk->in_runspec |= ShaleDeckIs(deck, "RUNSPEC");
    if (reading->first && !walk->unit_is_grids)
      reading->first->deck.unit = ShaleDeckIs(deck, "RUNSPEC") ? 1 : Metres(deck->word);
  } else if (!ShaleDeckIs(deck, WITHOUT_DATA)) return PassOver(walk);
  return true;
}

/* Within the data of a keyword that is passed over, a keyword stands alone on its line, or else is
   one that is read and has its values beside it. */
static bool AtKeyword(const Walk *walk)
{
  const ShaleDeck *deck = &walk->reading.deck;

  if (!isalpha((unsigned char)deck->word[0]) && deck->word[0] != '`') return false;
  if (!walk->in_data || ShaleDeckAtKeyword(deck)) return true;
  return deck->starts_line && !deck->quoted && !isalpha((unsigned char)deck->follows) &&
         (ShaleArrayNamed(deck->word) >= 0 || ShaleDeckIs(deck, DESCRIPTIONS "|BOX"));
}

static bool Run(Walk *walk, ShaleMessage *message)
{
  ShaleReading *reading = &walk->reading;
  ShaleDeck *deck = &reading->deck;
  bool ok = ShaleDeckOpen(&reading->grid->source, deck, message);

  reading->box = ShaleBoxWhole(reading->grid->cells);
  while (ok && reading->keywords < walk->last_keyword && *ShaleDeckNext(deck)) {
    if (AtKeyword(walk)) ok = ReadKeyword(walk);
    else if (!walk->in_data && !ShaleDeckAtSlash(deck))
      ok = ShaleDeckFail(deck, "'%.60s' belongs to no keyword; look for a / that comes too early",
                         deck->word);
  }
  EndEdits(walk);
  if (reading->first) reading->first->hash = deck->digest;
  ShaleDeckClose(deck);
  return ok && !message->text[0];
}

bool ShaleEclipseDescribe(ShaleGrid *grid, ShaleMessage *message)
{
  const size_t most = ShaleMostBytes(&grid->source.options) / sizeof(double);
  Walk walk = {.reading = {.grid = grid, .first = grid}, .last_keyword = LONG_MAX};

  if (ShaleGridSize(grid->given) > (double)most)
    return ShaleFail(message, "-grid_cells gives more than the limit of %zu; raise -max_file_size",
                     most);
  memcpy(grid->cells, grid->given, sizeof grid->cells);
  if (!Run(&walk, message)) return false;
  if (grid->deck.pillars != grid->deck.corners)
    return ShaleFail(message, "%s has only one of COORD and ZCORN", grid->source.path);
  grid->deck.mapped &= !walk.map_coordinates;
  if (walk.skipped[0])
    ShaleWarn(grid->source.options.notices, "keyword_unused",
              "%s: these keywords are not known, and are skipped:%s", grid->source.path,
              walk.skipped);
  return true;
}

bool ShaleEclipseValues(const ShaleGrid *grid, unsigned wanted, ShaleCells *set,
                        ShaleMessage *message)
{
  Walk walk = {.reading = {.grid = grid, .set = set, .wanted = wanted}};

  memcpy(set->shape, grid->cells, sizeof set->shape);
  for (int array = 0; array < SHALE_ARRAYS; array++) {
    if (!(wanted & SHALE_BIT(array))) continue;
    walk.reading.wanted |= grid->deck.sources[array];
    if (grid->deck.last_change[array] > walk.last_keyword)
      walk.last_keyword = grid->deck.last_change[array];
  }
  return !walk.last_keyword || Run(&walk, message);
}

bool ShaleEclipseKeyword(const ShaleGrid *grid, const char *keyword, ShaleKeywordReader read,
                         void *context, ShaleMessage *message)
{
  Walk walk = {.reading = {.grid = grid},
               .last_keyword = LONG_MAX,
               .sought = keyword,
               .read = read,
               .context = context};

  return Run(&walk, message);
}
