#include "fem/wells/index.h"
#include "fem/ghosts.h"

static PetscReal Size(const ShaleSimplex *facet)
{
  return facet->corners == 2 ? facet->measure
                             : PetscSqrtReal(4 * facet->measure / PetscSqrtReal(3));
}

/* G, the resistance of the converging flow that the mesh does not resolve:

     G = ln(0.16 h / r)      in 3D, among elements of size h
     G = ln(H / (2 pi r))    for a path in 2D, through a fracture of height H
     G = pi r / H            for a point in 2D */
static PetscReal Convergence(const ShaleRock *rock, const ShaleWellCase *well,
                             const ShaleSimplex *facet)
{
  PetscReal resistance;

  if (rock->mesh->dim == 3) resistance = PetscLogReal(0.16 * Size(facet) / well->radius);
  else if (well->path.count && !well->path.is_point)
    resistance = PetscLogReal(rock->thickness / (2 * PETSC_PI * well->radius));
  else resistance = PETSC_PI * well->radius / rock->thickness;
  return PetscMax(resistance, 1e-3);
}

/* WI = 2 pi k_f w / (G + skin). Negative if the skin outweighs G. */
static PetscReal CrossingIndex(const ShaleRock *rock, const ShaleWellCase *well, PetscInt f,
                               const ShaleSimplex *facet)
{
  const ShaleProperties properties = ShaleRockOfFracture(rock, f, facet);
  const PetscReal conductivity = properties.permeability[0] * properties.width / rock->thickness;
  const PetscReal resistance = Convergence(rock, well, facet) + well->skin;

  return resistance > 0 ? 2 * PETSC_PI * conductivity / resistance : -1;
}

typedef struct {
  const ShaleRock *rock;
  const ShaleWellCase *well;
  PetscReal *index;
  PetscReal *along; /* what legs within a fracture add, if they count by their length */
  int overstimulated;
  PetscReal end[3]; /* a point, the start of a list of corners, or a survey's toe */
} Search;

static PetscReal IndexAt(Search *search, PetscInt f, const ShaleSimplex *facet)
{
  const PetscReal index = CrossingIndex(search->rock, search->well, f, facet);

  search->overstimulated = search->overstimulated || index < 0;
  return index;
}

/* Facets that share the crossing must not count it twice, so the greatest index holds. */
static void Connect(Search *search, PetscInt f, const ShaleSimplex *facet, PetscInt corner)
{
  const PetscReal index = IndexAt(search, f, facet);
  PetscReal *own = &search->index[facet->unknowns[corner]];

  *own = PetscMax(*own, index);
}

static PetscInt NearestCorner(const ShaleMesh *mesh, const ShaleSimplex *facet,
                              const PetscReal weights[4])
{
  PetscInt best = 0;

  for (PetscInt a = 1; a < facet->corners; a++) {
    const bool earlier = mesh->natural[facet->unknowns[a]] < mesh->natural[facet->unknowns[best]];

    if (weights[a] > weights[best] + (earlier ? -1e-6 : 1e-6)) best = a;
  }
  return best;
}

static PetscReal DistanceToLeg(const PetscReal point[3], const PetscReal start[3],
                               const PetscReal along[3])
{
  const PetscReal offset[3] = {point[0] - start[0], point[1] - start[1], point[2] - start[2]};
  const PetscReal length = ShaleDot(along, along);
  const PetscReal t = length > 0 ? PetscClipInterval(ShaleDot(offset, along) / length, 0, 1) : 0;

  return ShaleDistance(offset, (PetscReal[]){t * along[0], t * along[1], t * along[2]});
}

/* In 2D, a leg that runs for a length l along a fracture drains its halves above and below:

     WI = 12 k_f w l / H

   A skin lowers that as it does the index of a crossing. Each corner takes its hat function's
   share. */
