/* A natural gas that is known by its gravity and its impurities, through the correlations of
   reservoir engineering. docs/methods/validation.md has their errors. */
#pragma once

#define SHALE_AIR_MOLAR_MASS 0.0289625

typedef struct {
  double gravity;      /* of the whole gas; air has 1 */
  double co2, n2, h2s; /* mole fractions */
} ShaleGasAnalysis;

typedef struct {
  double molar_mass;                              /* kg/mol */
  double critical_temperature, critical_pressure; /* pseudo-critical: K, Pa */
  double hydrocarbon_gravity;                     /* of the gas without its impurities */
  double viscous_mass;                            /* kg/mol, with each impurity as methane */
} ShaleNaturalGas;

ShaleNaturalGas ShaleNaturalGasOf(ShaleGasAnalysis analysis);

double ShaleNaturalGasZ(const ShaleNaturalGas *gas, double temperature, double pressure);
/* Pa s, at a density in mol/m^3. */
double ShaleNaturalGasViscosity(const ShaleNaturalGas *gas, double temperature, double density);
