/* The fluid's molar density and viscosity, as functions of pressure at one temperature. */
#pragma once
#include "physics/gas_table.h"
#include "physics/natural_gas.h"

typedef enum {
  SHALE_FLUID_IDEAL,
  SHALE_FLUID_PENG_ROBINSON,
  SHALE_FLUID_TABLE,
  SHALE_FLUID_CONSTANT,
  SHALE_FLUID_CORRELATION
} ShaleFluidKind;

typedef enum { SHALE_VISCOSITY_LEE, SHALE_VISCOSITY_JOSSI } ShaleViscosityModel;

typedef struct {
  ShaleFluidKind kind;
  double temperature;  /* T, K */
  double gas_constant; /* R, J/(mol K) */
  double molar_mass;   /* kg/mol */
  double z_factor;     /* Z of the ideal fluid */
  double viscosity;    /* mu of the ideal and constant fluids, Pa s */
  double density;      /* c of the constant fluid, mol/m^3 */
  double critical_temperature, critical_pressure, critical_density, acentric_factor;
  ShaleViscosityModel viscosity_model;
  ShaleGasTable table;
  ShaleNaturalGas natural; /* the gas of the correlations */
} ShaleFluid;

/* Makes it the gas of the correlations, at the temperature that it has. */
void ShaleFluidFromGravity(ShaleFluid *fluid, ShaleGasAnalysis analysis);

/* c, mol/m^3 */
double ShaleFluidDensity(const ShaleFluid *fluid, double pressure);
/* mu, Pa s */
double ShaleFluidViscosity(const ShaleFluid *fluid, double pressure);
/* The same, where the density at that pressure is known. */
double ShaleFluidViscosityAt(const ShaleFluid *fluid, double pressure, double density);
