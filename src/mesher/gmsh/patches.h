/* Meshes a 3D network that we have cut ourselves. */
#pragma once
#include "mesher/dense/arrangement.h"
#include "mesher/output/mesh.h"

bool MeshPatches(const Job *job, const Arrangement *arrangement, const Sizing *sizing, Mesh *mesh,
                 ShaleMessage *message);
