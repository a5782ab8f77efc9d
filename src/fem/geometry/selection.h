/* The simplices that a box or a list of groups picks. */
#pragma once
#include "fem/geometry/simplex.h"

typedef struct {
  PetscBool *regions; /* NULL for a box */
  PetscReal lower[3], upper[3];
} ShaleSelection;

/* Groups are looked for among those of dimension lowest to highest. */
PetscErrorCode ShaleSelectionInit(const ShaleMesh *mesh, const ShalePlace *place, PetscInt lowest,
                                  PetscInt highest, ShaleSelection *selection);
PetscErrorCode ShaleSelectionClear(ShaleSelection *selection);

/* A box picks a simplex by a point of it, usually the centre. */
static inline bool ShaleSelectionHolds(const ShaleSelection *selection, PetscInt region,
                                       const PetscReal point[3])
{
  if (selection->regions) return selection->regions[region];
  for (int d = 0; d < 3; d++)
    if (point[d] < selection->lower[d] || point[d] > selection->upper[d]) return false;
  return true;
}

/* Where the place is, and for a box where the mesh is, to end a message with. */
ShaleMessage ShalePlaceDescribe(const ShaleMesh *mesh, const ShalePlace *place);
ShaleMessage ShaleMeshDescribeSpan(const ShaleMesh *mesh);
