/* The keywords that set and change a deck's arrays, with the meaning that OPM Flow gives them. */
#pragma once
#include "case/grid/grid.h"

/* One reading of a deck, from its start. */
typedef struct {
  ShaleDeck deck;
  const ShaleGrid *grid;
  ShaleGrid *first; /* the same grid in the first reading, which checks and describes; else NULL */
  ShaleCells *set;
  unsigned wanted; /* the arrays whose values are computed */
  ShaleBox box;
  long keywords;   /* read so far */
  bool by_multnum; /* GRIDOPTS makes MULTNUM the default array of regions */
} ShaleReading;

/* Refuses a keyword that comes before the grid's shape is known. */
bool ShaleReadingHasShape(const ShaleReading *reading, const char *keyword);

/* Reads the values after an array's own keyword, into the current box. */
bool ShaleReadArray(ShaleReading *reading, ShaleGridArray array);

bool ShaleReadBox(ShaleReading *reading);

#define SHALE_OPERATIONS                                                                           \
  "EQUALS|ADD|MULTIPLY|COPY|MINVALUE|MAXVALUE|OPERATE|EQUALREG|ADDREG|MULTIREG|COPYREG|OPERATER|"  \
  "COPYBOX"
/* Reads the records of the current keyword, which is one of those. */
bool ShaleReadOperations(ShaleReading *reading);

/* Warns if the keyword or array changes the flow between cells, and returns whether it does. */
bool ShaleWarnUnapplied(const ShaleReading *reading, const char *name);
