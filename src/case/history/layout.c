#include "case/history/layout.h"

#include "text/dates.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MNEMONICS "=wgpr|=wgpt|=fgpr|=fgpt|=ggpr|=ggpt|=wgprh|=wgpth"
enum { SAMPLES = 24, FEWEST_MONTH_COLUMNS = 4 };

/* A number among rows spread over the table, or else any text. */
static const char *Sample(const ShaleTable *table, size_t first, int column)
{
  const char *found = "";
  int words = 0;

  for (size_t s = 0; s < SAMPLES && first < table->count; s++) {
    const size_t row = first + s * (table->count - first) / SAMPLES;

    if (ShaleTableIsMissing(table, row, column)) continue;
    if (ShaleFieldKindOf(ShaleTableText(table, row, (size_t)column)) != SHALE_FIELD_WORD)
      return ShaleTableText(table, row, (size_t)column);
    if (!words++) found = ShaleTableText(table, row, (size_t)column);
  }
  return found;
}

static bool IsTimeColumn(const ShaleLayout *layout, int column)
{
  for (int c = 0; c < SHALE_TIME_COLUMNS; c++)
    if (layout->times[c] == column) return true;
  return false;
}

/* Below a summary's units stand a row of factors such as *10**3, and one of wells. */
static size_t CountHeadRows(const ShaleTable *table)
{
  size_t row = 0;

  while (row < 3 && row + 1 < table->count &&
         ShaleFieldKindOf(ShaleTableText(table, row, 0)) <= SHALE_FIELD_WORD)
    row++;
  return row;
}

static int GroupFor(ShaleLayout *layout, int month, int months, const char *well, size_t length)
{
  ShaleGroup *group = &layout->groups[layout->group_count];

  *group = (ShaleGroup){.month = month, .months = months};
  (void)snprintf(group->well, sizeof group->well, "%.*s", (int)length, well);
  for (int g = 0; g < layout->group_count; g++)
    if (layout->groups[g].month == month && layout->groups[g].months == months &&
        !strcmp(layout->groups[g].well, group->well))
      return g;
  return layout->group_count++;
}

/* The well of WGPR:P1, of P1:WGPR, or of a column with P1 below it. Between blanks, the row of
   wells has lost its empty cells. */
static void GroupByWell(const ShaleTable *table, ShaleLayout *layout)
{
  size_t next = 0;

  for (int i = 0; i < layout->count; i++) {
    const char *name = ShaleTableName(table, i), *colon = strchr(name, ':'), *well = "";
    const bool leads =
        colon && colon - name <= 5 && name[0] == 'W' && strspn(name, "WGOBTHPR") >= 4;
    size_t length = 0;

    if (layout->columns[i].meaning.role >= SHALE_NUMERIC_ROLES && name[0] != 'W') continue;
    if (colon) {
      well = leads ? colon + 1 : name;
      length = leads ? strcspn(well, "([") : (size_t)(colon - name);
    }
    for (size_t row = 0; !colon && name[0] == 'W' && row < layout->first_row; row++) {
      const char *text = ShaleTableText(table, row, 0);

      if (text[0] == '*') continue;
      text = ShaleTableText(table, row, text[0] ? next++ : (size_t)i);
      if (text[0] && text[0] != '*') length = strlen(well = text);
    }
    while (length && well[length - 1] == ' ') length--;
    if (length) layout->columns[i].group = GroupFor(layout, 0, 0, well, length);
  }
}

/* The month of Jan_Gas, GASJAN or GAS_MCF_01; or minus the quarter of "Q1 Gas"; or 0. */
static int MonthIn(const ShaleWords *words)
{
  for (const char *at = words->spaced + 1; *at && *at != '#'; at = strchr(at, ' ') + 1) {
    char word[sizeof words->joined];
    size_t length;
    long number;

    if (!strncmp(at, "gas", 3)) at += 3;
    length = strcspn(at, " ");
    if (length > 3 && !strncmp(at + length - 3, "gas", 3)) length -= 3;
    (void)snprintf(word, sizeof word, "%.*s", (int)length, at);
    if (ShaleMonthOf(word)) return ShaleMonthOf(word);
    if (length == 2 && word[0] == 'q' && word[1] >= '1' && word[1] <= '4') return '0' - word[1];
    number = length <= 2 && strspn(word, "0123456789") == length ? strtol(word, NULL, 10) : 0;
    if (number >= 1 && number <= 12) return (int)number;
  }
  return 0;
}

