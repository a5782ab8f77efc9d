/* A grid of rectangular columns: a deck's DX, DY, DZ and TOPS, or the cells of a table. */
#pragma once
#include "case/grid/frame.h"
#include "case/grid/points.h"

typedef struct {
  double *edges[3]; /* cells + 1 each; the last is NULL if each column has layers of its own */
  ShaleGridBounds bounds;
} ShaleBlocks;

/* Gives each axis that has no edges cells of size 1, and sets the bounds. */
bool ShaleBlocksComplete(const ShaleGrid *grid, ShaleBlocks *blocks, ShaleMessage *message);

/* Destroy the blocks also after a failure. */
bool ShaleBlocksFromDeck(const ShaleGrid *grid, ShaleBlocks *blocks, ShaleMessage *message);
void ShaleBlocksDestroy(ShaleBlocks *blocks);

bool ShaleBlocksLocate(const ShaleGrid *grid, const ShaleBlocks *blocks, ShaleGridPoints *points,
                       ShaleMessage *message);
