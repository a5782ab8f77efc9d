/* This rank's part of the mesh, as flat arrays over local unknowns.

   Every vertex has a matrix unknown, and a vertex on a fracture has a fracture unknown too. A rank
   that holds a vertex holds both. Owned unknowns come first, in their global order; ghosts follow,
   as in a ghosted Vec. Nearby vertices are close in that order, and a fracture unknown follows its
   twin, with the same owner. Every cell and facet is listed on exactly one rank. Cells are
   positively oriented, and the order of a simplex's corners does not depend on the partition. */
#pragma once
#include "case/mesh_source.h"

#include <petscdm.h>
#include <stdint.h>

typedef struct {
  PetscInt count, corners;
  PetscInt *unknowns; /* [count][corners] */
  PetscInt *region;   /* [count] */
} ShaleSimplices;

/* Each pair of a local cell and a fracture facet of it. */
typedef struct {
  PetscInt count;
  PetscInt *cell;     /* [count], in cells */
  PetscInt *unknowns; /* [count][dim], the facet's fracture unknowns */
  PetscReal *share;   /* [count]: 1/2, or 1 for a fracture on the outer boundary */
} ShaleSides;

typedef struct ShaleMesh {
  MPI_Comm comm;
  DM dm;
  PetscInt dim;
  PetscInt matrix_size, fracture_size; /* global counts of unknowns */
  PetscInt owned, local;               /* local = owned + ghosts */
  PetscInt *global;                    /* [local] */
  PetscInt *natural;      /* [local], the same for any partition: matrix unknowns, then fracture */
  PetscInt *twin;         /* [local], the matrix unknown at this vertex; i itself in the matrix */
  PetscReal *coordinates; /* [local][dim], m */
  PetscReal lower[3], upper[3]; /* global bounding box, m */
  PetscReal length_unit;        /* m per unit of the file's coordinates */
  uint64_t identity;            /* hash of vertices, cells and fractures, for any partition */

  ShaleSimplices cells;     /* matrix unknowns */
  ShaleSimplices fractures; /* fracture unknowns */
  ShaleSimplices boundary;  /* outer facets, matrix unknowns */
  ShaleSides sides;

  /* Simplices of one region have the same groups and data. Regions are the same on all ranks. */
  PetscInt region_count;
  PetscReal *region_aperture; /* [region_count], m, from the file's element data; 0 if none */
  char fracture_choice[512];  /* which groups are the fractures and why, for the terminal */

  struct ShaleMeshGroups *groups;
} ShaleMesh;

/* PETSc's options for the partition and for viewing come from the database; NULL is the global one.
 */
PetscErrorCode ShaleMeshCreate(MPI_Comm comm, PetscOptions options, const ShaleMeshSource *source,
                               ShaleMesh **mesh);
PetscErrorCode ShaleMeshDestroy(ShaleMesh **mesh);

/* Collective. Borrows the DM, ready for any of PETSc's functions. */
PetscErrorCode ShaleMeshGetDM(const ShaleMesh *mesh, DM *dm);

/* Sets chosen[region] for the groups in a comma-separated list of names, globs and tags, among
   those of dimension lowest to highest. A name that matches none is an error, which names the
   option and lists the groups. */
PetscErrorCode ShaleMeshChooseRegions(const ShaleMesh *mesh, const char *option, const char *names,
                                      PetscInt lowest, PetscInt highest, PetscBool chosen[]);

/* A ghosted vector over the unknowns. */
PetscErrorCode ShaleMeshCreateVector(const ShaleMesh *mesh, Vec *vector);
