#include "case/well_path.h"

#include "base/hash.h"
#include "text/feet.h"

static const char *const survey_options[] = {"path_start", "path_interval", "path_azimuth",
                                             "path_unit",  "path_sheet",    "path_columns"};

/* The text of -well_NAME_path, or NULL. */
static const char *PathText(const ShaleOptions *o, const char *option)
{
  const char *text = NULL;
  PetscBool found;

  if (ShaleOptionsGiven(o, "path")) (void)PetscOptionsFindPair(NULL, NULL, option, &text, &found);
  return text;
}

/* A list of coordinates, whose foot is noted. */
static int ReadCoordinates(ShaleOptions *o, const char *name, int capacity, double values[],
                           ShaleWellPath *path)
{
  const int count = ShaleOptionsList(o, name, capacity, values);

  if (count) path->foot = ShaleMapFootIn(o->settings[o->count - 1].text);
  return count;
}

static void ReadSurvey(ShaleOptions *o, const ShaleTextOptions *text, ShaleZAxis z_axis,
                       ShaleWellPath *path)
{
  ShaleSurveyOptions options = {.option = path->option, .interval = {NAN, NAN}, .z_axis = z_axis};
  const int ends = ShaleOptionsList(o, "path_interval", 2, options.interval);
  const char *file;
  char name[sizeof o->prefix];

  (void)snprintf(name, sizeof name, "%.*s", (int)(strlen(o->prefix) - strlen("-well__")),
                 o->prefix + strlen("-well_"));
  options.well = name;
  options.start_count = ReadCoordinates(o, "path_start", 3, options.start, path);
  options.azimuth = ShaleOptionsQuantity(o, "path_azimuth") * PETSC_PI / 180;
  options.unit = ShaleOptionsLengthUnit(o, "path_unit");
  options.sheet = ShaleOptionsText(o, "path_sheet");
  options.columns = ShaleOptionsText(o, "path_columns");
  if (options.start_count == 1) ShaleFail(&o->message, "%s_start needs x,y or x,y,z", path->option);
  if (ends && !(options.interval[0] < options.interval[1]))
    ShaleFail(&o->message, "%s_interval needs two rising measured depths", path->option);
  path->clipped = ends;
  file = ShaleOptionsFile(o, "path");
  if (!file || o->message.text[0] ||
      !ShaleSurveyRead(file, text, &options, &path->survey, &o->message))
    return;
  path->count = 3 * (int)path->survey.count;
  if (!options.start_count && ShaleIsFoot(path->survey.plan_unit) &&
      hypot(path->survey.points[0], path->survey.points[1]) > SHALE_FAR_ON_MAP)
    path->foot = path->survey.plan_unit;
  ShaleOptionsSetHash(o, ShaleHashWords(path->survey.points, 0, (size_t)path->count));
}

int ShaleWellPathRead(ShaleOptions *o, const ShaleTextOptions *text, ShaleZAxis z_axis,
                      ShaleWellPath *path)
{
  const char *list;
  double number;
  int capacity = 3, corners;

  (void)snprintf(path->option, sizeof path->option, "%spath", o->prefix);
  path->notices = text->notices;
  list = PathText(o, path->option);
  for (const char *c = list; c && *c; c++) capacity += *c == ',';
  path->values = calloc((size_t)capacity, sizeof *path->values);
  if (!path->values) abort();
  path->count = ReadCoordinates(o, "point", 3, path->values, path);
  path->is_point = path->count > 0;
  if (list && !ShaleTextNumber(list, &number) &&
      !(strchr(list, ',') && ShaleTextLeadingNumber(list + strspn(list, " "), &number))) {
    ReadSurvey(o, text, z_axis, path);
    return path->is_point + 1;
  }
  corners = ReadCoordinates(o, "path", capacity, path->values, path);
  if (!path->is_point) path->count = corners;
  for (size_t i = 0; i < sizeof survey_options / sizeof *survey_options; i++)
    if (ShaleOptionsText(o, survey_options[i]))
      ShaleFail(&o->message, "%s%s needs a survey: give %s FILE", o->prefix, survey_options[i],
                path->option);
  return path->is_point + (corners > 0);
}

void ShaleWellPathDestroy(ShaleWellPath *path)
{
  free(path->values);
  free(path->survey.points);
}

