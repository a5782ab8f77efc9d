/* From a source to a ShaleMesh: subdomain, layout of unknowns, DMPlex, flat arrays. */
#include "base/hash.h"
#include "mesh/flatten.h"
#include "mesh/plex/plex.h"
#include "mesh/plex/view.h"
#include "mesh/source.h"
#include "mesh/store/save.h"

static PetscErrorCode Describe(ShaleMesh *mesh, const ShaleSubdomain *subdomain,
                               PetscReal length_unit)
{
  const ShaleMeshGroups *groups = subdomain->groups;

  PetscFunctionBeginUser;
  mesh->comm = subdomain->comm;
  mesh->dim = groups->dim;
  mesh->length_unit = length_unit;
  mesh->z_is_depth = groups->z_is_depth;
  for (int d = 0; d < 3; d++) {
    mesh->lower[d] = subdomain->bounds.lower[d] * length_unit;
    mesh->upper[d] = subdomain->bounds.upper[d] * length_unit;
  }
  mesh->region_count = groups->region_count;
  PetscCall(PetscMalloc2(groups->region_count, &mesh->region_aperture, groups->region_count,
                         &mesh->region_permeability));
  for (int32_t r = 0; r < groups->region_count; r++) {
    mesh->region_aperture[r] = groups->regions[r].aperture * length_unit;
    mesh->region_permeability[r] = groups->regions[r].permeability;
  }
  PetscCall(PetscStrncpy(mesh->fracture_choice, groups->choice, sizeof mesh->fracture_choice));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A sum of hashes does not depend on who adds which. */
static uint64_t HashSimplices(const ShaleMesh *mesh, const ShaleSimplices *simplices)
{
  uint64_t sum = 0;

  for (PetscInt s = 0; s < simplices->count; s++) {
    uint64_t hash = ShaleBits(mesh->region_aperture[simplices->region[s]]);
    const PetscReal permeability = mesh->region_permeability[simplices->region[s]];
    PetscInt unknowns[4];

    if (permeability > 0) hash = ShaleHash(hash, ShaleBits(permeability));
    ShaleMeshUnknownsOf(mesh, simplices, s, unknowns);
    for (PetscInt k = 0; k < simplices->corners; k++)
      hash = ShaleHash(hash, mesh->natural[unknowns[k]]);
    sum += hash;
  }
  return sum;
}

static PetscErrorCode Identify(ShaleMesh *mesh)
{
  PetscFunctionBeginUser;
  mesh->identity = HashSimplices(mesh, &mesh->cells) + HashSimplices(mesh, &mesh->fractures);
  for (PetscInt i = 0; i < mesh->owned; i++) {
    uint64_t hash = ShaleHash(0, mesh->natural[i]);

    for (PetscInt d = 0; d < mesh->dim; d++)
      hash = ShaleHash(hash, ShaleBits(mesh->coordinates[i * mesh->dim + d]));
    mesh->identity += hash;
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &mesh->identity, 1, MPI_UINT64_T, MPI_SUM, mesh->comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode View(ShaleMesh *mesh)
{
  DM dm;

  PetscFunctionBeginUser;
  PetscCall(ShaleMeshGetDM(mesh, &dm));
  PetscCall(DMViewFromOptions(dm, NULL, "-dm_view"));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Build(const ShaleMeshSource *source, ShaleSubdomain *subdomain,
                            ShaleLayout *layout, ShaleMesh *mesh)
{
  PetscReal length_unit = source->length_unit;
  PetscBool interpolate = PETSC_FALSE;
  DM dm;

  PetscFunctionBeginUser;
  PetscCall(PetscOptionsGetBool(NULL, NULL, "-dm_plex_interpolate", &interpolate, NULL));
  if (length_unit > 0) subdomain->groups->length_unit = length_unit;
  else length_unit = subdomain->groups->length_unit > 0 ? subdomain->groups->length_unit : 1;
  if (source->save_path[0]) PetscCall(ShaleStoreSave(subdomain, source->save_path));
  PetscCall(Describe(mesh, subdomain, length_unit));
  PetscCall(ShaleLayoutInit(source, subdomain, length_unit, layout));
  PetscCall(ShalePlexCreate(subdomain, layout, length_unit, &mesh->dm));
  PetscCall(ShaleMeshFlatten(mesh, subdomain, layout, interpolate));
  if (interpolate) {
    PetscCall(ShaleMeshGetDM(mesh, &dm));
    PetscCall(ShalePlexInterpolate(subdomain, layout, &mesh->dm));
  }
  PetscCall(Identify(mesh));
  mesh->groups = subdomain->groups;
  if (source->keep) {
    PetscCall(PetscNew(&mesh->subdomain));
    *mesh->subdomain = *subdomain;
    *subdomain = (ShaleSubdomain){0};
  }
  subdomain->groups = NULL;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleMeshCreate(MPI_Comm comm, const ShaleMeshSource *source, ShaleMesh **mesh)
{
  ShaleSubdomain subdomain = {0};
  ShaleLayout layout = {0};
  PetscErrorCode failure;
  PetscBool view;

  PetscFunctionBeginUser;
  *mesh = NULL;
  PetscCall(ShalePlexViewRequested(comm, source->path, &view));
  PetscCall(PetscNew(mesh));
  failure = ShaleSourceRead(comm, source, &subdomain);
  if (!failure) failure = Build(source, &subdomain, &layout, *mesh);
  PetscCall(ShaleLayoutClear(&layout));
  PetscCall(ShaleSubdomainDestroy(&subdomain));
  if (!failure && view) failure = View(*mesh);
  if (failure) PetscCall(ShaleMeshDestroy(mesh));
  PetscCall(failure);
  PetscFunctionReturn(PETSC_SUCCESS);
}
