/* Makes features of the places that options give by their coordinates, so that every mesh has them
   exactly: the sides of boxes, and the points where wells cross fractures. */
#pragma once
#include "adapt/remesh/draft.h"
#include "case/case.h"
#include "mesh/mesh.h"

/* The draft is that of the mesh, in metres. */
PetscErrorCode ShalePlacesImprint(const ShaleCase *description, const ShaleMesh *mesh,
                                  ShaleDraft *draft);

bool ShaleElementIsFracture(const ShaleMesh *mesh, const ShaleElement *element);
