#include "text/table/header.h"

#include "text/table/words.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_COMMENTS_TRIED = 20, WIDEST_SPAN = 4 };

typedef struct {
  size_t values, dates, broken, words;
} Census;

void ShaleRowsDestroy(ShaleRows *rows)
{
  ShaleSplitDestroy(&rows->body);
  ShaleSplitDestroy(&rows->comment);
  free(rows->joined);
  rows->joined = NULL;
}

static Census Count(const ShaleRow *row)
{
  Census census = {0};

  for (size_t i = 0; i < row->count; i++) {
    const ShaleFieldKind kind = ShaleFieldKindOf(row->fields[i].text);

    census.values += kind == SHALE_FIELD_VALUE;
    census.dates += kind == SHALE_FIELD_DATE;
    census.broken += kind == SHALE_FIELD_BROKEN;
    census.words += kind == SHALE_FIELD_WORD;
  }
  return census;
}

static bool IsNames(const ShaleRow *row)
{
  const Census census = Count(row);

  return !census.values && !census.dates && census.words > census.broken;
}

/* A title may start with a date too, so a date counts only below a header. */
static bool IsSurelyData(const ShaleRow *row, bool below_names)
{
  const Census census = Count(row);
  const ShaleFieldKind first = ShaleFieldKindOf(row->fields[0].text);
  const size_t numeric = census.values + census.dates + census.broken;

  return first == SHALE_FIELD_VALUE || (numeric >= 2 && numeric > census.words) ||
         (first == SHALE_FIELD_DATE && below_names && row->count >= 2 && census.values);
}

static const char *TextOf(const ShaleRow *row, size_t column)
{
  return column < row->count ? row->fields[column].text : "";
}

/* Units of columns that are never read, and the forms of dates. */
static bool IsOtherUnit(const char *text)
{
  static const char *const units[] = {"stb",  "bbl",   "bbls", "mstb", "mbbl", "bopd",
                                      "bwpd", "bpd",   "rb",   "m3",   "ft3",  "ppm",
                                      "api",  "64ths", "date", "text", "mmbtu"};

  for (size_t i = 0; i < sizeof units / sizeof *units; i++)
    if (!strcasecmp(text, units[i])) return true;
  return strchr(text, '/') || strcasestr(text, "yy") || strcasestr(text, "hh:");
}

/* A cell that is merged over both rows repeats the name above it. */
static bool IsNoUnit(const char *text, const char *name)
{
  return !text[0] || !strcmp(text, "-") || !strcmp(text, "(-)") || !strcmp(text, name);
}

/* Whether the row holds the units of the names above it: all its words are units, or else most of
   them are units that could not be names, as t, p and MD could. */
static bool IsUnits(const ShaleRow *names, const ShaleRow *row)
{
  size_t words = 0, known = 0, sure = 0;
  bool named = true;

  if (row->count > names->count) return false;
  for (size_t i = 0; i < row->count; i++) {
    const char *text = row->fields[i].text;
    const bool unit = strchr("([", text[0]) || ShaleUnitKnown(text);

    if (IsNoUnit(text, names->fields[i].text)) continue;
    if (ShaleFieldKindOf(text) == SHALE_FIELD_VALUE) return false;
    words++;
    known += unit;
    sure += (unit && text[1] && strcmp(text, "MD") != 0) || IsOtherUnit(text);
    named &= names->fields[i].text[0] != 0;
  }
  return (known == words && Count(row).words) || (named && 2 * sure > words);
}

/* Writes "name (unit)", unless the name has that unit already. */
static char *AppendUnit(const char *name, char *end, const char *unit)
{
  const char *own = strpbrk(name, "([");
  const bool bracketed = strchr("([", unit[0]);

  if (IsNoUnit(unit, name) || (own && strstr(own, unit))) return end;
  return stpcpy(stpcpy(stpcpy(end, bracketed ? "" : " ("), unit), bracketed ? "" : ")");
}

/* Room for count fields and then for text, in place of the last such room. */
static char *MakeRoom(ShaleRows *rows, size_t count, size_t text)
{
  free(rows->joined);
  rows->joined = malloc(count * sizeof *rows->joined + text + 1);
  return rows->joined ? (char *)(rows->joined + count) : NULL;
}

static size_t TextSize(const ShaleRow *row)
{
  size_t size = 0;

  for (size_t i = 0; i < row->count; i++) size += strlen(row->fields[i].text) + 4;
  return size;
}

