/* A formula in the size of the elements holds only on regular meshes, so the index is computed from
   the mesh itself. A uniform source on the wellbore's surface gives vertex i the part w_i, the
   integral of its hat function there. The exact potential of that source is known, and is S_w in
   the wellbore. The elements around the well give the potentials u_i instead (patch.h). Then

     WI_i = K w_i / (S_w + R - u_i)

   makes the elements and the well together reproduce the exact solution. K is the rock's
   coefficient, and R the resistance of the skin. */
#include "fem/inflow/matrix_index.h"
#include "fem/ghosts.h"
#include "fem/inflow/frame.h"
#include "fem/inflow/walls.h"

/* The part of a leg's surface in one cell. */
typedef struct {
  PetscInt cell;
  const ShaleLeg *leg;
  PetscReal weights[4]; /* of the source, at the cell's corners */
  PetscReal from, to;   /* along the leg */
} Contact;

typedef struct {
  const ShaleRock *rock;
  const ShaleWellCase *well;
  ShaleWellFrame frame;
  ShalePatch patch;
  size_t count, capacity;
  Contact *contacts;
} Search;

/* Hat functions are linear along the line, so its part in the cell is one interval. */
static void AddSample(const ShaleSimplex *cell, const PetscReal offset[3], PetscReal share,
                      Contact *contact)
{
  const ShaleLeg *leg = contact->leg;
  PetscReal start[3], values[4], slopes[4], from = 0, to = leg->length;

  for (int d = 0; d < 3; d++) start[d] = leg->start[d] + offset[d];
  ShaleSimplexWeights(cell, start, values);
  for (PetscInt a = 0; a < cell->corners; a++) {
    slopes[a] = ShaleDot(cell->gradients[a], leg->direction);
    if (slopes[a] > 0) from = fmax(from, -values[a] / slopes[a]);
    else if (slopes[a] < 0) to = fmin(to, -values[a] / slopes[a]);
    else if (values[a] < 0) return;
  }
  if (leg->length > 0 && to <= from) return;
  if (leg->length > 0) share *= to - from;
  for (PetscInt a = 0; a < cell->corners; a++)
    contact->weights[a] += share * fmax(0, values[a] + slopes[a] * (from + to) / 2);
  contact->from = fmin(contact->from, from);
  contact->to = fmax(contact->to, to);
}

static PetscErrorCode FindContacts(Search *search)
{
  const ShaleMesh *mesh = &search->frame.mesh;
  const ShaleBore *bore = &search->frame.bore;
  const int samples = ShaleBoreSampleCount(bore);
  PetscReal(*offsets)[3];

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1((size_t)bore->count * samples, &offsets));
  for (int k = 0; k < bore->count * samples; k++)
    ShaleBoreSample(bore, &bore->legs[k / samples], k % samples, offsets[k]);
  for (PetscInt c = 0; c < mesh->cells.count; c++) {
    ShaleSimplex cell;
    PetscReal size;

    if (!ShalePatchIsWithin(&search->patch, &mesh->cells, c, 1)) continue;
    ShaleSimplexOf(mesh, &mesh->cells, c, &cell);
    size = ShaleMeshLongestEdge(mesh, cell.corners, cell.unknowns);
    for (int k = 0; k < bore->count; k++) {
      Contact contact = {.cell = c, .leg = &bore->legs[k], .from = INFINITY};

      if (ShaleLegDistance(contact.leg, cell.centre) > size) continue;
      for (int s = 0; s < samples; s++)
        AddSample(&cell, offsets[k * samples + s], 1.0 / samples, &contact);
      if (isinf(contact.from)) continue;
      PetscCheck(ShaleReserve(&search->contacts, &search->capacity, search->count, sizeof contact),
                 PETSC_COMM_SELF, PETSC_ERR_MEM, "out of memory");
      search->contacts[search->count++] = contact;
      for (PetscInt a = 0; a < cell.corners; a++)
        search->patch.source[search->patch.first[cell.unknowns[a]]] += contact.weights[a];
    }
  }
  PetscCall(PetscFree(offsets));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* What a skin of 1 adds to R. */
static PetscReal UnitResistance(const Search *search, const ShaleLeg *leg)
{
  switch (search->frame.bore.shape) {
  case SHALE_BORE_STRIP: return search->rock->thickness / (2 * PETSC_PI);
  case SHALE_BORE_BALL: return 1 / (4 * PETSC_PI * leg->radius);
  default: return 1 / (2 * PETSC_PI);
  }
}

/* A negative skin is in the radius already. A path in 2D has none, but flow converges on it over
   the thickness H, which adds the skin ln(H / (2 pi r)). */
static PetscReal Skin(const ShaleRock *rock, const ShaleWellCase *well)
{
  if (rock->mesh->dim == 3 || well->path.is_point) return fmax(well->skin, 0);
  return fmax(log(rock->thickness / (2 * PETSC_PI * well->radius)), 0) + well->skin;
}

/* The mean of S_w over the contact, by Gauss's rule. */
static PetscReal WellborePotential(const ShaleBore *bore, const Contact *contact)
{
  static const PetscReal nodes[] = {0.0694318442, 0.3300094782, 0.6699905218, 0.9305681558},
                         weights[] = {0.1739274226, 0.3260725774, 0.3260725774, 0.1739274226};
  PetscReal point[3], sum = 0;

  for (int k = 0; k < 4; k++) {
    ShaleLegPoint(contact->leg, contact->from + nodes[k] * (contact->to - contact->from), point);
    sum += weights[k] * ShaleBorePotential(bore, point);
  }
  return sum;
}

