#include "case/grid/frame.h"

#include "text/feet.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define FOOT 0.3048

typedef struct {
  const ShaleGrid *grid;
  const ShaleGridBounds *bounds;
  ShaleFrame *frame;
  ShaleNotices *notices;
  bool used[3], boxed;
  double lower[3], upper[3]; /* of -grid_box, or else of the mesh */
  double unit, mesh_unit;
  ShaleZAxis z_axis;
} Placing;

static double Extent(const Placing *placing, int d)
{
  return placing->bounds->high[d] - placing->bounds->low[d];
}

/* Whether the grid, in that unit, is as long as the mesh. */
static bool Matches(const Placing *placing, int d, double unit)
{
  return fabs(unit * Extent(placing, d) / (placing->upper[d] - placing->lower[d]) - 1) < 0.02;
}

/* The share of the mesh's extent that lies between a and b. */
static double Overlap(const Placing *placing, int d, double a, double b)
{
  return fmax(0, fmin(fmax(a, b), placing->upper[d]) - fmax(fmin(a, b), placing->lower[d])) /
         (placing->upper[d] - placing->lower[d]);
}

static void ToMesh(const ShaleFrame *frame, const double point[3], double mapped[3])
{
  for (int d = 0; d < 3; d++) {
    mapped[d] = frame->shift[d];
    for (int e = 0; e < 3; e++) mapped[d] += frame->matrix[d][e] * point[e];
  }
}

/* The grid's extent along one of the mesh's axes. */
static void Span(const ShaleFrame *frame, int d, double span[2])
{
  span[0] = span[1] = frame->shift[d];
  for (int e = 0; e < 3; e++) {
    const double a = frame->matrix[d][e] * frame->bounds.low[e];
    const double b = frame->matrix[d][e] * frame->bounds.high[e];

    span[0] += fmin(a, b);
    span[1] += fmax(a, b);
  }
}

static double PlanOverlap(const Placing *placing)
{
  double share = 1, span[2];

  for (int d = 0; d < 2; d++) {
    Span(placing->frame, d, span);
    if (placing->used[d]) share *= Overlap(placing, d, span[0], span[1]);
  }
  return share;
}

/* Scales an axis, and puts the grid's low end at the position. */
static void SetAxis(const Placing *placing, int d, double scale, double position)
{
  memset(placing->frame->matrix[d], 0, sizeof placing->frame->matrix[d]);
  placing->frame->matrix[d][d] = scale;
  placing->frame->shift[d] = position - scale * placing->bounds->low[d];
}

static void Stretch(const Placing *placing, int d, bool reversed)
{
  const double scale = (placing->upper[d] - placing->lower[d]) / Extent(placing, d);

  SetAxis(placing, d, reversed ? -scale : scale, reversed ? placing->upper[d] : placing->lower[d]);
}

/* Eclipse's default is metres. A file that is only part of a deck often lacks its FIELD. */
static void ChooseUnit(Placing *placing)
{
  const ShaleGrid *grid = placing->grid;
  bool feet = true, sized = false;

  placing->unit = grid->unit > 0 ? grid->unit : grid->is_deck ? grid->deck.unit : 1;
  placing->unit *= ShaleFootFactor(placing->unit, placing->mesh_unit);
  /* A table that names its unit is in metres by now. */
  if (grid->table_unit > 0) placing->unit = ShaleFootFactor(grid->table_unit, placing->mesh_unit);
  if (placing->unit > 0) return;
  for (int d = 0; d < 3; d++) {
    if (!placing->used[d] || !placing->bounds->sized[d]) continue;
    sized = true;
    feet &= Matches(placing, d, FOOT);
  }
  placing->unit = feet && sized ? FOOT * ShaleFootFactor(FOOT, placing->mesh_unit) : 1;
  if (sized && !placing->boxed)
    ShaleNote(placing->notices,
              "%s names no unit, so its lengths are taken as %s; -grid_length_unit sets it",
              grid->source.path, feet ? "feet, in which it fits the mesh" : "metres");
}

