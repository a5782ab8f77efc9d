#include "text/notices.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void Add(ShaleNotices *notices, bool warning, const char *format, va_list values)
{
  char text[2048];

  if (!notices) return;
  (void)vsnprintf(text, sizeof text, format, values);
  /* Names from a user's file must not steer the terminal. */
  for (char *c = text; *c; c++)
    if ((unsigned char)*c < ' ') *c = ' ';
  for (size_t i = 0; i < notices->count; i++)
    if (strcmp(notices->items[i].text, text) == 0) return;
  if (notices->count == notices->capacity) {
    notices->capacity = 2 * notices->capacity + 8;
    ShaleNotice *items = realloc(notices->items, notices->capacity * sizeof *items);

    if (!items) abort();
    notices->items = items;
  }
  notices->items[notices->count] = (ShaleNotice){warning, strdup(text)};
  if (!notices->items[notices->count++].text) abort();
}

void ShaleNote(ShaleNotices *notices, const char *format, ...)
{
  va_list values;

  va_start(values, format);
  Add(notices, false, format, values);
  va_end(values);
}

void ShaleWarn(ShaleNotices *notices, const char *format, ...)
{
  va_list values;

  va_start(values, format);
  Add(notices, true, format, values);
  va_end(values);
}

void ShaleNoticesAppend(ShaleNotices *notices, const ShaleNotices *more)
{
  for (size_t i = 0; i < more->count; i++)
    (more->items[i].warning ? ShaleWarn : ShaleNote)(notices, "%s", more->items[i].text);
}

void ShaleNoticesClear(ShaleNotices *notices)
{
  for (size_t i = 0; i < notices->count; i++) free(notices->items[i].text);
  free(notices->items);
  *notices = (ShaleNotices){0};
}
