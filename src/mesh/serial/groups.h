/* A mesh's physical groups and regions, and the choice of fractures among them. Needs no PETSc. */
#pragma once
#include "text/message.h"

#include <stddef.h>
#include <stdint.h>

/* Where a region's elements lie. Saved meshes hold these numbers. */
typedef enum {
  SHALE_LOCATION_CELL,
  SHALE_LOCATION_INSIDE,   /* facets between two cells */
  SHALE_LOCATION_BOUNDARY, /* facets of one cell */
  SHALE_LOCATION_LOOSE, /* of a facet's dimension and within the cells' box, but no cell's facet */
  SHALE_LOCATION_STRAY, /* the same, outside that box */
} ShaleLocation;

/* Tag 0 stands for the elements that the file puts in no group. */
typedef struct {
  int32_t dim, tag;
  char name[128]; /* "" if it has none */
} ShaleGroup;

typedef struct {
  int32_t location, fracture;
  int32_t first, count; /* its groups, in members */
  double aperture;      /* in the file's unit; 0 if none */
  double permeability;  /* m^2; 0 if none */
  int64_t element;      /* one element's tag and centre, for messages */
  double centre[3];
} ShaleRegion;

typedef struct ShaleMeshGroups {
  int32_t dim, group_count, region_count, member_count;
  double length_unit;  /* the file's own, m; 0 if none */
  double step_spacing; /* of the steps that -accuracy chose with this mesh; 0 if none */
  double accuracy;     /* that it met; 0 if none */
  bool z_is_depth;     /* the file says that z points down */
  char choice[512];    /* which groups are the fractures and why */
  ShaleGroup *groups;
  ShaleRegion *regions;
  int32_t *members;
} ShaleMeshGroups;

/* Allocates the arrays, zeroed, for the counts that are set. False if memory ran out. */
bool ShaleMeshGroupsAllocate(ShaleMeshGroups *groups);
void ShaleMeshGroupsDestroy(ShaleMeshGroups *groups);

/* Sets chosen[region]; see ShaleMeshChooseRegions. */
bool ShaleMeshGroupsChoose(const ShaleMeshGroups *groups, const char *option, const char *names,
                           int lowest, int highest, bool *chosen, ShaleMessage *message);

/* Sets each region's fracture flag and the choice, from the value of -mesh_fractures. */
bool ShaleMeshGroupsChooseFractures(ShaleMeshGroups *groups, const char *path, const char *names,
                                    ShaleMessage *message);

/* A point as text, with the digits that map coordinates need. */
typedef struct {
  char text[80];
} ShalePointText;

ShalePointText ShalePointFormat(int dim, const double *point);
