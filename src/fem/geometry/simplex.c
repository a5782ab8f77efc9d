#include "fem/geometry/simplex.h"

static void Cross(const PetscReal a[3], const PetscReal b[3], PetscReal product[3])
{
  product[0] = a[1] * b[2] - a[2] * b[1];
  product[1] = a[2] * b[0] - a[0] * b[2];
  product[2] = a[0] * b[1] - a[1] * b[0];
}

void ShaleSimplexInit(const ShaleMesh *mesh, PetscInt corners, const PetscInt unknowns[],
                      ShaleSimplex *simplex)
{
  static const PetscReal factorial[] = {1, 1, 2, 6};
  PetscReal edges[3][3] = {{0}, {0, 0, 1}}, dual[3][3], determinant;

  *simplex = (ShaleSimplex){.corners = corners};
  for (PetscInt a = 0; a < corners; a++) simplex->unknowns[a] = unknowns[a];
  for (PetscInt a = 0; a < corners; a++)
    for (PetscInt d = 0; d < mesh->dim; d++) {
      simplex->points[a][d] = mesh->coordinates[unknowns[a] * mesh->dim + d];
      simplex->centre[d] += simplex->points[a][d];
    }
  for (int d = 0; d < 3; d++) {
    simplex->centre[d] /= (PetscReal)corners;
    for (PetscInt a = 1; a < corners; a++)
      edges[a - 1][d] = simplex->points[a][d] - simplex->points[0][d];
  }
  /* Unit vectors across the simplex complete its edges to a basis; the gradients are the dual. */
  if (corners < 4) {
    Cross(edges[0], edges[1], edges[2]);
    determinant = PetscSqrtReal(ShaleDot(edges[2], edges[2]));
    for (int d = 0; d < 3; d++) simplex->normal[d] = edges[2][d] /= determinant;
  }
  for (int a = 0; a < 3; a++) Cross(edges[(a + 1) % 3], edges[(a + 2) % 3], dual[a]);
  determinant = ShaleDot(edges[0], dual[0]);
  simplex->measure = PetscAbsReal(determinant) / factorial[corners - 1];
  for (PetscInt a = 1; a < corners; a++)
    for (int d = 0; d < 3; d++) {
      simplex->gradients[a][d] = dual[a - 1][d] * (1 / determinant);
      simplex->gradients[0][d] -= simplex->gradients[a][d];
    }
}

PetscReal ShaleSimplexWeights(const ShaleSimplex *simplex, const PetscReal point[3],
                              PetscReal weights[4])
{
  PetscReal offset[3], least = 1;

  for (int d = 0; d < 3; d++) offset[d] = point[d] - simplex->points[0][d];
  for (PetscInt a = 0; a < simplex->corners; a++) {
    weights[a] = (a == 0) + ShaleDot(simplex->gradients[a], offset);
    least = PetscMin(least, weights[a]);
  }
  return least;
}

PetscReal ShaleMeshExtent(const ShaleMesh *mesh)
{
  PetscReal extent = 0;

  for (PetscInt d = 0; d < mesh->dim; d++)
    extent = PetscMax(extent, mesh->upper[d] - mesh->lower[d]);
  return extent;
}