static void DrainAlong(Search *search, PetscInt f, const ShaleSimplex *facet,
                       const PetscReal start[3], const PetscReal end[3])
{
  const PetscReal height = search->rock->thickness;
  const PetscReal convergence = Convergence(search->rock, search->well, facet);
  PetscReal weights[4], from, to, index;

  (void)ShaleSimplexWeights(facet, start, weights);
  from = PetscClipInterval(weights[1], 0, 1);
  (void)ShaleSimplexWeights(facet, end, weights);
  to = PetscClipInterval(weights[1], 0, 1);
  if (from == to) return;
  index = IndexAt(search, f, facet) * convergence / (2 * PETSC_PI) * 12 * PetscAbsReal(to - from) *
          facet->measure / height;
  search->along[facet->unknowns[0]] += index * (1 - (from + to) / 2);
  search->along[facet->unknowns[1]] += index * (from + to) / 2;
}

/* One straight leg of a path, or with equal ends a point, against one facet. */
static void MeetLeg(Search *search, PetscInt f, const ShaleSimplex *facet, const PetscReal start[3],
                    const PetscReal end[3])
{
  const ShaleMesh *mesh = search->rock->mesh;
  PetscReal along[3], offset[3], point[3], weights[4], from, to, t;
  bool inside;

  for (int d = 0; d < 3; d++) {
    along[d] = end[d] - start[d];
    offset[d] = start[d] - facet->points[0][d];
  }
  from = ShaleDot(offset, facet->normal);
  to = from + ShaleDot(along, facet->normal);
  inside = PetscMax(PetscAbsReal(from), PetscAbsReal(to)) <= search->well->radius;
  /* A leg that is hardly longer than the well is wide may be crossing the fracture. */
  if (inside && search->along && ShaleDistance(start, end) > 4 * search->well->radius) {
    DrainAlong(search, f, facet, start, end);
    return;
  }
  t = inside ? 0.5 : from == to ? 0 : PetscClipInterval(from / (from - to), 0, 1);
  if (PetscAbsReal(from + t * (to - from)) > search->well->radius) return;
  for (int d = 0; d < 3; d++) point[d] = start[d] + t * along[d];
  if (ShaleSimplexWeights(facet, point, weights) >= -1e-6)
    Connect(search, f, facet, NearestCorner(mesh, facet, weights));
  /* A leg that runs within the fracture meets every vertex along it. */
  for (PetscInt a = 0; inside && !search->well->path.is_point && a < facet->corners; a++)
    if (DistanceToLeg(facet->points[a], start, along) < 0.45 * Size(facet))
      Connect(search, f, facet, a);
}

/* Counted by vertices, a leg within a fracture would draw more with each refinement of an adapted
   mesh. In 3D it approaches a limit, since the mesh resolves the flow towards it. */
