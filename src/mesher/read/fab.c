/* The file is a series of sections, each between BEGIN NAME and END NAME:

     FORMAT        Key = value
     PROPERTIES    Prop1 = (Real*4) "Aperture"
     SETS          Set1 = "Joints"
     FRACTURE      for each: "id corners set properties...", a line "n x y z" for each corner,
                   and the normal as "0 x y z"
     TESSFRACTURE  for each: "id nodes triangles set", a line "n x y z" for each node, and a line
                   of five whole numbers and the properties for each triangle

   Scale, in FORMAT, is a size for drawing and does not apply to the coordinates. */
#include "mesher/read/fab.h"

#include "mesher/read/lines.h"
#include "mesher/read/names.h"

#include <stdio.h>
#include <strings.h>

#define MAX_PROPERTIES 1000

typedef struct {
  Reading *reading;
  Lines lines;
  LIST(double) numbers; /* of the current line */
  const char *sets[MAX_SETS + 1];
  Meaning meanings[ROLE_COUNT];
  const char *names[ROLE_COUNT];
  int property[ROLE_COUNT]; /* its number, from 1; 0 for none */
  NameList unused;
  double announced; /* fractures, as FORMAT has it; NaN if it does not say */
  int polygons, unset_apertures, without_values;
} Fab;

bool FabDetect(const char *text)
{
  for (const char *line = text; line; line = strchr(line, '\n')) {
    line += strspn(line, " \t\n");
    if (strncasecmp(line, "BEGIN", 5) != 0) continue;
    const char *name = line + 5 + strspn(line + 5, " \t");

    if (!strncasecmp(name, "FORMAT", 6) || !strncasecmp(name, "FRACTURE", 8)) return true;
  }
  return false;
}

static bool Refuse(const Fab *fab, const char *cause)
{
  return ReadingFail(fab->reading, fab->lines.number, "%s", cause);
}

static bool NextLine(Fab *fab)
{
  return LinesNext(&fab->lines, "#!") ||
         ReadingFail(fab->reading, 0, "this FracMan file ends inside a section; it was cut short");
}

static bool AtEnd(const Fab *fab)
{
  return !strncasecmp(fab->lines.line, "END", 3);
}

/* Splits the current line. A word that is no number, such as a property's NaN, becomes NaN. */
static void SplitNumbers(Fab *fab)
{
  fab->numbers.count = 0;
  for (char *rest = fab->lines.line; rest;) {
    const char *word = strsep(&rest, " \t");
    double value = NAN;

    if (*word) APPEND(fab->numbers, ShaleTextNumber(word, &value) ? value : NAN);
  }
}

static bool IsWhole(const Fab *fab, int index, double low, double high)
{
  const double value = index < fab->numbers.count ? fab->numbers.items[index] : NAN;

  return value >= low && value <= high && value == floor(value);
}

/* The text between quotes, or else after a type in brackets. */
static char *Unquote(char *text)
{
  char *quote = strchr(text, '"');

  if (!quote) return Trim(*text == '(' && strchr(text, ')') ? strchr(text, ')') + 1 : text);
  quote[1 + strcspn(quote + 1, "\"")] = 0;
  return Trim(quote + 1);
}

static bool ReadFormatKey(Fab *fab, const char *key, const char *value)
{
  double metres = 1;

  if (!strcasecmp(key, "Format") && *value && strcasecmp(value, "Ascii") != 0)
    return Refuse(fab, "only the ASCII form of FracMan's format can be read; export it as that");
  if (!strcasecmp(key, "No_Fractures")) (void)ShaleTextNumber(value, &fab->announced);
  if (!strcasecmp(key, "XAxis") && *value && strcasecmp(value, "East") != 0)
    READING_NOTE(fab->reading, "its x axis points %.20s, and so does the mesh's", value);
  if (strcasecmp(key, "Length_Unit") != 0 || !*value || fab->reading->settings->unit_given)
    return true;
  if (!ShaleUnitConvert(value, SHALE_LENGTH, &metres, &(ShaleMessage){0}))
    return Refuse(fab, "Length_Unit is not a known length; give -length_unit");
  return ReadingSetUnit(fab->reading, metres);
}