/* MAPAXES gives a point on the y axis, the origin, and a point on the x axis. */
static void ApplyMapAxes(const Placing *placing, double map_unit)
{
  const ShaleDeckSummary *deck = &placing->grid->deck;
  const double *origin = deck->map_axes + 2;

  for (int e = 0; e < 2; e++) {
    const double *end = deck->map_axes + (e ? 0 : 4);
    const double length = hypot(end[0] - origin[0], end[1] - origin[1]);

    for (int d = 0; d < 2; d++)
      placing->frame->matrix[d][e] = placing->unit * (end[d] - origin[d]) / length;
    placing->frame->shift[e] = origin[e] * map_unit * ShaleFootFactor(map_unit, placing->mesh_unit);
  }
}

/* Without MAPUNITS the map is in metres, as in Eclipse and OPM, unless only the grid's own unit
   brings the grid to the mesh. */
static void PlaceOnMap(const Placing *placing)
{
  const ShaleGrid *grid = placing->grid;

  ApplyMapAxes(placing, grid->deck.map_unit > 0 ? grid->deck.map_unit : 1);
  if (grid->deck.map_unit > 0 || placing->unit == 1) return;
  if (PlanOverlap(placing) == 0) {
    ApplyMapAxes(placing, placing->unit);
    if (PlanOverlap(placing) > 0) {
      ShaleWarn(placing->notices, "unit_guessed",
                "%s has no MAPUNITS. MAPAXES is taken in the grid's unit, since in metres the grid "
                "would miss the mesh",
                grid->source.path);
      return;
    }
    ApplyMapAxes(placing, 1);
  }
  ShaleNote(placing->notices, "%s has no MAPUNITS, so MAPAXES is taken in metres",
            grid->source.path);
}

/* Cells with sizes but no position start at 0, unless the mesh is clearly elsewhere. */
static void PlaceHorizontal(const Placing *placing, int d)
{
  const double length = placing->unit * Extent(placing, d);
  const double mesh = placing->upper[d] - placing->lower[d];

  SetAxis(placing, d, placing->unit, placing->unit * placing->bounds->low[d]);
  if (!placing->used[d]) return;
  if (placing->boxed || !placing->bounds->sized[d]) Stretch(placing, d, false);
  else if (placing->bounds->placed[d]) return;
  else if (Matches(placing, d, placing->unit) ||
           Overlap(placing, d, 0, length) < 0.5 * fmin(1, length / mesh))
    SetAxis(placing, d, placing->unit, placing->lower[d]);
  if (!placing->boxed && placing->bounds->sized[d] && !placing->grid->deck.mapped &&
      !Matches(placing, d, placing->unit))
    ShaleWarn(placing->notices, "grid_place_guessed",
              "%s is %.6g m long in %c, the mesh %.6g m, and the file has no origin; check where "
              "cell 1,1,1 lies, or stretch the grid with -grid_box",
              placing->grid->source.path, length, "ij"[d], mesh);
}

/* The mesh may be in map coordinates or in the grid's own. */
static void PlacePlan(const Placing *placing)
{
  const ShaleGridBounds *bounds = placing->bounds;
  const bool mapped = placing->grid->deck.mapped && !placing->boxed && placing->used[0] &&
                      placing->used[1] && bounds->sized[0] && bounds->sized[1];
  double local;

  for (int d = 0; d < 2; d++) SetAxis(placing, d, placing->unit, placing->unit * bounds->low[d]);
  local = PlanOverlap(placing);
  if (mapped) {
    PlaceOnMap(placing);
    if (PlanOverlap(placing) > 0.01 * local || (local == 0 && bounds->placed[0])) return;
    ShaleWarn(placing->notices, "grid_place_guessed",
              "%s: MAPAXES would put the grid beside the mesh, so the mesh is taken to be in the "
              "grid's own coordinates",
              placing->grid->source.path);
  }
  for (int d = 0; d < 2; d++) PlaceHorizontal(placing, d);
}

