/* Faults: the fractures that have a normal permeability, and split the unknowns of their vertices.
 */
#pragma once
#include "case/mesh_source.h"
#include "mesh/parallel/subdomain.h"

/* A slot is a cell's number times its corners, plus a corner. It stands for that corner or for the
   facet opposite. Without faults the arrays are NULL. */
typedef struct {
  int32_t *zone; /* [slots], the facet's among the source's fault zones, or -1 */
  /* [slots][1 + corners]: which of its vertex's matrix unknowns a corner has, and then which of its
     fracture unknowns in each facet of the cell. */
  uint16_t *unknowns;
} ShaleFaults;

/* Collective. Sets the counts of unknowns, [vertices], at the vertices of faults. */
PetscErrorCode ShaleFaultsInit(const ShaleMeshSource *source, const ShaleSubdomain *subdomain,
                               PetscReal length_unit, PetscInt matrix_counts[],
                               PetscInt fracture_counts[], ShaleFaults *faults);
PetscErrorCode ShaleFaultsClear(ShaleFaults *faults);
