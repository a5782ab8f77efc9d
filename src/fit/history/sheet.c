#include "fit/history/sheet.h"
#include "text/options/values.h"
#include "text/table/table.h"
#include "text/workbook/workbook.h"

#define LATERAL_NAMES "laterallength|completedlength|perforatedlength"

// clang-format off
static const struct {
  const char *option, *names;
  bool gas; /* it describes the gas, which the user may do in another way */
} entries[] = {
  {"-initial_pressure", "initialpressureestimate|initialpressure|initialreservoirpressure|reservoirpressure", false},
  {"-temperature", "reservoirtemperature|temperature|formationtemperature", false},
  {"-thickness", "netpay|netthickness|thickness|paythickness", false},
  {"-matrix_porosity", "porosity|matrixporosity", false},
  {"-water_saturation", "watersaturation|initialwatersaturation|sw", false},
  {"-gas_gravity", "gasspecificgravity|gasgravity|specificgravity", true},
  {"-gas_co2", "co2", true},
  {"-gas_n2", "n2", true},
  {"-gas_h2s", "h2s", true},
  {"-lateral_length", LATERAL_NAMES, false},
  {"-clusters", "clusters|numberofclusters|totalclusters|numberoffractures", false},
  {"-line_pressure", "linepressure|pipelinepressure", false},
  {"-well_spacing", "spacing|wellspacing", false}},
pipes[] = {
  {"-well_main_depth", "tvd|trueverticaldepth", false},
  {"-well_main_measured_depth", "topperf|topperforation", false},
  {"-well_main_head_temperature", "staticwellheadtemp|wellheadtemperature", false},
  {"-well_main_casing_diameter", "casingid1|casingid", false},
  {"-well_main_tubing_diameter", "tubingid", false},
  {"-well_main_tubing_length", "tubingdepth", false}};
// clang-format on
enum { ENTRIES = sizeof entries / sizeof *entries };

static int Suitability(const ShaleTable *table, const void *context)
{
  int found = 0;

  (void)context;
  for (int e = 0; e < ENTRIES; e++) found += ShaleTableColumn(table, entries[e].names) >= 0;
  return found >= 2 ? found : 0;
}

/* The first number under one of the names, or NaN. */
static double Plain(const ShaleTable *table, const char *names)
{
  const int column = ShaleTableColumn(table, names);

  return ShaleTableIsMissing(table, 0, column) ? NAN : table->rows[0].fields[column].number;
}

/* A value that cannot be right is left out with a warning, so that an option can stand for it.
   A length without a unit takes that of the lateral length. */
static void Take(FitJob *job, const ShaleTable *table, const char *name, int column,
                 const char *length_unit)
{
  const ShaleOption *option = FitOptionFind(name);
  ShaleMessage fault = {""};
  ShaleValue checked = {.option = option, .name = name, .gas = true, .message = &fault};
  double value;
  bool guessed;

  if (ShaleTableIsMissing(table, 0, column) || FitText(job, name)) return;
  guessed = option->dimension != SHALE_NUMBER && ShaleTableIsPlain(table, 0, (size_t)column);
  if (guessed && (option->dimension != SHALE_LENGTH || !length_unit[0]))
    ShaleFail(&fault, "it has no unit");
  else if (guessed)
    checked.text = FitFormat(job, "%s%s", ShaleTableText(table, 0, (size_t)column), length_unit);
  else if (ShaleTableQuantity(table, 0, (size_t)column, option->dimension, &value, &fault))
    checked.text = FitFormat(job, "%.12g", value);
  if (!checked.text || !ShaleValueNumbers(&checked, 1, &value)) {
    ShaleWarn(&job->notices, "value_unused", "%s: '%.60s' is not used (%s); give %s", table->path,
              ShaleTableName(table, column), fault.text, name);
    return;
  }
  if (guessed)
    ShaleNote(&job->notices, "%s: '%.60s' has no unit, and is taken as %s", table->path,
              ShaleTableName(table, column), checked.text);
  FitAssume(job, name, checked.text);
}