static void ReadProperty(Fab *fab, int number, const char *name)
{
  const Meaning meaning = NameMeaning(name, fab->reading->settings);
  const Role role = meaning.role;
  const bool wanted = role == ROLE_APERTURE || role == ROLE_PERMEABILITY ||
                      (role == ROLE_SET && fab->reading->settings->set_column);

  if (!wanted || (fab->property[role] && fab->meanings[role].rank <= meaning.rank)) {
    NameListAdd(&fab->unused, name);
    return;
  }
  if (fab->property[role]) NameListAdd(&fab->unused, fab->names[role]);
  fab->property[role] = number;
  fab->meanings[role] = meaning;
  fab->names[role] = name;
}

static bool ReadKeys(Fab *fab, const char *section)
{
  while (NextLine(fab)) {
    if (AtEnd(fab)) return true;
    char *value = fab->lines.line;
    const char *key = Trim(strsep(&value, "="));
    const long number = strtol(key + strcspn(key, "0123456789"), NULL, 10);

    if (!value) return Refuse(fab, "expected Key = value, or the section's END");
    value = Unquote(Trim(value));
    if (!strcasecmp(section, "FORMAT")) {
      if (!ReadFormatKey(fab, key, value)) return false;
    } else if (!strcasecmp(section, "SETS")) {
      if (number <= MAX_SETS) fab->sets[number] = value;
    } else if (number >= 1 && number <= MAX_PROPERTIES) {
      ReadProperty(fab, (int)number, value);
    }
  }
  return false;
}

/* The properties of the current line start at first. A set's number is written into label. */
static Traits ReadTraits(Fab *fab, int first, double set, char label[32])
{
  Traits traits = NO_TRAITS(fab->lines.number);
  double values[ROLE_PERMEABILITY + 1];
  bool lacking = false;

  for (Role role = ROLE_SET; role <= ROLE_PERMEABILITY; role++) {
    const int index = first + fab->property[role] - 1;

    values[role] =
        fab->property[role] && index < fab->numbers.count ? fab->numbers.items[index] : NAN;
    lacking = lacking || (fab->property[role] && isnan(values[role]));
  }
  fab->without_values += lacking;
  /* FracMan writes 0 where a property was never assigned. */
  if (values[ROLE_APERTURE] == 0) fab->unset_apertures++;
  else traits.aperture = (Measured){values[ROLE_APERTURE], fab->meanings[ROLE_APERTURE].unit};
  traits.permeability =
      (Measured){values[ROLE_PERMEABILITY], fab->meanings[ROLE_PERMEABILITY].unit};
  (void)snprintf(label, 32, "%.15g", values[ROLE_SET]);
  if (!isnan(values[ROLE_SET])) traits.set = label;
  if (!fab->reading->settings->set_column && set >= 0 && set <= MAX_SETS && fab->sets[(int)set])
    traits.set = fab->sets[(int)set];
  return traits;
}

/* Reads the next lines as nodes, numbered on from 0 or 1. Returns the first number, or -1. */
static int ReadNodes(Fab *fab, int count, Points *points)
{
  int base = 0;

  for (int n = 0; n < count; n++) {
    if (!NextLine(fab)) return -1;
    SplitNumbers(fab);
    const double *numbers = fab->numbers.items;

    if (!n && IsWhole(fab, 0, 0, 1e9)) base = (int)numbers[0];
    if (fab->numbers.count < 4 || numbers[0] != (double)base + n ||
        isnan(numbers[1] + numbers[2] + numbers[3])) {
      ReadingFail(fab->reading, fab->lines.number,
                  "expected corner %d of %d, as its number and x y z", n + 1, count);
      return -1;
    }
    APPEND(*points, (Point){{numbers[1], numbers[2], numbers[3]}});
  }
  return base;
}

static bool ReadPolygons(Fab *fab)
{
  for (bool normal_next = false; NextLine(fab);) {
    char label[32];

    if (AtEnd(fab)) return true;
    SplitNumbers(fab);
    if (normal_next && fab->numbers.count == 4 && fab->numbers.items[0] == 0) {
      normal_next = false;
      continue;
    }
    if (!IsWhole(fab, 0, 0, 1e15) || !IsWhole(fab, 1, 3, MAX_CORNERS) ||
        !IsWhole(fab, 2, -1e9, 1e9))
      return Refuse(fab, "expected a fracture: its number, its count of corners, and its set");
    const Traits traits = ReadTraits(fab, 3, fab->numbers.items[2], label);

    if (ReadNodes(fab, (int)fab->numbers.items[1], &fab->reading->network->points) < 0 ||
        !ReadingAdd(fab->reading, &traits))
      return false;
    fab->polygons++;
    normal_next = true;
  }
  return false;
}

