#include "mesh/msh/decode.h"
#include "mesh/msh/file.h"

#include <stdlib.h>
#include <string.h>

static void Release(MshFile *file)
{
  MshIndex *indices[] = {&file->node_tags, &file->groups, &file->sets, &file->named,
                         &file->entities};

  for (size_t i = 0; i < sizeof indices / sizeof indices[0]; i++) MshIndexDestroy(indices[i]);
  for (int dim = 0; dim < 4; dim++) free(file->elements[dim].items);
  free(file->nodes.items);
  free(file->names.items);
  free(file->entity_sets.items);
  for (int p = 0; p < MSH_PROPERTIES; p++) {
    MshIndexDestroy(&file->data[p].tags);
    free(file->data[p].values.items);
  }
}

bool ShaleMshDecode(const char *path, char *bytes, size_t size, const ShaleMshOptions *options,
                    ShaleSerialMesh *serial, ShaleMeshGroups *groups, ShaleMessage *message)
{
  MshFile file = {.path = path, .start = bytes, .at = bytes, .end = bytes + size};
  bool ok;

  file.message = message;
  file.max_elements = options->max_elements > 0 ? options->max_elements : SHALE_MSH_MAX_ELEMENTS;
  ok = MshReadSections(&file);
  free(bytes);
  ok = ok && MshBuild(&file, serial, groups);
  Release(&file);
  return ok;
}

static void AddElement(MshFile *file, int dim, size_t tag, int32_t set, const int32_t *vertices)
{
  MshElement *element = MshAppend(file, &file->elements[dim], sizeof *element);

  if (!element) return;
  *element = (MshElement){.tag = (int64_t)tag, .set = set};
  memcpy(element->nodes, vertices, ((size_t)dim + 1) * sizeof *vertices);
}

static void AddGroup(MshFile *file, int dim, int32_t tag, const ShaleElementGroup *group)
{
  const int32_t number = MshIntern(file, &file->groups, group->dim, tag);
  ShaleGroup *named = MshAppend(file, &file->names, sizeof *named);
  MshElement *cells = file->elements[dim].items;

  if (!named) return;
  *named = (ShaleGroup){.dim = group->dim, .tag = tag};
  memcpy(named->name, group->name, sizeof named->name);
  MshIntern(file, &file->named, group->dim, tag);
  for (size_t i = 0; i < group->count; i++)
    if (group->dim < dim)
      AddElement(file, group->dim, i, MshSetAdd(file, MSH_EMPTY_SET, number),
                 group->items + i * dim);
    else cells[group->items[i]].set = MshSetAdd(file, cells[group->items[i]].set, number);
}

bool ShaleMshFromArrays(const char *name, const ShaleMeshArrays *arrays, ShaleSerialMesh *serial,
                        ShaleMeshGroups *groups, ShaleMessage *message)
{
  const int dim = arrays->dim;
  MshFile file = {.path = name, .message = message};
  MshElement *cells;
  MshNode *node;
  bool ok;

  for (size_t v = 0; v < arrays->vertex_count; v++)
    if ((node = MshAppend(&file, &file.nodes, sizeof *node))) {
      *node = (MshNode){.tag = (int64_t)v};
      memcpy(node->point, arrays->coordinates + v * dim, dim * sizeof(double));
    }
  for (size_t c = 0; c < arrays->cell_count; c++)
    AddElement(&file, dim, c, MSH_EMPTY_SET, arrays->cells + c * (dim + 1));
  for (size_t g = 0; g < arrays->group_count; g++)
    AddGroup(&file, dim, (int32_t)g + 1, &arrays->groups[g]);
  cells = file.elements[dim].items;
  for (size_t c = 0; c < file.elements[dim].count; c++)
    if (cells[c].set == MSH_EMPTY_SET)
      cells[c].set = MshSetAdd(&file, MSH_EMPTY_SET, MshIntern(&file, &file.groups, dim, 0));
  ok = MshOk(&file) && MshBuild(&file, serial, groups);
  Release(&file);
  return ok;
}
