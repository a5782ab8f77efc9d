#include "text/json.h"

#include <math.h>

/* The length of the well-formed UTF-8 character at text, or 0. */
static int CharacterLength(const unsigned char *text)
{
  const int length = *text < 0x80   ? 1
                     : *text < 0xc2 ? 0
                     : *text < 0xe0 ? 2
                     : *text < 0xf0 ? 3
                     : *text < 0xf5 ? 4
                                    : 0;

  for (int k = 1; k < length; k++)
    if ((text[k] & 0xc0) != 0x80) return 0;
  if ((*text == 0xe0 && text[1] < 0xa0) || (*text == 0xed && text[1] > 0x9f)) return 0;
  if ((*text == 0xf0 && text[1] < 0x90) || (*text == 0xf4 && text[1] > 0x8f)) return 0;
  return length;
}

/* A byte that is not UTF-8 is read as Latin-1. */
static void Quote(FILE *file, const char *text)
{
  (void)fputc('"', file);
  for (const unsigned char *c = (const unsigned char *)text; *c;) {
    const int length = CharacterLength(c);
    const bool control = length == 2 && c[0] == 0xc2 && c[1] < 0xa0; /* U+0080 to U+009F */

    c += control;
    if (!length || control || *c < 0x20 || *c == 0x7f || *c == '"' || *c == '\\')
      (void)fprintf(file, "\\u%04x", *c++);
    else {
      (void)fwrite(c, 1, length, file);
      c += length;
    }
  }
  (void)fputc('"', file);
}

static void Key(ShaleJson *json, const char *key)
{
  if (json->depth)
    (void)fprintf(json->file, "%s\n%*s", json->empty ? "" : ",", 2 * json->depth, "");
  json->empty = false;
  if (!key) return;
  Quote(json->file, key);
  (void)fputs(": ", json->file);
}

void ShaleJsonOpen(ShaleJson *json, const char *key, char bracket)
{
  Key(json, key);
  (void)fputc(bracket, json->file);
  json->depth++;
  json->empty = true;
}

void ShaleJsonClose(ShaleJson *json, char bracket)
{
  json->depth--;
  (void)fprintf(json->file, "\n%*s%c", 2 * json->depth, "", bracket);
  json->empty = false;
}

void ShaleJsonNumber(ShaleJson *json, const char *key, double value)
{
  Key(json, key);
  if (isfinite(value)) (void)fprintf(json->file, "%.16g", value);
  else (void)fputs("null", json->file);
}

void ShaleJsonText(ShaleJson *json, const char *key, const char *text)
{
  Key(json, key);
  Quote(json->file, text);
}

void ShaleJsonFlag(ShaleJson *json, const char *key, bool value)
{
  Key(json, key);
  (void)fputs(value ? "true" : "false", json->file);
}
