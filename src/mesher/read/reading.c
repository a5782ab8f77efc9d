#include "mesher/read/reading.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

/* An open slot of 1 cm has 8e-6 m^2, so a larger plain number is hardly in m^2. */
#define MAX_PERMEABILITY 1e-5
/* Apertures of 10 cm and more are usually millimetres that lost their unit. */
#define WIDE_APERTURE 0.1

Reading ReadingCreate(Network *network, const char *name, const ReadSettings *settings,
                      ShaleMessage *message)
{
  return (Reading){.network = network,
                   .name = name,
                   .settings = settings,
                   .message = message,
                   .place_name = "line",
                   .first_point = network->points.count,
                   .first_fracture = network->fractures.count};
}

void ReadingDestroy(Reading *reading)
{
  free(reading->values.items);
  free(reading->crs);
}

bool ReadingFail(const Reading *reading, long place, const char *format, ...)
{
  char cause[sizeof reading->message->text];
  va_list values;

  va_start(values, format);
  (void)vsnprintf(cause, sizeof cause, format, values);
  va_end(values);
  if (!place) return ShaleFail(reading->message, "%s: %s", reading->name, cause);
  return ShaleFail(reading->message,
                   strcmp(reading->place_name, "line") ? "%s, feature %ld: %s" : "%s:%ld: %s",
                   reading->name, place, cause);
}

bool TextIsMissing(const char *text)
{
  return !*text || !strcasecmp(text, "nan") || !strcmp(text, "NA") || !strcasecmp(text, "n/a") ||
         !strcasecmp(text, "#n/a") || !strcasecmp(text, "null");
}

bool MeasuredParse(const char *text, ShaleDimension dimension, Measured *measured)
{
  if (ShaleTextNumber(text, &measured->value)) return true;
  if (!ShaleQuantityParse(text, dimension, &measured->value, &(ShaleMessage){0})) return false;
  measured->unit = 1;
  return true;
}

bool ReadingSetUnit(const Reading *reading, double metres)
{
  Network *network = reading->network;

  if (metres == 0 || reading->settings->unit_given) return true;
  if (network->length_unit > 0 && fabs(metres / network->length_unit - 1) > 1e-5)
    return ReadingFail(reading, 0, "its unit of length is not that of the fractures");
  if (network->length_unit == 0) network->length_unit = metres;
  return true;
}

bool ReadingSetDimension(const Reading *reading, int dimension)
{
  if (!reading->network->dimension) reading->network->dimension = dimension;
  if (reading->network->dimension == dimension) return true;
  return ReadingFail(reading, 0, "%s",
                     dimension == 2 ? "it holds traces, but a 3D mesh needs polygons with x, y and "
                                      "z; give -domain four numbers for a 2D mesh"
                                    : "it holds fractures in 3D, but a 2D mesh needs traces; give "
                                      "-domain six numbers, or -outline_z, for a 3D mesh");
}

bool ReadingAdd(Reading *reading, const Traits *traits)
{
  Network *network = reading->network;
  const Fracture *last =
      network->fractures.count ? &network->fractures.items[network->fractures.count - 1] : NULL;
  Fracture fracture = {.first = last ? last->first + last->count : 0,
                       .place = traits->place,
                       .auxiliary = reading->settings->auxiliary};
  const double aperture = traits->aperture.value;
  ShaleMessage cause = {0};

  if (fracture.first < reading->first_point) fracture.first = reading->first_point;
  for (int i = fracture.first; i < network->points.count; i++)
    for (int d = 0; d < 3; d++)
      if (!(fabs(network->points.items[i].x[d]) <= MAX_COORDINATE))
        return ReadingFail(reading, traits->place,
                           "the coordinate %g is beyond %g; remove marks for missing data",
                           network->points.items[i].x[d], MAX_COORDINATE);
  if (!isnan(aperture) && !(aperture > 1e-30 && aperture < 1e30))
    return ReadingFail(reading, traits->place,
                       "the aperture %g is not a positive length; leave it empty for the default, "
                       "or give -aperture_column none",
                       aperture);
  if (!isnan(aperture) && isnan(traits->aperture.unit))
    return ReadingFail(reading, 0,
                       "the aperture's unit is not a known length; give -aperture_unit");
  if (!NetworkSet(network, fracture.auxiliary && !reading->settings->outline ? "" : traits->set,
                  &fracture.set, &cause) ||
      !NetworkAdd(network, fracture, &cause))
    return ReadingFail(reading, traits->place, "%s", cause.text);
  APPEND(reading->values, (Values){traits->aperture, traits->permeability});
  return true;
}

