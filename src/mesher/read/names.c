#include "mesher/read/names.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#define NAME_SIZE 64

/* Lower-case letters and digits only, best first. */
static const char *const role_names[ROLE_COUNT] = {
    [ROLE_ID] =
        "traceid trace fractureid fracid fracture faultid fault faultname lineid polylineid "
        "polygonid polyid origfid shapeid line polyline polygon poly id fid name objectid "
        "featureid l2 no nr number index",
    [ROLE_PART] =
        "vertexpart vertexpar part partid partindex partno partnumber idpart piece segid stick "
        "stickid l1",
    [ROLE_RING] = "vertexpartring ring",
    [ROLE_ORDER] = "vertexindex vertexind vertex order sequence seq vert",
    [ROLE_SET] = "set fractureset fracset setid setname group family type",
    [ROLE_APERTURE] = "hydraulicaperture aperture apertures fractureaperture width opening",
    /* A shapefile cuts names to ten letters. */
    [ROLE_PERMEABILITY] = "fracturepermeability permeability permeabili perm kf",
    [ROLE_DIP] = "dip dipangle",
    [ROLE_DIP_DIRECTION] = "dipdirection dipdir dipazimuth dipazim dipazi dipaz",
    [ROLE_STRIKE] = "strike strikeangle strikeazimuth",
    [ROLE_AZIMUTH] = "azimuth azim azi az",
    [ROLE_TREND] = "poletrend trend",
    [ROLE_PLUNGE] = "poleplunge plunge",
    [ROLE_RAKE] = "rake pitch",
    [ROLE_AXIS_ANGLE] = "majoraxisangle",
    [ROLE_RADIUS] = "radius equivalentradius equivradius fractureradius r",
    [ROLE_HALF_LENGTH] = "halflength fracturehalflength",
    [ROLE_DIAMETER] = "diameter diam",
    [ROLE_MAJOR] = "semimajor semimajoraxis majorradius radius1 r1 a majoraxis major",
    [ROLE_MINOR] = "semiminor semiminoraxis minorradius radius2 r2 b minoraxis minor",
    [ROLE_LENGTH] = "length fracturelength tracelength",
    [ROLE_HEIGHT] = "height fractureheight",
    [ROLE_NORMAL_X] = "nx normalx",
    [ROLE_NORMAL_Y] = "ny normaly",
    [ROLE_NORMAL_Z] = "nz normalz",
    [ROLE_CORNERS] = "corners numpoints npoints vertices sides"};

/* The position of a word in a list with spaces, or -1. */
static int Position(const char *word, const char *list)
{
  const size_t length = strlen(word);

  for (int position = 0; *list; position++) {
    const size_t size = strcspn(list, " ");

    if (size == length && !strncmp(word, list, size)) return position;
    list += size + (list[size] != 0);
  }
  return -1;
}

/* The size of a unit that fits the role, or NaN. */
static double UnitSize(const char *text, size_t length, Role role)
{
  ShaleDimension dimension = role == ROLE_PERMEABILITY ? SHALE_PERMEABILITY : SHALE_LENGTH;
  char unit[NAME_SIZE];
  double size = 1;

  if (role >= ROLE_DIP && role <= ROLE_AXIS_ANGLE) dimension = SHALE_ANGLE;
  (void)snprintf(unit, sizeof unit, "%.*s", (int)length, text);
  return ShaleUnitConvert(unit, dimension, &size, &(ShaleMessage){0}) ? size : NAN;
}

/* Splits "Start X (ft)" or "aperture_mm" into a bare key and a unit for the role, which it returns.
 */
static double SplitName(const char *name, Role role, char key[NAME_SIZE])
{
  size_t length = strcspn(name, "(["), size = 0;
  double unit = 0;

  if (name[length]) {
    unit = UnitSize(name + length + 1, strcspn(name + length + 1, ")]"), role);
  } else {
    size_t last = length;

    while (last > 0 && !strchr("_ /", name[last - 1])) last--;
    if (last > 1 && isalpha((unsigned char)name[last]))
      unit = fmax(0, UnitSize(name + last, length - last, role));
    if (unit > 0) length = last;
  }
  for (size_t i = 0; i < length && size < NAME_SIZE - 1; i++)
    if (isalnum((unsigned char)name[i]) || (unsigned char)name[i] > 127)
      key[size++] = (char)tolower((unsigned char)name[i]);
  key[size] = 0;
  return unit;
}

/* What is left of a coordinate's name without the axis: nothing, a number, "start" or "end". */
static bool ParseOrdinal(const char *rest, Meaning *meaning)
{
  int *ordinal = &meaning->ordinal;
  const char *digits = rest + strcspn(rest, "0123456789");
  char word[NAME_SIZE];

  (void)snprintf(word, sizeof word, "%.*s", (int)(digits - rest), rest);
  const bool plain = !*word || Position(word, "p pt point coord coordinate pos utm map v") >= 0;

  *ordinal = ORDINAL_NONE;
  if (Position(rest, "c centre center centroid mid utme utmn coords location loc") >= 0) {
    meaning->rank = 1;
    return true;
  }
  if (*digits) {
    if (!plain || digits[strspn(digits, "0123456789")] || strlen(digits) > 6) return false;
    *ordinal = (int)strtol(digits, NULL, 10);
  } else if (Position(word, "start begin beg from first a s i") >= 0) {
    *ordinal = 0;
  } else if (Position(word, "end stop to last b e f j") >= 0) {
    *ordinal = 1000000;
  }
  return plain || *ordinal != ORDINAL_NONE;
}

