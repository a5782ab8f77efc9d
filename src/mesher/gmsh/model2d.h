/* Meshes a cleaned graph. */
#pragma once
#include "mesher/output/mesh.h"

bool MeshTraces(const Job *job, const Graph *graph, const Sizing *sizing, Mesh *mesh,
                ShaleMessage *message);
