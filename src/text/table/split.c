#include "text/table/split.h"

#include "text/dates.h"
#include "text/text.h"
#include "text/units.h"

#include <ctype.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { SAMPLE_ROWS = 200 };

typedef struct {
  const char *at;
  char *out;
  char separator;
  long line;
} Cursor;

static bool StartsWithAny(const char *text, const char *const *starts)
{
  for (; *starts; starts++)
    if (!strncasecmp(text, *starts, strlen(*starts))) return true;
  return false;
}

/* These look like comments, but a row that starts with one is data gone wrong. */
static bool IsSpreadsheetError(const char *text)
{
  static const char *const errors[] = {
      "#N/A",   "#DIV/0!", "#VALUE!",          "#REF!", "#NAME?", "#NUM!",
      "#NULL!", "#WERT!",  SHALE_UNCALCULATED, NULL};

  return text[0] == '#' && StartsWithAny(text, errors);
}

size_t ShaleCommentMark(const char *line)
{
  if (IsSpreadsheetError(line)) return 0;
  if (line[0] == '#' || line[0] == '%' || line[0] == '!') return strspn(line, "#%!");
  if (!strncmp(line, "//", 2) || !strncmp(line, "--", 2)) return 2;
  return strncmp(line, "```", 3) ? 0 : 3;
}

size_t ShaleFieldMarkPosition(const char *text)
{
  const size_t sign = text[0] == '-' || text[0] == '+';

  return sign + strspn(text + sign, "0123456789");
}

ShaleFieldKind ShaleFieldKindOf(const char *text)
{
  static const char *const missing[] = {"nan", "inf", "infinity", "n/a", "na", "null"};
  const char *digits = text + (text[0] == '-' || text[0] == '+');
  const size_t mark = ShaleFieldMarkPosition(text);
  char copy[320];
  double number;
  size_t length;
  ShaleDate date;

  if (!text[0]) return SHALE_FIELD_EMPTY;
  if (!isdigit((unsigned char)digits[digits[0] == '.' || digits[0] == ','])) {
    for (size_t i = 0; i < sizeof missing / sizeof *missing; i++)
      if (!strcasecmp(digits, missing[i])) return SHALE_FIELD_BROKEN;
    if (ShaleDateParse(text, &date)) return SHALE_FIELD_DATE;
    return IsSpreadsheetError(text) ? SHALE_FIELD_BROKEN : SHALE_FIELD_WORD;
  }
  if (strlen(text) >= sizeof copy) return SHALE_FIELD_BROKEN;
  memcpy(copy, text, strlen(text) + 1);
  if (copy[mark] == ',' && isdigit((unsigned char)copy[mark + 1])) copy[mark] = '.';
  length = ShaleTextLeadingNumber(copy, &number);
  if (length && (!copy[length] || ShaleUnitKnown(copy + length))) return SHALE_FIELD_VALUE;
  if (ShaleDateParse(text, &date)) return SHALE_FIELD_DATE;
  return ShaleUnitKnown(text) ? SHALE_FIELD_WORD : SHALE_FIELD_BROKEN; /* 1/psi */
}

/* The bytes of the blank at the cursor, or 0. */
static size_t Blank(const Cursor *cursor)
{
  const char *at = cursor->at;

  if (*at == ' ' || *at == '\f' || (*at == '\t' && cursor->separator != '\t')) return 1;
  if (at[0] == '\xC2' && at[1] == '\xA0') return 2;
  return at[0] == '\xE3' && at[1] == '\x80' && at[2] == '\x80' ? 3 : 0;
}

static void SkipBlanks(Cursor *cursor)
{
  while (Blank(cursor)) cursor->at += Blank(cursor);
}

/* Copies one character; a typeset minus or a full-width form becomes its ASCII twin, and a line
   break within quotes a space. */
