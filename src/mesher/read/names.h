/* What the name of a table's column or a feature's attribute means. */
#pragma once
#include "mesher/read/reading.h"

typedef enum {
  ROLE_NONE,
  ROLE_COORDINATE,
  ROLE_DEGREES,
  ROLE_ID,
  ROLE_PART, /* of a feature that has several */
  ROLE_RING, /* of a polygon; all but the first are holes */
  ROLE_ORDER,
  ROLE_SET,
  ROLE_APERTURE,
  ROLE_PERMEABILITY,
  /* The rest describe a fracture that is given by its centre. First the angles: */
  ROLE_DIP,
  ROLE_DIP_DIRECTION,
  ROLE_STRIKE,
  ROLE_AZIMUTH,
  ROLE_TREND,
  ROLE_PLUNGE,
  ROLE_RAKE,
  ROLE_AXIS_ANGLE,
  /* Then the lengths: */
  ROLE_RADIUS,
  ROLE_DIAMETER,
  ROLE_MAJOR,
  ROLE_MINOR,
  ROLE_LENGTH,
  ROLE_HALF_LENGTH,
  ROLE_HEIGHT,
  /* And pure numbers: */
  ROLE_NORMAL_X,
  ROLE_NORMAL_Y,
  ROLE_NORMAL_Z,
  ROLE_CORNERS,
  ROLE_COUNT
} Role;

#define ORDINAL_NONE (-1)

typedef struct {
  Role role;
  int rank;    /* of several columns in one role, the lowest counts */
  int axis;    /* of a coordinate */
  int ordinal; /* which point of the row it belongs to; only the order matters */
  bool depth;  /* a z that grows downwards */
  double unit; /* m, m^2 or radians; 0 if none is stated, NaN if it does not fit the role */
} Meaning;

/* The user's choice of columns and of units overrules the name. */
Meaning NameMeaning(const char *name, const ReadSettings *settings);

/* For a name that is not used: warns if only its last word, which may be an unknown unit, keeps it
   from being the aperture or permeability that was not found. */
void NameDoubtUnit(const Reading *reading, const char *name, const bool found[ROLE_COUNT]);

/* Fails if the user named a column for a role that nothing was found for. */
bool NamesCheckFound(const Reading *reading, const bool found[ROLE_COUNT]);

/* Names with commas between them, for a message. Too many end in dots. */
typedef struct {
  char text[400];
} NameList;

/* Adds the name, unless it is empty or already there. */
void NameListAdd(NameList *list, const char *name);
