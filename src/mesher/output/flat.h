/* Gmsh sometimes leaves a tetrahedron without volume, on four points of one fracture. */
#pragma once
#include "mesher/output/mesh.h"

/* Removes such cells by splitting their neighbours and the facets between them. */
void MeshRemoveFlatCells(Mesh *mesh);
