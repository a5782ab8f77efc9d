/* The US survey foot is two parts in a million longer than the international one, which moves a
   point of a State Plane map by metres. People write "ft" for either. So on a map in one of them,
   coordinates in the other are taken to be in the map's. */
#pragma once
#include <math.h>
#include <stdbool.h>

/* Nearer the origin than this, in m, the two feet differ by under 2 cm. */
#define SHALE_FAR_ON_MAP 1e4

static inline bool ShaleIsFoot(double metres)
{
  return fabs(metres / 0.3048 - 1) < 3e-6;
}

/* The factor for a coordinate that was converted to metres from the unit. */
static inline double ShaleFootFactor(double unit, double map_unit)
{
  return ShaleIsFoot(unit) && ShaleIsFoot(map_unit) && fabs(map_unit / unit - 1) > 1e-6
             ? map_unit / unit
             : 1;
}

/* The foot, in m, of the first far coordinate in a list such as "2e6ft,13e6ft"; 0 if it has none.
 */
double ShaleMapFootIn(const char *list);
