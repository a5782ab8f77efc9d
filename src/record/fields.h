/* Pressure for ParaView: the mesh once, a file for each time, and an XDMF index of them. A run
   that is killed cannot harm a file that it wrote earlier. */
#pragma once
#include "record/natural.h"
#include "stepping/state.h"

typedef struct {
  ShaleNatural *natural;
  const char *folder;
  int64_t cell_counts[2]; /* of the matrix and the fractures; zeros until the mesh is written */
  bool unlisted;          /* the index lacks a time that is written */
} ShaleFields;

/* Writes a step's pressure, and marks its row of the history. */
PetscErrorCode ShaleFieldsWrite(ShaleFields *fields, ShaleState *state, PetscInt step,
                                Vec pressure);

/* Brings the index up to date. */
PetscErrorCode ShaleFieldsList(ShaleFields *fields, const ShaleState *state);

/* Makes the folder hold the fields of the state's history and no others. They are taken from the
   folder source; a time whose file is gone leaves the history. */
PetscErrorCode ShaleFieldsAdopt(ShaleFields *fields, const char *source, ShaleState *state);
