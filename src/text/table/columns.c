#include "text/table/columns.h"

#include <ctype.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

typedef struct {
  char text[64];
} Key;

/* The letters and digits among the first bytes of a name, in lower case. */
static Key KeyOf(const char *name, size_t length)
{
  Key key = {{0}};
  size_t count = 0;

  for (size_t i = 0; i < length && name[i] && count + 1 < sizeof key.text; i++)
    if (isalnum((unsigned char)name[i]) || (unsigned char)name[i] > 127)
      key.text[count++] = (char)tolower((unsigned char)name[i]);
  return key;
}

size_t ShaleNameLength(const char *text)
{
  const size_t length = strcspn(text, "([");

  if (text[length]) return length;
  for (size_t i = 1; i + 1 < length && i < sizeof(Key); i++) {
    if (strchr(" _,/", text[i]) == NULL) continue;
    /* A lone letter is more often part of the name, as in start_y, k_h or x_f. */
    if (i + 2 == length && !strchr("ms%", text[i + 1])) continue;
    if (ShaleUnitKnown(text + i + 1)) return i;
  }
  return length;
}

static bool Among(const char *names, Key key)
{
  for (; *names; names += *names == '|') {
    const size_t length = strcspn(names, "|");

    if (length == strlen(key.text) && !strncmp(names, key.text, length)) return true;
    names += length;
  }
  return false;
}

static bool Fits(const char *text, const char *names)
{
  return Among(names, KeyOf(text, strcspn(text, "(["))) ||
         Among(names, KeyOf(text, ShaleNameLength(text)));
}

const char *ShaleTableName(const ShaleTable *table, int column)
{
  return column >= 0 && (size_t)column < table->header.count ? table->header.fields[column].text
                                                             : "";
}

bool ShaleTableNameIs(const ShaleTable *table, int column, const char *names)
{
  return Fits(ShaleTableName(table, column), names);
}

bool ShaleTableNameHas(const ShaleTable *table, int column, const char *words)
{
  const char *text = ShaleTableName(table, column);
  const Key key = KeyOf(text, strlen(text));

  for (; *words; words += strcspn(words, "|"), words += *words == '|')
    if (strstr(key.text, KeyOf(words, strcspn(words, "|")).text)) return true;
  return false;
}

static const ShaleChosenColumn *ChoiceFor(const ShaleTable *table, const char *names)
{
  const Key role = KeyOf(names, strcspn(names, "|"));

  for (int i = table->chosen_count - 1; i >= 0; i--)
    if (!strcmp(table->chosen[i].role, role.text)) return &table->chosen[i];
  return NULL;
}

bool ShaleTableHasChoice(const ShaleTable *table, const char *names)
{
  return ChoiceFor(table, names);
}

bool ShaleTableIsChosen(const ShaleTable *table, int column)
{
  for (int i = 0; i < table->chosen_count; i++)
    if (column >= 0 && table->chosen[i].column == column) return true;
  return false;
}

static int NextColumn(const ShaleTable *table, const char *names, int first)
{
  for (int i = first; (size_t)i < table->header.count; i++)
    if (!ShaleTableIsChosen(table, i) && ShaleTableNameIs(table, i, names)) return i;
  return -1;
}

int ShaleTableColumn(const ShaleTable *table, const char *names)
{
  const ShaleChosenColumn *chosen = ChoiceFor(table, names);

  if (chosen) return chosen->column < 0 ? -1 : chosen->column;
  return NextColumn(table, names, 0);
}

bool ShaleTableFind(const ShaleTable *table, const char *names, int *column, ShaleMessage *message)
{
  int second;

  *column = ShaleTableColumn(table, names);
  if (*column < 0 || ChoiceFor(table, names)) return true;
  second = NextColumn(table, names, *column + 1);
  if (second < 0) return true;
  if (!table->option[0])
    return ShaleFail(message, "%s:%ld: the columns '%.60s' and '%.60s' mean the same; remove one",
                     table->path, table->header.line, ShaleTableName(table, *column),
                     ShaleTableName(table, second));
  return ShaleFail(message,
                   "%s:%ld: the columns '%.60s' and '%.60s' mean the same; choose one, as in "
                   "%s_columns %.*s=%d",
                   table->path, table->header.line, ShaleTableName(table, *column),
                   ShaleTableName(table, second), table->option, (int)strcspn(names, "|"), names,
                   *column + 1);
}

