/* Prints what a reader makes of its input, as a line of JSON for each.
   Usage: text_read table|gas|schedule|survey|grid|arguments [-SETTING VALUE]... FILE...
          text_read quantity DIMENSION TEXT DIMENSION TEXT...
          text_read command WORD...
   With -notices true, a line with the reader's notes and warnings follows each answer. */
#include "case/grid/read.h"
#include "case/grid/sample.h"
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
static ShaleGrid gridding = {.source.includes = true, .z_axis = SHALE_Z_UNSTATED};
static ShaleMeshExtents extents;
static const char *points_path;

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

/* The points of -points FILE, or else the centres of the cells of a grid without sizes, in order.
 */
static double *GridPoints(const ShaleGrid *grid, ShaleMeshExtents *mesh, size_t *count)
{
  ShaleMessage message = {{0}};
  ShaleTable table = {0};
  double *points;

  if (points_path && !ShaleTableOpen(points_path, NULL, NULL, &table, &message)) abort();
  *count = points_path ? table.count : (size_t)ShaleGridSize(grid->cells);
  points = calloc(3 * *count, sizeof *points);
  for (size_t p = 0; p < *count; p++)
    for (size_t d = 0, rest = p; d < 3; rest /= grid->cells[d++]) {
      if (!points_path)
        points[3 * p + d] = ((double)(rest % grid->cells[d]) + 0.5) / (double)grid->cells[d];
      else if (d < table.rows[p].count) points[3 * p + d] = table.rows[p].fields[d].number;
    }
  if (!points_path) *mesh = (ShaleMeshExtents){3, {0, 0, 0}, {1, 1, 1}, true, 1};
  ShaleTableDestroy(&table);
  return points;
}

static void PrintRocks(const ShaleGridSample *sample, size_t count)
{
  static const char *const names[] = {"kx", "ky", "kz", "porosity", "net", "inactive", "outside"};

  for (int column = 0; column < 7; column++) {
    printf(",\"%s\":[", names[column]);
    for (size_t p = 0; p < count; p++) {
      const ShaleGridRock *rock = &sample->rocks[sample->slots[p]];
      const double others[] = {rock->porosity, rock->net, rock->inactive, sample->outside[p]};
      const double value =
          column < 3 ? rock->permeability[column] * rock->narrowing[column] : others[column - 3];

      printf("%s%.17g", p ? "," : "", isnan(value) ? -1 : value);
    }
    putchar(']');
  }
}

static bool Grid(const char *path, ShaleMessage *message)
{
  ShaleGrid grid = gridding;
  ShaleMeshExtents mesh = extents;
  ShaleGridSample sample = {0};
  double *points = NULL;
  size_t count = 0;
  bool ok;

  grid.source.path = path;
  grid.source.options = options;
  grid.sheet = choice.sheet;
  grid.columns = choice.columns;
  if (!points_path) {
    grid.box_count = 6;
    for (int d = 0; d < 3; d++) grid.box[2 * d + 1] = 1;
  }
  ok = ShaleGridDescribe(&grid, message);
  if (ok) points = GridPoints(&grid, &mesh, &count);
  ok = ok && ShaleGridSampleAt(&grid, &mesh, count, points, &sample, message);
  if (ok) {
    printf("{\"cells\":[%zu,%zu,%zu]", grid.cells[0], grid.cells[1], grid.cells[2]);
    PrintRocks(&sample, count);
    puts("}");
  }
  ShaleGridSampleDestroy(&sample);
  ShaleGridDestroy(&grid);
  free(points);
  return ok;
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

static void SetExtents(char *text)
{
  double box[6];

  extents.dim = Numbers(text, box) / 2;
  for (int d = 0; d < extents.dim; d++) {
    extents.lower[d] = box[2 * d];
    extents.upper[d] = box[2 * d + 1];
  }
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
  else if (!strcmp(name, "-well")) surveying.well = value;
  else if (!strcmp(name, "-azimuth")) surveying.azimuth = strtod(value, NULL) * M_PI / 180;
  else if (!strcmp(name, "-z_axis")) surveying.z_axis = gridding.z_axis = !strcmp(value, "depth");
  else if (!strcmp(name, "-points")) points_path = value;
  else if (!strcmp(name, "-mesh")) SetExtents(value);
  else if (!strcmp(name, "-box")) gridding.box_count = Numbers(value, gridding.box);
  else if (!strcmp(name, "-flip")) gridding.flip[value[0] - 'i'] = true;
  else if (!strcmp(name, "-layer")) gridding.layer = strtoul(value, NULL, 10);
  else if (!strcmp(name, "-pairs")) choice.pairs = !strcmp(value, "true");
  else if (strcmp(name, "-cells") != 0) return false;
  else
    for (int d = 0; d < 3; d++) gridding.given[d] = strtoul(value + (*value == ','), &value, 10);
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
