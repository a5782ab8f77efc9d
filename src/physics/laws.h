/* Every term of the model is a property of the rock times one of these functions of pressure:
   its value is stored gas, or its gradient drives a flux. They are tabulated as cubic splines, so
   that a real gas costs no more than an ideal one, and continue as straight lines beyond. */
#pragma once
#include "base/simd.h"
#include "physics/fluid.h"

typedef struct {
  ShaleFluid fluid;
  double langmuir_pressure;  /* p_L, Pa */
  double reference_pressure; /* where porosity and permeability have their given values, Pa */
  double matrix_compressibility, fracture_compressibility; /* of the pores, 1/Pa */
  double matrix_modulus, fracture_modulus;                 /* d ln(permeability) / dp, 1/Pa */
  double klinkenberg_pressure;                             /* Pa */
  double pore_radius;                                      /* for Knudsen slip, m; 0 for none */
  double water_saturation, water_compressibility; /* of immobile water in the matrix: S_w; 1/Pa */
  double adsorbed_volume; /* v, m^3 that a mol of adsorbed gas takes from the pores; 0 for none */
} ShalePhysics;

typedef enum {
  SHALE_LAW_MATRIX_FLOW,   /* the integral of c / mu, with slip and stress, over pressure */
  SHALE_LAW_FRACTURE_FLOW, /* the same in fractures */
  SHALE_LAW_DENSITY,       /* c */
  SHALE_LAW_COVERAGE,      /* Langmuir's p / (p_L + p) */
  SHALE_LAW_ADSORBED_GAS,  /* that, less the free gas which it displaces */
  SHALE_LAW_MATRIX_GAS,    /* c times the relative volume that water leaves of the pores */
  SHALE_LAW_FRACTURE_GAS,
  SHALE_LAW_PSEUDO_PRESSURE, /* the potential of all three matrix fluxes in the base rock */
  SHALE_LAW_COUNT
} ShaleLaw;

#define SHALE_LAW_INTERVALS 1024

/* The fluid around a knot of the table. It takes most of the time to tabulate. */
typedef struct {
  double density[3]; /* at the knot, a little below and a little above */
  double viscosity;  /* at the knot */
  double midway[2];  /* density and viscosity half an interval below */
} ShaleFluidSamples;

typedef struct {
  ShaleSimd simd;
  double first, last, per_pressure; /* the table's ends, and intervals per Pa */
  /* Polynomials in the position within an interval. The two outer ones are the straight lines. */
  double pieces[SHALE_LAW_COUNT][SHALE_LAW_INTERVALS + 2][4];
  ShaleFluidSamples samples[SHALE_LAW_INTERVALS + 1];
} ShaleLaws;

/* base holds the base rock's factors of matrix flow, density and coverage in the flux. earlier is a
   table of the same fluid, or NULL.
   Returns false if a law is not finite, or does not rise, somewhere between first and last. */
bool ShaleLawsTabulate(const ShalePhysics *physics, const double base[3], double first, double last,
                       const ShaleLaws *earlier, ShaleLaws *laws);

/* Makes the pseudo-pressure that of another base rock. Returns false if it then does not rise. */
bool ShaleLawsReweigh(const double base[3], ShaleLaws *laws);

static inline const double *ShaleLawsPiece(const ShaleLaws *laws, ShaleLaw law, double pressure,
                                           double *position)
{
  const double x = (pressure - laws->first) * laws->per_pressure + 1;
  const double above = x > 0 ? x : 0; /* also for NaN */
  const int piece = (int)(above < SHALE_LAW_INTERVALS + 1 ? above : SHALE_LAW_INTERVALS + 1);

  *position = x - piece;
  return laws->pieces[law][piece];
}

static inline double ShaleLawsValue(const ShaleLaws *laws, ShaleLaw law, double pressure)
{
  double x;
  const double *c = ShaleLawsPiece(laws, law, pressure, &x);

  return c[0] + x * (c[1] + x * (c[2] + x * c[3]));
}

static inline double ShaleLawsSlope(const ShaleLaws *laws, ShaleLaw law, double pressure)
{
  double x;
  const double *c = ShaleLawsPiece(laws, law, pressure, &x);

  return (c[1] + x * (2 * c[2] + x * 3 * c[3])) * laws->per_pressure;
}

/* The same at many pressures. */
void ShaleLawsValues(const ShaleLaws *laws, ShaleLaw law, size_t count, const double *pressures,
                     double *values);
void ShaleLawsSlopes(const ShaleLaws *laws, ShaleLaw law, size_t count, const double *pressures,
                     double *slopes);

/* The pressure at which a strictly rising law is greater, by change, than at pressure. */
double ShaleLawsMove(const ShaleLaws *laws, ShaleLaw law, double pressure, double change);

/* The least and greatest slope between two pressures. */
void ShaleLawsSlopeRange(const ShaleLaws *laws, ShaleLaw law, double low, double high,
                         double range[2]);