/* A cell that is merged across has its text on the left only. It counts for a name below it that
   would say too little alone. */
static const char *Spanning(const ShaleRow *row, size_t column)
{
  const ShaleWords below = ShaleWordsOf(TextOf(row + 1, column));

  for (size_t left = 0; left <= column && left < WIDEST_SPAN; left++)
    if (TextOf(row, column - left)[0] ||
        !ShaleWordsHave(&below, "^pressure|^rate|^volume|^cum|^cumulative|^total"))
      return TextOf(row, column - left);
  return "";
}

/* Makes the header of depth rows of names, and of the row below them if it holds units. */
static bool Join(ShaleRows *rows, const ShaleRow *names, size_t depth, bool units,
                 ShaleTable *table)
{
  size_t count = 0, size = 0;
  char *out;

  table->header = names[depth - 1];
  if (depth == 1 && !units) return true;
  for (size_t r = 0; r < depth + units; r++) {
    if (names[r].count > count) count = names[r].count;
    size += WIDEST_SPAN * TextSize(&names[r]);
  }
  out = MakeRoom(rows, count, size + count);
  if (!out) return false;
  for (size_t i = 0; i < count; i++) {
    char *name = out;

    *out = 0;
    for (size_t r = 0; r < depth; r++) {
      const char *text = r + 1 < depth ? Spanning(&names[r], i) : TextOf(&names[r], i);

      if (text[0] && !(r && !strcmp(text, TextOf(&names[r - 1], i))))
        out = stpcpy(stpcpy(out, out > name ? " " : ""), text);
    }
    out = (units ? AppendUnit(name, out, TextOf(&names[depth], i)) : out) + 1;
    rows->joined[i] = (ShaleField){name, NAN};
  }
  table->header = (ShaleRow){table->header.line, count, rows->joined};
  return true;
}

bool ShaleHeaderFind(ShaleRows *all, ShaleTable *table)
{
  ShaleRow *rows = all->body.rows;
  const ShaleRow *header = NULL;
  const size_t count = all->body.row_count;
  size_t data = 0, first = 0, width;
  bool units = false;

  table->header = (ShaleRow){0};
  table->count = 0;
  if (!count) return true;
  for (bool named = false; data < count && !IsSurelyData(&rows[data], named); data++)
    named |= rows[data].count >= 2 && IsNames(&rows[data]);
  width = data < count ? rows[data].count : 2;
  for (size_t i = 0; i < data; i++) {
    if (header && header + 1 == &rows[i] && IsUnits(header, &rows[i])) units = true;
    else if (IsNames(&rows[i]) && (rows[i].count >= width || rows[i].count > 2 ||
                                   (!header && rows[i].count == 2 && all->separator != ' '))) {
      header = &rows[i];
      units = false;
    } else continue;
    first = i + 1;
  }
  /* Without a header, titles are dropped only while they cannot be damaged data. */
  while (!header && first < data && data < count) {
    const Census census = Count(&rows[first]);

    if (census.values >= 2 || (census.values + census.dates + census.broken &&
                               rows[first].count == width && all->separator != ' '))
      break;
    first++;
  }
  table->rows = rows + first;
  table->count = count - first;
  return !header || Join(all, header, 1, units, table);
}

bool ShaleHeaderTake(ShaleRows *all, size_t first, size_t depth, ShaleTable *table, bool *found)
{
  ShaleRow *rows = all->body.rows;
  size_t end = first + depth;
  bool units;

  *found = end <= all->body.row_count;
  for (size_t i = first; *found && i < end; i++)
    *found = IsNames(&rows[i]) && (depth == 1 || rows[i].count > 1) &&
             (i == first || rows[i].line == rows[i - 1].line + 1);
  if (!*found) return true;
  units = end < all->body.row_count && IsUnits(&rows[end - 1], &rows[end]);
  end += units;
  table->rows = rows + end;
  table->count = all->body.row_count - end;
  return Join(all, &rows[first], depth, units, table);
}

bool ShaleHeaderStack(ShaleRows *all, ShaleTable *table)
{
  const ShaleRow *rows = all->body.rows;
  size_t own = 0, lead = 0;
  bool found;

  while (own < all->body.row_count && rows[own].line != table->header.line) own++;
  if (!own || own == all->body.row_count || table->header_is_comment) return true;
  while (!rows[own].fields[lead].text[0]) lead++;
  if (rows[own - 1].count <= lead + 1 || rows[own - 1].count > rows[own].count ||
      (rows[own - 1].fields[lead].text[0] &&
       strcmp(rows[own - 1].fields[lead].text, rows[own].fields[lead].text) != 0) ||
      (table->header.fields == all->joined && table->rows == rows + own + 1))
    return true;
  return ShaleHeaderTake(all, own - 1, 2, table, &found);
}

