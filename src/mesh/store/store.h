/* The mesh as HDF5, written and read by all ranks. Vertices and cells are in natural order, so
   the file does not depend on who wrote it, and any run of its cells is a compact part. */
#pragma once
#include "base/hdf5.h"
#include "mesh/parallel/subdomain.h"

#define SHALE_STORE_FORMAT "shaleflow mesh"
enum { SHALE_STORE_VERSION = 1 };

double ShaleStoreGroupsBytes(const ShaleMeshGroups *groups);
PetscErrorCode ShaleStoreSaveGroups(ShaleH5 *file, const ShaleMeshGroups *groups);
/* Sets the counts on all ranks, and the arrays on the first. */
PetscErrorCode ShaleStoreLoadGroups(ShaleH5 *file, ShaleMeshGroups *groups);

/* Collective. Marks the file as damaged unless it is sound on all ranks. */
void ShaleStoreRequire(ShaleH5 *file, bool sound, const char *what);

static inline bool ShaleWithin(int64_t value, int64_t first, int64_t end)
{
  return value >= first && value < end;
}
