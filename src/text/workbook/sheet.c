#include "text/workbook/sheet.h"

#include "text/dates.h"
#include "text/text.h"

#include <ctype.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LAST_COLUMN = 16384, LAST_ROW = 1 << 30 };

/* A cell that is not empty. Rows and columns count from 1. */
typedef struct {
  uint32_t row;
  uint16_t column;
  bool formula;
  size_t text; /* its offset in the pool */
  double number;
} Cell;

/* Cells that are merged down a column: the top one holds the value of them all. */
typedef struct {
  long column, top, bottom;
} Merge;

typedef struct {
  ShaleWorkbook *workbook;
  const char *name;
  ShaleSplit *split;
  ShalePool pool;
  Cell *cells;
  Merge *merges;
  size_t count, capacity, merge_count, merge_capacity;
  size_t fields;            /* the cells, and the gaps to their left */
  bool in_data, any_result; /* whether some formula has a result other than 0 */
  /* The cell that is being read. */
  long row, column;
  char type[16];
  ShaleStyle style;
  bool formula;
  bool passing; /* over the form of its content that its type does not name */
  ShaleCellText text;
} Reader;

/* Reads a reference such as BC12, and returns what follows it. */
static const char *Reference(const char *at, long *row, long *column)
{
  char *end;

  for (*column = 0; isalpha((unsigned char)*at) && *column <= LAST_COLUMN; at++)
    *column = 26 * *column + toupper((unsigned char)*at) - 'A' + 1;
  *row = strtol(at, &end, 10);
  return end;
}

static bool StartCell(Reader *reader, const char **attributes)
{
  const ShaleStyles *styles = &reader->workbook->styles;
  const char *reference = ShaleXmlAttribute(attributes, "r");
  const size_t style = strtoul(ShaleXmlAttribute(attributes, "s"), NULL, 10);

  if (reference[0]) Reference(reference, &reader->row, &reader->column);
  else reader->column++;
  *stpncpy(reader->type, ShaleXmlAttribute(attributes, "t"), sizeof reader->type - 1) = 0;
  reader->style = style < styles->count ? styles->items[style] : (ShaleStyle){0};
  reader->formula = reader->passing = false;
  reader->text.length = 0;
  return true;
}

static bool AddMerge(Reader *reader, const char *range)
{
  Merge merge = {0};
  long right;
  const char *rest = Reference(range, &merge.top, &merge.column);

  if (*rest == ':') Reference(rest + 1, &merge.bottom, &right);
  if (merge.bottom <= merge.top || reader->merge_count >= reader->count) return true;
  if (!ShaleReserve(&reader->merges, &reader->merge_capacity, reader->merge_count, sizeof merge))
    return ShalePackageOutOfMemory(&reader->workbook->package);
  reader->merges[reader->merge_count++] = merge;
  return true;
}

/* A cell may hold its content twice, as a value <v> and as an inline text <is>. Its type says
   which one counts; the other serves only if it stands alone. */
static void StartContent(Reader *reader, bool is_inline)
{
  reader->passing = reader->text.length && is_inline != !strcmp(reader->type, "inlineStr");
  if (!reader->passing) reader->text.length = 0;
}

static bool Start(void *state, const char *element, const char **attributes)
{
  Reader *reader = state;

  if (!reader->in_data) {
    reader->in_data = !strcmp(element, "sheetData");
    return strcmp(element, "mergeCell") != 0 ||
           AddMerge(reader, ShaleXmlAttribute(attributes, "ref"));
  }
  if (!strcmp(element, "c")) return StartCell(reader, attributes);
  if (!strcmp(element, "v") || !strcmp(element, "is")) StartContent(reader, element[0] == 'i');
  if (!strcmp(element, "row")) {
    const char *number = ShaleXmlAttribute(attributes, "r");

    reader->row = number[0] ? strtol(number, NULL, 10) : reader->row % LAST_ROW + 1;
    reader->column = 0;
  } else if (!strcmp(element, "f")) reader->formula = true;
  else ShaleCellTextElement(&reader->text, element, true);
  return true;
}

static const char *ShowClock(double time, char shown[96])
{
  const long seconds = lround(time);

  (void)snprintf(shown, 96, "%02ld:%02ld:%02ld", seconds / 3600, seconds / 60 % 60, seconds % 60);
  return shown;
}

/* The seconds in a duration of ISO 8601, such as P1DT3H0M0.5S; NaN for any other text. */
static double Duration(const char *text)
{
  double seconds = 0, count;
  bool in_time = false;

  if (*text++ != 'P') return NAN;
  while (*text) {
    in_time |= *text == 'T';
    text += *text == 'T';
    /* Digits alone, since 1D2 would pass for a number. */
    const size_t length = strspn(text, "0123456789.");
    const char unit = text[length];

    if (!length || !unit) return NAN;
    count = strtod(text, NULL);
    if (!in_time && unit == 'D') seconds += 86400 * count;
    else if (in_time && strchr("HMS", unit))
      seconds += count * (unit == 'H' ? 3600 : unit == 'M' ? 60 : 1);
    else if (count != 0) return NAN;
    text += length + 1;
  }
  return seconds;
}

