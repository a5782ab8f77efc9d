/* The model's terms, and the rock's coefficient in each. With the symbols of docs/methods/model.md:

     term               coefficient in the matrix   law of pressure
     free gas           phi                         c (exp(c_phi (p - p_i)) - S_w ...)
     adsorbed gas       C                           theta (1 - v c)
     Darcy flow         k                           Phi, the integral of (c / mu) dp
     diffusion          phi (1 - S_w) D             c
     surface diffusion  C D_s                       theta

   A fracture has only free gas and Darcy flow, with phi_f and k_f. */
#pragma once
#include "fem/rock.h"

enum { SHALE_DARCY, SHALE_DIFFUSION, SHALE_SURFACE_DIFFUSION, SHALE_FLUXES };
enum { SHALE_FREE_GAS, SHALE_ADSORBED_GAS, SHALE_STORAGE_TERMS };

/* A flux's coefficient is a diagonal tensor. */
typedef struct {
  PetscReal storage[SHALE_STORAGE_TERMS], fluxes[SHALE_FLUXES][3];
} ShaleCoefficients;

static inline ShaleCoefficients ShaleMatrixCoefficients(const ShaleRockCase *rock,
                                                        const ShaleProperties *properties)
{
  const PetscReal net = 1 - properties->barren, pores = net * properties->porosity;
  const PetscReal capacity =
      net * (rock->bulk_capacity + (1 - properties->porosity) * rock->solid_capacity);
  const PetscReal adsorbed =
      rock->pore_capacity > 0 ? fmin(capacity, pores * rock->pore_capacity) : capacity;
  ShaleCoefficients coefficients = {.storage = {pores, adsorbed}};

  for (int d = 0; d < 3; d++) {
    coefficients.fluxes[SHALE_DARCY][d] = properties->permeability[d];
    coefficients.fluxes[SHALE_DIFFUSION][d] = pores * rock->diffusion;
    coefficients.fluxes[SHALE_SURFACE_DIFFUSION][d] = adsorbed * rock->surface_diffusion;
  }
  return coefficients;
}

/* a . K b, for a diagonal tensor K. */
static inline PetscReal ShaleTensorProduct(const PetscReal a[3], const PetscReal diagonal[3],
                                           const PetscReal b[3])
{
  return a[0] * diagonal[0] * b[0] + a[1] * diagonal[1] * b[1] + a[2] * diagonal[2] * b[2];
}
