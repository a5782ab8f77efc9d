#include "case/drainage.h"

/* In linear flow, a wall at the distance L lowers the rate by the share 2 exp(-L^2 / (eta t)).
   That is 0.025 % at L = 3 sqrt(eta t). */
#define DIFFUSION_LENGTHS 3

static double GreatestPermeabilityOverPorosity(const ShaleRockCase *rock)
{
  double base = 0, greatest;

  for (int d = 0; d < rock->permeability_count; d++) base = fmax(base, rock->permeability[d]);
  greatest = base / rock->porosity;
  for (const ShaleZoneCase *zone = rock->zones; zone < rock->zones + rock->zone_count; zone++) {
    const double porosity = isnan(zone->porosity) ? rock->porosity : zone->porosity;

    /* The groups of a mesh that the mesher makes are fractures, but for the one named matrix. */
    if (zone->kind == SHALE_ZONE_FRACTURE ||
        (zone->place.group && strcmp(zone->place.group, "matrix") != 0))
      continue;
    greatest = fmax(greatest, base / porosity);
    for (int d = 0; d < zone->permeability_count; d++)
      greatest = fmax(greatest, zone->permeability[d] / porosity);
  }
  /* One standard deviation above the median. */
  return rock->heterogeneous ? greatest * pow(10, rock->permeability_decades / 6) : greatest;
}

/* eta = k / (phi mu c_t) + D, with slip and stress. Sorption only slows the drawdown, and is left
   out. The front moves through rock at the initial pressure, or above it if gas is injected. */
static double Diffusivity(const ShaleCase *description)
{
  const double pressures[] = {description->initial_pressure, description->bounds[1]};
  const double scale = fmax(fabs(pressures[0]), 1e5), base[3] = {1, 0, 0};
  const ShaleRockCase *rock = &description->rock;
  ShaleLaws *laws = malloc(sizeof *laws);
  double ratio = 0;

  if (!laws) abort();
  /* Laws that cannot be tabulated are reported when the model is built. */
  if (ShaleLawsTabulate(&description->physics, base, pressures[0] - 0.01 * scale,
                        pressures[1] + 0.01 * scale, NULL, laws))
    for (int k = 0; k < 2; k++)
      ratio = fmax(ratio, ShaleLawsSlope(laws, SHALE_LAW_MATRIX_FLOW, pressures[k]) /
                              ShaleLawsSlope(laws, SHALE_LAW_MATRIX_GAS, pressures[k]));
  free(laws);
  return ratio * GreatestPermeabilityOverPorosity(rock) +
         fmax(rock->diffusion, rock->surface_diffusion);
}

/* It is rounded up to 1, 1.5, 2, 3, 5 or 7 times a power of ten, so that runs with similar rock
   have the same mesh. */
double ShaleDrainedDistance(const ShaleCase *description)
{
  static const double ladder[] = {1, 1.5, 2, 3, 5, 7, 10};
  const double distance =
      fmax(0.01, DIFFUSION_LENGTHS * sqrt(Diffusivity(description) * description->time.end));
  const double decade = pow(10, floor(log10(distance)));
  int rung = 0;

  while (rung < 6 && ladder[rung] * decade < distance) rung++;
  return ladder[rung] * decade;
}
