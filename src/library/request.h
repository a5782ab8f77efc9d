/* The input that a simulation was given, and the PETSc database that holds its options. */
#pragma once
#include "base/error.h"
#include "case/input.h"

typedef struct {
  struct ShaleInput input;
  PetscOptions database; /* NULL for PETSc's global one */
  bool shared;           /* the database also holds options of the calling program */
  bool always_writes;    /* there is an output folder even without -output */
} ShaleRequest;

/* For PETSc's global database. arguments are what bin/shaleflow filled it with; NULL in any other
   program. */
PetscErrorCode ShaleRequestInitGlobal(const ShaleArguments *arguments, ShaleRequest *request);
/* The input, or else that of earlier, overridden by the options of the text. Each may be NULL. */
PetscErrorCode ShaleRequestInit(MPI_Comm comm, const ShaleRequest *earlier,
                                const struct ShaleInput *input, const char *text,
                                ShaleRequest *request);
PetscErrorCode ShaleRequestClear(ShaleRequest *request);

/* Removes options that later ones of another name take back. A -twogrid_preset that replaces
   another takes back the two-grid's options that directly follow that one. Of -mesh and the
   geometry options the later wins, unless they stand together, which is a mistake. */
void ShaleDropReplaced(ShaleArguments *arguments);
/* Leaves one option of each name. */
void ShaleDropOverridden(ShaleArguments *arguments);
/* Removes -mesh, or the geometry options, or both, from before a position. */
void ShaleDropMeshOptions(ShaleArguments *arguments, size_t end, bool file, bool geometry);

bool ShaleInputAddText(struct ShaleInput *input, const char *text, ShaleMessage *message);
/* A copy for a rerun, which starts from time 0 and so has no -restart or -resume. */
void ShaleInputInherit(const struct ShaleInput *input, struct ShaleInput *copy);
