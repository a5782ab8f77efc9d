#include "text/table/unit_words.h"

#include <stdio.h>
#include <string.h>

typedef struct {
  char text[128];
  ShaleField fields[2]; /* the name without its last word, and that word */
  ShaleTable table;     /* with those two as its header, to match them as names are matched */
} Halves;

/* False if the name is one word, has a unit, or was chosen by the user. */
static bool Split(const ShaleTable *table, int column, Halves *halves)
{
  size_t cut;

  if (column < 0 || ShaleTableIsChosen(table, column) ||
      strpbrk(ShaleTableName(table, column), "([") || ShaleTableUnit(table, (size_t)column).text[0])
    return false;
  (void)snprintf(halves->text, sizeof halves->text, "%s", ShaleTableName(table, column));
  for (cut = strlen(halves->text); cut > 0 && !strchr(" _,/", halves->text[cut - 1]);) cut--;
  if (cut < 2 || !halves->text[cut]) return false;
  halves->text[cut - 1] = 0;
  halves->fields[0].text = halves->text;
  halves->fields[1].text = halves->text + cut;
  halves->table = (ShaleTable){.header = {.count = 2, .fields = halves->fields}};
  return true;
}

static void Warn(const ShaleTable *table, int column, const Halves *halves, const char *result)
{
  ShaleWarn(table->notices, "unit_unknown",
            "%s: '%.40s' is no known unit, so the column '%.60s' is %s; to settle it, give "
            "%s_columns 'ROLE=%d (UNIT)'",
            table->path, halves->fields[1].text, ShaleTableName(table, column), result,
            table->option, column + 1);
}

void ShaleTableDoubtLastWord(const ShaleTable *table, int column, const char *names,
                             const char *words)
{
  Halves halves;

  if (Split(table, column, &halves) && ShaleTableIsPlain(table, 0, (size_t)column) &&
      !ShaleTableNameIs(table, column, names) && !ShaleTableNameHas(&halves.table, 1, words))
    Warn(table, column, &halves, "read as if it had none");
}

void ShaleTableDoubtUnread(const ShaleTable *table, const char *names)
{
  Halves halves;

  if (ShaleTableColumn(table, names) >= 0 || ShaleTableHasChoice(table, names)) return;
  for (int column = 0; (size_t)column < table->header.count; column++)
    if (Split(table, column, &halves) && ShaleTableNameIs(&halves.table, 0, names))
      Warn(table, column, &halves, "not read");
}

double ShaleTableLengthUnit(const ShaleTable *table, int column)
{
  const ShaleColumnUnit unit = ShaleTableUnit(table, (size_t)column);
  const char *text = ShaleTableText(table, 0, (size_t)column);
  double metres = 1;

  text += ShaleTextLeadingNumber(text, &(double){0});
  return ShaleUnitConvert(unit.text[0] ? unit.text : text, SHALE_LENGTH, &metres,
                          &(ShaleMessage){0})
             ? metres
             : 0;
}
