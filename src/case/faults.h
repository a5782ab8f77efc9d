/* Faults are the fractures that have a normal permeability. They shape the mesh's unknowns. */
#pragma once
#include "case/case.h"

/* Fills the mesh's fault zones from -fracture_normal_permeability and the rock zones. */
void ShaleCaseReadFaults(ShaleCase *description);

/* Whether the faults of both split a mesh in the same way. */
bool ShaleFaultZonesAgree(const ShaleMeshSource *a, const ShaleMeshSource *b);