static ShaleColumnUnit UnitIn(const char *text)
{
  static const char *const none[] = {"-", "1", "si", "dimensionless", "unitless", "–"};
  ShaleColumnUnit unit = {{0}};
  size_t length;

  text += ShaleNameLength(text);
  if (!*text) return unit;
  text += 1 + strspn(text + 1, " ");
  length = strlen(text);
  while (length && strchr(" )]", text[length - 1])) length--;
  (void)snprintf(unit.text, sizeof unit.text, "%.*s", (int)(length < 63 ? length : 63), text);
  for (size_t i = 0; i < sizeof none / sizeof *none; i++)
    if (!strcasecmp(unit.text, none[i])) unit.text[0] = 0;
  return unit;
}

ShaleColumnUnit ShaleTableUnit(const ShaleTable *table, size_t column)
{
  for (int i = 0; i < table->chosen_count; i++)
    if (table->chosen[i].column == (int)column && table->chosen[i].unit.text[0])
      return table->chosen[i].unit;
  return UnitIn(ShaleTableName(table, (int)column));
}

/* By the whole name, then by the name without its unit, then by the column's number. */
static int Locate(const ShaleTable *table, ShaleChosenColumn *chosen)
{
  const char *name = chosen->name;
  const Key whole = KeyOf(name, strlen(name)), bare = KeyOf(name, strcspn(name, "(["));
  double number;

  chosen->unit = strpbrk(name, "([") ? UnitIn(name) : (ShaleColumnUnit){""};
  if (!strcasecmp(name, "none")) return SHALE_NO_COLUMN;
  for (int i = 0; whole.text[0] && (size_t)i < table->header.count; i++)
    if (!strcmp(KeyOf(ShaleTableName(table, i), SIZE_MAX).text, whole.text)) return i;
  for (int i = 0; bare.text[0] && (size_t)i < table->header.count; i++)
    if (ShaleTableNameIs(table, i, bare.text)) return i;
  if (ShaleTextNumber(bare.text, &number) && number >= 1 && table->count &&
      number <= fmax((double)table->header.count, (double)table->rows[0].count))
    return (int)number - 1;
  return SHALE_NO_COLUMN - 1;
}

bool ShaleTableLocateChosen(ShaleTable *table)
{
  bool all = true;

  for (int i = 0; i < table->chosen_count; i++) {
    table->chosen[i].column = Locate(table, &table->chosen[i]);
    all &= table->chosen[i].column >= SHALE_NO_COLUMN;
  }
  return all;
}

bool ShaleTableUnitIs(const ShaleTable *table, int column, ShaleDimension dimension)
{
  const ShaleColumnUnit unit = ShaleTableUnit(table, (size_t)column);
  ShaleMessage ignored = {{0}};
  double value = 1;

  if (unit.text[0]) return ShaleUnitConvert(unit.text, dimension, &value, &ignored);
  for (size_t row = 0; row < table->count && row < 100; row++) {
    const char *text = ShaleTableText(table, row, (size_t)column);

    if (!ShaleTableIsMissing(table, row, column) && !ShaleTextNumber(text, &value))
      return ShaleQuantityParse(text, dimension, &value, &ignored);
  }
  return false;
}

bool ShaleTableIsMissing(const ShaleTable *table, size_t row, int column)
{
  static const char *const marks[] = {"",   "-",   "--",  "–",    "—",    "#N/A",   "#NV",
                                      "NA", "N/A", "NaN", "null", "none", "-999.25"};
  const char *text = column < 0 ? "" : ShaleTableText(table, row, (size_t)column);

  if (isdigit((unsigned char)text[0])) return false;
  for (size_t i = 0; i < sizeof marks / sizeof *marks; i++)
    if (!strcasecmp(text, marks[i])) return true;
  return false;
}

