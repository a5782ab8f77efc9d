#include "adapt/medium.h"
#include "base/sets.h"
#include "mesh/parallel/limits.h"
#include "mesh/parallel/subdomain.h"
#include "mesh/serial/entities.h"

void ShaleMediumSimplex(const ShaleMedium *medium, PetscInt element, ShaleSimplex *simplex)
{
  const ShaleMesh *mesh = medium->model->mesh;

  if (element < medium->cell_count) ShaleSimplexOf(mesh, &mesh->cells, element, simplex);
  else ShaleSimplexOf(mesh, &mesh->fractures, element - medium->cell_count, simplex);
}

void ShaleMediumAt(const ShaleMedium *medium, PetscInt element, double pressure,
                   double conductivity[3], double *storage)
{
  const ShaleModel *model = medium->model;
  const ShaleCoefficients *coefficients = &medium->elements[element].coefficients;
  const int kind = element >= medium->cell_count;
  const double per_potential =
      1 / ShaleLawsSlope(&model->laws, SHALE_LAW_PSEUDO_PRESSURE, pressure);

  *storage = conductivity[0] = conductivity[1] = conductivity[2] = 0;
  for (int t = 0; t < SHALE_FLUXES; t++) {
    const double slope = model->fluxes[t].present
                             ? ShaleLawsSlope(&model->laws, model->fluxes[t].laws[kind], pressure)
                             : 0;

    for (int d = 0; d < 3; d++)
      conductivity[d] += coefficients->fluxes[t][d] * slope * per_potential;
  }
  for (int t = 0; t < SHALE_STORAGE_TERMS; t++)
    if (model->storage[t].present)
      *storage += coefficients->storage[t] * per_potential *
                  ShaleLawsSlope(&model->laws, model->storage[t].laws[kind], pressure);
}

