#include "mesh/store/groups.h"
#include "mesh/parallel/limits.h"

enum { NAME_BYTES = sizeof((ShaleGroup){0}).name };
enum { GROUP_COLUMNS = 2 + NAME_BYTES, REGION_COLUMNS = 5, VALUE_COLUMNS = 4 };

/* The groups and regions as tables of numbers, all on the first rank. */
typedef struct {
  int64_t *groups, *regions, *members;
  double *values, *permeabilities;
} Tables;

double ShaleStoreGroupsBytes(const ShaleMeshGroups *groups)
{
  return 8 * ((double)groups->group_count * GROUP_COLUMNS + groups->member_count +
              (double)groups->region_count * (REGION_COLUMNS + VALUE_COLUMNS + 1));
}

static PetscErrorCode TablesCreate(const ShaleMeshGroups *groups, Tables *tables)
{
  PetscFunctionBeginUser;
  PetscCall(PetscCalloc5((size_t)groups->group_count * GROUP_COLUMNS, &tables->groups,
                         (size_t)groups->region_count * REGION_COLUMNS, &tables->regions,
                         groups->member_count, &tables->members,
                         (size_t)groups->region_count * VALUE_COLUMNS, &tables->values,
                         groups->region_count, &tables->permeabilities));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static void TablesTransfer(ShaleH5 *file, const ShaleMeshGroups *groups, Tables *tables,
                           int version, bool write)
{
  const struct {
    const char *name;
    ShaleH5Type type;
    int64_t rows, columns;
    void *data;
  } list[] = {
      {"groups", SHALE_H5_INT64, groups->group_count, GROUP_COLUMNS, tables->groups},
      {"regions", SHALE_H5_INT64, groups->region_count, REGION_COLUMNS, tables->regions},
      {"region_groups", SHALE_H5_INT64, groups->member_count, 0, tables->members},
      {"region_values", SHALE_H5_DOUBLE, groups->region_count, VALUE_COLUMNS, tables->values},
      {"region_permeability", SHALE_H5_DOUBLE, groups->region_count, 0, tables->permeabilities}};
  const size_t count = sizeof list / sizeof list[0] - (version < 2);

  for (size_t i = 0; i < count; i++) {
    const ShaleH5Slab slab = ShaleH5Table(file, list[i].type, list[i].rows, list[i].columns);

    if (write) ShaleH5Write(file, list[i].name, slab, list[i].data);
    else ShaleH5Read(file, list[i].name, slab, list[i].data);
  }
}

PetscErrorCode ShaleStoreSaveGroups(ShaleH5 *file, const ShaleMeshGroups *groups)
{
  Tables tables;

  PetscFunctionBeginUser;
  PetscCall(TablesCreate(groups, &tables));
  for (size_t g = 0; g < (size_t)groups->group_count; g++) {
    int64_t *row = tables.groups + g * GROUP_COLUMNS;

    row[0] = groups->groups[g].dim;
    row[1] = groups->groups[g].tag;
    for (int i = 0; groups->groups[g].name[i]; i++) row[2 + i] = (uint8_t)groups->groups[g].name[i];
  }
  for (size_t r = 0; r < (size_t)groups->region_count; r++) {
    const ShaleRegion *is = &groups->regions[r];
    const int64_t row[] = {is->location, is->fracture, is->first, is->count, is->element};
    const double values[] = {is->aperture, is->centre[0], is->centre[1], is->centre[2]};

    memcpy(tables.regions + r * REGION_COLUMNS, row, sizeof row);
    memcpy(tables.values + r * VALUE_COLUMNS, values, sizeof values);
    tables.permeabilities[r] = is->permeability;
  }
  for (int32_t i = 0; i < groups->member_count; i++) tables.members[i] = groups->members[i];
  TablesTransfer(file, groups, &tables, SHALE_STORE_VERSION, true);
  PetscCall(PetscFree5(tables.groups, tables.regions, tables.members, tables.values,
                       tables.permeabilities));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static bool UnpackGroups(const Tables *tables, ShaleMeshGroups *groups)
{
  bool sound = true;

  for (size_t g = 0; g < (size_t)groups->group_count; g++) {
    const int64_t *row = tables->groups + g * GROUP_COLUMNS;

    groups->groups[g] = (ShaleGroup){.dim = (int32_t)row[0], .tag = (int32_t)row[1]};
    for (int i = 0; i < NAME_BYTES - 1; i++) groups->groups[g].name[i] = (char)row[2 + i];
  }
  for (size_t r = 0; r < (size_t)groups->region_count; r++) {
    const int64_t *row = tables->regions + r * REGION_COLUMNS;
    const double *values = tables->values + r * VALUE_COLUMNS;

    groups->regions[r] = (ShaleRegion){(int32_t)row[0], row[1] != 0,
                                       (int32_t)row[2], (int32_t)row[3],
                                       values[0],       tables->permeabilities[r],
                                       row[4],          {values[1], values[2], values[3]}};
    sound = sound && ShaleWithin(row[0], 0, SHALE_LOCATION_STRAY + 1) && values[0] >= 0 &&
            tables->permeabilities[r] >= 0 && ShaleWithin(row[2], 0, groups->member_count + 1L) &&
            ShaleWithin(row[3], 0, groups->member_count - row[2] + 1);
  }
  for (int32_t i = 0; i < groups->member_count; i++) {
    groups->members[i] = (int32_t)tables->members[i];
    sound = sound && ShaleWithin(tables->members[i], 0, groups->group_count);
  }
  return sound;
}

static int32_t TableRows(ShaleH5 *file, const char *name, int64_t limit)
{
  const int64_t rows = ShaleH5Shape(file, name).rows;

  ShaleH5Require(file, ShaleWithin(rows, 0, limit), name);
  return ShaleH5Failed(file) ? 0 : (int32_t)rows;
}

PetscErrorCode ShaleStoreLoadGroups(ShaleH5 *file, int version, ShaleMeshGroups *groups)
{
  PetscMPIInt rank;
  Tables tables;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_rank(file->comm, &rank));
  groups->group_count = TableRows(file, "groups", INT32_MAX / sizeof(ShaleGroup));
  groups->region_count = TableRows(file, "regions", INT32_MAX / sizeof(ShaleRegion));
  groups->member_count = TableRows(file, "region_groups", INT32_MAX / 8);
  PetscCall(ShaleRequireMemory(file->comm, rank || ShaleMeshGroupsAllocate(groups)));
  PetscCall(TablesCreate(groups, &tables));
  TablesTransfer(file, groups, &tables, version, false);
  ShaleH5Require(file, rank || UnpackGroups(&tables, groups), "groups");
  PetscCall(PetscFree5(tables.groups, tables.regions, tables.members, tables.values,
                       tables.permeabilities));
  PetscFunctionReturn(PETSC_SUCCESS);
}