/* The gaps g_a = S_w + R - u_a at the contact's corners. In cells as small as the wellbore some
   would be negative, so they are drawn towards their mean until none is below a fifth of it. */
static void FindGaps(const Search *search, const Contact *contact, const ShaleSimplex *cell,
                     PetscReal gaps[4])
{
  const PetscReal unit = UnitResistance(search, contact->leg);
  const PetscReal inside =
      WellborePotential(&search->frame.bore, contact) + unit * Skin(search->rock, search->well);
  PetscReal mean = 0, total = 0, least = INFINITY, kept;

  for (PetscInt a = 0; a < cell->corners; a++) {
    gaps[a] = inside - search->patch.potential[search->patch.first[cell->unknowns[a]]];
    mean += contact->weights[a] * gaps[a];
    total += contact->weights[a];
    least = fmin(least, gaps[a]);
  }
  mean = total > 0 ? mean / total : 0;
  kept = mean <= 0 ? 0 : least < mean / 5 ? 0.8 * mean / (mean - least) : 1;
  for (PetscInt a = 0; a < cell->corners; a++)
    gaps[a] = fmax(mean, 1e-3 * unit) + kept * (gaps[a] - mean);
}

/* An unknown's gap is the mean of its contacts', weighted as the source is. */
static PetscErrorCode SumContacts(const Search *search, PetscReal *const index[SHALE_FLUXES])
{
  const ShaleRock *rock = search->rock;
  const ShaleMesh *mesh = rock->mesh;
  PetscReal *weights, *resistances;

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc2(mesh->local, &weights, mesh->local, &resistances));
  for (size_t k = 0; k < search->count; k++) {
    const Contact *contact = &search->contacts[k];
    ShaleCoefficients coefficients;
    ShaleProperties properties;
    ShaleSimplex cell;
    PetscReal gaps[4];

    ShaleSimplexOf(mesh, &mesh->cells, contact->cell, &cell);
    properties = ShaleRockOfCell(rock, contact->cell, &cell);
    coefficients = ShaleMatrixCoefficients(rock->description, &properties);
    FindGaps(search, contact, &cell, gaps);
    for (PetscInt a = 0; a < cell.corners; a++) {
      weights[cell.unknowns[a]] += contact->weights[a];
      resistances[cell.unknowns[a]] += contact->weights[a] * gaps[a];
      for (int t = 0; t < SHALE_FLUXES; t++)
        index[t][cell.unknowns[a]] +=
            contact->weights[a] * properties.width *
            ShaleWellFrameConductivity(&search->frame, contact->leg, coefficients.fluxes[t]);
    }
  }
  PetscCall(ShaleGhostsCombine(mesh, ADD_VALUES, weights));
  PetscCall(ShaleGhostsCombine(mesh, ADD_VALUES, resistances));
  for (int t = 0; t < SHALE_FLUXES; t++) {
    PetscCall(ShaleGhostsCombine(mesh, ADD_VALUES, index[t]));
    for (PetscInt i = 0; i < mesh->local; i++)
      if (weights[i] > 0) index[t][i] *= weights[i] / resistances[i];
  }
  PetscCall(PetscFree2(weights, resistances));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Calibrate(Search *search, const int *fixed_by,
                                PetscReal *const index[SHALE_FLUXES])
{
  PetscReal doubtful;

  PetscFunctionBeginUser;
  PetscCall(ShalePatchFindWalls(&search->patch, fixed_by));
  ShaleBoreFitWalls(&search->frame.bore);
  PetscCall(FindContacts(search));
  PetscCall(ShalePatchSolve(&search->patch, &doubtful));
  PetscCall(SumContacts(search, index));
  if (doubtful > 0.25)
    ShaleWarn(search->well->path.notices, "well_index_rough",
              "Well %s lies in cells that touch a fault, a pressure boundary or a bend in the "
              "outline, so its index is uncertain; make the elements there smaller than its "
              "distance from that",
              search->well->place.name);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleWellFindMatrixIndex(const ShaleRock *rock, const ShaleWellCase *well,
                                        const int *fixed_by, PetscReal *const index[SHALE_FLUXES])
{
  const ShaleMesh *mesh = rock->mesh;
  const bool ball = mesh->dim == 3 && well->path.is_point;
  Search search = {.rock = rock, .well = well};
  ShaleMessage message = {""};
  double *corners;
  int count;

  PetscFunctionBeginUser;
  ShaleRequire(Skin(rock, well) >= 0 && well->skin > (ball ? -1 : -20), mesh->comm,
               "%sskin %g makes the well index negative; raise it", well->place.prefix, well->skin);
  if (ShaleWellPathPlace(&well->path, (int)mesh->dim, mesh->lower, mesh->upper, mesh->z_is_depth,
                         mesh->length_unit, &count, &corners, &message))
    PetscCall(ShaleWellFrameInit(rock, well, count, corners, &search.frame));
  free(corners);
  ShaleRequire(!message.text[0], mesh->comm, "%s", message.text);
  for (int t = 0; t < SHALE_FLUXES; t++) PetscCall(PetscArrayzero(index[t], mesh->local));
  PetscCall(ShalePatchInit(&search.frame.mesh, &search.frame.bore, &search.patch));
  PetscCall(Calibrate(&search, fixed_by, index));
  PetscCall(ShalePatchClear(&search.patch));
  PetscCall(ShaleWellFrameClear(&search.frame));
  free(search.contacts);
  PetscFunctionReturn(PETSC_SUCCESS);
}
