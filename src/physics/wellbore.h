/* The pressure at the bottom of a gas well, from that at its head. */
#pragma once
#include "physics/natural_gas.h"

#include <stdbool.h>

/* The well is taken as vertical down to its depth, and as horizontal for the rest of its length. */
typedef struct {
  double depth, length;   /* true vertical and measured depth of the first perforation, m */
  double casing_diameter; /* inner, m; it carries the gas below the tubing */
  double tubing_diameter; /* inner, m; 0 if the gas flows up the casing */
  double tubing_length;   /* measured depth of its end, m */
  double roughness;       /* of the pipes, m */
  double head_temperature, bottom_temperature; /* K; linear in depth between them */
  /* The gauge is on the annulus, which is open at the tubing's end and holds gas at rest. */
  bool annulus_gauge;
} ShaleWellbore;

#define SHALE_PIPE_ROUGHNESS 1.524e-5 /* 0.0006 in, the usual value for new steel */

/* Pa, while the well produces gas at rate (mol/s) and water (m^3/s). Either may be 0. */
double ShaleWellborePressure(const ShaleWellbore *wellbore, const ShaleNaturalGas *gas,
                             double head_pressure, double rate, double water);
