#include "fem/transfer.h"

/* A fracture facet F with the normal n gives the link at each of its d corners

     sigma = zeta_mf (|F| / d) n . K n,

   where K is the matrix's coefficient of the flux, averaged over the cells beside F. */
PetscErrorCode ShaleTransferIntegrate(const ShaleRock *rock, const ShaleLinks *links,
                                      PetscReal *const weights[SHALE_FLUXES])
{
  const ShaleMesh *mesh = rock->mesh;
  const ShaleSides *sides = &mesh->sides;
  const PetscInt dim = mesh->dim;

  PetscFunctionBeginUser;
  for (PetscInt s = 0; s < sides->count; s++) {
    ShaleSimplex cell, facet;
    ShaleProperties properties;
    ShaleCoefficients coefficients;
    PetscReal weight;

    ShaleSimplexOf(mesh, &mesh->cells, sides->cell[s], &cell);
    ShaleSimplexInit(mesh, dim, &sides->fracture[s * dim], &facet);
    properties = ShaleRockOfCell(rock, sides->cell[s], &cell);
    coefficients = ShaleMatrixCoefficients(rock->description, &properties);
    weight = rock->description->transfer * sides->fraction[s] * facet.measure * properties.width /
             (PetscReal)dim;
    for (PetscInt a = 0; a < dim; a++) {
      const PetscInt link = ShaleLinksFind(links, sides->matrix[s * dim + a], facet.unknowns[a]);

      for (int t = 0; t < SHALE_FLUXES; t++)
        if (weights[t])
          weights[t][link] +=
              weight * ShaleTensorProduct(facet.normal, coefficients.fluxes[t], facet.normal);
    }
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}
