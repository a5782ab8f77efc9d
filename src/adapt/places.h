/* Makes features of the places that options give by their coordinates, so that every mesh has them
   exactly: the sides of boxes, and the points where wells cross fractures. */
#pragma once
#include "adapt/remesh/draft.h"
#include "fem/geometry/simplex.h"

/* In 3D, facets of this many radii at a well keep it at one vertex once they are halved. */
#define SHALE_SLOT_SIZE 22

/* Where a well crosses a fracture, or an end of where it runs along one; see fem/wells/contacts.h.
 */
typedef struct {
  double x[3], normal[3], radius;
  double size; /* in 3D, the least for the facets there: the index has the flow nearer than that */
} ShaleSlotPoint;

typedef struct {
  size_t count, room;
  ShaleSlotPoint *items; /* the caller frees them */
} ShaleSlotPoints;

static inline bool ShaleSlotIsNear(const ShaleSlotPoint *point, const double x[3])
{
  return ShaleDistance(point->x, x) < 2 * point->size;
}

PetscErrorCode ShalePlacesFindSlots(const ShaleCase *description, const ShaleMesh *mesh,
                                    ShaleSlotPoints *points);

/* The draft is that of the mesh, in metres. */
PetscErrorCode ShalePlacesImprint(const ShaleCase *description, const ShaleMesh *mesh,
                                  ShaleDraft *draft);

bool ShaleElementIsFracture(const ShaleMesh *mesh, const ShaleElement *element);