static void ConvertApertures(const Reading *reading, Fracture *fractures)
{
  const double metres = NetworkUnit(reading->network);
  int plain = 0, wide = 0;

  for (int f = 0; f < reading->values.count; f++) {
    const Measured aperture = reading->values.items[f].aperture;

    if (isnan(aperture.value)) continue;
    fractures[f].aperture = aperture.value * (aperture.unit > 0 ? aperture.unit / metres : 1);
    plain += aperture.unit == 0;
    wide += aperture.unit == 0 && aperture.value * metres >= WIDE_APERTURE;
  }
  if (2 * wide > plain)
    READING_WARN(reading, "unit_guessed",
                 "the apertures have no unit, and in that of the coordinates most are %g m or "
                 "more; if they are in mm, give -aperture_unit mm",
                 WIDE_APERTURE);
  else if (plain)
    READING_NOTE(reading,
                 "the apertures are taken to be in units of %g m, like the coordinates; "
                 "-aperture_unit changes that",
                 metres);
}

/* The unit of the permeabilities that state none, or NaN if they cannot be trusted. */
static double PlainPermeabilityUnit(const Reading *reading)
{
  double largest = 0, millidarcy = 1;

  for (int f = 0; f < reading->values.count; f++)
    if (reading->values.items[f].permeability.unit == 0)
      largest = fmax(largest, reading->values.items[f].permeability.value);
  if (largest == 0) return 1;
  if (largest <= MAX_PERMEABILITY) {
    READING_NOTE(reading,
                 "the permeabilities, up to %g, are taken to be in m2; -permeability_unit "
                 "changes that",
                 largest);
    return 1;
  }
  if (!reading->millidarcy_is_usual) {
    READING_WARN(reading, "value_unused",
                 "the permeabilities are not used: they have no unit, and %g is too large "
                 "for m2; give -permeability_unit mD, or m2",
                 largest);
    return NAN;
  }
  READING_NOTE(reading,
               "the permeabilities, up to %g, are taken to be in mD; -permeability_unit "
               "changes that",
               largest);
  (void)ShaleUnitConvert("mD", SHALE_PERMEABILITY, &millidarcy, reading->message);
  return millidarcy;
}

static void ConvertPermeabilities(const Reading *reading, Fracture *fractures)
{
  const double plain_unit = PlainPermeabilityUnit(reading);
  int faulty = 0;
  long first = 0;

  for (int f = 0; f < reading->values.count; f++) {
    const Measured given = reading->values.items[f].permeability;
    const double value = given.value * (given.unit == 0 ? plain_unit : given.unit);

    if (!isnan(given.value) && isnan(given.unit))
      READING_WARN(reading, "value_unused",
                   "the permeabilities are not used: their unit is unknown; give %s",
                   "-permeability_unit");
    if (value > 1e-40 && value < 1e30) fractures[f].permeability = value;
    else if (!isnan(value) && !faulty++) first = fractures[f].place;
  }
  if (faulty)
    READING_WARN(reading, "values_missing",
                 "%d permeabilities are not positive numbers, the first at %s %ld; those "
                 "fractures get the simulator's -fracture_permeability",
                 faulty, reading->place_name, first);
}

void ReadingConvertValues(const Reading *reading)
{
  if (reading->settings->auxiliary || !reading->values.count) return;
  ConvertApertures(reading, reading->network->fractures.items + reading->first_fracture);
  ConvertPermeabilities(reading, reading->network->fractures.items + reading->first_fracture);
}
