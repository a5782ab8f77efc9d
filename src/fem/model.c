/* Integrates the rock over the elements, once. */
#include "fem/model.h"
#include "fem/ghosts.h"
#include "fem/transfer.h"

/* An element of volume V with n corners and the hat functions N_i adds, for each storage term's
   coefficient s and each flux's K,

     M_i  += s V / n                        the lumped mass
     m_ij -= s V / (n (n + 1))              what the consistent mass adds to it
     T_ij -= V grad N_i . K grad N_j        the transmissibility of the edge

   V includes the thickness in 2D, and a fracture's aperture w. */
static void AddElement(ShaleModel *model, const ShaleSimplex *simplex, PetscReal volume,
                       const ShaleCoefficients *coefficients)
{
  const PetscInt corners = simplex->corners, *unknowns = simplex->unknowns;
  const PetscReal lumped = volume / (PetscReal)corners, coupled = lumped / (PetscReal)(corners + 1);

  for (PetscInt a = 0; a < corners; a++) {
    for (int t = 0; t < SHALE_STORAGE_TERMS; t++)
      if (model->storage[t].present)
        model->storage[t].capacity[unknowns[a]] += lumped * coefficients->storage[t];
    for (PetscInt b = 0; b < a; b++) {
      const size_t there = ShaleGraphFind(&model->graph, unknowns[a], unknowns[b]);
      const size_t back = ShaleGraphFind(&model->graph, unknowns[b], unknowns[a]);

      for (int t = 0; t < SHALE_FLUXES; t++) {
        PetscReal *edges = model->fluxes[t].edges;

        if (edges)
          edges[back] = edges[there] -=
              volume * ShaleTensorProduct(simplex->gradients[a], coefficients->fluxes[t],
                                          simplex->gradients[b]);
      }
      for (int t = 0; t < SHALE_STORAGE_TERMS; t++) {
        PetscReal *edges = model->storage[t].edges;

        if (edges) edges[back] = edges[there] -= coupled * coefficients->storage[t];
      }
    }
  }
}

static void Scale(size_t count, const PetscReal *values, PetscReal factor, PetscReal *scaled)
{
  for (size_t k = 0; scaled && k < count; k++) scaled[k] = factor * values[k];
}

