#include "mesh/msh/decode.h"
#include "mesh/msh/file.h"

#include <stdlib.h>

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
