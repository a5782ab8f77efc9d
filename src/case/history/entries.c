#include "case/history/entries.h"

#include "base/hash.h"
#include "text/dates.h"
#include "text/lost_unit.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define ATMOSPHERE 101325.0

static bool IsAmong(const char *word, const char *const words[])
{
  for (; *words; words++)
    if (!strcasecmp(word, *words)) return true;
  return false;
}

bool ShaleIsShut(const char *word)
{
  return IsAmong(word, (const char *const[]){"shut", "shutin", "shut-in", "shut_in", "shut in",
                                             "closed", "stop", "si", "s/i", "off", "down", "ta",
                                             "suspended", "inactive", NULL});
}

static const char *Cell(const ShaleEntries *in, size_t row, int column)
{
  return column < 0 ? "" : ShaleTableText(in->table, row, (size_t)column);
}

static uint64_t HashText(uint64_t hash, const char *text)
{
  for (; *text; text++) hash = ShaleHash(hash, (uint64_t)tolower((unsigned char)*text));
  return ShaleHashMix(hash);
}

/* What the row's product and unit make of a column. NULL for a product that is not read. */
static const ShaleMeasure *Product(ShaleEntries *in, size_t row, int column, ShaleRole *role)
{
  const ShaleTable *table = in->table;
  const int *at = in->layout->at;
  const char *product = Cell(in, row, at[SHALE_ROLE_PRODUCT]),
             *unit = Cell(in, row, at[SHALE_ROLE_UNIT]);
  char name[sizeof in->products->name];
  int p = 0;

  (void)snprintf(name, sizeof name, "%.60s|%.40s|%d", product, unit,
                 in->layout->by_product ? 0 : column);
  while (p < in->product_count && strcmp(in->products[p].name, name) != 0) p++;
  if (p == in->product_count) {
    const ShaleColumnUnit own = ShaleTableUnit(table, (size_t)column);
    const char *bracket = strpbrk(product, "([");
    char title[160];

    if (p == SHALE_MOST_PRODUCTS) p--;
    else in->product_count++;
    if (!unit[0]) unit = bracket ? bracket + 1 : own.text;
    (void)snprintf(title, sizeof title, "%.60s %.60s", product,
                   !in->layout->by_product || ShaleTableNameHas(table, column, "vol|rate|cum")
                       ? ShaleTableName(table, column)
                       : "");
    const ShaleWords words = ShaleColumnWords(title, unit, ""),
                     alone = ShaleColumnWords(product, "", "");
    const ShaleMeaning by_name = ShaleMeaningOf(&alone);
    const ShaleMeaning meaning = ShaleRoleIsGas(by_name.role) ? ShaleMeaningOf(&words) : by_name;
    const bool read = meaning.role < SHALE_NUMERIC_ROLES && meaning.rank < SHALE_RANK_LAST_RESORT;

    memcpy(in->products[p].name, name, sizeof name);
    in->products[p].role = !in->layout->by_product ? *role : read ? meaning.role : SHALE_ROLE_NONE;
    if (in->products[p].role != SHALE_ROLE_NONE)
      in->measures[in->products[p].role] = in->products[p].measure =
          ShaleMeasureOf(in->products[p].role, title, unit, in->layout->system);
    if (in->products[p].role == SHALE_ROLE_NONE ||
        (isnan(in->products[p].measure.scale) && !ShaleRoleIsGas(meaning.role))) {
      ShaleNote(table->notices, "%s: the rows of '%.60s' are not read", table->path, product);
      in->products[p].role = SHALE_ROLE_NONE;
    } else if (in->products[p].measure.assumed)
      ShaleNote(table->notices, "%s: '%.60s' has no unit, and is taken as %s", table->path, product,
                in->products[p].measure.unit);
  }
  *role = in->products[p].role;
  return *role == SHALE_ROLE_NONE ? NULL : &in->products[p].measure;
}

