#include "mesher/job.h"

#include "mesher/clean/clean.h"
#include "mesher/domain.h"
#include "mesher/gis/crs.h"
#include "mesher/input.h"
#include "mesher/network/generate.h"
#include "mesher/network/stage_table.h"
#include "mesher/network/wells.h"
#include "mesher/start.h"

#include <fnmatch.h>
#include <string.h>

/* Only where the domain is farther from zero than it is long: the subtraction is then exact. */
static void MoveToOrigin(Job *job)
{
  const Network *network = &job->network;
  const Points lists[] = {network->points, network->wells, network->well_paths,
                          network->fine_lines};

  for (int d = 0; d < network->dimension; d++) {
    const double low = job->domain.low.x[d], high = job->domain.high.x[d];

    if (fmin(fabs(low), fabs(high)) > high - low) job->origin.x[d] = low;
  }
  job->domain =
      (Box){Subtract(job->domain.low, job->origin), Subtract(job->domain.high, job->origin)};
  OutlineMove(&job->outline, Scale(-1, job->origin));
  for (size_t k = 0; k < sizeof lists / sizeof *lists; k++)
    for (int p = 0; p < lists[k].count; p++)
      lists[k].items[p] = Subtract(lists[k].items[p], job->origin);
}

static bool ReadFineLines(const Options *options, Network *network)
{
  const int dimension = network->dimension;
  Numbers values = {0};
  bool ok = OptionNumbers(options, "-fine_lines", &values);

  if (ok && values.count % (2 * dimension))
    ok = ShaleFail(options->message, "-fine_lines needs %d numbers a line, not %d in all",
                   2 * dimension, values.count);
  for (int i = 0; ok && i < values.count; i += dimension) {
    Point end = {{0}};

    memcpy(end.x, &values.items[i], dimension * sizeof *end.x);
    APPEND(network->fine_lines, end);
    if (Norm(end) > MAX_COORDINATE)
      ok = ShaleFail(options->message, "-fine_lines reaches beyond %g", MAX_COORDINATE);
  }
  free(values.items);
  return ok;
}

/* start has the defaults for the simulator, or is NULL. */
static bool ReadSizes(const Options *options, const Start *start, Job *job)
{
  const int dimension = job->network.dimension;
  Sizes *sizes = &job->sizes;
  double factor = 1;

  *sizes = (Sizes){.growth = start ? start->growth : 0.3};
  if (!OptionNumber(options, "-size", &sizes->matrix) ||
      !OptionNumber(options, "-size_fracture", &sizes->fracture) ||
      !OptionNumber(options, "-size_well", &sizes->well) ||
      !OptionNumber(options, "-size_tips", &sizes->tip) ||
      !OptionNumber(options, "-size_lines", &sizes->line) ||
      !OptionNumber(options, "-size_min", &sizes->least) ||
      !OptionNumber(options, "-growth", &sizes->growth) ||
      !OptionNumber(options, "-size_factor", &factor))
    return false;
  if ((sizes->line > 0) != (job->network.fine_lines.count > 0))
    return ShaleFail(options->message, "-fine_lines and -size_lines go together");
  if (start && sizes->matrix == 0) sizes->matrix = fmax(sizes->fracture, start->matrix);
  if (start && sizes->fracture == 0) sizes->fracture = fmin(sizes->matrix, start->fracture);
  if (sizes->matrix == 0)
    sizes->matrix = fmax(sizes->fracture, pow(JobMeasure(job) / 8500, 1.0 / dimension));
  if (sizes->fracture > sizes->matrix)
    return ShaleFail(options->message, "-size_fracture must not be larger than -size");
  if (sizes->fracture == 0) sizes->fracture = sizes->matrix;
  *sizes = (Sizes){factor * sizes->matrix,         factor * sizes->fracture,
                   factor * sizes->well,           factor * sizes->tip,
                   factor * sizes->line,           factor * sizes->least,
                   fmin(2, factor * sizes->growth)};
  job->finest = fmin(sizes->fracture, BoxShortestSide(&job->domain, dimension));
  for (int s = 0; s < job->network.sets.count; s++) {
    double *size = &job->network.sets.items[s].size;

    *size *= factor;
    if (*size > 0) job->finest = fmin(job->finest, *size);
  }
  if (sizes->least == 0) sizes->least = job->finest / 4;
  return true;
}

static bool ReadTolerance(const Options *options, const Start *start, Job *job)
{
  const int dimension = job->network.dimension;
  const double diagonal = Distance(job->domain.low, job->domain.high);

  /* In 3D, enough for rounded coordinates: wider gaps, once closed, can leave faces that cross. */
  job->tolerance = dimension == 2 ? job->finest / 10 : fmin(job->finest / 1000, 1e-5 * diagonal);
  job->detail = job->finest;
  if (start) {
    job->tolerance = start->tolerance;
    job->detail = (dimension == 2 ? 10 : 1000) * start->tolerance;
  }
  if (!OptionNumber(options, "-snap", &job->tolerance)) return false;
  if (start) job->detail = fmax(job->detail, 10 * job->tolerance);
  job->tolerance_given = OptionText(options, "-snap");
  if (job->tolerance_given && job->tolerance > BoxShortestSide(&job->domain, dimension) / 4)
    return ShaleFail(options->message,
                     "-snap must be at most %g, a quarter of the domain's shortest side",
                     BoxShortestSide(&job->domain, dimension) / 4);
  job->tolerance = fmax(job->tolerance, MIN_TOLERANCE * diagonal);
  return true;
}

