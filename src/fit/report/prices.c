#include "fit/report/prices.h"
#include "text/dates.h"
#include "text/options/values.h"
#include "text/table/table.h"
#include "text/table/times.h"

#include <strings.h>

#define GIGAJOULES_PER_MMBTU 1.05505585

/* The mol that a price is for, from what follows the slash in "$/Mcf". NaN after a mistake. */
static double Basis(FitJob *job, const char *where, const char *unit)
{
  const char *slash = strchr(unit, '/'), *per = slash ? slash + 1 + strspn(slash + 1, " ") : "";
  const bool joules = !strcasecmp(per, "GJ");
  ShaleMessage ignored = {""};
  double amount = 1;

  if (strcasestr(unit, "cent") || strstr(unit, "¢") || !strncasecmp(unit, "c/", 2))
    ShaleFail(&job->message, "%s is in cents; give it in the currency of the costs", where);
  else if (!slash) return FIT_MSCF;
  else if (joules || !strcasecmp(per, "MMBtu") || !strcasecmp(per, "Dth")) {
    if (FitText(job, "-heat_content"))
      return FIT_MSCF / FitNumber(job, "-heat_content") / (joules ? GIGAJOULES_PER_MMBTU : 1);
    ShaleFail(&job->message, "%s is per %s; give -heat_content, the MMBtu in one Mscf", where, per);
  } else if (!strcasecmp(per, "m3")) return SHALE_MOL_PER_SM3;
  else if (ShaleUnitConvert(per, SHALE_AMOUNT, &amount, &ignored)) return amount;
  else
    ShaleFail(&job->message, "%s is per '%.40s'; give it per Mscf, Sm3, MMBtu or GJ", where, per);
  return NAN;
}

/* Reads "3", "$3.50" or "3/MMBtu". A price without a unit has the usual one. */
static bool Parse(FitJob *job, const char *where, const char *text, const char *usual,
                  double *price)
{
  const size_t sign = strspn(text, "$ "), length = ShaleTextLeadingNumber(text + sign, price);
  const char *unit = text + sign + length + strspn(text + sign + length, "$ ");

  if (!length || (unit[0] && (!strchr(unit, '/') || strchr(",.-", unit[0])))) return false;
  *price /= Basis(job, where, unit[0] ? unit : usual);
  return true;
}

static bool IsPriceColumn(const ShaleTable *table, const ShaleTimes *times, int column)
{
  for (int i = 0; i < SHALE_TIME_COLUMNS; i++)
    if (times->columns[i] == column) return false;
  return table->header.count == 2 || (ShaleTableNameHas(table, column, "price") &&
                                      !ShaleTableNameHas(table, column, "oil|ngl|cond|wti|brent"));
}

static int PriceColumn(FitJob *job, const ShaleTable *table, const ShaleTimes *times)
{
  int found = ShaleTableColumn(table, "price|gasprice"), count = found >= 0;

  for (int column = 0; !ShaleTableHasChoice(table, "price") && column < (int)table->header.count;
       column++)
    if (column != found && IsPriceColumn(table, times, column) && !count++) found = column;
  if (count == 1) return found;
  ShaleFail(&job->message, "%s has %s of prices; give -gas_price_columns price=NAME", table->path,
            count ? "several columns" : "no column");
  return -1;
}

/* The unit in "price ($/MMBtu)", "price $/Mcf" or "price_per_mmbtu". */
static const char *ColumnUnit(FitJob *job, const ShaleTable *table, int column)
{
  const char *name = ShaleTableName(table, column);
  const ShaleColumnUnit stated = ShaleTableUnit(table, (size_t)column);

  if (strchr(stated.text, '/')) return FitFormat(job, "%s", stated.text);
  if (strchr(name, '/')) return FitFormat(job, "%.*s", (int)strcspn(name, ")]"), name);
  if (strcasestr(name, "btu")) return "/MMBtu";
  if (strcasestr(name, "gj")) return "/GJ";
  const char *per = strcasestr(name, "per");

  if (per && per[3] && strchr(" _", per[3]))
    return FitFormat(job, "/%.*s", (int)strcspn(per + 4, ")]"), per + 4);
  return FitFormat(job, "%s", stated.text);
}

