#include "mesh/store/save.h"
#include "mesh/store/groups.h"

#include <stdlib.h>

static int CompareRows(const void *left, const void *right)
{
  const int64_t *a = left, *b = right;

  /* No two rows are equal: they start with a vertex's number, or with a cell's corners. */
  while (*a == *b && a < (const int64_t *)left + 3) a++, b++;
  return (*a > *b) - (*a < *b);
}

/* Rows start with a vertex's natural number, in ascending order. Sends each to the rank whose range
   of vertices that lies in, and replaces them with the rows that come. */
static PetscErrorCode SendToRanges(const ShaleSubdomain *subdomain, size_t width, int64_t **rows,
                                   PetscInt *count)
{
  PetscMPIInt size, *ranks;
  int64_t *mine = *rows;
  PetscSF sf;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_size(subdomain->comm, &size));
  if (size == 1) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscMalloc1(*count, &ranks));
  for (PetscMPIInt i = 0, rank = 0; i < *count; i++) {
    while (mine[i * width] >= ShaleRangeStart(subdomain->vertex_total, rank + 1, size)) rank++;
    ranks[i] = rank;
  }
  PetscCall(ShaleSFCreateByRank(subdomain->comm, *count, ranks, &sf, count));
  PetscCall(PetscFree(ranks));
  PetscCall(PetscMalloc1(*count * width + 1, rows));
  PetscCall(ShaleSFToRoots(sf, width * sizeof *mine, mine, *rows));
  PetscCall(PetscSFDestroy(&sf));
  PetscCall(PetscFree(mine));
  qsort(*rows, *count, width * sizeof **rows, CompareRows);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Writes slab.columns columns of the rows, from the given one on. */
static PetscErrorCode WriteColumns(ShaleH5 *file, const char *name, ShaleH5Slab slab,
                                   const int64_t *rows, size_t width, size_t column)
{
  int64_t *packed;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(slab.count * slab.columns, &packed));
  for (int64_t i = 0; i < slab.count; i++)
    memcpy(packed + i * slab.columns, rows + i * width + column, slab.columns * sizeof *rows);
  ShaleH5Write(file, name, slab, packed);
  PetscCall(PetscFree(packed));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SaveVertices(ShaleH5 *file, const ShaleSubdomain *subdomain)
{
  const int64_t dim = subdomain->serial.dim, width = dim + 1;
  PetscInt count = 0;
  PetscMPIInt rank;
  int64_t *rows;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_rank(subdomain->comm, &rank));
  PetscCall(PetscMalloc1(subdomain->serial.vertex_count * width + 1, &rows));
  for (int32_t v = 0; v < subdomain->serial.vertex_count; v++) {
    if (subdomain->owner[v].rank != rank) continue;
    rows[count * width] = subdomain->natural[v];
    memcpy(rows + count++ * width + 1, subdomain->serial.coordinates + v * dim,
           dim * sizeof(double));
  }
  PetscCall(SendToRanges(subdomain, width, &rows, &count));
  PetscCall(WriteColumns(file, "coordinates", ShaleH5Stack(file, SHALE_H5_DOUBLE, count, dim), rows,
                         width, 1));
  PetscCall(PetscFree(rows));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SaveCells(ShaleH5 *file, const ShaleSubdomain *subdomain)
{
  const ShaleSerialMesh *serial = &subdomain->serial;
  const int64_t corners = serial->dim + 1, width = 2 * corners + 1;
  PetscInt count = serial->cell_count;
  int64_t *rows;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(count * width + 1, &rows));
  for (int64_t c = 0; c < count; c++) {
    for (int64_t k = 0; k < corners; k++) {
      rows[c * width + k] = subdomain->natural[serial->cells[c * corners + k]];
      rows[c * width + corners + k] = serial->facet_region[c * corners + k];
    }
    rows[c * width + 2 * corners] = serial->cell_region[c];
  }
  PetscCall(SendToRanges(subdomain, width, &rows, &count));
  PetscCall(WriteColumns(file, "cells", ShaleH5Stack(file, SHALE_H5_INT64, count, corners), rows,
                         width, 0));
  PetscCall(WriteColumns(file, "cell_regions",
                         ShaleH5Stack(file, SHALE_H5_INT64, count, corners + 1), rows, width,
                         corners));
  PetscCall(PetscFree(rows));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleStoreSave(const ShaleSubdomain *subdomain, const char *path)
{
  const double dim = subdomain->serial.dim;
  double cells = subdomain->serial.cell_count;
  ShaleH5 file;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &cells, 1, MPI_DOUBLE, MPI_SUM, subdomain->comm));
  ShaleH5Create(subdomain->comm, path,
                8 * (cells * (2 * dim + 3) + (double)subdomain->vertex_total * dim) +
                    ShaleStoreGroupsBytes(subdomain->groups),
                &file);
  ShaleH5WriteText(&file, "format", SHALE_STORE_FORMAT);
  ShaleH5WriteNumber(&file, "format_version", SHALE_STORE_VERSION);
  ShaleH5WriteNumber(&file, "length_unit", subdomain->groups->length_unit);
  ShaleH5WriteNumber(&file, "z_is_depth", subdomain->groups->z_is_depth);
  if (subdomain->groups->step_spacing > 0)
    ShaleH5WriteNumber(&file, "step_spacing", subdomain->groups->step_spacing);
  if (subdomain->groups->accuracy > 0)
    ShaleH5WriteNumber(&file, "accuracy", subdomain->groups->accuracy);
  ShaleH5WriteText(&file, "fractures", subdomain->groups->choice);
  PetscCall(ShaleStoreSaveGroups(&file, subdomain->groups));
  PetscCall(SaveVertices(&file, subdomain));
  PetscCall(SaveCells(&file, subdomain));
  PetscCall(ShaleH5Commit(&file, true));
  PetscFunctionReturn(PETSC_SUCCESS);
}
