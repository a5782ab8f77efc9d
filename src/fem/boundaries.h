/* Pressure and flux boundaries. An unknown whose pressure is fixed keeps its row and column in the
   operator, with only the diagonal left, so the operator stays symmetric. */
#pragma once
#include "fem/rock.h"

/* An owned unknown that a boundary fixes or feeds. */
typedef struct {
  PetscInt unknown;
  int boundary;
  PetscReal inflow; /* mol/s, of a flux boundary; NaN on a pressure boundary */
} ShaleBoundaryPoint;

/* An entry that was taken out of a fixed unknown's row. */
typedef struct {
  PetscInt column;
  int boundary;
  PetscReal value;
} ShaleEliminatedEntry;

typedef struct {
  const ShaleMesh *mesh;
  int count;
  const ShaleBoundaryCase *descriptions;
  int *fixed_by; /* [local], the boundary that fixes the unknown, or -1; NULL if none fixes any */
  PetscReal *pressure; /* [local], at the fixed unknowns */
  size_t point_count, point_capacity, eliminated_count, eliminated_capacity;
  ShaleBoundaryPoint *points;
  ShaleEliminatedEntry *eliminated;
  PetscReal *rates; /* [count], outwards, mol/s */
  PetscReal gross;  /* this rank's flow through them, counting both ways as positive, mol/s */
  PetscReal *sums;  /* [count], this rank's part of a sum over ranks */
} ShaleBoundaries;

static inline bool ShaleBoundariesIsFixed(const ShaleBoundaries *boundaries, PetscInt unknown)
{
  return boundaries->fixed_by && boundaries->fixed_by[unknown] >= 0;
}

/* Checks the pressures that vary in space against the mesh, and puts them within the case's bounds.
   This comes before the model is made. */
PetscErrorCode ShaleBoundariesSurvey(const ShaleMesh *mesh, ShaleCase *description);

PetscErrorCode ShaleBoundariesInit(const ShaleRock *rock, const ShaleCase *description,
                                   ShaleBoundaries *boundaries);
PetscErrorCode ShaleBoundariesClear(ShaleBoundaries *boundaries);

/* Adds the fluxes to the owned residual, and moves that of fixed unknowns into the rates. */
PetscErrorCode ShaleBoundariesApply(ShaleBoundaries *boundaries, PetscReal *residual);

/* Zeroes a ghosted correction at fixed unknowns, and moves the rates along with it. */
PetscErrorCode ShaleBoundariesCorrect(ShaleBoundaries *boundaries, PetscReal *correction);
