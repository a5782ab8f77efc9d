#include "text/text.h"

#include <string.h>

enum { LONGEST_WORD = 255 };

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
