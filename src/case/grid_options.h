/* The options of a property grid, and what the cases of reruns and derivatives share of it. */
#pragma once
#include "case/grid/sample.h"
#include "case/options.h"

/* The first reading of the file. */
typedef struct ShaleGridFile ShaleGridFile;

/* The grid's rock in the cells of one mesh; see fem/grid_rock.h. */
typedef struct ShaleMeshGrid {
  int users;
  const struct ShaleMesh *mesh;
  ShaleGridSample sample;
  ShaleNotices notices;
} ShaleMeshGrid;

/* Fills the grid, whose arrays belong to *file. That is the earlier one, which may be NULL, if
   neither the files nor the options have changed. */
void ShaleGridOptionsRead(ShaleOptions *options, const ShaleTextOptions *text, ShaleZAxis z_axis,
                          ShaleGridFile *earlier, ShaleGrid *grid, ShaleGridFile **file);
void ShaleGridFileRelease(ShaleGridFile **file);
void ShaleMeshGridRelease(ShaleMeshGrid **grid);