static void Copy(Cursor *cursor)
{
  const unsigned char *at = (const unsigned char *)cursor->at;
  int ascii = 0;

  if (at[0] == 0xE2 && at[1] == 0x88 && at[2] == 0x92) ascii = '-';
  else if (at[0] == 0xEF && at[1] == 0xBC && at[2] >= 0x81 && at[2] <= 0xBF) ascii = at[2] - 0x60;
  else if (at[0] == 0xEF && at[1] == 0xBD && at[2] >= 0x80 && at[2] <= 0x9E) ascii = at[2] - 0x20;
  cursor->line += at[0] == '\n';
  *cursor->out++ = (char)(ascii ? ascii : at[0] == '\n' ? ' ' : at[0]);
  cursor->at += ascii ? 3 : 1;
}

static bool CopyQuoted(Cursor *cursor)
{
  const char quote = *cursor->at++;

  for (; *cursor->at; Copy(cursor))
    if (*cursor->at == quote && *++cursor->at != quote) return true;
  return false;
}

/* An apostrophe quotes only if another closes the field on the same line. */
static bool AtQuote(const Cursor *cursor)
{
  const char *end;

  if (*cursor->at != '\'') return *cursor->at == '"';
  end = cursor->at + 1 + strcspn(cursor->at + 1, "'\n");
  return *end == '\'' && (end[1] == cursor->separator || strchr(" \t\n", end[1]));
}

/* After a blank: "4 # note" and "4 #note" end a row; "Well #2" and "Trace #," do not. */
static bool AtRemark(const Cursor *cursor, bool after_word)
{
  const char *at = cursor->at;

  if (at[0] != '#' || IsSpreadsheetError(at)) return false;
  return at[1] == ' ' || (!after_word && !isdigit((unsigned char)at[1]) && !strchr(",;\t", at[1]));
}

/* A no-break space between digits groups thousands, and must not make two numbers of one. */
static bool AtGrouping(const Cursor *cursor, const char *field)
{
  return Blank(cursor) == 2 && cursor->out > field && isdigit((unsigned char)cursor->out[-1]) &&
         strspn(cursor->at + 2, "0123456789") == 3;
}

static void CopyPlain(Cursor *cursor, char *field)
{
  while (*cursor->at && *cursor->at != '\n') {
    if (!Blank(cursor) || AtGrouping(cursor, field)) {
      if (*cursor->at == cursor->separator) break;
      Copy(cursor);
      continue;
    }
    SkipBlanks(cursor);
    if (AtRemark(cursor, cursor->out > field && !isdigit((unsigned char)cursor->out[-1])))
      cursor->at += strcspn(cursor->at, "\n");
    /* Between blanks, "p (psi)" and "mu (Pa s)" are still one name each. */
    if (cursor->separator == ' ' && *cursor->at != '(' && *cursor->at != '[' &&
        !(cursor->out > field && isalpha((unsigned char)cursor->out[-1]) &&
          (!strncmp(cursor->at, "s)", 2) || !strncmp(cursor->at, "s]", 2))))
      break;
    *cursor->out++ = ' ';
  }
}

static bool AddField(Cursor *cursor, ShaleSplit *split)
{
  char *field = cursor->out;
  const long line = cursor->line;

  if (!ShaleReserve(&split->fields, &split->field_capacity, split->field_count, sizeof(ShaleField)))
    return false;
  SkipBlanks(cursor);
  if (AtQuote(cursor) && !CopyQuoted(cursor)) split->open_quote = line;
  CopyPlain(cursor, field);
  while (cursor->out > field && isspace((unsigned char)cursor->out[-1])) cursor->out--;
  *cursor->out++ = 0;
  split->fields[split->field_count++] = (ShaleField){field + strspn(field, " \t"), NAN};
  return true;
}

