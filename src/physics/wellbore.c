#include "physics/wellbore.h"

#include <math.h>

#define GRAVITY 9.80665
#define GAS_CONSTANT 8.314462618
#define WATER_DENSITY 1000.0
#define BRINE_DENSITY 1073.0 /* 67 lb/ft^3, as Turner takes it */
#define WATER_TENSION 0.06   /* against gas, N/m */
#define STEPS 12             /* of each pipe, which leave an error below 0.1 % */

typedef struct {
  const ShaleWellbore *wellbore;
  const ShaleNaturalGas *gas;
  double diameter, rate, water;
} Flow;

static double MolarDensity(const ShaleNaturalGas *gas, double temperature, double pressure)
{
  return pressure / (ShaleNaturalGasZ(gas, temperature, pressure) * GAS_CONSTANT * temperature);
}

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
  const double molar = MolarDensity(flow->gas, temperature, pressure);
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

/* The largest drop has the Weber number We = 30 and the drag coefficient C = 0.44. It hovers at

     v = (4 We g sigma (rho_w - rho_g) / (3 C rho_g^2))^(1/4). */
double ShaleCriticalRate(ShaleLoadingModel model, const ShaleNaturalGas *gas, double pressure,
                         double temperature, double diameter)
{
  const double molar = MolarDensity(gas, temperature, pressure), density = molar * gas->molar_mass;
  const double speed = pow(4 * 30 * GRAVITY * WATER_TENSION * (BRINE_DENSITY - density) /
                               (3 * 0.44 * density * density),
                           0.25);

  return (model == SHALE_LOADING_TURNER ? 1.2 : 1) * speed * molar * M_PI / 4 * diameter * diameter;
}

static double Lift(const ShaleLift *lift, double rate)
{
  return ShaleWellborePressure(&lift->wellbore, &lift->gas, lift->head_pressure, rate,
                               lift->water_ratio * rate);
}

double ShaleLiftCriticalRate(const ShaleLift *lift)
{
  const ShaleWellbore *well = &lift->wellbore;

  return ShaleCriticalRate(
      SHALE_LOADING_TURNER, &lift->gas, lift->head_pressure, well->head_temperature,
      well->tubing_diameter > 0 ? well->tubing_diameter : well->casing_diameter);
}

/* Golden-section search in ln(rate), from a hundredth of the critical rate to ten times it. */
static double FindLeastRate(const ShaleLift *lift)
{
  const double critical = ShaleLiftCriticalRate(lift), golden = (sqrt(5) - 1) / 2;
  double near = log(critical / 100), far = log(10 * critical);
  double best = near + golden * (far - near), least = Lift(lift, exp(best));

  for (int i = 0; i < 18; i++) {
    const double next = far + near - best, pressure = Lift(lift, exp(next));

    if (pressure < least) {
      far = best;
      best = next;
      least = pressure;
    } else {
      near = far;
      far = next;
    }
  }
  return exp(best);
}

double ShaleLiftPressure(ShaleLift *lift, double rate, double *slope)
{
  const bool wet = lift->water_ratio > 0;

  if (rate > (wet ? fmax(lift->least_rate, ShaleLiftCriticalRate(lift) / 100) : 0)) {
    const double pressure = Lift(lift, rate), step = 1e-6 * rate;

    *slope = fmax(0, (Lift(lift, rate + step) - pressure) / step);
    if (*slope > 0 || !wet || lift->least_rate > 0) return pressure;
  }
  if (wet && lift->least_rate == 0) lift->least_rate = FindLeastRate(lift);
  *slope = 0;
  return Lift(lift, lift->least_rate);
}
