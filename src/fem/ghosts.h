/* Values at unknowns that several ranks share. */
#pragma once
#include "base/error.h"
#include "mesh/mesh.h"

/* Gives an owned unknown and its ghosts the sum (ADD_VALUES) or the greatest (MAX_VALUES) of their
 * values. */
PetscErrorCode ShaleGhostsCombine(const ShaleMesh *mesh, InsertMode mode, PetscReal values[]);

/* Copies owned values to their ghosts. */
PetscErrorCode ShaleGhostsUpdate(Vec vector);

/* A ghosted vector's owned and ghost values. */
typedef struct {
  Vec vector, local;
  PetscReal *values;
} ShaleView;

PetscErrorCode ShaleViewOpen(Vec vector, ShaleView *view);
PetscErrorCode ShaleViewClose(ShaleView *view);
