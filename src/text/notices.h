/* What a run tells its user besides results: notes, such as a guess about a file, and warnings that
   a result may be wrong. They are only collected here. The program prints each once, and lists the
   warnings in summary.json. In parallel, every rank adds the same ones. */
#pragma once
#include <stdbool.h>
#include <stddef.h>

typedef struct {
  bool warning;
  char code[32]; /* of a warning: its kind, for scripts. A released code keeps its meaning */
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
/* With NULL for the code it adds a note, for a guess that is only sometimes doubtful. */
void ShaleWarn(ShaleNotices *notices, const char *code, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

bool ShaleNoticesHave(const ShaleNotices *notices, const char *code);
void ShaleNoticesAppend(ShaleNotices *notices, const ShaleNotices *more);
void ShaleNoticesClear(ShaleNotices *notices);
