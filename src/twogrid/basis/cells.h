/* Cells: small sets of strongly coupled rows, which do not overlap. */
#pragma once
#include "twogrid/basis/graph.h"

typedef struct {
  PetscInt *of;          /* each local column's cell, or -1 */
  PetscInt count, first; /* of this rank's cells */
} Cells;

/* Grows cells of at most `most` rows along strong couplings, up to `radius` edges from a seed. They
   lie within this rank, and are numbered from zero. Rows without such a coupling are left out. */
PETSC_INTERN PetscErrorCode CellsGrow(const Graph *graph, PetscInt radius, PetscInt most,
                                      Cells *cells);

/* Numbers the cells over all ranks, and puts each row that is left out into the cell of its
   strongest neighbour, on any rank. This may add cells. */
PETSC_INTERN PetscErrorCode CellsComplete(const Graph *graph, Cells *cells);
