/* Peaceman's idea, on any facets: the index makes the elements and the well together give the exact
   steady flow to the slot. The slot counts as an ellipse with the semi-axes A = l / 2 + r and B =
   r. A fracture of conductivity c that gives it the rate 2 pi c has the potential

     S = ln((s + sqrt(s^2 - f^2)) / (A + B)),   f^2 = A^2 - B^2,

   where s is the mean distance from the foci. S is zero on the ellipse, and far away that of a
   round hole of the radius (A + B) / 2 = r + l / 4. */
#include "fem/wells/resolved.h"

enum { SWEEPS = 100, LEAST_SAMPLES = 64, MOST_SAMPLES = 8192 };
#define LEAST_RESISTANCE 0.1 /* of a slot at one vertex; below it the slot's shape matters */
#define SHORTEST_EDGE 0.75   /* of its length; the flow is not radial at a nearer neighbour */
#define HELD 100 /* an index of this many times its vertex's conductance holds the pressure */

/* T_ab = -int c grad N_a . grad N_b */
static PetscReal Transmissibility(const ShaleNearFacet *facet, PetscInt a, PetscInt b)
{
  return -facet->conductivity * facet->shape.measure *
         ShaleDot(facet->shape.gradients[a], facet->shape.gradients[b]);
}

/* A slot that is small beside the facets is tied to the nearest vertex. Radial flow has the
   potential ln r_j at the neighbours j, and balances if the vertex has ln r_0, where

     sum_j T_j (ln r_j - ln r_0) = sum_facets c angle.

   Then WI = sum_facets c angle / (ln(r_0 / (r + l / 4)) + skin). Six equilateral triangles give
   r_0 = 0.163 h. Returns false if the slot is too large for that. */
static bool TieToVertex(const ShaleWellCase *well, const ShaleContacts *contacts,
                        const ShaleContact *contact, PetscReal index[])
{
  const ShalePiece *middle = &contact->pieces[contact->count / 2];
  PetscReal weights = 0, logarithms = 0, angles = 0, resistance, centre[3];
  PetscInt vertex;

  for (int d = 0; d < 3; d++) centre[d] = (contact->ends[0][d] + contact->ends[1][d]) / 2;
  for (const ShalePiece *p = contact->pieces; p < contact->pieces + contact->count; p++)
    if (ShaleSimplexWeights(&p->facet->shape, centre, (PetscReal[4]){0}) > -1e-6) middle = p;
  vertex = ShaleNearestVertex(middle->facet, centre);
  for (PetscInt k = 0; k < 3 * contacts->facet_count; k++) {
    const ShaleNearFacet *facet = &contacts->facets[k / 3];
    const PetscReal(*points)[3] = facet->shape.points;
    const PetscInt a = k % 3, b = (a + 1) % 3, c = (a + 2) % 3;
    PetscReal ab, ac;

    if (facet->shape.unknowns[a] != vertex) continue;
    ab = ShaleDistance(points[a], points[b]);
    ac = ShaleDistance(points[a], points[c]);
    if (fmin(ab, ac) < SHORTEST_EDGE * contact->length) return false;
    weights += Transmissibility(facet, a, b) + Transmissibility(facet, a, c);
    logarithms += Transmissibility(facet, a, b) * log(ab) + Transmissibility(facet, a, c) * log(ac);
    angles += facet->conductivity *
              atan2(4 * facet->shape.measure,
                    ab * ab + ac * ac - PetscSqr(ShaleDistance(points[b], points[c])));
  }
  resistance = (logarithms - angles) / weights - log(ShaleWellRadius(well) + contact->length / 4);
  if (!(resistance >= LEAST_RESISTANCE)) return false;
  index[vertex] = fmax(index[vertex], angles / (resistance + ShaleContactSkin(well, contact)));
  return true;
}

typedef struct {
  PetscReal centre[3], axes[2][3], semi_axes[2], focus;
} Ellipse;

/* A round slot has no axis of its own, and takes an edge's. */
static Ellipse EllipseOf(const ShaleWellCase *well, const ShaleContact *contact)
{
  const PetscReal radius = ShaleWellRadius(well), *normal = contact->normal;
  const PetscReal(*ends)[3] =
      contact->length > 1e-3 * radius ? contact->ends : contact->pieces->facet->shape.points;
  Ellipse e = {.semi_axes = {contact->length / 2 + radius, radius}};

  e.focus = sqrt(PetscSqr(e.semi_axes[0]) - PetscSqr(radius));
  for (int d = 0; d < 3; d++) {
    e.centre[d] = (contact->ends[0][d] + contact->ends[1][d]) / 2;
    e.axes[0][d] = (ends[1][d] - ends[0][d]) / ShaleDistance(ends[0], ends[1]);
  }
  for (int d = 0; d < 3; d++)
    e.axes[1][d] =
        normal[(d + 1) % 3] * e.axes[0][(d + 2) % 3] - normal[(d + 2) % 3] * e.axes[0][(d + 1) % 3];
  return e;
}

static PetscReal Potential(const Ellipse *e, const PetscReal point[3])
{
  PetscReal foci[2][3], s;

  for (int d = 0; d < 3; d++) {
    foci[0][d] = e->centre[d] - e->focus * e->axes[0][d];
    foci[1][d] = e->centre[d] + e->focus * e->axes[0][d];
  }
  s = fmax(e->semi_axes[0], (ShaleDistance(point, foci[0]) + ShaleDistance(point, foci[1])) / 2);
  return log((s + sqrt(s * s - e->focus * e->focus)) / (e->semi_axes[0] + e->semi_axes[1]));
}

