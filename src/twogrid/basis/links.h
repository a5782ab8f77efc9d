/* A coarse space for a matrix in which most rows only join two others. */
#pragma once
#include "twogrid/basis/cells.h"
#include "twogrid/matrix/sparse.h"

/* If the graph is of that kind, gives the rows of the prolongation, and the count of its columns.
 */
PETSC_INTERN PetscErrorCode LinksEliminate(const Graph *graph, Cells *cells, Sparse *shares,
                                           PetscBool *found);
