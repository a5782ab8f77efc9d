#include "mesher/read/names.h"

#include "text/units.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#define NAME_SIZE 64

/* Lower-case letters and digits only, best first. */
static const char *const role_names[ROLE_COUNT] = {
    [ROLE_DEGREES] = "lon lat long lng longitude latitude",
    [ROLE_ID] =
        "traceid trace fractureid fracid fracture faultid fault lineid polylineid polygonid "
        "origfid shapeid line polyline polygon id fid name objectid no nr number index",
    [ROLE_ORDER] = "vertexindex vertexind vertex order sequence seq",
    [ROLE_SET] = "set fractureset fracset setid setname group family type",
    [ROLE_APERTURE] = "hydraulicaperture aperture apertures fractureaperture width opening"};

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

static double UnitInMetres(const char *text, size_t length)
{
  char unit[NAME_SIZE];
  double metres = 1;

  (void)snprintf(unit, sizeof unit, "%.*s", (int)length, text);
  return ShaleUnitConvert(unit, SHALE_LENGTH, &metres, &(ShaleMessage){0}) ? metres : NAN;
}

/* Splits "Start X (ft)" or "aperture_mm" into a bare key and a unit, which it returns. */
static double SplitName(const char *name, char key[NAME_SIZE])
{
  size_t length = strcspn(name, "(["), size = 0;
  double unit = 0;

  if (name[length]) {
    unit = UnitInMetres(name + length + 1, strcspn(name + length + 1, ")]"));
  } else {
    size_t last = length;

    while (last > 0 && !strchr("_ /", name[last - 1])) last--;
    if (last > 1 && isalpha((unsigned char)name[last]))
      unit = fmax(0, UnitInMetres(name + last, length - last));
    if (unit > 0) length = last;
  }
  for (size_t i = 0; i < length && size < NAME_SIZE - 1; i++)
    if (isalnum((unsigned char)name[i]) || (unsigned char)name[i] > 127)
      key[size++] = (char)tolower((unsigned char)name[i]);
  key[size] = 0;
  return unit;
}

/* What is left of a coordinate's name without the axis: nothing, a number, "start" or "end". */
static bool ParseOrdinal(const char *rest, int *ordinal)
{
  const char *digits = rest + strcspn(rest, "0123456789");
  char word[NAME_SIZE];

  (void)snprintf(word, sizeof word, "%.*s", (int)(digits - rest), rest);
  const bool plain = !*word || Position(word, "p pt point coord coordinate pos utm map v") >= 0;

  *ordinal = ORDINAL_NONE;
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
  static const struct {
    const char *word;
    int axis;
  } axes[] = {{"x", 0},        {"y", 1},     {"z", 2},         {"easting", 0},    {"east", 0},
              {"northing", 1}, {"north", 1}, {"elevation", 2}, {"longitude", -1}, {"latitude", -1},
              {"long", -1},    {"lon", -1},  {"lat", -1}};
  const size_t length = strlen(key);

  for (size_t a = 0; a < sizeof axes / sizeof *axes; a++) {
    const size_t size = strlen(axes[a].word);
    char front[NAME_SIZE];

    if (length < size) continue;
    (void)snprintf(front, sizeof front, "%.*s", (int)(length - size), key);
    if ((!strncmp(key, axes[a].word, size) && ParseOrdinal(key + size, &meaning->ordinal)) ||
        (!strcmp(key + length - size, axes[a].word) && ParseOrdinal(front, &meaning->ordinal))) {
      meaning->role = axes[a].axis < 0 ? ROLE_DEGREES : ROLE_COORDINATE;
      meaning->axis = axes[a].axis;
      return true;
    }
  }
  return false;
}

static const char *Chosen(const ReadSettings *settings, Role role)
{
  if (role == ROLE_ID) return settings->id_column;
  if (role == ROLE_SET) return settings->set_column;
  return role == ROLE_APERTURE ? settings->aperture_column : NULL;
}

Meaning NameMeaning(const char *name, const ReadSettings *settings)
{
  char key[NAME_SIZE], chosen[NAME_SIZE];
  Meaning meaning = {.unit = SplitName(name, key)};

  for (Role role = ROLE_ID; role < ROLE_COUNT; role++) {
    if (!Chosen(settings, role)) continue;
    SplitName(Chosen(settings, role), chosen);
    if (!strcmp(key, chosen)) return (Meaning){.role = role, .unit = meaning.unit};
  }
  for (Role role = ROLE_DEGREES; role < ROLE_COUNT; role++) {
    const int rank = Position(key, role_names[role]);

    if (rank >= 0 && !Chosen(settings, role))
      return (Meaning){.role = role, .rank = rank, .unit = meaning.unit};
  }
  ParseCoordinate(key, &meaning);
  return meaning;
}

bool NamesCheckFound(const char *file, const ReadSettings *settings, const bool found[ROLE_COUNT],
                     ShaleMessage *message)
{
  static const char *const options[ROLE_COUNT] = {
      [ROLE_ID] = "-id_column", [ROLE_SET] = "-set_column", [ROLE_APERTURE] = "-aperture_column"};

  for (Role role = ROLE_ID; role < ROLE_COUNT; role++) {
    const char *chosen = Chosen(settings, role);

    if (chosen && strcmp(chosen, "none") != 0 && !found[role])
      return ShaleFail(message, "%s: %s has nothing named '%s'", options[role], file, chosen);
  }
  return true;
}
