/* Steps through text a line at a time, for formats that are not tables. */
#pragma once
#include "mesher/list.h"

#include <string.h>

typedef struct {
  char *copy, *rest;
  char *start; /* of the current line, before any blanks */
  char *line;  /* without the blanks around it; may be changed */
  long number;
} Lines;

static inline Lines LinesCreate(const char *text)
{
  char *copy = CopyText(text);

  return (Lines){copy, copy, copy, copy, 0};
}

static inline void LinesDestroy(Lines *lines)
{
  free(lines->copy);
}

/* Cuts the blanks off both ends. */
static inline char *Trim(char *text)
{
  size_t length = strlen(text);

  while (length && strchr(" \t", text[length - 1])) text[--length] = 0;
  return text + strspn(text, " \t");
}

/* Moves to the next line that is neither empty nor starts with one of the comment marks. */
static inline bool LinesNext(Lines *lines, const char *comment_marks)
{
  while (lines->rest) {
    lines->start = strsep(&lines->rest, "\n");
    lines->line = Trim(lines->start);
    lines->number++;
    if (!strchr(comment_marks, lines->line[0])) return true;
  }
  return false;
}
