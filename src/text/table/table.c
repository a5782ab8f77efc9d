#include "text/table/table.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_COMMENTS_TRIED = 20 };

typedef struct {
  ShaleSplit body, comment;
  char *names; /* the header joined with a row of units */
  char separator, decimal;
} Storage;

typedef struct {
  size_t values, broken, words;
} Census;

static Census Count(const ShaleRow *row)
{
  Census census = {0};

  for (size_t i = 0; i < row->count; i++) {
    const ShaleFieldKind kind = ShaleFieldKindOf(row->fields[i].text);

    census.values += kind == SHALE_FIELD_VALUE;
    census.broken += kind == SHALE_FIELD_BROKEN;
    census.words += kind == SHALE_FIELD_WORD;
  }
  return census;
}

static bool IsNames(const ShaleRow *row)
{
  const Census census = Count(row);

  return !census.values && census.words > census.broken;
}

static bool IsSurelyData(const ShaleRow *row)
{
  const Census census = Count(row);
  const size_t numeric = census.values + census.broken;

  return ShaleFieldKindOf(row->fields[0].text) == SHALE_FIELD_VALUE ||
         (numeric >= 2 && numeric > census.words);
}

static bool IsUnits(const ShaleRow *row)
{
  for (size_t i = 0; i < row->count; i++) {
    const char *text = row->fields[i].text;

    if (!strchr("([", text[0]) && strcmp(text, "-") != 0 && !ShaleUnitKnown(text)) return false;
  }
  return true;
}

/* Reads the lines "sep=;" (as Excel writes it) and "decimal=," at the top, and steps over them. */
static void ReadDirectives(const char **text, long *lines, Storage *storage)
{
  for (;; ++*lines) {
    const char *line = *text + (**text == '"');

    if (!strncasecmp(line, "sep=", 4) && line[4] && strchr(",;|\t ", line[4]))
      storage->separator = line[4];
    else if (!strncasecmp(line, "decimal=", 8) && (line[8] == '.' || line[8] == ','))
      storage->decimal = line[8];
    else return;
    *text += strcspn(*text, "\n");
    *text += **text == '\n';
  }
}

static bool JoinUnits(ShaleRow *header, const ShaleRow *units, Storage *storage)
{
  size_t size = 1;
  char *out;

  for (size_t i = 0; i < units->count; i++)
    size += strlen(header->fields[i].text) + strlen(units->fields[i].text) + 4;
  out = storage->names = malloc(size);
  if (!out) return false;
  for (size_t i = 0; i < units->count; i++) {
    const char *unit = units->fields[i].text, *own = strpbrk(header->fields[i].text, "([");
    char *name = out;

    if (!strcmp(unit, "-") || !strcmp(unit, "(-)") || !unit[0] || (own && strstr(own, unit)))
      continue;
    out = stpcpy(stpcpy(out, header->fields[i].text), strchr("([", unit[0]) ? "" : " (");
    out = stpcpy(stpcpy(out, unit), strchr("([", unit[0]) ? "" : ")") + 1;
    header->fields[i].text = name;
  }
  return true;
}

/* The header is the last row of names above the data, and what stands above it is a title. */
static bool FindHeader(ShaleTable *table, Storage *storage)
{
  ShaleRow *rows = storage->body.rows;
  const size_t count = storage->body.row_count;
  size_t data = 0, first = 0, width;
  bool ok = true;

  if (!count) return true;
  while (data < count && !IsSurelyData(&rows[data])) data++;
  width = data < count ? rows[data].count : 2;
  for (size_t i = 0; i < data; i++) {
    if (!IsNames(&rows[i])) continue;
    if (table->header.count >= rows[i].count && first == i && !storage->names && IsUnits(&rows[i]))
      ok = JoinUnits(&table->header, &rows[i], storage);
    else if (rows[i].count >= width || rows[i].count > 2) table->header = rows[i];
    else if (table->header.count || rows[i].count < 2 || storage->separator == ' ') continue;
    else table->header = rows[i];
    first = i + 1;
  }
  /* Without a header, titles are dropped only while they cannot be damaged data. */
  while (!table->header.count && first < data && data < count) {
    const Census census = Count(&rows[first]);

    if (census.values >= 2 ||
        (census.values + census.broken && rows[first].count == width && storage->separator != ' '))
      break;
    first++;
  }
  table->rows = rows + first;
  table->count = count - first;
  return ok;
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
static void FindCommentedHeader(const char *text, ShaleTable *table, Storage *storage)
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
    const char separators[] = {storage->separator, ',', ' ', 0};

    for (const char *separator = separators; *separator; separator++)
      if (TryComment(comments[i], *separator, table->rows[0].count, &storage->comment)) {
        if (table->header.count &&
            SymbolCount(storage->comment.rows) <= SymbolCount(&table->header))
          return;
        table->header = storage->comment.rows[0];
        table->header.line = lines[i];
        table->header_is_comment = true;
        return;
      }
  }
}

/* A spreadsheet whose table starts in column B, or rows indented with a tab. */
static void DropEmptyColumns(ShaleTable *table)
{
  size_t empty = SIZE_MAX;

  for (size_t i = 0; i <= table->count; i++) {
    const ShaleRow *row = i < table->count ? &table->rows[i] : &table->header;
    size_t leading = 0;

    while (leading < row->count && !row->fields[leading].text[0]) leading++;
    if (row->count && leading < empty) empty = leading;
  }
  for (size_t i = 0; i <= table->count; i++) {
    ShaleRow *row = i < table->count ? &table->rows[i] : &table->header;

    if (!row->count) continue;
    row->fields += empty;
    row->count -= empty;
  }
}