/* A cell of type d, as strict workbooks have them: a date, a time or a duration of ISO 8601. Its
   fraction of a second comes from a rounded serial, and is rounded away. A time may stand on the
   day that serials count from. */
static const char *IsoTime(const char *text, char shown[96])
{
  const char *point = text + strcspn(text, ".");
  const double fraction = strtod(point, NULL);
  double seconds = Duration(text);
  ShaleDate date;

  if (seconds >= 0 && seconds < 1e15) return ShowClock(seconds, shown);
  if (!(fraction >= 0 && fraction <= 1)) return text;
  (void)snprintf(shown, 96, "%.*s%.9s", (int)fmin(point - text, 60), text,
                 point + strspn(point, ".0123456789"));
  if (ShaleClockParse(shown + (strncmp(shown, "1899-12-3", 9) != 0 || strlen(shown) < 11 ? 0 : 11),
                      &seconds))
    return ShowClock(seconds + fraction, shown);
  if (!ShaleDateParse(shown, &date) || isnan(date.moment[SHALE_YEAR_FIRST])) return text;
  (void)snprintf(shown, 96, "%s", ShaleDateFormat(date.moment[SHALE_YEAR_FIRST] + fraction).text);
  return shown;
}

/* A number as its style shows it. *number becomes NaN where the text is more than a number. */
static const char *Styled(const Reader *reader, const char *digits, double *number, char shown[96])
{
  const ShaleStyle *style = &reader->style;
  const double value = *number;
  const double serial = value + (reader->workbook->from_1904 ? 1462 : 0);
  const bool is_date = value >= 367 && serial < 2e5;

  if (style->shows == SHALE_SHOWS_PERCENT && fabs(value) < 1e9) {
    (void)snprintf(shown, 96, "%.0fe-10%%", value * 1e12);
    if (value * 100 == floor(value * 100)) (void)snprintf(shown, 96, "%.0f%%", value * 100);
    return shown;
  }
  if (style->unit_unknown && !reader->split->unknown_unit[0]) {
    (void)snprintf(reader->split->unknown_unit, sizeof reader->split->unknown_unit, "%s",
                   style->unit);
    reader->split->unknown_unit_line = reader->row;
  }
  if (style->shows == SHALE_SHOWS_NUMBER && (!style->unit[0] || style->unit_unknown)) return digits;
  *number = NAN;
  if (style->unit[0]) (void)snprintf(shown, 96, "%.60s %s", digits, style->unit);
  else if (is_date && (style->shows == SHALE_SHOWS_DATE || serial > 2e4))
    (void)snprintf(shown, 96, "%s", ShaleDateFormat(ShaleDateOfSerial(serial)).text);
  else if (style->shows == SHALE_SHOWS_CLOCK && value >= 0 && value <= 2e4)
    ShowClock(value * 86400, shown);
  else {
    /* A difference of two dates inherits their style, but is a number of days. */
    *number = value;
    return digits;
  }
  return shown;
}

static bool TooLarge(const Reader *reader)
{
  const ShalePackage *package = &reader->workbook->package;

  return ShaleFail(package->message,
                   "%s: sheet '%s' has more than the limit of %zu cells or %zu bytes of text; "
                   "raise -max_file_size",
                   package->name, reader->name, ShaleMostRows(package->limit), package->limit);
}

/* Cells must come in reading order, as the standard demands. */
static bool AddCell(Reader *reader, const char *text, double number)
{
  const ShalePackage *package = &reader->workbook->package;
  const Cell last = reader->count ? reader->cells[reader->count - 1] : (Cell){0};
  const long left = reader->row == last.row ? last.column : 0;
  Cell cell = {(uint32_t)reader->row, (uint16_t)reader->column, reader->formula, 0, number};

  if (reader->row < 1 || reader->row < last.row || reader->row > LAST_ROW ||
      reader->column <= left || reader->column > LAST_COLUMN)
    return false;
  reader->fields += (size_t)(reader->column - left);
  if (reader->fields > ShaleMostRows(package->limit) || reader->pool.size > package->limit)
    return TooLarge(reader);
  if (!ShaleReserve(&reader->cells, &reader->capacity, reader->count, sizeof cell) ||
      !ShalePoolAdd(&reader->pool, text, &cell.text))
    return ShalePackageOutOfMemory(package);
  reader->cells[reader->count++] = cell;
  return true;
}

