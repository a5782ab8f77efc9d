#include "fem/wells/contacts.h"
#include "fem/ghosts.h"

#define SLACK 1e-6 /* of a hat function, within which a point counts as in a facet */

/* A point is one leg with equal ends. */
typedef struct {
  double *corners;
  int legs, stride;
  PetscReal radius;
} Path;

static const PetscReal *Corner(const Path *path, int leg, int end)
{
  return path->corners + (ptrdiff_t)3 * (leg + end * path->stride);
}

static void Between(const PetscReal a[3], const PetscReal b[3], PetscReal t, PetscReal point[3])
{
  for (int d = 0; d < 3; d++) point[d] = a[d] + t * (b[d] - a[d]);
}

static PetscReal DistanceToLeg(const PetscReal point[3], const PetscReal a[3], const PetscReal b[3])
{
  PetscReal offset[3], along[3], foot[3], square;

  for (int d = 0; d < 3; d++) {
    offset[d] = point[d] - a[d];
    along[d] = b[d] - a[d];
  }
  square = ShaleDot(along, along);
  Between(a, b, square > 0 ? PetscClipInterval(ShaleDot(offset, along) / square, 0, 1) : 0, foot);
  return ShaleDistance(point, foot);
}

static bool IsNear(const Path *path, const ShaleSimplex *facet, PetscReal reach)
{
  PetscReal size = 0;

  for (PetscInt a = 0; a < facet->corners; a++)
    size = fmax(size, ShaleDistance(facet->centre, facet->points[a]));
  for (int k = 0; k < path->legs; k++)
    if (DistanceToLeg(facet->centre, Corner(path, k, 0), Corner(path, k, 1)) <= 1.01 * size + reach)
      return true;
  return false;
}

static PetscErrorCode ListOwnFacets(const ShaleRock *rock, const Path *path, PetscReal reach,
                                    PetscMPIInt *count, ShaleNearFacet **facets)
{
  const ShaleMesh *mesh = rock->mesh;
  ShaleSimplex facet;
  PetscReal *near;
  size_t room = 0;

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc1(mesh->local + 1, &near));
  for (PetscInt f = 0; f < mesh->fractures.count; f++) {
    ShaleSimplexOf(mesh, &mesh->fractures, f, &facet);
    if (!IsNear(path, &facet, reach)) continue;
    for (PetscInt a = 0; a < facet.corners; a++) near[facet.unknowns[a]] = 1;
  }
  PetscCall(ShaleGhostsCombine(mesh, MAX_VALUES, near));
  for (PetscInt f = 0; f < mesh->fractures.count; f++) {
    ShaleProperties properties;
    PetscInt unknowns[4];
    bool wanted = false;

    ShaleMeshUnknownsOf(mesh, &mesh->fractures, f, unknowns);
    for (PetscInt a = 0; a < mesh->dim; a++) wanted = wanted || near[unknowns[a]] > 0;
    if (!wanted) continue;
    ShaleSimplexOf(mesh, &mesh->fractures, f, &facet);
    properties = ShaleRockOfFracture(rock, f, &facet);
    for (PetscInt a = 0; a < mesh->dim; a++) facet.unknowns[a] = mesh->natural[unknowns[a]];
    PetscCheck(ShaleReserve(facets, &room, *count, sizeof **facets), PETSC_COMM_SELF, PETSC_ERR_MEM,
               "out of memory");
    (*facets)[(*count)++] =
        (ShaleNearFacet){facet, properties.permeability[0] * properties.width / rock->thickness};
  }
  PetscCall(PetscFree(near));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static int CompareFacets(const void *left, const void *right)
{
  const ShaleSimplex *a = left, *b = right;

  for (PetscInt k = 0; k < a->corners; k++)
    if (a->unknowns[k] != b->unknowns[k]) return a->unknowns[k] < b->unknowns[k] ? -1 : 1;
  return 0;
}

