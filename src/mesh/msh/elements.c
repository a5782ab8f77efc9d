/* The sections $Nodes and $Elements, in both versions. */
#include "mesh/msh/file.h"

#include <math.h>
#include <stdlib.h>

enum { LINE = 1, TRIANGLE, QUADRANGLE, TETRAHEDRON, HEXAHEDRON, PRISM, PYRAMID, POINT = 15 };

static void AddNode(MshFile *file, int64_t tag)
{
  MshNode *node = MshAppend(file, &file->nodes, sizeof *node);
  const MshNode *nodes = file->nodes.items;

  if (!node) return;
  *node = (MshNode){.tag = tag};
  if (tag < 0) MshFail(file, "node %lld has a negative tag", (long long)tag);
  if (!MshOk(file) || (!file->node_tags.size && tag - nodes[0].tag == node - nodes)) return;
  for (size_t i = file->node_tags.pairs.count; i < file->nodes.count; i++)
    if (MshIntern(file, &file->node_tags, nodes[i].tag, 0) != (int32_t)i)
      MshFail(file, "two nodes have the tag %lld; give each its own", (long long)tag);
}

static void ReadPoint(MshFile *file, size_t index, int parameters)
{
  MshNode *node;

  if (!MshOk(file)) return;
  node = (MshNode *)file->nodes.items + index;
  for (int d = 0; d < 3; d++) {
    node->point[d] = MshReal(file) + 0.0; /* no negative zero */
    if (!(fabs(node->point[d]) < 1e30))
      MshFail(file, "node %lld has the coordinate %g", (long long)node->tag, node->point[d]);
  }
  for (int d = 0; d < parameters; d++) MshReal(file);
  MshEndLine(file);
}

/* Version 4 opens both sections alike. Returns the total. */
static int64_t ReadBlocksHeader(MshFile *file, const char *things, int64_t *blocks)
{
  int64_t total;

  MshBeginData(file);
  *blocks = MshCount(file, file->size_bytes, "blocks");
  total = MshCount(file, file->size_bytes, things);
  MshInteger(file, file->size_bytes);
  MshInteger(file, file->size_bytes);
  return total;
}

static void CheckTotal(MshFile *file, int64_t claimed, int64_t found)
{
  if (claimed != found)
    MshFail(file, "$%s claims %lld entries but holds %lld", file->section, (long long)claimed,
            (long long)found);
}

static void ReadNodeBlocks(MshFile *file)
{
  int64_t blocks, found = 0;
  const int64_t total = ReadBlocksHeader(file, "nodes", &blocks);

  for (int64_t block = 0; block < blocks && MshOk(file); block++) {
    const size_t first = file->nodes.count;
    const int dim = MshInt(file) & 3;
    int parameters;
    int64_t count;

    MshInt(file);
    parameters = MshInt(file) ? dim : 0;
    count = MshCount(file, file->size_bytes, "nodes");
    for (int64_t i = 0; i < count && MshOk(file); i++)
      AddNode(file, MshInteger(file, file->size_bytes));
    for (int64_t i = 0; i < count && MshOk(file); i++) ReadPoint(file, first + i, parameters);
    found += count;
  }
  CheckTotal(file, total, found);
}

void MshReadNodes(MshFile *file)
{
  int64_t count;

  if (file->version == 4) {
    ReadNodeBlocks(file);
    return;
  }
  count = MshCount(file, 4, "nodes");
  MshBeginData(file);
  for (int64_t i = 0; i < count && MshOk(file); i++) {
    AddNode(file, MshInteger(file, 4));
    ReadPoint(file, file->nodes.count - 1, 0);
  }
}

static inline int32_t ReadNodeOf(MshFile *file, int64_t element)
{
  const int64_t tag = MshInteger(file, file->size_bytes);
  int64_t index = -1;

  if (file->node_tags.size) index = MshFind(&file->node_tags, tag, 0);
  else if (file->nodes.count && tag >= 0) index = tag - ((MshNode *)file->nodes.items)->tag;
  if (index >= 0 && index < (int64_t)file->nodes.count) return (int32_t)index;
  MshFail(file, "element %lld uses node %lld, which $Nodes does not list", (long long)element,
          (long long)tag);
  return 0;
}

/* -1 for all but simplices of first order. */
static int Dimension(int type)
{
  return type == POINT ? 0 : type == LINE || type == TRIANGLE ? type : type == TETRAHEDRON ? 3 : -1;
}

