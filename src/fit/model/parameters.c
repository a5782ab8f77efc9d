#include "fit/model/parameters.h"
#include "text/options/lookup.h"

#include <strings.h>

static double Normal(double x)
{
  return erfc(-x / M_SQRT2) / 2;
}

double FitParameterStandardise(const FitParameter *parameter, double value)
{
  const double low = parameter->low, high = parameter->high;
  const double share = low > 0 ? log(value / low) / log(high / low) : (value - low) / (high - low);
  double x = 0;

  /* Bisection for F(x) = share, with x between -3 and 3. */
  for (int i = 0; i < 50; i++) x += Normal(x) < share ? ldexp(1.5, -i) : -ldexp(1.5, -i);
  return (x - parameter->centre) / parameter->spread;
}

FitParameter FitParameterOf(FitPrior prior)
{
  const FitParameter even = {prior.name, prior.low, prior.high, 0, 1};

  return (FitParameter){prior.name, prior.low, prior.high,
                        PetscClipInterval(FitParameterStandardise(&even, prior.median), -2, 2),
                        prior.spread};
}

double FitParameterValue(const FitParameter *parameter, double standardised)
{
  const double share = Normal(parameter->centre + parameter->spread * standardised);

  return parameter->low > 0 ? parameter->low * pow(parameter->high / parameter->low, share)
                            : parameter->low + share * (parameter->high - parameter->low);
}

int FitParametersFind(const FitParameters *parameters, const char *name)
{
  for (int i = 0; i < parameters->count; i++)
    if (!strcasecmp(parameters->items[i].name, name)) return i;
  return -1;
}

/* An option that has no prior may differ from its value by a factor that suits its kind. */
static FitPrior Surround(const char *name, const ShaleOption *option, double value)
{
  const ShaleDimension kind = option->dimension;
  double factor = 10;

  if (kind == SHALE_PERMEABILITY || kind == SHALE_DIFFUSIVITY || !strcasecmp(name, "-contrast"))
    factor = 100;
  if (kind == SHALE_TEMPERATURE || !strcasecmp(name, "-initial_pressure")) factor = 1.3;
  return (FitPrior){name, fmax(value / factor, option->range.low), value,
                    fmin(value * factor, option->range.high), 0.7};
}

static bool Add(FitJob *job, const char *name, const FitPrior priors[], FitParameters *parameters)
{
  const ShaleOption *option = FitOptionFind(name);
  const char *range = FitText(job, FitFormat(job, "-fit_%s_range", name + 1));
  char nearest[SHALE_OPTION_LENGTH];
  double value = NAN, ends[2];
  FitPrior prior;

  if (!option) {
    ShaleOptionNearest(SHALE_SIMULATOR,
                       (const char *const[]){"-half_length", "-fracture_conductivity", NULL}, name,
                       nearest);
    return ShaleFail(&job->message, "-fit: there is no option %.200s; did you mean %s?", name + 1,
                     nearest + 1);
  }
  if (option->kind != SHALE_VALUE_NUMBER || option->form || option->dimension == SHALE_TIME)
    return ShaleFail(&job->message, "-fit: %.200s is no single number of the model", name + 1);
  if (FitParametersFind(parameters, name) >= 0) return true;
  while (priors->name && strcasecmp(priors->name, name) != 0) priors++;
  if (FitText(job, name)) value = FitNumber(job, name);
  else if (!priors->name && option->fallback) FitParse(job, name, option->fallback, 1, &value);
  prior = priors->name ? *priors : Surround(name, option, value);
  if (value > prior.low && value < prior.high) prior.median = value;
  if (range) {
    if (FitParse(job, name, range, 2, ends) != 2 || ends[0] >= ends[1])
      return ShaleFail(&job->message, "-fit_%s_range takes a low and a higher value", name + 1);
    prior = (FitPrior){name, ends[0],
                       ends[0] > 0 ? sqrt(ends[0] * ends[1]) : (ends[0] + ends[1]) / 2, ends[1], 1};
  } else if (!priors->name && !(value > 0))
    return ShaleFail(&job->message, "%s has no positive value to start from; give -fit_%s_range",
                     name, name + 1);
  parameters->items[parameters->count++] = FitParameterOf(prior);
  return !job->message.text[0];
}

bool FitParametersChoose(FitJob *job, const char *usual, const FitPrior priors[],
                         FitParameters *parameters)
{
  const char *chosen = FitText(job, "-fit");
  char *rest = FitFormat(job, "%s", chosen ? chosen : usual);

  *parameters = (FitParameters){.items = FitAllocate(job, strlen(rest), sizeof(FitParameter))};
  for (const char *word; (word = strsep(&rest, ", "));)
    if (word[0] && !Add(job, FitFormat(job, "-%s", word + (word[0] == '-')), priors, parameters))
      return false;
  for (size_t i = 0; i < job->arguments.count; i++) {
    const char *name = job->arguments.items[i].name;
    const ShaleOptionMatch match = ShaleOptionFind(SHALE_FITTER, name);

    if (match.name_length && FitText(job, name) &&
        FitParametersFind(parameters,
                          FitFormat(job, "-%.*s", match.name_length, name + match.name_start)) < 0)
      return ShaleFail(&job->message, "%.200s has no effect: -fit does not list %.*s", name,
                       match.name_length, name + match.name_start);
  }
  return parameters->count || ShaleFail(&job->message, "there is nothing to fit; give -fit");
}
