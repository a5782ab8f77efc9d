/* Colours for cells, such that two of one colour seldom have shares at the same row. */
#pragma once
#include "twogrid/basis/graph.h"

enum { COLOURS = 16 };

/* `of` gives each local column's cell, of `count`. The cell `ground` alone has colour 0. Cells that
   no local row touches keep that too. */
PETSC_INTERN PetscErrorCode ColoursChoose(const Graph *graph, const PetscInt of[], PetscInt count,
                                          PetscInt ground, unsigned char colour[]);
