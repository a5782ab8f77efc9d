/* The case of an input that differs a little from a simulation's, on that simulation's unknowns.
   A model of it gives the change in the residual, for derivatives. */
#pragma once
#include "library/setup.h"

typedef struct {
  ShaleRequest request;
  ShaleCase *description;
  const ShaleMesh *mesh; /* the setup's, or moved */
  ShaleMesh moved;
} ShaleVariant;

/* Collective. The input's mesh must be the setup's, but that the vertices of a mesh in memory may
   have moved. The variant must not be copied. Clear it also after a failure. */
PetscErrorCode ShaleVariantInit(const ShaleSetup *setup, const struct ShaleInput *input,
                                ShaleVariant *variant);
PetscErrorCode ShaleVariantClear(ShaleVariant *variant);