/* As metres, a well's longitude and latitude would put it near the middle of the map. */
static bool CheckWellsAreProjected(Network *network, ShaleMessage *message)
{
  const Box *map = &network->map.file_box;
  Points *wells = &network->well_paths;
  bool in_degrees = false;

  if (!network->map.file || !wells->count || fmax(Norm(map->low), Norm(map->high)) > 400)
    return true;
  const Point given = wells->items[0];

  return CrsFollowMap(network, wells->items, wells->count, &in_degrees, message) &&
         (!in_degrees ||
          ShaleFail(message,
                    "the wells seem to be in longitude and latitude, but the map was projected; "
                    "give them in metres, where %.10g,%.10g is %.2f,%.2f",
                    given.x[0], given.x[1], wells->items[0].x[0] * NetworkUnit(network),
                    wells->items[0].x[1] * NetworkUnit(network)));
}

static bool GivesAny(const Options *options, const char *pattern)
{
  for (size_t i = 0; i < options->arguments.count; i++)
    if (!fnmatch(pattern, options->arguments.items[i].name, FNM_EXTMATCH)) return true;
  return false;
}

static void WarnOfIneffective(const Options *options, Job *job)
{
  const bool plane = job->network.dimension == 2;
  const struct {
    bool idle;
    const char *names, *when;
  } rules[] = {
      {!job->input,
       "-@(layout|columns|@(id|part|set|aperture|permeability)_column|"
       "@(aperture|permeability|angle)_unit|disc_corners|layer|fractures_sheet)",
       "without -fractures"},
      {!GivesAny(options, "-@(fractures|outline_file)"), "-?(target_)crs",
       "without -fractures or -outline_file"},
      {!GivesAny(options, "-auxiliary"), "-auxiliary_@(layer|sheet)", "without -auxiliary"},
      {!GivesAny(options, "-set_*_count"), "-seed", "without -set_NAME_count"},
      {!GivesAny(options, "-stages"), "-stage_height", "without -stages"},
      {!job->network.wells.count && !job->network.well_paths.count, "-size_well",
       "without -stages or -wells_at"},
      {!job->network.fractures.count, "-size_@(fracture|tips)", "without fractures"},
      {plane, "-@(stage_height|set_*_@(dip|height)|disc_corners)", "in 2D"},
      {!plane, "-size_min", "in 3D"}};

  for (size_t i = 0; i < options->arguments.count; i++) {
    const char *name = options->arguments.items[i].name;

    for (size_t r = 0; r < sizeof rules / sizeof *rules; r++) {
      if (!rules[r].idle || fnmatch(rules[r].names, name, FNM_EXTMATCH)) continue;
      ShaleWarn(&job->notices, "option_unused", "%s has no effect %s", name, rules[r].when);
      break;
    }
  }
}

bool JobCreate(Options *options, Job *job)
{
  Network *network = &job->network;

  *job = (Job){.network.max_fractures = 2e6, .max_elements = 5e7};
  job->output = OptionText(options, "-o");
  if (!job->output)
    return ShaleFail(options->message, "name the mesh to write with -o FILE; -help says more");
  if (!OptionNumber(options, "-max_traces", &network->max_fractures) ||
      !OptionNumber(options, "-max_elements", &job->max_elements) ||
      !OptionUnit(options, "-length_unit", &network->length_unit))
    return false;
  if (network->length_unit > 0) options->length_unit = network->length_unit;
  job->input = OptionPath(options, "-fractures");
  if (!DomainDimension(options, &network->dimension) ||
      !InputReadFractures(options, job->input, network, &job->notices))
    return false;
  job->read_count = network->fractures.count;
  if (network->length_unit > 0) options->length_unit = network->length_unit;
  if (!DomainSettle(options, job->input, network, &job->domain, &job->outline, &job->notices))
    return false;
  /* Without fractures from a file, the outline's file gives the unit. */
  options->length_unit = NetworkUnit(network);
  if (!GenerateStages(network, options, &job->domain, &job->outline) ||
      !StageTableRead(network, options, &job->domain, &job->notices) ||
      !GenerateSets(network, options, &job->domain, &job->outline) ||
      !ApplySetOptions(network, options) ||
      !DomainCheckNames(&job->outline, network, options->message) ||
      !InputReadAuxiliary(options, network, &job->notices) || !GenerateBoxes(network, options) ||
      !ReadFineLines(options, network) ||
      !WellsRead(options, network->dimension, &network->well_paths) ||
      !CheckWellsAreProjected(network, options->message))
    return false;
  WarnOfIneffective(options, job);
  MoveToOrigin(job);
  const Start coarse = StartChoose(network, &job->domain);
  const Start *start = OptionText(options, "-for_simulator") ? &coarse : NULL;

  return ReadSizes(options, start, job) && ReadTolerance(options, start, job);
}

double JobMeasure(const Job *job)
{
  const int dimension = job->network.dimension;

  if (!job->outline.sides.count) return BoxMeasure(&job->domain, dimension);
  return job->outline.area * (dimension == 3 ? job->domain.high.x[2] - job->domain.low.x[2] : 1);
}

void JobDestroy(Job *job)
{
  OutlineDestroy(&job->outline);
  NetworkDestroy(&job->network);
  ShaleNoticesClear(&job->notices);
  free(job->input);
  *job = (Job){0};
}
