#include "case/tables/survey.h"

#include "case/tables/survey_file.h"
#include "case/tables/trajectory.h"
#include "text/table/table.h"
#include "text/table/unit_words.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define DEGREE (M_PI / 180)

enum { MD, INC, AZI, X, Y, EAST, NORTH, Z, TVDSS, TVD, COLUMNS };

static const char *const names[COLUMNS] = {
    "md|measureddepth|mdepth|measdepth|depthmd|mdkb|mdrkb|surveydepth|mdmsl",
    "inc|incl|inclination|incline|deviation|dev|devi|drift|inclinationangle",
    "azi|az|azim|azm|azimuth|hazi|direction|azimuthgrid|gridazimuth|azimgrid|azimgn|azigrid",
    "x|easting|xcoord|xcoordinate|utmx|xutm|xutme|mapeasting|grideasting|mapx",
    "y|northing|ycoord|ycoordinate|utmy|yutm|yutmn|mapnorthing|gridnorthing|mapy",
    "east|ew|eastwest|dx|xoffset|offsetew|ewoffset|eastoffset|localeast",
    "north|ns|northsouth|dy|yoffset|offsetns|nsoffset|northoffset|localnorth",
    "z|elevation|elev|zcoord",
    "tvdss|sstvd|ztvdss|subsea|subseadepth|tvdmsl",
    "tvd|trueverticaldepth|verticaldepth|vertdepth|tvdkb|tvdrkb"};

/* What the path is built from. */
typedef enum { NOTHING, DEPTHS, COORDINATES, ANGLES } Method;

typedef struct {
  ShaleTable table;
  const ShaleSurveyOptions *options;
  ShaleMessage *message;
  int at[COLUMNS];
  int place[3]; /* the columns of east, north and the vertical that are read, or -1 */
  Method method;
  double unit;
  ShaleSurveyUnits stated;
  bool z_as_given; /* a column z, of which nothing says that it is an elevation */
  ShaleTrajectory rows, path;
} Reader;

static Method Choose(const ShaleTable *table, int at[COLUMNS], int place[3])
{
  const int depth = ShaleTableColumn(table, "depth");
  bool mapped, angles;

  for (int c = 0; c < COLUMNS; c++) at[c] = ShaleTableColumn(table, names[c]);
  if (at[INC] < 0 && !ShaleTableHasChoice(table, "inc"))
    at[INC] = ShaleSurveyAngleColumn(table, "incl");
  if (at[AZI] < 0 && !ShaleTableHasChoice(table, "azi"))
    at[AZI] = ShaleSurveyAngleColumn(table, "azi|azm");
  /* A bare "depth" is along the hole beside angles or a TVD, and else vertical. */
  if (at[MD] < 0 && (at[INC] >= 0 || at[TVD] >= 0)) at[MD] = depth;
  else if (at[TVD] < 0) at[TVD] = depth;
  mapped = at[X] >= 0 && at[Y] >= 0;
  angles = at[MD] >= 0 && at[INC] >= 0;
  place[0] = mapped ? at[X] : at[EAST];
  place[1] = mapped ? at[Y] : at[NORTH];
  place[2] = at[Z] >= 0 ? at[Z] : at[TVDSS] >= 0 ? at[TVDSS] : at[TVD];
  if (place[0] < 0 || place[1] < 0) place[0] = place[1] = -1;
  if (angles && !(mapped && place[2] >= 0) && (at[AZI] >= 0 || place[0] < 0)) return ANGLES;
  if (place[0] >= 0) return COORDINATES;
  return at[MD] >= 0 && place[2] >= 0 ? DEPTHS : NOTHING;
}

static int Fit(const ShaleTable *table, const void *context)
{
  int at[COLUMNS], place[3];
  const Method method = Choose(table, at, place);

  (void)context;
  return method == NOTHING ? 0 : 1 + (method != DEPTHS) + (at[MD] >= 0);
}

static bool Length(const Reader *reader, size_t row, int column, double *value)
{
  const bool plan = column == reader->at[X] || column == reader->at[Y];

  if (column < 0) return true;
  if (!ShaleTableQuantity(&reader->table, row, (size_t)column, SHALE_LENGTH, value,
                          reader->message))
    return false;
  if (ShaleTableIsPlain(&reader->table, row, (size_t)column))
    *value *= plan && reader->stated.plan > 0 ? reader->stated.plan : reader->unit;
  return fabs(*value) < 1e12 || ShaleFail(reader->message, "%s:%ld: %g m is no length in a well",
                                          reader->table.path, reader->table.rows[row].line, *value);
}

