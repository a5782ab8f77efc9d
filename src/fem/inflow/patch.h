/* The cells around a wellbore, and the linear elements' potential in them. Faults count for nothing
   here: all unknowns of a vertex are known by its first. */
#pragma once
#include "base/error.h"
#include "fem/inflow/bore.h"

typedef struct {
  const ShaleMesh *mesh;
  ShaleBore *bore;
  PetscInt *first;      /* [local], the first unknown of the same vertex */
  PetscReal *distance;  /* [local], from the wellbore */
  PetscReal *near;      /* [local], 1 at the corners of the patch's cells */
  PetscReal *source;    /* [local], this rank's part of the wellbore's; the caller sets it */
  PetscReal *potential; /* [local], see ShalePatchSolve */
} ShalePatch;

PetscErrorCode ShalePatchInit(const ShaleMesh *mesh, ShaleBore *bore, ShalePatch *patch);
PetscErrorCode ShalePatchClear(ShalePatch *patch);

/* Whether a corner of the simplex is nearer to the wellbore than so many of its longest edges. */
bool ShalePatchIsWithin(const ShalePatch *patch, const ShaleSimplices *list, PetscInt i,
                        PetscReal edges);

/* Sets the potential at the corners of cells with a source. doubtful is the share of the source
   that lies on a fault, or on a boundary that is none of the bore's walls. */
PetscErrorCode ShalePatchSolve(ShalePatch *patch, PetscReal *doubtful);

PetscReal ShaleMeshLongestEdge(const ShaleMesh *mesh, PetscInt corners, const PetscInt unknowns[]);
