/* From a job to a checked mesh. Nothing here prints, writes a file or keeps state. */
#pragma once
#include "mesher/clean/clean.h"
#include "mesher/output/mesh.h"

/* Refuses sizes that would make too many elements, or that Gmsh cannot resolve. */
bool MesherCheckSizes(const Job *job, ShaleMessage *message);

/* Cleans and meshes, and notes each fracture's fate in the job. The caller destroys the mesh. */
bool MesherRun(Job *job, Changes *changes, Mesh *mesh, ShaleMessage *message);
