/* Gmsh's MSH formats 2.2 and 4.1, ASCII and binary. Needs no PETSc. */
#pragma once
#include "case/mesh_arrays.h"
#include "mesh/serial/groups.h"
#include "mesh/serial/mesh.h"

#define SHALE_MSH_MAX_ELEMENTS 5e8

typedef struct {
  size_t max_bytes;     /* -max_file_size; 0 for the default */
  double max_elements;  /* -max_elements; 0 for the default */
  const char *encoding; /* -text_encoding; NULL or "" to detect it */
} ShaleMshOptions;

/* Reads and checks a mesh from memory, where a NUL follows the size bytes. Frees them as soon as
   they are read. The mesh is sorted along the curve, and every outer facet has a region. The caller
   destroys the mesh and the groups, also after a failure. */
bool ShaleMshDecode(const char *path, char *bytes, size_t size, const ShaleMshOptions *options,
                    ShaleSerialMesh *serial, ShaleMeshGroups *groups, ShaleMessage *message);

/* The same checks and result for a mesh given as arrays. Messages number its items from 0. */
bool ShaleMshFromArrays(const char *name, const ShaleMeshArrays *arrays, ShaleSerialMesh *serial,
                        ShaleMeshGroups *groups, ShaleMessage *message);
