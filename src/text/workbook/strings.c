#include "text/workbook/strings.h"

#include "text/text.h"

#include <stdlib.h>
#include <string.h>

void ShaleCellTextElement(ShaleCellText *cell, const char *element, bool opens)
{
  if (!strcmp(element, "rPh")) cell->phonetic = opens;
  else if ((element[0] == 't' || element[0] == 'v') && !element[1]) cell->collecting = opens;
}

void ShaleCellTextAppend(ShaleCellText *cell, const char *text, size_t length)
{
  const size_t room = sizeof cell->text - 1 - cell->length;

  if (!cell->collecting || cell->phonetic) return;
  if (length > room)
    for (length = room; length && (text[length] & 0xC0) == 0x80;) length--;
  memcpy(cell->text + cell->length, text, length);
  cell->length += length;
}

/* The bytes of a blank, a line break, or the escape _x000D_ that Excel writes for one. */
static size_t Blank(const char *at)
{
  if ((unsigned char)*at <= ' ') return 1;
  if (!strncmp(at, "\xC2\xA0", 2)) return 2;
  return !strncmp(at, "_x000", 5) && at[5] && at[6] == '_' ? 7 : 0;
}

const char *ShaleCellTextTake(ShaleCellText *cell)
{
  char *out = cell->text;

  cell->text[cell->length] = 0;
  cell->length = 0;
  for (const char *at = cell->text; *at;) {
    const size_t blank = Blank(at);

    if (blank) {
      at += blank;
      if (out > cell->text && out[-1] != ' ') *out++ = ' ';
    } else if (!strncmp(at, "−", 3)) {
      at += 3;
      *out++ = '-';
    } else *out++ = *at++;
  }
  out -= out > cell->text && out[-1] == ' ';
  *out = 0;
  return cell->text;
}

bool ShalePoolAdd(ShalePool *pool, const char *text, size_t *offset)
{
  const size_t size = strlen(text) + 1;

  if (!ShaleReserve(&pool->bytes, &pool->capacity, pool->size + size, 1)) return false;
  memcpy(pool->bytes + pool->size, text, size);
  *offset = pool->size;
  pool->size += size;
  return true;
}

typedef struct {
  ShalePackage *package;
  ShaleSharedStrings *strings;
  ShaleCellText cell;
} Reader;

static bool Start(void *state, const char *element, const char **attributes)
{
  (void)attributes;
  ShaleCellTextElement(&((Reader *)state)->cell, element, true);
  return true;
}

static bool End(void *state, const char *element)
{
  Reader *reader = state;
  ShaleSharedStrings *strings = reader->strings;

  ShaleCellTextElement(&reader->cell, element, false);
  if (strcmp(element, "si") != 0) return true;
  if (strings->count >= ShaleMostRows(reader->package->limit))
    return ShaleFail(reader->package->message,
                     "%s has more texts than the limit of %zu; raise -max_file_size",
                     reader->package->name, strings->count);
  if (!ShaleReserve(&strings->offsets, &strings->capacity, strings->count, sizeof(size_t)) ||
      !ShalePoolAdd(&strings->pool, ShaleCellTextTake(&reader->cell),
                    &strings->offsets[strings->count]))
    return ShalePackageOutOfMemory(reader->package);
  strings->count++;
  return true;
}

static void Text(void *state, const char *text, size_t length)
{
  ShaleCellTextAppend(&((Reader *)state)->cell, text, length);
}

bool ShaleSharedStringsRead(ShalePackage *package, const char *part, ShaleSharedStrings *strings)
{
  Reader reader = {.package = package, .strings = strings};

  return ShalePackageParse(package, part, &(ShaleXmlHandlers){Start, End, Text}, &reader);
}

void ShaleSharedStringsDestroy(ShaleSharedStrings *strings)
{
  free(strings->pool.bytes);
  free(strings->offsets);
  *strings = (ShaleSharedStrings){0};
}