/* z is depth if the file's depths then meet more of the mesh. A top at depth 0 tells nothing: it is
   what people write who do not care where the grid is. */
static bool GuessDepth(const Placing *placing, double top, double bottom)
{
  const char *path = placing->grid->source.path;
  const double as_depth = Overlap(placing, 2, top, bottom);
  const double as_elevation = Overlap(placing, 2, -top, -bottom);
  const bool depth = placing->bounds->placed[2] && as_depth > as_elevation && top != 0;
  const bool doubtful =
      placing->bounds->placed[2] && as_depth > 0 && (top == 0 || as_elevation > 0);

  if (placing->grid->cells[2] > 1 || depth)
    ShaleWarn(placing->notices, doubtful ? "z_axis_guessed" : NULL,
              "%s: the mesh's z is taken as %s; -z_axis depth or elevation states it", path,
              depth ? "depth, since the grid's depths lie in it"
                    : "elevation, with layer 1 on top");
  return depth;
}

static void PlaceVertical(const Placing *placing)
{
  const ShaleGridBounds *bounds = placing->bounds;
  const double top = placing->unit * bounds->low[2], bottom = placing->unit * bounds->high[2];
  double sign = 1;

  if (placing->grid->is_deck && placing->used[2] &&
      !(placing->z_axis == SHALE_Z_UNSTATED ? GuessDepth(placing, top, bottom)
                                            : placing->z_axis == SHALE_Z_DEPTH))
    sign = -1;
  SetAxis(placing, 2, sign * placing->unit, sign * top);
  if (!placing->used[2]) return;
  if (placing->boxed || !bounds->sized[2]) Stretch(placing, 2, sign < 0);
  else if (!bounds->placed[2] ||
           (placing->grid->is_deck && Overlap(placing, 2, sign * top, sign * bottom) < 1e-9)) {
    SetAxis(placing, 2, sign * placing->unit, sign < 0 ? placing->upper[2] : placing->lower[2]);
    if (bounds->placed[2])
      ShaleWarn(placing->notices, Matches(placing, 2, placing->unit) ? NULL : "grid_place_guessed",
                "%s: its depths, %.6g to %.6g m, miss the mesh, so its top is put at the mesh's",
                placing->grid->source.path, top, bottom);
  }
}

/* Mirrors the grid within its own extent. */
static void Flip(ShaleFrame *frame, int e)
{
  for (int d = 0; d < 3; d++) {
    frame->shift[d] += frame->matrix[d][e] * (frame->bounds.low[e] + frame->bounds.high[e]);
    frame->matrix[d][e] = -frame->matrix[d][e];
  }
}

/* A 2D mesh takes the plan of one layer, or else the section that the grid is. */
static bool ChooseAxes(const ShaleGrid *grid, int dim, int axes[3], ShaleMessage *message)
{
  if (grid->layer > grid->cells[2] || (grid->layer && dim == 3))
    return ShaleFail(message, "-grid_layer is for a 2D mesh, and %s has the layers 1 to %zu",
                     grid->source.path, grid->cells[2]);
  if (grid->box_count && grid->box_count != 2 * dim)
    return ShaleFail(message, "-grid_box needs %d values for this mesh", 2 * dim);
  if (dim == 3 || grid->cells[2] == 1 || grid->layer) return true;
  if (grid->cells[0] > 1 && grid->cells[1] > 1)
    return ShaleFail(message, "-grid_file has several cells along three axes, but the mesh is 2D; "
                              "choose a layer with -grid_layer");
  axes[0] = grid->cells[1] > 1;
  axes[1] = 2;
  axes[2] = !axes[0];
  return true;
}

