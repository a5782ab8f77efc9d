#include "mesh/store/store.h"

#include <stdlib.h>

static int CompareRows(const void *left, const void *right)
{
  const int64_t *a = left, *b = right;

  /* No two rows are equal: they start with a vertex's number, or with a cell's corners. */
  while (*a == *b && a < (const int64_t *)left + 3) a++, b++;
  return (*a > *b) - (*a < *b);
}

/* Rows start with a vertex's natural number, in ascending order. Sends each to the rank whose run
   of vertices that lies in, and replaces them with the rows that come. */
static PetscErrorCode SendToRuns(const ShaleSubdomain *share, size_t width, int64_t **rows,
                                 PetscInt *count)
{
  PetscMPIInt size, *sent, *received;
  int64_t *mine = *rows;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_size(share->comm, &size));
  if (size == 1) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscCalloc2(size, &sent, size, &received));
  for (PetscInt i = 0, rank = 0; i < *count; i++) {
    while (mine[i * width] >= ShaleRunStart(share->vertex_total, (PetscMPIInt)rank + 1, size))
      rank++;
    sent[rank]++;
  }
  PetscCall(ShaleExchange(share->comm, width * sizeof *mine, mine, sent, received, count, rows));
  PetscCall(PetscFree(mine));
  PetscCall(PetscFree2(sent, received));
  qsort(*rows, *count, width * sizeof **rows, CompareRows);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Writes slab.columns columns of the rows, from the given one on, after the lower ranks' rows. */
static PetscErrorCode WriteColumns(ShaleH5 *file, const char *name, ShaleH5Slab slab,
                                   const int64_t *rows, size_t width, size_t column)
{
  int64_t *packed;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Allreduce(&slab.count, &slab.rows, 1, MPI_INT64_T, MPI_SUM, file->comm));
  PetscCallMPI(MPI_Scan(&slab.count, &slab.first, 1, MPI_INT64_T, MPI_SUM, file->comm));
  slab.first -= slab.count;
  PetscCall(PetscMalloc1(slab.count * slab.columns, &packed));
  for (int64_t i = 0; i < slab.count; i++)
    memcpy(packed + i * slab.columns, rows + i * width + column, slab.columns * sizeof *rows);
  ShaleH5Write(file, name, slab, packed);
  PetscCall(PetscFree(packed));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SaveVertices(ShaleH5 *file, const ShaleSubdomain *share)
{
  const int64_t dim = share->piece.dim, width = dim + 1;
  PetscInt count = 0;
  PetscMPIInt rank;
  int64_t *rows;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_rank(share->comm, &rank));
  PetscCall(PetscMalloc1(share->piece.vertex_count * width + 1, &rows));
  for (int32_t v = 0; v < share->piece.vertex_count; v++) {
    if (share->owner[v].rank != rank) continue;
    rows[count * width] = share->natural[v];
    memcpy(rows + count++ * width + 1, share->piece.coordinates + v * dim, dim * sizeof(double));
  }
  PetscCall(SendToRuns(share, width, &rows, &count));
  PetscCall(WriteColumns(file, "coordinates", (ShaleH5Slab){SHALE_H5_DOUBLE, 0, dim, 0, count},
                         rows, width, 1));
  PetscCall(PetscFree(rows));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SaveCells(ShaleH5 *file, const ShaleSubdomain *share)
{
  const ShaleSerialMesh *piece = &share->piece;
  const int64_t corners = piece->dim + 1, width = 2 * corners + 1;
  PetscInt count = piece->cell_count;
  int64_t *rows;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(count * width + 1, &rows));
  for (int64_t c = 0; c < count; c++) {
    for (int64_t k = 0; k < corners; k++) {
      rows[c * width + k] = share->natural[piece->cells[c * corners + k]];
      rows[c * width + corners + k] = piece->facet_region[c * corners + k];
    }
    rows[c * width + 2 * corners] = piece->cell_region[c];
  }
  PetscCall(SendToRuns(share, width, &rows, &count));
  PetscCall(WriteColumns(file, "cells", (ShaleH5Slab){SHALE_H5_INT64, 0, corners, 0, count}, rows,
                         width, 0));
  PetscCall(WriteColumns(file, "cell_regions",
                         (ShaleH5Slab){SHALE_H5_INT64, 0, corners + 1, 0, count}, rows, width,
                         corners));
  PetscCall(PetscFree(rows));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleSubdomainSave(const ShaleSubdomain *share, const char *path)
{
  const double dim = share->piece.dim;
  double cells = share->piece.cell_count;
  ShaleH5 file;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &cells, 1, MPI_DOUBLE, MPI_SUM, share->comm));
  ShaleH5Create(share->comm, path,
                8 * (cells * (2 * dim + 3) + (double)share->vertex_total * dim) +
                    ShaleStoreGroupsBytes(share->groups),
                &file);
  ShaleH5WriteText(&file, "format", SHALE_STORE_FORMAT);
  ShaleH5WriteNumber(&file, "format_version", SHALE_STORE_VERSION);
  ShaleH5WriteNumber(&file, "length_unit", share->groups->length_unit);
  ShaleH5WriteText(&file, "fractures", share->groups->choice);
  PetscCall(ShaleStoreSaveGroups(&file, share->groups));
  PetscCall(SaveVertices(&file, share));
  PetscCall(SaveCells(&file, share));
  PetscCall(ShaleH5Commit(&file, true));
  PetscFunctionReturn(PETSC_SUCCESS);
}
