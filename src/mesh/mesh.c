#include "mesh/mesh.h"
#include "mesh/plex/plex.h"
#include "mesh/plex/vector.h"
#include "mesh/store/save.h"

PetscErrorCode ShaleMeshDestroy(ShaleMesh **pointer)
{
  ShaleMesh *mesh = *pointer;

  PetscFunctionBeginUser;
  if (!mesh) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(DMDestroy(&mesh->dm));
  PetscCall(PetscSFDestroy(&mesh->halo));
  PetscCall(PetscFree5(mesh->first_unknown, mesh->in_fracture, mesh->global, mesh->natural,
                       mesh->coordinates));
  PetscCall(PetscFree(mesh->cells.unknowns));
  PetscCall(PetscFree(mesh->cells.region));
  PetscCall(PetscFree2(mesh->fractures.unknowns, mesh->fractures.region));
  PetscCall(PetscFree2(mesh->boundary.unknowns, mesh->boundary.region));
  PetscCall(PetscFree7(mesh->sides.cell, mesh->sides.fault, mesh->sides.region, mesh->sides.matrix,
                       mesh->sides.fracture, mesh->sides.fraction, mesh->sides.beyond));
  PetscCall(PetscFree2(mesh->region_aperture, mesh->region_permeability));
  if (mesh->subdomain) {
    mesh->subdomain->groups = NULL; /* the mesh's own */
    PetscCall(ShaleSubdomainDestroy(mesh->subdomain));
    PetscCall(PetscFree(mesh->subdomain));
  }
  if (mesh->groups) ShaleMeshGroupsDestroy(mesh->groups);
  PetscCall(PetscFree(mesh->groups));
  PetscCall(PetscFree(*pointer));
  PetscFunctionReturn(PETSC_SUCCESS);
}

void ShaleMeshSourceGive(ShaleMeshSource *source, const ShaleSubdomain *given, PetscInt refinements)
{
  source->in_memory = source->keep = true;
  source->given = given;
  source->refinements = refinements;
  source->max_elements = 0;
  source->save_path[0] = 0;
}

PetscErrorCode ShaleMeshSave(const ShaleMesh *mesh, const char *path)
{
  return ShaleStoreSave(mesh->subdomain, path);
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
  return ShalePlexCreateVector(mesh->dm, mesh->local - mesh->owned,
                               mesh->local > mesh->owned ? mesh->global + mesh->owned : NULL,
                               vector);
}

PetscErrorCode ShaleMeshGetDM(ShaleMesh *mesh, DM *dm)
{
  PetscFunctionBeginUser;
  if (!mesh->dm_complete) PetscCall(ShalePlexComplete(mesh->dm));
  mesh->dm_complete = true;
  *dm = mesh->dm;
  PetscFunctionReturn(PETSC_SUCCESS);
}
