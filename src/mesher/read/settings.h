/* What the user said about a fracture file. */
#pragma once
#include "text/text.h"

/* What a row of a table holds, in the order of the words of -layout. */
typedef enum {
  LAYOUT_SEGMENTS,
  LAYOUT_POLYLINES,
  LAYOUT_POINTS,
  LAYOUT_POLYGONS,
  LAYOUT_ELLIPSES, /* PorePy's nine columns */
  LAYOUT_CENTRES,  /* a centre, an orientation and a size; known by the columns' names alone */
  LAYOUT_UNKNOWN
} Layout;

/* NULL and 0 stand for nothing said. */
typedef struct {
  Layout layout;
  const char *columns, *id_column, *part_column, *set_column;
  const char *aperture_column, *permeability_column;
  const char *layer, *sheet, *crs, *target_crs;
  double aperture_unit, permeability_unit, angle_unit; /* m, m^2 and radians */
  int disc_corners;
  bool unit_given;   /* -length_unit, which overrules the file's */
  bool z_axis_given; /* -z_axis, which overrules a column's name */
  bool auxiliary;    /* the file holds lines or polygons that are not fractures */
  bool outline;      /* the file holds the edges of the domain */
  ShaleTextOptions text;
} ReadSettings;