/* A bearing such as N45E or S 30.5 W. */
static bool Quadrant(const char *text, double *azimuth)
{
  const char *number = text + 1 + strspn(text + 1, " ");
  const size_t length = ShaleTextLeadingNumber(number, azimuth);
  const char *side = number + length + strspn(number + length, " °");

  if (!length || !*side || side[1] || !strchr("NSns", *text) || !strchr("EWew", *side))
    return false;
  if (toupper((unsigned char)*text) == 'S') *azimuth = 180 - *azimuth;
  *azimuth *= toupper((unsigned char)*side) == 'W' ? -DEGREE : DEGREE;
  return true;
}

/* A plain angle is in degrees, as in every survey. */
static bool Angle(const Reader *reader, size_t row, int column, double *value)
{
  const char *text = ShaleTableText(&reader->table, row, (size_t)column);

  if (text[0] && Quadrant(text, value)) return true;
  if (!ShaleTableQuantity(&reader->table, row, (size_t)column, SHALE_ANGLE, value, reader->message))
    return false;
  if (ShaleTableIsPlain(&reader->table, row, (size_t)column)) *value *= DEGREE;
  return true;
}

static bool ReadAngles(const Reader *reader, size_t row, ShaleStation *station)
{
  const int *at = reader->at;

  if (!Angle(reader, row, at[INC], &station->inclination)) return false;
  if (station->inclination < 0 || station->inclination > M_PI)
    return ShaleFail(reader->message,
                     "%s:%ld: an inclination is from 0 (straight down) to 180 degrees",
                     reader->table.path, station->line);
  station->azimuth = at[AZI] < 0 ? reader->options->azimuth : 0;
  return at[AZI] < 0 ||
         (station->inclination == 0 && ShaleTableIsMissing(&reader->table, row, at[AZI])) ||
         Angle(reader, row, at[AZI], &station->azimuth);
}

static int ByMeasuredDepth(const void *first, const void *second)
{
  const ShaleStation *a = first, *b = second;

  if (a->measured != b->measured) return a->measured < b->measured ? -1 : 1;
  return (a->line > b->line) - (a->line < b->line);
}

static bool OutOfMemory(const Reader *reader)
{
  return ShaleFail(reader->message, "%s: not enough memory to read it", reader->table.path);
}

static bool HasNumber(const ShaleTable *table, size_t row, int column)
{
  return table->rows[row].count > (size_t)column &&
         (!isnan(table->rows[row].fields[column].number) ||
          ShaleTextLeadingNumber(table->rows[row].fields[column].text, &(double){0}));
}

static bool ReadRows(Reader *reader)
{
  const ShaleTable *table = &reader->table;

  for (size_t row = 0; row < table->count; row++) {
    ShaleStation station = {.line = table->rows[row].line};

    if (!Length(reader, row, reader->at[MD], &station.measured) ||
        (reader->method == ANGLES && !ReadAngles(reader, row, &station)))
      return false;
    /* With angles, only the first station's position is needed, and it may be left out. */
    for (int d = 0; d < 3; d++)
      if (reader->method != ANGLES || HasNumber(table, row, reader->place[d]))
        if (!Length(reader, row, reader->place[d], &station.point[d])) return false;
    if (!ShaleTrajectoryAdd(&reader->rows, station)) return OutOfMemory(reader);
  }
  qsort(reader->rows.stations, reader->rows.count, sizeof(ShaleStation), ByMeasuredDepth);
  return true;
}

/* Makes the vertical coordinate grow downwards. A column of depths below sea level is written with
   either sign, and a well ends deeper than it starts. */
static void PointDown(Reader *reader)
{
  const int column = reader->place[2];
  ShaleStation *first = reader->rows.stations, *last = first + reader->rows.count - 1;
  const bool is_z = column >= 0 && column == reader->at[Z];
  const bool upwards = is_z || (last->point[2] < 0 && last->point[2] <= first->point[2]);

  reader->z_as_given = is_z && !ShaleTableNameHas(&reader->table, column, "elev") &&
                       reader->method == COORDINATES &&
                       !(reader->at[MD] >= 0 && last->point[2] < fmin(first->point[2], 0));
  if (is_z && !reader->z_as_given && !ShaleTableNameHas(&reader->table, column, "elev") &&
      last->point[2] > fmax(first->point[2], 0))
    return;
  for (ShaleStation *station = first; upwards && station <= last; station++)
    station->point[2] = -station->point[2];
  if (column < 0 && reader->method == ANGLES) first->point[2] = first->measured;
}

static double Distance(const ShaleStation *a, const ShaleStation *b)
{
  return hypot(hypot(a->point[0] - b->point[0], a->point[1] - b->point[1]),
               a->point[2] - b->point[2]);
}

