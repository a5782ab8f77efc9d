#include "mesh/store/load.h"
#include "mesh/parallel/limits.h"
#include "mesh/store/groups.h"

#include <math.h>
#include <stdlib.h>

static ShaleH5Slab EvenRange(MPI_Comm comm, ShaleH5Type type, int64_t rows, int64_t columns)
{
  PetscMPIInt rank, size;
  int64_t first;

  MPI_Comm_rank(comm, &rank);
  MPI_Comm_size(comm, &size);
  first = ShaleRangeStart(rows, rank, size);
  return (ShaleH5Slab){type, rows, columns, first, ShaleRangeStart(rows, rank + 1, size) - first};
}

static PetscErrorCode LoadCells(ShaleH5 *file, int64_t total, int64_t vertices,
                                ShaleSubdomain *subdomain, PetscInt **numbers)
{
  ShaleSerialMesh *serial = &subdomain->serial;
  const int64_t corners = serial->dim + 1, regions = subdomain->groups->region_count;
  const ShaleH5Slab slab = EvenRange(file->comm, SHALE_H5_INT64, total, corners);
  bool sound = true;
  int64_t *rows;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(slab.count * corners, numbers));
  PetscCall(PetscCalloc1(slab.count * (corners + 1), &rows));
  ShaleH5Read(file, "cells", slab, rows);
  for (int64_t i = 0; sound && i < slab.count * corners; i++) {
    sound = ShaleWithin(rows[i], i % corners ? rows[i - 1] + 1 : 0, vertices);
    (*numbers)[i] = (PetscInt)rows[i];
  }
  ShaleH5Read(file, "cell_regions", EvenRange(file->comm, SHALE_H5_INT64, total, corners + 1),
              rows);
  for (int64_t c = 0; c < slab.count; c++) {
    const int64_t *row = rows + c * (corners + 1);

    for (int64_t k = 0; k < corners; k++) serial->facet_region[c * corners + k] = (int32_t)row[k];
    for (int64_t k = 0; k <= corners; k++)
      sound = sound && ShaleWithin(row[k], -(k < corners), regions);
    serial->cell_region[c] = (int32_t)row[corners];
  }
  ShaleH5Require(file, sound, "cells");
  PetscCall(PetscFree(rows));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode LoadSubdomain(ShaleH5 *file, PetscPartitioner partitioner, int64_t cells,
                                    int64_t vertices, ShaleSubdomain *subdomain)
{
  ShaleSerialMesh *serial = &subdomain->serial;
  const ShaleH5Slab slab = EvenRange(file->comm, SHALE_H5_DOUBLE, vertices, serial->dim);
  PetscInt *numbers;
  bool finite = true;

  PetscFunctionBeginUser;
  serial->vertex_count = (int32_t)slab.count;
  serial->cell_count = (int32_t)EvenRange(file->comm, SHALE_H5_INT64, cells, 0).count;
  PetscCall(ShaleRequireMemory(file->comm, ShaleSerialAllocate(serial)));
  PetscCall(LoadCells(file, cells, vertices, subdomain, &numbers));
  ShaleH5Read(file, "coordinates", slab, serial->coordinates);
  for (int64_t i = 0; !ShaleH5Failed(file) && i < slab.count * slab.columns; i++)
    finite &= fabs(serial->coordinates[i]) < 1e30;
  ShaleH5Require(file, finite, "coordinates");
  if (!ShaleH5Failed(file)) PetscCall(ShaleDistribute(file->comm, partitioner, numbers, serial));
  PetscCall(PetscFree(numbers));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Returns the version. */
static int LoadHeader(ShaleH5 *file, ShaleMeshGroups *groups)
{
  char *text;
  double version;

  if (ShaleH5Failed(file)) return 0;
  text = ShaleH5ReadText(file, "format");
  if (!text || strcmp(text, SHALE_STORE_FORMAT) != 0) {
    file->message.text[0] = 0;
    ShaleFail(&file->message, "%s is an HDF5 file, but not a mesh from -mesh_save", file->path);
  }
  free(text);
  version = ShaleH5ReadNumber(file, "format_version");
  if (version != 1 && version != SHALE_STORE_VERSION)
    ShaleFail(
        &file->message,
        "%s has mesh format %g, and this program reads up to format %d; use a newer shaleflow or "
        "save the mesh again",
        file->path, version, SHALE_STORE_VERSION);
  groups->length_unit = ShaleH5ReadNumber(file, "length_unit");
  groups->z_is_depth = version > 1 && ShaleH5ReadNumber(file, "z_is_depth") == 1;
  if (!ShaleH5Failed(file) && ShaleH5HasAttribute(file, "step_spacing")) {
    groups->step_spacing = ShaleH5ReadNumber(file, "step_spacing");
    ShaleH5Require(file, groups->step_spacing >= 1e-4 && groups->step_spacing <= 2, "step_spacing");
  }
  if (!ShaleH5Failed(file) && ShaleH5HasAttribute(file, "accuracy")) {
    groups->accuracy = ShaleH5ReadNumber(file, "accuracy");
    ShaleH5Require(file, groups->accuracy > 0 && groups->accuracy <= 0.5, "accuracy");
  }
  text = ShaleH5ReadText(file, "fractures");
  if (text) (void)snprintf(groups->choice, sizeof groups->choice, "%s", text);
  free(text);
  return version == 1 ? 1 : SHALE_STORE_VERSION;
}

PetscErrorCode ShaleStoreLoad(const ShaleMeshSource *source, PetscPartitioner partitioner,
                              ShaleSubdomain *subdomain)
{
  ShaleH5Slab cells, vertices;
  PetscMPIInt size;
  ShaleH5 file;
  int version;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_size(subdomain->comm, &size));
  ShaleH5Open(subdomain->comm, source->path, &file);
  version = LoadHeader(&file, subdomain->groups);
  cells = ShaleH5Shape(&file, "cells");
  vertices = ShaleH5Shape(&file, "coordinates");
  ShaleH5Require(&file,
                 ShaleWithin(vertices.columns, 2, 4) &&
                     ShaleWithin(vertices.rows / 4, 0, cells.rows + 1) && cells.rows,
                 "sizes");
  subdomain->serial.dim = subdomain->groups->dim = (int)vertices.columns;
  (void)ShaleCheckSize(source, subdomain->serial.dim, (double)cells.rows, size, &file.message);
  if (vertices.rows >= PETSC_MAX_INT / 2 || cells.rows >= PETSC_MAX_INT)
    ShaleFail(&file.message, "%s needs a PETSc with 64-bit indices", file.path);
  (void)ShaleMessageShare(subdomain->comm, &file.message);
  PetscCall(ShaleStoreLoadGroups(&file, version, subdomain->groups));
  if (!ShaleH5Failed(&file))
    PetscCall(LoadSubdomain(&file, partitioner, cells.rows, vertices.rows, subdomain));
  ShaleH5Close(&file);
  PetscCall(ShaleRaise(subdomain->comm, &file.message));
  PetscFunctionReturn(PETSC_SUCCESS);
}
