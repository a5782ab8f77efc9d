/* The geometry of one segment, triangle or tetrahedron, in three coordinates whatever the mesh. */
#pragma once
#include "case/case.h"
#include "mesh/mesh.h"

typedef struct {
  PetscInt corners;
  PetscInt unknowns[4];
  PetscReal points[4][3], centre[3];
  PetscReal measure;
  PetscReal gradients[4][3]; /* of the corners' hat functions, along the simplex */
  PetscReal normal[3];       /* of unit length; for facets only */
} ShaleSimplex;

void ShaleSimplexInit(const ShaleMesh *mesh, PetscInt corners, const PetscInt unknowns[],
                      ShaleSimplex *simplex);

static inline void ShaleSimplexOf(const ShaleMesh *mesh, const ShaleSimplices *list, PetscInt i,
                                  ShaleSimplex *simplex)
{
  PetscInt unknowns[4];

  ShaleMeshUnknownsOf(mesh, list, i, unknowns);
  ShaleSimplexInit(mesh, list->corners, unknowns, simplex);
}

/* The hat functions at the point's projection on the simplex's line or plane. Returns the least. */
PetscReal ShaleSimplexWeights(const ShaleSimplex *simplex, const PetscReal point[3],
                              PetscReal weights[4]);

static inline PetscReal ShaleDot(const PetscReal a[3], const PetscReal b[3])
{
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static inline PetscReal ShaleDistance(const PetscReal a[3], const PetscReal b[3])
{
  const PetscReal offset[3] = {a[0] - b[0], a[1] - b[1], a[2] - b[2]};

  return PetscSqrtReal(ShaleDot(offset, offset));
}

static inline void ShaleMeshPoint(const ShaleMesh *mesh, PetscInt unknown, PetscReal point[3])
{
  for (PetscInt d = 0; d < 3; d++)
    point[d] = d < mesh->dim ? mesh->coordinates[unknown * mesh->dim + d] : 0;
}

/* The mesh's largest extent. */
PetscReal ShaleMeshExtent(const ShaleMesh *mesh);
