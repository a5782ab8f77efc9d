/* The mesh: a distributed DMPlex (plex/plex.h), and flat arrays over this rank's unknowns for the
   kernels.

   A local unknown's number is its offset in the DM's local section. Owned unknowns come first, in
   their global order, and ghosts follow. A vertex's unknowns are consecutive and have one owner:
   its matrix unknowns, then any fracture unknowns. Only on a fault is there more than one of a kind
   (serial/star.h). Nearby vertices are close in this order.

   Every cell and facet is listed on exactly one rank. Cells are positively oriented, and the order
   of a simplex's corners does not depend on the partition. */
#pragma once
#include "case/mesh_source.h"

#include <petscdm.h>
#include <petscsf.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct {
  PetscInt count, corners;
  PetscInt
      *unknowns; /* [count][corners], or NULL where the DM's cones tell; see ShaleMeshUnknownsOf */
  PetscInt *region; /* [count] */
} ShaleSimplices;

/* Each pair of a local cell and a fracture facet of it. */
typedef struct {
  PetscInt count;
  PetscInt *cell;   /* [count], in cells */
  PetscInt *region; /* [count], the facet's */
  PetscInt *fault;  /* [count], the facet's among the source's fault zones, or -1 */
  PetscInt *matrix,
      *fracture;    /* [count][dim], the cell's and the facet's unknowns at its corners */
  PetscInt *beyond; /* [count][dim], as matrix, but of the cell on the other side if there is one */
  PetscReal *fraction; /* [count]: 1/2, or 1 for a fracture on the outer boundary */
} ShaleSides;

typedef struct ShaleMesh {
  MPI_Comm comm;
  DM dm;                 /* code outside mesh/ gets it from ShaleMeshGetDM */
  bool dm_complete;      /* see ShalePlexComplete */
  PetscSF halo;          /* from owned unknowns to their ghosts */
  const PetscInt *cones; /* the DM's */

  PetscInt dim;
  PetscInt matrix_size, fracture_size; /* global counts of unknowns */
  PetscInt owned, local;               /* local = owned + ghosts */
  PetscInt vertex_count;
  PetscInt *first_unknown; /* [vertex_count + 1] */
  bool *in_fracture;       /* [local] */
  PetscInt *global;        /* [local] */
  PetscInt *natural;       /* [local], the same for any partition: matrix unknowns, then fracture */
  PetscReal *coordinates;  /* [local][dim], m */
  PetscReal lower[3], upper[3]; /* global bounding box, m */
  PetscReal length_unit;        /* m per unit of the file's coordinates */
  bool z_is_depth;              /* the file says that z points down */
  uint64_t identity;            /* hash of vertices, cells and fractures, for any partition */

  ShaleSimplices cells;     /* matrix unknowns */
  ShaleSimplices fractures; /* fracture unknowns */
  ShaleSimplices boundary;  /* outer facets: matrix unknowns, or the fault's that lies there */
  ShaleSides sides;

  /* Simplices of one region have the same groups and data. Regions are the same on all ranks. */
  PetscInt region_count;
  PetscReal *region_aperture;     /* [region_count], m, from the file's element data; 0 if none */
  PetscReal *region_permeability; /* the same, m^2 */
  char fracture_choice[512];      /* which groups are the fractures and why, for the terminal */

  struct ShaleMeshGroups *groups;
  struct ShaleSubdomain *subdomain; /* NULL unless the source asked to keep it */
} ShaleMesh;

/* Also reads PETSc's options -petscpartitioner_*, -dm_plex_interpolate and -dm_view. */
PetscErrorCode ShaleMeshCreate(MPI_Comm comm, const ShaleMeshSource *source, ShaleMesh **mesh);
PetscErrorCode ShaleMeshDestroy(ShaleMesh **mesh);

/* Turns a source into one for a mesh in memory, which keeps its subdomain. */
void ShaleMeshSourceGive(ShaleMeshSource *source, const struct ShaleSubdomain *given,
                         PetscInt refinements);
/* Collective. Writes a mesh that has kept its subdomain, as -mesh_save does. */
PetscErrorCode ShaleMeshSave(const ShaleMesh *mesh, const char *path);

/* Collective. Borrows the DM, ready for any of PETSc's functions. */
PetscErrorCode ShaleMeshGetDM(ShaleMesh *mesh, DM *dm);

/* Sets chosen[region] for the groups in a comma-separated list of names, globs and tags, among
   those of dimension lowest to highest. A name that matches none is an error, which names the
   option and lists the groups. */
PetscErrorCode ShaleMeshChooseRegions(const ShaleMesh *mesh, const char *option, const char *names,
                                      PetscInt lowest, PetscInt highest, PetscBool chosen[]);

/* A global vector of the DM, with ghosts. */
PetscErrorCode ShaleMeshCreateVector(const ShaleMesh *mesh, Vec *vector);

static inline bool ShaleIsFracture(const ShaleMesh *mesh, PetscInt unknown)
{
  return mesh->in_fracture[unknown];
}

/* The unknowns at the corners of simplex i of a list. */
static inline void ShaleMeshUnknownsOf(const ShaleMesh *mesh, const ShaleSimplices *list,
                                       PetscInt i, PetscInt unknowns[4])
{
  const PetscInt corners = list->corners;

  for (PetscInt k = 0; k < corners; k++) {
    /* PETSc's tetrahedra are ours with the first two corners exchanged. */
    const PetscInt in_cone = corners == 4 && k < 2 ? 1 - k : k;

    unknowns[k] = list->unknowns
                      ? list->unknowns[i * corners + k]
                      : mesh->first_unknown[mesh->cones[i * corners + in_cone] - list->count];
  }
}
