#include "fem/transfer.h"
#include "fem/ghosts.h"

/* Sums over the facets of faults, kept at the link between the matrix and the fault. */
typedef struct {
  PetscReal *through[SHALE_FLUXES]; /* [links], G */
  PetscReal *into[SHALE_FLUXES];    /* [links], Z */
  PetscReal *area,
      *conductance; /* [local], a fault's area at its unknown, and the Darcy flux's G */
  PetscReal *storage;
  const int *fixed_by; /* that of the boundaries; may be NULL */
} Faults;

/* Whether three or more sides meet at the vertex of a fault's unknown. */
static bool IsJunction(const ShaleMesh *mesh, const ShaleLinks *links, PetscInt side,
                       PetscInt fault)
{
  PetscInt link = ShaleLinksFind(links, side, fault), sides = 0;

  while (link > 0 && links->ends[link - 1][1] == fault) link--;
  for (PetscInt i = links->ends[link][0]; i < fault; i++) sides += !ShaleIsFracture(mesh, i);
  return sides > 2;
}

/* The faults at a junction share one pressure, which would let gas pass to every side at once. A
   boundary that holds the end of a fault would feed both sides likewise. But such a pressure
   reaches along a fault only as far as

     lambda = (w / 2) sqrt(k_f / k_n).

   So of the length l that belongs to the corner, only the share tanh(l / lambda) / (l / lambda) is
   joined to it, as in a cooling fin. This returns the rest, which joins only the facet's
   own two sides. */
static PetscReal DirectShare(const ShaleSimplex *facet, PetscInt corner, PetscReal aperture,
                             PetscReal along, PetscReal across)
{
  const PetscReal length = 0.5 / sqrt(ShaleDot(facet->gradients[corner], facet->gradients[corner]));
  const PetscReal ratio = fmin(length / (aperture / 2 * sqrt(along / across)), 1e6);

  return ratio > 0 ? 1 - tanh(ratio) / ratio : 0;
}

/* A fracture facet F with the normal n gives the link at each of its d corners

     sigma = zeta_mf (|F| / d) n . K n,

   where K is the matrix's coefficient of the flux, averaged over the cells beside F. On a fault the
   same amount goes to Z instead. Each half of the fault's aperture w also has the conductance

     G = (|F| / d) (k_n / (w / 2)) (n . K n) / (n . k n),

   so that it resists all three fluxes as the same thickness of rock would. A fault on the outer
   boundary has one side, with w in place of w / 2. */
static void AddSide(const ShaleRock *rock, const ShaleFaultZone zones[], const ShaleLinks *links,
                    PetscInt s, PetscReal *const weights[SHALE_FLUXES], const Faults *faults)
{
  const ShaleMesh *mesh = rock->mesh;
  const ShaleSides *sides = &mesh->sides;
  const PetscInt dim = mesh->dim, zone = sides->fault[s];
  ShaleSimplex cell, facet;
  ShaleProperties properties, fault = {0};
  ShaleCoefficients coefficients;
  PetscReal weight, area, normal[SHALE_FLUXES], through = 0, aperture = 0;

  ShaleSimplexOf(mesh, &mesh->cells, sides->cell[s], &cell);
  ShaleSimplexInit(mesh, dim, &sides->fracture[s * dim], &facet);
  properties = ShaleRockOfCell(rock, sides->cell[s], &cell);
  coefficients = ShaleMatrixCoefficients(rock->description, &properties);
  for (int t = 0; t < SHALE_FLUXES; t++)
    normal[t] = ShaleTensorProduct(facet.normal, coefficients.fluxes[t], facet.normal);
  weight = rock->description->transfer * sides->fraction[s] * facet.measure * properties.width /
           (PetscReal)dim;
  area = facet.measure * properties.width / (PetscReal)dim;
  if (zone >= 0) {
    fault = ShaleRockOfSide(rock, s, &facet);
    aperture = fault.width / rock->thickness;
    through = area * zones[zone].permeability / (aperture * sides->fraction[s]);
  }
  for (PetscInt a = 0; a < dim; a++) {
    const PetscInt own = sides->matrix[s * dim + a], beyond = sides->beyond[s * dim + a];
    const PetscInt link = ShaleLinksFind(links, own, facet.unknowns[a]);
    const bool held = faults->fixed_by && faults->fixed_by[facet.unknowns[a]] >= 0;
    const PetscReal direct =
        zone >= 0 && beyond != own && (held || IsJunction(mesh, links, own, facet.unknowns[a]))
            ? DirectShare(&facet, a, aperture, fault.permeability[0], zones[zone].permeability)
            : 0;

    for (int t = 0; t < SHALE_FLUXES; t++) {
      if (weights[t]) (zone < 0 ? weights[t] : faults->into[t])[link] += weight * normal[t];
      if (zone < 0) continue;
      faults->through[t][link] += (1 - direct) * through * normal[t] / normal[SHALE_DARCY];
      /* Two halves in series have G / 2, and each side adds half of that. */
      if (direct > 0 && weights[t])
        weights[t][ShaleLinksFind(links, own, beyond)] +=
            direct * through * normal[t] / normal[SHALE_DARCY] / 4;
    }
    if (zone < 0) continue;
    faults->area[facet.unknowns[a]] += area;
    faults->conductance[facet.unknowns[a]] += through;
  }
}