static bool AddStation(Reader *reader, ShaleStation next)
{
  const ShaleStation *last = &reader->path.stations[reader->path.count - 1];
  const double along = next.measured - last->measured, down = next.point[2] - last->point[2];

  if (reader->method == ANGLES) {
    if (ShaleDogleg(last, &next) > (along > 0 ? 170 : 5) * DEGREE)
      return ShaleFail(
          reader->message,
          "%s:%ld: the hole turns by %.0f degrees from line %ld; give one well's survey",
          reader->table.path, next.line, ShaleDogleg(last, &next) / DEGREE, last->line);
    if (reader->path.count > ShaleMostRows(0))
      return ShaleFail(reader->message, "%s: the hole winds through more than %zu degrees",
                       reader->table.path, ShaleMostRows(0));
    return along == 0 || ShaleTrajectoryBend(&reader->path, &next) || OutOfMemory(reader);
  }
  if (reader->method == DEPTHS) {
    const double across = sqrt(fmax(along * along - down * down, 0));

    next.point[0] = last->point[0] + across * sin(reader->options->azimuth);
    next.point[1] = last->point[1] + across * cos(reader->options->azimuth);
  }
  if (reader->at[MD] < 0) next.measured = last->measured + Distance(last, &next);
  return Distance(last, &next) == 0 || ShaleTrajectoryAdd(&reader->path, next) ||
         OutOfMemory(reader);
}

/* Lengths without a unit take the user's, or else that of the other lengths, or else metres. */
static void ChooseUnit(Reader *reader)
{
  const ShaleTable *table = &reader->table;
  const int lengths[] = {reader->at[MD], reader->place[2], reader->place[0], reader->place[1]};
  ShaleColumnUnit unit = {""};
  ShaleMessage ignored = {{0}};
  bool plain = false;

  for (int i = 0; i < 4; i++) {
    if (lengths[i] < 0) continue;
    plain |= ShaleTableIsPlain(table, 0, (size_t)lengths[i]);
    if (!unit.text[0]) unit = ShaleTableUnit(table, (size_t)lengths[i]);
  }
  reader->unit = reader->options->unit;
  if (!isnan(reader->unit)) {
    reader->stated.plan = 0;
    return;
  }
  if (plain && reader->stated.depth > 0) {
    reader->unit = reader->stated.depth;
    ShaleNote(table->notices, "%s: depths are in %s, as its heading says", table->path,
              reader->unit == 1 ? "metres" : "feet");
    return;
  }
  reader->unit = 1;
  if (unit.text[0]) (void)ShaleUnitConvert(unit.text, SHALE_LENGTH, &reader->unit, &ignored);
  if (plain)
    ShaleNote(table->notices, "%s: lengths without a unit are taken as %s; %s_unit sets it",
              table->path, unit.text[0] ? unit.text : "metres", table->option);
}

static bool FindColumns(Reader *reader)
{
  const ShaleTable *table = &reader->table;
  const int *at = reader->at;
  int column;

  reader->method = Choose(table, reader->at, reader->place);
  if (reader->method == NOTHING)
    return ShaleFail(reader->message,
                     "%s: a survey needs the columns MD, inclination and azimuth, or x, y and z; "
                     "name them in a header, or as in %s_columns 'md=1 (ft),inc=2,azi=3'",
                     table->path, table->option);
  for (int c = MD; c <= Y; c++)
    if (!ShaleTableFind(table, names[c], &column, reader->message)) return false;
  if ((reader->method == DEPTHS || (reader->method == ANGLES && at[AZI] < 0)) !=
      !isnan(reader->options->azimuth))
    return ShaleFail(reader->message,
                     isnan(reader->options->azimuth)
                         ? "%s does not say which way the well heads; give %s_azimuth"
                         : "%s has directions of its own; leave out %s_azimuth",
                     table->path, table->option);
  ShaleTableNoteIgnored(table, 6,
                        (int[]){at[MD], reader->method == ANGLES ? at[INC] : -1,
                                reader->method == ANGLES ? at[AZI] : -1, reader->place[0],
                                reader->place[1], reader->place[2]});
  for (int c = 0; c < COLUMNS; c++)
    if (c != INC && c != AZI) ShaleTableDoubtUnread(table, names[c]);
    else if (reader->method == ANGLES)
      ShaleTableDoubtLastWord(table, at[c], names[c], "inc|az|angle|grid|true|north|gn|tn|hole");
  if (isnan(reader->stated.depth + reader->stated.plan) && isnan(reader->options->unit))
    return ShaleFail(reader->message,
                     "%s: its heading names a unit that is no known length; give %s_unit",
                     table->path, table->option);
  ChooseUnit(reader);
  ShaleSurveyCompassSigns(&reader->table, at[EAST], "EW");
  ShaleSurveyCompassSigns(&reader->table, at[NORTH], "NS");
  return ShaleTableCheckWidth(table, reader->message);
}

