/* What all readers share: the user's settings, and the checks on each fracture. */
#pragma once
#include "mesher/network/network.h"
#include "text/table/table.h"

typedef enum {
  LAYOUT_SEGMENTS,
  LAYOUT_POLYLINES,
  LAYOUT_POINTS,
  LAYOUT_POLYGONS,
  LAYOUT_UNKNOWN
} Layout;

/* What the user said about the file; NULL and 0 where nothing. */
typedef struct {
  Layout layout;
  const char *columns, *id_column, *set_column, *aperture_column;
  double aperture_unit; /* m */
  bool unit_given;      /* -length_unit, which overrules the header's */
  bool auxiliary;
} ReadSettings;

/* Checks the points appended since first, which may drop repeated corners, and adds the fracture.
   The aperture is in aperture_unit (m; 0 for that of the coordinates). */
bool NetworkAddRead(Network *network, const char *name, Fracture fracture, const char *set,
                    double aperture_unit, ShaleMessage *message);

/* Fails with advice on longitude and latitude. */
bool RefuseDegrees(const char *name, const char *evidence, ShaleMessage *message);
