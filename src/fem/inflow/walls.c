#include "fem/inflow/walls.h"

enum { MOST_TRIED = 12, MOST_IMAGES = 4000 };

/* The plane of a facet, normal . x = position. */
typedef struct {
  PetscReal normal[3], position;
  PetscReal size; /* the facet's longest edge */
} Plane;

static bool LiesIn(const ShaleSimplex *facet, const Plane *plane)
{
  return fabs(ShaleDot(facet->normal, plane->normal)) > 1 - 1e-8 &&
         fabs(ShaleDot(facet->centre, plane->normal) - plane->position) < 1e-4 * plane->size;
}

/* Makes planes[count] that of the nearest closed facet in none of the planes before it. Its size is
   0 if there is no such facet within two of its edges from the wellbore. */
static PetscErrorCode FindNextPlane(const ShalePatch *patch, const int *fixed_by, int count,
                                    Plane planes[])
{
  const ShaleMesh *mesh = patch->mesh;
  Plane *next = &planes[count];
  struct {
    double distance;
    int rank;
  } nearest = {.distance = INFINITY};

  PetscFunctionBeginUser;
  *next = (Plane){0};
  for (PetscInt f = 0; f < mesh->boundary.count; f++) {
    ShaleSimplex facet;
    bool open = fixed_by, known = false;

    if (!ShalePatchIsWithin(patch, &mesh->boundary, f, 2)) continue;
    ShaleSimplexOf(mesh, &mesh->boundary, f, &facet);
    for (PetscInt a = 0; a < facet.corners; a++) open = open && fixed_by[facet.unknowns[a]] >= 0;
    for (int k = 0; k < count; k++) known = known || LiesIn(&facet, &planes[k]);
    if (open || known || ShaleBoreDistance(patch->bore, facet.centre) >= nearest.distance) continue;
    nearest.distance = ShaleBoreDistance(patch->bore, facet.centre);
    memcpy(next->normal, facet.normal, sizeof next->normal);
    next->position = ShaleDot(facet.normal, facet.centre);
    next->size = ShaleMeshLongestEdge(mesh, facet.corners, facet.unknowns);
  }
  PetscCallMPI(MPI_Comm_rank(mesh->comm, &nearest.rank));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &nearest, 1, MPI_DOUBLE_INT, MPI_MINLOC, mesh->comm));
  PetscCallMPI(MPI_Bcast(next, sizeof *next, MPI_BYTE, nearest.rank, mesh->comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* side is 1 if all of the patch lies where the normal points, -1 if none does, and else 0. */
static PetscErrorCode FindSide(const ShalePatch *patch, const Plane *plane, int *side)
{
  const ShaleMesh *mesh = patch->mesh;
  int found[2] = {0};

  PetscFunctionBeginUser;
  for (PetscInt i = 0; i < mesh->owned; i++) {
    PetscReal point[3], height;

    if (!patch->near[i]) continue;
    ShaleMeshPoint(mesh, i, point);
    height = ShaleDot(plane->normal, point) - plane->position;
    if (fabs(height) > 1e-4 * plane->size) found[height > 0] = 1;
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, found, 2, MPI_INT, MPI_MAX, mesh->comm));
  *side = found[1] - found[0];
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Images close only walls that are parallel or at right angles. Those of two parallel walls go on
   for two facets' lengths, beyond which they add nothing that the elements would not resolve. */
static void AddWall(ShaleBore *bore, const Plane *plane, int side)
{
  ShaleWalls *opposite = NULL;
  int images = 1;

  for (ShaleWalls *walls = bore->walls; walls < bore->walls + bore->wall_count; walls++) {
    const PetscReal cosine = side * ShaleDot(walls->normal, plane->normal);

    if (cosine < 1e-8 - 1 && isinf(walls->high)) opposite = walls;
    else if (fabs(cosine) > 1e-4) return;
    else images *= 4 * walls->periods + 3;
  }
  if (opposite) {
    opposite->high = -side * plane->position;
    opposite->periods = (int)fmin(ceil(plane->size / (opposite->high - opposite->low)),
                                  MOST_IMAGES / (4.0 * images));
    return;
  }
  bore->walls[bore->wall_count++] = (ShaleWalls){
      .normal = {side * plane->normal[0], side * plane->normal[1], side * plane->normal[2]},
      .low = side * plane->position,
      .high = INFINITY};
}

/* A plane that cuts the patch is no wall, since its images might lie in the rock. */
PetscErrorCode ShalePatchFindWalls(const ShalePatch *patch, const int *fixed_by)
{
  Plane planes[MOST_TRIED];
  int side = 0;

  PetscFunctionBeginUser;
  for (int k = 0; k < MOST_TRIED; k++) {
    PetscCall(FindNextPlane(patch, fixed_by, k, planes));
    if (planes[k].size == 0) break;
    PetscCall(FindSide(patch, &planes[k], &side));
    if (side) AddWall(patch->bore, &planes[k], side);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}