static bool EndCell(Reader *reader)
{
  const ShaleSharedStrings *strings = &reader->workbook->strings;
  const char *text = ShaleCellTextTake(&reader->text), *type = reader->type;
  const bool numeric = !type[0] || !strcmp(type, "n");
  double number = NAN;
  char shown[96];

  reader->any_result |= reader->formula && text[0] && strcmp(text, "0") != 0;
  if (!text[0]) {
    if (reader->formula && numeric) text = SHALE_UNCALCULATED;
  } else if (!strcmp(type, "s")) {
    const size_t index = strtoul(text, NULL, 10);

    if (index >= strings->count) return false;
    text = strings->pool.bytes + strings->offsets[index];
  } else if (!strcmp(type, "b")) text = text[0] == '1' ? "TRUE" : "FALSE";
  else if (!strcmp(type, "d")) text = IsoTime(text, shown);
  else if (numeric && ShaleTextNumber(text, &number)) text = Styled(reader, text, &number, shown);
  return !text[0] || AddCell(reader, text, number);
}

static bool End(void *state, const char *element)
{
  Reader *reader = state;

  if (!reader->in_data) return true;
  if (!strcmp(element, "c")) return EndCell(reader);
  if (!strcmp(element, "sheetData")) reader->in_data = false;
  else ShaleCellTextElement(&reader->text, element, false);
  return true;
}

static void Text(void *state, const char *text, size_t length)
{
  Reader *reader = state;

  if (!reader->passing) ShaleCellTextAppend(&reader->text, text, length);
}

/* Lays the cells out as rows, with empty fields in the gaps. */
static bool FillRows(Reader *reader, ShaleSplit *split)
{
  /* Libraries that write workbooks store 0 for each formula, and leave the rest to Excel. */
  const bool uncalculated = reader->workbook->recalculates && !reader->any_result;
  size_t empty, mark;

  if (!ShalePoolAdd(&reader->pool, "", &empty) ||
      !ShalePoolAdd(&reader->pool, SHALE_UNCALCULATED, &mark))
    return false;
  for (size_t i = 0; i < reader->count; i++)
    split->row_capacity += !i || reader->cells[i].row != reader->cells[i - 1].row;
  split->rows = calloc(split->row_capacity + 1, sizeof *split->rows);
  split->fields = calloc(reader->fields + 1, sizeof *split->fields);
  if (!split->rows || !split->fields) return false;
  split->pool = reader->pool.bytes;
  reader->pool.bytes = NULL;
  for (size_t i = 0; i < reader->count; i++) {
    const Cell *cell = &reader->cells[i];
    ShaleRow *row;

    if (!i || cell->row != cell[-1].row)
      split->rows[split->row_count++] =
          (ShaleRow){cell->row, 0, split->fields + split->field_count};
    row = &split->rows[split->row_count - 1];
    for (; row->count < cell->column; row->count++, split->field_count++)
      row->fields[row->count] = (ShaleField){split->pool + empty, NAN};
    row->fields[row->count - 1] = uncalculated && cell->formula
                                      ? (ShaleField){split->pool + mark, NAN}
                                      : (ShaleField){split->pool + cell->text, cell->number};
  }
  return true;
}

static int CompareLine(const void *line, const void *row)
{
  const long a = *(const long *)line, b = ((const ShaleRow *)row)->line;

  return (a > b) - (a < b);
}

/* Repeats a name or a date that is merged over several rows, such as a well's beside its history.
   A number is not repeated: it may be the rows' sum. */
static void FillMerges(const Reader *reader, ShaleSplit *split)
{
  const ShaleRow *end = split->rows + split->row_count;

  for (size_t i = 0; i < reader->merge_count; i++) {
    const Merge *merge = &reader->merges[i];
    const size_t column = (size_t)merge->column - 1;
    const ShaleRow *top =
        bsearch(&merge->top, split->rows, split->row_count, sizeof *top, CompareLine);

    if (!top || column >= top->count || !top->fields[column].text[0] ||
        !isnan(top->fields[column].number) ||
        ShaleFieldKindOf(top->fields[column].text) == SHALE_FIELD_VALUE)
      continue;
    for (const ShaleRow *row = top + 1; row < end && row->line <= merge->bottom; row++) {
      if (column >= row->count || row->fields[column].text[0]) break;
      row->fields[column] = top->fields[column];
    }
  }
}

bool ShaleSheetRead(ShaleWorkbook *workbook, size_t sheet, ShaleSplit *split)
{
  Reader reader = {.workbook = workbook, .name = workbook->sheets[sheet].name, .split = split};
  const char *part = workbook->sheets[sheet].part;
  bool ok;

  *split = (ShaleSplit){0};
  ok = (!part[0] || ShalePackageParse(&workbook->package, part,
                                      &(ShaleXmlHandlers){Start, End, Text}, &reader)) &&
       (FillRows(&reader, split) || ShalePackageOutOfMemory(&workbook->package));
  if (ok) FillMerges(&reader, split);
  free(reader.pool.bytes);
  free(reader.cells);
  free(reader.merges);
  return ok;
}