static PetscErrorCode FollowPath(Search *search, bool adapted)
{
  const ShaleMesh *mesh = search->rock->mesh;
  const ShaleWellCase *well = search->well;
  const bool is_point = well->path.is_point;
  ShaleMessage message = {""};
  ShaleSimplex facet;
  double *corners;
  int count;

  PetscFunctionBeginUser;
  if (adapted && mesh->dim == 2) PetscCall(PetscCalloc1(mesh->local + 1, &search->along));
  if (ShaleWellPathPlace(&well->path, (int)mesh->dim, mesh->lower, mesh->upper, mesh->z_is_depth,
                         &count, &corners, &message)) {
    memcpy(search->end, corners + (well->path.survey.count ? 3 * (count - 1) : 0),
           sizeof search->end);
    for (PetscInt f = 0; f < mesh->fractures.count; f++) {
      ShaleSimplexOf(mesh, &mesh->fractures, f, &facet);
      for (int k = !is_point; k < count; k++)
        MeetLeg(search, f, &facet, corners + 3 * (k - !is_point), corners + 3 * k);
    }
  }
  free(corners);
  PetscCall(ShaleGhostsCombine(mesh, MAX_VALUES, search->index));
  if (search->along) PetscCall(ShaleGhostsCombine(mesh, ADD_VALUES, search->along));
  for (PetscInt i = 0; search->along && i < mesh->local; i++) search->index[i] += search->along[i];
  PetscCall(PetscFree(search->along));
  ShaleRequire(!message.text[0], mesh->comm, "%s", message.text);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A facet's part inside a box, as a polygon of hat function values. */
typedef struct {
  int count;
  PetscReal corners[12][3];
} Polygon;

static Polygon Clip(const Polygon *polygon, const ShaleSimplex *facet, int axis, PetscReal wall,
                    PetscReal inwards)
{
  Polygon kept = {0};
  PetscReal depth[12] = {0};

  for (int k = 0; k < polygon->count; k++)
    for (PetscInt a = 0; a < facet->corners; a++)
      depth[k] += polygon->corners[k][a] * inwards * (facet->points[a][axis] - wall);
  for (int k = 0; k < polygon->count && kept.count < 11; k++) {
    const int next = (k + 1) % polygon->count;

    if (depth[k] >= 0)
      memcpy(kept.corners[kept.count++], polygon->corners[k], sizeof kept.corners[0]);
    if ((depth[k] >= 0) == (depth[next] >= 0)) continue;
    for (int a = 0; a < 3; a++)
      kept.corners[kept.count][a] =
          (polygon->corners[k][a] * depth[next] - polygon->corners[next][a] * depth[k]) /
          (depth[next] - depth[k]);
    kept.count++;
  }
  return kept;
}

/* The integral of each hat function over that part, as a fraction of the facet. */
static void FractionInBox(const ShaleSelection *box, const ShaleSimplex *facet,
                          PetscReal fraction[3])
{
  Polygon part = {(int)facet->corners, {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  PetscReal low = 1, high = 0;

  for (int d = 0; d < facet->corners; d++) {
    part = Clip(&part, facet, d, box->lower[d], 1);
    part = Clip(&part, facet, d, box->upper[d], -1);
  }
  fraction[0] = fraction[1] = fraction[2] = 0;
  for (int k = 0; k < part.count; k++) {
    low = PetscMin(low, part.corners[k][1]);
    high = PetscMax(high, part.corners[k][1]);
  }
  if (facet->corners == 2 && high > low) {
    fraction[1] = (high - low) * (high + low) / 2;
    fraction[0] = high - low - fraction[1];
  }
  for (int k = 2; facet->corners == 3 && k < part.count; k++) {
    const PetscReal *p = part.corners[0], *q = part.corners[k - 1], *r = part.corners[k];
    const PetscReal area =
        PetscAbsReal((q[1] - p[1]) * (r[2] - p[2]) - (r[1] - p[1]) * (q[2] - p[2]));

    for (int a = 0; a < 3; a++) fraction[a] += area * (p[a] + q[a] + r[a]) / 3;
  }
}

/* With A_i the fracture area of unknown i within the box or group, a sink has WI_i = kappa_w A_i.
   A radial well is one crossing spread over that area: WI_i = WI A_i / sum_j A_j. */
static PetscErrorCode CoverPlace(Search *search)
{
  const ShaleMesh *mesh = search->rock->mesh;
  const ShaleWellCase *well = search->well;
  ShaleSelection selection;
  ShaleSimplex facet;
  PetscReal total = 0;

  PetscFunctionBeginUser;
  PetscCall(ShaleSelectionInit(mesh, &well->place, mesh->dim - 1, mesh->dim - 1, &selection));
  for (PetscInt f = 0; f < mesh->fractures.count; f++) {
    PetscReal fraction[3] = {0};

    ShaleSimplexOf(mesh, &mesh->fractures, f, &facet);
    if (!selection.regions) FractionInBox(&selection, &facet, fraction);
    for (PetscInt a = 0; a < facet.corners; a++) {
      const bool whole = selection.regions && selection.regions[mesh->fractures.region[f]];
      const PetscReal area = (whole ? 1 / (PetscReal)facet.corners : fraction[a]) * facet.measure *
                             search->rock->thickness;

      if (area <= 0) continue;
      search->index[facet.unknowns[a]] +=
          area * (well->model == SHALE_WELL_SINK ? well->permeability : IndexAt(search, f, &facet));
      total += area;
    }
  }
  PetscCall(ShaleSelectionClear(&selection));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &total, 1, MPIU_REAL, MPI_SUM, mesh->comm));
  for (PetscInt i = 0; well->model == SHALE_WELL_RADIAL && total > 0 && i < mesh->local; i++)
    search->index[i] /= total;
  PetscCall(ShaleGhostsCombine(mesh, ADD_VALUES, search->index));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Names the fracture vertex nearest to the well's first point, or to its box's centre. */
static PetscErrorCode RefuseDry(const ShaleMesh *mesh, const ShaleWellCase *well,
                                const PetscReal end[3])
{
  const ShalePlace *place = &well->place;
  PetscReal target[3] = {0}, nearest = PETSC_MAX_REAL, overall;
  ShaleMessage message = {""};
  char where[128] = "";

  PetscFunctionBeginUser;
  ShaleRequire(
      mesh->fracture_size, mesh->comm,
      "well %s touches no fracture: the mesh has none; %sdrains matrix lets it drain the rock",
      place->name, place->prefix);
  ShaleRequire(!place->group, mesh->comm, "well %s touches no fracture: see %s", place->name,
               ShalePlaceDescribe(mesh, place).text);
  for (PetscInt d = 0; d < mesh->dim; d++)
    target[d] = well->path.count ? end[d] : (place->box[2 * d] + place->box[2 * d + 1]) / 2;
  for (PetscInt i = 0; i < mesh->owned; i++) {
    PetscReal point[3] = {0};

    for (PetscInt d = 0; d < mesh->dim; d++) point[d] = mesh->coordinates[i * mesh->dim + d];
    if (!ShaleIsFracture(mesh, i) || ShaleDistance(point, target) >= nearest) continue;
    nearest = ShaleDistance(point, target);
    (void)snprintf(where, sizeof where, mesh->dim == 2 ? "%.10g,%.10g" : "%.10g,%.10g,%.10g",
                   point[0], point[1], point[2]);
  }
  PetscCallMPI(MPI_Allreduce(&nearest, &overall, 1, MPIU_REAL, MPI_MIN, mesh->comm));
  if (nearest == overall)
    ShaleFail(&message,
              "well %s touches no fracture: move %s%s; the nearest fracture point is %s (in m, "
              "%.3g m away); %sdrains matrix lets a point or path drain the rock",
              place->name, place->prefix,
              !well->path.count         ? "box"
              : well->path.is_point     ? "point"
              : well->path.survey.count ? "path_start, or check -z_axis and the survey's unit"
                                        : "path",
              where, nearest, place->prefix);
  PetscCall(ShaleRaise(mesh->comm, &message));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleWellFindIndex(const ShaleRock *rock, const ShaleWellCase *well, bool adapted,
                                  PetscReal *index)
{
  const ShaleMesh *mesh = rock->mesh;
  Search search = {.rock = rock, .well = well, .index = index};
  int found[2] = {0};

  PetscFunctionBeginUser;
  PetscCall(PetscArrayzero(index, mesh->local));
  PetscCall(well->path.count ? FollowPath(&search, adapted) : CoverPlace(&search));
  for (PetscInt i = 0; i < mesh->owned; i++) found[0] = found[0] || index[i] > 0;
  found[1] = search.overstimulated;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, found, 2, MPI_INT, MPI_MAX, mesh->comm));
  ShaleRequire(!found[1], mesh->comm,
               "%sskin %g makes the well index negative; raise it, and let the fractures carry the "
               "stimulation",
               well->place.prefix, well->skin);
  if (found[0]) PetscFunctionReturn(PETSC_SUCCESS);
  if (well->drains == SHALE_DRAINS_FRACTURES) PetscCall(RefuseDry(mesh, well, search.end));
  ShaleNote(well->path.notices, "Well %s touches no fracture, so it drains only the matrix",
            well->place.name);
  PetscFunctionReturn(PETSC_SUCCESS);
}
