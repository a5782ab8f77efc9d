/* The pairs of local unknowns that lie at one vertex, such as a fracture's and the matrix's. They
   carry the transfer, as the graph's edges carry the flow between vertices. */
#pragma once
#include "mesh/mesh.h"

typedef struct {
  PetscInt count, widest; /* widest: the most unknowns at a vertex */
  PetscInt (*ends)[2]; /* the lower and the higher unknown; sorted by the higher, then the lower */
} ShaleLinks;

PetscErrorCode ShaleLinksInit(const ShaleMesh *mesh, ShaleLinks *links);
PetscErrorCode ShaleLinksClear(ShaleLinks *links);

/* The link between two different unknowns of one vertex, given in either order. */
PetscInt ShaleLinksFind(const ShaleLinks *links, PetscInt a, PetscInt b);

/* Collective. Gives the links of owned vertices the sum of all ranks' weights. */
PetscErrorCode ShaleLinksSum(const ShaleMesh *mesh, const ShaleLinks *links, PetscReal weights[]);
