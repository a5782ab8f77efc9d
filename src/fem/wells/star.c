#include "fem/wells/star.h"
#include "fem/ghosts.h"

/* What each crossing sums over the facets around it, with their conductivity c = k_f w. */
enum { WEIGHTS, LOGARITHMS, ANGLES, CONDUCTIVITY, OTHER_WELLS, SUMS };

static void AddCorner(const ShaleSimplex *facet, PetscInt a, PetscReal conductivity,
                      const PetscReal index[], PetscReal *const sums[SUMS])
{
  const PetscInt i = facet->unknowns[a];
  PetscReal lengths[2], opposite, angle;

  for (PetscInt k = 0; k < 2; k++) {
    const PetscInt b = (a + 1 + k) % 3;
    const PetscReal weight =
        -conductivity * facet->measure * ShaleDot(facet->gradients[a], facet->gradients[b]);

    lengths[k] = ShaleDistance(facet->points[a], facet->points[b]);
    sums[WEIGHTS][i] += weight;
    sums[LOGARITHMS][i] += weight * log(lengths[k]);
    sums[OTHER_WELLS][i] += index[facet->unknowns[b]] > 0;
  }
  opposite = ShaleDistance(facet->points[(a + 1) % 3], facet->points[(a + 2) % 3]);
  angle =
      atan2(4 * facet->measure, PetscSqr(lengths[0]) + PetscSqr(lengths[1]) - PetscSqr(opposite));
  sums[ANGLES][i] += conductivity * angle;
  sums[CONDUCTIVITY][i] = PetscMax(sums[CONDUCTIVITY][i], conductivity);
}

/* Radial flow has the potential ln r_j at the neighbours j. It balances at the crossing if that has
   the potential ln r_0, where

     sum_j T_j (ln r_j - ln r_0) = sum_facets c angle.

   Then WI = 2 pi c / (ln(r_0 / r) + skin). Six equilateral triangles give r_0 = 0.163 h. */
PetscErrorCode ShaleWellFitToStars(const ShaleRock *rock, const ShaleWellCase *well,
                                   PetscReal index[])
{
  const ShaleMesh *mesh = rock->mesh;
  PetscReal *sums[SUMS];
  ShaleSimplex facet;

  PetscFunctionBeginUser;
  if (mesh->dim != 3 || !well->path.count) PetscFunctionReturn(PETSC_SUCCESS);
  for (int k = 0; k < SUMS; k++) PetscCall(PetscCalloc1(mesh->local, &sums[k]));
  for (PetscInt f = 0; f < mesh->fractures.count; f++)
    for (PetscInt a = 0; a < 3; a++) {
      ShaleProperties properties;

      if (!(index[mesh->fractures.unknowns[3 * f + a]] > 0)) continue;
      ShaleSimplexOf(mesh, &mesh->fractures, f, &facet);
      properties = ShaleRockOfFracture(rock, f, &facet);
      AddCorner(&facet, a, properties.permeability[0] * properties.width, index, sums);
    }
  for (int k = 0; k < SUMS; k++)
    PetscCall(ShaleGhostsCombine(mesh, k == CONDUCTIVITY ? MAX_VALUES : ADD_VALUES, sums[k]));
  for (PetscInt i = 0; i < mesh->local; i++) {
    PetscReal resistance;

    if (!(sums[WEIGHTS][i] > 0) || sums[OTHER_WELLS][i] > 0) continue;
    resistance = (sums[LOGARITHMS][i] - sums[ANGLES][i]) / sums[WEIGHTS][i] - log(well->radius);
    index[i] =
        2 * PETSC_PI * sums[CONDUCTIVITY][i] / PetscMax(PetscMax(resistance, 0) + well->skin, 1e-3);
  }
  for (int k = 0; k < SUMS; k++) PetscCall(PetscFree(sums[k]));
  PetscFunctionReturn(PETSC_SUCCESS);
}