static void GroupByMonth(ShaleLayout *layout)
{
  int found = 0;

  for (int i = 0; i < layout->count; i++) found += MonthIn(&layout->columns[i].words) != 0;
  if (found < FEWEST_MONTH_COLUMNS) return;
  for (int i = 0; i < layout->count; i++) {
    ShaleColumn *column = &layout->columns[i];
    const int month = MonthIn(&column->words);
    const bool alone = ShaleMonthOf(column->words.bare) || strlen(column->words.bare) == 2;

    if (month && alone && column->meaning.role == SHALE_ROLE_NONE)
      column->meaning = (ShaleMeaning){SHALE_ROLE_VOLUME, 2, true};
    if (month && column->meaning.role < SHALE_NUMERIC_ROLES)
      column->group =
          GroupFor(layout, month > 0 ? month : -3 * month - 2, month > 0 ? 1 : 3, "", 0);
    else if (column->meaning.role == SHALE_ROLE_VOLUME || ShaleWordsHave(&column->words, "^total"))
      column->meaning.role = SHALE_ROLE_TOTAL;
    else if (column->meaning.role <= SHALE_ROLE_DOWN) column->meaning.role = SHALE_ROLE_NONE;
  }
}

/* A column that the user chose in one group stands for its like in the others. */
static void TakeChoices(const ShaleTable *table, ShaleLayout *layout)
{
  for (int k = 0; k < table->chosen_count; k++) {
    const int chosen = table->chosen[k].column;
    ShaleRole role = 0;

    while (role < SHALE_ROLES && strcmp(ShaleRoleNameOf(role).text, table->chosen[k].role) != 0)
      role++;
    if (role == SHALE_ROLES) continue;
    const bool grouped = chosen >= 0 && chosen < layout->count && layout->columns[chosen].group;
    const ShaleMeaning like =
        grouped ? layout->columns[chosen].meaning : (ShaleMeaning){SHALE_ROLE_NONE, -2, false};

    for (int i = 0; i < layout->count; i++) {
      ShaleMeaning *meaning = &layout->columns[i].meaning;

      if (i == chosen ||
          (layout->columns[i].group && meaning->role == like.role && meaning->rank == like.rank))
        *meaning = (ShaleMeaning){role, SHALE_RANK_CHOSEN, true};
      else if (meaning->role == role && role != SHALE_ROLE_ZONE)
        *meaning = (ShaleMeaning){.role = SHALE_ROLE_NONE};
      else if (meaning->role == role && chosen < 0) meaning->role = SHALE_ROLE_NONE;
    }
  }
}

static int RankOf(const ShaleLayout *layout, ShaleRole role)
{
  return layout->at[role] < 0 ? 99 : layout->columns[layout->at[role]].meaning.rank;
}

static void Drop(ShaleLayout *layout, ShaleRole role)
{
  layout->at[role] = -1;
  for (int g = 0; g < layout->group_count; g++) layout->groups[g].at[role] = -1;
}

static bool Assign(const ShaleTable *table, ShaleLayout *layout, ShaleMessage *message)
{
  bool clear = true;

  for (ShaleRole role = 0; role < SHALE_ROLES; role++) Drop(layout, role);
  for (int i = 0; i < layout->count; i++) {
    const ShaleMeaning *meaning = &layout->columns[i].meaning;

    if (meaning->role != SHALE_ROLE_NONE && meaning->rank < RankOf(layout, meaning->role))
      layout->at[meaning->role] = i;
  }
  for (int i = 0; i < layout->count; i++) {
    const ShaleMeaning *meaning = &layout->columns[i].meaning;
    const ShaleRole role = meaning->role;

    if (role == SHALE_ROLE_NONE || meaning->rank > RankOf(layout, role)) continue;
    int *at = &layout->groups[layout->columns[i].group].at[role];

    if (*at < 0) *at = i;
    else if (role == SHALE_ROLE_PRESSURE ||
             (role <= SHALE_ROLE_CUMULATIVE && RankOf(layout, SHALE_ROLE_VOLUME) >= meaning->rank &&
              RankOf(layout, SHALE_ROLE_RATE) >= meaning->rank &&
              (role == SHALE_ROLE_VOLUME ||
               RankOf(layout, SHALE_ROLE_VOLUME) >= SHALE_RANK_LAST_RESORT)))
      clear = ShaleFail(message,
                        "%s:%ld: both '%.60s' and '%.60s' could be the %s; choose one, as in "
                        "%s_columns %s=%d",
                        table->path, table->header.line, ShaleTableName(table, *at),
                        ShaleTableName(table, i), ShaleRoleNameOf(role).text, table->option,
                        ShaleRoleNameOf(role).text, *at + 1);
  }
  for (int g = 1; g < layout->group_count; g++)
    for (ShaleRole role = 0; role < SHALE_ROLES; role++)
      if (layout->groups[g].at[role] < 0 && role != SHALE_ROLE_TOTAL)
        layout->groups[g].at[role] = layout->groups[0].at[role];
  return clear;
}

