/* Faults: the fractures that have a normal permeability, and split the unknowns of their vertices.
 */
#pragma once
#include "case/mesh_source.h"
#include "mesh/parallel/subdomain.h"

/* Which of its vertex's unknowns of each kind a cell's corner has. The arrays go by the cell's
   facets. */
typedef struct {
  uint16_t matrix, fracture[4];
  uint16_t beyond[4]; /* the matrix unknown on the facet's other side */
} ShaleFaultCorner;

/* A slot is a cell's number times its corners, plus a corner. It stands for that corner or for the
   facet opposite. Without faults the arrays are NULL. */
typedef struct {
  int32_t *zone;             /* [slots], the facet's among the source's fault zones, or -1 */
  ShaleFaultCorner *corners; /* [slots] */
} ShaleFaults;

/* Collective. Sets the counts of unknowns, [vertices], at the vertices of faults. */
PetscErrorCode ShaleFaultsInit(const ShaleMeshSource *source, const ShaleSubdomain *subdomain,
                               PetscReal length_unit, PetscInt matrix_counts[],
                               PetscInt fracture_counts[], ShaleFaults *faults);
PetscErrorCode ShaleFaultsClear(ShaleFaults *faults);