/* One short word after a value is its unit, even if it is not known; more words are a remark. */
static bool IsMeantAsUnit(const char *name, const char *text)
{
  return !strpbrk(name, "([") && ShaleFieldKindOf(text) == SHALE_FIELD_WORD &&
         (strpbrk(text, "%/") ? strlen(text) <= 16 : strlen(text) <= 5 && !strchr(text, ' '));
}

bool ShaleHeaderFromPairs(ShaleRows *all, ShaleTable *table)
{
  ShaleRow *rows = all->body.rows;
  const size_t count = all->body.row_count;
  size_t size = 0;
  char *out;

  table->count = 0;
  if (!count) return true;
  for (size_t r = 0; r < count; r++) size += TextSize(&rows[r]);
  out = MakeRoom(all, 2 * count, size);
  if (!out) return false;
  for (size_t r = 0; r < count; r++) {
    const ShaleRow *row = &rows[r];
    const char *unit;
    char *name = out;
    size_t at = 0, value;

    while (at + 1 < row->count && !row->fields[at].text[0]) at++;
    value = at + 1 + (ShaleUnitKnown(TextOf(row, at + 1)) && at + 2 < row->count);
    unit = TextOf(row, value == at + 1 ? at + 2 : at + 1);
    out = stpcpy(out, row->fields[at].text);
    if (ShaleUnitKnown(unit) || IsMeantAsUnit(name, unit)) out = AppendUnit(name, out, unit);
    all->joined[r] = (ShaleField){name, NAN};
    all->joined[count + r] = value < row->count ? row->fields[value] : (ShaleField){out, NAN};
    out++;
  }
  table->header = (ShaleRow){rows[0].line, count, all->joined};
  rows[0] = (ShaleRow){rows[0].line, count, all->joined + count};
  table->rows = rows;
  table->count = 1;
  return true;
}

static bool TryComment(const char *line, char separator, size_t width, ShaleSplit *split)
{
  char *copy = strndup(line, strcspn(line, "\n"));
  bool fits = copy && ShaleSplitText(copy, separator, 1, split) && split->row_count &&
              IsNames(split->rows) &&
              (separator == ' ' ? split->rows->count == width : split->rows->count >= width);

  free(copy);
  if (!fits) ShaleSplitDestroy(split);
  return fits;
}

/* How many of a row's words look like x, y0 or p_psi, as the words of a title seldom do. */
static size_t SymbolCount(const ShaleRow *row)
{
  size_t count = 0;

  for (size_t i = 0; i < row->count; i++)
    count += strlen(row->fields[i].text) <= 2 || strpbrk(row->fields[i].text, "0123456789_([");
  return count;
}

/* The nearest comment above the data that has a name for each column. Below a plain row of words,
   it must look more like a header than that row does. */
void ShaleHeaderFindInComments(const char *text, ShaleRows *rows, ShaleTable *table)
{
  const char *comments[MOST_COMMENTS_TRIED];
  long lines[MOST_COMMENTS_TRIED];
  size_t count = 0;

  for (long line = 1; line < table->rows[0].line; line++, text += strcspn(text, "\n") + 1) {
    const char *start = text + strspn(text, " \t");

    if (!ShaleCommentMark(start) || *start == '`' || line < table->header.line) continue;
    comments[count % MOST_COMMENTS_TRIED] = start + ShaleCommentMark(start);
    lines[count++ % MOST_COMMENTS_TRIED] = line;
  }
  for (size_t back = 1; back <= count && back <= MOST_COMMENTS_TRIED; back++) {
    const size_t i = (count - back) % MOST_COMMENTS_TRIED;
    const char separators[] = {rows->separator, ',', ' ', 0};

    for (const char *separator = separators; *separator; separator++)
      if (TryComment(comments[i], *separator, table->rows[0].count, &rows->comment)) {
        if (table->header.count && SymbolCount(rows->comment.rows) <= SymbolCount(&table->header))
          return;
        table->header = rows->comment.rows[0];
        table->header.line = lines[i];
        table->header_is_comment = true;
        return;
      }
  }
}
