#include "case/tables/gas_deck.h"

#include "text/units.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

typedef struct {
  const char *name, *pressure, *volume_factor, *viscosity, *temperature;
} System;

static const System systems[] = {{"FIELD", "psi", "rb/Mscf", "cP", "F"},
                                 {"METRIC", "bar", "rm3/Sm3", "cP", "C"},
                                 {"SI", "Pa", "rm3/Sm3", "Pa.s", "K"},
                                 {"LAB", "atm", "rcc/scc", "cP", "C"},
                                 {"PVT-M", "atm", "rm3/Sm3", "cP", "C"}};
enum { FIELD, METRIC, SI, SYSTEMS = sizeof systems / sizeof *systems };

typedef struct {
  ShaleDeck deck;
  char keyword[8];
  ShaleGasRows *rows;
  double temperature; /* of PVZG, in the deck's unit; NaN if it gives none */
} Reader;

static const System *SystemNamed(const char *name)
{
  for (int i = 0; name && i < SYSTEMS; i++)
    if (!strcasecmp(name, systems[i].name)) return &systems[i];
  return NULL;
}

static double Scale(const char *unit, ShaleDimension dimension)
{
  ShaleMessage ignored = {{0}};
  double scale = 1;

  (void)ShaleUnitConvert(unit, dimension, &scale, &ignored);
  return scale;
}

static bool AtTable(const ShaleDeck *deck)
{
  return deck->starts_line && !deck->quoted && ShaleDeckIs(deck, "PVDG|PVZG|PVTG");
}

/* PVDG above a row of names is only a table's title. */
bool ShaleGasIsDeck(const char *text)
{
  ShaleMessage ignored = {{0}};
  ShaleDeck deck;
  bool found = false;

  if (ShaleDeckOpen(&(ShaleDeckSource){.path = "", .text = text}, &deck, &ignored))
    while (!found && *ShaleDeckNext(&deck)) {
      if (ShaleDeckAtKeyword(&deck) && ShaleDeckIs(&deck, "RUNSPEC|PROPS|INCLUDE")) found = true;
      else if (AtTable(&deck))
        found = !isalpha((unsigned char)*ShaleDeckNext(&deck)) && !deck.quoted;
    }
  ShaleDeckClose(&deck);
  return found;
}

/* One region's table, in the deck's units. An empty one is a copy of the one before. The last may
   end with the file, since such tables are often pasted. */
static bool ReadRegion(Reader *reader)
{
  ShaleDeck *deck = &reader->deck;
  double row[3], count, value;
  int filled = 0;

  if (!ShaleDeckAtSlash(deck)) reader->rows->count = 0;
  for (; deck->word[0] && !ShaleDeckAtSlash(deck); ShaleDeckNext(deck)) {
    if (!ShaleDeckRun(deck, reader->keyword, &count, &value)) return false;
    if (count > 3 - filled || (!filled && isnan(value)))
      return ShaleDeckFail(deck, "a row of %s has a pressure and two more values", reader->keyword);
    for (int i = 0; i < count; i++) row[filled++] = value;
    if (filled < 3) continue;
    filled = 0;
    if (!ShaleGasRowsAdd(reader->rows, (ShaleGasRow){row[0], row[2], row[1], deck->line},
                         deck->message))
      return false;
  }
  if (filled) return ShaleDeckFail(deck, "%s ends within a row of three values", reader->keyword);
  return !deck->message->text[0];
}

/* Each table of PVZG follows a record with its temperature. An empty one keeps the one before. */
static bool ReadTemperature(Reader *reader)
{
  ShaleDeck *deck = &reader->deck;
  double count, value = NAN;

  if (!ShaleDeckAtSlash(deck) && !(ShaleDeckRun(deck, reader->keyword, &count, &value) &&
                                   ShaleDeckSkipRecord(deck, reader->keyword)))
    return false;
  if (!isnan(value)) reader->temperature = value;
  ShaleDeckNext(deck);
  return true;
}

static bool AtData(const ShaleDeck *deck)
{
  return deck->word[0] && !isalpha((unsigned char)deck->word[0]) && deck->word[0] != '`';
}

static bool ReadRegions(Reader *reader, int wanted)
{
  ShaleDeck *deck = &reader->deck;

  ShaleDeckNext(deck);
  for (int region = 1; region <= wanted || region == 1; region++) {
    if (!AtData(deck))
      return ShaleDeckFail(deck, "%s has no table for region %d; see -gas_table_region",
                           reader->keyword, region);
    if (!reader->rows->volume_factor && !ReadTemperature(reader)) return false;
    if (!ReadRegion(reader)) return false;
    ShaleDeckNext(deck);
  }
  if (!wanted && AtData(deck) && !ShaleDeckAtSlash(deck))
    ShaleWarn(reader->rows->notices, "several_regions",
              "%s: %s has tables for several regions, and the first is used everywhere; "
              "-gas_table_region picks one",
              reader->rows->path, reader->keyword);
  return true;
}

