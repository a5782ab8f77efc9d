/* Runs bin/shaleflow-mesh as a child of this process. The simulator thus never loads Gmsh, and
   outlives its crashes. */
#pragma once
#include "text/options/arguments.h"

/* What the mesher wrote. The caller frees both texts, also after a failure. */
typedef struct {
  char *mesh, *report;
  size_t mesh_size, report_size;
} ShaleMesherOutput;

/* The arguments must not name the mesh's file. */
bool ShaleMesherRun(const ShaleArguments *arguments, ShaleMesherOutput *output,
                    ShaleMessage *message);