static bool AnyName(const ShaleLayout *layout, const char *patterns)
{
  for (int i = 0; i < layout->count; i++)
    if (ShaleWordsHave(&layout->columns[i].words, patterns)) return true;
  return false;
}

/* A Canadian UWI has a W for its meridian, or letters for its map sheet. */
static ShaleUnitSystem SystemOf(const ShaleTable *table, const ShaleLayout *layout)
{
  const int id = layout->at[SHALE_ROLE_ID];
  const char *sample = id < 0 ? "" : Sample(table, layout->first_row, id);
  const bool lettered = sample[strspn(sample, "0123456789-. ")];

  if (AnyName(layout,
              "^idpozo|^prodpet|^prodagua|^wanum|^reportingfacilityid|^fromtoid|^operatorbaid") ||
      !strncmp(sample, "ABWI", 4) || !strncmp(sample, "SKWI", 4))
    return SHALE_UNITS_METRIC;
  if (AnyName(layout,
              "^leasegasprodvol|^gasquantity|^mcfsold|^gassold|^ventflare|^fileno|^propnum") ||
      (!lettered && AnyName(layout, "api|^wellapi") && id >= 0))
    return SHALE_UNITS_AMERICAN;
  return SHALE_UNITS_UNKNOWN;
}

/* With a column of products, the one of numbers names no fluid. */
static void FindProducts(const ShaleTable *table, ShaleLayout *layout)
{
  int *product = &layout->at[SHALE_ROLE_PRODUCT];
  const int named = layout->at[SHALE_ROLE_CONTROL];

  for (size_t row = 0; *product < 0 && named >= 0 && row < table->count && row < 9; row++)
    if (!strcasecmp(ShaleTableText(table, row, (size_t)named), "gas")) *product = named;
  if (*product < 0) return;
  for (ShaleRole role = 0; role <= SHALE_ROLE_CUMULATIVE; role++)
    if (layout->at[role] >= 0 && ShaleWordsHave(&layout->columns[layout->at[role]].words, "*gas"))
      *product = -1;
  for (int k = 0; k < 3 && *product >= 0 && !layout->by_product; k++) {
    const ShaleRole role =
        (const ShaleRole[]){SHALE_ROLE_VOLUME, SHALE_ROLE_RATE, SHALE_ROLE_VALUE}[k];

    if (layout->at[role] < 0) continue;
    layout->by_product = true;
    layout->at[SHALE_ROLE_VALUE] = layout->at[role];
    for (int g = 0; g < layout->group_count; g++)
      layout->groups[g].at[SHALE_ROLE_VALUE] = layout->groups[g].at[role];
    for (ShaleRole gas = 0; gas <= SHALE_ROLE_CUMULATIVE; gas++) Drop(layout, gas);
    layout->gas = role == SHALE_ROLE_RATE ? role : SHALE_ROLE_VOLUME;
  }
  if (!layout->by_product) *product = -1;
  if (*product == named) Drop(layout, SHALE_ROLE_CONTROL);
}

