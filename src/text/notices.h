/* What a run tells its user besides results: notes, such as a guess about a file, and warnings that
   a result may be wrong. They are only collected here. The program prints each once, and lists the
   warnings in summary.json. In parallel, every rank adds the same ones. */
#pragma once
#include <stdbool.h>
#include <stddef.h>

typedef struct {
  bool warning;
  char *text;
} ShaleNotice;

/* Starts as zeros. */
typedef struct {
  size_t count, capacity;
  ShaleNotice *items;
} ShaleNotices;

/* Each adds one line of text, unless the list holds it already or is NULL. */
void ShaleNote(ShaleNotices *notices, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
void ShaleWarn(ShaleNotices *notices, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

void ShaleNoticesAppend(ShaleNotices *notices, const ShaleNotices *more);
void ShaleNoticesClear(ShaleNotices *notices);
