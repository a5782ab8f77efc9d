#include "text/text.h"

#include <locale.h>
#include <math.h>
#include <stdint.h>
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

static int Least(int a, int b)
{
  return a < b ? a : b;
}

int ShaleTextDistance(const char *a, const char *b)
{
  const int m = (int)strnlen(a, LONGEST_WORD), n = (int)strnlen(b, LONGEST_WORD);
  int rows[3][LONGEST_WORD + 1] = {{0}};

  for (int j = 0; j <= n; j++) rows[0][j] = j;
  for (int i = 1; i <= m; i++) {
    int *row = rows[i % 3];
    const int *above = rows[(i + 2) % 3], *two_above = rows[(i + 1) % 3];

    row[0] = i;
    for (int j = 1; j <= n; j++) {
      row[j] = Least(Least(above[j], row[j - 1]) + 1, above[j - 1] + (a[i - 1] != b[j - 1]));
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
        row[j] = Least(row[j], two_above[j - 2] + 1);
    }
  }
  return rows[m % 3][n];
}

bool ShaleReserve(void *array_address, size_t *capacity, size_t count, size_t item_size)
{
  void *array;

  if (count < *capacity) return true;
  if (count > SIZE_MAX / 4 / item_size) return false;
  memcpy(&array, array_address, sizeof array);
  array = realloc(array, (count + count / 2 + 16) * item_size);
  if (!array) return false;
  memcpy(array_address, &array, sizeof array);
  *capacity = count + count / 2 + 16;
  return true;
}
