#include "fit/report/well_table.h"
#include "base/files.h"
#include "text/dates.h"
#include "text/options/lookup.h"
#include "text/options/values.h"
#include "text/table/table.h"

#include <ctype.h>

#define WELL_NAMES "well|wellname|name|file|api|uwi"

/* In lower case, with one _ between words: "Smith #1-H" gives smith_1_h. The dot of a file's ending
 * stays. */
static char *Key(FitJob *job, const char *text, size_t length)
{
  char *key = FitAllocate(job, length, 1), *end = key;

  for (const unsigned char *c = (const unsigned char *)text; length--; c++)
    if (isalnum(*c) || *c > 127) *end++ = (char)tolower(*c);
    else if (*c == '.' && isalpha(c[1]) && length >= 3 && length <= 4) *end++ = '.';
    else if (end > key && end[-1] != '_') *end++ = '_';
  if (end > key && end[-1] == '_') end[-1] = '\0';
  return key;
}

/* The option in a name such as "Lateral Length (ft)" or lateral_length_ft, and its unit. */
static const char *OptionOf(FitJob *job, const ShaleTable *table, int column, const char **unit)
{
  const char *title = ShaleTableName(table, column);
  const size_t length = strcspn(title, "([");
  char *name = FitFormat(job, "-%s", Key(job, title, length)), nearest[SHALE_OPTION_LENGTH];
  char *last = strrchr(name, '_');

  *unit = title[length] ? FitFormat(job, "%s", ShaleTableUnit(table, (size_t)column).text) : "";
  if (FitOptionFind(name)) return name;
  if (last && !title[length] && ShaleUnitKnown(last + 1)) {
    *last = '\0';
    *unit = last + 1;
    if (FitOptionFind(name)) return name;
  }
  if (ShaleOptionNearest(SHALE_FITTER_OR_CASE, NULL, name, nearest) <= 2 && strlen(name) > 8)
    ShaleFail(&job->message, "%s: the column '%.60s' is no option; did you mean %s?", table->path,
              title, nearest + 1);
  else
    ShaleWarn(&job->notices, "column_unused",
              "%s: the column '%.60s' is no option, and is not used", table->path, title);
  return NULL;
}

static bool IsOfTheWholeRun(const char *name)
{
  return !strcmp(name, "-output") || !strcmp(name, "-history") || !strcmp(name, "-pad") ||
         !strcmp(name, "-quiet") || !strncmp(name, "-well_table", 11);
}

/* Money has no unit in an option: "gas_cost ($/Mscf)" only repeats what the option means. */
static const char *UnitOfValues(FitJob *job, const char *name, const char *unit)
{
  static const char *const own[][2] = {{"-gas_cost", "/mscf /mcf"},
                                       {"-water_cost", "/bbl /stb"},
                                       {"-monthly_cost", "/month /mo"},
                                       {"-water_ratio", "/mmscf /mmcf"}};
  const char *per = strchr(unit, '/');

  if (!strcmp(name, "-gas_price") && per) return FitFormat(job, " %s", unit);
  for (size_t i = 0; per && i < sizeof own / sizeof *own; i++)
    for (const char *known = own[i][1]; known && !strcmp(name, own[i][0]);
         known = strchr(known + 1, '/'))
      if (strlen(per) == strcspn(known, " ") && !strncasecmp(known, per, strlen(per))) return "";
  return !strcmp(unit, "$") || !strcasecmp(unit, "USD") ? "" : unit;
}

/* Dollars as a spreadsheet shows them: $11,000,000.50 gives 11000000.50. */
static const char *WithoutDollar(FitJob *job, const char *text)
{
  char *copy = FitFormat(job, "%s", text), *end = copy;

  if (text[0] != '$') return copy;
  for (text++; *text; text++)
    if (*text != ',' || strspn(text + 1, "0123456789") != 3) *end++ = *text;
  *end = '\0';
  return copy;
}

