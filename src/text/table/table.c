#include "text/table/table.h"

#include "text/table/aligned.h"
#include "text/table/decimals.h"
#include "text/table/header.h"
#include "text/workbook/sheet.h"

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* How far down a header is looked for, and how many rows its names may take. */
enum { HEADER_ROWS_TRIED = 200, DEEPEST_HEADER = 3 };

typedef struct {
  const char *name;
  ShaleTextOptions options;
  ShaleTableChoice choice;
  ShaleTable blank; /* what each table starts as */
  ShaleMessage *message;
} Request;

static bool OutOfMemory(const Request *request)
{
  return ShaleFail(request->message, "%s: not enough memory to read it", request->name);
}

/* One "role=name" of the user's list. A comma belongs to the name unless another role follows. */
static bool ReadChosen(Request *request, const char **list)
{
  ShaleTable *table = &request->blank;
  ShaleChosenColumn *chosen = &table->chosen[table->chosen_count++];
  const char *start = *list + strspn(*list, " "), *name = strchr(start, '=');
  const char *roles = request->choice.roles ? request->choice.roles : "";
  const char *next = name ? strchr(name + 1, '=') : NULL;
  const char *end = next ? memrchr(name, ',', (size_t)(next - name)) : NULL;

  if (!end) end = start + strlen(start);
  *list = end + (*end == ',');
  for (const char *role = roles; name && *role; role += *role == '|') {
    const size_t length = strcspn(role, "|");

    if (length == strcspn(start, " =") && !strncasecmp(role, start, length)) {
      name += 1 + strspn(name + 1, " ");
      (void)snprintf(chosen->role, sizeof chosen->role, "%.*s", (int)length, role);
      (void)snprintf(chosen->name, sizeof chosen->name, "%.*s", (int)(end - name), name);
      return true;
    }
    role += length;
  }
  return ShaleFail(request->message, "%s_columns: '%.*s' is not ROLE=NAME, with a role among %s",
                   table->option, (int)(end - start), start, roles);
}

static int Fit(const void *context, ShaleTable *table)
{
  const Request *request = context;

  if (!ShaleTableLocateChosen(table) || !table->count) return 0;
  if (request->choice.fit) return request->choice.fit(table, request->choice.context);
  for (size_t i = 0; i < table->rows[0].count; i++)
    if (ShaleFieldKindOf(table->rows[0].fields[i].text) == SHALE_FIELD_VALUE) return 1;
  return 0;
}

static bool FindUsualHeader(const Request *request, const char *text, ShaleTable *table)
{
  ShaleRows *rows = table->storage;

  table->header_is_comment = false;
  ShaleSplitDestroy(&rows->comment);
  if (request->choice.pairs) return ShaleHeaderFromPairs(rows, table);
  if (!ShaleHeaderFind(rows, table)) return false;
  if (text && table->count &&
      (rows->separator == ' ' || table->header.count < table->rows[0].count))
    ShaleHeaderFindInComments(text, rows, table);
  return true;
}

/* If the usual header does not suit the caller, another may: one below a block of settings, one
   whose names run over several rows, as in a laboratory's report, or one with notes beside it. text
   is NULL for a workbook. */
