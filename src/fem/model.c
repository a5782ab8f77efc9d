/* Integrates the rock over the elements, once. */
#include "fem/model.h"
#include "fem/ghosts.h"

/* The rock's factor in each store, and in each flux along each axis. */
typedef struct {
  PetscReal storage[SHALE_STORAGE_TERMS], fluxes[SHALE_FLUXES][3];
} Factors;

static Factors MatrixFactors(const ShaleRockCase *rock, const ShaleProperties *properties)
{
  const PetscReal adsorbed =
      rock->bulk_capacity + (1 - properties->porosity) * rock->solid_capacity;
  Factors factors = {.storage = {properties->porosity, adsorbed}};

  for (int d = 0; d < 3; d++) {
    factors.fluxes[SHALE_DARCY][d] = properties->permeability[d];
    factors.fluxes[SHALE_DIFFUSION][d] = properties->porosity * rock->diffusion;
    factors.fluxes[SHALE_SURFACE_DIFFUSION][d] = adsorbed * rock->surface_diffusion;
  }
  return factors;
}

static PetscReal Product(const PetscReal a[3], const PetscReal diagonal[3], const PetscReal b[3])
{
  return a[0] * diagonal[0] * b[0] + a[1] * diagonal[1] * b[1] + a[2] * diagonal[2] * b[2];
}

static void AddElement(ShaleModel *model, const ShaleSimplex *simplex, PetscReal volume,
                       const Factors *factors)
{
  const PetscInt corners = simplex->corners, *unknowns = simplex->unknowns;
  const PetscReal lumped = volume / (PetscReal)corners, coupled = lumped / (PetscReal)(corners + 1);

  for (PetscInt a = 0; a < corners; a++) {
    for (int t = 0; t < SHALE_STORAGE_TERMS; t++)
      if (model->storage[t].present)
        model->storage[t].capacity[unknowns[a]] += lumped * factors->storage[t];
    for (PetscInt b = 0; b < a; b++) {
      const size_t there = ShaleGraphFind(&model->graph, unknowns[a], unknowns[b]);
      const size_t back = ShaleGraphFind(&model->graph, unknowns[b], unknowns[a]);

      for (int t = 0; t < SHALE_FLUXES; t++) {
        PetscReal *edges = model->fluxes[t].edges;

        if (edges)
          edges[back] = edges[there] -=
              volume * Product(simplex->gradients[a], factors->fluxes[t], simplex->gradients[b]);
      }
      for (int t = 0; t < SHALE_STORAGE_TERMS; t++) {
        PetscReal *edges = model->storage[t].edges;

        if (edges) edges[back] = edges[there] -= coupled * factors->storage[t];
      }
    }
  }
}

static void Scale(size_t count, const PetscReal *values, PetscReal factor, PetscReal *scaled)
{
  for (size_t k = 0; scaled && k < count; k++) scaled[k] = factor * values[k];
}

/* AddCells for a rerun in uniform rock, where only the factors before the integrals change. */
static PetscErrorCode ScaleCells(ShaleModel *model, const ShaleRock *rock)
{
  const ShaleMesh *mesh = model->mesh;
  ShaleIntegrals *integrals = model->integrals;
  ShaleProperties properties;
  ShaleSimplex first;
  Factors factors;

  PetscFunctionBeginUser;
  if (!mesh->cells.count) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(ShaleIntegralsCompute(mesh, integrals));
  ShaleSimplexOf(mesh, &mesh->cells, 0, &first);
  properties = ShaleRockOfCell(rock, 0, &first);
  factors = MatrixFactors(rock->description, &properties);
  for (int t = 0; t < SHALE_FLUXES; t++)
    Scale(model->graph.size, integrals->stiffness, properties.width * factors.fluxes[t][0],
          model->fluxes[t].edges);
  for (int t = 0; t < SHALE_STORAGE_TERMS; t++) {
    Scale(model->graph.size, integrals->mass, properties.width * factors.storage[t],
          model->storage[t].edges);
    Scale(mesh->local, integrals->volume, properties.width * factors.storage[t],
          model->storage[t].capacity);
  }
  Scale(mesh->local, integrals->volume, properties.width, model->volume);
  for (PetscInt i = 0; i < mesh->local; i++) model->total_volume += model->volume[i];
  PetscFunctionReturn(PETSC_SUCCESS);
}

