/* What depends on the mesh alone, and is shared by the models of reruns. */
#pragma once
#include "fem/kernels/graph.h"
#include "fem/kernels/links.h"

typedef struct {
  int users;
  const ShaleMesh *mesh;
  ShaleGraph graph;
  ShaleLinks links;
  /* Over this rank's cells, with hat functions N; NULL until ShaleIntegralsCompute. */
  PetscReal *stiffness; /* [graph.size], -int grad N_i . grad N_j */
  PetscReal *mass;      /* [graph.size], -int N_i N_j */
  PetscReal *volume;    /* [local], int N_i */
} ShaleIntegrals;

/* Gives the caller a reference to existing, or new ones if that is NULL or another mesh's. */
PetscErrorCode ShaleIntegralsGet(const ShaleMesh *mesh, ShaleIntegrals *existing,
                                 ShaleIntegrals **integrals);
PetscErrorCode ShaleIntegralsRelease(ShaleIntegrals **integrals);

/* Does nothing the second time. */
PetscErrorCode ShaleIntegralsCompute(const ShaleMesh *mesh, ShaleIntegrals *integrals);
