/* A mesh that a caller of the library gave as arrays. Needs no PETSc. */
#pragma once
#include <stddef.h>
#include <stdint.h>

/* Named cells, or named facets. */
typedef struct {
  char name[128];
  int dim;
  size_t count;
  int32_t *items; /* [count] cells by number, or [count][dim + 1] vertices of facets */
} ShaleElementGroup;

typedef struct ShaleMeshArrays {
  int dim; /* 0 if there is no mesh */
  size_t vertex_count, cell_count, group_count;
  double *coordinates; /* [vertex_count][dim], m */
  int32_t *cells;      /* [cell_count][dim + 1] */
  ShaleElementGroup *groups;
  uint64_t topology; /* a hash of all but the coordinates */
} ShaleMeshArrays;
