#include "mesher/job.h"

#include "mesher/clean/clean.h"
#include "mesher/gis/crs.h"
#include "mesher/input.h"
#include "mesher/network/generate.h"

#include <string.h>

/* Reads -domain, if it is there, which also settles the dimension. */
static bool ReadDomain(const Options *options, Job *job)
{
  Numbers bounds = {0};
  bool ok = OptionNumbers(options, "-domain", &bounds);

  if (ok && bounds.count && bounds.count != 4 && bounds.count != 6)
    ok = ShaleFail(options->message, "-domain needs x0,x1,y0,y1 or x0,x1,y0,y1,z0,z1");
  for (int i = 0; ok && i < bounds.count; i += 2) {
    job->network.dimension = bounds.count / 2;
    job->domain.low.x[i / 2] = bounds.items[i];
    job->domain.high.x[i / 2] = bounds.items[i + 1];
    if (bounds.items[i] >= bounds.items[i + 1])
      ok = ShaleFail(options->message, "-domain: %c runs from %g to %g; the order is x0,x1,y0,y1",
                     "xyz"[i / 2], bounds.items[i], bounds.items[i + 1]);
  }
  free(bounds.items);
  return ok;
}

/* A -domain in the coordinates of a map that was projected is projected with it. */
static bool FollowMap(Job *job, ShaleMessage *message)
{
  Box *domain = &job->domain;
  Point corners[] = {domain->low, domain->high, domain->low, domain->high};
  bool converted;

  corners[2].x[0] = domain->high.x[0];
  corners[3].x[0] = domain->low.x[0];
  if (!CrsFollowMap(&job->network, corners, 4, &converted, message)) return false;
  if (!converted) return true;
  *domain = BoxAround(corners, 4, 0);
  ShaleNote(&job->notices, "-domain is in the coordinates of the file, and was projected with it");
  return true;
}

static bool SettleDomain(const Options *options, Job *job)
{
  const Network *network = &job->network;
  const Box *domain = &job->domain,
            around = BoxAround(network->points.items, network->points.count, 0);

  if (OptionText(options, "-domain")) {
    /* Again, now that the file has given its unit. */
    if (!ReadDomain(options, job) || !FollowMap(job, options->message)) return false;
  } else if (network->has_box || network->points.count) {
    job->domain = network->has_box ? network->box : around;
  } else {
    return ShaleFail(options->message, "without fractures from a file, give -domain x0,x1,y0,y1");
  }
  if (network->dimension == 2 && network->length_unit == 0 && network->points.count &&
      !network->map.mesh && !OptionText(options, "-crs") && LooksLikeDegrees(&around) &&
      (LooksLikeDegrees(domain) || !BoxesMeet(domain, &around)))
    return RefuseDegrees(job->input,
                         "unless you give -length_unit, these coordinates are taken for",
                         options->message);
  if (network->points.count && !BoxesMeet(domain, &around))
    ShaleWarn(&job->notices,
              "all fractures of %s lie outside the domain, between (%.10g, %.10g, %.10g) "
              "and (%.10g, %.10g, %.10g)",
              job->input, around.low.x[0], around.low.x[1], around.low.x[2], around.high.x[0],
              around.high.x[1], around.high.x[2]);
  const double diagonal = Distance(domain->low, domain->high);
  const double reach = fmax(Norm(domain->low), Norm(domain->high));

  if (!(reach <= 2 * MAX_COORDINATE))
    return ShaleFail(options->message, "the domain reaches beyond %g", MAX_COORDINATE);
  if (BoxShortestSide(domain, network->dimension) <= fmax(1e-5 * diagonal, 1e-10 * (reach + 1e-2)))
    return ShaleFail(options->message, "%s is too thin to mesh; give a wider -domain",
                     OptionText(options, "-domain") ? "the domain"
                                                    : "the box around the fractures");
  return true;
}

/* Only where the domain is farther from zero than it is long: the subtraction is then exact. */
static void MoveToOrigin(Job *job)
{
  Network *network = &job->network;

  for (int d = 0; d < network->dimension; d++) {
    const double low = job->domain.low.x[d], high = job->domain.high.x[d];

    if (fmin(fabs(low), fabs(high)) > high - low) job->origin.x[d] = low;
  }
  job->domain =
      (Box){Subtract(job->domain.low, job->origin), Subtract(job->domain.high, job->origin)};
  for (int p = 0; p < network->points.count; p++)
    network->points.items[p] = Subtract(network->points.items[p], job->origin);
  for (int w = 0; w < network->wells.count; w++)
    network->wells.items[w] = Subtract(network->wells.items[w], job->origin);
  for (int p = 0; p < network->fine_lines.count; p++)
    network->fine_lines.items[p] = Subtract(network->fine_lines.items[p], job->origin);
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

static bool ReadSizes(const Options *options, Job *job)
{
  const int dimension = job->network.dimension;
  Sizes *sizes = &job->sizes;
  double factor = 1;

  *sizes = (Sizes){.growth = 0.3};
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
  if (sizes->matrix == 0)
    sizes->matrix =
        fmax(sizes->fracture, pow(BoxMeasure(&job->domain, dimension) / 8500, 1.0 / dimension));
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

static bool ReadTolerance(const Options *options, Job *job)
{
  const int dimension = job->network.dimension;
  const double diagonal = Distance(job->domain.low, job->domain.high);

  /* In 3D, enough for rounded coordinates: wider gaps, once closed, can leave faces that cross. */
  job->tolerance = dimension == 2 ? job->finest / 10 : fmin(job->finest / 1000, 1e-5 * diagonal);
  if (!OptionNumber(options, "-snap", &job->tolerance)) return false;
  if (OptionText(options, "-snap") && job->tolerance > BoxShortestSide(&job->domain, dimension) / 4)
    return ShaleFail(options->message,
                     "-snap must be at most %g, a quarter of the domain's shortest side",
                     BoxShortestSide(&job->domain, dimension) / 4);
  job->tolerance = fmax(job->tolerance, MIN_TOLERANCE * diagonal);
  return true;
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
  if (!ReadDomain(options, job) || !InputReadFractures(options, job->input, network, &job->notices))
    return false;
  job->read_count = network->fractures.count;
  if (network->length_unit > 0) options->length_unit = network->length_unit;
  if (!SettleDomain(options, job) || !GenerateStages(network, options, &job->domain) ||
      !GenerateSets(network, options, &job->domain) || !ApplySetOptions(network, options) ||
      !InputReadAuxiliary(options, network, &job->notices) || !GenerateBoxes(network, options) ||
      !ReadFineLines(options, network))
    return false;
  MoveToOrigin(job);
  return ReadSizes(options, job) && ReadTolerance(options, job);
}

void JobDestroy(Job *job)
{
  NetworkDestroy(&job->network);
  ShaleNoticesClear(&job->notices);
  free(job->input);
  *job = (Job){0};
}