/* Each triangle becomes a polygon of its own, with its own properties. */
static bool ReadTriangle(Fab *fab, const Points *nodes, int base, double set)
{
  char label[32];

  if (!NextLine(fab)) return false;
  SplitNumbers(fab);
  for (int k = 1; k <= 3; k++) {
    if (fab->numbers.count < 5 || !IsWhole(fab, k, base, base + nodes->count - 1.0))
      return Refuse(fab,
                    "expected a triangle: its number, three of its fracture's nodes, and a set");
    APPEND(fab->reading->network->points, nodes->items[(int)fab->numbers.items[k] - base]);
  }
  const Traits traits = ReadTraits(fab, 5, set, label);

  return ReadingAdd(fab->reading, &traits);
}

static bool ReadTessellated(Fab *fab)
{
  while (NextLine(fab)) {
    if (AtEnd(fab)) return true;
    SplitNumbers(fab);
    if (!IsWhole(fab, 1, 3, 1e9) || !IsWhole(fab, 2, 1, 1e9) || !IsWhole(fab, 3, -1e9, 1e9))
      return Refuse(fab, "expected a tessellated fracture: its number, its counts of nodes and "
                         "triangles, and its set");
    const int triangles = (int)fab->numbers.items[2];
    const double set = fab->numbers.items[3];
    Points nodes = {0};
    const int base = ReadNodes(fab, (int)fab->numbers.items[1], &nodes);
    bool ok = base >= 0;

    for (int t = 0; ok && t < triangles; t++) ok = ReadTriangle(fab, &nodes, base, set);
    free(nodes.items);
    if (!ok) return false;
  }
  return false;
}

static bool SkipSection(Fab *fab, const char *name)
{
  while (NextLine(fab)) {
    if (AtEnd(fab)) return true;
    READING_NOTE(fab->reading, "its section %.40s is not used", name);
  }
  return false;
}

static bool ReadSection(Fab *fab)
{
  if (strncasecmp(fab->lines.line, "BEGIN", 5) != 0)
    return !fab->reading->layout || Refuse(fab, "expected BEGIN and the name of a section");
  const char *name = Trim(fab->lines.line + 5);

  fab->reading->layout = "FracMan";
  if (!strcasecmp(name, "FRACTURE")) return ReadPolygons(fab);
  if (!strcasecmp(name, "TESSFRACTURE")) return ReadTessellated(fab);
  if (!strcasecmp(name, "FORMAT") || !strcasecmp(name, "PROPERTIES") || !strcasecmp(name, "SETS"))
    return ReadKeys(fab, name);
  return SkipSection(fab, name);
}

static bool Finish(const Fab *fab)
{
  bool found[ROLE_COUNT];

  for (Role role = ROLE_NONE; role < ROLE_COUNT; role++) found[role] = fab->property[role];
  if (fab->announced > 0 && !fab->polygons)
    return ReadingFail(fab->reading, 0,
                       "it announces %.0f fractures and has none; it was cut short",
                       fab->announced);
  if (!isnan(fab->announced) && fab->announced != fab->polygons)
    READING_WARN(fab->reading, "count_differs", "it announces %.0f fractures but has %d",
                 fab->announced, fab->polygons);
  if (fab->unset_apertures)
    READING_WARN(fab->reading, "values_missing",
                 "%d fractures have the aperture 0; they get the simulator's "
                 "-fracture_aperture",
                 fab->unset_apertures);
  if (fab->without_values)
    READING_WARN(fab->reading, "values_missing",
                 "%d fractures lack a value for a property; they get the "
                 "simulator's",
                 fab->without_values);
  if (fab->unused.text[0]) READING_NOTE(fab->reading, "properties not used: %s", fab->unused.text);
  return NamesCheckFound(fab->reading, found);
}

bool FabParse(Reading *reading, const char *text)
{
  Fab fab = {.reading = reading, .lines = LinesCreate(text), .announced = NAN};
  bool ok = ReadingSetDimension(reading, 3);

  reading->millidarcy_is_usual = true;
  while (ok && LinesNext(&fab.lines, "#!")) ok = ReadSection(&fab);
  ok = ok && Finish(&fab);
  LinesDestroy(&fab.lines);
  free(fab.numbers.items);
  return ok;
}
