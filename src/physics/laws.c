#include "physics/laws.h"

#include <math.h>

/* Klinkenberg's factor, times Beskok and Karniadakis's (1999) for a tube. */
static double Slip(const ShalePhysics *physics, double pressure, double viscosity)
{
  const ShaleFluid *fluid = &physics->fluid;
  double factor = 1;

  if (physics->klinkenberg_pressure > 0) factor += physics->klinkenberg_pressure / pressure;
  if (physics->pore_radius > 0) {
    const double speed =
        sqrt(M_PI * fluid->gas_constant * fluid->temperature / (2 * fluid->molar_mass));
    const double knudsen = viscosity / pressure * speed / physics->pore_radius;
    const double rarefaction = 128 / (15 * M_PI * M_PI) * atan(4 * pow(knudsen, 0.4));

    factor *= (1 + rarefaction * knudsen) * (1 + 4 * knudsen / (1 + knudsen));
  }
  return factor;
}

/* The slopes of the two flow laws:

     matrix flow    dPhi/dp = (c / mu) exp(gamma (p - p_i)) slip(p)
     fracture flow  the same with the fracture's gamma, and no slip */
static void SampleFlow(const ShalePhysics *physics, double pressure, double density,
                       double viscosity, double sample[SHALE_LAW_COUNT])
{
  const double rise = pressure - physics->reference_pressure;

  sample[SHALE_LAW_MATRIX_FLOW] = density / viscosity * exp(physics->matrix_modulus * rise) *
                                  Slip(physics, pressure, viscosity);
  sample[SHALE_LAW_FRACTURE_FLOW] = density / viscosity * exp(physics->fracture_modulus * rise);
}

/* The values of the other laws:

     coverage       theta = p / (p_L + p)
     adsorbed gas   theta (1 - v c), after Ambrose et al. (2012)
     free gas       c (exp(c_phi (p - p_i)) - S_w exp(-c_w (p - p_i))), with no water in fractures
 */
static void SampleStorage(const ShalePhysics *physics, double pressure, double density,
                          double sample[SHALE_LAW_COUNT])
{
  const double rise = pressure - physics->reference_pressure;
  const bool gas = physics->fluid.kind != SHALE_FLUID_CONSTANT;

  sample[SHALE_LAW_DENSITY] = density;
  sample[SHALE_LAW_COVERAGE] = gas ? pressure / (physics->langmuir_pressure + pressure) : 0;
  sample[SHALE_LAW_ADSORBED_GAS] =
      sample[SHALE_LAW_COVERAGE] * (1 - physics->adsorbed_volume * density);
  sample[SHALE_LAW_MATRIX_GAS] =
      density * (exp(physics->matrix_compressibility * rise) -
                 physics->water_saturation * exp(-physics->water_compressibility * rise));
  sample[SHALE_LAW_FRACTURE_GAS] = density * exp(physics->fracture_compressibility * rise);
}

static double Nudge(double pressure, double width)
{
  return pressure > 0 ? fmin(width, pressure) / 16 : width;
}

static ShaleFluidSamples SampleFluid(const ShaleFluid *fluid, double pressure, double width,
                                     bool first)
{
  const double nudge = Nudge(pressure, width), midway = first ? pressure : pressure - width / 2;
  const double density = ShaleFluidDensity(fluid, pressure);
  const double between = ShaleFluidDensity(fluid, midway);

  return (ShaleFluidSamples){{density, ShaleFluidDensity(fluid, pressure - nudge),
                              ShaleFluidDensity(fluid, pressure + nudge)},
                             ShaleFluidViscosityAt(fluid, pressure, density),
                             {between, ShaleFluidViscosityAt(fluid, midway, between)}};
}

typedef struct {
  double value[SHALE_LAW_COUNT], slope[SHALE_LAW_COUNT];
} Knot;

/* The knot one interval after before, or the first one. Phi is integrated from its slope, and the
   other laws are differenced. */
static Knot NextKnot(const ShalePhysics *physics, double pressure, double width,
                     const ShaleFluidSamples *fluid, const Knot *before)
{
  const double nudge = Nudge(pressure, width);
  double below[SHALE_LAW_COUNT], above[SHALE_LAW_COUNT], middle[SHALE_LAW_COUNT];
  Knot knot = {0};

  SampleStorage(physics, pressure, fluid->density[0], knot.value);
  SampleStorage(physics, pressure - nudge, fluid->density[1], below);
  SampleStorage(physics, pressure + nudge, fluid->density[2], above);
  for (int law = SHALE_LAW_DENSITY; law < SHALE_LAW_PSEUDO_PRESSURE; law++)
    knot.slope[law] = (above[law] - below[law]) / (2 * nudge);
  SampleFlow(physics, pressure, fluid->density[0], fluid->viscosity, knot.slope);
  if (before) SampleFlow(physics, pressure - width / 2, fluid->midway[0], fluid->midway[1], middle);
  for (int law = SHALE_LAW_MATRIX_FLOW; before && law <= SHALE_LAW_FRACTURE_FLOW; law++)
    knot.value[law] = /* Simpson's rule */
        before->value[law] + width / 6 * (before->slope[law] + 4 * middle[law] + knot.slope[law]);
  return knot;
}