/* The sides a and b of a fault meet at its mid-plane, from where Z leads into the fault's own
   unknown f. Eliminating the mid-plane's pressure, with N = Z + sum_a G_a, leaves the links

     sigma_ab = G_a G_b / N,    sigma_af = G_a Z / N.

   So the resistance across is w / k_n whatever zeta_mf is, and a large k_n gives the plain
   fracture. The links of f are first to end - 1. */
static void EliminateMidPlane(const ShaleLinks *links, PetscInt first, PetscInt end,
                              const PetscReal through[], const PetscReal into[],
                              PetscReal weights[])
{
  PetscReal all_into = 0, all = 0;

  for (PetscInt a = first; a < end; a++) {
    all_into += into[a];
    all += into[a] + through[a];
  }
  for (PetscInt a = first; all > 0 && a < end; a++) {
    weights[a] += through[a] * (all_into / all);
    for (PetscInt b = first; b < a; b++)
      weights[ShaleLinksFind(links, links->ends[a][0], links->ends[b][0])] +=
          through[a] * (through[b] / all);
  }
}

/* The fault's unknown at the vertex of a fracture unknown that it cuts off; otherwise -1. */
static PetscInt CuttingFault(const ShaleMesh *mesh, PetscInt unknown)
{
  PetscInt first = unknown;

  while (ShaleIsFracture(mesh, first - 1)) first--;
  return first < unknown ? first : -1;
}

/* A fracture of aperture w_c that a fault cuts along the length L gives its link to the fault

     sigma = w_c L k_n / (w / 2).

   L is the thickness in 2D, and in 3D half of each edge along the cut. */
static void AddCuts(const ShaleRock *rock, const ShaleLinks *links, const Faults *faults,
                    PetscReal darcy[])
{
  const ShaleMesh *mesh = rock->mesh;
  ShaleSimplex facet;

  for (PetscInt f = 0; f < mesh->fractures.count; f++) {
    ShaleSimplexOf(mesh, &mesh->fractures, f, &facet);
    for (PetscInt a = 0; a < facet.corners; a++) {
      const PetscInt fault = CuttingFault(mesh, facet.unknowns[a]);
      PetscReal length = mesh->dim == 2; /* a facet's width includes the thickness */

      if (fault < 0) continue;
      for (PetscInt b = 0; mesh->dim == 3 && b < facet.corners; b++)
        if (CuttingFault(mesh, facet.unknowns[b]) >= 0)
          length += ShaleDistance(facet.points[a], facet.points[b]) / 2;
      darcy[ShaleLinksFind(links, fault, facet.unknowns[a])] +=
          ShaleRockOfFracture(rock, f, &facet).width * length * faults->conductance[fault] /
          faults->area[fault];
    }
  }
}

static PetscErrorCode AddFaults(const ShaleRock *rock, const ShaleLinks *links,
                                const Faults *faults, PetscReal *const weights[SHALE_FLUXES])
{
  const ShaleMesh *mesh = rock->mesh;

  PetscFunctionBeginUser;
  for (int t = 0; t < SHALE_FLUXES; t++) {
    if (!weights[t]) continue;
    PetscCall(ShaleLinksSum(mesh, links, faults->through[t]));
    PetscCall(ShaleLinksSum(mesh, links, faults->into[t]));
    for (PetscInt first = 0, end = 0; first < links->count && links->ends[first][1] < mesh->owned;
         first = end) {
      while (end < links->count && links->ends[end][1] == links->ends[first][1]) end++;
      EliminateMidPlane(links, first, end, faults->through[t], faults->into[t], weights[t]);
    }
  }
  PetscCall(ShaleGhostsCombine(mesh, ADD_VALUES, faults->area));
  PetscCall(ShaleGhostsCombine(mesh, ADD_VALUES, faults->conductance));
  AddCuts(rock, links, faults, weights[SHALE_DARCY]);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleTransferIntegrate(const ShaleRock *rock, const ShaleMeshSource *source,
                                      const int *fixed_by, const ShaleLinks *links,
                                      PetscReal *const weights[SHALE_FLUXES])
{
  const size_t count = source->fault_count ? links->count : 0,
               local = source->fault_count ? rock->mesh->local : 0;
  Faults faults = {.fixed_by = fixed_by};

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc3(2 * count * SHALE_FLUXES + 1, &faults.storage, local, &faults.area, local,
                         &faults.conductance));
  for (size_t t = 0; t < SHALE_FLUXES; t++) {
    faults.through[t] = faults.storage + 2 * t * count;
    faults.into[t] = faults.through[t] + count;
  }
  for (PetscInt s = 0; s < rock->mesh->sides.count; s++)
    AddSide(rock, source->faults, links, s, weights, &faults);
  if (source->fault_count) PetscCall(AddFaults(rock, links, &faults, weights));
  PetscCall(PetscFree3(faults.storage, faults.area, faults.conductance));
  PetscFunctionReturn(PETSC_SUCCESS);
}
