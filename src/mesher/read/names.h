/* What the name of a column or a GeoJSON property means. */
#pragma once
#include "mesher/read/add.h"

typedef enum {
  ROLE_NONE,
  ROLE_COORDINATE,
  ROLE_DEGREES,
  ROLE_ID,
  ROLE_ORDER,
  ROLE_SET,
  ROLE_APERTURE,
  ROLE_COUNT
} Role;

#define ORDINAL_NONE (-1)

typedef struct {
  Role role;
  int rank;    /* of several columns in one role, the lowest counts */
  int axis;    /* of a coordinate */
  int ordinal; /* which point of the row it belongs to; only the order matters */
  double unit; /* m; 0 if the name has none, NaN if it is no unit of length */
} Meaning;

Meaning NameMeaning(const char *name, const ReadSettings *settings);

/* Fails if the user named a column for a role that nothing was found for. */
bool NamesCheckFound(const char *file, const ReadSettings *settings, const bool found[ROLE_COUNT],
                     ShaleMessage *message);
