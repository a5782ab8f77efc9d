#include "text/text.h"

#include <locale.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_WORD = 255 };

static size_t Digits(const char *text)
{
  size_t count = 0;

  while (text[count] >= '0' && text[count] <= '9') count++;
  return count;
}

/* Narrower than strtod, which also takes hexadecimals, "nan" and "inf". */
static size_t NumberLength(const char *text)
{
  size_t end = text[0] == '+' || text[0] == '-';
  size_t digits = Digits(text + end);

  end += digits;
  if (text[end] == '.') {
    const size_t decimals = Digits(text + end + 1);

    digits += decimals;
    end += 1 + decimals;
  }
  if (!digits) return 0;
  if (text[end] && strchr("eEdD", text[end])) {
    const size_t start = end + 1 + (text[end + 1] == '+' || text[end + 1] == '-');

    if (Digits(text + start)) end = start + Digits(text + start);
  }
  return end;
}

size_t ShaleTextLeadingNumber(const char *text, double *value)
{
  /* A program that embeds the library may have chosen a locale with a decimal comma. */
  static _Thread_local locale_t plain;
  const size_t length = NumberLength(text);
  char copy[LONGEST_WORD + 1];
  double number;

  if (!length || length > LONGEST_WORD) return 0;
  for (size_t i = 0; i < length; i++)
    copy[i] = (char)(text[i] == 'd' || text[i] == 'D' ? 'e' : text[i]);
  copy[length] = 0;
  if (!plain) plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
  number = plain ? strtod_l(copy, NULL, plain) : strtod(copy, NULL);
  if (!isfinite(number)) return 0;
  *value = number;
  return length;
}

bool ShaleTextNumber(const char *word, double *value)
{
  double number;
  const size_t length = ShaleTextLeadingNumber(word, &number);

  if (!length || word[length]) return false;
  *value = number;
  return true;
}
