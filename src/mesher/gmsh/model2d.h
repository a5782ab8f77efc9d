/* Meshes a cleaned graph. */
#pragma once
#include "mesher/output/mesh.h"

/* drawing.h says what rough means. */
bool MeshTraces(const Job *job, const Graph *graph, const Sizing *sizing, bool rough, Mesh *mesh,
                ShaleMessage *message);
