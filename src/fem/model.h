/* The model in space: P1 elements, with each law interpolated between its values at the vertices.

   Every term is then a fixed matrix times a law of pressure. The matrices are kept as weights on
   edges, so a residual is a sum of fluxes that cancel in pairs. */
#pragma once
#include "fem/boundaries.h"
#include "fem/integrals.h"
#include "fem/wells/wells.h"

enum { SHALE_DARCY, SHALE_DIFFUSION, SHALE_SURFACE_DIFFUSION, SHALE_FLUXES };
enum { SHALE_FREE_GAS, SHALE_ADSORBED_GAS, SHALE_STORAGE_TERMS };

typedef struct {
  bool present;
  ShaleLaw laws[2];       /* at matrix unknowns, and at fracture unknowns */
  PetscReal slopes[2][2]; /* their least and greatest slopes within the pressure bounds */
  PetscReal *edges;       /* for a store, what the consistent mass adds to the lumped, or NULL */
  PetscReal *transfer;    /* a flux's weight between each fracture unknown and its twin */
  PetscReal *potential;   /* [local], room for a flux's law at the unknowns */
  PetscReal *capacity;    /* [local], a store's lumped mass, summed over the ranks */
} ShaleTerm;

typedef struct {
  const ShaleMesh *mesh;
  const ShaleCase *description;
  ShaleLaws laws;
  ShaleIntegrals *integrals;
  ShaleGraph graph; /* that of the integrals */
  ShaleTerm fluxes[SHALE_FLUXES], storage[SHALE_STORAGE_TERMS];
  PetscInt fracture_count, *fracture_unknowns; /* the local ones, rising */
  PetscReal *volume; /* [local], each matrix unknown's share of the bulk volume */
  PetscReal total_volume, fracture_measure;
  bool consistent_mass;
  ShaleWells wells;
  ShaleBoundaries boundaries;
  PetscReal *source; /* [owned], mol/s into each unknown, set and owned by the caller; or NULL */
} ShaleModel;

PetscErrorCode ShaleModelCreate(const ShaleMesh *mesh, const ShaleCase *description,
                                ShaleModel **model);
/* The same, but sooner if earlier is a model on the same mesh. It may be NULL. */
PetscErrorCode ShaleModelCreateAfter(const ShaleModel *earlier, const ShaleMesh *mesh,
                                     const ShaleCase *description, ShaleModel **model);
PetscErrorCode ShaleModelDestroy(ShaleModel **model);

static inline bool ShaleIsFracture(const ShaleMesh *mesh, PetscInt unknown)
{
  return mesh->twin[unknown] != unknown;
}

/* A term's law, or its slope, at every local unknown. */
void ShaleModelValues(const ShaleModel *model, const ShaleTerm *term, const PetscReal *pressure,
                      PetscReal *values);
void ShaleModelSlopes(const ShaleModel *model, const ShaleTerm *term, const PetscReal *pressure,
                      PetscReal *slopes);

/* What leaves each unknown, in mol/s, given each store's rate of change at the local unknowns (or
   NULL if it has none). Also sets the rates of wells and boundaries. pressure has its ghosts. */
PetscErrorCode ShaleModelResidual(ShaleModel *model, const PetscReal *pressure,
                                  PetscReal *const change[SHALE_STORAGE_TERMS], Vec residual);

/* The least memory traffic of one residual on this rank, for benchmarks. */
double ShaleModelResidualBytes(const ShaleModel *model);

/* The gas at an owned unknown, mol, and its slope. */
PetscReal ShaleModelGasAt(const ShaleModel *model, PetscInt unknown, PetscReal pressure,
                          PetscReal *slope);

/* Sets the pressure on pressure boundaries. released[boundary] is the gas that this frees, mol. */
PetscErrorCode ShaleModelImposeBoundaries(const ShaleModel *model, Vec pressure,
                                          PetscReal released[]);

typedef struct {
  PetscReal gas, gas_lost; /* now, and since the uniform initial state */
  PetscReal mean_pressure, lowest, highest;
} ShaleTotals;

PetscErrorCode ShaleModelTotals(const ShaleModel *model, const PetscReal *pressure,
                                ShaleTotals *totals);