static bool AddRow(Cursor *cursor, ShaleSplit *split)
{
  const size_t first = split->field_count;
  const long line = cursor->line;

  while (*cursor->at && *cursor->at != '\n') {
    if (!AddField(cursor, split)) return false;
    cursor->at += *cursor->at == cursor->separator;
  }
  while (split->field_count > first && !split->fields[split->field_count - 1].text[0])
    split->field_count--;
  if (split->field_count == first) return true;
  if (!ShaleReserve(&split->rows, &split->row_capacity, split->row_count, sizeof(ShaleRow)))
    return false;
  split->rows[split->row_count++] = (ShaleRow){line, split->field_count - first, NULL};
  return true;
}

bool ShaleSplitText(const char *text, char separator, size_t max_rows, ShaleSplit *split)
{
  Cursor cursor = {text, NULL, separator, 1};

  /* A field's closing NUL takes the place of the separator or line end after it. */
  *split = (ShaleSplit){.pool = malloc(strlen(text) + 2)};
  if (!split->pool) return false;
  cursor.out = split->pool;
  while (*cursor.at && split->row_count < max_rows) {
    if (ShaleCommentMark(cursor.at + strspn(cursor.at, " \t")))
      cursor.at += strcspn(cursor.at, "\n");
    else if (!AddRow(&cursor, split)) return false;
    cursor.at += *cursor.at == '\n';
    cursor.line++;
  }
  for (size_t i = 0, first = 0; i < split->row_count; first += split->rows[i++].count)
    split->rows[i].fields = split->fields + first;
  return true;
}

void ShaleSplitDestroy(ShaleSplit *split)
{
  free(split->pool);
  free(split->fields);
  free(split->rows);
  *split = (ShaleSplit){0};
}

/* An offset in a survey, such as "20.5 W". */
static bool IsCompassOffset(const char *text)
{
  double number;
  const char *rest = text + ShaleTextLeadingNumber(text, &number);

  return rest > text && rest[0] == ' ' && rest[1] && strchr("NSEW", rest[1]) && !rest[2];
}

/* The right separator leaves whole values; a wrong one leaves pieces such as "5;2". */
static long Score(const ShaleSplit *split)
{
  long score = 0;

  for (size_t i = 0; i < split->field_count; i++) {
    const char *text = split->fields[i].text;
    const ShaleFieldKind kind = IsCompassOffset(text) ? SHALE_FIELD_VALUE : ShaleFieldKindOf(text);

    if (kind == SHALE_FIELD_VALUE) score++;
    if (kind == SHALE_FIELD_DATE) score += 3; /* more than its pieces would, as in 1 Jan 2021 */
    if (kind == SHALE_FIELD_BROKEN && strpbrk(text, ",;|}\t ")) score -= 2;
  }
  return score;
}

/* Whether tabs part most rows and leave no run of numbers whole. A blank then belongs to its
   field, as in "Smith 1H". */
static bool TabsSuffice(const ShaleSplit *split)
{
  size_t parted = 0;

  for (size_t i = 0; i < split->row_count; i++) parted += split->rows[i].count > 1;
  for (size_t i = 0; i < split->field_count; i++) {
    const char *text = split->fields[i].text;

    if (strchr(text, ' ') && !text[strspn(text, "0123456789+-.,eEdD ")]) return false;
  }
  return 2 * parted > split->row_count;
}

char ShaleSplitSeparator(const char *text)
{
  char best = ' ';
  long best_score = LONG_MIN;
  bool tabs = false;

  for (const char *candidate = ";\t,|} "; *candidate && !(tabs && *candidate == ' '); candidate++) {
    ShaleSplit split;
    const bool ok = ShaleSplitText(text, *candidate, SAMPLE_ROWS, &split);

    if (ok && (split.field_count > split.row_count || *candidate == ' ')) {
      const long score = Score(&split);

      if (score > best_score) best = *candidate;
      if (score > best_score) tabs = best == '\t' && TabsSuffice(&split);
      if (score > best_score) best_score = score;
    }
    ShaleSplitDestroy(&split);
    if (!ok) return 0;
  }
  return best;
}