/* The length of the path between two heights, in plan and vertically together. */
static double LengthWithin(const ShaleSurvey *survey, double low, double high)
{
  double length = 0;

  for (const double *a = survey->points; a + 3 < survey->points + 3 * survey->count; a += 3) {
    const double *b = a + 3, rise = fabs(b[2] - a[2]);
    const double overlap = fmin(fmax(a[2], b[2]), high) - fmax(fmin(a[2], b[2]), low);

    if (overlap >= 0)
      length += hypot(hypot(b[0] - a[0], b[1] - a[1]), rise) * (rise > 0 ? overlap / rise : 1);
  }
  return length;
}

/* z is depth if the mesh says so, or if that puts more of the well at the mesh's heights. */
static void ChooseVertical(const ShaleWellPath *path, double low, double high, bool z_is_depth,
                           double *corners)
{
  const ShaleSurvey *survey = &path->survey;
  const double twice = 2 * survey->mirror, as_elevation = LengthWithin(survey, low, high);
  const double as_depth = LengthWithin(survey, twice - high, twice - low);
  const bool depth = z_is_depth || as_depth > 1.5 * as_elevation;
  double farthest = 0;

  for (size_t i = 0; i < survey->count; i++) {
    farthest = fmax(farthest, fabs(corners[3 * i + 2] - survey->mirror));
    if (depth) corners[3 * i + 2] = twice - corners[3 * i + 2];
  }
  if (z_is_depth || farthest <= 1e-9 * (high - low)) return;
  ShaleWarn(path->notices, fmin(as_depth, as_elevation) > 0 ? "z_axis_guessed" : NULL,
            "%s: the mesh's z is taken as %s; -z_axis elevation or depth states it", path->option,
            depth ? "depth, which puts the well into it" : "elevation");
}

static bool PlaceSurvey(const ShaleWellPath *path, int dim, double low, double high,
                        bool z_is_depth, double factor, double *corners, ShaleMessage *message)
{
  const ShaleSurvey *survey = &path->survey;
  const double *last = corners + 3 * (survey->count - 1);

  if (survey->axes < dim)
    return ShaleFail(message, "%s has no column z or TVD, but the mesh is 3D", path->option);
  for (size_t i = 0; i < 3 * survey->count; i++)
    corners[i] = survey->points[i] * (i % 3 < 2 ? factor : 1);
  if (dim == 3 && !isnan(survey->mirror)) ChooseVertical(path, low, high, z_is_depth, corners);
  if (dim == 2 && !path->clipped && fabs(last[2] - corners[2]) > 100)
    ShaleWarn(path->notices, "survey_in_plan_view",
              "%s: a 2D mesh takes the whole survey in plan view, also its part above the "
              "reservoir; %s_interval keeps the part that is open to flow",
              path->option, path->option);
  for (size_t i = 0; dim == 2 && i < survey->count; i++) corners[3 * i + 2] = 0;
  ShaleNote(path->notices, "%s runs from %.10g, %.10g, %.6g to %.10g, %.10g, %.6g m", path->option,
            corners[0], corners[1], corners[2], last[0], last[1], last[2]);
  return true;
}

bool ShaleWellPathPlace(const ShaleWellPath *path, int dim, const double lower[3],
                        const double upper[3], bool z_is_depth, double length_unit, int *count,
                        double **corners, ShaleMessage *message)
{
  const int stem = (int)strlen(path->option) - (int)strlen("path");
  const double factor = ShaleFootFactor(path->foot, length_unit);

  if (factor != 1)
    ShaleNote(path->notices, "the feet of %.*s are taken as the map's, of %.10g m", stem - 1,
              path->option, length_unit);
  *count = path->count / (path->survey.count ? 3 : dim);
  *corners = calloc(3 * (size_t)*count + 1, sizeof **corners);
  if (!*corners) abort();
  if (path->survey.count)
    return PlaceSurvey(path, dim, lower[2], upper[2], z_is_depth, factor, *corners, message);
  if (path->count % dim || (!path->is_point && *count < 2))
    return ShaleFail(message, "%.*s%s needs %d coordinates%s", stem, path->option,
                     path->is_point ? "point" : "path", dim,
                     path->is_point ? "" : " for each of at least two corners");
  for (int i = 0; i < path->count; i++)
    (*corners)[i / dim * 3 + i % dim] = path->values[i] * (i % dim < 2 ? factor : 1);
  return true;
}
