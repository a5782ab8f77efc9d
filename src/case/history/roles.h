/* What a column of a history or a schedule holds, by the words and the unit in its name. */
#pragma once
#include "text/table/words.h"
#include "text/units.h"

typedef enum {
  /* Gas. A well's is taken from the first of these that its row has. */
  SHALE_ROLE_VOLUME,
  SHALE_ROLE_RATE,           /* over the whole period */
  SHALE_ROLE_PRODUCING_RATE, /* over the time on production */
  SHALE_ROLE_CUMULATIVE,
  SHALE_ROLE_CASINGHEAD, /* a volume to be added */
  SHALE_ROLE_TOTAL,      /* of the months in the row */
  SHALE_ROLE_OIL,
  SHALE_ROLE_CONDENSATE,
  SHALE_ROLE_WATER,
  SHALE_ROLE_ON,
  SHALE_ROLE_DOWN,
  SHALE_ROLE_PRESSURE, /* and the next four, in the order of ShaleGauge */
  SHALE_ROLE_WELLHEAD,
  SHALE_ROLE_TUBING,
  SHALE_ROLE_CASING,
  SHALE_ROLE_LINE,
  SHALE_ROLE_BASE,
  SHALE_NUMERIC_ROLES,
  SHALE_ROLE_WELL = SHALE_NUMERIC_ROLES,
  SHALE_ROLE_NUMBER, /* that follows the name */
  SHALE_ROLE_ID,
  SHALE_ROLE_DISTRICT, /* within which the id counts */
  SHALE_ROLE_ZONE,
  SHALE_ROLE_OWNER,
  SHALE_ROLE_STATUS,
  SHALE_ROLE_REVISED,
  SHALE_ROLE_FIRST_GAS,
  SHALE_ROLE_PRODUCT,
  SHALE_ROLE_UNIT,
  SHALE_ROLE_ACTIVITY,
  SHALE_ROLE_CONTROL,
  SHALE_ROLE_VALUE,
  SHALE_ROLE_DIAMETER,
  SHALE_ROLES,
  SHALE_ROLE_NONE = SHALE_ROLES
} ShaleRole;

/* For -history_columns. */
#define SHALE_ROLE_NAMES                                                                           \
  "volume|rate|producing_rate|cumulative|casinghead|total|oil|condensate|water|on|down|pressure|"  \
  "wellhead|tubing|casing|line|base|well|number|id|district|zone|owner|status|revised|first_gas|"  \
  "product|unit|activity|control|value|diameter"

typedef struct {
  char text[24];
} ShaleRoleName;
ShaleRoleName ShaleRoleNameOf(ShaleRole role);

static inline bool ShaleRoleIsGas(ShaleRole role)
{
  return role <= SHALE_ROLE_TOTAL;
}

static inline bool ShaleRoleIsLiquid(ShaleRole role)
{
  return role >= SHALE_ROLE_OIL && role <= SHALE_ROLE_WATER;
}

static inline bool ShaleRoleIsPressure(ShaleRole role)
{
  return role >= SHALE_ROLE_PRESSURE && role <= SHALE_ROLE_BASE;
}

enum { SHALE_RANK_CHOSEN = -1, SHALE_RANK_LAST_RESORT = 5 };

/* Of the columns that could have a role, the one of the lowest rank gets it. */
typedef struct {
  ShaleRole role;
  int rank;
  bool matters; /* it is worth a warning if it is not read */
} ShaleMeaning;

/* The words are the name's, with these for what its unit and values are: #gas, #liquid, #cubic
   (either), #rate, #pressure, #time, #text and #digits (five or more). */
ShaleMeaning ShaleMeaningOf(const ShaleWords *words);
