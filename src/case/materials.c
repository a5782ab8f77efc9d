/* The options of the fluid and of the rock. */
#include "base/hash.h"
#include "case/case.h"
#include "case/grid_options.h"
#include "case/tables/gas_table.h"

static void ReadGasTable(ShaleCase *description)
{
  ShaleOptions *o = &description->options;
  ShaleGasTable *table = &description->physics.fluid.table;
  ShaleGasTableOptions options = {.temperature = description->physics.fluid.temperature};
  const char *path;

  options.sheet = ShaleOptionsText(o, "gas_table_sheet");
  options.columns = ShaleOptionsText(o, "gas_table_columns");
  if (ShaleOptionsChoice(o, "gas_table_units") >= 0)
    options.units = o->settings[o->count - 1].value;
  options.region = (int)ShaleOptionsInteger(o, "gas_table_region");
  path = ShaleOptionsFile(o, "gas_table");
  if (!path || o->message.text[0] ||
      !ShaleGasTableRead(path, &description->text, &options, table, &o->message))
    return;
  ShaleOptionsSetHash(o, ShaleHashWords(table->pressure, 0, table->count) +
                             ShaleHashWords(table->z_factor, table->count, table->count) +
                             ShaleHashWords(table->viscosity, 2 * table->count, table->count));
}

static void ReadRealGas(ShaleOptions *o, ShaleFluid *fluid)
{
  fluid->molar_mass = ShaleOptionsQuantity(o, "gas_molar_mass");
  fluid->critical_temperature = ShaleOptionsQuantity(o, "gas_critical_temperature");
  fluid->critical_pressure = ShaleOptionsQuantity(o, "gas_critical_pressure");
  fluid->acentric_factor = ShaleOptionsQuantity(o, "gas_acentric_factor");
  fluid->viscosity_model = ShaleOptionsChoice(o, "gas_viscosity_model");
  fluid->critical_density = ShaleOptionsQuantity(o, "gas_critical_density");
  if (fluid->kind == SHALE_FLUID_PENG_ROBINSON && fluid->temperature <= fluid->critical_temperature)
    ShaleFail(&o->message,
              "-temperature is %g K, not above the critical %g K, and the model has one "
              "phase; a plain number is in K, so write 130F or 55C",
              fluid->temperature, fluid->critical_temperature);
}

/* An option that the chosen fluid would pass over in silence. */
static void RefuseUnless(ShaleOptions *o, bool used, const char *name, const char *fluids)
{
  if (!used && ShaleOptionsGiven(o, name))
    ShaleFail(&o->message, "-%s has no effect with this fluid; it needs -fluid %s", name, fluids);
}

/* Data sheets often give methane's gravity beside a few per cent of CO2. The correlations bear
   that, but not hydrocarbons that would have to be much lighter than methane. */
static void ReadGasAnalysis(ShaleCase *description)
{
  static const char *const names[] = {"gas_gravity", "gas_co2", "gas_n2", "gas_h2s"};
  ShaleOptions *o = &description->options;
  ShaleFluid *fluid = &description->physics.fluid;
  const ShaleNaturalGas *gas = &fluid->natural;
  const bool used = fluid->kind == SHALE_FLUID_CORRELATION;
  double given[4], reduced;

  for (int i = 0; i < 4; i++) {
    given[i] = ShaleOptionsQuantity(o, names[i]);
    RefuseUnless(o, used, names[i], "correlation and -gas_gravity");
  }
  if (used && isnan(given[0])) ShaleFail(&o->message, "-fluid correlation needs -gas_gravity");
  if (!used || o->message.text[0]) return;
  RefuseUnless(o, false, "gas_molar_mass", "peng_robinson");
  ShaleFluidFromGravity(fluid, (ShaleGasAnalysis){given[0], given[1], given[2], given[3]});
  reduced = fluid->temperature / gas->critical_temperature;
  if (given[1] + given[2] + given[3] > 0.8 || gas->hydrocarbon_gravity < 0.5 ||
      gas->hydrocarbon_gravity > 1.8)
    ShaleFail(
        &o->message,
        "no natural gas has -gas_gravity %g with %g %% of CO2, %g %% of N2 and %g %% of H2S; "
        "the gravity is the whole gas's, and a plain fraction is of 1, so write 0.5%% or 0.005",
        given[0], 100 * given[1], 100 * given[2], 100 * given[3]);
  else if (reduced < 1.1)
    ShaleFail(
        &o->message,
        "-temperature is %g K, and the correlations need 1.1 times this gas's pseudo-critical "
        "%.4g K; a plain number is in K, so write 130F or 55C",
        fluid->temperature, gas->critical_temperature);
  else if (reduced < 1.25 || fluid->temperature > 500 || gas->hydrocarbon_gravity > 0.8 ||
           description->initial_pressure > 105e6)
    ShaleWarn(description->notices, "gas_outside_correlation",
              "a gas of gravity %g at %.4g K and %.4g MPa is too rich, cold, hot or dense for the "
              "correlations to be trusted; give a -gas_table",
              given[0], fluid->temperature, description->initial_pressure / 1e6);
}

