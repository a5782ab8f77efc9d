/* The unknowns of one vertex on a fault, from the cells around it. Needs no PETSc.

   Cells share a matrix unknown if one can go from one to the other without crossing a fault. The
   tightest faults at the vertex share its first fracture unknown. They cut the other fractures,
   whose parts get one unknown each. */
#pragma once
#include <stdbool.h>
#include <stdint.h>

/* A facet's level: not a fracture, a fracture, or from 1 up a fault. A higher level is tighter. */
enum { SHALE_LEVEL_NONE = -1, SHALE_LEVEL_FRACTURE };

/* A cell of the star. Its facet j contains the vertex and lies opposite others[j]. */
typedef struct {
  int64_t vertex, others[3]; /* natural numbers; others ascend, and in 2D the last is 0 */
  int32_t level[3];
  /* The result, counted from the vertex's first unknown of each kind. */
  int32_t matrix, fracture[3];
  int32_t
      beyond[3]; /* the matrix unknown of the cell across each facet; its own if there is none */
  int32_t matrix_count, fracture_count;
  int32_t origin; /* the caller's */
} ShaleStarCell;

/* The result depends on the order of the cells alone. False if memory ran out. */
bool ShaleStarSplit(int dim, int32_t count, ShaleStarCell cells[]);
