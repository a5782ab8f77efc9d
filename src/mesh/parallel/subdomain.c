#include "mesh/parallel/subdomain.h"
#include "mesh/parallel/limits.h"
#include "mesh/parallel/natural.h"
#include "mesh/serial/refine.h"

/* Vertices are known by their coordinates, so no two may have the same. */
static PetscErrorCode CheckDistinct(const ShaleSubdomain *subdomain, const char *path)
{
  const ShaleSerialMesh *serial = &subdomain->serial;
  ShaleMessage message = {0};

  PetscFunctionBeginUser;
  for (size_t v = 1; v < (size_t)serial->vertex_count && !message.text[0]; v++) {
    const double *point = serial->coordinates + v * serial->dim;

    if (!ShalePointsCompare(serial->dim, point - serial->dim, point))
      ShaleFail(&message,
                "%s: refinement puts two vertices at %s, where elements overlap or are too small "
                "for their coordinates; mend the mesh there or lower -mesh_refine",
                path, ShalePointFormat(serial->dim, point).text);
  }
  PetscCall(ShaleRaise(subdomain->comm, &message));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode RefineAndSort(ShaleSubdomain *subdomain, PetscInt refinements, bool sorted)
{
  ShaleBounds *bounds = &subdomain->bounds;
  bool ok = true;

  PetscFunctionBeginUser;
  *bounds = ShaleSerialBounds(&subdomain->serial);
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, bounds->lower, 3, MPI_DOUBLE, MPI_MIN, subdomain->comm));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, bounds->upper, 3, MPI_DOUBLE, MPI_MAX, subdomain->comm));
  for (PetscInt level = 0; ok && level < refinements; level++)
    ok = ShaleSerialRefine(&subdomain->serial);
  if (ok && (refinements || !sorted)) ok = ShaleSerialSort(&subdomain->serial, bounds, NULL, NULL);
  PetscCall(ShaleRequireMemory(subdomain->comm, ok));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleSubdomainSetUp(ShaleSubdomain *subdomain, PetscInt refinements, bool sorted,
                                   const char *path)
{
  const ShaleSerialMesh *serial = &subdomain->serial;

  PetscFunctionBeginUser;
  PetscCall(RefineAndSort(subdomain, refinements, sorted));
  PetscCall(CheckDistinct(subdomain, path));
  PetscCall(PetscMalloc2(serial->vertex_count, &subdomain->natural, serial->vertex_count,
                         &subdomain->owner));
  PetscCall(ShaleNumberVertices(subdomain->comm, &subdomain->bounds, serial, subdomain->natural,
                                subdomain->owner, &subdomain->vertex_total));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleSubdomainDestroy(ShaleSubdomain *subdomain)
{
  PetscFunctionBeginUser;
  ShaleSerialDestroy(&subdomain->serial);
  if (subdomain->groups) ShaleMeshGroupsDestroy(subdomain->groups);
  PetscCall(PetscFree(subdomain->groups));
  PetscCall(PetscFree2(subdomain->natural, subdomain->owner));
  PetscFunctionReturn(PETSC_SUCCESS);
}
