#include "physics/natural_gas.h"

#include <math.h>

#define PSI 6894.757293168361
#define METHANE_MASS 0.016043

/* Sutton's (2007) pseudo-critical point of the hydrocarbons, mixed with the impurities' by mole
   fraction, and lowered by Wichert and Aziz's (1972) epsilon for acid gas. In Rankine and psi. */
ShaleNaturalGas ShaleNaturalGasOf(ShaleGasAnalysis a)
{
  const double impurities = a.co2 + a.n2 + a.h2s, hydrocarbons = 1 - impurities;
  const double mass = a.gravity * SHALE_AIR_MOLAR_MASS;
  const double own_mass = mass - 0.04401 * a.co2 - 0.028013 * a.n2 - 0.034081 * a.h2s;
  const double g = own_mass / hydrocarbons / SHALE_AIR_MOLAR_MASS, acid = a.co2 + a.h2s;
  const double t = hydrocarbons * (120.1 + 429 * g - 62.9 * g * g) + 547.43 * a.co2 +
                   227.16 * a.n2 + 671.58 * a.h2s;
  const double p =
      hydrocarbons * (671.1 + 14 * g - 34.3 * g * g) + 1070 * a.co2 + 492.5 * a.n2 + 1305.3 * a.h2s;
  const double epsilon =
      120 * (pow(acid, 0.9) - pow(acid, 1.6)) + 15 * (sqrt(a.h2s) - pow(a.h2s, 4));

  return (ShaleNaturalGas){.molar_mass = mass,
                           .critical_temperature = (t - epsilon) / 1.8,
                           .critical_pressure =
                               PSI * p * (t - epsilon) / (t + a.h2s * (1 - a.h2s) * epsilon),
                           .hydrocarbon_gravity = g,
                           .viscous_mass = own_mass + impurities * METHANE_MASS};
}

/* Hall and Yarborough's (1973) form of the Standing-Katz chart: Z = a / y, where

     (y + y^2 + y^3 - y^4) / (1 - y)^3 - b y^2 + c y^d = a.

   Newton's method finds the reduced density y, and bisects where it would leave its bracket. */
double ShaleNaturalGasZ(const ShaleNaturalGas *gas, double temperature, double pressure)
{
  const double t = gas->critical_temperature / temperature;
  const double a = 0.06125 * t * exp(-1.2 * (1 - t) * (1 - t)) * pressure / gas->critical_pressure;
  const double b = t * (14.76 + t * (-9.76 + t * 4.58)), c = t * (90.7 + t * (-242.2 + t * 42.4));
  const double d = 2.18 + 2.82 * t;
  double low = 0, high = 1, y = fmin(a, 0.2);

  if (a <= 0) return 1;
  for (int i = 0; i < 100; i++) {
    const double free = 1 - y, cube = free * free * free, power = c * pow(y, d);
    const double excess = y * (1 + y * (1 + y * free)) / cube - b * y * y + power - a;
    const double slope =
        (1 + y * (4 + y * (4 + y * (y - 4)))) / (cube * free) - 2 * b * y + d * power / y;
    const double next = y - excess / slope;

    if (fabs(next - y) < 1e-8 * y) return a / next;
    if (excess > 0) high = y;
    else low = y;
    y = next > low && next < high ? next : (low + high) / 2;
  }
  return a / y;
}

/* Sutton's (2007) refit of Lee, Gonzalez and Eakin's law, on Lucas's dilute gas: in Rankine, psi,
   g/mol, g/cm^3 and micropoise. Its dense factor was fitted to hydrocarbons, where a heavier
   molecule is a larger one. CO2, N2 and H2S are as large as methane, so there they count as it. */
double ShaleNaturalGasViscosity(const ShaleNaturalGas *gas, double temperature, double density)
{
  const double t = temperature / gas->critical_temperature, mass = 1e3 * gas->viscous_mass;
  const double xi = 0.949 * pow(1.8 * gas->critical_temperature, 1.0 / 6) /
                    sqrt(1e3 * gas->molar_mass) / pow(gas->critical_pressure / PSI, 2.0 / 3);
  const double dilute =
      (0.807 * pow(t, 0.618) - 0.357 * exp(-0.449 * t) + 0.34 * exp(-4.058 * t) + 0.018) / xi;
  const double x = 3.47 + 1588 / (1.8 * temperature) + 0.0009 * mass;

  return 1e-7 * dilute * exp(x * pow(1e-6 * mass * density, 1.66378 - 0.04679 * x));
}