static bool FindHeader(const Request *request, const char *text, ShaleTable *table, int *fit)
{
  ShaleRows *all = table->storage;
  size_t first = 0, depth = 0;
  bool found;

  if (!FindUsualHeader(request, text, table)) return OutOfMemory(request);
  *fit = Fit(request, table);
  if (*fit && request->choice.stacked) {
    if (!ShaleHeaderStack(all, table) ||
        (!Fit(request, table) && !FindUsualHeader(request, text, table)))
      return OutOfMemory(request);
    *fit = Fit(request, table);
  }
  if (*fit || !request->choice.fit || request->choice.pairs) return true;
  table->header_is_comment = false;
  for (size_t row = 0; row < HEADER_ROWS_TRIED; row++)
    for (size_t rows = DEEPEST_HEADER; rows; rows--) {
      int own;

      if (!ShaleHeaderTake(table->storage, row, rows, table, &found)) return OutOfMemory(request);
      own = found ? Fit(request, table) : 0;
      if (own < *fit || !own || (own == *fit && row + rows != first + depth)) continue;
      *fit = own;
      first = row;
      depth = rows;
    }
  if (!(depth ? ShaleHeaderTake(table->storage, first, depth, table, &found)
              : FindUsualHeader(request, text, table)))
    return OutOfMemory(request);
  if (depth || !ShaleAlignedBlock(&all->body, HEADER_ROWS_TRIED, *table, Fit, request)) return true;
  if (!FindUsualHeader(request, NULL, table)) return OutOfMemory(request);
  *fit = Fit(request, table);
  return true;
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

static bool Finish(const Request *request, char decimal, ShaleTable *table)
{
  const ShaleRows *rows = table->storage;

  if (!request->choice.pairs) DropEmptyColumns(table);
  (void)ShaleTableLocateChosen(table);
  for (int i = 0; i < table->chosen_count; i++)
    if (table->chosen[i].column < SHALE_NO_COLUMN)
      return ShaleFail(request->message, "%s:%ld: there is no column '%s', which %s_columns names",
                       table->path, table->header.line, table->chosen[i].name, table->option);
  if (rows->body.unknown_unit[0])
    ShaleWarn(table->notices, "unit_unknown",
              "%s:%ld: a cell's format shows '%s', which is no known unit, so its number takes "
              "the unit of its column",
              table->path, rows->body.unknown_unit_line, rows->body.unknown_unit);
  return ShaleTableReadNumbers(table, rows->separator, decimal, request->options.decimal,
                               request->message);
}

/* Reads the lines "sep=;" (as Excel writes it) and "decimal=," at the top, and steps over them. */
static void ReadDirectives(const char **text, long *lines, char *separator, char *decimal)
{
  for (;; ++*lines) {
    const char *line = *text + (**text == '"');

    if (!strncasecmp(line, "sep=", 4) && line[4] && strchr(",;|}\t ", line[4]))
      *separator = line[4];
    else if (!strncasecmp(line, "decimal=", 8) && (line[8] == '.' || line[8] == ','))
      *decimal = line[8];
    else return;
    *text += strcspn(*text, "\n");
    *text += **text == '\n';
  }
}

/* Counted beforehand, so that a file with too many rows or fields costs no memory for them. */
static bool CheckSize(const Request *request, const char *text, char separator)
{
  const size_t most = ShaleMostRows(request->options.max_bytes);
  size_t rows = 0, fields = 0;

  for (const char *at = text; *at; at++) {
    rows += at[0] != '\n' && (at[1] == '\n' || !at[1]);
    fields += separator == ' ' ? strchr(" \t", at[0]) && !strchr(" \t", at[1]) : *at == separator;
  }
  return (rows <= most && fields <= 8 * most) ||
         ShaleFail(request->message,
                   "%s has more than the limit of %zu rows or %zu fields; raise -max_file_size",
                   request->name, most, 8 * most);
}

static bool SplitAligned(const Request *request, const char *text, ShaleTable *table)
{
  ShaleRows *rows = table->storage;
  char *aligned = ShaleAlignedText(text, &rows->body, table);
  bool ok;
  int fit;

  if (!aligned) return true;
  ShaleSplitDestroy(&rows->body);
  ok = ShaleSplitText(aligned, '\t', SIZE_MAX, &rows->body) ? FindHeader(request, NULL, table, &fit)
                                                            : OutOfMemory(request);
  free(aligned);
  return ok;
}

static bool FromText(const Request *request, const char *text, ShaleTable *table)
{
  ShaleRows *rows = calloc(1, sizeof *rows);
  long skipped = 0;
  char decimal = 0;
  int fit;

  *table = request->blank;
  table->path = strdup(request->name);
  table->storage = rows;
  if (!rows || !table->path) return OutOfMemory(request);
  if (request->choice.sheet)
    return ShaleFail(request->message, "%s is text, not a workbook; leave out %s_sheet",
                     request->name, table->option);
  ReadDirectives(&text, &skipped, &rows->separator, &decimal);
  if (!rows->separator) rows->separator = ShaleSplitSeparator(text);
  if (!rows->separator) return OutOfMemory(request);
  if (!CheckSize(request, text, rows->separator)) return false;
  if (!ShaleSplitText(text, rows->separator, SIZE_MAX, &rows->body)) return OutOfMemory(request);
  if (rows->body.open_quote)
    return ShaleFail(request->message, "%s:%ld: a quote opens here and never closes", table->path,
                     rows->body.open_quote + skipped);
  if (!FindHeader(request, text, table, &fit)) return false;
  if (rows->separator == ' ' && !request->choice.pairs && !SplitAligned(request, text, table))
    return false;
  table->header.line += skipped;
  for (size_t i = 0; i < table->count; i++) table->rows[i].line += skipped;
  return Finish(request, decimal, table);
}

/* In a sheet, a comment is a row that starts with a comment mark and has no other cell. */
static void DropComments(ShaleSplit *split)
{
  size_t kept = 0;

  for (size_t i = 0; i < split->row_count; i++)
    if (split->rows[i].count > 1 || !ShaleCommentMark(split->rows[i].fields[0].text))
      split->rows[kept++] = split->rows[i];
  split->row_count = kept;
}

static bool FromSheet(const Request *request, ShaleWorkbook *workbook, size_t sheet,
                      ShaleTable *table, int *fit)
{
  ShaleRows *rows = calloc(1, sizeof *rows);

  *table = request->blank;
  table->storage = rows;
  table->from_workbook = true;
  table->from_1904 = workbook->from_1904;
  if (asprintf(&table->path, "%s[%s]", request->name, workbook->sheets[sheet].name) < 0)
    table->path = NULL;
  if (!rows || !table->path) return OutOfMemory(request);
  if (!ShaleSheetRead(workbook, sheet, &rows->body)) return false;
  DropComments(&rows->body);
  return FindHeader(request, NULL, table, fit);
}

typedef struct {
  char text[512];
} Names;

static void AddName(Names *names, const char *name)
{
  const size_t length = strlen(names->text);

  (void)snprintf(names->text + length, sizeof names->text - length, "%s'%s'", length ? ", " : "",
                 name);
}

static Names AllSheets(const ShaleWorkbook *workbook)
{
  Names names = {""};

  for (size_t i = 0; i < workbook->count; i++) AddName(&names, workbook->sheets[i].name);
  return names;
}

static bool FromNamedSheet(const Request *request, ShaleWorkbook *workbook, ShaleTable *table)
{
  const char *name = request->choice.sheet;
  double number = 0;
  size_t sheet = 0;
  int fit;

  while (sheet < workbook->count && strcasecmp(workbook->sheets[sheet].name, name) != 0) sheet++;
  if (sheet == workbook->count && ShaleTextNumber(name, &number) && number == floor(number) &&
      number >= 1 && number <= (double)workbook->count)
    sheet = (size_t)number - 1;
  if (sheet < workbook->count) return FromSheet(request, workbook, sheet, table, &fit);
  return ShaleFail(request->message, "%s has no sheet '%.80s'; for %s_sheet choose among %s",
                   request->name, name, request->blank.option, AllSheets(workbook).text);
}

/* If no sheet fits and only one has rows, that one is read, so that the caller can say what it
   lacks. */
static bool FromBestSheet(const Request *request, ShaleWorkbook *workbook, ShaleTable *best)
{
  const char *option = request->blank.option;
  Names tied = {""};
  int best_fit = -1, ties = 0, with_rows = 0;

  for (size_t sheet = 0; sheet < workbook->count; sheet++) {
    ShaleTable table = {0};
    int fit = 0;
    const bool ok =
        workbook->sheets[sheet].hidden || FromSheet(request, workbook, sheet, &table, &fit);

    with_rows += table.count > 0;
    if (ok && table.count && fit > best_fit) {
      ShaleTableDestroy(best);
      *best = table;
      best_fit = fit;
      ties = 0;
      tied.text[0] = 0;
    }
    if (ok && table.count && fit == best_fit && ++ties)
      AddName(&tied, workbook->sheets[sheet].name);
    if (table.storage != best->storage || !table.storage) ShaleTableDestroy(&table);
    if (!ok) return false;
    if (request->choice.enough > 0 && best_fit >= request->choice.enough) break;
  }
  if (!with_rows) return ShaleFail(request->message, "%s has no sheet with rows", request->name);
  if (ties > 1 && !best_fit)
    return ShaleFail(request->message,
                     "%s: no sheet has the columns that are needed; name one of %s with %s_sheet",
                     request->name, tied.text, option);
  if (ties > 1)
    return ShaleFail(request->message, "%s: the sheets %s fit equally well; name one with %s_sheet",
                     request->name, tied.text, option);
  if (with_rows > 1)
    ShaleNote(best->notices, "%s: the sheet %s is read, of %s; %s_sheet names another",
              request->name, tied.text, AllSheets(workbook).text, option);
  return true;
}

bool ShaleTableDecode(const char *name, const void *bytes, size_t size,
                      const ShaleTextOptions *options, const ShaleTableChoice *choice,
                      ShaleTable *table, ShaleMessage *message)
{
  Request request = {.name = name, .message = message};
  ShaleWorkbook workbook = {0};
  char *text = NULL;
  bool ok = true;

  *table = (ShaleTable){0};
  if (options) request.options = *options;
  if (choice) request.choice = *choice;
  request.blank.notices = request.options.notices;
  request.blank.option = request.choice.option ? request.choice.option : "";
  for (const char *list = request.choice.columns; ok && list && *list;)
    ok = request.blank.chosen_count < SHALE_MOST_CHOSEN
             ? ReadChosen(&request, &list)
             : ShaleFail(message, "%s_columns names too many columns", request.blank.option);
  if (ok && ShaleIsWorkbook(bytes, size))
    ok = ShaleWorkbookOpen(name, bytes, size, ShaleMostBytes(options), &workbook, message) &&
         (request.choice.sheet ? FromNamedSheet : FromBestSheet)(&request, &workbook, table) &&
         Finish(&request, 0, table);
  else if (ok)
    ok = ShaleTextDecode(name, bytes, size, request.options.encoding, &text, message) &&
         FromText(&request, text, table);
  ShaleWorkbookClose(&workbook);
  free(text);
  if (!ok) ShaleTableDestroy(table);
  return ok;
}

bool ShaleTableOpen(const char *path, const ShaleTextOptions *options,
                    const ShaleTableChoice *choice, ShaleTable *table, ShaleMessage *message)
{
  char *bytes;
  size_t size;
  bool ok;

  *table = (ShaleTable){0};
  ok = ShaleBytesRead(path, options, &bytes, &size, message) &&
       ShaleTableDecode(path, bytes, size, options, choice, table, message);
  free(bytes);
  return ok;
}

bool ShaleTableParse(const char *name, const char *text, ShaleTable *table, ShaleMessage *message)
{
  const Request request = {.name = name, .blank.option = "", .message = message};

  if (FromText(&request, text, table)) return true;
  ShaleTableDestroy(table);
  return false;
}

const char *ShaleTableTitle(const ShaleTable *table, size_t index)
{
  const ShaleRow *row = ((const ShaleRows *)table->storage)->body.rows;

  for (; row < table->rows && row->line < table->header.line; index -= row++->count)
    if (index < row->count) return row->fields[index].text;
  return NULL;
}

void ShaleTableDestroy(ShaleTable *table)
{
  if (table->storage) ShaleRowsDestroy(table->storage);
  free(table->storage);
  free(table->path);
  *table = (ShaleTable){0};
}