/* A row without a price keeps the one before it. */
static bool ReadRows(FitJob *job, const ShaleTable *table, const ShaleTimes *times, double shift,
                     FitPrices *prices)
{
  const int column = PriceColumn(job, table, times);
  const bool backwards = times->seconds[0] > times->seconds[table->count - 1];

  if (column < 0) return false;
  const char *unit = ColumnUnit(job, table, column);
  const char *where = FitFormat(job, "%s: '%.60s'", table->path, ShaleTableName(table, column));

  prices->time = FitAllocate(job, table->count, sizeof *prices->time);
  prices->price = FitAllocate(job, table->count, sizeof *prices->price);
  for (size_t i = 0; i < table->count && !job->message.text[0]; i++) {
    const size_t row = backwards ? table->count - 1 - i : i;
    const char *text = ShaleTableText(table, row, (size_t)column);
    const int at = prices->count;

    if (ShaleTableIsMissing(table, row, column)) {
      ShaleNote(&job->notices, "%s has blanks, which keep the price before them", where);
      continue;
    }
    prices->time[prices->count++] = times->seconds[row] + shift;
    prices->price[at] = table->rows[row].fields[column].number;
    if (!isnan(prices->price[at])) prices->price[at] /= Basis(job, where, unit);
    else if (!Parse(job, where, text, unit, &prices->price[at]))
      ShaleFail(&job->message, "%s:%ld: '%.40s' is not a price", table->path, table->rows[row].line,
                text);
    if (at && prices->time[at] <= prices->time[at - 1])
      ShaleFail(&job->message, "%s:%ld: its time repeats another, or is out of order", table->path,
                table->rows[row].line);
  }
  if (!prices->count) ShaleFail(&job->message, "%s holds no price", where);
  if (job->message.text[0]) return false;
  ShaleNote(&job->notices, "%s: each price holds from its time on, from %.4g to %.4g per Mscf",
            where, prices->price[0] * FIT_MSCF, prices->price[prices->count - 1] * FIT_MSCF);
  return true;
}

static bool ReadTable(FitJob *job, const char *path, double start, FitPrices *prices)
{
  const ShaleTextOptions options = FitTextOptions(job);
  const ShaleDateOptions dates = {.order = FitText(job, "-date_order")};
  const ShaleTableChoice choice = {.option = "-gas_price",
                                   .sheet = FitText(job, "-gas_price_sheet"),
                                   .columns = FitText(job, "-gas_price_columns"),
                                   .roles = SHALE_TIME_ROLES "|price"};
  ShaleTimes times = {0};
  ShaleTable table;
  bool ok = ShaleTableOpen(path, &options, &choice, &table, &job->message);

  if (ok) ShaleTableDropFooter(&table);
  ok = ok && ShaleTableCheckWidth(&table, &job->message) &&
       ShaleTableTimes(&table, &dates, &times, &job->message);
  if (ok && !isnan(times.start) && isnan(start))
    ok = ShaleFail(
        &job->message,
        "%s has dates, but the well has none; give -start_date, the date of its first gas",
        table.path);
  if (ok && times.plain && fmax(times.seconds[0], times.seconds[table.count - 1]) < FIT_DAY)
    ok = ShaleFail(&job->message,
                   "%s: its times have no unit; give -gas_price_columns 'time=%d (month)'",
                   table.path, times.columns[0] + 1);
  if (ok && isnan(times.start))
    ShaleNote(&job->notices, "%s has no dates, so its times count from first production",
              table.path);
  ok = ok && ReadRows(job, &table, &times, isnan(times.start) ? 0 : times.start - start, prices);
  prices->dated = !isnan(times.start);
  ShaleTableDestroy(&table);
  free(times.seconds);
  return ok;
}

bool FitPricesRead(FitJob *job, double start, FitPrices *prices)
{
  const char *text = FitText(job, "-gas_price");
  char *path = ShaleFindInput(&job->arguments, text);
  double price;

  *prices = (FitPrices){0};
  if (path && !ShaleTextNumber(text, &price)) ReadTable(job, path, start, prices);
  else if (!Parse(job, "-gas_price", text, "", &price) || price < 0)
    ShaleFail(&job->message, "-gas_price %.200s is neither a price, such as 3.5, nor a file", text);
  else {
    *prices = (FitPrices){.count = 1,
                          .time = FitAllocate(job, 1, sizeof price),
                          .price = FitAllocate(job, 1, sizeof price)};
    prices->price[0] = price;
    FitWarnOfIdle(job,
                  strchr(text, '/') ? "-gas_price_sheet|-gas_price_columns"
                                    : "-gas_price_sheet|-gas_price_columns|-heat_content",
                  "on this -gas_price");
  }
  free(path);
  return !job->message.text[0];
}