static void ReadColumn(FitJob *job, const ShaleTable *table, int column, FitWellTable *wells)
{
  const char *unit, *name = OptionOf(job, table, column, &unit);

  if (!name) return;
  const ShaleOption *option = FitOptionFind(name);

  if (IsOfTheWholeRun(name))
    ShaleFail(&job->message, "%s: %s cannot differ between wells", table->path, name);
  for (int i = 0; i < wells->option_count; i++)
    if (!strcmp(wells->options[i], name))
      ShaleFail(&job->message, "%s has two columns for %s", table->path, name);
  unit = UnitOfValues(job, name, unit);
  for (size_t row = 0; row < table->count; row++) {
    if (ShaleTableIsMissing(table, row, column)) continue;
    const char *text = ShaleTableText(table, row, (size_t)column);
    const double number = table->rows[row].fields[column].number;
    const bool plain = !isnan(number) && !strchr(text, '%') && strcmp(name, "-name") != 0;

    wells->rows[row].values[wells->option_count] =
        plain ? FitFormat(job, "%.15g%s", number, unit) : WithoutDollar(job, text);
    if (plain && !unit[0] && option->dimension != SHALE_NUMBER)
      ShaleWarn(&job->notices, "unit_assumed",
                "%s: the column '%.60s' has no unit, so its plain numbers are SI; a name such as "
                "'lateral_length (ft)' gives one",
                table->path, ShaleTableName(table, column));
  }
  wells->options[wells->option_count++] = name;
}

static int ByKey(const void *a, const void *b)
{
  return strcmp(((const FitWellRow *)a)->key, ((const FitWellRow *)b)->key);
}

static void ReadPlace(FitJob *job, const ShaleTable *table, size_t row, int offset, int start,
                      FitWellRow *own)
{
  ShaleMessage no_time = {""};

  own->offset = own->start = NAN;
  if (!ShaleTableIsMissing(table, row, offset) &&
      ShaleTableQuantity(table, row, (size_t)offset, SHALE_LENGTH, &own->offset, &job->message) &&
      own->offset != 0 && ShaleTableIsPlain(table, row, (size_t)offset))
    ShaleWarn(&job->notices, "unit_assumed",
              "%s: the offsets have no unit, and are taken as metres; 'offset (ft)' gives one",
              table->path);
  if (ShaleTableIsMissing(table, row, start)) return;
  if (!ShaleTableQuantity(table, row, (size_t)start, SHALE_TIME, &own->start, &no_time))
    own->start_date = FitFormat(job, "%s", ShaleTableText(table, row, (size_t)start));
  /* Days, and a spreadsheet's dates as numbers, would pass for seconds. */
  else if (ShaleTableIsPlain(table, row, (size_t)start) && own->start != 0 &&
           (fabs(own->start) < 1e6 || !isnan(ShaleDateOfDigits(own->start))))
    ShaleFail(&job->message,
              "%s:%ld: the start %.10g is ambiguous; give the unit, as in 'start (day)', or a date "
              "such as 2027-01-31",
              table->path, own->line, own->start);
}

static bool ReadRows(FitJob *job, const ShaleTable *table, FitWellTable *wells)
{
  const int well = ShaleTableColumn(table, WELL_NAMES), group = ShaleTableColumn(table, "group");
  const int offset = FitText(job, "-pad") ? ShaleTableColumn(table, "offset") : -1;
  const int start = FitText(job, "-pad") ? ShaleTableColumn(table, "start|startdate") : -1;

  if (!table->count) return ShaleFail(&job->message, "%s has no rows", table->path);
  if (well < 0)
    return ShaleFail(&job->message, "%s has no column 'well'; give -well_table_columns well=NAME",
                     table->path);
  wells->count = (int)table->count;
  wells->rows = FitAllocate(job, table->count, sizeof *wells->rows);
  wells->options = (const char **)FitAllocate(job, table->header.count, sizeof(char *));
  for (size_t row = 0; row < table->count; row++) {
    const char *name = FitFormat(job, "%s", ShaleTableText(table, row, (size_t)well));

    wells->rows[row] = (FitWellRow){
        .well = name,
        .key = Key(job, name, strlen(name)),
        .group = group < 0 ? "" : FitFormat(job, "%s", ShaleTableText(table, row, (size_t)group)),
        .values = (const char **)FitAllocate(job, table->header.count, sizeof(char *)),
        .line = table->rows[row].line};
    ReadPlace(job, table, row, offset, start, &wells->rows[row]);
    if (!name[0])
      return ShaleFail(&job->message, "%s:%ld: the row names no well", table->path,
                       table->rows[row].line);
  }
  for (int column = 0; column < (int)table->header.count; column++)
    if (column != well && column != group && column != offset && column != start)
      ReadColumn(job, table, column, wells);
  qsort(wells->rows, table->count, sizeof *wells->rows, ByKey);
  for (const FitWellRow *row = wells->rows + 1; row < wells->rows + wells->count; row++)
    if (!ByKey(row - 1, row))
      return ShaleFail(&job->message, "%s: lines %ld and %ld are both of the well %.60s",
                       table->path, PetscMin(row[-1].line, row->line),
                       PetscMax(row[-1].line, row->line), row->well);
  return !job->message.text[0];
}