static bool Report(const Placing *placing, const ShaleMeshExtents *mesh, ShaleMessage *message)
{
  const ShaleFrame *frame = placing->frame;
  char centre[128] = "", spans[256] = "";
  double first[3], span[2];

  ToMesh(frame, frame->bounds.first, first);
  for (int d = 0; d < mesh->dim; d++) {
    const size_t length = strlen(centre), used = strlen(spans);

    Span(frame, frame->axes[d], span);
    if (!(span[0] < span[1] && span[0] < mesh->upper[d] && span[1] > mesh->lower[d]) ||
        !isfinite(span[1] - span[0]))
      return ShaleFail(message,
                       "-grid_file spans %c = %.10g to %.10g m and misses the mesh, which spans "
                       "%.10g to %.10g m; see -grid_box and -grid_length_unit",
                       "xyz"[d], span[0], span[1], mesh -> lower[d], mesh -> upper[d]);
    (void)snprintf(centre + length, sizeof centre - length, "%s%.9g", d ? ", " : "",
                   first[frame->axes[d]]);
    (void)snprintf(spans + used, sizeof spans - used, "%s%c %.9g to %.9g", d ? ", " : "", "xyz"[d],
                   span[0] + 0.0, span[1] + 0.0);
  }
  ShaleNote(placing->notices,
            "%s spans %s m, and cell 1,1,1 lies at %s; -grid_flip j turns the direction of j",
            placing->grid->source.path, spans, centre);
  return true;
}

bool ShaleFrameCreate(const ShaleGrid *grid, const ShaleGridBounds *bounds,
                      const ShaleMeshExtents *mesh, ShaleFrame *frame, ShaleMessage *message)
{
  Placing placing = {.grid = grid,
                     .bounds = bounds,
                     .frame = frame,
                     .notices = grid->source.options.notices,
                     .boxed = grid->box_count > 0,
                     .mesh_unit = mesh->length_unit,
                     .z_axis = grid->z_axis};
  double along[2];

  *frame = (ShaleFrame){.axes = {0, 1, 2}, .bounds = *bounds};
  if (!ChooseAxes(grid, mesh->dim, frame->axes, message)) return false;
  if (placing.z_axis == SHALE_Z_UNSTATED && mesh->z_is_depth) placing.z_axis = SHALE_Z_DEPTH;
  for (int d = 0; d < mesh->dim; d++) {
    placing.used[frame->axes[d]] = true;
    placing.lower[frame->axes[d]] = placing.boxed ? grid->box[2 * d] : mesh->lower[d];
    placing.upper[frame->axes[d]] = placing.boxed ? grid->box[2 * d + 1] : mesh->upper[d];
    if (!(placing.lower[frame->axes[d]] < placing.upper[frame->axes[d]]))
      return ShaleFail(message, "-grid_box runs backwards; -grid_flip turns an axis");
  }
  ChooseUnit(&placing);
  PlacePlan(&placing);
  PlaceVertical(&placing);
  for (int e = 0; e < 3; e++)
    if (grid->flip[e]) Flip(frame, e);
  for (int d = 0; d < 2; d++)
    along[d] = frame->matrix[d][0] * bounds->along_i[0] + frame->matrix[d][1] * bounds->along_i[1];
  frame->share_x = 1;
  if (placing.used[0] && placing.used[1] && along[1] != 0)
    frame->share_x = pow(along[0] / hypot(along[0], along[1]), 2);
  return Report(&placing, mesh, message);
}

void ShaleFrameApply(const ShaleFrame *frame, int dim, double point[3])
{
  const double(*m)[3] = frame->matrix;
  const double determinant = m[0][0] * m[1][1] - m[0][1] * m[1][0];
  double q[3] = {0};

  for (int d = 0; d < dim; d++) q[frame->axes[d]] = point[d] - frame->shift[frame->axes[d]];
  point[0] = (m[1][1] * q[0] - m[0][1] * q[1]) / determinant;
  point[1] = (m[0][0] * q[1] - m[1][0] * q[0]) / determinant;
  point[2] = q[2] / m[2][2];
  if (dim == 2)
    point[frame->axes[2]] =
        (frame->bounds.low[frame->axes[2]] + frame->bounds.high[frame->axes[2]]) / 2;
}
