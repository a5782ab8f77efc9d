#include "fit/model/priors.h"
#include "text/options/lookup.h"

#include <strings.h>

#define OVERPRESSURED (1e4 * FIT_PSI)
#define WETTEST_GRAVITY 0.75

/* Lists the options that had to be assumed, from pairs of a name and a value. */
static const char *AssumeAll(FitJob *job, const char *const pairs[], const char *list)
{
  for (; *pairs; pairs += 2)
    if (FitAssume(job, pairs[0], pairs[1]))
      list = FitFormat(job, "%s%s%s %s", list, list[0] ? ", " : "", pairs[0], pairs[1]);
  return list;
}

static void AssumeWell(FitJob *job)
{
  static const char *const needed[] = {"-temperature",
                                       "200F",
                                       "-thickness",
                                       "150ft",
                                       "-matrix_porosity",
                                       "0.06",
                                       "-lateral_length",
                                       "6000ft",
                                       "-well_spacing",
                                       "1500ft",
                                       NULL};
  const char *list = AssumeAll(job, needed, "");
  const char *clusters = FitFormat(job, "%.0f", ceil(FitNumber(job, "-lateral_length") / 15));

  list = AssumeAll(job, (const char *const[]){"-clusters", clusters, NULL}, list);
  if (list[0])
    ShaleWarn(&job->notices, "well_data_assumed",
              "Not given, and assumed: %s. The fitted parameters and the late forecast depend on "
              "the well's true data",
              list);
}

/* A parameter that is neither given nor fitted has no effect. */
static void AssumeRock(FitJob *job, const FitParameters *parameters)
{
  static const char *const usual[][2] = {{"-gas_gravity", "0.6"},
                                         {"-water_saturation", "0"},
                                         {"-matrix_compressibility", "4e-6/psi"},
                                         {"-langmuir_pressure", "700psi"},
                                         {"-langmuir_volume", "0"},
                                         {"-fracture_conductivity", "1e4mD.ft"},
                                         {"-height_ratio", "1"},
                                         {"-unstimulated_ratio", "1"}};
  const bool own_gas = FitText(job, "-fluid") || FitText(job, "-gas_table");
  const char *list = "";

  for (size_t i = own_gas; i < sizeof usual / sizeof *usual; i++)
    if (FitParametersFind(parameters, usual[i][0]) < 0)
      list = AssumeAll(job, (const char *const[]){usual[i][0], usual[i][1], NULL}, list);
  if (list[0]) ShaleNote(&job->notices, "Assumed: %s", list);
  if (FitNumber(job, "-gas_gravity") > WETTEST_GRAVITY + fmax(0, FitNumber(job, "-gas_co2")))
    ShaleWarn(&job->notices, "not_dry_gas",
              "This may not be dry gas: its gravity is %.3g. The model has one phase, and leaves "
              "out what liquid does to the flow",
              FitNumber(job, "-gas_gravity"));
}

static bool CheckElement(FitJob *job, const FitParameters *parameters)
{
  static const char *const needed[] = {"-matrix_permeability", "-half_length"};
  static const char *const replaced[] = {"-fracture_permeability", "-fracture_aperture",
                                         "-contrast", "-wells", "-rocks"};

  for (size_t i = 0; i < sizeof needed / sizeof *needed; i++)
    if (!FitText(job, needed[i]) && FitParametersFind(parameters, needed[i]) < 0)
      return ShaleFail(&job->message, "give %s, or list it in -fit", needed[i]);
  for (size_t i = 0; i < sizeof replaced / sizeof *replaced; i++)
    if (FitText(job, replaced[i]) || FitParametersFind(parameters, replaced[i]) >= 0)
      return ShaleFail(&job->message,
                       "%s needs a case with -mesh or -fractures; without one, the fractures have "
                       "-half_length and -fracture_conductivity",
                       replaced[i]);
  return !job->message.text[0];
}

/* The deep, overpressured shales are the ones whose pores compact under drawdown. That gives them
   much of their drive, and the surge after a shut-in. No prior depends on the wells' spacing. */
bool FitPriorsOfElement(FitJob *job, FitParameters *parameters)
{
  const char *usual = "";

  if (!FitText(job, "-initial_pressure"))
    return ShaleFail(&job->message,
                     "%s has no data sheet with the initial pressure; give -initial_pressure, and "
                     "the well's data that -help lists",
                     job->path);
  AssumeWell(job);
  const double initial = FitNumber(job, "-initial_pressure"), per_psi = 1 / FIT_PSI;
  const double most_compaction = fmax(1e-5 * per_psi, fmin(1e-4 * per_psi, 0.6 / initial));
  const double compaction =
      fmax(3e-6, 1e-5 * PetscSqr(fmin(initial / OVERPRESSURED, 1.5))) * per_psi;
  const FitPrior priors[] = {
      {"-matrix_permeability", FIT_NANODARCY, 100 * FIT_NANODARCY, 1e4 * FIT_NANODARCY, 0.5},
      {"-half_length", 30 * FIT_FOOT, 300 * FIT_FOOT, 1200 * FIT_FOOT, 0.6},
      {"-fracture_conductivity", 0.3 * FIT_MILLIDARCY_FOOT, 30 * FIT_MILLIDARCY_FOOT,
       3e3 * FIT_MILLIDARCY_FOOT, 0.6},
      {"-matrix_permeability_modulus", 1.5e-6 * per_psi, 1.5e-4 * per_psi, 1.1e-3 * per_psi, 0.6},
      {"-fracture_permeability_modulus", 1.5e-6 * per_psi, 4e-5 * per_psi, 1.1e-3 * per_psi, 0.4},
      {"-matrix_compressibility", 1e-6 * per_psi, compaction, most_compaction, 0.5},
      {"-stimulated_share", 0.02, 0.3, 0.95, 0.6},
      {"-unstimulated_ratio", 0.003, 0.1, 1, 0.5},
      {"-height_ratio", 0.5, 1, 3, 0.4},
      {"-langmuir_volume", 10 * FIT_SCF_PER_TON, 70 * FIT_SCF_PER_TON, 300 * FIT_SCF_PER_TON, 0.6},
      /* Only neighbours feel how long the longest fractures are. */
      {FitText(job, "-pad") ? "-length_spread" : NULL, 0, 0.45, 0.9, 0.8},
      {0}};

  for (const FitPrior *prior = priors; prior->name; prior++)
    if (!FitText(job, prior->name) ||
        FitText(job, FitFormat(job, "-fit_%s_range", prior->name + 1)))
      usual = FitFormat(job, "%s,%s", usual, prior->name);
  if (job->message.text[0] || !FitParametersChoose(job, usual, priors, parameters)) return false;
  AssumeRock(job, parameters);
  return CheckElement(job, parameters);
}

bool FitPriorsOfCase(FitJob *job, FitParameters *parameters)
{
  const char *usual = FitText(job, "-fracture_permeability")
                          ? "matrix_permeability,fracture_permeability"
                          : "matrix_permeability,contrast";
  const ShaleOptionSection *element = ShaleOptionFind(SHALE_FITTER, "-clusters").section;

  if (!FitParametersChoose(job, usual, (const FitPrior[]){{0}}, parameters)) return false;
  for (const ShaleOption *option = element->options; option->name; option++)
    if (FitText(job, option->name) || FitParametersFind(parameters, option->name) >= 0)
      return ShaleFail(&job->message, "%s has no effect on a case with its own mesh or fractures",
                       option->name);
  if (FitParametersFind(parameters, "-fracture_permeability") >= 0)
    ShaleArgumentsAdd(&job->arguments, "-contrast", "none");
  return true;
}
