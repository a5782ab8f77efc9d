/* What depends on the mesh alone, and is shared by the models of reruns. */
#pragma once
#include "fem/kernels/graph.h"

typedef struct {
  int users;
  ShaleGraph graph;
  /* Over this rank's cells, with hat functions phi; NULL until ShaleIntegralsCompute. */
  PetscReal *stiffness; /* [graph.size], -int grad phi_i . grad phi_j */
  PetscReal *mass;      /* [graph.size], -int phi_i phi_j */
  PetscReal *volume;    /* [local], int phi_i */
} ShaleIntegrals;

/* Gives the caller a share of existing, or new ones if that is NULL. */
PetscErrorCode ShaleIntegralsGet(const ShaleMesh *mesh, ShaleIntegrals *existing,
                                 ShaleIntegrals **integrals);
PetscErrorCode ShaleIntegralsRelease(ShaleIntegrals **integrals);

/* Does nothing the second time. */
PetscErrorCode ShaleIntegralsCompute(const ShaleMesh *mesh, ShaleIntegrals *integrals);