/* What the values say about one of the two decimal marks. */
typedef struct {
  const char *example;
  long line;
  bool certain; /* some value, unlike 1,234, cannot be read with the mark grouping thousands */
} Evidence;

static Evidence FindMark(const ShaleTable *table, char mark)
{
  Evidence evidence = {0};

  for (size_t i = 0; i < table->count && !evidence.certain; i++)
    for (size_t j = 0; j < table->rows[i].count; j++) {
      const char *text = table->rows[i].fields[j].text;
      const char *digits = text + (text[0] == '-' || text[0] == '+');
      const char *at = text + ShaleFieldMarkPosition(text);

      if (*at != mark || ShaleFieldKindOf(text) != SHALE_FIELD_VALUE) continue;
      if (!evidence.example) evidence = (Evidence){text, table->rows[i].line, false};
      evidence.certain |= at == digits || at - digits > 3 || digits[0] == '0' ||
                          strspn(at + 1, "0123456789") != 3 || at[4] == 'e' || at[4] == 'E';
    }
  return evidence;
}

static bool ChooseDecimalMark(const ShaleTable *table, Storage *storage, ShaleMessage *message)
{
  const Evidence point = FindMark(table, '.'), comma = FindMark(table, ',');
  const Evidence *only = comma.example ? &comma : &point;
  const char mark = comma.example ? ',' : '.';
  const bool usual = (mark == ',') == (storage->separator == ';');

  if (point.example && comma.example)
    return ShaleFail(message,
                     "%s:%ld: '%.40s' has a comma, but '%.40s' on line %ld has a point; use one "
                     "decimal mark and no thousands separator",
                     table->path, comma.line, comma.example, point.example, point.line);
  if (!only->example || storage->decimal == mark) return true;
  if (storage->decimal)
    return ShaleFail(message, "%s:%ld: '%.40s' goes against the line decimal=%c", table->path,
                     only->line, only->example, storage->decimal);
  if (!only->certain && !usual)
    return ShaleFail(message,
                     "%s:%ld: in '%.40s' the '%c' may mark decimals or thousands; remove thousands "
                     "separators, or put the line decimal=%c at the top of the file",
                     table->path, only->line, only->example, mark, mark);
  if (mark == ',' && storage->separator == ' ' && table->header.count != table->rows[0].count)
    return ShaleFail(message,
                     "%s:%ld: '%.40s' may be one number or two; separate all numbers in the same "
                     "way, or put the line decimal=, at the top of the file",
                     table->path, only->line, only->example);
  storage->decimal = mark;
  return true;
}

static void ReadNumbers(ShaleTable *table, char decimal)
{
  for (size_t i = 0; i < table->count; i++)
    for (size_t j = 0; j < table->rows[i].count; j++) {
      ShaleField *field = &table->rows[i].fields[j];
      char *mark = field->text + ShaleFieldMarkPosition(field->text);

      if (decimal == ',' && *mark == ',' && ShaleFieldKindOf(field->text) == SHALE_FIELD_VALUE)
        *mark = '.';
      (void)ShaleTextNumber(field->text, &field->number);
    }
}

static bool Parse(const char *text, ShaleTable *table, Storage *storage, ShaleMessage *message)
{
  long skipped = 0;

  ReadDirectives(&text, &skipped, storage);
  if (!storage->separator) storage->separator = ShaleSplitSeparator(text);
  if (!storage->separator || !ShaleSplitText(text, storage->separator, SIZE_MAX, &storage->body) ||
      !FindHeader(table, storage))
    return ShaleFail(message, "%s: not enough memory to read it", table->path);
  if (storage->body.open_quote)
    return ShaleFail(message, "%s:%ld: a quote opens here and never closes", table->path,
                     storage->body.open_quote + skipped);
  if (table->count && (storage->separator == ' ' || table->header.count < table->rows[0].count))
    FindCommentedHeader(text, table, storage);
  table->header.line += skipped;
  for (size_t i = 0; i < table->count; i++) table->rows[i].line += skipped;
  DropEmptyColumns(table);
  if (!ChooseDecimalMark(table, storage, message)) return false;
  ReadNumbers(table, storage->decimal);
  return true;
}

bool ShaleTableParse(const char *name, const char *text, ShaleTable *table, ShaleMessage *message)
{
  *table = (ShaleTable){.path = strdup(name), .storage = calloc(1, sizeof(Storage))};
  if (!table->path || !table->storage) ShaleFail(message, "%s: not enough memory to read it", name);
  else if (Parse(text, table, table->storage, message)) return true;
  ShaleTableDestroy(table);
  return false;
}

bool ShaleTableRead(const char *path, const ShaleTextOptions *options, ShaleTable *table,
                    ShaleMessage *message)
{
  char *text;
  bool ok;

  *table = (ShaleTable){0};
  ok = ShaleTextRead(path, options, &text, message) && ShaleTableParse(path, text, table, message);
  free(text);
  return ok;
}

void ShaleTableDestroy(ShaleTable *table)
{
  Storage *storage = table->storage;

  if (storage) {
    ShaleSplitDestroy(&storage->body);
    ShaleSplitDestroy(&storage->comment);
    free(storage->names);
  }
  free(storage);
  free(table->path);
  *table = (ShaleTable){0};
}
