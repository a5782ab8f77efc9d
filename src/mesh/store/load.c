#include "mesh/store/store.h"

#include <math.h>
#include <stdlib.h>

static ShaleH5Slab EvenRun(MPI_Comm comm, ShaleH5Type type, int64_t rows, int64_t columns)
{
  PetscMPIInt rank, size;
  int64_t first;

  MPI_Comm_rank(comm, &rank);
  MPI_Comm_size(comm, &size);
  first = ShaleRunStart(rows, rank, size);
  return (ShaleH5Slab){type, rows, columns, first, ShaleRunStart(rows, rank + 1, size) - first};
}

static PetscErrorCode LoadCells(ShaleH5 *file, int64_t total, int64_t vertices,
                                ShaleSubdomain *share, PetscInt **numbers)
{
  ShaleSerialMesh *piece = &share->piece;
  const int64_t corners = piece->dim + 1, regions = share->groups->region_count;
  const ShaleH5Slab slab = EvenRun(file->comm, SHALE_H5_INT64, total, corners);
  bool sound = true;
  int64_t *rows;

  PetscFunctionBeginUser;
  piece->cell_count = (int32_t)slab.count;
  PetscCall(ShaleRequireMemory(file->comm, ShaleSerialAllocate(piece)));
  PetscCall(PetscMalloc1(slab.count * corners, numbers));
  PetscCall(PetscCalloc1(slab.count * (corners + 1), &rows));
  ShaleH5Read(file, "cells", slab, rows);
  for (int64_t i = 0; sound && i < slab.count * corners; i++) {
    sound = ShaleWithin(rows[i], i % corners ? rows[i - 1] + 1 : 0, vertices);
    (*numbers)[i] = (PetscInt)rows[i];
  }
  ShaleH5Read(file, "cell_regions", EvenRun(file->comm, SHALE_H5_INT64, total, corners + 1), rows);
  for (int64_t c = 0; c < slab.count; c++) {
    const int64_t *row = rows + c * (corners + 1);

    for (int64_t k = 0; k < corners; k++) piece->facet_region[c * corners + k] = (int32_t)row[k];
    for (int64_t k = 0; k <= corners; k++)
      sound = sound && ShaleWithin(row[k], -(k < corners), regions);
    piece->cell_region[c] = (int32_t)row[corners];
  }
  ShaleStoreRequire(file, sound, "cells");
  PetscCall(PetscFree(rows));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode LoadPiece(ShaleH5 *file, int64_t cells, int64_t vertices,
                                ShaleSubdomain *share)
{
  const ShaleH5Slab slab = EvenRun(file->comm, SHALE_H5_DOUBLE, vertices, share->piece.dim);
  PetscInt *numbers;
  double *coordinates;
  bool finite = true;

  PetscFunctionBeginUser;
  PetscCall(LoadCells(file, cells, vertices, share, &numbers));
  PetscCall(PetscCalloc1(slab.count * slab.columns, &coordinates));
  ShaleH5Read(file, "coordinates", slab, coordinates);
  for (int64_t i = 0; i < slab.count * slab.columns; i++) finite &= fabs(coordinates[i]) < 1e30;
  ShaleStoreRequire(file, finite, "coordinates");
  if (!ShaleH5Failed(file))
    PetscCall(
        ShaleFetchVertices(file->comm, (PetscInt)slab.count, coordinates, numbers, &share->piece));
  PetscCall(PetscFree(coordinates));
  PetscCall(PetscFree(numbers));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static void LoadHeader(ShaleH5 *file, ShaleMeshGroups *groups)
{
  char *text;
  double version;

  if (ShaleH5Failed(file)) return;
  text = ShaleH5ReadText(file, "format");
  if (!text || strcmp(text, SHALE_STORE_FORMAT) != 0) {
    file->message.text[0] = 0;
    ShaleFail(&file->message, "%s is an HDF5 file, but not a mesh from -mesh_save", file->path);
  }
  free(text);
  version = ShaleH5ReadNumber(file, "format_version");
  if (version != SHALE_STORE_VERSION)
    ShaleFail(&file->message,
              "%s has mesh format %g, and this program reads format %d; use a newer shaleflow or "
              "save the mesh again",
              file->path, version, SHALE_STORE_VERSION);
  groups->length_unit = ShaleH5ReadNumber(file, "length_unit");
  text = ShaleH5ReadText(file, "fractures");
  if (text) (void)snprintf(groups->choice, sizeof groups->choice, "%s", text);
  free(text);
}

PetscErrorCode ShaleSubdomainLoad(ShaleSubdomain *share, const ShaleMeshSource *source)
{
  ShaleH5Slab cells, vertices;
  PetscMPIInt size;
  ShaleH5 file;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_size(share->comm, &size));
  ShaleH5Open(share->comm, source->path, &file);
  LoadHeader(&file, share->groups);
  cells = ShaleH5Shape(&file, "cells");
  vertices = ShaleH5Shape(&file, "coordinates");
  ShaleStoreRequire(&file,
                    ShaleWithin(vertices.columns, 2, 4) &&
                        ShaleWithin(vertices.rows / 4, 0, cells.rows + 1) && cells.rows,
                    "sizes");
  share->piece.dim = share->groups->dim = (int)vertices.columns;
  (void)ShaleCheckSize(source, share->piece.dim, (double)cells.rows, size, &file.message);
  if (vertices.rows >= PETSC_MAX_INT / 2)
    ShaleFail(&file.message, "%s needs a PETSc with 64-bit indices", file.path);
  (void)ShaleMessageShare(share->comm, &file.message);
  PetscCall(ShaleStoreLoadGroups(&file, share->groups));
  if (!ShaleH5Failed(&file)) PetscCall(LoadPiece(&file, cells.rows, vertices.rows, share));
  ShaleH5Close(&file);
  PetscCall(ShaleRaise(share->comm, &file.message));
  PetscFunctionReturn(PETSC_SUCCESS);
}
