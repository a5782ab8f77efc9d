/* Where a grid lies in a mesh. A grid has coordinates of its own, in its file's unit: along i,
   along j, and the depth (or, in a table, the height). The frame maps them to the mesh's. */
#pragma once
#include "case/grid/grid.h"

typedef struct {
  int dim;
  double lower[3], upper[3];
  bool z_is_depth;    /* by the mesh's file */
  double length_unit; /* the same */
} ShaleMeshExtents;

/* The grid's extent in its own coordinates. */
typedef struct {
  double low[3], high[3];
  bool sized[3];     /* the file gives the cells' sizes; otherwise each has size 1 */
  bool placed[3];    /* it also says where they are */
  double first[3];   /* the middle of cell 1,1,1 */
  double along_i[2]; /* the direction in which i grows, in plan */
} ShaleGridBounds;

/* The mesh's coordinates are q = matrix g + shift for the grid's g. A 2D mesh has two of these
   three: the plan, or a vertical section. */
typedef struct {
  int axes[3]; /* which of the three each of the mesh's axes is */
  double matrix[3][3], shift[3];
  ShaleGridBounds bounds;
  double share_x; /* the squared cosine of the angle between i and the mesh's x */
} ShaleFrame;

/* Notes each guess, and where cell 1,1,1 lies. */
bool ShaleFrameCreate(const ShaleGrid *grid, const ShaleGridBounds *bounds,
                      const ShaleMeshExtents *mesh, ShaleFrame *frame, ShaleMessage *message);

/* Turns a point of the mesh into the grid's coordinates, in place. The one that a 2D mesh lacks is
   the grid's middle. */
void ShaleFrameApply(const ShaleFrame *frame, int dim, double point[3]);
