/* One rank's part of the mesh, on its way from a file to the DMPlex. */
#pragma once
#include "base/error.h"
#include "mesh/parallel/sf.h"
#include "mesh/serial/groups.h"
#include "mesh/serial/mesh.h"

typedef struct ShaleSubdomain {
  MPI_Comm comm;
  ShaleSerialMesh serial;
  ShaleMeshGroups *groups; /* the same on all ranks */
  /* ShaleSubdomainSetUp fills the rest. */
  ShaleBounds bounds; /* of the whole mesh */
  PetscInt vertex_total;
  PetscInt *natural;  /* [vertices], ascending */
  PetscSFNode *owner; /* [vertices]: the lowest rank that has each, and its index there */
} ShaleSubdomain;

/* Collective. Refines, sorts along the curve unless that is done, and finds the vertices that ranks
   share, from their coordinates. So the serial meshes may come from anywhere, if they fit together.
   path names the mesh in messages. */
PetscErrorCode ShaleSubdomainSetUp(ShaleSubdomain *subdomain, PetscInt refinements, bool sorted,
                                   const char *path);
PetscErrorCode ShaleSubdomainDestroy(ShaleSubdomain *subdomain);
