/* The options of the fluid and of the rock. */
#include "base/hash.h"
#include "case/case.h"
#include "case/grid/read.h"
#include "case/tables/gas_table.h"

static void ReadGasTable(ShaleCase *description)
{
  ShaleOptions *o = &description->options;
  ShaleGasTable *table = &description->physics.fluid.table;
  const char *path = ShaleOptionsFile(o, "gas_table", "table of pressure, Z and viscosity");

  if (!path || !ShaleGasTableRead(path, &description->text, table, &o->message)) return;
  ShaleOptionsSetHash(o, ShaleHashWords(table->pressure, 0, table->count) +
                             ShaleHashWords(table->z_factor, table->count, table->count) +
                             ShaleHashWords(table->viscosity, 2 * table->count, table->count));
}

static void ReadRealGas(ShaleOptions *o, ShaleFluid *fluid)
{
  fluid->molar_mass = ShaleOptionsQuantity(o, "gas_molar_mass", "0.016043", SHALE_MOLAR_MASS,
                                           SHALE_POSITIVE, "molar mass, kg/mol");
  fluid->critical_temperature =
      ShaleOptionsQuantity(o, "gas_critical_temperature", "190.564", SHALE_TEMPERATURE,
                           SHALE_POSITIVE, "peng_robinson: T_c");
  fluid->critical_pressure =
      ShaleOptionsQuantity(o, "gas_critical_pressure", "4.5992MPa", SHALE_PRESSURE, SHALE_POSITIVE,
                           "peng_robinson: p_c");
  fluid->acentric_factor = ShaleOptionsQuantity(o, "gas_acentric_factor", "0.0114", SHALE_NUMBER,
                                                SHALE_ANY, "peng_robinson: omega");
  fluid->viscosity_model = ShaleOptionsChoice(o, "gas_viscosity_model", "lee", "lee|jossi",
                                              "peng_robinson: the correlation, lee or jossi");
  fluid->critical_density =
      ShaleOptionsQuantity(o, "gas_critical_density", "10139", SHALE_CONCENTRATION, SHALE_POSITIVE,
                           "jossi: critical density, mol/m^3");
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

void ShaleCaseReadFluid(ShaleCase *description)
{
  ShaleOptions *o = &description->options;
  ShaleFluid *fluid = &description->physics.fluid;
  bool ideal, constant;

  ShaleOptionsSection(o, "Fluid", true);
  fluid->kind = ShaleOptionsChoice(
      o, "fluid", ShaleOptionsGiven(o, "gas_table") ? "table" : "ideal",
      "ideal|peng_robinson|table|constant", "ideal, peng_robinson, table or constant (density)");
  ideal = fluid->kind == SHALE_FLUID_IDEAL;
  constant = fluid->kind == SHALE_FLUID_CONSTANT;
  o->gas = !constant;
  description->initial_pressure =
      ShaleOptionsQuantity(o, "initial_pressure", "20MPa", SHALE_PRESSURE,
                           constant ? SHALE_ANY : SHALE_POSITIVE, "p_i, everywhere");
  fluid->temperature =
      ShaleOptionsQuantity(o, "temperature", "323", SHALE_TEMPERATURE, SHALE_POSITIVE, "T");
  fluid->gas_constant =
      ShaleOptionsQuantity(o, "gas_constant", ideal ? "8.31" : "8.314462618", SHALE_NUMBER,
                           SHALE_POSITIVE, "R, J/(mol K); 8.314462618 for a real gas");
  fluid->z_factor =
      ShaleOptionsQuantity(o, "z_factor", "1", SHALE_NUMBER, SHALE_POSITIVE, "ideal: Z");
  fluid->viscosity = ShaleOptionsQuantity(o, "viscosity", "1e-5", SHALE_VISCOSITY, SHALE_POSITIVE,
                                          "ideal, constant: mu");
  fluid->density =
      ShaleOptionsQuantity(o, "fluid_density", "1", SHALE_CONCENTRATION, SHALE_POSITIVE,
                           "constant: density, mol/m^3; at 1, amounts are volumes");
  ReadRealGas(o, fluid);
  ReadGasTable(description);
  if (fluid->kind == SHALE_FLUID_TABLE && !fluid->table.count)
    ShaleFail(&o->message, "-fluid table needs -gas_table FILE");
  RefuseUnless(o, fluid->kind == SHALE_FLUID_TABLE, "gas_table", "table");
  RefuseUnless(o, ideal, "z_factor", "ideal");
  RefuseUnless(o, ideal || constant, "viscosity", "ideal or constant");
  RefuseUnless(o, constant, "fluid_density", "constant");
  RefuseUnless(o, !constant, "langmuir_volume", "ideal, peng_robinson or table");
  RefuseUnless(o, !constant, "klinkenberg_pressure", "ideal, peng_robinson or table");
  RefuseUnless(o, !constant, "pore_radius", "ideal, peng_robinson or table");
}

static void ReadSorption(ShaleOptions *o, ShalePhysics *physics, ShaleRockCase *rock)
{
  double volume, density, capacity, fraction;

  physics->langmuir_pressure =
      ShaleOptionsQuantity(o, "langmuir_pressure", "1MPa", SHALE_PRESSURE, SHALE_POSITIVE, "p_L");
  volume = ShaleOptionsQuantity(o, "langmuir_volume", NULL, SHALE_GAS_CONTENT, SHALE_NOT_NEGATIVE,
                                "V_L, gas per mass of rock; replaces the kerogen's capacity");
  density = ShaleOptionsQuantity(o, "rock_density", "2500", SHALE_DENSITY, SHALE_POSITIVE,
                                 "bulk density, for V_L");
  capacity = ShaleOptionsQuantity(o, "kerogen_capacity", "25000", SHALE_CONCENTRATION,
                                  SHALE_NOT_NEGATIVE, "c_mu_s, mol per m^3 of kerogen");
  fraction = ShaleOptionsQuantity(o, "kerogen_solid_fraction", "0.5", SHALE_NUMBER, SHALE_FRACTION,
                                  "epsilon_ks");
  if (!isnan(volume) && ShaleOptionsGiven(o, "kerogen_capacity"))
    ShaleFail(&o->message, "give -langmuir_volume or -kerogen_capacity, not both");
  if (physics->fluid.kind == SHALE_FLUID_CONSTANT) return;
  if (isnan(volume)) rock->solid_capacity = fraction * capacity;
  else rock->bulk_capacity = volume * density;
}

static double Diffusivity(ShaleOptions *o, const char *name, double fallback, const char *help)
{
  const double value =
      ShaleOptionsQuantity(o, name, NULL, SHALE_DIFFUSIVITY, SHALE_NOT_NEGATIVE, help);

  return isnan(value) ? fallback : value;
}

static void ReadDiffusion(ShaleOptions *o, const ShalePhysics *physics, ShaleRockCase *rock)
{
  const double all =
      ShaleOptionsQuantity(o, "diffusion", "1e-8", SHALE_DIFFUSIVITY, SHALE_NOT_NEGATIVE,
                           "the default of the next three, m^2/s");
  const double kerogen = Diffusivity(o, "diffusion_kerogen", all, "D_k");
  const double inorganic = Diffusivity(o, "diffusion_inorganic", all, "D_i");
  const double surface = Diffusivity(o, "diffusion_surface", all, "D_s");
  const double fraction = ShaleOptionsQuantity(o, "kerogen_pore_fraction", "0.5", SHALE_NUMBER,
                                               SHALE_FRACTION, "epsilon_kp");

  if (physics->fluid.kind == SHALE_FLUID_CONSTANT) return;
  rock->diffusion = fraction * kerogen + (1 - fraction) * inorganic;
  rock->surface_diffusion = surface;
}

static void ReadMatrix(ShaleOptions *o, ShalePhysics *physics, ShaleRockCase *rock)
{
  rock->permeability_count =
      ShaleOptionsList(o, "matrix_permeability", "1e-20", SHALE_PERMEABILITY, SHALE_POSITIVE, 3,
                       rock->permeability, "kappa_m, or one for each axis");
  rock->porosity = ShaleOptionsQuantity(o, "matrix_porosity", "0.02", SHALE_NUMBER,
                                        SHALE_POSITIVE_FRACTION, "phi");
  rock->thickness =
      ShaleOptionsQuantity(o, "thickness", "1", SHALE_LENGTH, SHALE_POSITIVE, "of a 2D model");
  physics->matrix_compressibility = ShaleOptionsQuantity(
      o, "matrix_compressibility", "0", SHALE_PER_PRESSURE, SHALE_NOT_NEGATIVE, "of the pores");
  physics->matrix_modulus =
      ShaleOptionsQuantity(o, "matrix_permeability_modulus", "0", SHALE_PER_PRESSURE,
                           SHALE_NOT_NEGATIVE, "gamma in exp(-gamma (p_i - p))");
  physics->klinkenberg_pressure =
      ShaleOptionsQuantity(o, "klinkenberg_pressure", "0", SHALE_PRESSURE, SHALE_NOT_NEGATIVE,
                           "b in the slip factor 1 + b / p");
  physics->pore_radius = ShaleOptionsQuantity(o, "pore_radius", "0", SHALE_LENGTH,
                                              SHALE_NOT_NEGATIVE, "turns on Knudsen slip");
  if (physics->klinkenberg_pressure > 0 && physics->pore_radius > 0)
    ShaleFail(&o->message, "-klinkenberg_pressure and -pore_radius both describe slip; give one");
}

static void ReadFractures(ShaleOptions *o, ShalePhysics *physics, ShaleRockCase *rock)
{
  const double contrast = ShaleOptionsQuantity(o, "contrast", "1e9", SHALE_NUMBER, SHALE_POSITIVE,
                                               "fracture over base matrix permeability");

  rock->fracture_permeability =
      ShaleOptionsQuantity(o, "fracture_permeability", NULL, SHALE_PERMEABILITY, SHALE_POSITIVE,
                           "kappa_f, in place of -contrast");
  if (isnan(rock->fracture_permeability))
    rock->fracture_permeability = contrast * rock->permeability[0];
  else if (ShaleOptionsGiven(o, "contrast"))
    ShaleFail(&o->message,
              "give -contrast or -fracture_permeability, not both; the value none takes one back");
  rock->aperture = ShaleOptionsQuantity(o, "fracture_aperture", "1", SHALE_LENGTH, SHALE_POSITIVE,
                                        "where the mesh gives none");
  rock->fracture_porosity = ShaleOptionsQuantity(o, "fracture_porosity", "0.2", SHALE_NUMBER,
                                                 SHALE_POSITIVE_FRACTION, "phi_f");
  physics->fracture_compressibility =
      ShaleOptionsQuantity(o, "fracture_compressibility", "0", SHALE_PER_PRESSURE,
                           SHALE_NOT_NEGATIVE, "of the fractures' pores");
  physics->fracture_modulus =
      ShaleOptionsQuantity(o, "fracture_permeability_modulus", "0", SHALE_PER_PRESSURE,
                           SHALE_NOT_NEGATIVE, "gamma in exp(-gamma (p_i - p))");
  rock->transfer = ShaleOptionsQuantity(o, "transfer_coefficient", "1000", SHALE_PER_LENGTH,
                                        SHALE_POSITIVE, "zeta_mf, 1/m");
}

static void ReadHeterogeneity(ShaleOptions *o, ShaleRockCase *rock)
{
  rock->heterogeneous =
      ShaleOptionsFlag(o, "heterogeneity", false, "multiply by smooth random fields");
  rock->seed =
      ShaleOptionsInteger(o, "heterogeneity_seed", "1", SHALE_NOT_NEGATIVE, "of those fields");
  rock->correlation_length =
      ShaleOptionsQuantity(o, "heterogeneity_length", NULL, SHALE_LENGTH, SHALE_POSITIVE,
                           "correlation length; a tenth of the domain if not given");
  rock->permeability_decades =
      ShaleOptionsQuantity(o, "heterogeneity_decades", "3", SHALE_NUMBER, SHALE_NOT_NEGATIVE,
                           "of permeability, over six standard deviations");
  rock->porosity_variation =
      ShaleOptionsQuantity(o, "heterogeneity_porosity", "0.5", SHALE_NUMBER, SHALE_FRACTION,
                           "the largest relative change in porosity");
}

static uint64_t HashGrid(const ShaleGrid *grid)
{
  const double *properties[4] = {grid->porosity, grid->permeability[0], grid->permeability[1],
                                 grid->permeability[2]};
  uint64_t hash = grid->from_top;

  for (int d = 0; d < 3; d++)
    hash = ShaleHashMix(hash + grid->cells[d] +
                        ShaleHashWords(grid->edges[d], 0, grid->edges[d] ? grid->cells[d] + 1 : 0));
  for (int k = 0; k < 4; k++)
    hash = ShaleHashMix(hash + ShaleHashWords(properties[k], 0,
                                              properties[k]
                                                  ? grid->cells[0] * grid->cells[1] * grid->cells[2]
                                                  : 0));
  return hash;
}

static void ReadGrid(ShaleCase *description)
{
  ShaleOptions *o = &description->options;
  ShaleRockCase *rock = &description->rock;
  double counts[3] = {1, 1, 1};
  size_t cells[3] = {0};
  const int axes = ShaleOptionsList(o, "grid_cells", NULL, SHALE_NUMBER, SHALE_POSITIVE, 3, counts,
                                    "nx,ny[,nz] of the property grid, if its file does not say");
  const char *path;

  for (int d = 0; axes && d < 3; d++) {
    if (counts[d] == floor(counts[d]) && counts[d] < 1e9) cells[d] = (size_t)counts[d];
    else ShaleFail(&o->message, "-grid_cells needs whole numbers");
  }
  rock->grid_box_count =
      ShaleOptionsList(o, "grid_box", NULL, SHALE_LENGTH, SHALE_ANY, 6, rock->grid_box,
                       "where the grid lies; by default as its file says, or over the mesh");
  path = ShaleOptionsFile(o, "grid_file", "porosity and permeability on a grid");
  if (path && !o->message.text[0] &&
      ShaleGridRead(path, &description->text, cells, &rock->grid, &o->message))
    ShaleOptionsSetHash(o, HashGrid(&rock->grid));
}

void ShaleCaseReadRock(ShaleCase *description)
{
  ShaleOptions *o = &description->options;

  description->physics.reference_pressure = description->initial_pressure;
  ShaleOptionsSection(o, "Matrix", true);
  ReadMatrix(o, &description->physics, &description->rock);
  ReadSorption(o, &description->physics, &description->rock);
  ReadDiffusion(o, &description->physics, &description->rock);
  ReadHeterogeneity(o, &description->rock);
  ReadGrid(description);
  ShaleOptionsSection(o, "Fractures", true);
  ReadFractures(o, &description->physics, &description->rock);
}
