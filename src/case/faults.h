/* Faults are the fractures that have a normal permeability. They shape the mesh's unknowns. */
#pragma once
#include "case/mesh_source.h"

/* Whether the faults of both split a mesh in the same way. */
bool ShaleFaultZonesAgree(const ShaleMeshSource *a, const ShaleMeshSource *b);
