#include "fem/wells/perforate.h"
#include "fem/inflow/matrix_index.h"
#include "fem/wells/index.h"

/* The matrix's fluxes come first. */
enum { FRACTURE_FLOW = SHALE_FLUXES, SOURCES };

static const ShaleLaw laws[SOURCES] = {[SHALE_DARCY] = SHALE_LAW_MATRIX_FLOW,
                                       [SHALE_DIFFUSION] = SHALE_LAW_DENSITY,
                                       [SHALE_SURFACE_DIFFUSION] = SHALE_LAW_COVERAGE,
                                       [FRACTURE_FLOW] = SHALE_LAW_FRACTURE_FLOW};

/* An unknown whose pressure a boundary holds is left out. */
static PetscErrorCode List(const ShaleMesh *mesh, const int *fixed_by,
                           PetscReal *const index[SOURCES], ShaleWell *well)
{
  const char *name = well->description->place.name;
  PetscInt most = 0, counts[2] = {0}; /* of the unknowns that are met, and of those that are kept */

  PetscFunctionBeginUser;
  for (int s = 0; s < SOURCES; s++)
    for (PetscInt i = 0; i < mesh->owned; i++) most += index[s][i] > 0;
  PetscCall(PetscCalloc1(most, &well->perforations));
  for (PetscInt i = 0; i < mesh->owned; i++) {
    if (!(index[SHALE_DARCY][i] > 0 || index[FRACTURE_FLOW][i] > 0)) continue;
    counts[0]++;
    if (fixed_by && fixed_by[i] >= 0) continue;
    counts[1]++;
    for (int s = 0; s < SOURCES; s++) {
      if (!(index[s][i] > 0)) continue;
      well->perforations[well->count++] =
          (ShalePerforation){.unknown = i, .law = laws[s], .index = index[s][i]};
      well->law_index[laws[s]] += index[s][i];
    }
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, counts, 2, MPIU_INT, MPI_SUM, mesh->comm));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, well->law_index, SHALE_LAW_COUNT, MPIU_REAL, MPI_SUM,
                             mesh->comm));
  well->total_count = counts[1];
  for (int law = 0; law < SHALE_LAW_COUNT; law++) well->total_index += well->law_index[law];
  ShaleRequire(counts[0], mesh->comm, "well %s lies outside the mesh: move %s%s; %s", name,
               well->description->place.prefix, well->description->path.is_point ? "point" : "path",
               ShaleMeshDescribeSpan(mesh).text);
  ShaleRequire(counts[1], mesh->comm, "well %s lies wholly on a pressure boundary", name);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleWellPerforate(const ShaleRock *rock, const int *fixed_by, ShaleWell *well)
{
  const ShaleWellCase *description = well->description;
  const size_t local = (size_t)rock->mesh->local;
  PetscErrorCode failure = PETSC_SUCCESS;
  PetscReal *index[SOURCES];

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc1(SOURCES * local + 1, &index[0]));
  for (int s = 1; s < SOURCES; s++) index[s] = index[s - 1] + local;
  if (description->drains != SHALE_DRAINS_MATRIX)
    failure = ShaleWellFindIndex(rock, description, fixed_by, index[FRACTURE_FLOW]);
  if (!failure && description->drains != SHALE_DRAINS_FRACTURES)
    failure = ShaleWellFindMatrixIndex(rock, description, fixed_by, index);
  if (!failure) failure = List(rock->mesh, fixed_by, index, well);
  PetscCall(PetscFree(index[0]));
  PetscCall(failure);
  PetscFunctionReturn(PETSC_SUCCESS);
}