static PetscErrorCode GatherFacets(const ShaleRock *rock, const Path *path, PetscReal reach,
                                   ShaleContacts *contacts)
{
  const ShaleMesh *mesh = rock->mesh;
  PetscMPIInt ranks, count = 0, *counts, *starts;
  ShaleNearFacet *own = NULL;
  MPI_Datatype type;

  PetscFunctionBeginUser;
  PetscCall(ListOwnFacets(rock, path, reach, &count, &own));
  PetscCallMPI(MPI_Comm_size(mesh->comm, &ranks));
  PetscCall(PetscCalloc2(ranks, &counts, ranks + 1, &starts));
  PetscCallMPI(MPI_Allgather(&count, 1, MPI_INT, counts, 1, MPI_INT, mesh->comm));
  for (PetscMPIInt r = 0; r < ranks; r++) starts[r + 1] = starts[r] + counts[r];
  contacts->facet_count = starts[ranks];
  PetscCall(PetscMalloc2(starts[ranks] + 1, &contacts->facets, mesh->dim * starts[ranks] + 1,
                         &contacts->vertices));
  PetscCallMPI(MPI_Type_contiguous(sizeof *own, MPI_BYTE, &type));
  PetscCallMPI(MPI_Type_commit(&type));
  PetscCallMPI(
      MPI_Allgatherv(own, count, type, contacts->facets, counts, starts, type, mesh->comm));
  PetscCallMPI(MPI_Type_free(&type));
  PetscCall(PetscFree2(counts, starts));
  free(own);
  qsort(contacts->facets, contacts->facet_count, sizeof *contacts->facets, CompareFacets);
  for (PetscInt f = 0; f < contacts->facet_count; f++)
    for (PetscInt a = 0; a < mesh->dim; a++)
      contacts->vertices[contacts->vertex_count++] = contacts->facets[f].shape.unknowns[a];
  PetscCall(PetscSortRemoveDupsInt(&contacts->vertex_count, contacts->vertices));
  for (PetscInt f = 0; f < contacts->facet_count; f++)
    for (PetscInt a = 0, *unknowns = contacts->facets[f].shape.unknowns; a < mesh->dim; a++)
      PetscCall(
          PetscFindInt(unknowns[a], contacts->vertex_count, contacts->vertices, &unknowns[a]));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Narrows the range of t to where first + t (last - first) >= 0. */
static void Narrow(PetscReal first, PetscReal last, PetscReal range[2])
{
  if (first < 0 && last < 0) range[0] = INFINITY;
  else if (first < 0) range[0] = fmax(range[0], first / (first - last));
  else if (last < 0) range[1] = fmin(range[1], first / (first - last));
}

/* The slot's axis is the shadow of that part of the leg which lies within r cos a / (1 + sin a) of
   the plane. That has the length l of the header, and joins up from one leg to the next. */
static bool Meet(const ShaleSimplex *facet, const PetscReal a[3], const PetscReal b[3],
                 PetscReal radius, ShalePiece *piece)
{
  const PetscReal length = ShaleDistance(a, b), level = ShaleDot(facet->points[0], facet->normal);
  const PetscReal from = ShaleDot(a, facet->normal) - level,
                  to = ShaleDot(b, facet->normal) - level;
  const PetscReal sine = length > 0 ? fmin(1, fabs(to - from) / length) : 1;
  const PetscReal half = radius * sqrt((1 - sine) / (1 + sine));
  PetscReal range[2] = {0, 1}, first[4], last[4];

  Narrow(half - from, half - to, range);
  Narrow(half + from, half + to, range);
  piece->along = sine < 0.1;
  piece->grazing = range[0] > range[1];
  if (piece->grazing && fmin(fabs(from), fabs(to)) > radius) return false;
  if (piece->grazing) range[0] = range[1] = fabs(to) < fabs(from);
  (void)ShaleSimplexWeights(facet, a, first);
  (void)ShaleSimplexWeights(facet, b, last);
  for (PetscInt k = 0; k < facet->corners; k++) Narrow(first[k] + SLACK, last[k] + SLACK, range);
  if (range[0] > range[1]) return false;
  for (int end = 0; end < 2; end++) {
    Between(a, b, range[end], piece->ends[end]);
    for (int d = 0; d < 3; d++)
      piece->ends[end][d] -= (from + range[end] * (to - from)) * facet->normal[d];
  }
  piece->to = piece->from + range[1] * length;
  piece->from += range[0] * length;
  return true;
}

static int ComparePieces(const void *left, const void *right)
{
  const ShalePiece *a = left, *b = right;

  if (a->contact != b->contact) return a->contact < b->contact ? -1 : 1;
  if (a->grazing != b->grazing) return a->grazing ? 1 : -1;
  if (a->from != b->from) return a->from < b->from ? -1 : 1;
  return (a->facet > b->facet) - (a->facet < b->facet);
}

static PetscErrorCode FindPieces(const Path *path, ShaleContacts *contacts)
{
  PetscReal start = 0;

  PetscFunctionBeginUser;
  for (int k = 0; k < path->legs; k++) {
    const PetscReal *a = Corner(path, k, 0), *b = Corner(path, k, 1);

    for (PetscInt f = 0; f < contacts->facet_count; f++) {
      ShalePiece piece = {.facet = &contacts->facets[f], .from = start};

      if (!Meet(&piece.facet->shape, a, b, path->radius, &piece)) continue;
      PetscCheck(ShaleReserve(&contacts->pieces, &contacts->piece_room, contacts->piece_count,
                              sizeof piece),
                 PETSC_COMM_SELF, PETSC_ERR_MEM, "out of memory");
      contacts->pieces[contacts->piece_count++] = piece;
    }
    start += ShaleDistance(a, b);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Whether two pieces lie in one fracture, and the path has not left it between them. */
static bool Adjoin(const ShalePiece *a, const ShalePiece *b, PetscReal radius)
{
  const ShaleSimplex *s = &a->facet->shape, *t = &b->facet->shape;
  bool shared = false;

  if (fmax(a->from - b->to, b->from - a->to) > 2 * radius) return false;
  for (PetscInt j = 0; j < s->corners; j++)
    for (PetscInt k = 0; k < t->corners; k++) shared = shared || s->unknowns[j] == t->unknowns[k];
  return shared &&
         (ShaleAreParallel(s->normal, t->normal) || (s->corners == 2 && a->along && b->along));
}

/* While contacts grow, each one's pieces point to the piece that reaches furthest. */
static bool Extend(ShaleContact *contact, const ShalePiece *piece, PetscReal radius)
{
  const ShalePiece *last = contact->pieces;

  if (!Adjoin(last, piece, radius)) return false;
  if (piece->to > last->to) {
    if (piece->facet->shape.corners == 3 &&
        DistanceToLeg(contact->ends[1], contact->ends[0], piece->ends[1]) > radius)
      return false;
    contact->length += piece->from < last->to ? ShaleDistance(contact->ends[1], piece->ends[1])
                                              : ShaleDistance(piece->ends[0], piece->ends[1]);
    memcpy(contact->ends[1], piece->ends[1], sizeof contact->ends[1]);
    contact->pieces = piece;
  }
  contact->count++;
  return true;
}

/* A leg that only ends near a fracture makes a round slot, unless the next one cuts it there. */
static PetscErrorCode Join(PetscReal radius, ShaleContacts *contacts)
{
  const size_t count = contacts->piece_count;
  ShalePiece *pieces = contacts->pieces;

  PetscFunctionBeginUser;
  if (!count) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscMalloc1(count, &contacts->items));
  qsort(pieces, count, sizeof *pieces, ComparePieces);
  for (ShalePiece *piece = pieces; piece < pieces + count; piece++) {
    ShaleContact *contact = contacts->items + contacts->count;
    bool placed = false;

    piece->contact = SIZE_MAX;
    for (const ShalePiece *other = pieces; piece->grazing && !placed && other < piece; other++)
      placed = !other->grazing && Adjoin(other, piece, radius);
    if (placed) continue;
    while (!placed && contact > contacts->items) placed = Extend(--contact, piece, radius);
    if (!placed) {
      contact = &contacts->items[contacts->count++];
      *contact = (ShaleContact){
          .length = ShaleDistance(piece->ends[0], piece->ends[1]), .pieces = piece, .count = 1};
      memcpy(contact->ends, piece->ends, sizeof contact->ends);
      memcpy(contact->normal, piece->facet->shape.normal, sizeof contact->normal);
    }
    piece->contact = (size_t)(contact - contacts->items);
  }
  qsort(pieces, count, sizeof *pieces, ComparePieces);
  for (size_t k = 0, first = 0; k < contacts->count; first += contacts->items[k++].count)
    contacts->items[k].pieces = pieces + first;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleContactsInit(const ShaleRock *rock, const ShaleWellCase *well, PetscReal reach,
                                 ShaleContacts *contacts)
{
  const ShaleMesh *mesh = rock->mesh;
  Path path = {.stride = !well->path.is_point, .radius = well->radius};
  ShaleMessage message = {""};
  int count;

  PetscFunctionBeginUser;
  *contacts = (ShaleContacts){0};
  if (ShaleWellPathPlace(&well->path, (int)mesh->dim, mesh->lower, mesh->upper, mesh->z_is_depth,
                         mesh->length_unit, &count, &path.corners, &message)) {
    path.legs = count - path.stride;
    memcpy(contacts->landmark, Corner(&path, well->path.survey.count ? count - 1 : 0, 0),
           sizeof contacts->landmark);
    PetscCall(GatherFacets(rock, &path, reach, contacts));
    PetscCall(FindPieces(&path, contacts));
    PetscCall(Join(well->radius, contacts));
  }
  free(path.corners);
  ShaleRequire(!message.text[0], mesh->comm, "%s", message.text);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleContactsClear(ShaleContacts *contacts)
{
  PetscFunctionBeginUser;
  PetscCall(PetscFree2(contacts->facets, contacts->vertices));
  PetscCall(PetscFree(contacts->items));
  free(contacts->pieces);
  *contacts = (ShaleContacts){0};
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Of two that are equally near, the one with the lower natural number. */
PetscInt ShaleNearestVertex(const ShaleNearFacet *facet, const PetscReal point[3])
{
  const PetscInt *vertices = facet->shape.unknowns;
  PetscReal weights[4];
  PetscInt best = 0;

  (void)ShaleSimplexWeights(&facet->shape, point, weights);
  for (PetscInt a = 1; a < facet->shape.corners; a++)
    if (weights[a] > weights[best] + (vertices[a] < vertices[best] ? -SLACK : SLACK)) best = a;
  return vertices[best];
}
