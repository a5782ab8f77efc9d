/* What saving and loading a mesh have in common. The file is HDF5, written and read by all ranks.
   Vertices and cells are in natural order, so the file does not depend on who wrote it, and any
   range of its cells is compact. docs/reference/geometry.md has the format. */
#pragma once
#include "base/hdf5.h"
#include "mesh/serial/groups.h"

#define SHALE_STORE_FORMAT "shaleflow mesh"
enum { SHALE_STORE_VERSION = 2 };

double ShaleStoreGroupsBytes(const ShaleMeshGroups *groups);
PetscErrorCode ShaleStoreSaveGroups(ShaleH5 *file, const ShaleMeshGroups *groups);
/* Sets the counts on all ranks, and the arrays on the first. */
PetscErrorCode ShaleStoreLoadGroups(ShaleH5 *file, int version, ShaleMeshGroups *groups);

static inline bool ShaleWithin(int64_t value, int64_t first, int64_t end)
{
  return value >= first && value < end;
}
