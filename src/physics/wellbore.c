#include "physics/wellbore.h"

#include <math.h>

#define GRAVITY 9.80665
#define GAS_CONSTANT 8.314462618
#define WATER_DENSITY 1000.0
#define WATER_TENSION 0.06 /* against gas, N/m */
#define STEPS 12           /* of each pipe, which leave an error below 0.1 % */

typedef struct {
  const ShaleWellbore *wellbore;
  const ShaleNaturalGas *gas;
  double diameter, rate, water;
} Flow;

/* Gray's (1974, API 14B) share of the pipe that water fills, which is more than its share of the
   flow since the gas slips past it. */
static double Holdup(double ratio, double momentum, double buoyancy, double diameter)
{
  const double velocity_number = momentum * momentum / (WATER_TENSION * buoyancy);
  const double diameter_number = buoyancy * diameter * diameter / WATER_TENSION;
  const double power = 0.0814 * (1 - 0.0554 * log(1 + 730 * ratio / (ratio + 1)));

  return 1 - (1 - exp(-2.314 * pow(velocity_number * (1 + 205 / diameter_number), power))) /
                 (ratio + 1);
}

/* Darcy's friction factor, by Haaland's (1983) formula or for laminar flow. */
static double Friction(double reynolds, double relative_roughness)
{
  const double root = -1.8 * log10(pow(relative_roughness / 3.7, 1.11) + 6.9 / fmax(reynolds, 1e3));

  return fmax(64 / reynolds, 1 / (root * root));
}

/* dp/ds = rho_held g dz/ds + f rho v^2 / (2 D),  with rho and v those of gas and water flowing
   together. A film of water changes the wall's roughness, as Gray has it. */
static double Gradient(const Flow *flow, double along, bool vertical, double pressure)
{
  const ShaleWellbore *well = flow->wellbore;
  const double temperature =
      well->head_temperature +
      (well->bottom_temperature - well->head_temperature) * fmin(along / well->depth, 1);
  const double molar =
      pressure / (ShaleNaturalGasZ(flow->gas, temperature, pressure) * GAS_CONSTANT * temperature);
  const double gas = molar * flow->gas->molar_mass, diameter = flow->diameter;
  double ratio, speed, density, momentum, reynolds, held = gas, roughness = well->roughness;

  if (flow->rate <= 0) return vertical * GRAVITY * gas;
  ratio = flow->water * molar / flow->rate;
  speed = flow->rate / molar * (1 + ratio) / (M_PI / 4 * diameter * diameter);
  density = (gas + ratio * WATER_DENSITY) / (1 + ratio);
  momentum = density * speed * speed;
  reynolds = density * speed * diameter / ShaleNaturalGasViscosity(flow->gas, temperature, molar);
  if (ratio > 0 && gas < WATER_DENSITY) {
    const double film = fmin(28.5 * WATER_TENSION / momentum, diameter / 2);

    held +=
        (WATER_DENSITY - gas) * Holdup(ratio, momentum, GRAVITY * (WATER_DENSITY - gas), diameter);
    roughness = fmax(roughness + fmin(ratio / 0.007, 1) * (film - roughness), 8.4e-6);
  }
  return vertical * GRAVITY * held +
         Friction(reynolds, roughness / diameter) * momentum / (2 * diameter);
}

/* The midpoint rule on p^2, whose slope varies little even where the gas expands many times. */
static double Straight(const Flow *flow, double from, double to, bool vertical, double pressure)
{
  const double step = (to - from) / STEPS;

  for (int i = 0; step > 0 && i < STEPS; i++) {
    const double along = from + i * step, square = pressure * pressure;
    const double middle =
        sqrt(square + step * pressure * Gradient(flow, along, vertical, pressure));

    pressure =
        sqrt(square + 2 * step * middle * Gradient(flow, along + step / 2, vertical, middle));
  }
  return pressure;
}

static double Pipe(const Flow *flow, double from, double to, double pressure)
{
  const double bend = fmin(fmax(flow->wellbore->depth, from), to);

  return Straight(flow, bend, to, false, Straight(flow, from, bend, true, pressure));
}

double ShaleWellborePressure(const ShaleWellbore *wellbore, const ShaleNaturalGas *gas,
                             double head_pressure, double rate, double water)
{
  const double length = fmax(wellbore->length, wellbore->depth);
  const double end = wellbore->tubing_diameter > 0 ? fmin(wellbore->tubing_length, length) : 0;
  const Flow tubing = {wellbore, gas, wellbore->tubing_diameter, wellbore->annulus_gauge ? 0 : rate,
                       water};
  const Flow casing = {wellbore, gas, wellbore->casing_diameter, rate, water};

  return Pipe(&casing, end, length, Pipe(&tubing, 0, end, head_pressure));
}