static void RefuseType(MshFile *file, int type, int64_t tag)
{
  static const char *const shapes[] = {[QUADRANGLE] = "quadrilateral",
                                       [HEXAHEDRON] = "hexahedron",
                                       [PRISM] = "prism",
                                       [PYRAMID] = "pyramid"};
  const int32_t node = ReadNodeOf(file, tag);
  const double *point;

  if (!MshOk(file)) return;
  point = ((MshNode *)file->nodes.items)[node].point;
  if (type < 1 || type > 140)
    MshFail(file, "element %lld has the type %d, which Gmsh does not define", (long long)tag, type);
  else if (type <= PYRAMID)
    MshFail(file,
            "element %lld, at %s, is a %s, and only triangles and tetrahedra can be used; in "
            "Gmsh, remove Recombine (Mesh.RecombineAll = 0) and mesh again",
            (long long)tag, ShalePointFormat(point[2] != 0 ? 3 : 2, point).text, shapes[type]);
  else
    MshFail(file,
            "element %lld, at %s, is of higher order (Gmsh type %d), and only first-order "
            "triangles and tetrahedra can be used; mesh again with gmsh -order 1",
            (long long)tag, ShalePointFormat(point[2] != 0 ? 3 : 2, point).text, type);
}

static void ReadCorners(MshFile *file, int type, int64_t tag, int32_t set)
{
  const int dim = Dimension(type);
  MshElement *element;

  if (dim < 0) RefuseType(file, type, tag);
  else if ((element = MshAppend(file, &file->elements[dim], sizeof *element))) {
    *element = (MshElement){.tag = tag, .set = set};
    for (int k = 0; k <= dim; k++) element->nodes[k] = ReadNodeOf(file, tag);
    MshEndLine(file);
  }
}

static int32_t SetOfTag(MshFile *file, int dim, int32_t tag)
{
  return MshSetAdd(file, MSH_EMPTY_SET, MshIntern(file, &file->groups, dim, tag));
}

/* The first of an element's tags is its group. An element in two groups is listed twice. */
static void ReadElementList(MshFile *file)
{
  const int64_t count = MshCount(file, 4, "elements");
  int32_t type = 0, tags = 0, run = 0, set = MSH_EMPTY_SET, set_type = 0, set_group = -1;

  MshBeginData(file);
  for (int64_t i = 0; i < count && MshOk(file); i++) {
    int32_t group;
    int64_t tag;

    if (file->binary && !run--) {
      type = MshInt(file);
      run = MshInt(file) - 1;
      tags = MshInt(file);
      if (run < 0 || run >= count - i) MshFail(file, "a block of elements has a wrong count");
    }
    tag = MshInteger(file, 4);
    if (!file->binary) {
      type = MshInt(file);
      tags = MshInt(file);
    }
    group = tags > 0 ? abs(MshInt(file)) : 0;
    for (int32_t k = 1; k < tags && MshOk(file); k++) MshInt(file);
    if (type != set_type || group != set_group) set = SetOfTag(file, Dimension(type), group);
    set_type = type;
    set_group = group;
    ReadCorners(file, type, tag, set);
  }
}

static int64_t ReadElementBlock(MshFile *file)
{
  const int32_t dim = MshInt(file), tag = MshInt(file), type = MshInt(file);
  const int64_t count = MshCount(file, file->size_bytes, "elements");
  const int32_t entity = MshFind(&file->entities, dim, tag);
  int32_t set = MSH_EMPTY_SET;

  if (Dimension(type) >= 0 && Dimension(type) != dim)
    MshFail(file, "a block of dimension %d holds elements of dimension %d", dim, Dimension(type));
  if (entity >= 0) set = ((int32_t *)file->entity_sets.items)[entity];
  if (set == MSH_EMPTY_SET) set = SetOfTag(file, dim, 0);
  for (int64_t i = 0; i < count && MshOk(file); i++)
    ReadCorners(file, type, MshInteger(file, file->size_bytes), set);
  return count;
}

void MshReadElements(MshFile *file)
{
  int64_t blocks, total, found = 0;

  if (!file->nodes.count) MshFail(file, "no $Nodes come before $Elements; mesh it and save again");
  if (file->version == 2) {
    ReadElementList(file);
    return;
  }
  total = ReadBlocksHeader(file, "elements", &blocks);
  for (int64_t block = 0; block < blocks && MshOk(file); block++) found += ReadElementBlock(file);
  CheckTotal(file, total, found);
}