/* The product of pressure and Bg differs a hundredfold and more between the systems, so only one of
   them gives a Z near 1. */
static const System *GuessSystem(const ShaleGasRows *rows, double temperature)
{
  for (int i = FIELD; rows->volume_factor && i <= SI; i++) {
    const double z = ShaleGasRowsTypicalZ(rows,
                                          Scale(systems[i].pressure, SHALE_PRESSURE) *
                                              Scale(systems[i].volume_factor, SHALE_VOLUME_FACTOR),
                                          temperature);

    if (z > 0.3 && z < 3) return &systems[i];
  }
  return NULL;
}

static bool Convert(const Reader *reader, const System *system, double temperature)
{
  ShaleGasRows *rows = reader->rows;
  double pressure, factor, viscosity;

  if (rows->count < 2) return true;
  if (!system) {
    system = GuessSystem(rows, temperature);
    if (!system)
      return ShaleFail(reader->deck.message,
                       "%s: neither a keyword nor the values tell the units of %s; give "
                       "-gas_table_units field, metric, lab or si",
                       rows->path, reader->keyword);
    ShaleNote(reader->rows->notices,
              "%s: by its values, %s is in %s units (%s, %s); -gas_table_units sets them",
              rows->path, reader->keyword, system->name, system->pressure, system->volume_factor);
  }
  if (!isnan(reader->temperature)) {
    rows->temperature = reader->temperature;
    if (!ShaleUnitConvert(system->temperature, SHALE_TEMPERATURE, &rows->temperature,
                          reader->deck.message) ||
        rows->temperature < 200 || rows->temperature > 700)
      return ShaleFail(reader->deck.message,
                       "%s: PVZG's temperature, %g %s, is no reservoir's; check -gas_table_units",
                       rows->path, reader->temperature, system->temperature);
  }
  pressure = Scale(system->pressure, SHALE_PRESSURE);
  factor = rows->volume_factor ? Scale(system->volume_factor, SHALE_VOLUME_FACTOR) : 1;
  viscosity = Scale(system->viscosity, SHALE_VISCOSITY);
  for (ShaleGasRow *row = rows->rows; row < rows->rows + rows->count; row++) {
    *row = (ShaleGasRow){pressure * row->pressure, viscosity * row->viscosity, factor * row->factor,
                         row->line};
    if (row->viscosity > 1e-3 || row->viscosity < 1e-6)
      return ShaleFail(reader->deck.message,
                       "%s:%ld: in %s units this viscosity is %g Pa s, which is no gas's",
                       rows->path, row->line, system->name, row->viscosity);
  }
  return true;
}

static bool FindTable(Reader *reader, bool units_given, const System **system)
{
  ShaleDeck *deck = &reader->deck;

  while (*ShaleDeckNext(deck) && !AtTable(deck)) {
    if (!deck->starts_line || deck->quoted) continue;
    if (ShaleDeckIs(deck, "TITLE")) ShaleDeckSkipTitle(deck);
    else if (ShaleDeckIs(deck, "FILEUNIT")) {
      *system = SystemNamed(ShaleDeckNext(deck));
      if (!*system && !units_given)
        return ShaleDeckFail(deck, "FILEUNIT '%.40s' is not known; give -gas_table_units",
                             deck->word);
    } else if (!ShaleDeckAtKeyword(deck)) continue;
    else if (ShaleDeckIs(deck, "END|SOLUTION|SCHEDULE")) break;
    else if (ShaleDeckIs(deck, "RUNSPEC") && !*system) *system = &systems[METRIC];
    else if (SystemNamed(deck->word)) *system = SystemNamed(deck->word);
  }
  if (!AtTable(deck)) return ShaleDeckFail(deck, "the deck has no PVDG or PVZG");
  if (ShaleDeckIs(deck, "PVTG"))
    return ShaleDeckFail(deck, "PVTG describes a wet gas; give the dry gas as PVDG or as a table");
  reader->rows->volume_factor = ShaleDeckIs(deck, "PVDG");
  memcpy(reader->keyword, reader->rows->volume_factor ? "PVDG" : "PVZG", 5);
  (void)snprintf(reader->rows->path, sizeof reader->rows->path, "%s", deck->name);
  return true;
}

bool ShaleGasDeckRead(const ShaleDeckSource *source, const char *units, int region,
                      double temperature, ShaleGasRows *rows, ShaleMessage *message)
{
  Reader reader = {.rows = rows, .temperature = NAN};
  const System *system = NULL;
  const bool ok = ShaleDeckOpen(source, &reader.deck, message) &&
                  FindTable(&reader, units, &system) && ReadRegions(&reader, region) &&
                  Convert(&reader, units ? SystemNamed(units) : system, temperature);

  ShaleDeckClose(&reader.deck);
  return ok;
}