const char *ShaleTableText(const ShaleTable *table, size_t row, size_t column)
{
  return column < table->rows[row].count ? table->rows[row].fields[column].text : "";
}

static bool FailAt(const ShaleTable *table, long line, size_t column, const char *cause,
                   ShaleMessage *message)
{
  if (column < table->header.count && table->header.fields[column].text[0])
    return ShaleFail(message, "%s:%ld: column '%.60s': %s", table->path, line,
                     table->header.fields[column].text, cause);
  return ShaleFail(message, "%s:%ld: column %zu: %s", table->path, line, column + 1, cause);
}

bool ShaleTableNumber(const ShaleTable *table, size_t row, size_t column, double *value,
                      ShaleMessage *message)
{
  const char *text = ShaleTableText(table, row, column);
  const bool grouped = isdigit((unsigned char)text[text[0] == '-']) && strpbrk(text, ",.' \xA0");
  ShaleMessage cause = {{0}};

  if (!text[0]) return FailAt(table, table->rows[row].line, column, "a number is missing", message);
  if (!strcmp(text, SHALE_UNCALCULATED))
    return FailAt(table, table->rows[row].line, column,
                  "a formula has no stored value; open the workbook in a spreadsheet, recalculate "
                  "it and save it",
                  message);
  *value = table->rows[row].fields[column].number;
  if (!isnan(*value)) return true;
  ShaleFail(&cause, "'%.60s' is not a finite number%s", text,
            grouped ? "; write it without a thousands separator or a unit" : "");
  return FailAt(table, table->rows[row].line, column, cause.text, message);
}

/* The column's unit with Sm3 for m3 and scf for ft3, if it starts with one of those; or "". */
static ShaleColumnUnit AsStandard(ShaleColumnUnit unit)
{
  static const char *const cubes[][2] = {{"m3", "Sm3"},  {"m³", "Sm3"},  {"m^3", "Sm3"},
                                         {"ft3", "scf"}, {"ft³", "scf"}, {"ft^3", "scf"}};
  ShaleColumnUnit standard = {""};

  for (size_t i = 0; i < sizeof cubes / sizeof *cubes; i++)
    if (!strncasecmp(unit.text, cubes[i][0], strlen(cubes[i][0])))
      (void)snprintf(standard.text, sizeof standard.text, "%s%.50s", cubes[i][1],
                     unit.text + strlen(cubes[i][0]));
  return standard;
}

bool ShaleTableIsCubic(const ShaleTable *table, int column, ShaleDimension dimension)
{
  ShaleMessage ignored = {{0}};
  double value = 1;
  const ShaleColumnUnit unit = AsStandard(ShaleTableUnit(table, (size_t)column));

  return unit.text[0] && ShaleUnitConvert(unit.text, dimension, &value, &ignored);
}

bool ShaleTableQuantity(const ShaleTable *table, size_t row, size_t column,
                        ShaleDimension dimension, double *value, ShaleMessage *message)
{
  const char *text = ShaleTableText(table, row, column);
  ShaleMessage cause = {{0}};
  ShaleColumnUnit unit;

  /* A workbook's percentage has a number, and is a fraction whatever its column says. */
  if (text[0] && text[strlen(text) - 1] == '%' && dimension == SHALE_NUMBER &&
      !isnan(table->rows[row].fields[column].number))
    return ShaleTableNumber(table, row, column, value, message);
  if (text[0] && isnan(table->rows[row].fields[column].number) &&
      strcmp(text, SHALE_UNCALCULATED) != 0)
    return ShaleQuantityParse(text, dimension, value, &cause) ||
           FailAt(table, table->rows[row].line, column, cause.text, message);
  if (!ShaleTableNumber(table, row, column, value, message)) return false;
  unit = ShaleTableUnit(table, column);
  if ((dimension == SHALE_RATE || dimension == SHALE_AMOUNT) &&
      ShaleTableIsCubic(table, (int)column, dimension)) {
    ShaleNote(table->notices, "%s: '%s' is taken as gas at standard conditions", table->path,
              ShaleTableName(table, (int)column));
    unit = AsStandard(unit);
  }
  if (!unit.text[0] || ShaleUnitConvert(unit.text, dimension, value, &cause)) return true;
  if (table->option[0])
    (void)snprintf(cause.text + strlen(cause.text), sizeof cause.text - strlen(cause.text),
                   ", in the header or in %s_columns 'ROLE=NAME (UNIT)'", table->option);
  return FailAt(table, table->header.line, column, cause.text, message);
}