void ShaleCaseReadFluid(ShaleCase *description)
{
  ShaleOptions *o = &description->options;
  ShaleFluid *fluid = &description->physics.fluid;
  bool ideal, constant;

  if (ShaleOptionsGiven(o, "gas_gravity")) ShaleOptionsDefault(o, "correlation");
  if (ShaleOptionsGiven(o, "gas_table")) ShaleOptionsDefault(o, "table");
  fluid->kind = ShaleOptionsChoice(o, "fluid");
  ideal = fluid->kind == SHALE_FLUID_IDEAL;
  constant = fluid->kind == SHALE_FLUID_CONSTANT;
  o->gas = !constant;
  description->initial_pressure = ShaleOptionsQuantity(o, "initial_pressure");
  fluid->temperature = ShaleOptionsQuantity(o, "temperature");
  ShaleOptionsDefault(o, ideal ? NULL : "8.314462618");
  fluid->gas_constant = ShaleOptionsQuantity(o, "gas_constant");
  fluid->z_factor = ShaleOptionsQuantity(o, "z_factor");
  fluid->viscosity = ShaleOptionsQuantity(o, "viscosity");
  fluid->density = ShaleOptionsQuantity(o, "fluid_density");
  ReadRealGas(o, fluid);
  ReadGasAnalysis(description);
  ReadGasTable(description);
  if (fluid->kind == SHALE_FLUID_TABLE && !fluid->table.count)
    ShaleFail(&o->message, "-fluid table needs -gas_table FILE");
  RefuseUnless(o, fluid->kind == SHALE_FLUID_TABLE, "gas_table", "table");
  RefuseUnless(o, ideal, "z_factor", "ideal");
  RefuseUnless(o, ideal || constant, "viscosity", "ideal or constant");
  RefuseUnless(o, constant, "fluid_density", "constant");
  RefuseUnless(o, !constant, "langmuir_volume", "ideal, peng_robinson, correlation or table");
  RefuseUnless(o, !constant, "adsorbed_density", "ideal, peng_robinson, correlation or table");
  RefuseUnless(o, !constant, "klinkenberg_pressure", "ideal, peng_robinson, correlation or table");
  RefuseUnless(o, !constant, "pore_radius", "ideal, peng_robinson, correlation or table");
}

static void ReadSorption(ShaleOptions *o, ShalePhysics *physics, ShaleRockCase *rock)
{
  double volume, density, capacity, fraction;

  physics->langmuir_pressure = ShaleOptionsQuantity(o, "langmuir_pressure");
  volume = ShaleOptionsQuantity(o, "langmuir_volume");
  density = ShaleOptionsQuantity(o, "rock_density");
  capacity = ShaleOptionsQuantity(o, "kerogen_capacity");
  fraction = ShaleOptionsQuantity(o, "kerogen_solid_fraction");
  if (!isnan(volume) && ShaleOptionsGiven(o, "kerogen_capacity"))
    ShaleFail(&o->message, "give -langmuir_volume or -kerogen_capacity, not both");
  if (physics->fluid.kind == SHALE_FLUID_CONSTANT) return;
  if (isnan(volume)) rock->solid_capacity = fraction * capacity;
  else rock->bulk_capacity = volume * density;
}

/* Stored gas rises with pressure as long as the adsorbed phase is denser than the free gas and fits
   into the pores that water leaves. A cell of lower porosity adsorbs only what fits. */
static void ReadAdsorbedPhase(ShaleOptions *o, ShalePhysics *physics, ShaleRockCase *rock)
{
  const double density = ShaleOptionsQuantity(o, "adsorbed_density");
  const double capacity = rock->bulk_capacity + (1 - rock->porosity) * rock->solid_capacity;
  const double open = 1 - physics->water_saturation;
  double free_gas;

  if (isnan(density) || o->message.text[0]) return;
  free_gas =
      physics->fluid.molar_mass * ShaleFluidDensity(&physics->fluid, physics->reference_pressure);
  physics->adsorbed_volume = physics->fluid.molar_mass / density;
  rock->pore_capacity = open / physics->adsorbed_volume;
  if (free_gas >= density)
    ShaleFail(&o->message, "-adsorbed_density is %g kg/m3, less than the free gas's %.4g kg/m3",
              density, free_gas);
  if (capacity > rock->porosity * rock->pore_capacity)
    ShaleFail(&o->message,
              "at -adsorbed_density the adsorbed gas would fill %.3g %% of the rock, but its open "
              "pores are %.3g %%; check -langmuir_volume and -matrix_porosity",
              100 * capacity * physics->adsorbed_volume, 100 * open * rock->porosity);
}

