#include "mesher/read/columns.h"

#include "mesher/read/guess.h"

#include <stdio.h>
#include <string.h>

typedef struct {
  int ordinal, axis, column;
} Coordinate;

typedef LIST(Coordinate) Coordinates;
typedef LIST(Meaning) Meanings;

static Meanings ReadNames(const ShaleTable *table, const ReadSettings *settings)
{
  Meanings names = {0};

  for (const char *text = settings->columns; text;) {
    const size_t length = strcspn(text, ",");
    char name[128];

    (void)snprintf(name, sizeof name, "%.*s", (int)length, text);
    APPEND(names, NameMeaning(name, settings));
    text = text[length] ? text + length + 1 : NULL;
  }
  for (size_t c = 0; !settings->columns && c < table->header.count; c++)
    APPEND(names, NameMeaning(table->header.fields[c].text, settings));
  return names;
}

static int CompareCoordinates(const void *first, const void *second)
{
  const Coordinate *a = first, *b = second;

  return a->ordinal != b->ordinal ? COMPARE(a->ordinal, b->ordinal) : COMPARE(a->column, b->column);
}

/* Gathers the coordinates into points. Names that repeat, as in x,y,x,y, start the next point. */
static bool GatherPoints(Coordinates *coordinates, Columns *columns)
{
  SORT(*coordinates, CompareCoordinates);
  /* A plain x and y beside numbered ones is a centre or a label's place. */
  const bool numbered = coordinates->items[coordinates->count - 1].ordinal != ORDINAL_NONE;

  for (int i = 0; i < coordinates->count; i++) {
    const Coordinate *next = &coordinates->items[i];

    if (numbered && next->ordinal == ORDINAL_NONE) continue;
    if (!columns->points.count || next->ordinal != next[-1].ordinal ||
        (!numbered && columns->points.items[columns->points.count - 1].column[next->axis] >= 0))
      APPEND(columns->points, (PointColumns){{-1, -1, -1}});
    int *column = &columns->points.items[columns->points.count - 1].column[next->axis];

    if (*column >= 0) return false;
    *column = next->column;
  }
  for (int p = 0; p < columns->points.count; p++)
    if (columns->points.items[p].column[0] < 0 || columns->points.items[p].column[1] < 0)
      return false;
  return !numbered || columns->points.count > 1;
}

static bool AssignRoles(const ShaleTable *table, const ReadSettings *settings,
                        const Meanings *names, Columns *columns, Coordinates *coordinates,
                        ShaleMessage *message)
{
  bool found[ROLE_COUNT] = {0};

  for (int c = 0; c < names->count; c++) {
    const Meaning *name = &names->items[c];
    int *best = &columns->role[name->role];

    found[name->role] = true;
    if (*best < 0 || name->rank < names->items[*best].rank) *best = c;
    if (name->role != ROLE_COORDINATE) continue;
    APPEND(*coordinates, (Coordinate){name->ordinal, name->axis, c});
    if (name->axis == 2 || name->unit == 0 || settings->unit_given) continue;
    if (isnan(name->unit) || (columns->length_unit > 0 && name->unit != columns->length_unit))
      return ShaleFail(message,
                       "%s: the coordinates' names do not give one known unit of length; "
                       "give it with -length_unit",
                       table->path);
    columns->length_unit = name->unit;
  }
  if (found[ROLE_DEGREES] && !coordinates->count)
    return RefuseDegrees(table->path, "the columns are", message);
  if (found[ROLE_APERTURE])
    columns->aperture_unit = names->items[columns->role[ROLE_APERTURE]].unit;
  if (settings->aperture_unit > 0) columns->aperture_unit = settings->aperture_unit;
  if (isnan(columns->aperture_unit))
    return ShaleFail(message, "%s: the aperture's unit is not a known length; give -aperture_unit",
                     table->path);
  return NamesCheckFound(table->path, settings, found, message);
}

static bool IsEllipsis(const char *text)
{
  return !strcmp(text, "...") || !strcmp(text, "\u2026");
}

