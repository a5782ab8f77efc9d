/* A table's columns by name, and its fields as numbers and quantities. */
#include "text/table/table.h"

#include <ctype.h>
#include <math.h>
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

  for (size_t i = 0; i < length && count + 1 < sizeof key.text; i++)
    if (isalnum((unsigned char)name[i]) || (unsigned char)name[i] > 127)
      key.text[count++] = (char)tolower((unsigned char)name[i]);
  return key;
}

/* Where a name ends and its unit starts: at a bracket, or before last words that are a unit. */
static size_t NameLength(const char *text)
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
         Among(names, KeyOf(text, NameLength(text)));
}

int ShaleTableColumn(const ShaleTable *table, const char *names)
{
  for (size_t i = 0; i < table->header.count; i++)
    if (Fits(table->header.fields[i].text, names)) return (int)i;
  return -1;
}

bool ShaleTableFind(const ShaleTable *table, const char *names, int *column, ShaleMessage *message)
{
  const ShaleRow *header = &table->header;

  *column = ShaleTableColumn(table, names);
  for (size_t i = (size_t)*column + 1; *column >= 0 && i < header->count; i++)
    if (Fits(header->fields[i].text, names))
      return ShaleFail(
          message, "%s:%ld: the columns '%.60s' and '%.60s' mean the same; remove one of them",
          table->path, header->line, header->fields[*column].text, header->fields[i].text);
  return true;
}

ShaleColumnUnit ShaleTableUnit(const ShaleTable *table, size_t column)
{
  static const char *const none[] = {"-", "1", "si", "dimensionless", "unitless", "–"};
  const char *text = column < table->header.count ? table->header.fields[column].text : "";
  ShaleColumnUnit unit = {{0}};
  size_t length;

  text += NameLength(text);
  if (!*text) return unit;
  text += 1 + strspn(text + 1, " ");
  length = strlen(text);
  while (length && strchr(" )]", text[length - 1])) length--;
  (void)snprintf(unit.text, sizeof unit.text, "%.*s", (int)(length < 63 ? length : 63), text);
  for (size_t i = 0; i < sizeof none / sizeof *none; i++)
    if (!strcasecmp(unit.text, none[i])) unit.text[0] = 0;
  return unit;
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
  *value = table->rows[row].fields[column].number;
  if (!isnan(*value)) return true;
  ShaleFail(&cause, "'%.60s' is not a finite number%s", text,
            grouped ? "; write it without a thousands separator or a unit" : "");
  return FailAt(table, table->rows[row].line, column, cause.text, message);
}

bool ShaleTableQuantity(const ShaleTable *table, size_t row, size_t column,
                        ShaleDimension dimension, double *value, ShaleMessage *message)
{
  const char *text = ShaleTableText(table, row, column);
  ShaleMessage cause = {{0}};
  ShaleColumnUnit unit;

  if (text[0] && isnan(table->rows[row].fields[column].number))
    return ShaleQuantityParse(text, dimension, value, &cause) ||
           FailAt(table, table->rows[row].line, column, cause.text, message);
  if (!ShaleTableNumber(table, row, column, value, message)) return false;
  unit = ShaleTableUnit(table, column);
  return !unit.text[0] || ShaleUnitConvert(unit.text, dimension, value, &cause) ||
         FailAt(table, table->header.line, column, cause.text, message);
}

bool ShaleTableCheckWidth(const ShaleTable *table, ShaleMessage *message)
{
  for (size_t i = 0; table->header.count && i < table->count; i++)
    if (table->rows[i].count > table->header.count)
      return ShaleFail(message,
                       "%s:%ld: %zu fields, but the header on line %ld names %zu; look for a comma "
                       "or a space inside a value",
                       table->path, table->rows[i].line, table->rows[i].count, table->header.line,
                       table->header.count);
  return true;
}

bool ShaleTableCheckNames(const ShaleTable *table, const char *names, ShaleMessage *message)
{
  for (size_t i = 0; i < table->header.count; i++) {
    const char *text = table->header.fields[i].text;
    const Key key = KeyOf(text, NameLength(text));

    if (Fits(text, names)) continue;
    for (const char *name = names; *name; name += *name == '|') {
      const size_t length = strcspn(name, "|");
      const Key known = KeyOf(name, length);

      name += length;
      if (length >= 4 && (strstr(key.text, known.text) ||
                          ShaleTextDistance(key.text, known.text) <= (length > 6 ? 2 : 1)))
        return ShaleFail(message,
                         "%s:%ld: unknown column '%.60s'; call it '%s' with any unit in brackets, "
                         "or remove it",
                         table->path, table->header.line, text, known.text);
    }
  }
  return true;
}

bool ShaleTableIsPlain(const ShaleTable *table, size_t row, size_t column)
{
  return column < table->rows[row].count && !isnan(table->rows[row].fields[column].number) &&
         !ShaleTableUnit(table, column).text[0];
}