static PetscErrorCode FindCoefficients(ShaleMedium *medium)
{
  const ShaleRockCase *description = &medium->model->description->rock;
  ShaleSimplex simplex;
  ShaleRock rock;

  PetscFunctionBeginUser;
  PetscCall(ShaleRockInit(medium->model->mesh, description, &rock));
  for (PetscInt e = 0; e < medium->count; e++) {
    ShaleCoefficients *own = &medium->elements[e].coefficients;
    ShaleProperties properties;

    ShaleMediumSimplex(medium, e, &simplex);
    if (e < medium->cell_count) {
      properties = ShaleRockOfCell(&rock, e, &simplex);
      *own = ShaleMatrixCoefficients(description, &properties);
    } else {
      properties = ShaleRockOfFracture(&rock, e - medium->cell_count, &simplex);
      own->storage[SHALE_FREE_GAS] = properties.porosity;
      for (int d = 0; d < 3; d++) own->fluxes[SHALE_DARCY][d] = properties.permeability[d];
    }
    for (int t = 0; t < SHALE_STORAGE_TERMS; t++) own->storage[t] *= properties.width;
    for (int t = 0; t < SHALE_FLUXES; t++)
      for (int d = 0; d < 3; d++) own->fluxes[t][d] *= properties.width;
  }
  PetscCall(ShaleRockClear(&rock));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* On one rank, the serial mesh's vertices are in the natural order of their first unknowns. */
static PetscErrorCode NumberVertices(ShaleMedium *medium)
{
  const ShaleMesh *mesh = medium->model->mesh;
  PetscInt *at;

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc1(mesh->matrix_size, &at));
  for (PetscInt v = 0; v < mesh->vertex_count; v++)
    at[mesh->natural[mesh->first_unknown[v]]] = v + 1;
  for (PetscInt n = 0, next = 0; n < mesh->matrix_size; n++) {
    if (!at[n]) continue;
    for (PetscInt i = mesh->first_unknown[at[n] - 1]; i < mesh->first_unknown[at[n]]; i++)
      medium->vertex[i] = (int32_t)next;
    next++;
  }
  PetscCall(PetscFree(at));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Joins the corners of neighbours, unless a feature lies between them. A slot is a place in the
   serial mesh's cells, whose corners are sorted. */
static PetscErrorCode JoinCells(const ShaleSerialMesh *serial, int32_t parent[])
{
  const int32_t corners = serial->dim + 1, slots = serial->cell_count * corners;
  ShaleEntities facets;
  int32_t *first;

  PetscFunctionBeginUser;
  PetscCall(ShaleRequireMemory(PETSC_COMM_SELF, ShaleEntitiesFacets(serial, &facets)));
  PetscCall(PetscCalloc1(facets.count, &first));
  ShaleSetsInit(parent, slots);
  for (int32_t slot = 0; slot < slots; slot++) {
    const int32_t other = first[facets.number[slot]] - 1, k = slot % corners, l = other % corners;

    first[facets.number[slot]] = slot + 1;
    if (other < 0 || serial->facet_region[slot] != SHALE_NO_REGION ||
        serial->cell_region[slot / corners] != serial->cell_region[other / corners])
      continue;
    for (int32_t j = 0; j < serial->dim; j++)
      ShaleSetsJoin(parent, slot - k + j + (j >= k), other - l + j + (j >= l));
  }
  PetscCall(PetscFree(first));
  ShaleEntitiesDestroy(&facets);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode FindCellSectors(ShaleMedium *medium)
{
  const ShaleMesh *mesh = medium->model->mesh;
  const ShaleSerialMesh *serial = &mesh->subdomain->serial;
  const int32_t corners = serial->dim + 1, slots = serial->cell_count * corners;
  int32_t *parent, *number;

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc2(slots, &parent, slots, &number));
  PetscCall(JoinCells(serial, parent));
  for (int32_t slot = 0; slot < slots; slot++)
    if (parent[slot] == slot) {
      number[slot] = medium->sector_count++;
      medium->sectors_at[serial->cells[slot]]++;
    }
  for (int32_t c = 0; c < serial->cell_count; c++) {
    PetscInt unknowns[4];

    ShaleMeshUnknownsOf(mesh, &mesh->cells, c, unknowns);
    for (int32_t a = 0; a < corners; a++)
      for (int32_t slot = c * corners; slot < (c + 1) * corners; slot++)
        if (serial->cells[slot] == medium->vertex[unknowns[a]])
          medium->elements[c].sectors[a] = number[ShaleSetsRoot(parent, slot)];
  }
  PetscCall(PetscFree2(parent, number));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Along a fracture, u has a kink at wells, crossings and changes of conductivity. */
static PetscErrorCode FindFractureSectors(ShaleMedium *medium)
{
  const ShaleMesh *mesh = medium->model->mesh;
  const ShaleWells *wells = &medium->model->wells;
  struct {
    bool seen, kink;
    int32_t sector;
    double normal[3], conductivity;
  } * at;
  ShaleSimplex facet;

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc1(mesh->local, &at));
  for (const ShaleWell *well = wells->wells; well < wells->wells + wells->count; well++)
    for (PetscInt k = 0; well->description->path.count && k < well->count; k++)
      at[well->perforations[k].unknown].kink = true;
  for (int pass = 0; pass < 2; pass++)
    for (PetscInt e = medium->cell_count; e < medium->count; e++) {
      const double conductivity = medium->elements[e].coefficients.fluxes[SHALE_DARCY][0];

      ShaleMediumSimplex(medium, e, &facet);
      for (PetscInt a = 0; a < facet.corners; a++) {
        const PetscInt i = facet.unknowns[a];

        if (!at[i].seen) {
          at[i].seen = true;
          at[i].sector = medium->sector_count++;
          at[i].conductivity = conductivity;
          memcpy(at[i].normal, facet.normal, sizeof facet.normal);
        }
        if (fabs(ShaleDot(at[i].normal, facet.normal)) < 0.999 ||
            at[i].conductivity != conductivity)
          at[i].kink = true;
        if (pass)
          medium->elements[e].sectors[a] = at[i].kink ? medium->sector_count++ : at[i].sector;
      }
    }
  PetscCall(PetscFree(at));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleMediumFindSectors(ShaleMedium *medium)
{
  PetscFunctionBeginUser;
  PetscCall(FindCellSectors(medium));
  PetscCall(FindFractureSectors(medium));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* One relaxation of Bellman and Ford's shortest paths, over an element's edges. Through the matrix
   the delay grows by an edge's length L. In bilinear flow the drawdown travels sqrt(d k_f w / k)
   along a fracture while it goes the depth d into the rock, so there sqrt(delay) grows by L sqrt(k
   / (k_f w)). lowered has the last sweep that lowered each vertex's delay. */
static bool Spread(ShaleMedium *medium, PetscInt element, double rock, int sweep, int lowered[])
{
  const ShaleMesh *mesh = medium->model->mesh;
  const bool cell = element < medium->cell_count;
  const ShaleSimplices *list = cell ? &mesh->cells : &mesh->fractures;
  const double slowness =
      cell ? 1 : sqrt(rock / medium->elements[element].coefficients.fluxes[0][0]);
  PetscInt unknowns[4];
  bool changed = false;

  ShaleMeshUnknownsOf(mesh, list, cell ? element : element - medium->cell_count, unknowns);
  for (PetscInt a = 0; a < list->corners; a++)
    for (PetscInt b = 0; b < list->corners && lowered[medium->vertex[unknowns[a]]] >= sweep - 1;
         b++) {
      const int32_t from = medium->vertex[unknowns[a]], to = medium->vertex[unknowns[b]];
      double length = 0, delay = medium->delay[from];

      if (!(delay < medium->delay[to])) continue;
      for (PetscInt d = 0; d < mesh->dim; d++)
        length += PetscSqr(mesh->coordinates[unknowns[a] * mesh->dim + d] -
                           mesh->coordinates[unknowns[b] * mesh->dim + d]);
      delay = cell ? delay + sqrt(length) : PetscSqr(sqrt(delay) + slowness * sqrt(length));
      if (!(delay < 0.97 * medium->delay[to])) continue;
      medium->delay[to] = delay;
      medium->well[to] = medium->well[from];
      lowered[to] = sweep;
      changed = true;
    }
  return changed;
}

PetscErrorCode ShaleMediumFindDelays(ShaleMedium *medium)
{
  const ShaleModel *model = medium->model;
  double rock = 0;
  bool changed = true;
  int *lowered;

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc1(model->mesh->vertex_count, &lowered));
  for (PetscInt c = 0; c < medium->cell_count; c++)
    rock += log(medium->elements[c].coefficients.fluxes[SHALE_DARCY][0] + 1e-300);
  rock = exp(rock / (double)medium->cell_count);
  for (PetscInt v = 0; v < model->mesh->vertex_count; v++) medium->delay[v] = INFINITY;
  for (size_t k = 0; k < model->boundaries.point_count; k++)
    medium->delay[medium->vertex[model->boundaries.points[k].unknown]] = 0;
  for (int w = 0; w < model->wells.count; w++)
    for (PetscInt k = 0; k < model->wells.wells[w].count; k++) {
      const int32_t v = medium->vertex[model->wells.wells[w].perforations[k].unknown];

      medium->delay[v] = 0;
      medium->well[v] = w;
    }
  /* Fractures are few and carry the drawdown far, so they are swept until they settle. */
  for (int sweep = 0; changed && sweep < 20; sweep++) {
    for (int inner = 0; changed; inner++) {
      changed = false;
      for (PetscInt e = medium->cell_count; e < medium->count; e++)
        changed |= Spread(medium, inner % 2 ? medium->count + medium->cell_count - 1 - e : e, rock,
                          sweep, lowered);
    }
    for (PetscInt c = 0; c < medium->cell_count; c++)
      changed |= Spread(medium, sweep % 2 ? medium->cell_count - 1 - c : c, rock, sweep, lowered);
  }
  PetscCall(PetscFree(lowered));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleMediumInit(const ShaleModel *model, ShaleMedium *medium)
{
  const ShaleMesh *mesh = model->mesh;

  PetscFunctionBeginUser;
  *medium = (ShaleMedium){.model = model,
                          .cell_count = mesh->cells.count,
                          .count = mesh->cells.count + mesh->fractures.count};
  PetscCall(PetscCalloc5(medium->count, &medium->elements, mesh->vertex_count, &medium->sectors_at,
                         mesh->local, &medium->vertex, mesh->vertex_count, &medium->well,
                         mesh->vertex_count, &medium->delay));
  PetscCall(FindCoefficients(medium));
  PetscCall(NumberVertices(medium));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleMediumClear(ShaleMedium *medium)
{
  return PetscFree5(medium->elements, medium->sectors_at, medium->vertex, medium->well,
                    medium->delay);
}
