#include "mesh/hash.h"
#include "mesh/plex/flatten.h"

static PetscErrorCode Describe(ShaleMesh *mesh, const ShaleSubdomain *share, PetscReal length_unit)
{
  const ShaleMeshGroups *groups = share->groups;

  PetscFunctionBeginUser;
  mesh->comm = share->comm;
  mesh->dim = groups->dim;
  mesh->length_unit = length_unit;
  for (int d = 0; d < 3; d++) {
    mesh->lower[d] = share->bounds.lower[d] * length_unit;
    mesh->upper[d] = share->bounds.upper[d] * length_unit;
  }
  mesh->region_count = groups->region_count;
  PetscCall(PetscMalloc1(groups->region_count, &mesh->region_aperture));
  for (int32_t r = 0; r < groups->region_count; r++)
    mesh->region_aperture[r] = groups->regions[r].aperture * length_unit;
  PetscCall(PetscStrncpy(mesh->fracture_choice, groups->choice, sizeof mesh->fracture_choice));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A sum of hashes does not depend on who adds which. */
static uint64_t HashSimplices(const ShaleMesh *mesh, const ShaleSimplices *simplices)
{
  uint64_t sum = 0;

  for (PetscInt s = 0; s < simplices->count; s++) {
    uint64_t hash = ShaleBits(mesh->region_aperture[simplices->region[s]]);

    for (PetscInt k = 0; k < simplices->corners; k++)
      hash = ShaleHash(hash, mesh->natural[simplices->unknowns[s * simplices->corners + k]]);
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

static PetscErrorCode Build(MPI_Comm comm, const ShaleMeshSource *source, ShaleSubdomain *share,
                            ShaleMesh *mesh)
{
  PetscReal length_unit = source->length_unit;
  ShalePlex plex;

  PetscFunctionBeginUser;
  PetscCall(ShaleSubdomainCreate(comm, source, share));
  if (length_unit > 0) share->groups->length_unit = length_unit;
  else length_unit = share->groups->length_unit > 0 ? share->groups->length_unit : 1;
  if (source->save_path[0]) PetscCall(ShaleSubdomainSave(share, source->save_path));
  PetscCall(Describe(mesh, share, length_unit));
  PetscCall(ShalePlexCreate(share, &plex));
  PetscCall(ShaleMeshFlatten(mesh, share, &plex));
  mesh->dm = plex.dm;
  plex.dm = NULL;
  PetscCall(ShalePlexDestroy(&plex));
  PetscCall(Identify(mesh));
  mesh->groups = share->groups;
  share->groups = NULL;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleMeshCreate(MPI_Comm comm, PetscOptions options, const ShaleMeshSource *source,
                               ShaleMesh **mesh)
{
  ShaleSubdomain share = {0};
  PetscErrorCode failure;

  PetscFunctionBeginUser;
  PetscCall(PetscNew(mesh));
  failure = Build(comm, source, &share, *mesh);
  PetscCall(ShaleSubdomainDestroy(&share));
  if (failure) PetscCall(ShaleMeshDestroy(mesh));
  PetscCall(failure);
  PetscCall(PetscObjectSetOptions((PetscObject)(*mesh)->dm, options));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleMeshDestroy(ShaleMesh **pointer)
{
  ShaleMesh *mesh = *pointer;

  PetscFunctionBeginUser;
  if (!mesh) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(DMDestroy(&mesh->dm));
  PetscCall(PetscFree4(mesh->global, mesh->natural, mesh->twin, mesh->coordinates));
  PetscCall(PetscFree2(mesh->cells.unknowns, mesh->cells.region));
  PetscCall(PetscFree2(mesh->fractures.unknowns, mesh->fractures.region));
  PetscCall(PetscFree2(mesh->boundary.unknowns, mesh->boundary.region));
  PetscCall(PetscFree3(mesh->sides.cell, mesh->sides.unknowns, mesh->sides.share));
  PetscCall(PetscFree(mesh->region_aperture));
  if (mesh->groups) ShaleMeshGroupsDestroy(mesh->groups);
  PetscCall(PetscFree(mesh->groups));
  PetscCall(PetscFree(*pointer));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleMeshChooseRegions(const ShaleMesh *mesh, const char *option, const char *names,
                                      PetscInt lowest, PetscInt highest, PetscBool chosen[])
{
  ShaleMessage message = {0};
  bool *flags, ok;

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc1(mesh->region_count, &flags));
  ok = ShaleMeshGroupsChoose(mesh->groups, option, names, (int)lowest, (int)highest, flags,
                             &message);
  for (PetscInt r = 0; r < mesh->region_count; r++) chosen[r] = flags[r] ? PETSC_TRUE : PETSC_FALSE;
  PetscCall(PetscFree(flags));
  ShaleRequire(ok, mesh->comm, "%s", message.text);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleMeshCreateVector(const ShaleMesh *mesh, Vec *vector)
{
  PetscFunctionBeginUser;
  PetscCall(VecCreateGhost(mesh->comm, mesh->owned, mesh->matrix_size + mesh->fracture_size,
                           mesh->local - mesh->owned, mesh->global + mesh->owned, vector));
  PetscCall(VecSetDM(*vector, mesh->dm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleMeshGetDM(const ShaleMesh *mesh, DM *dm)
{
  PetscFunctionBeginUser;
  *dm = mesh->dm;
  PetscFunctionReturn(PETSC_SUCCESS);
}
