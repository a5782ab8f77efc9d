#include "text/lost_unit.h"

#include <stddef.h>

const char *ShaleLostUnit(ShaleDimension dimension, double value)
{
  if (dimension == SHALE_PERMEABILITY && value > 1e-5)
    return "a plain permeability is in m2; add the unit, mD or m2";
  if (dimension == SHALE_CONDUCTIVITY && value > 1e-6)
    return "a plain conductivity is in m2.m; add the unit, mD.ft or mD.m";
  if (dimension == SHALE_PRESSURE && value > 0 && value < 2e4)
    return "a plain pressure is in Pa; add the unit, such as psi, bar or Pa";
  if (dimension == SHALE_VISCOSITY && value > 1e-3)
    return "a plain viscosity is in Pa.s; add the unit, cP or Pa.s";
  if (dimension == SHALE_DENSITY && value < 500)
    return "a plain density is in kg/m3; add the unit, such as g/cc, lb/ft3 or kg/m3";
  return NULL;
}