static double Diffusivity(ShaleOptions *o, const char *name, double fallback)
{
  const double value = ShaleOptionsQuantity(o, name);

  return isnan(value) ? fallback : value;
}

static void ReadDiffusion(ShaleOptions *o, const ShalePhysics *physics, ShaleRockCase *rock)
{
  const double all = ShaleOptionsQuantity(o, "diffusion");
  const double kerogen = Diffusivity(o, "diffusion_kerogen", all);
  const double inorganic = Diffusivity(o, "diffusion_inorganic", all);
  const double surface = Diffusivity(o, "diffusion_surface", all);
  const double fraction = ShaleOptionsQuantity(o, "kerogen_pore_fraction");

  if (physics->fluid.kind == SHALE_FLUID_CONSTANT) return;
  rock->diffusion =
      (1 - physics->water_saturation) * (fraction * kerogen + (1 - fraction) * inorganic);
  rock->surface_diffusion = surface;
}

static void ReadMatrix(ShaleOptions *o, ShalePhysics *physics, ShaleRockCase *rock)
{
  rock->permeability_count = ShaleOptionsList(o, "matrix_permeability", 3, rock->permeability);
  rock->porosity = ShaleOptionsQuantity(o, "matrix_porosity");
  physics->water_saturation = ShaleOptionsQuantity(o, "water_saturation");
  physics->water_compressibility = ShaleOptionsQuantity(o, "water_compressibility");
  rock->thickness = ShaleOptionsQuantity(o, "thickness");
  physics->matrix_compressibility = ShaleOptionsQuantity(o, "matrix_compressibility");
  physics->matrix_modulus = ShaleOptionsQuantity(o, "matrix_permeability_modulus");
  physics->klinkenberg_pressure = ShaleOptionsQuantity(o, "klinkenberg_pressure");
  physics->pore_radius = ShaleOptionsQuantity(o, "pore_radius");
  if (physics->klinkenberg_pressure > 0 && physics->pore_radius > 0)
    ShaleFail(&o->message, "-klinkenberg_pressure and -pore_radius both describe slip; give one");
}

static void ReadFractures(ShaleOptions *o, ShalePhysics *physics, ShaleRockCase *rock)
{
  const double contrast = ShaleOptionsQuantity(o, "contrast");

  rock->fracture_permeability = ShaleOptionsQuantity(o, "fracture_permeability");
  if (isnan(rock->fracture_permeability))
    rock->fracture_permeability = contrast * rock->permeability[0];
  else if (ShaleOptionsGiven(o, "contrast"))
    ShaleFail(&o->message,
              "give -contrast or -fracture_permeability, not both; the value none takes one back");
  rock->aperture = ShaleOptionsQuantity(o, "fracture_aperture");
  rock->fracture_porosity = ShaleOptionsQuantity(o, "fracture_porosity");
  physics->fracture_compressibility = ShaleOptionsQuantity(o, "fracture_compressibility");
  physics->fracture_modulus = ShaleOptionsQuantity(o, "fracture_permeability_modulus");
  rock->transfer = ShaleOptionsQuantity(o, "transfer_coefficient");
}

static void ReadHeterogeneity(ShaleOptions *o, ShaleRockCase *rock)
{
  rock->heterogeneous = ShaleOptionsFlag(o, "heterogeneity");
  rock->seed = ShaleOptionsInteger(o, "heterogeneity_seed");
  rock->correlation_length = ShaleOptionsQuantity(o, "heterogeneity_length");
  rock->permeability_decades = ShaleOptionsQuantity(o, "heterogeneity_decades");
  rock->porosity_variation = ShaleOptionsQuantity(o, "heterogeneity_porosity");
}

void ShaleCaseReadRock(ShaleCase *description, const ShaleCase *earlier)
{
  ShaleOptions *o = &description->options;

  description->physics.reference_pressure = description->initial_pressure;
  ReadMatrix(o, &description->physics, &description->rock);
  ReadSorption(o, &description->physics, &description->rock);
  ReadAdsorbedPhase(o, &description->physics, &description->rock);
  ReadDiffusion(o, &description->physics, &description->rock);
  ReadHeterogeneity(o, &description->rock);
  ShaleGridOptionsRead(o, &description->text, description->z_axis,
                       earlier ? earlier->rock.grid_file : NULL, &description->rock.grid,
                       &description->rock.grid_file);
  ReadFractures(o, &description->physics, &description->rock);
}
