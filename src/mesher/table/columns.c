#include "mesher/table/columns.h"

#include "mesher/table/guess.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>

typedef struct {
  int ordinal, axis, column;
} Coordinate;

typedef struct {
  char text[128];
  Meaning meaning;
} Name;

typedef LIST(Coordinate) Coordinates;
typedef LIST(Name) Names;

static void AddName(Names *names, const char *text, size_t length, const ReadSettings *settings)
{
  Name name;

  (void)snprintf(name.text, sizeof name.text, "%.*s", (int)length, text);
  name.meaning = NameMeaning(name.text, settings);
  APPEND(*names, name);
}

/* A name from -columns that has no unit keeps the one that the header gives in brackets. */
static void KeepUnit(const ShaleTable *table, int column, const ReadSettings *settings, Name *name)
{
  const char *unit = table->header_is_comment ? NULL : strpbrk(ShaleTableName(table, column), "([");
  const size_t length = strlen(name->text);

  if (!unit || name->meaning.role == ROLE_NONE || name->meaning.unit != 0) return;
  (void)snprintf(name->text + length, sizeof name->text - length, " %s", unit);
  const Meaning meaning = NameMeaning(name->text, settings);

  if (meaning.unit > 0) name->meaning = meaning;
  else if (!settings->unit_given &&
           (meaning.role == ROLE_COORDINATE || meaning.role >= ROLE_APERTURE))
    ShaleWarn(settings->text.notices, "unit_unknown",
              "%s: the column %s has no known unit, and is read as if it had none", table->path,
              name->text);
}

