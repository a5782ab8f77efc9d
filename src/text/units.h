/* Quantities with units, converted to SI with gas in mol. A plain number is SI. */
#pragma once
#include "text/message.h"

/* Standard volumes are those of an ideal gas at 1 atm (14.696 psi) and 60 F (scf) or 15 C (Sm3). */
#define SHALE_MOL_PER_SCF 1.195287
#define SHALE_MOL_PER_SM3 42.29254

typedef enum {
  SHALE_NUMBER,        /* 1; also % */
  SHALE_LENGTH,        /* m */
  SHALE_TIME,          /* s; a year has 365.25 days */
  SHALE_PRESSURE,      /* Pa */
  SHALE_TEMPERATURE,   /* K */
  SHALE_PERMEABILITY,  /* m^2 */
  SHALE_VISCOSITY,     /* Pa s */
  SHALE_DIFFUSIVITY,   /* m^2/s */
  SHALE_PER_LENGTH,    /* 1/m */
  SHALE_PER_PRESSURE,  /* 1/Pa; written 1e-6/psi */
  SHALE_DENSITY,       /* kg/m^3 */
  SHALE_CONCENTRATION, /* mol/m^3 */
  SHALE_MOLAR_MASS,    /* kg/mol */
  SHALE_GAS_CONTENT,   /* mol/kg; scf/ton is per short ton */
  SHALE_RATE,          /* mol/s */
  SHALE_FLUX,          /* mol/(m^2 s) */
  SHALE_BYTES,
  SHALE_CONDUCTIVITY,     /* m^3: a fracture's permeability times its aperture */
  SHALE_AMOUNT,           /* mol */
  SHALE_VOLUME_FACTOR,    /* m^3 in the reservoir per mol: Bg */
  SHALE_ANGLE,            /* radians */
  SHALE_LIQUID_VOLUME,    /* m^3 */
  SHALE_LIQUID_RATE,      /* m^3/s */
  SHALE_PRESSURE_GRADIENT /* Pa/m */
} ShaleDimension;

/* Reads "5000psi" or "130 F". The message says what is wrong, but not where the text stood. */
bool ShaleQuantityParse(const char *text, ShaleDimension dimension, double *value,
                        ShaleMessage *message);

/* Converts a value in a unit such as "Mscf/d" to SI. */
bool ShaleUnitConvert(const char *unit, ShaleDimension dimension, double *value,
                      ShaleMessage *message);

/* Whether the text is a unit of any dimension. */
bool ShaleUnitKnown(const char *unit);
