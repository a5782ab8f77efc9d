/* Prints what a reader makes of its input, as a line of JSON for each.
   Usage: text_read table|gas|schedule|survey|grid|arguments [-SETTING VALUE]... FILE...
          text_read quantity DIMENSION TEXT DIMENSION TEXT...
          text_read command WORD...
   With -notices true, a line with the reader's notes and warnings follows each answer. */
#include "case/grid/read.h"
#include "case/tables/gas_table.h"
#include "case/tables/schedule_table.h"
#include "case/tables/survey.h"
#include "text/options/arguments.h"
#include "text/table/table.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static ShaleTextOptions options;
static ShaleTableChoice choice = {.option = "-table"};
static ShaleScheduleOptions scheduling;
static ShaleGasTableOptions gas_options = {.temperature = (180 + 459.67) / 1.8};
static ShaleSurveyOptions surveying = {
    .option = "-path", .unit = NAN, .azimuth = NAN, .interval = {NAN, NAN}};
static ShaleNotices notices;
static size_t cells[3];

static void PrintString(const char *text)
{
  putchar('"');
  for (; *text; text++) {
    if ((unsigned char)*text < ' ' || *text == '"' || *text == '\\') printf("\\u%04x", *text);
    else putchar(*text);
  }
  putchar('"');
}

static void PrintStrings(char **texts, int count)
{
  putchar('[');
  for (int i = 0; i < count; i++) {
    if (i) putchar(',');
    PrintString(texts[i]);
  }
  putchar(']');
}

static void PrintArray(const char *before, const double *values, size_t count)
{
  printf("%s[", before);
  for (size_t i = 0; values && i < count; i++) printf("%s%.17g", i ? "," : "", values[i]);
  putchar(']');
}

static void PrintRow(const ShaleRow *row)
{
  putchar('[');
  for (size_t j = 0; j < row->count; j++) {
    if (j) putchar(',');
    if (isnan(row->fields[j].number)) PrintString(row->fields[j].text);
    else printf("%.17g", row->fields[j].number);
  }
  putchar(']');
}

static bool Table(const char *path, ShaleMessage *message)
{
  ShaleTable table;

  if (!ShaleTableOpen(path, &options, &choice, &table, message)) return false;
  printf("{\"header\":");
  PrintRow(&table.header);
  printf(",\"rows\":[");
  for (size_t i = 0; i < table.count; i++) {
    if (i) putchar(',');
    PrintRow(&table.rows[i]);
  }
  puts("]}");
  ShaleTableDestroy(&table);
  return true;
}

static bool Gas(const char *path, ShaleMessage *message)
{
  ShaleGasTable gas;

  if (!ShaleGasTableRead(path, &options, &gas_options, &gas, message)) return false;
  PrintArray("[", gas.pressure, gas.count);
  PrintArray(",", gas.z_factor, gas.count);
  PrintArray(",", gas.viscosity, gas.count);
  puts("]");
  ShaleGasTableDestroy(&gas);
  return true;
}

static bool Schedule(const char *path, ShaleMessage *message)
{
  static const char *const kinds[] = {"pressure", "rate", "shut"};
  ShaleSchedule schedule;

  if (!ShaleScheduleRead(path, &options, &scheduling, &schedule, message)) return false;
  for (size_t i = 0; i < schedule.count; i++) {
    const ShaleControl *control = &schedule.controls[i];

    printf("%s[%.17g,", i ? "," : "[", control->time);
    PrintString(control->well);
    printf(",\"%s\",%.17g,%.17g]", kinds[control->kind],
           isnan(control->pressure) ? -1 : control->pressure, control->rate);
  }
  puts("]");
  ShaleScheduleDestroy(&schedule);
  return true;
}

static bool Survey(const char *path, ShaleMessage *message)
{
  ShaleSurvey survey;
  const bool ok = ShaleSurveyRead(path, &options, &surveying, &survey, message);

  for (size_t i = 0; ok && i < survey.count; i++)
    PrintArray(i ? "," : "[", survey.points + 3 * i, 3);
  if (ok) puts("]");
  free(survey.points);
  return ok;
}

static bool Grid(const char *path, ShaleMessage *message)
{
  ShaleGrid grid;
  size_t size;

  if (!ShaleGridRead(path, &options, cells, &grid, message)) return false;
  size = grid.cells[0] * grid.cells[1] * grid.cells[2];
  printf("{\"cells\":[%zu,%zu,%zu],\"from_top\":%d", grid.cells[0], grid.cells[1], grid.cells[2],
         grid.from_top);
  PrintArray(",\"porosity\":", grid.porosity, size);
  for (int d = 0; d < 3; d++)
    PrintArray(d ? "," : ",\"permeability\":[", grid.permeability[d], size);
  for (int d = 0; d < 3; d++)
    PrintArray(d ? "," : "],\"edges\":[", grid.edges[d], grid.cells[d] + 1);
  puts("]}");
  ShaleGridDestroy(&grid);
  return true;
}