/* Puts the first station at the user's start, and turns the vertical the mesh's way. */
static bool Place(const Reader *reader, const ShaleStation *origin, ShaleSurvey *survey)
{
  const ShaleSurveyOptions *options = reader->options;
  const bool downwards = options->z_axis == SHALE_Z_DEPTH && !reader->z_as_given;
  const double signs[3] = {1, 1, downwards ? 1 : -1};
  const size_t count = reader->path.count;

  *survey = (ShaleSurvey){count, calloc(3 * count, sizeof(double)),
                          reader->method == COORDINATES && reader->place[2] < 0 ? 2 : 3, NAN, 0};
  if (!survey->points) return OutOfMemory(reader);
  if (reader->at[X] >= 0) survey->plan_unit = ShaleTableLengthUnit(&reader->table, reader->at[X]);
  if (reader->at[X] >= 0 && survey->plan_unit == 0)
    survey->plan_unit = reader->stated.plan > 0 ? reader->stated.plan : reader->unit;
  for (size_t i = 0; i < count; i++)
    for (int d = 0; d < 3; d++) {
      const double value = reader->path.stations[i].point[d];

      survey->points[3 * i + d] = d < options->start_count
                                      ? options->start[d] + signs[d] * (value - origin->point[d])
                                      : signs[d] * value + 0.0;
    }
  if (options->z_axis == SHALE_Z_UNSTATED && !reader->z_as_given)
    survey->mirror = options->start_count == 3 ? options->start[2] : 0;
  return true;
}

static bool FromTable(Reader *reader, ShaleSurvey *survey)
{
  ShaleTable *table = &reader->table;
  const ShaleSurveyOptions *options = reader->options;
  const ShaleStation *rows;

  ShaleTableDropFooter(table);
  if (!ShaleSurveyChooseWell(table, options->well, reader->message)) return false;
  if (table->count < 2)
    return ShaleFail(reader->message, "%s: a survey needs two or more stations", table->path);
  if (!FindColumns(reader) || !ReadRows(reader)) return false;
  PointDown(reader);
  if (reader->method == ANGLES &&
      ShaleTableIsPlain(table, table->count - 1, (size_t)reader->at[INC]) &&
      !ShaleSurveyCheckAngles(table, &reader->rows, reader->at[INC], reader->message))
    return false;
  if (reader->method == COORDINATES && reader->at[MD] >= 0 && reader->place[2] >= 0 &&
      !ShaleSurveyCheckLength(table, &reader->rows, reader->message))
    return false;
  rows = reader->rows.stations;
  if (!ShaleTrajectoryAdd(&reader->path, rows[0])) return OutOfMemory(reader);
  for (size_t i = 1; i < reader->rows.count; i++)
    if (!AddStation(reader, rows[i])) return false;
  if (!isnan(options->interval[0]))
    ShaleTrajectoryClip(&reader->path, options->interval[0], options->interval[1]);
  if (reader->path.count < 2)
    return ShaleFail(reader->message, "%s: the path has no length%s", table->path,
                     isnan(options->interval[0]) ? "" : " within the given interval");
  if (!options->start_count && reader->at[X] < 0)
    ShaleWarn(table->notices, "survey_not_placed",
              "%s has no map coordinates, so the well starts at x, y = %g, %g; %s_start places its "
              "first station",
              table->path, rows->point[0], rows->point[1], table->option);
  if (options->start_count && rows->measured > 0)
    ShaleNote(table->notices, "%s: %s_start places the first station, at a measured depth of %g m",
              table->path, table->option, rows->measured);
  return Place(reader, rows, survey);
}

bool ShaleSurveyDecode(const char *name, const void *bytes, size_t size,
                       const ShaleTextOptions *text, const ShaleSurveyOptions *options,
                       ShaleSurvey *survey, ShaleMessage *message)
{
  const ShaleTableChoice choice = {.option = options->option,
                                   .sheet = options->sheet,
                                   .columns = options->columns,
                                   .roles = "md|inc|azi|x|y|east|north|z|tvdss|tvd|well",
                                   .fit = Fit};
  Reader reader = {
      .options = options, .message = message, .stated = ShaleSurveyStatedUnits(bytes, size)};
  bool ok;

  *survey = (ShaleSurvey){0};
  ok = ShaleTableDecode(name, bytes, size, text, &choice, &reader.table, message) &&
       FromTable(&reader, survey);
  ShaleTableDestroy(&reader.table);
  free(reader.rows.stations);
  free(reader.path.stations);
  return ok;
}

bool ShaleSurveyRead(const char *path, const ShaleTextOptions *text,
                     const ShaleSurveyOptions *options, ShaleSurvey *survey, ShaleMessage *message)
{
  char *bytes;
  size_t size;
  bool ok;

  *survey = (ShaleSurvey){0};
  ok = ShaleBytesRead(path, text, &bytes, &size, message) &&
       ShaleSurveyDecode(path, bytes, size, text, options, survey, message);
  free(bytes);
  return ok;
}