static bool ParseCoordinate(const char *key, Meaning *meaning)
{
  enum { PLAIN, DEPTH, ANGLE };
  static const struct {
    const char *word;
    int axis, kind;
  } axes[] = {{"x", 0, PLAIN},         {"y", 1, PLAIN},         {"z", 2, PLAIN},
              {"easting", 0, PLAIN},   {"east", 0, PLAIN},      {"northing", 1, PLAIN},
              {"north", 1, PLAIN},     {"elevation", 2, PLAIN}, {"depth", 2, DEPTH},
              {"tvd", 2, DEPTH},       {"tvdss", 2, DEPTH},     {"ztvdss", 2, DEPTH},
              {"longitude", 0, ANGLE}, {"latitude", 1, ANGLE},  {"long", 0, ANGLE},
              {"lon", 0, ANGLE},       {"lng", 0, ANGLE},       {"lat", 1, ANGLE}};
  const size_t length = strlen(key);

  for (size_t a = 0; a < sizeof axes / sizeof *axes; a++) {
    const size_t size = strlen(axes[a].word);
    char front[NAME_SIZE];

    if (length < size) continue;
    (void)snprintf(front, sizeof front, "%.*s", (int)(length - size), key);
    if ((!strncmp(key, axes[a].word, size) && ParseOrdinal(key + size, meaning)) ||
        (!strcmp(key + length - size, axes[a].word) && ParseOrdinal(front, meaning))) {
      meaning->role = axes[a].kind == ANGLE ? ROLE_DEGREES : ROLE_COORDINATE;
      meaning->depth = axes[a].kind == DEPTH;
      meaning->rank += 2 * meaning->depth;
      meaning->axis = axes[a].axis;
      return true;
    }
  }
  return false;
}

static const char *Chosen(const ReadSettings *settings, Role role)
{
  if (role == ROLE_ID) return settings->id_column;
  if (role == ROLE_PART) return settings->part_column;
  if (role == ROLE_SET) return settings->set_column;
  if (role == ROLE_APERTURE) return settings->aperture_column;
  return role == ROLE_PERMEABILITY ? settings->permeability_column : NULL;
}

static Meaning FindRole(const char *name, const ReadSettings *settings)
{
  char key[NAME_SIZE], chosen[NAME_SIZE];
  Meaning meaning = {0};

  for (Role role = ROLE_ID; role < ROLE_COUNT; role++) {
    if (!Chosen(settings, role)) continue;
    meaning = (Meaning){.role = role, .unit = SplitName(name, role, key)};
    SplitName(Chosen(settings, role), role, chosen);
    if (!strcmp(key, chosen)) return meaning;
  }
  for (Role role = ROLE_ID; role < ROLE_COUNT; role++) {
    meaning = (Meaning){.role = role, .unit = SplitName(name, role, key)};
    meaning.rank = Position(key, role_names[role]);
    if (meaning.rank >= 0 && !Chosen(settings, role)) return meaning;
  }
  meaning = (Meaning){.unit = SplitName(name, ROLE_COORDINATE, key)};
  ParseCoordinate(key, &meaning);
  return meaning;
}

Meaning NameMeaning(const char *name, const ReadSettings *settings)
{
  Meaning meaning = FindRole(name, settings);
  double unit = 0;

  if (meaning.role == ROLE_APERTURE) unit = settings->aperture_unit;
  if (meaning.role == ROLE_PERMEABILITY) unit = settings->permeability_unit;
  if (meaning.role >= ROLE_DIP && meaning.role <= ROLE_AXIS_ANGLE) unit = settings->angle_unit;
  if (unit > 0) meaning.unit = unit;
  return meaning;
}

void NameDoubtUnit(const Reading *reading, const char *name, const bool found[ROLE_COUNT])
{
  size_t last = strlen(name);
  char start[NAME_SIZE];

  while (last > 0 && !strchr("_ /", name[last - 1])) last--;
  (void)snprintf(start, sizeof start, "%.*s", (int)last, name);
  const Role role = FindRole(start, reading->settings).role;
  const char *word = role == ROLE_APERTURE ? "aperture" : "permeability";

  if ((role == ROLE_APERTURE || role == ROLE_PERMEABILITY) && !found[role] &&
      !Chosen(reading->settings, role))
    READING_WARN(reading, "unit_unknown",
                 "'%.40s' is no known unit, so '%.60s' is not read; give -%s_column and -%s_unit, "
                 "or -%s_column none",
                 name + last, name, word, word, word);
}

bool NamesCheckFound(const Reading *reading, const bool found[ROLE_COUNT])
{
  static const char *const options[ROLE_COUNT] = {[ROLE_ID] = "-id_column",
                                                  [ROLE_PART] = "-part_column",
                                                  [ROLE_SET] = "-set_column",
                                                  [ROLE_APERTURE] = "-aperture_column",
                                                  [ROLE_PERMEABILITY] = "-permeability_column"};

  for (Role role = ROLE_ID; role < ROLE_COUNT; role++) {
    const char *chosen = Chosen(reading->settings, role);

    if (chosen && strcmp(chosen, "none") != 0 && !found[role])
      return ShaleFail(reading->message, "%s: %s has nothing named '%s'", options[role],
                       reading->name, chosen);
  }
  return true;
}

void NameListAdd(NameList *list, const char *name)
{
  const size_t used = strlen(list->text), size = strlen(name);

  if (!size || (used >= 3 && !strcmp(list->text + used - 3, "..."))) return;
  for (const char *at = strstr(list->text, name); at; at = strstr(at + 1, name))
    if ((at == list->text || at[-1] == ' ') && (!at[size] || at[size] == ',')) return;
  (void)snprintf(list->text + used, sizeof list->text - used, "%s%s", used ? ", " : "",
                 used + size + sizeof ", , ..." > sizeof list->text ? "..." : name);
}
