/* A model on one rank, as the choice of sizes sees it: cells and fracture facets in one list, each
   with one conductivity and one storage, for the pseudo-pressure u as the unknown. */
#pragma once
#include "fem/model.h"

typedef struct {
  ShaleCoefficients coefficients; /* times the thickness or the aperture */
  int32_t sectors[4];             /* of its corners */
} ShaleMediumElement;

typedef struct {
  const ShaleModel *model;
  PetscInt cell_count, count; /* the cells come first */
  ShaleMediumElement *elements;
  int32_t *vertex; /* [unknowns], in the serial mesh */
  /* The elements around a vertex across which u is smooth form a sector. */
  int32_t sector_count;
  int32_t *sectors_at; /* [vertices], how many sectors of cells each has */
  /* [vertices]: the well that reaches the vertex first, and how deep into the rock the drawdown
     beside the well has gone by then, m. */
  int32_t *well;
  double *delay;
} ShaleMedium;

/* The model's mesh must have kept its subdomain. */
PetscErrorCode ShaleMediumInit(const ShaleModel *model, ShaleMedium *medium);
/* Until these are called, the sectors, or the wells and delays, are zeros. */
PetscErrorCode ShaleMediumFindSectors(ShaleMedium *medium);
PetscErrorCode ShaleMediumFindDelays(ShaleMedium *medium);
PetscErrorCode ShaleMediumClear(ShaleMedium *medium);

void ShaleMediumSimplex(const ShaleMedium *medium, PetscInt element, ShaleSimplex *simplex);
/* At this pressure the element stores storage du, and conducts -conductivity grad u. */
void ShaleMediumAt(const ShaleMedium *medium, PetscInt element, double pressure,
                   double conductivity[3], double *storage);
