/* The sequence of sections, and all but the nodes and elements. */
#include "mesh/msh/file.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static void ReadFormat(MshFile *file)
{
  const double version = MshReal(file);
  const int32_t binary = MshInt(file), size = MshInt(file);

  file->version = version >= 2 && version < 3 ? 2 : version == 4.1 ? 4 : 0;
  file->size_bytes = file->version == 4 && size != 4 ? 8 : 4;
  if (!file->version)
    MshFail(file, "MSH version %g cannot be read; convert it with gmsh FILE -save -format msh41",
            version);
  if (!binary || !MshOk(file)) return;
  if (size != 8 && (size != 4 || file->version == 2))
    MshFail(file, "binary numbers of %d bytes cannot be read; save the mesh as ASCII", size);
  file->binary_file = true;
  file->swap = false;
  MshBeginData(file);
  switch (MshInt(file)) {
  case 1: break;
  case 1 << 24: file->swap = true; break;
  default: MshFail(file, "the binary header is damaged; save or copy the file again");
  }
}

static void ReadNames(MshFile *file)
{
  const int64_t count = MshCount(file, 4, "names");

  for (int64_t i = 0; i < count && MshOk(file); i++) {
    ShaleGroup group = {0}, *added;

    group.dim = MshInt(file);
    group.tag = abs(MshInt(file));
    MshQuoted(file, group.name, sizeof group.name);
    if (MshFind(&file->named, group.dim, group.tag) >= 0) continue;
    if ((added = MshAppend(file, &file->names, sizeof group))) *added = group;
    MshIntern(file, &file->named, group.dim, group.tag);
  }
}

static void ReadEntity(MshFile *file, int dim)
{
  const int32_t tag = MshInt(file);
  int32_t set = MSH_EMPTY_SET, *added;

  for (int k = 0; k < (dim ? 6 : 3); k++) MshReal(file);
  for (int64_t n = MshCount(file, file->size_bytes, "groups"); n > 0 && MshOk(file); n--)
    set = MshSetAdd(file, set, MshIntern(file, &file->groups, dim, abs(MshInt(file))));
  if (dim)
    for (int64_t n = MshCount(file, file->size_bytes, "bounds"); n > 0 && MshOk(file); n--)
      MshInt(file);
  if (MshFind(&file->entities, dim, tag) >= 0)
    MshFail(file, "entity %d of dimension %d is listed twice", tag, dim);
  if ((added = MshAppend(file, &file->entity_sets, sizeof set))) *added = set;
  MshIntern(file, &file->entities, dim, tag);
}

static void ReadEntities(MshFile *file)
{
  int64_t counts[4];

  if (file->elements[2].count || file->elements[3].count)
    MshFail(file, "$Entities must come before $Elements");
  MshBeginData(file);
  for (int dim = 0; dim < 4; dim++) counts[dim] = MshCount(file, file->size_bytes, "entities");
  for (int dim = 0; dim < 4; dim++)
    for (int64_t i = 0; i < counts[dim] && MshOk(file); i++) ReadEntity(file, dim);
}

static void SkipSection(MshFile *file)
{
  char marker[sizeof file->section + 4];
  const int length = snprintf(marker, sizeof marker, "$End%s", file->section);
  const char *found = memmem(file->at, file->end - file->at, marker, length);

  file->at = found ? found : file->end;
}

/* Binary files give an element's tag here in 4 or 8 bytes, depending on who wrote them. */
static int DataTagBytes(const MshFile *file, int64_t count)
{
  const char *after;

  if (file->end - file->at < 16 * count) return 4;
  after = file->at + 16 * count;
  return strncmp(after + (*after == '\n'), "$EndElementData", 15) ? 4 : 8;
}

static void ReadProperty(MshFile *file, int property, int64_t count)
{
  MshElementData *data = &file->data[property];
  const char *name = MshPropertyName(property);
  int bytes;

  MshBeginData(file);
  bytes = DataTagBytes(file, count);
  for (int64_t i = 0; i < count && MshOk(file); i++) {
    const int64_t tag = MshInteger(file, bytes);
    const double value = MshReal(file);
    const int32_t known = MshFind(&data->tags, tag, 0);
    double *added;

    MshEndLine(file);
    if (!(value >= 0) || isinf(value))
      MshFail(file, "element %lld has the %s %g; it must be positive, or 0 for none",
              (long long)tag, name, value);
    if (known >= 0 && ((double *)data->values.items)[known] != value)
      MshFail(file, "element %lld has a second %s; keep one", (long long)tag, name);
    if (known >= 0 || value == 0) continue;
    if (!(added = MshAppend(file, &data->values, sizeof value))) return;
    *added = value;
    MshIntern(file, &data->tags, tag, 0);
  }
}

