#include "mesher/table/centres.h"

typedef struct {
  const TableReader *reader;
  double angle_unit;        /* radians, for columns that state none */
  double value[ROLE_COUNT]; /* of the current row, with angles in radians; 0 if there is none */
} Shapes;

static bool Has(const Shapes *shapes, Role role)
{
  return shapes->reader->columns.role[role] >= 0;
}

/* PorePy's angles are counterclockwise from +x, and its axis angle is taken before the tilt. */
static bool IsPorePy(const Shapes *shapes)
{
  return Has(shapes, ROLE_AXIS_ANGLE);
}

/* Angles are degrees unless all of them could be radians, which is PorePy's default. */
static bool ChooseAngleUnit(Shapes *shapes)
{
  const TableReader *reader = shapes->reader;
  bool small = true, fractions = false;

  for (Role role = ROLE_DIP; role <= ROLE_AXIS_ANGLE; role++)
    for (size_t r = reader->columns.box_first; r < reader->table->count; r++) {
      const double angle = RowNumber(&reader->table->rows[r], reader->columns.role[role]);

      if (isnan(angle) || reader->columns.unit[role] != 0) continue;
      small = small && fabs(angle) <= 2 * M_PI + 0.01;
      fractions = fractions || angle != floor(angle);
    }
  shapes->angle_unit = small && fractions ? 1 : DEGREE;
  if (small && fractions && !IsPorePy(shapes))
    return ReadingFail(reader->reading, 0,
                       "its angles are all small enough to be radians; give "
                       "-angle_unit degrees, or radians");
  if (IsPorePy(shapes) && reader->columns.unit[ROLE_DIP] == 0)
    READING_NOTE(reader->reading, "its angles are taken as %s; -angle_unit changes that",
                 shapes->angle_unit == 1 ? "radians" : "degrees");
  return true;
}

static bool ReadAngle(Shapes *shapes, size_t row, Role role)
{
  const TableReader *reader = shapes->reader;
  const ShaleRow *fields = &reader->table->rows[row];
  const int column = reader->columns.role[role];
  const bool is_dip = (role == ROLE_DIP && !IsPorePy(shapes)) || role == ROLE_PLUNGE;
  Measured angle = {NAN, reader->columns.unit[role]};

  if (!MeasuredParse(RowText(fields, column), SHALE_ANGLE, &angle))
    return ShaleTableNumber(reader->table, row, column, &angle.value, reader->reading->message);
  if (isnan(angle.unit))
    return ReadingFail(reader->reading, 0, "the unit of column %d is no angle; give -angle_unit",
                       column + 1);
  shapes->value[role] = angle.value * (angle.unit > 0 ? angle.unit : shapes->angle_unit);
  return fabs(shapes->value[role]) <= (is_dip ? M_PI : 2 * M_PI) + 0.01 ||
         ReadingFail(reader->reading, fields->line, "%g in column %d is too large for %s",
                     angle.value, column + 1, is_dip ? "a dip" : "an angle");
}

static bool ReadSize(Shapes *shapes, size_t row, Role role)
{
  const TableReader *reader = shapes->reader;
  const int column = reader->columns.role[role];

  if (isnan(reader->columns.unit[role]))
    return ReadingFail(reader->reading, 0, "the unit of column %d is no length", column + 1);
  if (!TableReadLength(reader, row, column, reader->columns.unit[role], &shapes->value[role]))
    return false;
  return shapes->value[role] > 0 || ReadingFail(reader->reading, reader->table->rows[row].line,
                                                "the size %g is not positive", shapes->value[role]);
}

static bool ReadValues(Shapes *shapes, size_t row)
{
  const TableReader *reader = shapes->reader;
  bool ok = true;

  for (Role role = ROLE_DIP; ok && role < ROLE_COUNT; role++) {
    if (!Has(shapes, role)) continue;
    if (role <= ROLE_AXIS_ANGLE) ok = ReadAngle(shapes, row, role);
    else if (role <= ROLE_HEIGHT) ok = ReadSize(shapes, row, role);
    else
      ok = ShaleTableNumber(reader->table, row, reader->columns.role[role], &shapes->value[role],
                            reader->reading->message);
  }
  return ok;
}

/* Two unit vectors in the fracture's plane: along the strike, and down the dip. */
static void FindPlane(const Shapes *shapes, Point axes[2])
{
  const double *value = shapes->value;
  const double down = shapes->reader->reading->network->z_is_depth ? 1 : -1;
  double dip = value[ROLE_DIP], direction = value[ROLE_DIP_DIRECTION] + value[ROLE_AZIMUTH];

  if (Has(shapes, ROLE_STRIKE)) direction = value[ROLE_STRIKE] + M_PI / 2;
  if (Has(shapes, ROLE_PLUNGE)) {
    dip = M_PI / 2 - value[ROLE_PLUNGE];
    direction = value[ROLE_TREND] + M_PI;
  }
  if (Has(shapes, ROLE_NORMAL_X)) {
    const double sign = value[ROLE_NORMAL_Z] * down > 0 ? -1 : 1; /* to make it point upwards */

    dip = atan2(hypot(value[ROLE_NORMAL_X], value[ROLE_NORMAL_Y]), fabs(value[ROLE_NORMAL_Z]));
    direction = atan2(sign * value[ROLE_NORMAL_X], sign * value[ROLE_NORMAL_Y]);
  }
  axes[0] = (Point){{-cos(direction), sin(direction), 0}};
  axes[1] = (Point){{cos(dip) * sin(direction), cos(dip) * cos(direction), down * sin(dip)}};
}