static void AddCells(ShaleModel *model, const ShaleRock *rock)
{
  const ShaleMesh *mesh = model->mesh;
  ShaleSimplex simplex;

  for (PetscInt c = 0; c < mesh->cells.count; c++) {
    ShaleProperties properties;
    Factors factors;
    PetscReal volume;

    ShaleSimplexOf(mesh, &mesh->cells, c, &simplex);
    properties = ShaleRockOfCell(rock, c, &simplex);
    factors = MatrixFactors(rock->description, &properties);
    volume = simplex.measure * properties.width;
    AddElement(model, &simplex, volume, &factors);
    for (PetscInt a = 0; a < simplex.corners; a++)
      model->volume[simplex.unknowns[a]] += volume / (PetscReal)simplex.corners;
    model->total_volume += volume;
  }
}

static void AddFractures(ShaleModel *model, const ShaleRock *rock)
{
  const ShaleMesh *mesh = model->mesh;
  ShaleSimplex simplex;

  for (PetscInt f = 0; f < mesh->fractures.count; f++) {
    ShaleProperties properties;
    Factors factors = {0};

    ShaleSimplexOf(mesh, &mesh->fractures, f, &simplex);
    properties = ShaleRockOfFracture(rock, f, &simplex);
    factors.storage[SHALE_FREE_GAS] = properties.porosity;
    for (int d = 0; d < 3; d++) factors.fluxes[SHALE_DARCY][d] = properties.permeability[d];
    AddElement(model, &simplex, simplex.measure * properties.width, &factors);
    model->fracture_measure += simplex.measure;
  }
}

