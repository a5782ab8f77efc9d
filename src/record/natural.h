/* Vectors in the natural order, which no partition changes: matrix unknowns, then fracture ones.
   Each rank holds an even share of it. */
#pragma once
#include "base/hdf5.h"
#include "mesh/mesh.h"

typedef enum { SHALE_PART_MATRIX, SHALE_PART_FRACTURES, SHALE_PART_ALL } ShalePart;

typedef struct {
  const ShaleMesh *mesh;
  Vec vector;
  VecScatter scatter;
  PetscInt first, end;
} ShaleNatural;

PetscErrorCode ShaleNaturalInit(const ShaleMesh *mesh, ShaleNatural *natural);
PetscErrorCode ShaleNaturalClear(ShaleNatural *natural);

/* Moves values from the mesh's order to natural->vector, or back. */
PetscErrorCode ShaleNaturalMove(ShaleNatural *natural, ScatterMode direction, Vec values);

/* This rank's rows of a part. offset is where they start in natural->vector. */
ShaleH5Slab ShaleNaturalSlab(const ShaleNatural *natural, ShalePart part, PetscInt *offset);

/* Writes a part of natural->vector. */
PetscErrorCode ShaleNaturalWrite(ShaleNatural *natural, ShaleH5 *file, const char *name,
                                 ShalePart part);
