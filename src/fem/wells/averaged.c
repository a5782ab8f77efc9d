/* A path lies at half the height H of a fracture of conductivity c. The mesh does not see the flow
   converge on it, so the index stands for that, in two parts.

   Gas that enters the fracture above and below the slot flows straight to it. For each metre of the
   slot that gives

     beta = c / (H / 12 + skin r / 2).

   Gas that comes along the fracture enters near the slot's ends. A conformal map gives the steady
   flow to a slot of length l in a strip: from each side it meets the resistance G / (pi c), with

     G = -ln(rho + (1/2 - rho) (1 - exp(-pi l / H))) + skin pi r / (pi r + l),   rho = 2 pi r / H.

   For l << H that is a round hole of the radius r + l / 4. The first part alone conducts
   sqrt(beta c H) tanh(l / 2 sqrt(beta / (c H))) of that flow, and each end gets the rest. */
#include "fem/wells/averaged.h"

/* A point is a vertical well, open over the whole height. */
PetscReal ShaleAveragedResistance(const ShaleWellCase *well, PetscReal height)
{
  return fmax(1e-3, well->path.count && !well->path.is_point
                        ? log(height / (2 * PETSC_PI * well->radius))
                        : PETSC_PI * well->radius / height);
}

static PetscReal SlotResistance(const ShaleWellCase *well, const ShaleContact *contact,
                                PetscReal height)
{
  const PetscReal rho = exp(-ShaleAveragedResistance(well, height) - fmin(well->skin, 0));

  return ShaleContactSkin(well, contact) -
         log(rho - fmax(0, 0.5 - rho) * expm1(-PETSC_PI * contact->length / height));
}

/* The piece at one end; of several there, the one that conducts best. */
static const ShalePiece *PieceAt(const ShaleContact *contact, int end, PetscReal slack)
{
  const ShalePiece *best = NULL;

  for (const ShalePiece *p = contact->pieces; p < contact->pieces + contact->count; p++)
    if (ShaleDistance(p->ends[end], contact->ends[end]) <= slack &&
        (!best || p->facet->conductivity > best->facet->conductivity))
      best = p;
  return best;
}

/* From a slot's end to the nearest tip of its fracture, but at most the reach. degrees counts each
   vertex's facets, and a boundary that holds its pressure. */
static PetscReal DistanceToTip(const ShaleContacts *contacts, const PetscInt degrees[],
                               const ShaleContact *contact, const ShalePiece *piece, int end,
                               PetscReal height)
{
  const PetscReal *point = contact->ends[end], *normal = piece->facet->shape.normal;
  PetscReal nearest = SHALE_TIP_REACH * height;

  for (PetscInt f = 0; f < contacts->facet_count; f++)
    for (PetscInt a = 0; a < 2; a++) {
      const ShaleSimplex *facet = &contacts->facets[f].shape;
      const PetscReal *tip = facet->points[a];

      if (degrees[facet->unknowns[a]] == 1 && ShaleAreParallel(normal, facet->normal) &&
          fabs(ShaleDot(normal, tip) - ShaleDot(normal, point)) <=
              0.1 * ShaleDistance(tip, point) + 1e-6 * height)
        nearest = fmin(nearest, ShaleDistance(tip, point));
    }
  return nearest;
}

/* A tip at the distance d from the slot's middle mirrors the slot, which adds
   -ln(1 - exp(-4 pi d / H)) to G. At the very tip that doubles G, as only one wing is left. */
static PetscReal MirroredResistance(const ShaleWellCase *well, const ShaleContact *contact,
                                    PetscReal gap, PetscReal height)
{
  const PetscReal distance = fmax(gap + contact->length / 2, ShaleWellRadius(well) / 2);

  return -log(-expm1(-4 * PETSC_PI * distance / height));
}

/* Each vertex takes the part of a piece in its half of the facet. */
static void AddAlong(const ShalePiece *piece, PetscReal beta, PetscReal index[])
{
  const ShaleSimplex *facet = &piece->facet->shape;
  PetscReal from[4], to[4];

  (void)ShaleSimplexWeights(facet, piece->ends[0], from);
  (void)ShaleSimplexWeights(facet, piece->ends[1], to);
  for (PetscInt a = 0; a < 2; a++)
    index[facet->unknowns[a]] +=
        beta * piece->facet->conductivity * facet->measure *
        fabs(PetscClipInterval(to[a], 0.5, 1) - PetscClipInterval(from[a], 0.5, 1));
}

/* Where fractures cross at the well, a vertex takes the greatest of their ends' indices. */
PetscErrorCode ShaleAveragedIndex(const ShaleWellCase *well, const ShaleContacts *contacts,
                                  PetscReal height, const int held[], PetscReal index[])
{
  const PetscReal beta = 1 / (height / 12 + fmax(well->skin, 0) * well->radius / 2); /* over c */
  const PetscReal reach = SHALE_TIP_REACH * height;
  PetscReal *at_ends;
  PetscInt *degrees;

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc2(contacts->vertex_count, &at_ends, contacts->vertex_count, &degrees));
  for (PetscInt v = 0; v < contacts->vertex_count; v++) degrees[v] = held[v];
  for (PetscInt f = 0; f < contacts->facet_count; f++)
    for (PetscInt a = 0; a < 2; a++) degrees[contacts->facets[f].shape.unknowns[a]]++;
  for (size_t k = 0; k < contacts->count; k++) {
    const ShaleContact *contact = &contacts->items[k];
    const PetscReal length = contact->length;
    const ShalePiece *ends[2];
    PetscReal gaps[2], resistance, rest;
    PetscInt vertices[2];

    for (int end = 0; end < 2; end++) {
      ends[end] = PieceAt(contact, end, well->radius / 100);
      vertices[end] = ShaleNearestVertex(ends[end]->facet, contact->ends[end]);
      gaps[end] = DistanceToTip(contacts, degrees, contact, ends[end], end, height);
    }
    resistance = SlotResistance(well, contact, height);
    if (!well->path.is_point)
      resistance += MirroredResistance(well, contact, fmin(gaps[0], gaps[1]), height) -
                    MirroredResistance(well, contact, reach, height);
    rest = PETSC_PI / resistance - sqrt(beta * height) * tanh(length / 2 * sqrt(beta / height));
    if (vertices[0] == vertices[1] && length < height) {
      /* The mesh then has the resistance from the slot's ends to its middle too. */
      at_ends[vertices[0]] =
          fmax(at_ends[vertices[0]],
               PETSC_PI * (ends[0]->facet->conductivity + ends[1]->facet->conductivity) /
                   fmax(resistance - PETSC_PI * length / (2 * height), resistance / 2));
      continue;
    }
    for (size_t p = 0; p < contact->count; p++) AddAlong(&contact->pieces[p], beta, index);
    /* Little gas comes from beyond the end of a long slot if the tip is near. */
    for (int end = 0; end < 2; end++)
      at_ends[vertices[end]] =
          fmax(at_ends[vertices[end]], rest * ends[end]->facet->conductivity *
                                           (1 - tanh(length / height) * (1 - gaps[end] / reach)));
  }
  for (PetscInt v = 0; v < contacts->vertex_count; v++) index[v] += at_ends[v];
  PetscCall(PetscFree2(at_ends, degrees));
  PetscFunctionReturn(PETSC_SUCCESS);
}
