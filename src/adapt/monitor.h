/* How a search shows its progress, keeps its work and is stopped. */
#pragma once
#include "base/error.h"

#include <signal.h>

typedef struct {
  volatile sig_atomic_t signal;  /* not 0 once this rank was told to stop */
  volatile sig_atomic_t watched; /* a search or a run now looks at the signal */
  bool obeyed;                   /* the search has ended for it, with a failure but no message */
} ShaleStop;

/* Each member may be NULL or empty. */
typedef struct {
  PetscErrorCode (*show)(const char *line); /* is called on the first rank */
  const char *folder;                       /* for the finished trials; see journal.h */
  char earlier[PETSC_MAX_PATH_LEN];         /* the folder of a search to go on from */
  ShaleStop *stop;
} ShaleMonitor;
