/* Where a well's point or path meets the fractures. The hole cuts a slot from a fracture's plane: a
   circle of its radius r where it crosses at a right angle, and that circle drawn out by a length l
   where it crosses at the angle a, with l = 2 r (1 / sin a - 1), or runs along the fracture.

   Every rank gets all of this, with the facets around it, so that an index is computed in the same
   way for any partition. */
#pragma once
#include "fem/rock.h"

typedef struct {
  ShaleSimplex shape;     /* its unknowns are places in the list of vertices */
  PetscReal conductivity; /* c = k_f w, m^3 */
} ShaleNearFacet;

/* The part of a slot's axis that one leg has in one facet. */
typedef struct {
  const ShaleNearFacet *facet;
  PetscReal from, to;   /* along the path */
  PetscReal ends[2][3]; /* in the facet */
  bool along;           /* the leg is nearly parallel to the facet */
  bool grazing;         /* it only ends within the radius */
  size_t contact;
} ShalePiece;

/* One slot. It is straight in 3D, and in 2D follows the fracture around bends. */
typedef struct {
  PetscReal ends[2][3], normal[3], length;
  const ShalePiece *pieces; /* in their order along the path */
  size_t count;
} ShaleContact;

typedef struct {
  PetscInt facet_count, vertex_count;
  ShaleNearFacet *facets;
  PetscInt *vertices; /* the fracture unknowns' natural numbers, ascending */
  size_t count, piece_count, piece_room;
  ShalePiece *pieces;
  ShaleContact *items;
  PetscReal landmark[3]; /* for messages: a point, the first corner, or a survey's toe */
} ShaleContacts;

/* Collective. The facets include all that share a vertex with one within this reach of the path. */
PetscErrorCode ShaleContactsInit(const ShaleRock *rock, const ShaleWellCase *well, PetscReal reach,
                                 ShaleContacts *contacts);
PetscErrorCode ShaleContactsClear(ShaleContacts *contacts);

/* The facet's vertex that is nearest to a point in it. */
PetscInt ShaleNearestVertex(const ShaleNearFacet *facet, const PetscReal point[3]);

/* Whether two unit normals are of one fracture, which may bend by 25 degrees. */
static inline bool ShaleAreParallel(const PetscReal a[3], const PetscReal b[3])
{
  return fabs(ShaleDot(a, b)) > 0.9;
}

/* A negative skin acts as a wider hole. */
static inline PetscReal ShaleWellRadius(const ShaleWellCase *well)
{
  return well->radius * exp(fmax(0, -well->skin));
}

/* A positive skin resists on the slot's perimeter, so it counts less as that grows. */
static inline PetscReal ShaleContactSkin(const ShaleWellCase *well, const ShaleContact *contact)
{
  return fmax(well->skin, 0) / (1 + contact->length / (PETSC_PI * well->radius));
}
