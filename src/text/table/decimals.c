#include "text/table/decimals.h"

#include <math.h>
#include <string.h>

#define DIGITS "0123456789"

/* What the values say about one of the two decimal marks. */
typedef struct {
  const char *example;
  long line;
  bool certain; /* some value, unlike 1,234, cannot be read with the mark grouping thousands */
} Evidence;

/* The bytes of a mark that groups thousands where decimal marks the fraction, or 0. */
static size_t GroupMark(const char *at, char decimal)
{
  if (*at == (decimal == '.' ? ',' : '.') || *at == '\'') return 1;
  if (!strncmp(at, "\xC2\xA0", 2)) return 2;
  return !strncmp(at, "\xE2\x80\xAF", 3) || !strncmp(at, "’", 3) ? 3 : 0;
}

/* The length of the whole part of a number such as 1,234,567.5, or 0 if it is not grouped so. */
static size_t GroupedLength(const char *text, char decimal)
{
  const char *digits = text + (*text == '-' || *text == '+');
  const char *first = digits + strspn(digits, DIGITS), *at = first, *rest;

  if (first == digits || first - digits > 3 || *digits == '0') return 0;
  while (GroupMark(at, decimal) && strspn(at + GroupMark(at, decimal), DIGITS) == 3)
    at += GroupMark(at, decimal) + 3;
  rest = *at == decimal ? at + 1 + strspn(at + 1, DIGITS) : at;
  return at > first && (!*rest || ShaleUnitKnown(rest)) ? (size_t)(at - text) : 0;
}

/* grouping says whether numbers may have thousands separators. One such as 1,234 is evidence for
   either mark; it is passed over if the other mark is settled. */
static Evidence FindMark(const ShaleTable *table, char mark, bool grouping, bool other_settled)
{
  const char other = mark == '.' ? ',' : '.';
  Evidence evidence = {0};

  for (size_t i = 0; i < table->count && !evidence.certain; i++)
    for (size_t j = 0; j < table->rows[i].count && !evidence.certain; j++) {
      const char *text = table->rows[i].fields[j].text;
      const char *digits = text + (text[0] == '-' || text[0] == '+');
      const char *at = text + ShaleFieldMarkPosition(text);
      const size_t whole = grouping ? GroupedLength(text, mark) : 0;
      bool certain;

      if (!isnan(table->rows[i].fields[j].number) || (*at != mark && !whole)) continue;
      if (whole && (text[whole] == mark || (*at == other && text + whole > at + 4))) certain = true;
      else if (*at != mark || ShaleFieldKindOf(text) != SHALE_FIELD_VALUE) continue;
      else if (grouping && other_settled && GroupedLength(text, other)) continue;
      else
        certain = at == digits || at - digits > 3 || digits[0] == '0' ||
                  strspn(at + 1, DIGITS) != 3 || at[4] == 'e' || at[4] == 'E';
      if (!evidence.example || certain) evidence = (Evidence){text, table->rows[i].line, certain};
    }
  return evidence;
}

/* A column that holds both 950 and 1,200 has no fixed number of decimals, and so would not end a
   fraction in 0. */
static bool GroupsThousands(const ShaleTable *table)
{
  enum { COLUMNS = 256 };
  bool whole[COLUMNS] = {0}, round[COLUMNS] = {0};

  for (size_t i = 0; i < table->count; i++)
    for (size_t j = 0; j < table->rows[i].count && j < COLUMNS; j++) {
      const char *text = table->rows[i].fields[j].text;
      const size_t length = GroupedLength(text, '.');

      whole[j] |= text[0] && text[0] != '0' && !text[strspn(text, DIGITS)];
      round[j] |= length && !text[length] && text[length - 1] == '0';
      if (whole[j] && round[j]) return true;
    }
  return false;
}

/* Whether the header is that of an American table of production, which has no decimal commas. */
static bool IsAmerican(const ShaleTable *table)
{
  bool american = false;

  for (int i = 0; (size_t)i < table->header.count; i++) {
    if (ShaleTableNameHas(table, i, "m3|m³")) return false;
    american |= ShaleTableNameHas(table, i, "mcf|mscf|bbl|gas");
  }
  return american;
}

static bool ChooseMark(const ShaleTable *table, char separator, char *decimal,
                       ShaleMessage *message)
{
  /* Between blanks, 100,200.5 is more likely a point's two coordinates. */
  const bool grouping = separator != ' ';
  Evidence point = FindMark(table, '.', grouping, *decimal == ',');
  const Evidence comma = FindMark(table, ',', grouping, *decimal == '.' || point.certain);
  const Evidence *only = comma.example ? &comma : &point;
  const char mark = comma.example ? ',' : '.';
  const bool usual = (mark == ',') == (separator == ';');

  if (!*decimal && separator == ',' && comma.example && !comma.certain && IsAmerican(table))
    return true;
  if (comma.certain && point.example) point = FindMark(table, '.', grouping, true);
  if (point.example && comma.example)
    return ShaleFail(message,
                     "%s:%ld: '%.40s' has a comma, but '%.40s' on line %ld has a point; give "
                     "-decimal_mark point or comma",
                     table->path, comma.line, comma.example, point.example, point.line);
  if (!only->example || *decimal == mark) return true;
  if (*decimal)
    return ShaleFail(message, "%s:%ld: '%.40s' goes against the line decimal=%c", table->path,
                     only->line, only->example, *decimal);
  if (!only->certain && mark == ',' && separator == ',' && GroupsThousands(table)) return true;
  if (!only->certain && !usual)
    return ShaleFail(message,
                     "%s:%ld: in '%.40s' the '%c' may mark decimals or thousands; give "
                     "-decimal_mark point or comma",
                     table->path, only->line, only->example, mark);
  if (mark == ',' && separator == ' ' && table->header.count != table->rows[0].count)
    return ShaleFail(
        message, "%s:%ld: '%.40s' may be one number or two; if it is one, give -decimal_mark comma",
        table->path, only->line, only->example);
  *decimal = mark;
  return true;
}

static void Ungroup(char *text, size_t whole)
{
  char *out = text + 1;

  for (size_t i = 1; i < whole; i++)
    if (strchr(DIGITS, text[i])) *out++ = text[i];
  memmove(out, text + whole, strlen(text + whole) + 1);
}

bool ShaleTableReadNumbers(ShaleTable *table, char separator, char decimal, char chosen,
                           ShaleMessage *message)
{
  bool noted = false;

  if (chosen) decimal = chosen;
  else if (!ChooseMark(table, separator, &decimal, message)) return false;
  if (!decimal) decimal = '.';
  for (size_t i = 0; i < table->count; i++)
    for (size_t j = 0; j < table->rows[i].count; j++) {
      ShaleField *field = &table->rows[i].fields[j];
      const size_t whole = separator == ' ' ? 0 : GroupedLength(field->text, decimal);
      char *mark;

      if (!isnan(field->number)) continue;
      if (whole && !noted)
        ShaleNote(table->notices, "%s:%ld: '%.40s' is read as a number with grouped thousands",
                  table->path, table->rows[i].line, field->text);
      noted |= whole > 0;
      if (whole) Ungroup(field->text, whole);
      mark = field->text + ShaleFieldMarkPosition(field->text);
      if (decimal == ',' && *mark == ',' && ShaleFieldKindOf(field->text) == SHALE_FIELD_VALUE)
        *mark = '.';
      (void)ShaleTextNumber(field->text, &field->number);
    }
  return true;
}
