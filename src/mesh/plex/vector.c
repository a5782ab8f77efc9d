#include "mesh/plex/vector.h"
#include "mesh/plex/view.h"

#include <petscsection.h>

/* A DM like this one, with one matrix unknown at each vertex. */
static PetscErrorCode CreateNodalDM(DM dm, DM *nodal)
{
  PetscSection unknowns, section;
  PetscInt first, end;

  PetscFunctionBeginUser;
  PetscCall(DMGetLocalSection(dm, &unknowns));
  PetscCall(PetscSectionGetChart(unknowns, &first, &end));
  PetscCall(PetscSectionCreate(PetscObjectComm((PetscObject)dm), &section));
  PetscCall(PetscSectionSetNumFields(section, 1));
  PetscCall(PetscSectionSetFieldName(section, 0, "matrix"));
  PetscCall(PetscSectionSetChart(section, 0, end));
  for (PetscInt point = first; point < end; point++) {
    PetscCall(PetscSectionSetDof(section, point, 1));
    PetscCall(PetscSectionSetFieldDof(section, point, 0, 1));
  }
  PetscCall(PetscSectionSetUp(section));
  PetscCall(DMClone(dm, nodal));
  PetscCall(PetscObjectSetName((PetscObject)*nodal, "mesh"));
  PetscCall(DMSetLocalSection(*nodal, section));
  PetscCall(PetscSectionDestroy(&section));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Each owned vertex's first matrix unknown. */
static PetscErrorCode CreateNodalVector(Vec vector, const PetscScalar values[], Vec *nodal)
{
  PetscInt first, count, offset;
  PetscSection unknowns;
  PetscScalar *copy;
  DM dm, clone;

  PetscFunctionBeginUser;
  PetscCall(VecGetDM(vector, &dm));
  PetscCall(DMGetLocalSection(dm, &unknowns));
  PetscCall(PetscSectionGetChart(unknowns, &first, NULL));
  PetscCall(CreateNodalDM(dm, &clone));
  PetscCall(DMCreateGlobalVector(clone, nodal));
  PetscCall(DMDestroy(&clone));
  PetscCall(VecGetLocalSize(*nodal, &count));
  PetscCall(VecGetArray(*nodal, &copy));
  for (PetscInt v = 0; v < count; v++) {
    PetscCall(PetscSectionGetOffset(unknowns, first + v, &offset));
    copy[v] = values[offset];
  }
  PetscCall(VecRestoreArray(*nodal, &copy));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* PETSc's VTK writer needs the same number of unknowns at every vertex, so it gets the matrix's
   pressure. Other viewers get all the numbers, in the vector's order. */
static PetscErrorCode View(Vec vector, PetscViewer viewer)
{
  const PetscScalar *values;
  const char *name;
  PetscBool vtk;
  PetscInt count;
  Vec shown;

  PetscFunctionBeginUser;
  PetscCall(PetscObjectTypeCompare((PetscObject)viewer, PETSCVIEWERVTK, &vtk));
  ShaleRequire(!vtk || COMPAT_WRITES_VTK, PetscObjectComm((PetscObject)vector), SHALE_NO_VTK);
  PetscCall(VecGetLocalSize(vector, &count));
  PetscCall(VecGetArrayRead(vector, &values));
  if (vtk) PetscCall(CreateNodalVector(vector, values, &shown));
  else
    PetscCall(VecCreateMPIWithArray(PetscObjectComm((PetscObject)vector), 1, count, PETSC_DECIDE,
                                    values, &shown));
  PetscCall(PetscObjectGetName((PetscObject)vector, &name));
  PetscCall(PetscObjectSetName((PetscObject)shown, name));
  PetscCall(VecView(shown, viewer));
  PetscCall(VecDestroy(&shown));
  PetscCall(VecRestoreArrayRead(vector, &values));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShalePlexCreateVector(DM dm, PetscInt ghost_count, const PetscInt ghosts[],
                                     Vec *vector)
{
  PetscFunctionBeginUser;
  PetscCall(DMCreateGlobalVector(dm, vector));
  PetscCall(VecMPISetGhost(*vector, ghost_count, ghosts));
  PetscCall(VecSetOperation(*vector, VECOP_VIEW, (void (*)(void))View));
  PetscFunctionReturn(PETSC_SUCCESS);
}
