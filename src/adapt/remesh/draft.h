/* A serial simplex mesh that can be edited. Needs no PETSc.

   Beside its cells it holds the features that an edit must keep, as simplices with fewer corners:
   the facets of fractures, boundaries and interfaces, and in 3D the ridges where these meet, bend
   or end. Every edit treats all of them alike, and so serves 2D and 3D. */
#pragma once
#include "adapt/remesh/tensor.h"
#include "mesh/serial/mesh.h"

typedef struct {
  int32_t count;      /* of corners; 0 once it is removed */
  int32_t corners[4]; /* a cell's are positively oriented; in a draft, the unused are -1 */
  int32_t region;     /* the serial mesh's */
  uint32_t zone;      /* tells apart what must not merge within a region */
  float quality;      /* a cell's: 1 if it is equilateral in the metric, and 0 if it is flat */
} ShaleElement;

typedef struct {
  double x[3];
  ShaleTensor size;   /* H, whose eigenvalues are the wanted lengths of edges along its axes */
  ShaleTensor metric; /* H^-2, in which such an edge has length 1 */
  int32_t *ball;      /* the elements that have this corner; none once it is removed */
  int32_t degree, room;
  int32_t freedom; /* the dimension of the feature within which it may move; 0 pins it */
  int32_t edited;  /* the last pass in which its ball changed */
  int32_t mark;    /* scratch, for lists of neighbours */
} ShaleVertex;

typedef struct {
  int dim;
  int32_t vertex_count, element_count; /* removed ones included */
  size_t vertex_room, element_room;
  ShaleVertex *vertices;
  ShaleElement *elements;
  int32_t spare; /* a removed element, whose first corner names the next; or -1 */
  int32_t cell_count, pass, mark;
  bool failed; /* memory ran out, and the draft can only be destroyed */
} ShaleDraft;

/* An operation gives up on an edge or a vertex that has more elements or neighbours than this. */
#define SHALE_LIST_ROOM 1024

typedef struct {
  int32_t count, items[SHALE_LIST_ROOM];
} ShaleIndexList;

void ShaleDraftDestroy(ShaleDraft *draft);

/* The first returns the new vertex, or -1. Both may move the arrays. */
int32_t ShaleDraftAddVertex(ShaleDraft *draft, const double x[3]);
void ShaleDraftAdd(ShaleDraft *draft, ShaleElement element);
void ShaleDraftRemove(ShaleDraft *draft, int32_t element);
void ShaleDraftSetSize(ShaleDraft *draft, int32_t vertex, const ShaleTensor *size);

/* The elements that have the edge ab. Returns the least dimension among them; 0 if there are none
   or too many. */
int ShaleDraftShell(const ShaleDraft *draft, int32_t a, int32_t b, ShaleIndexList *shell);
/* The other corners of a vertex's elements of this dimension. False if there are too many. */
bool ShaleDraftNeighbours(ShaleDraft *draft, int32_t vertex, int dimension,
                          ShaleIndexList *neighbours);

/* dim! times a cell's signed volume. */
double ShaleDraftDeterminant(const ShaleDraft *draft, const int32_t corners[4]);
/* Not positive for a cell that is flat or inside out. */
double ShaleDraftQuality(const ShaleDraft *draft, const int32_t corners[4]);
/* An edge's length in the metric. */
double ShaleDraftLength(const ShaleDraft *draft, int32_t a, int32_t b);
/* A facet's unit normal. */
void ShaleDraftNormal(const ShaleDraft *draft, const ShaleElement *facet, double normal[3]);

/* The vector from a to b, and its length. */
double ShaleDraftEdge(const ShaleDraft *draft, int32_t a, int32_t b, double edge[3]);

/* For an element of a draft. These two have no branches, which would often be mispredicted. */
static inline bool ShaleHasCorner(const ShaleElement *element, int32_t vertex)
{
  int found = 0;

  for (int k = 0; k < 4; k++) found |= element->corners[k] == vertex;
  return found;
}

static inline ShaleElement ShaleWithCorner(ShaleElement element, int32_t old, int32_t new)
{
  for (int k = 0; k < 4; k++)
    element.corners[k] = element.corners[k] == old ? new : element.corners[k];
  return element;
}