static bool Command(int argc, char **argv, ShaleMessage *message)
{
  ShaleArguments arguments;
  char *words[256];
  int count = 0;

  if (!ShaleArgumentsExpand(argc, argv, &arguments, message)) return false;
  printf("{\"words\":");
  for (size_t i = 0; i < arguments.count && count + 2 <= 256; i++) {
    words[count++] = arguments.items[i].name;
    if (arguments.items[i].value) words[count++] = arguments.items[i].value;
  }
  PrintStrings(words, count);
  printf(",\"folders\":");
  PrintStrings(arguments.folders, (int)arguments.folder_count);
  puts("}");
  ShaleArgumentsDestroy(&arguments);
  return true;
}

static bool Quantity(const char *dimension, const char *text, ShaleMessage *message)
{
  double value;

  return ShaleQuantityParse(text, (ShaleDimension)strtol(dimension, NULL, 10), &value, message) &&
         printf("%.17g\n", value) > 0;
}

static bool File(const char *reader, char *path, ShaleMessage *message)
{
  if (!strcmp(reader, "table")) return Table(path, message);
  if (!strcmp(reader, "gas")) return Gas(path, message);
  if (!strcmp(reader, "schedule")) return Schedule(path, message);
  if (!strcmp(reader, "survey")) return Survey(path, message);
  if (!strcmp(reader, "grid")) return Grid(path, message);
  return Command(3, (char *[]){"program", "-options_file", path}, message);
}

static int Numbers(char *text, double values[])
{
  int count = 0;

  while (*text) values[count++] = strtod(text + (*text == ','), &text);
  return count;
}

static void PrintNotices(void)
{
  putchar('[');
  for (size_t i = 0; i < notices.count; i++) {
    printf("%s[\"%s\",", i ? "," : "", notices.items[i].warning ? "warning" : "note");
    PrintString(notices.items[i].text);
    putchar(']');
  }
  puts("]");
  ShaleNoticesClear(&notices);
}

static bool Setting(const char *name, char *value)
{
  if (!strcmp(name, "-limit")) options.max_bytes = strtoul(value, NULL, 10);
  else if (!strcmp(name, "-encoding")) options.encoding = value;
  else if (!strcmp(name, "-sheet"))
    choice.sheet = scheduling.sheet = gas_options.sheet = surveying.sheet = value;
  else if (!strcmp(name, "-columns"))
    choice.columns = scheduling.columns = gas_options.columns = surveying.columns = value;
  else if (!strcmp(name, "-notices")) options.notices = &notices;
  else if (!strcmp(name, "-control")) scheduling.control = value;
  else if (!strcmp(name, "-start_date")) scheduling.dates.start = value;
  else if (!strcmp(name, "-date_order")) scheduling.dates.order = value;
  else if (!strcmp(name, "-units")) gas_options.units = value;
  else if (!strcmp(name, "-region")) gas_options.region = (int)strtol(value, NULL, 10);
  else if (!strcmp(name, "-start")) surveying.start_count = Numbers(value, surveying.start);
  else if (!strcmp(name, "-interval")) Numbers(value, surveying.interval);
  else if (!strcmp(name, "-azimuth")) surveying.azimuth = strtod(value, NULL) * M_PI / 180;
  else if (!strcmp(name, "-z_axis")) surveying.z_axis = !strcmp(value, "depth");
  else if (!strcmp(name, "-pairs")) choice.pairs = !strcmp(value, "true");
  else if (strcmp(name, "-cells") != 0) return false;
  else
    for (int d = 0; d < 3; d++) cells[d] = strtoul(value + (*value == ','), &value, 10);
  return true;
}

int main(int argc, char **argv)
{
  int failures = 0;

  for (int i = 2; i < argc; i++) {
    ShaleMessage message = {{0}};
    bool ok;

    if (!strcmp(argv[1], "command")) {
      ok = Command(argc - 1, argv + 1, &message);
      i = argc;
    } else if (!strcmp(argv[1], "quantity")) {
      ok = Quantity(argv[i], argv[i + 1], &message);
      i++;
    } else if (Setting(argv[i], argv[i + 1])) {
      i++;
      continue;
    } else ok = File(argv[1], argv[i], &message);
    if (!ok) {
      PrintString(message.text);
      putchar('\n');
      failures++;
    }
    if (options.notices) PrintNotices();
  }
  return failures > 0;
}
