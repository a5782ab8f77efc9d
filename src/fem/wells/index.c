#include "fem/wells/index.h"
#include "fem/ghosts.h"
#include "fem/wells/averaged.h"
#include "fem/wells/resolved.h"
#include "text/duration.h"

typedef struct {
  const ShaleRock *rock;
  const ShaleWellCase *well;
  const int *fixed_by;
  PetscReal *index;
  int overstimulated; /* a negative skin outweighs the resistance G */
  PetscReal end[3];   /* the contacts' landmark */
} Search;

static PetscErrorCode FollowPath(Search *search)
{
  const ShaleRock *rock = search->rock;
  const ShaleMesh *mesh = rock->mesh;
  const ShaleWellCase *well = search->well;
  const PetscReal reach =
      mesh->dim == 3 ? ShaleWellRadius(well) : well->radius + SHALE_TIP_REACH * rock->thickness;
  ShaleContacts contacts;
  PetscReal *index;
  int *held;

  PetscFunctionBeginUser;
  PetscCall(ShaleContactsInit(rock, well, reach, &contacts));
  memcpy(search->end, contacts.landmark, sizeof search->end);
  PetscCall(PetscCalloc2(contacts.vertex_count, &index, contacts.vertex_count + 1, &held));
  for (PetscInt i = 0, v; i < mesh->local && search->fixed_by; i++) {
    if (!ShaleIsFracture(mesh, i) || search->fixed_by[i] < 0) continue;
    PetscCall(PetscFindInt(mesh->natural[i], contacts.vertex_count, contacts.vertices, &v));
    if (v >= 0) held[v] = 1;
  }
  PetscCallMPI(
      MPI_Allreduce(MPI_IN_PLACE, held, (int)contacts.vertex_count, MPI_INT, MPI_MAX, mesh->comm));
  search->overstimulated = mesh->dim == 2 && contacts.count &&
                           ShaleAveragedResistance(well, rock->thickness) + well->skin <= 0;
  PetscCall(mesh->dim == 3 ? ShaleResolvedIndex(well, &contacts, index)
                           : ShaleAveragedIndex(well, &contacts, rock->thickness, held, index));
  for (PetscInt i = 0, v; i < mesh->local; i++) {
    if (!ShaleIsFracture(mesh, i)) continue;
    PetscCall(PetscFindInt(mesh->natural[i], contacts.vertex_count, contacts.vertices, &v));
    if (v >= 0) search->index[i] = index[v];
  }
  PetscCall(PetscFree2(index, held));
  PetscCall(ShaleContactsClear(&contacts));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A box or a group has no one place, so it takes WI = 2 pi k_f w / (G + skin) with the G of regular
   facets: ln(0.16 h / r) in 3D, where h is their size. */
static PetscReal IndexAt(Search *search, PetscInt f, const ShaleSimplex *facet)
{
  const ShaleRock *rock = search->rock;
  const ShaleWellCase *well = search->well;
  const ShaleProperties properties = ShaleRockOfFracture(rock, f, facet);
  const PetscReal size = sqrt(4 * facet->measure / sqrt(3));
  const PetscReal resistance =
      well->skin + (rock->mesh->dim == 3 ? fmax(log(0.16 * size / well->radius), 1e-3)
                                         : ShaleAveragedResistance(well, rock->thickness));

  search->overstimulated = search->overstimulated || resistance <= 0;
  return 2 * PETSC_PI * properties.permeability[0] * properties.width / rock->thickness /
         resistance;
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
      const ShaleProperties own = ShaleRockOfFracture(search->rock, f, &facet);
      const PetscReal sink = own.closed ? own.permeability[0] : well->permeability;

      search->index[facet.unknowns[a]] +=
          area * (well->model == SHALE_WELL_SINK ? sink : IndexAt(search, f, &facet));
      if (!own.closed) total += area;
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

PetscErrorCode ShaleWellFindIndex(const ShaleRock *rock, const ShaleWellCase *well,
                                  const int *fixed_by, PetscReal *index)
{
  const ShaleMesh *mesh = rock->mesh;
  Search search = {.rock = rock, .well = well, .fixed_by = fixed_by, .index = index};
  int found[2] = {0};

  PetscFunctionBeginUser;
  PetscCall(PetscArrayzero(index, mesh->local));
  PetscCall(well->path.count ? FollowPath(&search) : CoverPlace(&search));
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

/* In bilinear flow the drawdown spreads L = sqrt(c sqrt(eta t) / (2 k)) along a fracture, beside
   rock of permeability k and diffusivity eta. With x = H / (2 L), the true rate goes as tanh(x) /
   x, and that of the steady index as 1 / (1 + x^2 / 3). These differ by 5 % at L = H / 3. */
PetscErrorCode ShaleWellWarnOfHeight(const ShaleRock *rock, const ShaleCase *description,
                                     const ShaleLaws *laws, const ShaleWellCase *well)
{
  const PetscReal k = rock->description->permeability[0], pressure = description->initial_pressure;
  PetscReal conductivity = 0, first = description->time.end, eta, valid;
  ShaleContacts contacts;

  PetscFunctionBeginUser;
  if (rock->mesh->dim == 3 || !well->path.count || well->path.is_point || !description->notices ||
      well->drains == SHALE_DRAINS_MATRIX || description->time.scheme->steady)
    PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(ShaleContactsInit(rock, well, well->radius, &contacts));
  for (size_t c = 0; c < contacts.count; c++)
    if (contacts.items[c].length > 10 * well->radius)
      conductivity = fmax(conductivity, contacts.items[c].pieces->facet->conductivity);
  PetscCall(ShaleContactsClear(&contacts));
  if (conductivity == 0) PetscFunctionReturn(PETSC_SUCCESS);
  for (int r = 0; r < description->time.report_count; r++)
    first = fmin(first, description->time.reports[r]);
  eta = k / rock->description->porosity * ShaleLawsSlope(laws, SHALE_LAW_MATRIX_FLOW, pressure) /
        ShaleLawsSlope(laws, SHALE_LAW_MATRIX_GAS, pressure);
  valid = PetscSqr(2 * k * PetscSqr(rock->thickness / 3) / conductivity) / eta;
  if (first < valid && isfinite(valid))
    ShaleWarn(description->notices, "fracture_too_tall",
              "Well %s runs along a fracture that conducts too little for its height: until about "
              "%s, a 2D model gives over 5 %% too little gas there; use a 3D one",
              well->place.name, ShaleSpellDuration(valid, 2).text);
  PetscFunctionReturn(PETSC_SUCCESS);
}
