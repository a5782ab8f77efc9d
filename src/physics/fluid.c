#include "physics/fluid.h"

#include <math.h>

/* Linear between rows, and along the first or last two beyond them. */
static double Interpolate(const ShaleGasTable *table, const double *column, double pressure)
{
  size_t low = 0, high = table->count - 1;

  while (high - low > 1) {
    const size_t middle = (low + high) / 2;

    if (table->pressure[middle] <= pressure) low = middle;
    else high = middle;
  }
  return column[low] + (column[high] - column[low]) * (pressure - table->pressure[low]) /
                           (table->pressure[high] - table->pressure[low]);
}

/* The largest root of Peng and Robinson's (1976) cubic. Above the critical temperature it is the
   only one that is greater than the covolume b. */
static double PengRobinsonZ(const ShaleFluid *fluid, double pressure)
{
  const double omega = fluid->acentric_factor;
  const double t = fluid->temperature / fluid->critical_temperature;
  const double p = pressure / fluid->critical_pressure;
  const double kappa = 0.37464 + 1.54226 * omega - 0.26992 * omega * omega;
  const double a = 0.45724 * pow(1 + kappa * (1 - sqrt(t)), 2) * p / (t * t), b = 0.07780 * p / t;
  const double c2 = b - 1, c1 = a - 3 * b * b - 2 * b, c0 = b * (b * b + b - a);
  double low = b, high = 1 + b;

  for (int i = 0; i < 60; i++) {
    const double z = (low + high) / 2;

    if (((z + c2) * z + c1) * z + c0 > 0) high = z;
    else low = z;
  }
  return high;
}

void ShaleFluidFromGravity(ShaleFluid *fluid, ShaleGasAnalysis analysis)
{
  fluid->kind = SHALE_FLUID_CORRELATION;
  fluid->natural = ShaleNaturalGasOf(analysis);
  fluid->molar_mass = fluid->natural.molar_mass;
  if (fluid->gas_constant == 0) fluid->gas_constant = 8.314462618;
}

double ShaleFluidDensity(const ShaleFluid *fluid, double pressure)
{
  double z = fluid->z_factor;

  if (fluid->kind == SHALE_FLUID_CONSTANT) return fluid->density;
  if (fluid->kind == SHALE_FLUID_PENG_ROBINSON) z = PengRobinsonZ(fluid, pressure);
  if (fluid->kind == SHALE_FLUID_CORRELATION)
    z = ShaleNaturalGasZ(&fluid->natural, fluid->temperature, pressure);
  if (fluid->kind == SHALE_FLUID_TABLE)
    z = Interpolate(&fluid->table, fluid->table.z_factor, pressure);
  return pressure / (z * fluid->gas_constant * fluid->temperature);
}

/* Lee, Gonzalez and Eakin (1966), in its units: Rankine, g/mol, g/cm^3 and micropoise. */
static double LeeViscosity(const ShaleFluid *fluid, double density)
{
  const double t = 1.8 * fluid->temperature, mass = 1e3 * fluid->molar_mass;
  const double k = (9.379 + 0.01607 * mass) * pow(t, 1.5) / (209.2 + 19.26 * mass + t);
  const double x = 3.448 + 986.4 / t + 0.01009 * mass;

  return 1e-7 * k * exp(x * pow(1e-6 * mass * density, 2.447 - 0.2224 * x));
}

/* Jossi, Stiel and Thodos (1962) on Stiel and Thodos's (1961) dilute gas: K, atm, g/mol and cP. */
static double JossiViscosity(const ShaleFluid *fluid, double density)
{
  const double t = fluid->temperature / fluid->critical_temperature;
  const double r = density / fluid->critical_density;
  const double xi = pow(fluid->critical_temperature, 1.0 / 6) / sqrt(1e3 * fluid->molar_mass) /
                    pow(fluid->critical_pressure / 101325, 2.0 / 3);
  const double dilute = t <= 1.5 ? 34e-5 * pow(t, 0.94) : 17.78e-5 * pow(4.58 * t - 1.67, 0.625);
  const double dense = 0.1023 + r * (0.023364 + r * (0.058533 + r * (-0.040758 + r * 0.0093324)));

  return 1e-3 * (dilute + pow(dense, 4) - 1e-4) / xi;
}

double ShaleFluidViscosityAt(const ShaleFluid *fluid, double pressure, double density)
{
  if (fluid->kind == SHALE_FLUID_TABLE)
    return Interpolate(&fluid->table, fluid->table.viscosity, pressure);
  if (fluid->kind == SHALE_FLUID_CORRELATION)
    return ShaleNaturalGasViscosity(&fluid->natural, fluid->temperature, density);
  if (fluid->kind != SHALE_FLUID_PENG_ROBINSON) return fluid->viscosity;
  if (fluid->viscosity_model == SHALE_VISCOSITY_LEE) return LeeViscosity(fluid, density);
  return JossiViscosity(fluid, density);
}

double ShaleFluidViscosity(const ShaleFluid *fluid, double pressure)
{
  return ShaleFluidViscosityAt(fluid, pressure, ShaleFluidDensity(fluid, pressure));
}
