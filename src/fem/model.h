/* The model in space: linear elements, with each law interpolated between its values at the
   vertices.

   Every term (coefficients.h lists them) is then a fixed matrix times a law of pressure. The
   matrices are kept as weights on edges and links, so a residual is a sum of fluxes that cancel in
   pairs. */
#pragma once
#include "fem/boundaries.h"
#include "fem/coefficients.h"
#include "fem/integrals.h"
#include "fem/wells/wells.h"

/* A flux or a storage term. */
typedef struct {
  bool present;
  ShaleLaw laws[2];       /* at matrix unknowns, and at fracture unknowns */
  PetscReal slopes[2][2]; /* their least and greatest slopes within the pressure bounds */
  PetscReal *edges;     /* [graph.size], a flux's T_ij; or m_ij, which is NULL with a lumped mass */
  PetscReal *transfer;  /* [links.count], a flux's sigma_ij */
  PetscReal *potential; /* [local], where the residual keeps a flux's law */
  PetscReal *capacity;  /* [local], a storage term's M_i, summed over the ranks */
} ShaleTerm;

typedef struct {
  const ShaleMesh *mesh;
  const ShaleCase *description;
  ShaleLaws laws;
  ShaleIntegrals *integrals;
  ShaleGraph graph; /* these two belong to the integrals */
  ShaleLinks links;
  ShaleTerm fluxes[SHALE_FLUXES], storage[SHALE_STORAGE_TERMS];
  PetscInt fracture_count, *fracture_unknowns; /* the local ones, rising */
  PetscReal *volume; /* [local], each matrix unknown's part of the bulk volume */
  PetscReal total_volume, fracture_measure;
  bool consistent_mass;
  PetscReal closed_from; /* as the rock's; see opening.h */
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

/* Integrates the fluxes anew, for this rock. The storage stays. */
PetscErrorCode ShaleModelRenewFluxes(ShaleModel *model, const ShaleRock *rock);

/* A term's law, or its slope, at every local unknown. */
void ShaleModelValues(const ShaleModel *model, const ShaleTerm *term, const PetscReal *pressure,
                      PetscReal *values);
void ShaleModelSlopes(const ShaleModel *model, const ShaleTerm *term, const PetscReal *pressure,
                      PetscReal *slopes);

/* What leaves each unknown, in mol/s, given each storage law's rate of change at the local unknowns
   (or NULL if it has none). Also sets the rates of wells and boundaries. pressure has its ghosts.
 */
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
