/* The rock's properties at any cell or fracture facet: the base values or the grid's, times the
   random fields, and then the zones in their order. */
#pragma once
#include "fem/grid_rock.h"

typedef struct {
  PetscReal permeability[3], porosity;
  PetscReal width;  /* what turns the simplex's measure into a volume */
  PetscReal barren; /* the share of the volume that holds no gas, not even adsorbed: 1 - NTG */
  bool closed;      /* a fracture that has yet to open */
} ShaleProperties;

typedef struct {
  const ShaleMesh *mesh;
  const ShaleRockCase *description;
  PetscReal thickness;  /* 1 in 3D */
  PetscReal *random;    /* [local], a Gaussian field of unit variance; NULL if there is none */
  ShaleGridSample grid; /* at the cells' centres, borrowed; zeros if there is none */
  ShaleSelection *zones;
  ShaleZoneKind *kinds;
  PetscReal closed_from; /* zones that open then or later are closed; at first infinity */
} ShaleRock;

PetscErrorCode ShaleRockInit(const ShaleMesh *mesh, const ShaleRockCase *description,
                             ShaleRock *rock);
PetscErrorCode ShaleRockClear(ShaleRock *rock);

/* Whether all cells have the same properties, and these the same along each axis. */
bool ShaleRockIsUniform(const ShaleRock *rock);

ShaleProperties ShaleRockOfCell(const ShaleRock *rock, PetscInt cell, const ShaleSimplex *simplex);
ShaleProperties ShaleRockOfFracture(const ShaleRock *rock, PetscInt facet,
                                    const ShaleSimplex *simplex);
/* The same for the fracture facet of one of the mesh's sides. */
ShaleProperties ShaleRockOfSide(const ShaleRock *rock, PetscInt side, const ShaleSimplex *simplex);
