#include "mesher/gis/wkt.h"

#include "mesher/gis/features.h"
#include "text/table/split.h"

#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#define FIELD_ENDS "\n,;|\t\""

typedef struct {
  bool polygon, multi;
  bool measured; /* a third number is a measure along the line, not z */
} Kind;

static bool Take(const char **at, const char *word)
{
  *at += strspn(*at, " \t\n");
  if (strncasecmp(*at, word, strlen(word)) != 0) return false;
  *at += strlen(word);
  return true;
}

/* Steps over a type such as MULTILINESTRING Z, if coordinates or EMPTY follow it. */
static bool TakeKind(const char **at, Kind *kind)
{
  *kind = (Kind){.multi = Take(at, "MULTI")};
  kind->polygon = Take(at, "POLYGON");
  if (!kind->polygon && !Take(at, "LINESTRING")) return false;
  const bool has_z = Take(at, "Z");

  kind->measured = Take(at, "M") && !has_z;
  const char *rest = *at;

  if (Take(&rest, "EMPTY")) return true;
  if (!Take(&rest, "(") || (kind->polygon && !Take(&rest, "("))) return false;
  return ShaleTextLeadingNumber(rest + strspn(rest, " ("), &(double){0}) > 0;
}

static bool IsGeometry(const char *text)
{
  return TakeKind(&text, &(Kind){0});
}

bool WktDetect(const char *text)
{
  /* The start of each field near the top of the file. */
  for (const char *at = text; *at && at - text < 1 << 16; at += strspn(at, FIELD_ENDS " ")) {
    if (IsGeometry(at)) return true;
    at += strcspn(at, FIELD_ENDS);
  }
  return false;
}

static bool Refuse(const Features *features)
{
  return ReadingFail(
      features->reading, features->traits.place,
      "expected a whole line or polygon, as in \"LINESTRING (0 0, 10 5)\", in quotes "
      "if commas also part the columns");
}

static bool ReadPoints(Features *features, const char **at, const Kind *kind, int ring)
{
  bool has_z = !kind->measured;
  int count = 0;

  do {
    double numbers[4] = {0};
    int size = 0;

    for (size_t length = 1; size < 4 && length; size += length > 0) {
      *at += strspn(*at, " \t\n");
      length = ShaleTextLeadingNumber(*at, &numbers[size]);
      *at += length;
    }
    if (size < 2) return Refuse(features);
    has_z = has_z && size > 2;
    APPEND(features->reading->network->points,
           (Point){{numbers[0], numbers[1], size > 2 ? numbers[2] : 0}});
    count++;
  } while (Take(at, ","));
  return kind->polygon ? FeaturesAddRing(features, count, ring, has_z)
                       : FeaturesAddLine(features, count);
}

/* A list in brackets: of points at depth 0, and of such lists above that. */
static bool ReadList(Features *features, const char **at, const Kind *kind, int depth, int index)
{
  int count = 0;

  if (Take(at, "EMPTY")) return FeaturesAddLine(features, 0);
  if (!Take(at, "(")) return Refuse(features);
  if (!depth && !ReadPoints(features, at, kind, index)) return false;
  while (depth && (!count || Take(at, ",")))
    if (!ReadList(features, at, kind, depth - 1, count++)) return false;
  return Take(at, ")") || Refuse(features);
}

static bool ReadGeometry(Features *features, const char *text)
{
  Kind kind;

  if (TextIsMissing(text)) return FeaturesAddLine(features, 0);
  if (!TakeKind(&text, &kind)) return Refuse(features);
  return ReadList(features, &text, &kind, kind.multi + kind.polygon, 0) &&
         (!text[strspn(text, " \t\n")] || Refuse(features));
}

static int GeometryColumn(const ShaleRow *row)
{
  for (size_t c = 0; c < row->count; c++)
    if (IsGeometry(row->fields[c].text)) return (int)c;
  return -1;
}

static bool ReadRows(Features *features, const ShaleSplit *split, size_t first, size_t column)
{
  const ShaleRow none = {0}, *header = &none;

  /* Rows without a geometry may stand between the header and the first that has one. A row with
     anything else there, such as a POINT, must not pass for the header. */
  for (const ShaleRow *row = split->rows; row < split->rows + first; row++) {
    if (row->count <= column || TextIsMissing(row->fields[column].text)) continue;
    if ((column && header->count == row->count) ||
        !strncasecmp(row->fields[column].text, "POINT (", 7) ||
        !strncasecmp(row->fields[column].text, "POINT(", 6))
      return ReadingFail(features->reading, row->line, "'%.40s' is no line or polygon",
                         row->fields[column].text);
    header = row;
  }
  for (const ShaleRow *row = split->rows + first; row < split->rows + split->row_count; row++) {
    FeaturesNext(features, row->line);
    if (header->count && row->count > header->count) return Refuse(features);
    for (size_t c = 0; c < header->count; c++)
      if (c != column)
        FeaturesSetAttribute(features, header->fields[c].text,
                             NameMeaning(header->fields[c].text, features->reading->settings),
                             c < row->count ? row->fields[c].text : "", NAN);
    if (!ReadGeometry(features, column < row->count ? row->fields[column].text : "")) return false;
  }
  return true;
}

/* Reads the rows if the separator cuts out whole geometries. */
static bool TrySeparator(Features *features, const char *text, char separator, bool *ok)
{
  ShaleSplit split = {0};
  size_t first = 0;
  int column = -1;

  *ok = ShaleSplitText(text, separator, SIZE_MAX, &split);
  while (*ok && first < split.row_count && (column = GeometryColumn(&split.rows[first])) < 0)
    first++;
  const char *geometry = column < 0 ? "" : split.rows[first].fields[column].text;
  const bool fits =
      *geometry && strchr(")Yy", geometry[strlen(geometry) - 1]) && !strpbrk(geometry, ";|\t");

  *ok = fits && !split.open_quote && ReadRows(features, &split, first, column);
  ShaleSplitDestroy(&split);
  return fits;
}

/* PostGIS writes SRID=2278; before each geometry. Blanks these out, and takes the system from them.
   An SRID of 0 names none. */
static bool TakeSystem(Reading *reading, char *text)
{
  long system = 0;
  char code[32];

  for (char *at = text, *end; (at = strcasestr(at, "SRID=")); at = end) {
    const long srid = strtol(at + strlen("SRID="), &end, 10);

    if (*end != ';' || !IsGeometry(end + 1)) continue;
    memset(at, ' ', (size_t)(end + 1 - at));
    if (srid > 0 && system && srid != system && !reading->settings->crs)
      return ReadingFail(
          reading, 0,
          "it has both SRID=%ld and SRID=%ld; export one system, or name the true one with -crs",
          system, srid);
    if (srid > 0) system = srid;
  }
  if (!system) return true;
  (void)snprintf(code, sizeof code, "EPSG:%ld", system);
  reading->crs = CopyText(code);
  reading->crs_origin = CRS_OF_LAYER;
  return true;
}

bool WktParse(Reading *reading, const char *original)
{
  Features features = {.reading = reading};
  char *text = CopyText(original);
  const bool one_system = TakeSystem(reading, text);
  bool ok = false;

  reading->layout = "well-known text";
  /* With a separator that the file does not use, each line is one field. */
  for (const char *separator = ",;\t|"; one_system && *separator; separator++)
    if (TrySeparator(&features, text, *separator, &ok)) break;
  free(text);
  return ok ? FeaturesFinish(&features) : Refuse(&features);
}
