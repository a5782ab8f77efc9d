/* The options that a simulation was given, and the PETSc database that holds them. */
#pragma once
#include "base/error.h"
#include "text/options/arguments.h"

typedef struct {
  ShaleArguments arguments;
  PetscOptions database; /* NULL for PETSc's global one */
  bool shared;           /* the database also holds options of the calling program */
  bool always_writes;    /* there is an output folder even without -output */
} ShaleRequest;

/* For PETSc's global database. arguments are what bin/shaleflow filled it with; NULL in any other
   program. */
PetscErrorCode ShaleRequestInitGlobal(const ShaleArguments *arguments, ShaleRequest *request);
/* The options of earlier, if it is not NULL, overridden by those of the text. */
PetscErrorCode ShaleRequestInit(MPI_Comm comm, const ShaleRequest *earlier, const char *text,
                                ShaleRequest *request);
PetscErrorCode ShaleRequestClear(ShaleRequest *request);

/* Removes options that later ones of another name take back. A -twogrid_preset that replaces
   another takes back the two-grid's options that directly follow that one. Of -mesh and the
   geometry options the later wins, unless they stand together, which is a mistake. */
void ShaleDropReplaced(ShaleArguments *arguments);