/* sigma = zeta b_m, from the rock on each side of the fracture, across it, and lumped. */
static PetscErrorCode AddTransfer(ShaleModel *model, const ShaleRock *rock)
{
  const ShaleMesh *mesh = model->mesh;
  const ShaleSides *sides = &mesh->sides;

  PetscFunctionBeginUser;
  for (PetscInt s = 0; s < sides->count; s++) {
    ShaleSimplex cell, facet;
    ShaleProperties properties;
    Factors factors;
    PetscReal weight;

    ShaleSimplexOf(mesh, &mesh->cells, sides->cell[s], &cell);
    ShaleSimplexInit(mesh, mesh->dim, &sides->unknowns[s * mesh->dim], &facet);
    properties = ShaleRockOfCell(rock, sides->cell[s], &cell);
    factors = MatrixFactors(rock->description, &properties);
    weight = rock->description->transfer * sides->share[s] * facet.measure * properties.width /
             (PetscReal)mesh->dim;
    for (PetscInt a = 0, k; a < mesh->dim; a++) {
      PetscCall(
          PetscFindInt(facet.unknowns[a], model->fracture_count, model->fracture_unknowns, &k));
      for (int t = 0; t < SHALE_FLUXES; t++)
        if (model->fluxes[t].present)
          model->fluxes[t].transfer[k] +=
              weight * Product(facet.normal, factors.fluxes[t], facet.normal);
    }
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static bool IsGasTable(const ShaleSetting *setting)
{
  return ShaleSettingStartsWith(setting, "-gas_table");
}

static bool HaveSameLaws(const ShaleCase *a, const ShaleCase *b)
{
  ShalePhysics physics; /* b's, but for the addresses in its table */

  memcpy(&physics, &b->physics, sizeof physics);
  memcpy(&physics.fluid.table, &a->physics.fluid.table, sizeof physics.fluid.table);
  return a->bounds[0] == b->bounds[0] && a->bounds[1] == b->bounds[1] &&
         memcmp((const char *)&a->physics, (const char *)&physics, sizeof physics) == 0 &&
         ShaleOptionsAgree(&a->options, &b->options, IsGasTable);
}

static PetscErrorCode TabulateLaws(const ShaleModel *earlier, ShaleModel *model)
{
  const ShaleCase *description = model->description;
  const ShaleRockCase *rock = &description->rock;
  const ShaleProperties base = {.permeability = {rock->permeability[0]},
                                .porosity = rock->porosity};
  const Factors factors = MatrixFactors(rock, &base);
  const double weights[3] = {factors.fluxes[0][0], factors.fluxes[1][0], factors.fluxes[2][0]};
  const double low = description->bounds[0], high = description->bounds[1];
  const double margin = 0.1 * PetscMax(PetscMax(high - low, PetscAbsReal(high)), 1);
  const bool gas = description->physics.fluid.kind != SHALE_FLUID_CONSTANT;

  PetscFunctionBeginUser;
  if (earlier && HaveSameLaws(earlier->description, description)) {
    model->laws = earlier->laws;
    if (ShaleLawsReweigh(weights, &model->laws)) PetscFunctionReturn(PETSC_SUCCESS);
  }
  ShaleRequire(
      ShaleLawsTabulate(&description->physics, weights,
                        gas ? PetscMax(low - margin, 0.8 * low) : low - margin, high + margin,
                        &model->laws),
      model->mesh->comm,
      "between %g and %g Pa the fluid's density or mobility is not a finite, positive number, or "
      "its density "
      "falls with pressure; check the fluid, the compressibilities and the permeability moduli",
      low, high);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static void StartTerm(const ShaleModel *model, bool present, ShaleLaw matrix, ShaleLaw fracture,
                      ShaleTerm *term)
{
  const double *bounds = model->description->bounds;

  *term = (ShaleTerm){.present = present, .laws = {matrix, fracture}};
  for (int k = 0; k < 2; k++)
    ShaleLawsSlopeRange(&model->laws, term->laws[k], bounds[0], bounds[1], term->slopes[k]);
}

static PetscErrorCode StartTerms(ShaleModel *model)
{
  const ShaleRockCase *rock = &model->description->rock;
  const bool adsorbs = rock->bulk_capacity + rock->solid_capacity > 0;

  PetscFunctionBeginUser;
  StartTerm(model, true, SHALE_LAW_MATRIX_FLOW, SHALE_LAW_FRACTURE_FLOW,
            &model->fluxes[SHALE_DARCY]);
  StartTerm(model, rock->diffusion > 0, SHALE_LAW_DENSITY, SHALE_LAW_DENSITY,
            &model->fluxes[SHALE_DIFFUSION]);
  StartTerm(model, adsorbs && rock->surface_diffusion > 0, SHALE_LAW_COVERAGE, SHALE_LAW_COVERAGE,
            &model->fluxes[SHALE_SURFACE_DIFFUSION]);
  StartTerm(model, true, SHALE_LAW_MATRIX_GAS, SHALE_LAW_FRACTURE_GAS,
            &model->storage[SHALE_FREE_GAS]);
  StartTerm(model, adsorbs, SHALE_LAW_COVERAGE, SHALE_LAW_COVERAGE,
            &model->storage[SHALE_ADSORBED_GAS]);
  for (ShaleTerm *term = model->fluxes; term < model->fluxes + SHALE_FLUXES; term++) {
    if (!term->present) continue;
    PetscCall(PetscCalloc1(model->graph.size, &term->edges));
    PetscCall(PetscCalloc1(model->fracture_count, &term->transfer));
    PetscCall(PetscMalloc1(model->mesh->local, &term->potential));
  }
  for (ShaleTerm *term = model->storage; term < model->storage + SHALE_STORAGE_TERMS; term++) {
    if (term->present) PetscCall(PetscCalloc1(model->mesh->local, &term->capacity));
    if (term->present && model->consistent_mass)
      PetscCall(PetscCalloc1(model->graph.size, &term->edges));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscReal RowSum(const ShaleModel *model, const ShaleTerm *term, PetscInt row)
{
  PetscReal sum = 0;

  for (size_t entry = ShaleGraphFirst(&model->graph, row);
       term->edges && entry < ShaleGraphEnd(&model->graph, row); entry += SHALE_SLICE)
    sum += term->edges[entry];
  return sum * term->slopes[ShaleIsFracture(model->mesh, row)][1];
}

/* A consistent mass makes pressure overshoot once it outweighs the stiffness between neighbours. */
static PetscErrorCode LumpIfStepsAreSmall(ShaleModel *model)
{
  const ShaleTimeCase *time = &model->description->time;
  const ShaleMesh *mesh = model->mesh;
  PetscReal *sums;
  int small = 0;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(mesh->local, &sums));
  for (PetscInt i = 0; i < mesh->local; i++) {
    sums[i] = 0;
    for (int t = 0; t < SHALE_FLUXES; t++) sums[i] += RowSum(model, &model->fluxes[t], i);
    for (int t = 0; t < SHALE_STORAGE_TERMS; t++)
      sums[i] += RowSum(model, &model->storage[t], i) * (PetscReal)time->steps / time->end;
  }
  PetscCall(ShaleGhostsCombine(mesh, ADD_VALUES, sums));
  for (PetscInt i = 0; i < mesh->owned; i++) small = small || sums[i] < 0;
  PetscCall(PetscFree(sums));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &small, 1, MPI_INT, MPI_MAX, mesh->comm));
  model->consistent_mass = !small;
  for (int t = 0; small && t < SHALE_STORAGE_TERMS; t++)
    PetscCall(PetscFree(model->storage[t].edges));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Integrate(ShaleModel *model, const ShaleRock *rock)
{
  const ShaleMesh *mesh = model->mesh;
  const ShaleTimeCase *time = &model->description->time;

  PetscFunctionBeginUser;
  model->consistent_mass =
      time->mass == SHALE_MASS_CONSISTENT ||
      (time->mass == SHALE_MASS_AUTO && time->scheme->consistent_mass && time->steps);
  PetscCall(StartTerms(model));
  if (model->integrals->users > 1 && ShaleRockIsUniform(rock)) PetscCall(ScaleCells(model, rock));
  else AddCells(model, rock);
  AddFractures(model, rock);
  PetscCall(AddTransfer(model, rock));
  if (model->consistent_mass && time->mass == SHALE_MASS_AUTO)
    PetscCall(LumpIfStepsAreSmall(model));
  for (int t = 0; t < SHALE_STORAGE_TERMS; t++)
    if (model->storage[t].present)
      PetscCall(ShaleGhostsCombine(mesh, ADD_VALUES, model->storage[t].capacity));
  PetscCall(ShaleGhostsCombine(mesh, ADD_VALUES, model->volume));
  PetscCallMPI(
      MPI_Allreduce(MPI_IN_PLACE, &model->total_volume, 1, MPIU_REAL, MPI_SUM, mesh->comm));
  PetscCallMPI(
      MPI_Allreduce(MPI_IN_PLACE, &model->fracture_measure, 1, MPIU_REAL, MPI_SUM, mesh->comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleModelCreateAfter(const ShaleModel *earlier, const ShaleMesh *mesh,
                                     const ShaleCase *description, ShaleModel **created)
{
  ShaleModel *model;
  ShaleRock rock;

  PetscFunctionBeginUser;
  PetscCall(PetscNew(&model));
  *created = model;
  model->mesh = mesh;
  model->description = description;
  PetscCall(PetscCalloc1(mesh->local, &model->volume));
  for (PetscInt i = 0; i < mesh->local; i++) model->fracture_count += ShaleIsFracture(mesh, i);
  PetscCall(PetscMalloc1(model->fracture_count, &model->fracture_unknowns));
  for (PetscInt i = 0, k = 0; i < mesh->local; i++)
    if (ShaleIsFracture(mesh, i)) model->fracture_unknowns[k++] = i;
  PetscCall(TabulateLaws(earlier, model));
  PetscCall(ShaleRockInit(mesh, &description->rock, &rock));
  PetscCall(ShaleBoundariesInit(&rock, description, &model->boundaries));
  PetscCall(
      ShaleWellsInit(&rock, description, &model->laws, model->boundaries.fixed_by, &model->wells));
  PetscCall(ShaleIntegralsGet(mesh, earlier ? earlier->integrals : NULL, &model->integrals));
  model->graph = model->integrals->graph;
  PetscCall(Integrate(model, &rock));
  PetscCall(ShaleRockClear(&rock));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleModelCreate(const ShaleMesh *mesh, const ShaleCase *description,
                                ShaleModel **model)
{
  return ShaleModelCreateAfter(NULL, mesh, description, model);
}

PetscErrorCode ShaleModelDestroy(ShaleModel **destroyed)
{
  ShaleModel *model = *destroyed;

  PetscFunctionBeginUser;
  if (!model) PetscFunctionReturn(PETSC_SUCCESS);
  for (int t = 0; t < SHALE_FLUXES; t++) {
    PetscCall(PetscFree(model->fluxes[t].edges));
    PetscCall(PetscFree(model->fluxes[t].transfer));
    PetscCall(PetscFree(model->fluxes[t].potential));
  }
  for (int t = 0; t < SHALE_STORAGE_TERMS; t++) {
    PetscCall(PetscFree(model->storage[t].edges));
    PetscCall(PetscFree(model->storage[t].capacity));
  }
  PetscCall(ShaleIntegralsRelease(&model->integrals));
  PetscCall(ShaleWellsClear(&model->wells));
  PetscCall(ShaleBoundariesClear(&model->boundaries));
  PetscCall(PetscFree(model->fracture_unknowns));
  PetscCall(PetscFree(model->volume));
  PetscCall(PetscFree(*destroyed));
  PetscFunctionReturn(PETSC_SUCCESS);
}
