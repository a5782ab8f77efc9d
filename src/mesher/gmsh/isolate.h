/* Runs work in a child process. Gmsh has global state and can crash; this way the caller has none
   of that state, survives the crash, and can try again. */
#pragma once
#include "text/message.h"

#include <stdio.h>

typedef enum { ENDED_WELL, ENDED_FAILING, ENDED_KILLED } Ending;

/* The child calls work. Then both call transfer, to bring the results to the parent; they do so
   also if work failed. */
typedef struct {
  bool (*work)(void *context, ShaleMessage *message);
  bool (*transfer)(void *context, FILE *pipe, bool sending);
  void *context;
  double seconds; /* the most CPU time; 0 for any */
} Errand;

Ending RunIsolated(const Errand *errand, ShaleMessage *message);

/* Writes the bytes, or reads them. */
bool Transfer(FILE *pipe, bool sending, void *bytes, size_t size);
