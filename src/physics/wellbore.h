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

/* Turner, Hubbard and Dukler (1969) raised the velocity that holds a drop by 20 %. Coleman et al.
   (1991) found it right as it is for wellhead pressures below 500 psi. */
typedef enum { SHALE_LOADING_TURNER, SHALE_LOADING_COLEMAN } ShaleLoadingModel;

/* The critical rate for liquid loading, mol/s: below it, gas at this pressure and temperature no
   longer lifts water up a pipe of this inner diameter. It is usually taken at the wellhead. */
double ShaleCriticalRate(ShaleLoadingModel model, const ShaleNaturalGas *gas, double pressure,
                         double temperature, double diameter);

/* The lift curve: the bottom-hole pressure as a function of the rate, at one wellhead pressure. */
typedef struct {
  ShaleWellbore wellbore;
  ShaleNaturalGas gas;
  double head_pressure; /* Pa */
  double water_ratio;   /* m^3 of water for each mol of gas */
  double least_rate;    /* where the curve is lowest, mol/s; 0 until that was needed */
} ShaleLift;

/* Pa, and its slope in Pa s/mol. With water the true curve rises again towards low rates, where
   flow is unstable. This one stays at its lowest pressure there, so its slope is never negative. */
double ShaleLiftPressure(ShaleLift *lift, double rate, double *slope);
/* Turner's, at the wellhead. */
double ShaleLiftCriticalRate(const ShaleLift *lift);
