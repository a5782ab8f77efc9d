/* The edges of a 3D network. Each lies in a sheet: a plane that holds one or more faces. */
#pragma once
#include "mesher/geometry/geometry.h"

/* Of two vertices that merge, the one that is more firmly held stays where it is. */
typedef enum { HELD_NOT, HELD_BY_CORNER, HELD_BY_WELL, HELD_BY_WALL } Hold;

typedef struct {
  Point at;
  Hold hold;
} WireVertex;

/* An edge that several sheets share is listed for each. Equal ends stand for a single point. */
typedef struct {
  int ends[2], sheet;
} Wire;

typedef struct {
  LIST(WireVertex) vertices;
  LIST(Wire) wires;
  Points normals; /* by sheet, of length 1 */
} Wireframe;

void WireframeAdd(Wireframe *frame, Point from, Point to, int sheet, Hold hold);
void WireframeDestroy(Wireframe *frame);

/* Merges and cuts until no vertex is within the tolerance of another or of a wire, and no two wires
   of a sheet cross. The wires are then sorted by their ends. False if that does not settle. */
bool WireframeWeld(Wireframe *frame, double tolerance);

/* The wires of each sheet. The caller frees the lists and the array. */
Indices *WireframeBySheet(const Wireframe *frame);

static inline Point WireEnd(const Wireframe *frame, int wire, int end)
{
  return frame->vertices.items[frame->wires.items[wire].ends[end]].at;
}

static inline bool WiresCoincide(const Wire *a, const Wire *b)
{
  return a->ends[0] == b->ends[0] && a->ends[1] == b->ends[1];
}
