/* A file of rock properties on a grid: what the user said of it, and what a first reading found.
   The values themselves are not kept. They are read when the mesh is known, for the cells that a
   rank needs. */
#pragma once
#include "case/grid/cells.h"
#include "case/z_axis.h"
#include "text/deck/deck.h"

#include <stdint.h>

/* What a deck says, besides its arrays' values. */
typedef struct {
  double unit, map_unit;          /* metres in its lengths and in those of MAPAXES; 0 if unstated */
  bool mapped;                    /* it has MAPAXES, and coordinates that are relative to them */
  double map_axes[6];             /* a point on the y axis, the origin, and a point on the x axis */
  double *sizes[3];               /* DXV, DYV and DZV, or NULL */
  bool pillars, corners;          /* it has COORD, and ZCORN */
  double depths[2];               /* the range of ZCORN */
  double first_depth;             /* of the middle of the first pillar's top cell */
  unsigned sources[SHALE_ARRAYS]; /* the arrays that each one is computed from */
  long last_change[SHALE_ARRAYS]; /* how many keywords have been read once it is final */
} ShaleDeckSummary;

typedef struct {
  /* From the user. */
  ShaleDeckSource source;
  const char *sheet, *columns;
  size_t given[3]; /* -grid_cells, or zeros */
  int box_count;
  double box[6];
  double unit;  /* -grid_length_unit; 0 if not given */
  bool flip[3]; /* -grid_flip */
  size_t layer; /* -grid_layer, from 1; 0 if not given */
  ShaleZAxis z_axis;
  /* From the file. */
  size_t cells[3];
  bool is_deck;
  double table_unit; /* metres in the unit that a table names for its positions; 0 if none */
  unsigned arrays;   /* those that it sets */
  ShaleDeckSummary deck;
  uint64_t hash;
} ShaleGrid;

void ShaleGridDestroy(ShaleGrid *grid);

/* In floating point, since a claimed shape may overflow any integer. */
static inline double ShaleGridSize(const size_t cells[3])
{
  return (double)cells[0] * (double)cells[1] * (double)cells[2];
}

/* Refuses a shape of the file's that is not the user's, but for axes of one cell. */
bool ShaleGridCheckShape(const ShaleGrid *grid, const size_t cells[3], ShaleMessage *message);

bool ShaleGridOutOfMemory(const ShaleGrid *grid, ShaleMessage *message);

/* The cell along an axis that holds the position, or the nearest one. There are count + 1 edges. */
size_t ShaleEdgesFind(const double *edges, size_t count, double position);
