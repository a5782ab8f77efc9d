/* ZMAP, where "!" starts a comment and each field has a kind and a range of characters:

     @NAME, DATA, 80, 1
     X (EASTING), 1, 1, 1, 1, 20, ...       name, number, kind, card, first, last, decimals, null
     SEG I.D., 3, 35, 1, 41, 50, ...
     @

   Petrel, where "#" starts a comment:

     BEGIN HEADER
     X
     FLOAT,Dip angle
     END HEADER

   Each is rewritten as a plain table with the same line numbers. */
#include "mesher/table/headed.h"

#include "mesher/read/lines.h"
#include "mesher/table/rows.h"

#include <stdio.h>
#include <strings.h>

enum { ZMAP_X = 1, ZMAP_Y, ZMAP_Z, ZMAP_SEGMENT = 35, ZMAP_WORDS = 9 };

typedef struct {
  const char *name;
  long first, last; /* characters, from 1; 0 if not given */
  double null;      /* stands for no value; NaN for none */
} Field;

typedef struct {
  Reading *reading;
  Lines lines;
  LIST(Field) fields;
  const char *units[2]; /* of x and y, and of z; NULL if the header states none */
  FILE *table;
  long written; /* lines of the table */
} Rewrite;

static bool IsZmap(const char *text)
{
  for (text += strspn(text, " \t\n"); *text == '!' || *text == '#'; text += strspn(text, " \t\n"))
    text += strcspn(text, "\n");
  return *text == '@' && memchr(text, ',', strcspn(text, "\n"));
}

bool HeadedDetect(const char *text)
{
  const char *begin = strstr(text, "BEGIN HEADER");

  return IsZmap(text) || (begin && (begin == text || begin[-1] == '\n'));
}

static bool ReadZmapHeader(Rewrite *rewrite)
{
  Lines *lines = &rewrite->lines;

  if (LinesNext(lines, "!#") && strcasestr(strchr(lines->line, ','), "GRID"))
    return ReadingFail(rewrite->reading, 0, "this ZMAP file is a grid; export lines or polygons");
  while (LinesNext(lines, "!#")) {
    const char *words[ZMAP_WORDS];
    Field field = {.null = NAN};

    if (lines->line[0] == '@') return true;
    for (int w = 0; w < ZMAP_WORDS; w++)
      words[w] = lines->line ? Trim(strsep(&lines->line, ",")) : "";
    const long kind = strtol(words[2], NULL, 10);

    field.name = kind == ZMAP_SEGMENT ? "seg_id" : words[0];
    if (kind == ZMAP_X || kind == ZMAP_Y || kind == ZMAP_Z)
      field.name = (const char *[]){"x", "y", "z"}[kind - 1];
    field.first = strtol(words[4], NULL, 10);
    field.last = strtol(words[5], NULL, 10);
    if (!ShaleTextNumber(words[7], &field.null) && !ShaleTextNumber(words[8], &field.null))
      field.null = NAN;
    /* Other numbers in these places describe the format. */
    if (!(fabs(field.null) >= 999)) field.null = NAN;
    APPEND(rewrite->fields, field);
  }
  return ReadingFail(rewrite->reading, 0, "no line with @ closes the header of this ZMAP file");
}

static bool ReadPetrelHeader(Rewrite *rewrite)
{
  Lines *lines = &rewrite->lines;
  bool begun = false;

  while (LinesNext(lines, "")) {
    const char *comma = strchr(lines->line, ',');
    char *colon = strchr(lines->line, ':');

    if (colon && strcasestr(lines->line, "Unit in X and Y")) rewrite->units[0] = Trim(colon + 1);
    if (colon && strcasestr(lines->line, "Unit in depth")) rewrite->units[1] = Trim(colon + 1);
    if (!strcmp(lines->line, "END HEADER")) return true;
    if (begun)
      APPEND(rewrite->fields,
             (Field){.name = comma ? comma + 1 : lines->line, .null = comma ? -999 : NAN});
    begun = begun || !strcmp(lines->line, "BEGIN HEADER");
  }
  return ReadingFail(rewrite->reading, 0, "END HEADER is missing from this Petrel file");
}

