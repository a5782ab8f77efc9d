/* What went wrong, for code that runs without PETSc. Empty means that nothing did. */
#pragma once
#include <stdbool.h>

typedef struct {
  char text[1024];
} ShaleMessage;

/* Writes the message, unless it holds an earlier one, and returns false. */
bool ShaleFail(ShaleMessage *message, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
