/* From a file's elements to a serial mesh and its regions. */
#include "base/hash.h"
#include "mesh/msh/file.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
  MshIndex index;  /* location and set, and the number in values */
  MshIndex values; /* aperture and permeability */
  MshList regions; /* of ShaleRegion, whose first is a set until they are listed */
} Regions;

/* Keeps only the nodes of cells. Until regions are numbered, a cell's region is its set. */
static bool TakeCells(MshFile *file, MshMesh *mesh)
{
  ShaleSerialMesh *serial = mesh->serial;
  const size_t dim = serial->dim;
  const MshElement *elements = file->elements[dim].items;
  const MshNode *nodes = file->nodes.items;
  int32_t *vertex = mesh->vertex_of_node = ShaleArray(file->nodes.count, sizeof *vertex);

  serial->cell_count = (int32_t)file->elements[dim].count;
  serial->vertex_count = (int32_t)file->nodes.count;
  if (!vertex || !ShaleSerialAllocate(serial)) return MshNoMemory(file);
  memset(vertex, -1, file->nodes.count * sizeof *vertex);
  serial->vertex_count = 0;
  for (int32_t c = 0; c < serial->cell_count; c++) {
    serial->cell_region[c] = elements[c].set;
    for (size_t k = 0; k <= dim; k++) {
      const int32_t node = elements[c].nodes[k];

      if (vertex[node] < 0) {
        vertex[node] = serial->vertex_count++;
        memcpy(serial->coordinates + vertex[node] * dim, nodes[node].point, dim * sizeof(double));
      }
      serial->cells[c * (dim + 1) + k] = vertex[node];
      serial->facet_region[c * (dim + 1) + k] = SHALE_NO_REGION;
    }
  }
  mesh->bounds = ShaleSerialBounds(serial);
  return true;
}

/* Version 2 lists a cell once for each of its groups. Sorting puts the copies side by side. */
static void MergeCopies(MshFile *file, MshMesh *mesh)
{
  ShaleSerialMesh *serial = mesh->serial;
  const size_t corners = serial->dim + 1, bytes = corners * sizeof(int32_t);
  int32_t last = 0;

  for (int32_t c = 1; c < serial->cell_count; c++) {
    if (!memcmp(serial->cells + c * corners, serial->cells + last * corners, bytes)) {
      serial->cell_region[last] =
          MshSetUnion(file, serial->cell_region[last], serial->cell_region[c]);
    } else if (++last < c) {
      memcpy(serial->cells + last * corners, serial->cells + c * corners, bytes);
      serial->cell_region[last] = serial->cell_region[c];
      mesh->element_of_cell[last] = mesh->element_of_cell[c];
    }
  }
  serial->cell_count = last + 1;
}

static bool Connect(MshFile *file, MshMesh *mesh)
{
  ShaleSerialMesh *serial = mesh->serial;
  int32_t *new_vertex = ShaleArray(serial->vertex_count, sizeof *new_vertex);
  bool ok;

  mesh->element_of_cell = ShaleArray(serial->cell_count, sizeof(int32_t));
  ok = new_vertex && mesh->element_of_cell &&
       ShaleSerialSort(serial, &mesh->bounds, new_vertex, mesh->element_of_cell);
  for (size_t n = 0; ok && n < file->nodes.count; n++)
    if (mesh->vertex_of_node[n] >= 0) mesh->vertex_of_node[n] = new_vertex[mesh->vertex_of_node[n]];
  free(new_vertex);
  if (ok) MergeCopies(file, mesh);
  ok = ok && ShaleEntitiesFacets(serial, &mesh->facets);
  if (ok) mesh->sides = calloc(mesh->facets.count, 1);
  return mesh->sides ? MshOk(file) : MshNoMemory(file);
}

