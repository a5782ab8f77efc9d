#include "mesher/read/layout.h"

#include <string.h>
#include <strings.h>

bool TextIsMissing(const char *text)
{
  return !*text || !strcasecmp(text, "nan") || !strcmp(text, "NA") || !strcasecmp(text, "n/a") ||
         !strcasecmp(text, "#n/a") || !strcasecmp(text, "null");
}

int RowWidth(const ShaleRow *row)
{
  int width = (int)row->count;

  while (width > 0 && TextIsMissing(row->fields[width - 1].text)) width--;
  return width;
}

const char *RowText(const ShaleRow *row, int column)
{
  return column >= 0 && (size_t)column < row->count ? row->fields[column].text : "";
}
