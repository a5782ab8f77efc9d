#include "text/notices.h"
#include "text/reserve.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void Add(ShaleNotices *notices, const char *code, const char *format, va_list values)
{
  char text[2048];

  if (!notices) return;
  (void)vsnprintf(text, sizeof text, format, values);
  /* Names from a user's file must not steer the terminal. */
  for (char *c = text; *c; c++)
    if ((unsigned char)*c < ' ') *c = ' ';
  for (size_t i = 0; i < notices->count; i++)
    if (strcmp(notices->items[i].text, text) == 0) return;
  if (!ShaleReserve(&notices->items, &notices->capacity, notices->count, sizeof *notices->items))
    abort();
  ShaleNotice *notice = &notices->items[notices->count++];

  *notice = (ShaleNotice){.warning = code != NULL, .text = strdup(text)};
  if (!notice->text) abort();
  (void)snprintf(notice->code, sizeof notice->code, "%s", code ? code : "");
}

void ShaleNote(ShaleNotices *notices, const char *format, ...)
{
  va_list values;

  va_start(values, format);
  Add(notices, NULL, format, values);
  va_end(values);
}

void ShaleWarn(ShaleNotices *notices, const char *code, const char *format, ...)
{
  va_list values;

  va_start(values, format);
  Add(notices, code, format, values);
  va_end(values);
}

bool ShaleNoticesHave(const ShaleNotices *notices, const char *code)
{
  for (size_t i = 0; i < notices->count; i++)
    if (!strcmp(notices->items[i].code, code)) return true;
  return false;
}

void ShaleNoticesAppend(ShaleNotices *notices, const ShaleNotices *more)
{
  for (size_t i = 0; i < more->count; i++)
    ShaleWarn(notices, more->items[i].warning ? more->items[i].code : NULL, "%s",
              more->items[i].text);
}

void ShaleNoticesClear(ShaleNotices *notices)
{
  for (size_t i = 0; i < notices->count; i++) free(notices->items[i].text);
  free(notices->items);
  *notices = (ShaleNotices){0};
}