/* The number of the region like this one, whose first is a set. */
static int32_t Intern(MshFile *file, Regions *regions, ShaleRegion region)
{
  const int32_t values = MshIntern(file, &regions->values, (int64_t)ShaleBits(region.aperture),
                                   (int64_t)ShaleBits(region.permeability));
  const int32_t number =
      MshIntern(file, &regions->index, (int64_t)8 * region.first + region.location, values);
  ShaleRegion *added;

  if (number == (int32_t)regions->regions.count &&
      (added = MshAppend(file, &regions->regions, sizeof region)))
    *added = region;
  return number;
}

static void NumberCellRegions(MshFile *file, ShaleSerialMesh *serial, Regions *regions)
{
  int32_t set = 0, region = 0;

  for (int32_t c = 0; c < serial->cell_count; c++) {
    if (!c || serial->cell_region[c] != set) {
      set = serial->cell_region[c];
      region = Intern(file, regions, (ShaleRegion){.location = SHALE_LOCATION_CELL, .first = set});
    }
    serial->cell_region[c] = region;
  }
}

static void AddLoose(MshFile *file, const MshMesh *mesh, const MshElement *element,
                     Regions *regions)
{
  ShaleRegion region = {
      .location = SHALE_LOCATION_LOOSE, .first = element->set, .element = element->tag};

  MshCentre(file, element, mesh->serial->dim, region.centre);
  for (int d = 0; d < mesh->serial->dim; d++)
    if (region.centre[d] <= mesh->bounds.lower[d] || region.centre[d] >= mesh->bounds.upper[d])
      region.location = SHALE_LOCATION_STRAY;
  Intern(file, regions, region);
}

static void Describe(MshFile *file, const MshElement *element, ShaleRegion *region)
{
  double *const own[MSH_PROPERTIES] = {&region->aperture, &region->permeability};

  for (int p = 0; p < MSH_PROPERTIES; p++) {
    const int32_t found = MshFind(&file->data[p].tags, element->tag, 0);
    const double value = found < 0 ? 0 : ((double *)file->data[p].values.items)[found];

    if (value > 0 && *own[p] > 0 && value != *own[p])
      ShaleFail(file->message,
                "%s: elements %lld and %lld are the same fracture element with the %s %g and %g; "
                "keep one",
                file->path, (long long)region->element, (long long)element->tag,
                p == MSH_APERTURE ? "apertures" : "permeabilities", *own[p], value);
    if (value > 0) *own[p] = value;
  }
  region->first = MshSetUnion(file, region->first, element->set);
  region->element = element->tag;
}

/* Gathers the elements that lie on each facet: drafts[draft_of[facet]]. */
static void MatchFacets(MshFile *file, const MshMesh *mesh, int32_t *draft_of, ShaleRegion *drafts,
                        Regions *regions)
{
  const int dim = mesh->serial->dim;
  const MshElement *elements = file->elements[dim - 1].items;

  memset(draft_of, -1, mesh->facets.count * sizeof *draft_of);
  for (int32_t e = 0; e < (int32_t)file->elements[dim - 1].count && MshOk(file); e++) {
    int32_t vertices[3], facet;

    for (int k = 0; k < dim; k++) vertices[k] = mesh->vertex_of_node[elements[e].nodes[k]];
    facet = ShaleEntitiesFind(&mesh->facets, dim, vertices);
    if (facet < 0) {
      /* An element with a repeated node has no size, so nothing is lost with it. */
      const int32_t *n = elements[e].nodes;

      if (n[0] != n[1] && (dim == 2 || (n[0] != n[2] && n[1] != n[2])))
        AddLoose(file, mesh, &elements[e], regions);
      continue;
    }
    if (draft_of[facet] < 0) {
      draft_of[facet] = e;
      drafts[e] = (ShaleRegion){.first = MSH_EMPTY_SET};
    }
    Describe(file, &elements[e], &drafts[draft_of[facet]]);
  }
}

