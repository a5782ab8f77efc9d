/* A rank's rows of an AIJ matrix, read in place. Columns are numbered locally: first the owned
   ones, then the ghosts. */
#pragma once
#include "twogrid/support.h"
#include <petscsf.h>

typedef struct {
  PetscInt length;
  const PetscInt *column;
  const PetscScalar *value;
} Row;

typedef struct {
  MPI_Comm comm;
  PetscInt count, owned_columns, ghosts;
  PetscInt first_row, first_column;
  const PetscInt *ghost_column; /* global numbers */
  Mat matrix, part[2];          /* the owned columns, and the others or NULL */
  const PetscInt *start[2], *column[2];
  const PetscScalar *value[2];
  PetscInt *joined_column; /* room for one row that has both parts */
  PetscScalar *joined_value;
} Rows;

PETSC_INTERN PetscErrorCode RowsOpen(Mat matrix, Rows *rows);
PETSC_INTERN PetscErrorCode RowsClose(Rows *rows);
PETSC_INTERN Row RowsJoin(const Rows *rows, PetscInt i);

/* Valid until the next call. */
static inline Row RowsAt(const Rows *rows, PetscInt i)
{
  const PetscInt first = rows->start[0][i];

  if (rows->ghosts && rows->start[1][i + 1] > rows->start[1][i]) return RowsJoin(rows, i);
  return (Row){rows->start[0][i + 1] - first, rows->column[0] + first, rows->value[0] + first};
}

static inline PetscInt RowsLength(const Rows *rows, PetscInt i)
{
  const PetscInt far = rows->ghosts ? rows->start[1][i + 1] - rows->start[1][i] : 0;

  return rows->start[0][i + 1] - rows->start[0][i] + far;
}

PETSC_INTERN PetscInt RowsLongest(const Rows *rows);

static inline PetscInt RowsEntries(const Rows *rows)
{
  return rows->start[0][rows->count] + (rows->part[1] ? rows->start[1][rows->count] : 0);
}

static inline PetscScalar RowDiagonal(Row row, PetscInt i)
{
  for (PetscInt k = 0; k < row.length; k++)
    if (row.column[k] == i) return row.value[k];
  return 0;
}

static inline PetscInt RowsGlobalColumn(const Rows *rows, PetscInt column)
{
  return column < rows->owned_columns ? rows->first_column + column
                                      : rows->ghost_column[column - rows->owned_columns];
}

/* The star forest from the owned columns to their ghosts. */
PETSC_INTERN PetscErrorCode RowsCreateHalo(const Rows *rows, PetscSF *halo);
PETSC_INTERN PetscErrorCode HaloSend(PetscSF halo, MPI_Datatype type, const void *owned,
                                     void *ghosts);

/* The same star forest from another array of this length, which has column j at place[j]. */
PETSC_INTERN PetscErrorCode HaloRenumber(PetscSF halo, PetscInt length, const PetscInt place[],
                                         PetscSF *renumbered);

/* Fills the ghosts' part of an array with an item for each local column. */
PETSC_INTERN PetscErrorCode RowsShare(const Rows *rows, MPI_Datatype type, void *items);