static int Suitability(const ShaleTable *table, const void *context)
{
  (void)context;
  return ShaleTableColumn(table, WELL_NAMES) >= 0;
}

bool FitWellTableRead(FitJob *job, FitWellTable *wells)
{
  const char *option = FitText(job, "-pad") ? "-pad" : "-well_table", *name = FitText(job, option);
  const ShaleTextOptions options = FitTextOptions(job);
  const ShaleTableChoice choice = {.option = "-well_table",
                                   .sheet = FitText(job, "-well_table_sheet"),
                                   .columns = FitText(job, "-well_table_columns"),
                                   .roles = "well|group",
                                   .fit = Suitability};
  char *path = name ? ShaleFindInput(&job->arguments, name) : NULL, folder[PATH_MAX];
  ShaleTable table;

  *wells = (FitWellTable){0};
  if (FitText(job, "-pad") && FitText(job, "-well_table"))
    ShaleFail(&job->message,
              "-pad is the table of wells too; move the columns of -well_table into it");
  if (!name) FitWarnOfIdle(job, "-well_table_sheet|-well_table_columns", "without -well_table");
  if (!path)
    return !name || ShaleFail(&job->message, "%s %.200s: there is no such file", option, name);
  ShalePathFolder(path, folder);
  wells->path = FitFormat(job, "%s", path);
  wells->folder = FitFormat(job, "%s", folder);
  if (ShaleTableOpen(path, &options, &choice, &table, &job->message) &&
      ShaleTableCheckWidth(&table, &job->message))
    ReadRows(job, &table, wells);
  ShaleTableDestroy(&table);
  free(path);
  return !job->message.text[0];
}

FitWellRow *FitWellTableFind(FitJob *job, const FitWellTable *table, const char *name)
{
  if (!table->count) return NULL;
  return bsearch(&(FitWellRow){.key = Key(job, name, strlen(name))}, table->rows,
                 (size_t)table->count, sizeof *table->rows, ByKey);
}

void FitWellTableApply(const FitWellTable *table, FitWellRow *row, ShaleArguments *arguments)
{
  if (!row) return;
  row->used = true;
  ShaleArgumentsAddFolder(arguments, table->folder);
  for (int i = 0; i < table->option_count; i++)
    if (row->values[i]) ShaleArgumentsAdd(arguments, table->options[i], row->values[i]);
}

bool FitWellTableActsOnReading(const FitWellTable *table, const FitWellRow *row)
{
  static const char *const starts[] = {"-history_",      "-start_date",    "-date_order",
                                       "-repeated_rows", "-pressure_base", "-decimal_mark",
                                       "-text_encoding"};

  for (int i = 0; row && i < table->option_count; i++)
    for (size_t k = 0; row->values[i] && k < sizeof starts / sizeof *starts; k++)
      if (!strncmp(table->options[i], starts[k], strlen(starts[k]))) return true;
  return false;
}

void FitWellTableMiss(FitJob *job, FitWellTable *table, const char *name)
{
  if (table->path) FitNamesAdd(job, &table->missed, name);
}

void FitWellTableReview(FitJob *job, const FitWellTable *table, bool all)
{
  FitNames unused = {0};

  for (int i = 0; all && i < table->count; i++)
    if (!table->rows[i].used) FitNamesAdd(job, &unused, table->rows[i].well);
  if (unused.count)
    ShaleWarn(&job->notices, "well_without_history", "%s: there is no history of %s", table->path,
              unused.text);
  if (table->missed.count)
    ShaleWarn(&job->notices, "well_not_in_table", "%s has no row for %s, so %s", table->path,
              table->missed.text,
              FitText(job, "-pad") ? "that is left out" : "only the common options apply there");
}