static bool NumberFacetRegions(MshFile *file, const MshMesh *mesh, Regions *regions)
{
  ShaleSerialMesh *serial = mesh->serial;
  int32_t *draft_of = ShaleArray(mesh->facets.count, sizeof *draft_of);
  ShaleRegion *drafts = ShaleArray(file->elements[serial->dim - 1].count, sizeof *drafts);
  const size_t slots = (size_t)serial->cell_count * (serial->dim + 1);

  if (draft_of && drafts) {
    MatchFacets(file, mesh, draft_of, drafts, regions);
    for (size_t slot = 0; slot < slots; slot++) {
      const int32_t facet = mesh->facets.number[slot];
      const bool outer = mesh->sides[facet] != 3;
      ShaleRegion region = {.first = MSH_EMPTY_SET};

      if (draft_of[facet] < 0 && !outer) continue;
      if (draft_of[facet] >= 0) region = drafts[draft_of[facet]];
      region.location = outer ? SHALE_LOCATION_BOUNDARY : SHALE_LOCATION_INSIDE;
      serial->facet_region[slot] = Intern(file, regions, region);
    }
  } else MshNoMemory(file);
  free(draft_of);
  free(drafts);
  return MshOk(file);
}

static bool ListGroups(MshFile *file, const Regions *regions, ShaleMeshGroups *groups)
{
  const ShaleRegion *drafts = regions->regions.items;
  size_t members = 0;

  for (size_t r = 0; r < regions->regions.count; r++)
    for (int32_t s = drafts[r].first; s != MSH_EMPTY_SET; s = (int32_t)MshPair(&file->sets, s)[0])
      members++;
  groups->group_count = (int32_t)file->groups.pairs.count;
  groups->region_count = (int32_t)regions->regions.count;
  groups->member_count = (int32_t)members;
  if (members > INT32_MAX || !ShaleMeshGroupsAllocate(groups)) return MshNoMemory(file);
  for (int32_t g = 0; g < groups->group_count; g++) {
    const int64_t *pair = MshPair(&file->groups, g);
    const int32_t named = MshFind(&file->named, pair[0], pair[1]);

    if (named >= 0) groups->groups[g] = ((ShaleGroup *)file->names.items)[named];
    else groups->groups[g] = (ShaleGroup){.dim = (int32_t)pair[0], .tag = (int32_t)pair[1]};
  }
  for (int32_t r = 0, next = 0; r < groups->region_count; r++) {
    groups->regions[r] = drafts[r];
    groups->regions[r].first = next;
    for (int32_t s = drafts[r].first; s != MSH_EMPTY_SET; s = (int32_t)MshPair(&file->sets, s)[0])
      groups->members[next++] = (int32_t)MshPair(&file->sets, s)[1];
    groups->regions[r].count = next - groups->regions[r].first;
  }
  return true;
}

bool MshBuild(MshFile *file, ShaleSerialMesh *serial, ShaleMeshGroups *groups)
{
  MshMesh mesh = {.serial = serial};
  Regions regions = {0};
  bool ok;

  if (!file->elements[2].count && !file->elements[3].count)
    return ShaleFail(file->message,
                     "%s has no triangles or tetrahedra. Mesh it with gmsh -2 or -3, and put the "
                     "rock in a Physical Surface or Volume: once there is a physical group, Gmsh "
                     "saves only elements that are in one",
                     file->path);
  serial->dim = groups->dim = file->elements[3].count ? 3 : 2;
  groups->length_unit = file->length_unit;
  groups->z_is_depth = file->z_is_depth;
  ok = (serial->dim == 3 || MshCheckPlane(file)) && TakeCells(file, &mesh) &&
       Connect(file, &mesh) && MshCheckNodes(file, &mesh) && MshCheckCells(file, &mesh) &&
       MshCheckConforming(file, &mesh);
  if (ok) NumberCellRegions(file, serial, &regions);
  ok = ok && NumberFacetRegions(file, &mesh, &regions) && ListGroups(file, &regions, groups);
  MshIndexDestroy(&regions.index);
  MshIndexDestroy(&regions.values);
  free(regions.regions.items);
  ShaleEntitiesDestroy(&mesh.facets);
  free(mesh.vertex_of_node);
  free(mesh.element_of_cell);
  free(mesh.sides);
  return ok;
}