/* Sales, and numbers that name no fluid, serve only where nothing better does. */
static void ChooseGas(ShaleLayout *layout)
{
  int best = 99;

  for (ShaleRole role = 0; role <= SHALE_ROLE_CASINGHEAD; role++)
    if (RankOf(layout, role) < best) best = RankOf(layout, role);
  layout->insisted = best == SHALE_RANK_CHOSEN;
  for (ShaleRole role = SHALE_ROLE_CASINGHEAD + 1; role-- > 0;) {
    if (RankOf(layout, role) >= SHALE_RANK_LAST_RESORT && RankOf(layout, role) > best &&
        role != SHALE_ROLE_CUMULATIVE)
      Drop(layout, role);
    if (layout->at[role] >= 0 && (!layout->insisted || RankOf(layout, role) == best))
      layout->gas = role == SHALE_ROLE_CASINGHEAD ? SHALE_ROLE_VOLUME : role;
  }
}

/* Columns that others make needless. */
static void Prune(const ShaleTable *table, ShaleLayout *layout)
{
  const int *at = layout->at;

  if (at[SHALE_ROLE_OIL] >= 0 &&
      ShaleWordsHave(&layout->columns[at[SHALE_ROLE_OIL]].words, "liquid|cond"))
    Drop(layout, SHALE_ROLE_CONDENSATE);
  if (RankOf(layout, SHALE_ROLE_ID) != 2 && RankOf(layout, SHALE_ROLE_ID) != 4 &&
      RankOf(layout, SHALE_ROLE_DISTRICT) != SHALE_RANK_CHOSEN)
    Drop(layout, SHALE_ROLE_DISTRICT);
  if (at[SHALE_ROLE_UNIT] >= 0) {
    const ShaleWords words =
        ShaleColumnWords("x", Sample(table, layout->first_row, at[SHALE_ROLE_UNIT]), "");

    if (!ShaleWordsHave(&words, "#gas|#liquid|#cubic|#pressure|#time"))
      Drop(layout, SHALE_ROLE_UNIT);
  }
  /* The user's choice of a gauge sets aside one that was found by its name. */
  if (RankOf(layout, SHALE_ROLE_WELLHEAD) != SHALE_RANK_CHOSEN &&
      (ShaleTableHasChoice(table, "tubing") || ShaleTableHasChoice(table, "casing")))
    Drop(layout, SHALE_ROLE_WELLHEAD);
}

static void Measure(const ShaleTable *table, ShaleLayout *layout, ShaleRole role)
{
  const int *at = layout->at;
  const ShaleRole gas = role == SHALE_ROLE_VOLUME ? SHALE_ROLE_CUMULATIVE : SHALE_ROLE_VOLUME;
  ShaleColumnUnit chosen = {""};

  for (int k = 0; k < table->chosen_count; k++)
    if (!strcmp(table->chosen[k].role, ShaleRoleNameOf(role).text)) chosen = table->chosen[k].unit;
  for (int g = 0; g < layout->group_count; g++) {
    const int i = layout->groups[g].at[role];

    if (i < 0) continue;
    const char *name = ShaleTableName(table, i);
    const ShaleColumnUnit own = chosen.text[0] ? chosen : ShaleTableUnit(table, (size_t)i);
    const ShaleColumnUnit other = ShaleTableUnit(table, (size_t)at[gas]);
    ShaleMeasure *measure = &layout->columns[i].measure;

    *measure = ShaleMeasureOf(
        role, chosen.text[0] && !strchr(name, '@') && role != SHALE_ROLE_RATE ? "" : name, own.text,
        layout->system);
    /* Liquids go with the gas, and so do its total and its cumulative. */
    if (!measure->unit[0] && ShaleRoleIsLiquid(role) && layout->gas != SHALE_ROLE_NONE &&
        at[layout->gas] >= 0)
      *measure = ShaleMeasureOf(role, name, "",
                                strcasestr(layout->columns[at[layout->gas]].measure.unit, "cf")
                                    ? SHALE_UNITS_AMERICAN
                                    : SHALE_UNITS_METRIC);
    if ((!measure->unit[0] || measure->assumed) &&
        ShaleRoleDimension(role, false) == SHALE_AMOUNT && at[gas] >= 0 && other.text[0]) {
      *measure = ShaleMeasureOf(role, name, other.text, layout->system);
      measure->assumed = true;
    }
    for (size_t row = 0; row < layout->first_row; row++)
      if (!strncmp(ShaleTableText(table, row, (size_t)i), "*10**", 5))
        measure->scale *= pow(10, strtod(ShaleTableText(table, row, (size_t)i) + 5, NULL));
  }
}

