/* Allocation for the code that needs no PETSc. */
#pragma once
#include <stdlib.h>

/* Uninitialised memory, also for a count of zero; NULL if there is none. */
static inline void *ShaleArray(size_t count, size_t size)
{
  return reallocarray(NULL, count ? count : 1, size);
}