bool ShaleTableCheckWidth(const ShaleTable *table, ShaleMessage *message)
{
  for (size_t i = 0; table->header.count && !table->from_workbook && i < table->count; i++)
    if (table->rows[i].count > table->header.count)
      return ShaleFail(message,
                       "%s:%ld: %zu fields, but the header on line %ld names %zu; look for a comma "
                       "or a space inside a value",
                       table->path, table->rows[i].line, table->rows[i].count, table->header.line,
                       table->header.count);
  return true;
}

static bool IsUsed(int column, int count, const int used[])
{
  for (int i = 0; i < count; i++)
    if (used[i] == column) return true;
  return false;
}

bool ShaleTableCheckNames(const ShaleTable *table, const char *names, int count, const int used[],
                          ShaleMessage *message)
{
  if (ChoiceFor(table, names)) return true;
  for (int i = 0; (size_t)i < table->header.count; i++) {
    const char *text = ShaleTableName(table, i);
    const Key key = KeyOf(text, ShaleNameLength(text));

    if (IsUsed(i, count, used) || Fits(text, names)) continue;
    for (const char *name = names; *name; name += *name == '|') {
      const size_t length = strcspn(name, "|");
      const Key known = KeyOf(name, length);

      name += length;
      if (length >= 4 && key.text[0] == known.text[0] &&
          ShaleTextDistance(key.text, known.text) <= (length > 6 ? 2 : 1))
        return ShaleFail(message,
                         "%s:%ld: unknown column '%.60s'; call it '%s', or say what to do with "
                         "%s_columns %.*s=%d or =none",
                         table->path, table->header.line, text, known.text, table->option,
                         (int)strcspn(names, "|"), names, i + 1);
    }
  }
  return true;
}

void ShaleTableNoteIgnored(const ShaleTable *table, int count, const int used[])
{
  char list[1024] = "";
  size_t length = 0;

  for (int i = 0; (size_t)i < table->header.count && length + 80 < sizeof list; i++)
    if (!IsUsed(i, count, used) && ShaleTableName(table, i)[0])
      length += (size_t)snprintf(list + length, sizeof list - length, "%s'%.60s'",
                                 length ? ", " : "", ShaleTableName(table, i));
  if (length)
    ShaleNote(table->notices, "%s: ignored columns: %s; %s_columns chooses among them", table->path,
              list, table->option);
}

/* A row of totals, or one without any number that starts as a remark does. */
static bool IsFooter(const ShaleRow *row)
{
  const char *text = "";
  size_t filled = 0;
  Key key;

  for (size_t i = row->count; i-- > 0;)
    if (row->fields[i].text[0] && ++filled) text = row->fields[i].text;
  key = KeyOf(text, SIZE_MAX);
  if (Among("total|totals|grandtotal|sum|summe|average|avg|mean|max|min|maximum|minimum", key))
    return true;
  return filled == 1 && ShaleFieldKindOf(text) == SHALE_FIELD_WORD;
}

void ShaleTableDropFooter(ShaleTable *table)
{
  const size_t count = table->count;

  while (table->count > 1 && IsFooter(&table->rows[table->count - 1])) table->count--;
  if (table->count < count)
    ShaleNote(table->notices, "%s:%ld: the rows from here on are taken as totals and remarks",
              table->path, table->rows[table->count].line);
}

bool ShaleTableIsPlain(const ShaleTable *table, size_t row, size_t column)
{
  return column < table->rows[row].count && !isnan(table->rows[row].fields[column].number) &&
         !ShaleTableUnit(table, column).text[0];
}
