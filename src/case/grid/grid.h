/* Rock properties on a grid, and what the readers of its formats share. */
#pragma once
#include "text/text.h"

/* Rock properties on a Cartesian grid, x fastest. What the file does not give is NULL. */
typedef struct {
  size_t cells[3];
  double *edges[3]; /* cells[d] + 1 rising positions, or NULL if the file has none */
  bool from_top;    /* Eclipse order: the last axis that has several cells counts down */
  double *porosity;
  double *permeability[3]; /* along x, y and z; only [0] if isotropic */
} ShaleGrid;

void ShaleGridDestroy(ShaleGrid *grid);

enum { SHALE_GRID_POROSITY = 3, SHALE_GRID_PROPERTIES }; /* after the three permeabilities */

static inline double **ShaleGridProperty(ShaleGrid *grid, int property)
{
  return property == SHALE_GRID_POROSITY ? &grid->porosity : &grid->permeability[property];
}

/* In floating point, since a claimed shape may overflow any integer. */
static inline double ShaleGridSize(const size_t cells[3])
{
  return (double)cells[0] * (double)cells[1] * (double)cells[2];
}

/* Refuses a porosity outside (0, 1] and a permeability that is not positive. */
bool ShaleGridCheckValue(int property, double value, const char *name, long line,
                         ShaleMessage *message);
/* Takes the file's own shape, which must be the user's but for axes of one cell. */
bool ShaleGridSetShape(ShaleGrid *grid, const size_t cells[3], const char *name,
                       ShaleMessage *message);
