/* The two formats of a property grid. Each finds grid->cells holding the user's shape, or zeros,
   and fills in what the file gives. */
#pragma once
#include "text/inputs.h"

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

bool ShaleGridIsEclipse(const char *text);
bool ShaleGridParseEclipse(const char *name, const char *text, size_t max_cells, ShaleGrid *grid,
                           ShaleMessage *message);
bool ShaleGridParseTable(const char *name, const char *text, ShaleGrid *grid,
                         ShaleMessage *message);
