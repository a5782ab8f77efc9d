#include "case/history/unused.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool HasNumbers(const ShaleTable *table, int column)
{
  for (size_t row = 0; row < table->count; row++)
    if ((size_t)column < table->rows[row].count && fabs(table->rows[row].fields[column].number) > 0)
      return true;
  return false;
}

/* In a table that names no well, whether the column has a label in every row, each for one block of
   rows. */
static bool MayNameWells(const ShaleTable *table, const ShaleLayout *layout, int column)
{
  const ShaleColumn *own = &layout->columns[column];
  size_t changes = 0;

  if (own->used || layout->at[SHALE_ROLE_WELL] >= 0 || layout->at[SHALE_ROLE_ID] >= 0 ||
      ShaleTableHasChoice(table, "well") ||
      !ShaleWordsHave(&own->words, "#text|=id|=no|num|code|key") ||
      ShaleWordsHave(
          &own->words,
          "pres|source|lift|config|path|method|type|comment|remark|note|operator|owner|company"))
    return false;
  for (size_t row = 1; row < table->count; row++) {
    const char *text = ShaleTableText(table, row, (size_t)column);

    if (!text[0] || (changes && !strcmp(text, ShaleTableText(table, 0, (size_t)column))))
      return false;
    changes += strcmp(text, ShaleTableText(table, row - 1, (size_t)column)) != 0;
  }
  return changes && 3 * (changes + 1) <= table->count;
}

void ShaleLayoutTellUnused(const ShaleTable *table, const ShaleLayout *layout)
{
  int *told = calloc((size_t)layout->count + 1, sizeof *told), count = 0;

  if (!told) abort();
  for (int i = 0; i < layout->count; i++) {
    const ShaleColumn *column = &layout->columns[i];
    const ShaleRole role = column->meaning.role;
    const bool gauge =
        ShaleWordsHave(&column->words, "pres|#pressure") || ShaleRoleIsPressure(role);
    const bool served =
        gauge ? layout->at[SHALE_ROLE_PRESSURE] >= 0 && role != SHALE_ROLE_PRESSURE
              : layout->simulated || (!ShaleRoleIsGas(role) && layout->at[SHALE_ROLE_ON] >= 0 &&
                                      layout->columns[layout->at[SHALE_ROLE_ON]].used);

    if (MayNameWells(table, layout, i))
      ShaleWarn(table->notices, "column_unused",
                "%s: all rows are taken as one well's, but '%.60s' may name several; give "
                "%s_columns well=%d, or well=none",
                table->path, ShaleTableName(table, i), table->option, i + 1);
    if (!column->used && (!column->meaning.matters || served || !HasNumbers(table, i))) continue;
    told[count++] = i;
    if (!column->used)
      ShaleWarn(table->notices, "column_unused",
                "%s: column '%.60s' is not used, but looks as if it mattered; to read it give "
                "%s_columns '%s=%d (UNIT)'",
                table->path, ShaleTableName(table, i), table->option,
                role != SHALE_ROLE_NONE ? ShaleRoleNameOf(role).text
                : gauge                 ? "pressure"
                                        : "on",
                i + 1);
  }
  ShaleTableNoteIgnored(table, count, told);
  free(told);
}