static bool LacksUnit(ShaleEntries *in, int column, ShaleRole role, const ShaleMeasure *measure)
{
  const ShaleTable *table = in->table;
  const ShaleDimension dimension = ShaleRoleDimension(role, false);
  ShaleMessage cause = {{0}};
  double value = 1;

  if (measure->unit[0]) (void)ShaleUnitConvert(measure->unit, dimension, &value, &cause);
  if (ShaleRoleIsGas(role) && role != SHALE_ROLE_CUMULATIVE)
    return ShaleFail(
        &in->message,
        "%s:%ld: column '%.60s'%s%s; give %s_columns 'rate=%d (Mscf/d)' or 'volume=%d (Mscf)'",
        table->path, table->header.line, ShaleTableName(table, column),
        cause.text[0] ? ": " : " has no unit", cause.text, table->option, column + 1, column + 1);
  return ShaleFail(&in->message, "%s:%ld: column '%.60s'%s%s; give %s_columns '%s=%d (%s)'",
                   table->path, table->header.line, ShaleTableName(table, column),
                   cause.text[0] ? ": " : " has no unit", cause.text, table->option,
                   ShaleRoleNameOf(role).text, column + 1,
                   ShaleRoleIsGas(role)          ? "Mscf"
                   : role == SHALE_ROLE_PRESSURE ? "psi"
                                                 : "psig");
}

/* A number such as "90 000,5"; or NaN. */
static double Spaced(const char *text)
{
  size_t run = strspn(text, "0123456789");
  double value = run >= 1 && run <= 3 && text[run] == ' ' ? strtod(text, NULL) : NAN;

  for (text += run; *text == ' ' && strspn(text + 1, "0123456789") == 3; text += 4)
    value = 1000 * value + (double)strtol(text + 1, NULL, 10);
  run = *text == '.' || *text == ',' ? strspn(text + 1, "0123456789") : 0;
  if (run) return text[run + 1] ? NAN : value + strtod(text + 1, NULL) / pow(10, (double)run);
  return *text ? NAN : value;
}

/* A remark such as "gauge down" is no value, nor is a database's -999 or a failed gauge's 0. */
static bool ReadCell(ShaleEntries *in, size_t row, int column, ShaleRole role,
                     const ShaleMeasure *measure, ShaleEntry *entry)
{
  const ShaleTable *table = in->table;
  const char *text = Cell(in, row, column);
  const bool leads = role == in->layout->gas || (in->layout->by_product && ShaleRoleIsGas(role));
  double value;

  if (ShaleTableIsMissing(table, row, column)) return true;
  value = table->rows[row].fields[column].number;
  if (isnan(value)) value = Spaced(text);
  if (isnan(value)) {
    const ShaleFieldKind kind = ShaleFieldKindOf(text);

    entry->shut |= leads && ShaleIsShut(text);
    if ((role == SHALE_ROLE_ON || role == SHALE_ROLE_DOWN) &&
        ShaleClockParse(text, &entry->value[role]))
      return true;
    if (kind == SHALE_FIELD_WORD ||
        (kind != SHALE_FIELD_VALUE && !leads && strcmp(text, SHALE_UNCALCULATED) != 0))
      return true;
    if (!ShaleTableQuantity(table, row, (size_t)column,
                            measure->share ? SHALE_NUMBER
                                           : ShaleRoleDimension(role, measure->per > 0),
                            &value, &in->message))
      return false;
  } else if (value == -999 || value == -9999 || value == -99999 ||
             (value <= 0 && ShaleRoleIsPressure(role)) || (value < 0 && !ShaleRoleIsGas(role)))
    return true;
  else if (!isnan(measure->scale))
    value = measure->share && strchr(text, '%') ? value : measure->scale * value + measure->offset;
  /* Plain numbers are SI, in a table that is so throughout. */
  else if (value != 0 && (measure->unit[0] ||
                          (ShaleRoleIsPressure(role) ? ShaleLostUnit(SHALE_PRESSURE, value) != NULL
                                                     : !in->times->plain)))
    return LacksUnit(in, column, role, measure);
  if (role == SHALE_ROLE_CASINGHEAD) role = SHALE_ROLE_VOLUME;
  entry->value[role] = ShaleKnownSum(entry->value[role], value);
  return true;
}

static uint64_t ZoneOf(const ShaleEntries *in, size_t row)
{
  const ShaleLayout *layout = in->layout;
  const bool named = layout->at[SHALE_ROLE_ID] >= 0 || layout->at[SHALE_ROLE_WELL] >= 0;
  uint64_t hash = 0;

  for (int i = 0; i < layout->count; i++) {
    const ShaleRole role = layout->columns[i].meaning.role;

    if (role == SHALE_ROLE_ZONE || role == SHALE_ROLE_ID || (role == SHALE_ROLE_OWNER && named) ||
        i == layout->at[SHALE_ROLE_PRODUCT])
      hash = HashText(hash, Cell(in, row, i));
  }
  return hash;
}

