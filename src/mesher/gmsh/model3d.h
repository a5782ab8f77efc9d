/* Has OpenCASCADE cut the job's polygons with each other and with the domain, notes their fates,
   and meshes. */
#pragma once
#include "mesher/network/wells.h"
#include "mesher/output/mesh.h"

bool MeshPolygons(Job *job, const WellPoints *wells, const Sizing *sizing, Mesh *mesh,
                  ShaleMessage *message);
