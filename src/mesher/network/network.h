/* The fractures as they were read or generated: polylines in 2D, planar polygons in 3D. */
#pragma once
#include "mesher/geometry/geometry.h"
#include "text/message.h"

#define MAX_SETS 1000
#define MAX_COORDINATE 1e12
/* A polygon's corners may stand this far off its plane, relative to its size. */
#define MAX_WARP 1e-3
/* The checks on a polygon compare all pairs of its sides. */
#define MAX_CORNERS 2000

/* What became of a fracture. From FATE_EMPTY on, it has no element of its own in the mesh. */
typedef enum {
  FATE_KEPT,
  FATE_EMPTY,
  FATE_OUTSIDE,
  FATE_DUPLICATE,
  FATE_SHORT,
  FATE_MERGED,
  FATE_COUNT
} Fate;

typedef struct {
  int first, count;    /* in the network's points */
  int set;             /* -1 for none */
  double aperture;     /* in the coordinates' unit; 0 for none */
  double permeability; /* m^2; 0 for none */
  long place;          /* the line or feature of the file; 0 if generated */
  bool auxiliary;      /* the mesh follows it, but it is no fracture */
  bool staged;         /* a hydraulic fracture, whose points cleaning does not move */
  bool clipped;
  bool joined; /* a part lives on in an edge that is booked to its neighbour along a trace */
  Fate fate;
} Fracture;

typedef struct {
  char name[104];
  double size; /* of its elements; 0 for that of all fractures */
} Set;

/* The coordinate system of a map. The texts are WKT, and NULL if there is none. */
typedef struct {
  char *mesh;
  char *file;             /* only if the map was projected from it */
  Box file_box, mesh_box; /* around the fractures, before and after that */
} MapSystem;

typedef struct {
  int dimension; /* 0 until something settles it */
  Points points;
  LIST(Fracture) fractures;
  LIST(Set) sets;
  Points wells;      /* where the well crosses the staged fractures */
  Points well_paths; /* the two ends of each straight piece of other wells */
  Points fine_lines; /* the two ends of each line that the mesh is refined towards */
  bool has_box;      /* the file gave the domain */
  Box box;
  double length_unit; /* m; 0 if unknown */
  MapSystem map;
  bool z_is_depth;
  bool sets_are_edges;    /* of an outline, so that they may have the names of a box's walls */
  const char *layout;     /* in words, for the report */
  const char *place_name; /* "line" or "feature" */
  double max_fractures;
} Network;

void NetworkDestroy(Network *network);

/* Adds a fracture made of the points from its first one to the last one appended. */
bool NetworkAdd(Network *network, Fracture fracture, ShaleMessage *message);

/* The set for a label in a file, added if new; -1 for an empty label. */
bool NetworkSet(Network *network, const char *label, int *set, ShaleMessage *message);

/* Of two fractures in the same place, whether the first one stays. -1 stands for no fracture. */
bool NetworkPrefers(const Network *network, int first, int second);

static inline bool NetworkIsFracture(const Network *network, int source)
{
  return source >= 0 && !network->fractures.items[source].auxiliary;
}

static inline Point *NetworkPoints(const Network *network, const Fracture *fracture)
{
  return fracture->count ? network->points.items + fracture->first : NULL;
}

/* Metres per unit of the coordinates. */
static inline double NetworkUnit(const Network *network)
{
  return network->length_unit > 0 ? network->length_unit : 1;
}

/* A fracture's length or area. */
double NetworkMeasure(const Network *network, const Fracture *fracture);

/* The name of the wall 2 * axis + (0 for low, 1 for high). */
const char *WallName(const Network *network, int wall);