static bool ReadGroup(ShaleEntries *in, size_t row, const ShaleGroup *group, ShaleEntry *entry)
{
  const ShaleLayout *layout = in->layout;
  const ShaleMeasure *gas = NULL;
  double base = in->pressure_base;

  for (ShaleRole role = 0; role < SHALE_NUMERIC_ROLES; role++) entry->value[role] = NAN;
  for (ShaleRole own = 0; own <= SHALE_NUMERIC_ROLES; own++) {
    const bool by_product = own == SHALE_NUMERIC_ROLES;
    const int column = !by_product          ? group->at[own]
                       : layout->by_product ? group->at[SHALE_ROLE_VALUE]
                                            : -1;
    ShaleRole role = own;

    if (column < 0 || !layout->columns[column].used) continue;
    const ShaleMeasure *measure =
        by_product || (own == layout->gas && Cell(in, row, layout->at[SHALE_ROLE_UNIT])[0])
            ? Product(in, row, column, &role)
            : &layout->columns[column].measure;

    if (measure && !ReadCell(in, row, column, role, measure, entry)) return false;
    if (measure && ShaleRoleIsGas(role) && !gas) gas = measure;
  }
  if (isnan(base)) base = entry->value[SHALE_ROLE_BASE];
  if (isnan(base) && gas) base = gas->base;
  for (ShaleRole role = 0; gas && gas->standard && base > 0 && ShaleRoleIsGas(role); role++)
    entry->value[role] *= base / ATMOSPHERE;
  return true;
}

static void Stamp(const ShaleEntries *in, size_t row, const ShaleGroup *group, ShaleEntry *entry)
{
  const ShaleTimes *times = in->times;
  const int *at = in->layout->at;

  *entry =
      (ShaleEntry){.time = times->seconds[row],
                   .start = NAN,
                   .end = times->ends ? times->ends[row] : NAN,
                   .line = in->table->rows[row].line,
                   .months = group->months ? group->months : times->months[row],
                   .shut = ShaleIsShut(Cell(in, row, at[SHALE_ROLE_STATUS])) ||
                           ShaleIsShut(Cell(in, row, at[SHALE_ROLE_CONTROL])),
                   .revised = IsAmong(Cell(in, row, at[SHALE_ROLE_REVISED]),
                                      (const char *const[]){"y", "yes", "t", "true", "1", NULL})};
  if (group->month)
    entry->time = ShaleDateAddMonths(times->start + entry->time, group->month - 1) - times->start;
}

bool ShaleEntriesRead(ShaleEntries *in, const size_t rows[], size_t count, int first_group,
                      int end_group)
{
  const ShaleLayout *layout = in->layout;
  ShaleAccount *account = &in->well->account;

  in->count = 0;
  in->total = NAN;
  *account = (ShaleAccount){.volumes = NAN, .rates = NAN, .cumulative = NAN};
  for (const size_t *row = rows; row < rows + count; row++) {
    const char *activity = Cell(in, *row, layout->at[SHALE_ROLE_ACTIVITY]);
    const uint64_t zone = ZoneOf(in, *row);

    if (layout->by_product && activity[0] && strncasecmp(activity, "prod", 4) != 0 &&
        strcasecmp(activity, "shutin") != 0) {
      ShaleNote(in->table->notices, "%s: only rows of the activity PROD are read", in->table->path);
      continue;
    }
    account->rows++;
    for (int g = first_group; g < end_group; g++) {
      if (!ShaleReserve(&in->entries, &in->capacity, in->count, sizeof *in->entries)) abort();
      ShaleEntry *entry = &in->entries[in->count];

      Stamp(in, *row, &layout->groups[g], entry);
      entry->zone = zone;
      entry->shut |= !strcasecmp(activity, "shutin");
      if (!ReadGroup(in, *row, &layout->groups[g], entry)) return false;
      if (!g && end_group > 1) { /* beside the months, the row has only its total */
        in->total = ShaleKnownSum(in->total, entry->value[SHALE_ROLE_TOTAL]);
        continue;
      }
      account->volumes = ShaleKnownSum(account->volumes, entry->value[SHALE_ROLE_VOLUME]);
      in->count++;
    }
  }
  return true;
}
