#include "fem/rock.h"
#include "base/random.h"

#define WAVES 32
/* In m^2. It is not 0, so that a well in closed fractures still has a pressure. */
#define CLOSED_PERMEABILITY 1e-30

/* Each state is the hash of the last. Seeded fields depend on this sequence. */
static PetscReal Uniform(uint64_t *state)
{
  *state = ShaleHashMix(*state);
  return ShaleUniformOf(*state);
}

static PetscReal Gaussian(uint64_t *state)
{
  const double u = Uniform(state);

  return ShaleNormalOf(u, Uniform(state));
}

/* A sum of random waves, whose covariance is exp(-r^2 / length^2). It depends on position alone. */
static PetscErrorCode DrawField(ShaleRock *rock)
{
  const ShaleMesh *mesh = rock->mesh;
  const PetscReal given = rock->description->correlation_length;
  const PetscReal length = isnan(given) ? ShaleMeshExtent(mesh) / 10 : given;
  PetscReal waves[WAVES][4];
  uint64_t state = rock->description->seed;

  PetscFunctionBeginUser;
  for (int w = 0; w < WAVES; w++) {
    for (int d = 0; d < 3; d++) waves[w][d] = Gaussian(&state) * PETSC_SQRT2 / length;
    waves[w][3] = 2 * PETSC_PI * Uniform(&state);
  }
  PetscCall(PetscCalloc1(mesh->local + 1, &rock->random));
  for (PetscInt i = 0; i < mesh->local; i++) {
    PetscReal point[3] = {0};

    for (PetscInt d = 0; d < mesh->dim; d++)
      point[d] = mesh->coordinates[i * mesh->dim + d] - mesh->lower[d];
    for (int w = 0; w < WAVES; w++)
      rock->random[i] += PetscCosReal(ShaleDot(waves[w], point) + waves[w][3]);
    rock->random[i] *= PetscSqrtReal(2.0 / WAVES);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static void ApplyGrid(const ShaleGridRock *grid, ShaleProperties *properties)
{
  for (int d = 0; d < 3; d++) {
    if (!isnan(grid->permeability[d])) properties->permeability[d] = grid->permeability[d];
    properties->permeability[d] *= grid->narrowing[d];
  }
  if (!isnan(grid->porosity)) properties->porosity = grid->porosity;
  properties->barren = 1 - grid->net;
}

static bool PicksAny(const ShaleMesh *mesh, const ShaleSelection *selection,
                     const ShaleSimplices *list)
{
  ShaleSimplex simplex;
  int found = 0;

  for (PetscInt i = 0; i < list->count && !found; i++) {
    if (selection->regions && !selection->regions[list->region[i]]) continue;
    ShaleSimplexOf(mesh, list, i, &simplex);
    found = ShaleSelectionHolds(selection, list->region[i], simplex.centre);
  }
  MPI_Allreduce(MPI_IN_PLACE, &found, 1, MPI_INT, MPI_MAX, mesh->comm);
  return found;
}

static PetscErrorCode PlaceZone(ShaleRock *rock, int z)
{
  const ShaleMesh *mesh = rock->mesh;
  const ShaleZoneCase *zone = &rock->description->zones[z];
  const ShalePlace *place = &zone->place;
  bool matrix = zone->kind != SHALE_ZONE_FRACTURE;
  bool fracture =
      zone->kind == SHALE_ZONE_FRACTURE || (zone->kind == SHALE_ZONE_EITHER && place->group);

  PetscFunctionBeginUser;
  PetscCall(
      ShaleSelectionInit(mesh, place, mesh->dim - fracture, mesh->dim - !matrix, &rock->zones[z]));
  for (PetscInt d = 0; zone->one_of_many && d < mesh->dim; d++)
    ShaleRequire(place->box[2 * d] <= mesh->upper[d] && place->box[2 * d + 1] >= mesh->lower[d],
                 mesh->comm, "one of %sboxes lies outside the mesh; %s", place->prefix,
                 ShaleMeshDescribeSpan(mesh).text);
  matrix = matrix && (zone->one_of_many || PicksAny(mesh, &rock->zones[z], &mesh->cells));
  fracture = fracture && (zone->one_of_many || PicksAny(mesh, &rock->zones[z], &mesh->fractures));
  ShaleRequire(matrix || fracture, mesh->comm, "rock zone %s is empty: see %s", place->name,
               ShalePlaceDescribe(mesh, place).text);
  ShaleRequire(!matrix || !fracture, mesh->comm,
               "%sgroup holds both matrix and fractures; say which with %skind", place->prefix,
               place->prefix);
  ShaleRequire(zone->permeability_count <= 1 || (matrix && zone->permeability_count == mesh->dim),
               mesh->comm, "%spermeability needs one value, or in the matrix one for each axis",
               place->prefix);
  rock->kinds[z] = matrix ? SHALE_ZONE_MATRIX : SHALE_ZONE_FRACTURE;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleRockInit(const ShaleMesh *mesh, const ShaleRockCase *description,
                             ShaleRock *rock)
{
  PetscFunctionBeginUser;
  *rock = (ShaleRock){.mesh = mesh,
                      .description = description,
                      .thickness = mesh->dim == 2 ? description->thickness : 1,
                      .closed_from = INFINITY};
  ShaleRequire(description->permeability_count == 1 || description->permeability_count == mesh->dim,
               mesh->comm,
               "-matrix_permeability needs one value, or one for each of the mesh's %d axes",
               (int)mesh->dim);
  if (description->heterogeneous) PetscCall(DrawField(rock));
  PetscCheck(!description->grid_file ||
                 (description->mesh_grid && description->mesh_grid->mesh == mesh),
             mesh->comm, PETSC_ERR_ORDER, "call ShaleGridRockLoad for this mesh first");
  if (description->mesh_grid) rock->grid = description->mesh_grid->sample;
  PetscCall(PetscCalloc1(description->zone_count, &rock->zones));
  PetscCall(PetscCalloc1(description->zone_count, &rock->kinds));
  for (int z = 0; z < description->zone_count; z++) PetscCall(PlaceZone(rock, z));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleRockClear(ShaleRock *rock)
{
  PetscFunctionBeginUser;
  for (int z = 0; rock->zones && z < rock->description->zone_count; z++)
    PetscCall(ShaleSelectionClear(&rock->zones[z]));
  PetscCall(PetscFree(rock->zones));
  PetscCall(PetscFree(rock->kinds));
  PetscCall(PetscFree(rock->random));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static void SetPermeability(int count, const double values[], ShaleProperties *properties)
{
  for (int d = 0; count && d < 3; d++) properties->permeability[d] = values[d < count ? d : 0];
}

static void ApplyZones(const ShaleRock *rock, ShaleZoneKind kind, PetscInt region,
                       const PetscReal point[3], ShaleProperties *properties)
{
  for (int z = 0; z < rock->description->zone_count; z++) {
    const ShaleZoneCase *zone = &rock->description->zones[z];

    if (rock->kinds[z] != kind || !ShaleSelectionHolds(&rock->zones[z], region, point)) continue;
    const bool closed = zone->opens >= rock->closed_from;

    if (!closed) SetPermeability(zone->permeability_count, zone->permeability, properties);
    if (!isnan(zone->porosity)) {
      properties->porosity = zone->porosity;
      properties->barren = 0;
    }
    if (!isnan(zone->aperture)) properties->width = zone->aperture * rock->thickness;
    if (kind == SHALE_ZONE_FRACTURE && !isnan(zone->opens)) properties->closed = closed;
  }
}

/* Whatever can make ShaleRockOfCell vary must be named here. */
bool ShaleRockIsUniform(const ShaleRock *rock)
{
  for (int z = 0; z < rock->description->zone_count; z++)
    if (rock->kinds[z] != SHALE_ZONE_FRACTURE) return false;
  return rock->description->permeability_count == 1 && !rock->grid.rocks && !rock->random;
}

ShaleProperties ShaleRockOfCell(const ShaleRock *rock, PetscInt cell, const ShaleSimplex *simplex)
{
  const ShaleRockCase *base = rock->description;
  ShaleProperties properties = {.porosity = base->porosity, .width = rock->thickness};

  SetPermeability(base->permeability_count, base->permeability, &properties);
  if (rock->grid.rocks) ApplyGrid(&rock->grid.rocks[rock->grid.slots[cell]], &properties);
  if (rock->random) {
    PetscReal random = 0, factor;

    for (PetscInt a = 0; a < simplex->corners; a++) random += rock->random[simplex->unknowns[a]];
    random /= (PetscReal)simplex->corners;
    factor = PetscExpReal(M_LN10 * base->permeability_decades / 6 * random);
    for (int d = 0; d < 3; d++) properties.permeability[d] *= factor;
    properties.porosity *=
        1 + base->porosity_variation * random / PetscSqrtReal(2 + random * random);
    properties.porosity = PetscMin(properties.porosity, 1);
  }
  ApplyZones(rock, SHALE_ZONE_MATRIX, rock->mesh->cells.region[cell], simplex->centre, &properties);
  return properties;
}

static ShaleProperties OfFractureRegion(const ShaleRock *rock, PetscInt region,
                                        const ShaleSimplex *simplex)
{
  const ShaleRockCase *base = rock->description;
  const PetscReal own = rock->mesh->region_aperture[region];
  const PetscReal *own_permeability = &rock->mesh->region_permeability[region];
  ShaleProperties properties = {.porosity = base->fracture_porosity,
                                .width = (own > 0 ? own : base->aperture) * rock->thickness};

  SetPermeability(1, *own_permeability > 0 ? own_permeability : &base->fracture_permeability,
                  &properties);
  ApplyZones(rock, SHALE_ZONE_FRACTURE, region, simplex->centre, &properties);
  if (properties.closed) SetPermeability(1, (const double[]){CLOSED_PERMEABILITY}, &properties);
  return properties;
}

ShaleProperties ShaleRockOfFracture(const ShaleRock *rock, PetscInt facet,
                                    const ShaleSimplex *simplex)
{
  return OfFractureRegion(rock, rock->mesh->fractures.region[facet], simplex);
}

ShaleProperties ShaleRockOfSide(const ShaleRock *rock, PetscInt side, const ShaleSimplex *simplex)
{
  return OfFractureRegion(rock, rock->mesh->sides.region[side], simplex);
}