/* The layout when the coordinates have names. */
static bool SettleNamed(const ShaleTable *table, const Meanings *names, Columns *columns,
                        ShaleMessage *message)
{
  const int count = columns->points.count;
  bool has_z = true;

  for (int p = 0; p < count; p++) has_z = has_z && columns->points.items[p].column[2] >= 0;
  if (!columns->dimension && has_z && count > 2)
    columns->dimension = columns->layout == LAYOUT_POLYLINES ? 2 : 3;
  if (columns->dimension == 3 && (!has_z || count == 2))
    return ShaleFail(message,
                     "%s holds traces, but a 3D mesh needs polygons with x, y and z; "
                     "give -domain four numbers for a 2D mesh",
                     table->path);
  if (!columns->dimension) columns->dimension = 2;
  /* A header may name only the first points of long rows, and end in dots. */
  int last = names->count - 1;

  while (last > 0 && IsEllipsis(RowText(&table->header, last))) last--;
  const bool open =
      names->items[last].role == ROLE_COORDINATE && has_z == (columns->dimension == 3);
  const bool rows = columns->layout == LAYOUT_POLYLINES || columns->layout == LAYOUT_POLYGONS;

  columns->tail = open && (count > 2 || rows || last + 1 < names->count) ? last + 1 : -1;
  if (count == 1 && columns->tail < 0) columns->layout = LAYOUT_POINTS;
  else if (columns->dimension == 3) columns->layout = LAYOUT_POLYGONS;
  else if (columns->layout != LAYOUT_SEGMENTS) columns->layout = LAYOUT_POLYLINES;
  return true;
}

static bool FindNamed(const ShaleTable *table, const ReadSettings *settings, Columns *columns,
                      ShaleMessage *message)
{
  const Meanings names = ReadNames(table, settings);
  Coordinates coordinates = {0};
  bool ok = AssignRoles(table, settings, &names, columns, &coordinates, message);

  columns->width = names.count;
  if (ok && !(coordinates.count && GatherPoints(&coordinates, columns)))
    ok = settings->columns
             ? ShaleFail(message, "-columns must give each point one x and one y, as in "
                                  "id,x0,y0,x1,y1 or id,x,y")
             : ShaleFail(message,
                         "%s:%ld: this header does not give each point one x and one y; "
                         "name the columns, as in -columns id,x0,y0,x1,y1",
                         table->path, table->header.line);
  ok = ok && SettleNamed(table, &names, columns, message);
  free(names.items);
  free(coordinates.items);
  return ok;
}

/* A comment or a title may have as many words as the rows have fields. It is a header if it
   names coordinates; and any row of names that cannot be prose must be understood. */
static bool HasHeader(const ShaleTable *table, const ReadSettings *settings)
{
  const Meanings names = ReadNames(table, settings);
  int coordinates = 0, others = 0;

  for (int c = 0; c < names.count; c++) {
    const Role role = names.items[c].role;

    coordinates += role == ROLE_COORDINATE || role == ROLE_DEGREES;
    others += role != ROLE_NONE;
  }
  free(names.items);
  if (settings->columns || (coordinates >= 2 && 2 * others > names.count)) return true;
  if (table->header_is_comment || !names.count) return false;
  return coordinates >= 2 || !table->count || table->header.count == table->rows[0].count;
}

bool ColumnsFind(const ShaleTable *table, const ReadSettings *settings, int dimension,
                 Columns *columns, ShaleMessage *message)
{
  *columns = (Columns){.layout = settings->layout, .dimension = dimension};
  if (!dimension && settings->layout == LAYOUT_POLYGONS) columns->dimension = 3;
  for (Role role = ROLE_NONE; role < ROLE_COUNT; role++) columns->role[role] = -1;
  if (HasHeader(table, settings)) return FindNamed(table, settings, columns, message);
  return NamesCheckFound(table->path, settings, (bool[ROLE_COUNT]){0}, message) &&
         (!table->count || ColumnsGuess(table, columns, message));
}