static void Join(const Knot *left, const Knot *right, int law, double width, double piece[4])
{
  const double rise = right->value[law] - left->value[law];
  const double start = left->slope[law] * width, end = right->slope[law] * width;

  piece[0] = left->value[law];
  piece[1] = start;
  piece[2] = 3 * rise - 2 * start - end;
  piece[3] = start + end - 2 * rise;
}

static void Extend(const Knot *knot, int law, double width, double position, double piece[4])
{
  piece[1] = knot->slope[law] * width;
  piece[0] = knot->value[law] - position * piece[1];
  piece[2] = piece[3] = 0;
}

bool ShaleLawsTabulate(const ShalePhysics *physics, const double base[3], double first, double last,
                       const ShaleLaws *earlier, ShaleLaws *laws)
{
  const double width = (last - first) / SHALE_LAW_INTERVALS;
  const bool sampled = earlier && earlier->first == first && earlier->last == last;
  bool sound = true;
  Knot left;

  for (int i = 0; i <= SHALE_LAW_INTERVALS; i++)
    laws->samples[i] =
        sampled ? earlier->samples[i] : SampleFluid(&physics->fluid, first + i * width, width, !i);
  left = NextKnot(physics, first, width, laws->samples, NULL);
  laws->simd = ShaleSimdDetect();
  laws->first = first;
  laws->last = last;
  laws->per_pressure = 1 / width;
  for (int law = 0; law < SHALE_LAW_PSEUDO_PRESSURE; law++)
    Extend(&left, law, width, 1, laws->pieces[law][0]);
  for (int i = 1; i <= SHALE_LAW_INTERVALS; i++) {
    const Knot right = NextKnot(physics, first + i * width, width, &laws->samples[i], &left);

    for (int law = 0; law < SHALE_LAW_PSEUDO_PRESSURE; law++) {
      Join(&left, &right, law, width, laws->pieces[law][i]);
      sound = sound && isfinite(laws->pieces[law][i][3]) &&
              (left.slope[law] >= 0 || law == SHALE_LAW_ADSORBED_GAS);
    }
    left = right;
  }
  for (int law = 0; law < SHALE_LAW_PSEUDO_PRESSURE; law++)
    Extend(&left, law, width, 0, laws->pieces[law][SHALE_LAW_INTERVALS + 1]);
  return ShaleLawsReweigh(base, laws) && sound;
}

/* The pseudo-pressure is  psi = k Phi + phi D c + C D_s theta. */
bool ShaleLawsReweigh(const double base[3], ShaleLaws *laws)
{
  bool sound = true;

  for (int i = 0; i < SHALE_LAW_INTERVALS + 2; i++) {
    double *piece = laws->pieces[SHALE_LAW_PSEUDO_PRESSURE][i];

    for (int k = 0; k < 4; k++)
      piece[k] = base[0] * laws->pieces[SHALE_LAW_MATRIX_FLOW][i][k] +
                 base[1] * laws->pieces[SHALE_LAW_DENSITY][i][k] +
                 base[2] * laws->pieces[SHALE_LAW_COVERAGE][i][k];
    sound = sound && piece[1] > 0 && isfinite(piece[0] + piece[3]);
  }
  return sound;
}

double ShaleLawsMove(const ShaleLaws *laws, ShaleLaw law, double pressure, double change)
{
  const double width = 1 / laws->per_pressure;
  double step = change / ShaleLawsSlope(laws, law, pressure), target;

  if (fabs(step) < 1e-3 * width) return pressure + step;
  target = ShaleLawsValue(laws, law, pressure) + change;
  for (int i = 0; i < 50 && fabs(step) > 1e-3 * width; i++) {
    pressure += step;
    step = (target - ShaleLawsValue(laws, law, pressure)) / ShaleLawsSlope(laws, law, pressure);
  }
  return pressure + step;
}

void ShaleLawsSlopeRange(const ShaleLaws *laws, ShaleLaw law, double low, double high,
                         double range[2])
{
  const int samples = 256;

  range[0] = range[1] = ShaleLawsSlope(laws, law, low);
  for (int i = 1; i <= samples; i++) {
    const double slope = ShaleLawsSlope(laws, law, low + (high - low) * i / samples);

    range[0] = fmin(range[0], slope);
    range[1] = fmax(range[1], slope);
  }
}
