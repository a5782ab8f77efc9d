/* Three forms, in which line ends do not count and comments are those of C:

     nPolygons: N                        then for each, its count of corners and the corners
     nRectangles: N  Coordinates:        then four corners each
     nEllipses: N  nNodes: K  Coordinates:  then K corners each

   A corner is {x, y, z}. */
#include "mesher/read/dfnworks.h"

#include <string.h>

typedef struct {
  const char *at;
  long line;
} Cursor;

/* Steps over blanks, comments, and the given marks. */
static void Skip(Cursor *cursor, const char *marks)
{
  for (const char *at = cursor->at; *at; at = cursor->at) {
    const char *end = at + 1;

    if (*at == '#' || !strncmp(at, "//", 2)) end = at + strcspn(at, "\n");
    else if (!strncmp(at, "/*", 2))
      end = strstr(at + 1, "*/") ? strstr(at + 1, "*/") + 2 : at + strlen(at);
    else if (!strchr(" \t\n", *at) && !strchr(marks, *at)) return;
    for (; cursor->at < end; cursor->at++) cursor->line += *cursor->at == '\n';
  }
}

static bool Take(Cursor *cursor, const char *word)
{
  Skip(cursor, "");
  if (strncasecmp(cursor->at, word, strlen(word)) != 0) return false;
  cursor->at += strlen(word);
  return true;
}

static bool TakeNumber(Cursor *cursor, const char *marks, double *value)
{
  Skip(cursor, marks);
  const size_t length = ShaleTextLeadingNumber(cursor->at, value);

  cursor->at += length;
  return length > 0;
}

static bool TakeCount(Cursor *cursor, double low, double high, int *count)
{
  double value = 0;

  if (!TakeNumber(cursor, ":", &value) || value < low || value > high || value != floor(value))
    return false;
  *count = (int)value;
  return true;
}

bool DfnWorksDetect(const char *text)
{
  Cursor cursor = {text, 1};

  return Take(&cursor, "nPolygons") || Take(&cursor, "nRectangles") || Take(&cursor, "nEllipses") ||
         Take(&cursor, "nUserEll") || Take(&cursor, "nUserRect");
}

/* Reads the count of corners too, if that is 0. */
static bool ReadPolygon(Reading *reading, Cursor *cursor, int corners)
{
  const Traits traits = NO_TRAITS(cursor->line);

  if (!corners && !TakeCount(cursor, 3, MAX_CORNERS, &corners))
    return ReadingFail(reading, cursor->line, "expected a polygon's count of corners, 3 to %d",
                       MAX_CORNERS);
  for (int c = 0; c < corners; c++) {
    Point corner;
    bool ok = Take(cursor, "{");

    for (int d = 0; d < 3; d++) ok = ok && TakeNumber(cursor, d ? "," : "", &corner.x[d]);
    if (!ok || !Take(cursor, "}"))
      return ReadingFail(reading, traits.place, "expected corner %d of %d, as {x, y, z}", c + 1,
                         corners);
    APPEND(reading->network->points, corner);
    (void)Take(cursor, ",");
  }
  return ReadingAdd(reading, &traits);
}

bool DfnWorksParse(Reading *reading, const char *text)
{
  Cursor cursor = {text, 1};
  const bool ellipses = Take(&cursor, "nEllipses");
  int corners = Take(&cursor, "nRectangles") ? 4 : 0, count = 0;

  reading->layout = "dfnWorks";
  if (!ellipses && !corners && !Take(&cursor, "nPolygons"))
    return ReadingFail(reading, 0,
                       "this is input for dfnWorks, without the fractures' corners; "
                       "give the polygons.dat that dfnWorks makes from it");
  if (!TakeCount(&cursor, 0, 1e9, &count))
    return ReadingFail(reading, cursor.line, "expected the count of fractures");
  if (ellipses && !(Take(&cursor, "nNodes") && TakeCount(&cursor, 3, MAX_CORNERS, &corners)))
    return ReadingFail(reading, cursor.line, "expected nNodes: and the count of corners");
  (void)Take(&cursor, "Coordinates:");
  if (!ReadingSetDimension(reading, 3)) return false;
  for (int f = 0; f < count; f++) {
    Skip(&cursor, "");
    if (!*cursor.at)
      return ReadingFail(reading, 0, "it announces %d fractures but has %d; it was cut short",
                         count, f);
    if (!ReadPolygon(reading, &cursor, corners)) return false;
  }
  Skip(&cursor, "");
  return !*cursor.at || ReadingFail(reading, cursor.line,
                                    "more follows the %d fractures that it announces", count);
}