/* The directions of the major and the minor axis. */
static void FindAxes(const Shapes *shapes, Point axes[2])
{
  const double strike = shapes->value[ROLE_STRIKE], dip = shapes->value[ROLE_DIP];
  const double turn =
      IsPorePy(shapes) ? shapes->value[ROLE_AXIS_ANGLE] - strike : shapes->value[ROLE_RAKE];
  Point plane[2] = {{{cos(strike), sin(strike), 0}},
                    {{-cos(dip) * sin(strike), cos(dip) * cos(strike), sin(dip)}}};

  if (!IsPorePy(shapes)) FindPlane(shapes, plane);
  axes[0] = Add(Scale(cos(turn), plane[0]), sin(turn), plane[1]);
  axes[1] = Add(Scale(cos(turn), plane[1]), -sin(turn), plane[0]);
}

static bool AppendShape(const Shapes *shapes, Point centre, long line)
{
  const Reading *reading = shapes->reader->reading;
  const double *value = shapes->value;
  double count = reading->settings->disc_corners, phase = 0;
  double major = value[ROLE_RADIUS] + value[ROLE_DIAMETER] / 2, minor = major;
  Point axes[2];

  if (count == 0) count = Has(shapes, ROLE_CORNERS) ? value[ROLE_CORNERS] : DEFAULT_DISC_CORNERS;
  if (count < 3 || count > MAX_CORNERS || count != floor(count))
    return ReadingFail(reading, line, "%g is no count of corners from 3 to %d", count, MAX_CORNERS);
  if (Has(shapes, ROLE_NORMAL_X) &&
      Norm((Point){{value[ROLE_NORMAL_X], value[ROLE_NORMAL_Y], value[ROLE_NORMAL_Z]}}) == 0)
    return ReadingFail(reading, line, "the normal has no length");
  /* A polygon with its corners on the ellipse would be too small by this factor squared. */
  double scale = sqrt(2 * M_PI / count / sin(2 * M_PI / count));

  if (Has(shapes, ROLE_MAJOR)) {
    major = value[ROLE_MAJOR];
    minor = value[ROLE_MINOR];
  } else if (Has(shapes, ROLE_HEIGHT)) {
    major = value[ROLE_LENGTH] / 2 + value[ROLE_HALF_LENGTH];
    minor = value[ROLE_HEIGHT] / 2;
    count = 4;
    phase = M_PI / 4;
    scale = M_SQRT2;
  }
  FindAxes(shapes, axes);
  for (int c = 0; c < count; c++) {
    const double angle = phase + 2 * M_PI * c / count;

    APPEND(reading->network->points, Add(Add(centre, scale * major * cos(angle), axes[0]),
                                         scale * minor * sin(angle), axes[1]));
  }
  return true;
}

static void AppendSegment(const Shapes *shapes, Point centre)
{
  const double *value = shapes->value;
  const double strike = Has(shapes, ROLE_DIP_DIRECTION) ? value[ROLE_DIP_DIRECTION] - M_PI / 2
                                                        : value[ROLE_STRIKE] + value[ROLE_AZIMUTH];
  const double half = value[ROLE_LENGTH] / 2 + value[ROLE_HALF_LENGTH];

  for (int end = -1; end <= 1; end += 2)
    APPEND(shapes->reader->reading->network->points,
           Add(centre, end * half, (Point){{sin(strike), cos(strike), 0}}));
}

static void NoteConventions(const Shapes *shapes)
{
  Reading *reading = shapes->reader->reading;

  if (shapes->reader->columns.dimension == 2) {
    reading->layout = "a centre, a length and a direction a row";
    READING_NOTE(reading, "x and y are taken as the middle of a trace, and its direction as %s",
                 "clockwise from +y");
    return;
  }
  reading->layout = Has(shapes, ROLE_HEIGHT) ? "a rectangle a row" : "a disc a row";
  if (Has(shapes, ROLE_MAJOR)) {
    reading->layout = IsPorePy(shapes) ? "an ellipse a row, as in PorePy" : "an ellipse a row";
    READING_NOTE(reading, "the two sizes are taken as half axes%s",
                 IsPorePy(shapes) || Has(shapes, ROLE_RAKE) ? "" : ", the first along the strike");
  }
  if (Has(shapes, ROLE_AZIMUTH))
    READING_NOTE(reading,
                 "the azimuth is taken as the direction of the dip; name the column %s if "
                 "it is that",
                 "strike");
  if (Has(shapes, ROLE_STRIKE) && !IsPorePy(shapes))
    READING_NOTE(reading, "fractures dip to the %s of their strike", "right");
  if (Has(shapes, ROLE_PLUNGE))
    READING_NOTE(reading, "trend and plunge are taken as those of the %s", "pole");
}

bool ReadCentreRows(const TableReader *reader)
{
  Shapes shapes = {.reader = reader};

  reader->reading->from_centres = true;
  if (!ChooseAngleUnit(&shapes)) return false;
  NoteConventions(&shapes);
  for (size_t r = reader->columns.box_first; r < reader->table->count; r++) {
    Point centre;

    if (!TableCheckRow(reader, r) || !ReadValues(&shapes, r) ||
        !TableReadPoint(reader, r, reader->columns.points.items[0].column, &centre))
      return false;
    if (reader->columns.dimension == 2) AppendSegment(&shapes, centre);
    else if (!AppendShape(&shapes, centre, reader->table->rows[r].line)) return false;
    if (!TableAddFracture(reader, r)) return false;
  }
  return true;
}
