/* How many unknowns each vertex of a subdomain has, and in which order the vertices are stored. */
#pragma once
#include "mesh/plex/faults.h"

/* The two kinds of unknown, which are also the fields of the DM's section. */
enum { SHALE_MATRIX, SHALE_FRACTURE, SHALE_KINDS };

typedef struct {
  PetscInt *count[SHALE_KINDS];   /* [vertices], the same on all ranks that have the vertex */
  PetscInt *natural[SHALE_KINDS]; /* [vertices], of its first unknown among those of that kind */
  PetscInt total[SHALE_KINDS];
  PetscInt *position; /* [vertices], among the DM's vertices, where the owned ones come first */
  PetscInt owned;     /* vertices */
  ShaleFaults faults;
} ShaleLayout;

PetscErrorCode ShaleLayoutInit(const ShaleMeshSource *source, const ShaleSubdomain *subdomain,
                               PetscReal length_unit, ShaleLayout *layout);
PetscErrorCode ShaleLayoutClear(ShaleLayout *layout);
