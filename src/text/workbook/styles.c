#include "text/workbook/styles.h"

#include "text/text.h"
#include "text/units.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_FORMATS = 1 << 12, MOST_STYLES = 1 << 20 }; /* Excel allows 250 and 65,490 */

typedef struct {
  long id;
  ShaleStyle style;
} Format;

typedef struct {
  ShalePackage *package;
  ShaleStyles *styles;
  size_t count, capacity;
  Format *formats;
  bool in_formats, in_styles;
} Reader;

/* The formats that ECMA-376 numbers in advance. Those from 27 on are East Asian. */
static ShaleShows BuiltIn(long id)
{
  if (id == 9 || id == 10) return SHALE_SHOWS_PERCENT;
  if ((id >= 18 && id <= 21) || id == 32 || id == 33 || (id >= 45 && id <= 47))
    return SHALE_SHOWS_CLOCK;
  if ((id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58))
    return SHALE_SHOWS_DATE;
  return SHALE_SHOWS_NUMBER;
}

/* Separates the first section of a format into its codes, in lower case, and its literal text. */
static void SplitCode(const char *code, char codes[64], char literal[64])
{
  size_t coded = 0, quoted = 0;

  for (bool in_quotes = false; *code && coded < 63 && quoted < 63; code++) {
    if (*code == '"') in_quotes = !in_quotes;
    else if (in_quotes) literal[quoted++] = *code;
    else if (*code == ';') break;
    else if (*code == '\\' && code[1]) literal[quoted++] = *++code;
    else if ((*code == '_' || *code == '*') && code[1]) code++;
    else if (!strncasecmp(code, "general", 7)) code += 6;
    /* Brackets hold a colour or a language, or else elapsed time, as in [h]:mm. */
    else if (*code == '[' && code[1 + strspn(code + 1, "hHmMsS")] != ']')
      code += strcspn(code + 1, "]");
    else codes[coded++] = (char)tolower((unsigned char)*code);
  }
  codes[coded] = literal[quoted] = 0;
}

static ShaleStyle StyleOf(const char *code)
{
  ShaleStyle style = {0};
  char codes[64], literal[64];
  const char *unit = literal;

  SplitCode(code, codes, literal);
  unit += strspn(unit, " ");
  if (strpbrk(codes, "yd")) style.shows = SHALE_SHOWS_DATE;
  else if (strpbrk(codes, "hs") || strstr(codes, "[m")) style.shows = SHALE_SHOWS_CLOCK;
  else if (strchr(codes, 'm')) style.shows = SHALE_SHOWS_DATE;
  else if (strchr(codes, '%')) style.shows = SHALE_SHOWS_PERCENT;
  /* A comma after the last digit scales what is shown, so the unit is not the stored number's. */
  else if (strlen(unit) < sizeof style.unit &&
           !(strchr(codes, ',') && !strpbrk(strrchr(codes, ','), "0#"))) {
    const bool follows_digits = strcspn(code, "0#Gg") < strcspn(code, "\"\\");

    style.unit_unknown = !ShaleUnitKnown(unit) && follows_digits && isalpha((unsigned char)*unit) &&
                         !strchr(unit, ' ');
    if (style.unit_unknown || ShaleUnitKnown(unit)) memcpy(style.unit, unit, strlen(unit));
  }
  return style;
}

static bool Start(void *state, const char *element, const char **attributes)
{
  Reader *reader = state;
  ShaleStyles *styles = reader->styles;
  const long id = strtol(ShaleXmlAttribute(attributes, "numFmtId"), NULL, 10);

  if (!strcmp(element, "numFmts")) reader->in_formats = true;
  else if (!strcmp(element, "cellXfs")) reader->in_styles = true;
  else if (reader->in_formats && !strcmp(element, "numFmt")) {
    if (reader->count == MOST_FORMATS) return false;
    if (!ShaleReserve(&reader->formats, &reader->capacity, reader->count, sizeof(Format)))
      return ShalePackageOutOfMemory(reader->package);
    reader->formats[reader->count++] =
        (Format){id, StyleOf(ShaleXmlAttribute(attributes, "formatCode"))};
  } else if (reader->in_styles && !strcmp(element, "xf")) {
    ShaleStyle style = {.shows = BuiltIn(id)};

    for (size_t i = 0; i < reader->count; i++)
      if (reader->formats[i].id == id) style = reader->formats[i].style;
    if (styles->count == MOST_STYLES) return false;
    if (!ShaleReserve(&styles->items, &styles->capacity, styles->count, sizeof style))
      return ShalePackageOutOfMemory(reader->package);
    styles->items[styles->count++] = style;
  }
  return true;
}

static bool End(void *state, const char *element)
{
  Reader *reader = state;

  if (!strcmp(element, "numFmts")) reader->in_formats = false;
  if (!strcmp(element, "cellXfs")) reader->in_styles = false;
  return true;
}

bool ShaleStylesRead(ShalePackage *package, const char *part, ShaleStyles *styles)
{
  Reader reader = {.package = package, .styles = styles};
  const bool ok = ShalePackageParse(package, part, &(ShaleXmlHandlers){Start, End, NULL}, &reader);

  free(reader.formats);
  return ok;
}
