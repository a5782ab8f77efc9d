/* The transfer of gas between fractures and the matrix, and across faults. */
#pragma once
#include "fem/coefficients.h"
#include "fem/kernels/links.h"

/* Adds each flux's transfer coefficients to weights[flux][link], where that is not NULL. A link
   that several ranks have gets a part of its weight on each. */
PetscErrorCode ShaleTransferIntegrate(const ShaleRock *rock, const ShaleMeshSource *source,
                                      const int *fixed_by, const ShaleLinks *links,
                                      PetscReal *const weights[SHALE_FLUXES]);
