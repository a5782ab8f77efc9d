/* Local numbers for global ones, in memory that does not grow with the whole problem. A rank's own
   range comes first; other numbers follow in the order in which they are met. */
#pragma once
#include "twogrid/support.h"

typedef struct {
  PetscInt first, owned; /* the own range */
  PetscInt count;        /* of all local numbers so far */
  PetscInt *foreign;     /* the global numbers of those after the own range */
  PetscInt *table, size; /* a hash table of places in foreign, plus one */
} Numbering;

static inline Numbering NumberingStart(PetscInt first, PetscInt owned)
{
  return (Numbering){.first = first, .owned = owned, .count = owned};
}

static inline PetscInt NumberingGlobal(const Numbering *numbering, PetscInt local)
{
  return local < numbering->owned ? numbering->first + local
                                  : numbering->foreign[local - numbering->owned];
}

/* Replaces global numbers by local ones. */
PETSC_INTERN PetscErrorCode NumberingAdd(Numbering *numbering, PetscInt count, PetscInt numbers[]);
PETSC_INTERN PetscErrorCode NumberingDestroy(Numbering *numbering);
