#include "text/table/aligned.h"

#include <stdlib.h>
#include <string.h>

enum { WIDEST_LINE = 1024, WIDEST_BLOCK = 256, HEADER_ROWS = 3 };

static bool StartsCharacter(char byte)
{
  return ((unsigned char)byte & 0xC0) != 0x80;
}

static const char *NextLine(const char *line)
{
  line += strcspn(line, "\n");
  return line + (*line == '\n');
}

static bool IsComment(const char *line)
{
  return ShaleCommentMark(line + strspn(line, " "));
}

/* Marks the positions where some line has a character. False if positions cannot be told. */
static bool MarkFilled(const char *line, long count, bool filled[WIDEST_LINE])
{
  for (; count > 0 && *line; count--, line = NextLine(line)) {
    size_t position = 0;

    if (IsComment(line)) continue;
    for (const char *at = line; *at && *at != '\n'; at++) {
      if (position + 2 >= WIDEST_LINE || *at == '\t' || *at == '"') return false;
      if (StartsCharacter(*at)) filled[position++] |= *at != ' ';
    }
  }
  return true;
}

/* Columns are parted by two or more positions that are blank in every line. */
static size_t MarkCuts(const bool filled[WIDEST_LINE], bool cuts[WIDEST_LINE])
{
  size_t columns = 0;

  for (size_t i = 0; i < WIDEST_LINE; i++) {
    if (!filled[i] || (columns && (filled[i - 1] || filled[i - 2]))) continue;
    if (columns++) cuts[i - 1] = true;
  }
  return columns;
}

static char *Align(const char *text, const ShaleSplit *body, const ShaleTable *table, long top)
{
  bool filled[WIDEST_LINE] = {0}, cuts[WIDEST_LINE] = {0}, ragged = false;
  const char *first = text;
  size_t width = 0;
  long lines;
  char *copy;

  for (size_t i = 0; i < table->count; i++)
    if (table->rows[i].count > width) width = table->rows[i].count;
  for (size_t i = 0; i < body->row_count; i++)
    ragged |= body->rows[i].line >= top && body->rows[i].count != width;
  for (long line = 1; line < top; line++) first = NextLine(first);
  lines = table->rows[table->count - 1].line - top + 1;
  if (!ragged || !MarkFilled(first, lines, filled) || MarkCuts(filled, cuts) != width) return NULL;
  copy = strdup(text);
  for (const char *line = first; copy && lines > 0 && *line; lines--, line = NextLine(line)) {
    size_t position = 0;

    if (IsComment(line)) continue;
    for (const char *at = line; *at && *at != '\n'; at++)
      if (StartsCharacter(*at) && cuts[position++]) copy[at - text] = '\t';
  }
  return copy;
}

/* The names may stand above what was taken for the header, as over a summary's units and wells. */
char *ShaleAlignedText(const char *text, const ShaleSplit *body, const ShaleTable *table)
{
  char *copy = NULL;

  if (!table->count || !table->header.count || table->header_is_comment) return NULL;
  for (const ShaleRow *row = body->rows;
       !copy && row < table->rows && row->line <= table->header.line; row++)
    if (row->line == table->header.line || (row->line + HEADER_ROWS >= table->header.line &&
                                            row->count == table->rows[table->count - 1].count))
      copy = Align(text, body, table, row->line);
  return copy;
}

static void KeepBlock(ShaleSplit *body, size_t first, size_t from, size_t to)
{
  size_t kept = 0;

  for (size_t i = first; i < body->row_count; i++) {
    ShaleRow row = body->rows[i];

    if (row.count > to) row.count = to;
    while (row.count > from && !row.fields[row.count - 1].text[0]) row.count--;
    if (row.count > from)
      body->rows[kept++] = (ShaleRow){row.line, row.count - from, row.fields + from};
  }
  body->row_count = kept;
}

bool ShaleAlignedBlock(ShaleSplit *body, size_t rows_tried, ShaleTable table,
                       ShaleHeaderScore score, const void *context)
{
  static char nothing[] = "";
  ShaleField names[WIDEST_BLOCK];

  for (size_t r = 0; r < rows_tried && r + 1 < body->row_count; r++) {
    const ShaleRow *row = &body->rows[r];
    const size_t count = row->count < WIDEST_BLOCK ? row->count : WIDEST_BLOCK;

    table.rows = body->rows + r + 1;
    table.count = body->row_count - r - 1;
    for (size_t from = 0, to = 0; from < count; from = ++to) {
      bool words = true;

      for (; to < count && row->fields[to].text[0]; to++)
        words &= ShaleFieldKindOf(row->fields[to].text) == SHALE_FIELD_WORD;
      if (!words || to - from < 2 || to - from == count) continue;
      for (size_t i = 0; i < to; i++)
        names[i] = (ShaleField){i < from ? nothing : row->fields[i].text, 0};
      table.header = (ShaleRow){row->line, to, names};
      if (score(context, &table) <= 0) continue;
      KeepBlock(body, r, from, to);
      return true;
    }
  }
  return false;
}