typedef struct {
  PetscReal rate;      /* q_i, its part of 2 pi c */
  PetscReal perimeter; /* its part of the ellipse's, times c */
  PetscReal potential, diagonal, inflow;
} Node;

/* The facet of the contact's fracture that holds a point, with the hat functions there. */
static const ShaleNearFacet *Locate(const ShaleContacts *contacts, const ShaleContact *contact,
                                    const PetscReal point[3], PetscReal slack, PetscInt *last,
                                    PetscReal weights[4])
{
  for (PetscInt k = 0; k < contacts->facet_count; k++) {
    const PetscInt f = (*last + k) % contacts->facet_count;
    const ShaleSimplex *facet = &contacts->facets[f].shape;

    if (fabs(ShaleDot(facet->normal, point) - ShaleDot(facet->normal, facet->centre)) > slack ||
        !ShaleAreParallel(facet->normal, contact->normal) ||
        ShaleSimplexWeights(facet, point, weights) < -1e-9)
      continue;
    *last = f;
    return &contacts->facets[f];
  }
  return NULL;
}

/* The exact rate is uniform in the angle t of the ellipse's point (A cos t, B sin t). */
static void ShareRate(const ShaleContacts *contacts, const ShaleContact *contact, const Ellipse *e,
                      Node nodes[])
{
  PetscInt count = LEAST_SAMPLES, last = 0;

  for (const ShalePiece *p = contact->pieces; p < contact->pieces + contact->count; p++)
    while (count < MOST_SAMPLES &&
           (PetscReal)count * sqrt(p->facet->shape.measure) < LEAST_SAMPLES * e->semi_axes[0])
      count *= 2;
  for (PetscInt k = 0; k < count; k++) {
    const PetscReal step = 2 * PETSC_PI / (PetscReal)count, t = ((PetscReal)k + 0.5) * step;
    const PetscReal a = e->semi_axes[0], b = e->semi_axes[1];
    const ShaleNearFacet *facet;
    PetscReal point[3], weights[4];

    for (int d = 0; d < 3; d++)
      point[d] = e->centre[d] + a * cos(t) * e->axes[0][d] + b * sin(t) * e->axes[1][d];
    facet = Locate(contacts, contact, point, 2 * b, &last, weights);
    for (PetscInt corner = 0; facet && corner < 3; corner++) {
      const PetscReal share = facet->conductivity * step * fmax(weights[corner], 0);

      nodes[facet->shape.unknowns[corner]].rate += share;
      nodes[facet->shape.unknowns[corner]].perimeter += share * hypot(a * sin(t), b * cos(t));
    }
  }
}

/* Solves sum_j T_ij (u_j - u_i) = q_i at the vertices that have a rate, with u = S at the others.
   Those vertices form a narrow band, so damped Jacobi sweeps from S soon converge. */
static PetscErrorCode SolveBand(const ShaleContacts *contacts, const ShaleContact *contact,
                                const Ellipse *e, Node nodes[])
{
  PetscInt count = 0, *band;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(contacts->facet_count, &band));
  for (PetscInt f = 0; f < contacts->facet_count; f++) {
    const ShaleNearFacet *facet = &contacts->facets[f];
    const PetscInt *v = facet->shape.unknowns;

    if (nodes[v[0]].rate + nodes[v[1]].rate + nodes[v[2]].rate == 0 ||
        !ShaleAreParallel(facet->shape.normal, contact->normal))
      continue;
    band[count++] = f;
    for (PetscInt a = 0; a < 3; a++) {
      nodes[v[a]].potential = Potential(e, facet->shape.points[a]);
      nodes[v[a]].diagonal -= Transmissibility(facet, a, a);
    }
  }
  for (int sweep = 0; sweep < SWEEPS; sweep++) {
    for (PetscInt k = 0; k < 3 * count; k++) {
      const ShaleNearFacet *facet = &contacts->facets[band[k / 3]];
      const PetscInt a = k % 3, b = (a + 1) % 3;
      Node *from = &nodes[facet->shape.unknowns[a]], *to = &nodes[facet->shape.unknowns[b]];
      const PetscReal flow = Transmissibility(facet, a, b) * (from->potential - to->potential);

      to->inflow += flow;
      from->inflow -= flow;
    }
    for (Node *node = nodes; node < nodes + contacts->vertex_count; node++) {
      if (node->rate > 0) node->potential += 0.6 * (node->inflow - node->rate) / node->diagonal;
      node->inflow = 0;
    }
  }
  PetscCall(PetscFree(band));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A larger slot gives each vertex its hat function's part q_i of the exact rate, and then
   WI_i = q_i / (u_i + skin r q_i / perimeter_i). */
PetscErrorCode ShaleResolvedIndex(const ShaleWellCase *well, const ShaleContacts *contacts,
                                  PetscReal index[])
{
  Node *nodes;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(contacts->vertex_count, &nodes));
  for (const ShaleContact *c = contacts->items; c && c < contacts->items + contacts->count; c++) {
    const Ellipse e = EllipseOf(well, c);
    const PetscReal skin = fmax(well->skin, 0) * well->radius;

    if (TieToVertex(well, contacts, c, index)) continue;
    PetscCall(PetscArrayzero(nodes, contacts->vertex_count));
    ShareRate(contacts, c, &e, nodes);
    PetscCall(SolveBand(contacts, c, &e, nodes));
    for (PetscInt v = 0; v < contacts->vertex_count; v++) {
      const Node *node = &nodes[v];

      if (node->rate > 0)
        index[v] =
            fmax(index[v], 1 / (fmax(node->potential / node->rate, 1 / (HELD * node->diagonal)) +
                                skin / node->perimeter));
    }
  }
  PetscCall(PetscFree(nodes));
  PetscFunctionReturn(PETSC_SUCCESS);
}