/* A sheet may list the pipes twice: as they were at first, and after the tubing was put in. */
static void TakePipes(FitJob *job, const ShaleTable *table, const char *length_unit)
{
  const bool tubing_at_first = Plain(table, "tubingid") > 0;

  for (int column = 0; (size_t)column < table->header.count; column++) {
    for (size_t e = 0; e < sizeof pipes / sizeof *pipes; e++)
      if (ShaleTableNameIs(table, column, pipes[e].names))
        Take(job, table, pipes[e].option, column, length_unit);
  }
  for (int column = 0; !tubing_at_first && (size_t)column < table->header.count; column++)
    if (ShaleTableNameHas(table, column, "configurationchange") &&
        !ShaleTableIsMissing(table, 0, column) && FitText(job, "-well_main_tubing_diameter"))
      FitAssume(job, "-well_main_tubing_from",
                FitFormat(job, "%sday", ShaleTableText(table, 0, (size_t)column)));
}

static void TakeAll(FitJob *job, const ShaleTable *table, bool with_pipes)
{
  const bool own_gas = FitText(job, "-fluid") || FitText(job, "-gas_table");
  const int name = ShaleTableColumn(table, "wellname|lease|well");
  const double stages = Plain(table, "stages|numberofstages");
  const double clusters = stages * fmax(1, Plain(table, "clustersperstage"));
  const double yield = Plain(table, "condensateyield|cgr");
  const int lateral = ShaleTableColumn(table, LATERAL_NAMES);
  const ShaleColumnUnit length_unit =
      lateral < 0 ? (ShaleColumnUnit){""} : ShaleTableUnit(table, (size_t)lateral);

  if (!ShaleTableIsMissing(table, 0, name))
    FitAssume(job, "-name", ShaleTableText(table, 0, (size_t)name));
  if (yield > FIT_OIL_WELL_YIELD)
    ShaleWarn(&job->notices, "oil_well",
              "By its data sheet this is an oil well, so do not use the forecast");
  if (yield > FIT_DRY_GAS_YIELD)
    ShaleWarn(&job->notices, "not_dry_gas",
              "This is not dry gas: the data sheet gives a condensate yield of %.3g. The model has "
              "one phase, and leaves out what liquid does to the flow",
              yield);
  if (FitHasOwnCase(job)) return;
  for (int e = 0; e < ENTRIES; e++)
    if (!entries[e].gas || !own_gas)
      Take(job, table, entries[e].option, ShaleTableColumn(table, entries[e].names),
           length_unit.text);
  if (with_pipes) TakePipes(job, table, length_unit.text);
  if (clusters >= 1 && FitAssume(job, "-clusters", FitFormat(job, "%g", clusters)))
    ShaleNote(&job->notices, "%s: its %g stages are taken to have %g clusters", table->path, stages,
              clusters);
}

void FitSheetRead(FitJob *job, bool with_pipes)
{
  const ShaleTableChoice choice = {.option = "-history_data",
                                   .sheet = FitText(job, "-history_data_sheet"),
                                   .fit = Suitability,
                                   .pairs = true,
                                   .enough = ENTRIES / 2};
  ShaleTextOptions options = FitTextOptions(job);
  ShaleMessage absent = {""};
  ShaleTable table = {0};
  size_t size;
  char *bytes;

  if (!choice.sheet && ShaleArgumentsFind(&job->arguments, "-history_data_sheet")) return;
  options.notices = NULL;
  if (ShaleBytesRead(job->path, &options, &bytes, &size, &job->message) &&
      ShaleIsWorkbook(bytes, size) &&
      ShaleTableDecode(job->path, bytes, size, &options, &choice, &table,
                       choice.sheet ? &job->message : &absent) &&
      table.count && Suitability(&table, NULL))
    TakeAll(job, &table, with_pipes);
  else if (choice.sheet)
    FitWarnOfIdle(job, "-history_data_sheet", "on a file that has no such sheet of well data");
  ShaleTableDestroy(&table);
  free(bytes);
}