static void StartLine(Rewrite *rewrite)
{
  for (; rewrite->written + 1 < rewrite->lines.number; rewrite->written++)
    (void)fputc('\n', rewrite->table);
}

static void WriteField(const Rewrite *rewrite, int index, const char *text, size_t length)
{
  char word[128];
  double value = 0;

  (void)snprintf(word, sizeof word, "%.*s", (int)length, text);
  for (char *c = word; *c; c++)
    if (strchr("\",", *c)) *c = ' ';
  const char *trimmed = Trim(word);
  const bool null = ShaleTextNumber(trimmed, &value) &&
                    (value == rewrite->fields.items[index].null || fabs(value) >= 1e29);

  (void)fprintf(rewrite->table, "%s%s", index ? "," : "", null ? "NaN" : trimmed);
}

/* The length of the word that the text starts with, which may be in quotes. */
static size_t WordLength(const char *text)
{
  const char *close = *text == '"' ? strchr(text + 1, '"') : NULL;

  return close ? (size_t)(close + 1 - text) : strcspn(text, " \t");
}

/* Fields are parted by blanks, or else they fill their ranges of characters. */
static bool WriteRow(Rewrite *rewrite)
{
  const char *line = rewrite->lines.line, *whole = rewrite->lines.start;
  const long length = (long)strlen(whole);
  const Field *fields = rewrite->fields.items;
  int words = 0;

  for (const char *at = line; *at; at += strspn(at, " \t"), words++) at += WordLength(at);
  StartLine(rewrite);
  for (int f = 0; f < rewrite->fields.count; f++, line += strspn(line, " \t")) {
    if (words == rewrite->fields.count) {
      WriteField(rewrite, f, line, WordLength(line));
      line += WordLength(line);
    } else if (fields[f].first >= 1 && fields[f].last >= fields[f].first &&
               fields[f].first <= length && length <= fields[rewrite->fields.count - 1].last) {
      WriteField(
          rewrite, f, whole + fields[f].first - 1,
          (size_t)((fields[f].last < length ? fields[f].last : length) - fields[f].first + 1));
    } else {
      return ReadingFail(rewrite->reading, rewrite->lines.number,
                         "%d fields, but the header describes %d", words, rewrite->fields.count);
    }
  }
  return true;
}

static bool WriteTable(Rewrite *rewrite)
{
  (void)fputs("sep=,", rewrite->table);
  StartLine(rewrite);
  for (int f = 0; f < rewrite->fields.count; f++) {
    WriteField(rewrite, f, rewrite->fields.items[f].name, strlen(rewrite->fields.items[f].name));
    if (f < 3 && rewrite->units[f / 2])
      (void)fprintf(rewrite->table, " (%.20s)", rewrite->units[f / 2]);
  }
  while (LinesNext(&rewrite->lines, "!#"))
    if (!WriteRow(rewrite)) return false;
  return true;
}

bool HeadedParse(Reading *reading, const char *text)
{
  Rewrite rewrite = {.reading = reading, .lines = LinesCreate(text)};
  const bool zmap = IsZmap(text);
  ShaleTable table = {0};
  char *plain = NULL;
  size_t size = 0;

  rewrite.table = open_memstream(&plain, &size);
  bool ok = rewrite.table && (zmap ? ReadZmapHeader(&rewrite) : ReadPetrelHeader(&rewrite)) &&
            WriteTable(&rewrite);

  if (!rewrite.table || fclose(rewrite.table)) ok = ReadingFail(reading, 0, "not enough memory");
  ok = ok && ShaleTableParse(reading->name, plain, &table, reading->message) &&
       TableRead(reading, &table);
  reading->layout = zmap ? "ZMAP" : "Petrel's points";
  ShaleTableDestroy(&table);
  LinesDestroy(&rewrite.lines);
  free(rewrite.fields.items);
  free(plain);
  return ok;
}
