/* The finished mesh: what Gmsh made, its checks, and the file. */
#pragma once
#include "mesher/job.h"

typedef struct {
  int vertices[4];
} Cell;

/* A face of a cell that is on a fracture, on a wall, or both. */
typedef struct {
  int vertices[3];
  int source; /* the fracture, or -1 */
  int wall;   /* or -1 */
} Facet;

typedef struct {
  int dimension;
  Points vertices;
  LIST(Cell) cells;
  LIST(Facet) facets;
} Mesh;

#define SLIVER_ANGLE (5 * DEGREE)

typedef struct {
  double angle; /* the smallest, between sides or between faces, in radians */
  Point centre;
  int slivers; /* cells with an angle below SLIVER_ANGLE */
} WorstCell;

void MeshDestroy(Mesh *mesh);
/* Drops unused vertices and orients the cells. Fails unless the cells fill the domain and every
   facet is a face of the right number of them. */
bool MeshCheck(Mesh *mesh, double domain_measure, ShaleMessage *message);
WorstCell MeshWorstCell(const Mesh *mesh);
double MeshFacetMeasure(const Mesh *mesh, const Facet *facet);

/* Fails if the file could not be written, so that no time goes into a mesh that would be lost. */
bool MeshCheckWritable(const char *path, ShaleMessage *message);
/* Writes MSH 4.1. An earlier file is replaced only by a whole one. Sorts the facets. */
bool MeshWrite(Mesh *mesh, const Job *job, ShaleMessage *message);
