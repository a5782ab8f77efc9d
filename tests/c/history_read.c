/* Prints, as JSON, what the reader makes of each history: its refusal, or its warnings and wells,
   with the periods from first gas on in days, Mscf, barrels and psi.
   Usage: history_read [-SETTING VALUE]... FILE...; a setting holds for the next file. */
#include "case/history/read.h"
#include "text/dates.h"
#include "text/json.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define DAY 86400.0
#define MSCF (1e3 * SHALE_MOL_PER_SCF)
#define BARREL 0.158987294928
#define PSI 6894.757293168361

static void PrintWarnings(ShaleJson *json, const ShaleNotices *notices)
{
  ShaleJsonOpen(json, "warnings", '{');
  for (size_t i = 0; i < notices->count; i++)
    if (notices->items[i].warning)
      ShaleJsonText(json, notices->items[i].code, notices->items[i].text);
  ShaleJsonClose(json, '}');
}

static void PrintWell(ShaleJson *json, const ShaleHistory *history, const ShaleWellHistory *well)
{
  const double zero = well->first < well->count ? well->periods[well->first].start : 0;

  ShaleJsonOpen(json, NULL, '{');
  ShaleJsonText(json, "name", well->name);
  ShaleJsonText(json, "refusal", well->refusal ? well->refusal : "");
  ShaleJsonText(json, "date",
                isnan(history->date) ? "" : ShaleDateFormat(history->date + zero).text);
  ShaleJsonNumber(json, "earlier", well->earlier_gas / MSCF);
  PrintWarnings(json, &well->notices);
  ShaleJsonOpen(json, "periods", '[');
  for (size_t i = well->first; i < well->count; i++) {
    const ShalePeriod *p = &well->periods[i];
    const double values[] = {(p->start - zero) / DAY, (p->end - zero) / DAY,
                             p->gas / MSCF,           p->on / DAY,
                             p->oil / BARREL,         p->water / BARREL};

    ShaleJsonOpen(json, NULL, '[');
    for (size_t v = 0; v < sizeof values / sizeof *values; v++)
      ShaleJsonNumber(json, NULL, values[v]);
    for (int g = 0; g < SHALE_GAUGES; g++) ShaleJsonNumber(json, NULL, p->pressure[g] / PSI);
    ShaleJsonClose(json, ']');
  }
  ShaleJsonClose(json, ']');
  ShaleJsonClose(json, '}');
}

static void Print(ShaleJson *json, const char *path, const ShaleTextOptions *text,
                  const char *columns, const ShaleHistoryOptions *options)
{
  ShaleMessage message = {{0}};
  ShaleHistory history;

  (void)ShaleHistoryRead(path, text, "-history", NULL, columns, options, &history, &message);
  ShaleJsonOpen(json, NULL, '{');
  ShaleJsonText(json, "refusal", message.text);
  ShaleJsonText(json, "columns", history.columns);
  PrintWarnings(json, &history.notices);
  ShaleJsonOpen(json, "wells", '[');
  for (size_t w = 0; w < history.count; w++) PrintWell(json, &history, &history.wells[w]);
  ShaleJsonClose(json, ']');
  ShaleJsonClose(json, '}');
  ShaleHistoryDestroy(&history);
}

int main(int argc, char **argv)
{
  ShaleHistoryOptions options = {.needs_wellhead = true};
  ShaleTextOptions text = {0};
  ShaleJson json = {.file = stdout};
  const char *columns = NULL;

  ShaleJsonOpen(&json, NULL, '[');
  for (int i = 1; i < argc; i++) {
    const char *name = argv[i];

    if (name[0] != '-' || ++i == argc) {
      Print(&json, name, &text, columns, &options);
      options = (ShaleHistoryOptions){.needs_wellhead = true};
      text = (ShaleTextOptions){0};
      columns = NULL;
    } else if (!strcmp(name, "-history_columns")) columns = argv[i];
    else if (!strcmp(name, "-history_well")) options.well = argv[i];
    else if (!strcmp(name, "-date_order")) options.dates.order = argv[i];
    else if (!strcmp(name, "-repeated_rows")) options.repeats = argv[i];
    else if (!strcmp(name, "-pressure_base")) options.pressure_base = strtod(argv[i], NULL) * PSI;
    else if (!strcmp(name, "-decimal_mark")) text.decimal = argv[i][0] == 'c' ? ',' : '.';
    else return 1;
  }
  ShaleJsonClose(&json, ']');
  return 0;
}