/* AddCells for a rerun in uniform rock, where only the coefficients before the integrals change. */
static PetscErrorCode ScaleCells(ShaleModel *model, const ShaleRock *rock)
{
  const ShaleMesh *mesh = model->mesh;
  ShaleIntegrals *integrals = model->integrals;
  ShaleProperties properties;
  ShaleSimplex first;
  ShaleCoefficients coefficients;

  PetscFunctionBeginUser;
  if (!mesh->cells.count) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(ShaleIntegralsCompute(mesh, integrals));
  ShaleSimplexOf(mesh, &mesh->cells, 0, &first);
  properties = ShaleRockOfCell(rock, 0, &first);
  coefficients = ShaleMatrixCoefficients(rock->description, &properties);
  for (int t = 0; t < SHALE_FLUXES; t++)
    Scale(model->graph.size, integrals->stiffness, properties.width * coefficients.fluxes[t][0],
          model->fluxes[t].edges);
  for (int t = 0; t < SHALE_STORAGE_TERMS; t++) {
    Scale(model->graph.size, integrals->mass, properties.width * coefficients.storage[t],
          model->storage[t].edges);
    Scale(mesh->local, integrals->volume, properties.width * coefficients.storage[t],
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
    ShaleCoefficients coefficients;
    PetscReal volume;

    ShaleSimplexOf(mesh, &mesh->cells, c, &simplex);
    properties = ShaleRockOfCell(rock, c, &simplex);
    coefficients = ShaleMatrixCoefficients(rock->description, &properties);
    volume = simplex.measure * properties.width;
    AddElement(model, &simplex, volume, &coefficients);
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
    ShaleCoefficients coefficients = {0};

    ShaleSimplexOf(mesh, &mesh->fractures, f, &simplex);
    properties = ShaleRockOfFracture(rock, f, &simplex);
    coefficients.storage[SHALE_FREE_GAS] = properties.porosity;
    for (int d = 0; d < 3; d++) coefficients.fluxes[SHALE_DARCY][d] = properties.permeability[d];
    AddElement(model, &simplex, simplex.measure * properties.width, &coefficients);
    model->fracture_measure += simplex.measure;
  }
}

static bool IsGasTable(const ShaleSetting *setting)
{
  return ShaleSettingStartsWith(setting, "-gas_table");
}

static bool HaveSameFluid(const ShaleCase *a, const ShaleCase *b)
{
  ShaleFluid fluid; /* b's, but for the addresses in its table */

  memcpy(&fluid, &b->physics.fluid, sizeof fluid);
  memcpy(&fluid.table, &a->physics.fluid.table, sizeof fluid.table);
  return memcmp((const char *)&a->physics.fluid, (const char *)&fluid, sizeof fluid) == 0 &&
         ShaleOptionsAgree(&a->options, &b->options, IsGasTable);
}

/* Of two cases with the same fluid. */
static bool HaveSameLaws(const ShaleCase *a, const ShaleCase *b)
{
  ShalePhysics physics;

  memcpy(&physics, &b->physics, sizeof physics);
  memcpy(&physics.fluid, &a->physics.fluid, sizeof physics.fluid);
  return a->bounds[0] == b->bounds[0] && a->bounds[1] == b->bounds[1] &&
         memcmp((const char *)&a->physics, (const char *)&physics, sizeof physics) == 0;
}

static PetscErrorCode TabulateLaws(const ShaleModel *earlier, ShaleModel *model)
{
  const ShaleCase *description = model->description;
  const ShaleRockCase *rock = &description->rock;
  const ShaleProperties base = {.permeability = {rock->permeability[0]},
                                .porosity = rock->porosity};
  const ShaleCoefficients coefficients = ShaleMatrixCoefficients(rock, &base);
  const double weights[3] = {coefficients.fluxes[0][0], coefficients.fluxes[1][0],
                             coefficients.fluxes[2][0]};
  const double low = description->bounds[0], high = description->bounds[1];
  const double margin = 0.1 * PetscMax(PetscMax(high - low, PetscAbsReal(high)), 1);
  const bool gas = description->physics.fluid.kind != SHALE_FLUID_CONSTANT;

  PetscFunctionBeginUser;
  if (earlier && !HaveSameFluid(earlier->description, description)) earlier = NULL;
  if (earlier && HaveSameLaws(earlier->description, description)) {
    model->laws = earlier->laws;
    if (ShaleLawsReweigh(weights, &model->laws)) PetscFunctionReturn(PETSC_SUCCESS);
  }
  ShaleRequire(
      ShaleLawsTabulate(&description->physics, weights,
                        gas ? PetscMax(low - margin, 0.8 * low) : low - margin, high + margin,
                        earlier ? &earlier->laws : NULL, &model->laws),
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
  StartTerm(model, adsorbs, SHALE_LAW_ADSORBED_GAS, SHALE_LAW_ADSORBED_GAS,
            &model->storage[SHALE_ADSORBED_GAS]);
  for (ShaleTerm *term = model->fluxes; term < model->fluxes + SHALE_FLUXES; term++) {
    if (!term->present) continue;
    PetscCall(PetscCalloc1(model->graph.size, &term->edges));
    PetscCall(PetscCalloc1(model->links.count, &term->transfer));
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

/* A consistent mass makes pressure overshoot once it outweighs the stiffness between neighbours. So
   it is dropped if any row has  sum_j (T_ij + m_ij / tau) < 0,  each term times its greatest slope.
 */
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
  PetscReal *transfers[SHALE_FLUXES];

  PetscFunctionBeginUser;
  model->consistent_mass =
      time->mass == SHALE_MASS_CONSISTENT ||
      (time->mass == SHALE_MASS_AUTO && time->scheme->consistent_mass && time->steps);
  PetscCall(StartTerms(model));
  if (model->integrals->users > 1 && ShaleRockIsUniform(rock)) PetscCall(ScaleCells(model, rock));
  else AddCells(model, rock);
  AddFractures(model, rock);
  for (int t = 0; t < SHALE_FLUXES; t++) transfers[t] = model->fluxes[t].transfer;
  PetscCall(ShaleTransferIntegrate(rock, &model->description->mesh, model->boundaries.fixed_by,
                                   &model->links, transfers));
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

/* The elements are added to a copy of the model that shares its fluxes and has no storage. */
PetscErrorCode ShaleModelRenewFluxes(ShaleModel *model, const ShaleRock *rock)
{
  ShaleModel copy = *model;
  PetscReal *transfers[SHALE_FLUXES];

  PetscFunctionBeginUser;
  for (int t = 0; t < SHALE_FLUXES; t++) {
    transfers[t] = model->fluxes[t].transfer;
    if (!model->fluxes[t].present) continue;
    PetscCall(PetscArrayzero(model->fluxes[t].edges, model->graph.size));
    PetscCall(PetscArrayzero(transfers[t], model->links.count));
  }
  for (int t = 0; t < SHALE_STORAGE_TERMS; t++) copy.storage[t] = (ShaleTerm){0};
  PetscCall(PetscCalloc1(model->mesh->local, &copy.volume));
  AddCells(&copy, rock);
  AddFractures(&copy, rock);
  PetscCall(PetscFree(copy.volume));
  PetscCall(ShaleTransferIntegrate(rock, &model->description->mesh, model->boundaries.fixed_by,
                                   &model->links, transfers));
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
  model->closed_from = INFINITY;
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
  model->links = model->integrals->links;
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
