#include "text/message.h"

#include <stdarg.h>
#include <stdio.h>

bool ShaleFail(ShaleMessage *message, const char *format, ...)
{
  va_list arguments;

  if (message->text[0]) return false;
  va_start(arguments, format);
  (void)vsnprintf(message->text, sizeof message->text, format, arguments);
  va_end(arguments);
  return false;
}