bool ShaleLayoutFind(const ShaleTable *table, ShaleLayout *layout, ShaleMessage *message)
{
  const size_t count =
      fmax((double)table->header.count, table->count ? (double)table->rows[0].count : 0);
  bool clear;

  *layout = (ShaleLayout){.count = (int)count,
                          .columns = calloc(count + 1, sizeof *layout->columns),
                          .group_count = 1,
                          .groups = calloc(count + 2, sizeof *layout->groups),
                          .gas = SHALE_ROLE_NONE};
  if (!layout->columns || !layout->groups) abort();
  layout->has_times = ShaleTimeColumnsFind(table, true, layout->times);
  for (int i = 0; i < layout->count; i++)
    layout->columns[i].words = ShaleWordsOf(ShaleTableName(table, i));
  layout->simulated = AnyName(layout, MNEMONICS);
  if (layout->simulated) layout->first_row = CountHeadRows(table);
  for (int i = 0; i < layout->count; i++) {
    ShaleColumn *column = &layout->columns[i];

    column->words =
        ShaleColumnWords(ShaleTableName(table, i), ShaleTableUnit(table, (size_t)i).text,
                         Sample(table, layout->first_row, i));
    column->used = IsTimeColumn(layout, i);
    column->meaning =
        column->used ? (ShaleMeaning){.role = SHALE_ROLE_NONE} : ShaleMeaningOf(&column->words);
  }
  if (layout->simulated) GroupByWell(table, layout);
  else if (layout->times[SHALE_AT_YEAR] >= 0 && layout->times[SHALE_AT_MONTH] < 0 &&
           layout->times[SHALE_AT_QUARTER] < 0)
    GroupByMonth(layout);
  TakeChoices(table, layout);
  clear = Assign(table, layout, message);
  layout->system = SystemOf(table, layout);
  ChooseGas(layout);
  FindProducts(table, layout);
  Prune(table, layout);
  for (ShaleRole role = 0; role < SHALE_NUMERIC_ROLES; role++) Measure(table, layout, role);
  return clear;
}

void ShaleLayoutDestroy(ShaleLayout *layout)
{
  free(layout->columns);
  free(layout->groups);
  *layout = (ShaleLayout){0};
}

bool ShaleLayoutHasWellhead(const ShaleLayout *layout)
{
  const int *at = layout->at;

  return at[SHALE_ROLE_WELLHEAD] >= 0 || at[SHALE_ROLE_TUBING] >= 0 || at[SHALE_ROLE_CASING] >= 0;
}

/* A sheet with the wellhead's pressures too is the record, and not a digest of it. */
static int Suitability(const ShaleTable *table, const void *context)
{
  const ShaleRole needed = *(const ShaleRole *)context;
  ShaleMessage doubt = {{0}};
  ShaleLayout layout;
  int score;

  (void)ShaleLayoutFind(table, &layout, &doubt);
  const bool gas = layout.gas != SHALE_ROLE_NONE, wellhead = ShaleLayoutHasWellhead(&layout);

  score = wellhead + 2 * (layout.at[SHALE_ROLE_CONTROL] >= 0 || layout.at[SHALE_ROLE_STATUS] >= 0) +
          2 * (layout.at[SHALE_ROLE_PRESSURE] >= 0) + 2 * gas;
  /* Of two ways to join the header's rows, the one that leaves the gas its unit. */
  score *= 8;
  for (ShaleRole role = 0; role <= SHALE_ROLE_CUMULATIVE; role++)
    score += layout.at[role] >= 0 && !isnan(layout.columns[layout.at[role]].measure.scale);
  if (!layout.has_times || (needed == SHALE_ROLE_VOLUME && !gas) ||
      (needed == SHALE_ROLE_WELLHEAD && !wellhead))
    score = 0;
  ShaleLayoutDestroy(&layout);
  return score;
}

ShaleTableChoice ShaleLayoutChoice(const ShaleRole *context)
{
  return (ShaleTableChoice){.roles = SHALE_TIME_ROLES "|" SHALE_ROLE_NAMES,
                            .fit = Suitability,
                            .context = context,
                            .stacked = true};
}
