/* What the models share of their use of Gmsh. */
#pragma once
#include "mesher/output/mesh.h"

typedef struct {
  const Job *job;
  const Sizing *sizing;
  double scale; /* a power of two that brings the domain to about 1, for Gmsh's fixed tolerances */
  Indices numbers; /* the mesh's vertex for each of Gmsh's nodes */
  Mesh *mesh;
  ShaleMessage *message;
} Engine;

bool EngineStart(Engine *engine);
void EngineStop(Engine *engine);
void EngineSet(const char *option, double value);
/* Fails with Gmsh's own words if it has met an error. */
bool EngineCheck(const Engine *engine, int status);
/* Meshes the model, and takes the vertices and cells. */
bool EngineGenerate(Engine *engine);
/* Takes the elements on one curve in 2D, or one surface in 3D. */
bool EngineTakeFacets(Engine *engine, int entity, int source, int wall);