static void ReadElementData(MshFile *file)
{
  char name[64] = "", other[64];
  int64_t count = MshCount(file, 4, "strings"), entries;
  int property = 0;

  for (int64_t i = 0; i < count && MshOk(file); i++) MshQuoted(file, i ? other : name, sizeof name);
  while (property < MSH_PROPERTIES && strcasecmp(name, MshPropertyName(property)) != 0) property++;
  if (property == MSH_PROPERTIES) {
    SkipSection(file);
    return;
  }
  for (count = MshCount(file, 4, "numbers"); count > 0 && MshOk(file); count--) MshReal(file);
  count = MshCount(file, 4, "numbers");
  MshInt(file);
  if (count < 3 || MshInt(file) != 1) {
    /* A tensor is some other program's permeability of the cells. */
    if (property == MSH_PERMEABILITY) SkipSection(file);
    else MshFail(file, "the aperture data must have one value for each element");
    return;
  }
  entries = MshCount(file, 4, "values");
  for (; count > 3 && MshOk(file); count--) MshInt(file);
  ReadProperty(file, property, entries);
}

static void ReadLengthUnit(MshFile *file)
{
  file->length_unit = MshReal(file);
  if (!(file->length_unit > 1e-30 && file->length_unit < 1e30))
    MshFail(file, "$LengthUnit must be a positive number of metres, not %g", file->length_unit);
}

static void ReadZAxis(MshFile *file)
{
  char word[32];

  MshWord(file, word, sizeof word);
  file->z_is_depth = !strcmp(word, "depth");
  if (!file->z_is_depth && strcmp(word, "elevation") != 0)
    MshFail(file, "$ZAxis must be depth or elevation");
}

static void ReadSection(MshFile *file)
{
  const char *name = file->section;

  if (!strcmp(name, "MeshFormat")) ReadFormat(file);
  else if (!strcmp(name, "LengthUnit")) ReadLengthUnit(file);
  else if (!strcmp(name, "ZAxis")) ReadZAxis(file);
  else if (!file->version && (!strcmp(name, "NOD") || !strcmp(name, "Nodes")))
    MshFail(file, "$MeshFormat is missing, as in MSH version 1; convert the file with gmsh FILE "
                  "-save -format msh41");
  else if (!strcmp(name, "PhysicalNames")) ReadNames(file);
  else if (!strcmp(name, "Entities") && file->version == 4) ReadEntities(file);
  else if (!strcmp(name, "Nodes")) MshReadNodes(file);
  else if (!strcmp(name, "Elements")) MshReadElements(file);
  else if (!strcmp(name, "ElementData")) ReadElementData(file);
  else if (!strcmp(name, "ParametricNodes"))
    MshFail(file, "$ParametricNodes cannot be read; save with Mesh.SaveParametric = 0");
  else if (!strcmp(name, "PartitionedEntities"))
    MshFail(file, "the mesh is partitioned; save it without -part, since it is split on loading");
  else SkipSection(file);
}

static void EndSection(MshFile *file)
{
  char word[sizeof file->section + 4];

  file->binary = false;
  if (!MshOk(file)) return;
  MshWord(file, word, sizeof word);
  if (!strncmp(word, "$End", 4) && !strcmp(word + 4, file->section)) return;
  if (file->at == file->end)
    MshFail(file, "the file ends without $End%s, so it is truncated; save or copy it again",
            file->section);
  MshFail(file, "expected $End%s, but found '%s': the section is longer than its header says",
          file->section, word);
}

bool MshReadSections(MshFile *file)
{
  char word[sizeof file->section];

  for (MshWord(file, word, sizeof word); word[0] && MshOk(file); MshWord(file, word, sizeof word)) {
    /* Like Gmsh, pass over text between the sections. */
    if (word[0] != '$') continue;
    (void)snprintf(file->section, sizeof file->section, "%s", word + 1);
    if (!file->version && !memmem(file->start, file->end - file->start, "$MeshFormat", 11) &&
        strcmp(word, "$NOD") != 0)
      break;
    ReadSection(file);
    EndSection(file);
  }
  if (!file->version)
    ShaleFail(file->message,
              "%s is %s; give a .msh file from Gmsh or shaleflow-mesh, or a file from -mesh_save",
              file->path, file->start == file->end ? "empty" : "not a mesh: it has no $MeshFormat");
  return MshOk(file);
}