static Names ReadNames(const ShaleTable *table, const ReadSettings *settings)
{
  Names names = {0};

  for (const char *text = settings->columns; text;) {
    const size_t length = strcspn(text, ",");

    AddName(&names, text, length, settings);
    KeepUnit(table, names.count - 1, settings, &names.items[names.count - 1]);
    text = text[length] ? text + length + 1 : NULL;
  }
  for (size_t c = 0; !settings->columns && c < table->header.count; c++)
    AddName(&names, table->header.fields[c].text, strlen(table->header.fields[c].text), settings);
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

/* A GIS layer often has a column id with nothing in it. */
static bool IsEmpty(const ShaleTable *table, int column)
{
  for (size_t r = 0; r < table->count; r++)
    if (!TextIsMissing(RowText(&table->rows[r], column))) return false;
  return true;
}

static bool AssignRoles(TableReader *reader, const Names *names)
{
  Columns *columns = &reader->columns;
  bool found[ROLE_COUNT] = {0};

  for (int c = 0; c < names->count; c++) {
    const Meaning *name = &names->items[c].meaning;
    int *best = &columns->role[name->role];

    found[name->role] = true;
    if (name->role < ROLE_ID || IsEmpty(reader->table, c) ||
        (*best >= 0 && name->rank >= names->items[*best].meaning.rank))
      continue;
    *best = c;
    columns->unit[name->role] = name->unit;
  }
  return NamesCheckFound(reader->reading, found);
}

/* Of each axis only the best names count: x before centre_x, z before depth, and all of them before
   longitude and latitude. */
static bool FindCoordinates(TableReader *reader, const Names *names, Coordinates *coordinates)
{
  Columns *columns = &reader->columns;
  int best[3] = {INT_MAX, INT_MAX, INT_MAX};

  for (int pass = 0; pass < 2; pass++)
    for (int c = 0; c < names->count; c++) {
      const Meaning *name = &names->items[c].meaning;
      const int rank = name->rank + 10 * (name->role == ROLE_DEGREES);

      if (name->role != ROLE_COORDINATE && name->role != ROLE_DEGREES) continue;
      if (rank < best[name->axis]) best[name->axis] = rank;
      if (!pass || rank > best[name->axis]) continue;
      APPEND(*coordinates, (Coordinate){name->ordinal, name->axis, c});
      if (name->role == ROLE_DEGREES) {
        reader->reading->crs_origin = CRS_SOME_DEGREES;
      } else if (name->axis == 2) {
        columns->z_unit = name->unit;
        columns->z_is_depth = name->depth;
      } else if (name->unit != 0) {
        const bool agrees = columns->length_unit == 0 || name->unit == columns->length_unit;

        columns->length_unit = agrees ? name->unit : NAN;
      }
    }
  return !isnan(columns->length_unit) || reader->reading->settings->unit_given ||
         ReadingFail(reader->reading, 0,
                     "the coordinates' names do not give one known unit of "
                     "length; give it with -length_unit");
}

/* In 3D, z may have a unit of its own. */
static bool SettleUnitOfZ(TableReader *reader)
{
  Columns *columns = &reader->columns;
  const ReadSettings *settings = reader->reading->settings;

  if (columns->z_unit == columns->length_unit || (isnan(columns->z_unit) && settings->unit_given))
    columns->z_unit = 0;
  if (columns->dimension == 2 || columns->z_unit == 0) return true;
  if (isnan(columns->z_unit))
    return ReadingFail(reader->reading, 0,
                       "the unit of z is not a known length; give -length_unit");
  if (reader->reading->crs_origin == CRS_SOME_DEGREES) return true;
  return (columns->z_unit == 1 && !settings->crs) || columns->length_unit > 0 ||
         settings->unit_given ||
         ReadingFail(reader->reading, 0,
                     "z has a unit, but x and y have none; give theirs with "
                     "-length_unit");
}

static bool IsEllipsis(const char *text)
{
  return !strcmp(text, "...") || !strcmp(text, "\u2026");
}

/* Whether most rows repeat the id of the row above, and with it the text in another column. */
static bool RowsRepeat(const TableReader *reader, int other)
{
  const ShaleRow *rows = reader->table->rows;
  const int id = reader->columns.role[ROLE_ID];
  size_t repeats = 0;

  for (size_t r = 1; r < reader->table->count && id >= 0; r++)
    repeats += !*RowText(&rows[r], id) ||
               (!strcmp(RowText(&rows[r], id), RowText(&rows[r - 1], id)) &&
                !strcmp(RowText(&rows[r], other), RowText(&rows[r - 1], other)));
  return 3 * repeats > reader->table->count;
}

/* Of the lists of roles, each closed by ROLE_NONE, keeps the first that the table has in full, and
   drops the other roles from first to last. Returns that list's first role. */
static Role KeepFirst(Columns *columns, const Role (*lists)[4], Role first, Role last)
{
  const Role *kept = NULL;

  for (; !kept && **lists; lists++) {
    kept = *lists;
    for (const Role *role = *lists; *role; role++)
      if (columns->role[*role] < 0) kept = NULL;
  }
  for (Role role = first; role <= last; role++)
    if (!kept || (role != kept[0] && role != kept[1] && role != kept[2])) columns->role[role] = -1;
  return kept ? *kept : ROLE_NONE;
}

/* Whether a row's one point is the centre of a fracture, and then which columns describe it. */
static bool SettleCentres(TableReader *reader, bool has_z)
{
  static const Role planes[][4] = {{ROLE_DIP, ROLE_STRIKE, ROLE_AXIS_ANGLE},
                                   {ROLE_DIP, ROLE_DIP_DIRECTION},
                                   {ROLE_DIP, ROLE_STRIKE},
                                   {ROLE_DIP, ROLE_AZIMUTH},
                                   {ROLE_PLUNGE, ROLE_TREND},
                                   {0}};
  static const Role normals[][4] = {{ROLE_NORMAL_X, ROLE_NORMAL_Y, ROLE_NORMAL_Z}, {0}};
  static const Role shapes[][4] = {{ROLE_MAJOR, ROLE_MINOR},
                                   {ROLE_LENGTH, ROLE_HEIGHT},
                                   {ROLE_HALF_LENGTH, ROLE_HEIGHT},
                                   {ROLE_RADIUS},
                                   {ROLE_DIAMETER},
                                   {0}};
  static const Role directions[][4] = {{ROLE_STRIKE}, {ROLE_DIP_DIRECTION}, {ROLE_AZIMUTH}, {0}};
  static const Role lengths[][4] = {{ROLE_LENGTH}, {ROLE_HALF_LENGTH}, {0}};
  const int *role = reader->columns.role;
  const bool tilted = role[ROLE_DIP] >= 0 || role[ROLE_PLUNGE] >= 0 || role[ROLE_NORMAL_Z] >= 0;
  Columns columns = reader->columns;
  Role angle, size;

  columns.dimension = has_z && tilted ? 3 : 2;
  if (columns.dimension == 3) {
    angle = KeepFirst(&columns, planes, ROLE_DIP, ROLE_AXIS_ANGLE);
    if (!angle) angle = KeepFirst(&columns, normals, ROLE_NORMAL_X, ROLE_NORMAL_Z);
    else
      columns.role[ROLE_NORMAL_X] = columns.role[ROLE_NORMAL_Y] = columns.role[ROLE_NORMAL_Z] = -1;
    size = KeepFirst(&columns, shapes, ROLE_RADIUS, ROLE_HEIGHT);
    columns.role[ROLE_RAKE] = role[ROLE_RAKE];
  } else {
    angle = KeepFirst(&columns, directions, ROLE_DIP, ROLE_AXIS_ANGLE);
    size = KeepFirst(&columns, lengths, ROLE_RADIUS, ROLE_HEIGHT);
    for (Role other = ROLE_NORMAL_X; other < ROLE_COUNT; other++) columns.role[other] = -1;
  }
  /* The points of traces may carry their fracture's size and orientation along. */
  if (!angle || !size || role[ROLE_ORDER] >= 0 || columns.layout == LAYOUT_POINTS ||
      RowsRepeat(reader, columns.dimension == 3 ? role[size] : -1))
    return false;
  columns.layout = LAYOUT_CENTRES;
  reader->columns = columns;
  return true;
}

/* Whether the rows have a size or a dip, and nothing that would group them as points of lines. */
static bool IsIncompleteCentre(const TableReader *reader)
{
  const ShaleTable *table = reader->table;
  const int *role = reader->columns.role;
  bool described = role[ROLE_DIP] >= 0;

  for (Role size = ROLE_RADIUS; size < ROLE_HEIGHT; size++) described |= role[size] >= 0;
  return described && reader->columns.layout == LAYOUT_UNKNOWN && role[ROLE_ORDER] < 0 &&
         role[ROLE_PART] < 0 && !RowsRepeat(reader, -1) &&
         table->rows[table->count - 1].line - table->rows[0].line < (long)table->count;
}

/* The layout when the coordinates have names. */
static bool SettleNamed(TableReader *reader, const Names *names)
{
  Columns *columns = &reader->columns;
  const int count = columns->points.count;
  bool has_z = true;

  for (int p = 0; p < count; p++) has_z = has_z && columns->points.items[p].column[2] >= 0;
  columns->tail = -1;
  if (count == 1 && SettleCentres(reader, has_z)) return true;
  if (count == 1 && IsIncompleteCentre(reader))
    return ReadingFail(reader->reading, reader->table->header.line,
                       "this header gives neither whole fractures nor points with an id; name the "
                       "columns, as in -columns x,y,length,strike in 2D or -columns "
                       "x,y,z,dip,dip_direction,radius in 3D, or give -layout points");
  for (Role role = ROLE_DIP; role < ROLE_COUNT; role++) columns->role[role] = -1;
  if (!columns->dimension && has_z && count > 2)
    columns->dimension = columns->layout == LAYOUT_POLYLINES ? 2 : 3;
  if (columns->dimension == 3 && (!has_z || count == 2))
    return ReadingFail(reader->reading, 0,
                       "it holds traces, but a 3D mesh needs polygons with x, y "
                       "and z; give -domain four numbers for a 2D mesh");
  if (!columns->dimension) columns->dimension = 2;
  /* A header may name only the first points of long rows, and end in dots. */
  int last = names->count - 1;

  while (last > 0 && IsEllipsis(names->items[last].text)) last--;
  const bool open =
      names->items[last].meaning.role == ROLE_COORDINATE && has_z == (columns->dimension == 3);
  bool rows = columns->layout == LAYOUT_POLYLINES || columns->layout == LAYOUT_POLYGONS;

  if (count == 1 && reader->table->count && RowWidth(reader->table->rows) <= last + 1) rows = false;
  if (open && (count > 2 || rows || last + 1 < names->count)) columns->tail = last + 1;
  if (count == 1 && columns->tail < 0) columns->layout = LAYOUT_POINTS;
  else if (columns->dimension == 3) columns->layout = LAYOUT_POLYGONS;
  else if (columns->layout != LAYOUT_SEGMENTS) columns->layout = LAYOUT_POLYLINES;
  return true;
}

static void NoteUnused(const TableReader *reader, const Names *names)
{
  const Columns *columns = &reader->columns;
  bool *used = Allocate(names->count, sizeof *used);
  bool found[ROLE_COUNT] = {0};
  NameList unused = {0};

  for (int p = 0; p < columns->points.count; p++)
    for (int d = 0; d < columns->dimension; d++) used[columns->points.items[p].column[d]] = true;
  for (Role role = ROLE_ID; role < ROLE_COUNT; role++)
    if (columns->role[role] >= 0) used[columns->role[role]] = found[role] = true;
  for (int c = 0; c < names->count; c++)
    if (!used[c] && !IsEllipsis(names->items[c].text) && strcmp(names->items[c].text, "skip") != 0)
      NameListAdd(&unused, names->items[c].text);
  for (int c = 0; c < names->count; c++)
    if (!used[c]) NameDoubtUnit(reader->reading, names->items[c].text, found);
  if (unused.text[0]) READING_NOTE(reader->reading, "columns not used: %s", unused.text);
  free(used);
}

static bool FindNamed(TableReader *reader, const Names *names)
{
  const Reading *reading = reader->reading;
  Coordinates coordinates = {0};
  bool ok = FindCoordinates(reader, names, &coordinates) && AssignRoles(reader, names);

  reader->columns.width = names->count;
  if (ok && !(coordinates.count && GatherPoints(&coordinates, &reader->columns)))
    ok =
        reading->settings->columns
            ? ShaleFail(reading->message, "-columns must give each point one x and one y, as in "
                                          "id,x0,y0,x1,y1 or id,x,y")
            : ReadingFail(reading, reader->table->header.line,
                          "this header does not give each point one x and one y; name the columns, "
                          "as in -columns id,x0,y0,x1,y1");
  ok = ok && SettleNamed(reader, names) && SettleUnitOfZ(reader);
  if (ok) NoteUnused(reader, names);
  free(coordinates.items);
  return ok;
}

static int CountCoordinates(const Names *names)
{
  int count = 0;

  for (int c = 0; c < names->count; c++)
    count += names->items[c].meaning.role == ROLE_COORDINATE ||
             names->items[c].meaning.role == ROLE_DEGREES;
  return count;
}

bool ColumnsAreNamed(const ShaleTable *table, const ReadSettings *settings)
{
  ReadSettings own = *settings;

  own.columns = NULL;
  const Names names = ReadNames(table, &own);
  const bool named = CountCoordinates(&names) >= 2;

  free(names.items);
  return named;
}

/* A comment or a title may have as many words as the rows have fields. It is a header if it
   names coordinates; and any row of names that cannot be prose must be understood. */
static bool HasHeader(const ShaleTable *table, const Names *names)
{
  const int coordinates = CountCoordinates(names);
  int known = 0;

  for (int c = 0; c < names->count; c++) known += names->items[c].meaning.role != ROLE_NONE;
  if (coordinates >= 2 && 2 * known > names->count) return true;
  if (table->header_is_comment || !names->count) return false;
  return coordinates >= 2 || !table->count || table->header.count == table->rows[0].count;
}

bool ColumnsFind(TableReader *reader)
{
  const ReadSettings *settings = reader->reading->settings;
  const Names names = ReadNames(reader->table, settings);
  Columns *columns = &reader->columns;
  bool ok;

  *columns =
      (Columns){.layout = settings->layout, .dimension = reader->reading->network->dimension};
  if (!columns->dimension && settings->layout == LAYOUT_POLYGONS) columns->dimension = 3;
  for (Role role = ROLE_NONE; role < ROLE_COUNT; role++) columns->role[role] = -1;
  if (settings->layout != LAYOUT_ELLIPSES &&
      (settings->columns || HasHeader(reader->table, &names))) {
    ok = FindNamed(reader, &names);
    /* PorePy puts the domain below the names. */
    if (ok && columns->layout == LAYOUT_CENTRES && columns->role[ROLE_AXIS_ANGLE] >= 0)
      columns->box_first = RowIsBox(reader->table->rows);
  } else {
    ok = NamesCheckFound(reader->reading, (bool[ROLE_COUNT]){0}) &&
         (!reader->table->count || ColumnsGuess(reader));
  }
  free(names.items);
  return ok;
}
