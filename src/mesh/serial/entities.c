/* Edges and facets. They are put in buckets by their lowest vertex, and each bucket goes through a
   hash table that is small enough to stay in the cache. */
#include "mesh/serial/entities.h"

#include <stdlib.h>
#include <string.h>

/* Which corners of a simplex make up each of its entities. */
typedef struct {
  int corners, entities, size;
  int corner[6][3];
} Pattern;

typedef struct {
  int32_t second, third, slot;
} Entry;

static inline void Order(int32_t *a, int32_t *b)
{
  const int32_t low = *a < *b ? *a : *b, high = *a < *b ? *b : *a;

  *a = low;
  *b = high;
}

static inline void SortVertices(int size, int32_t *v)
{
  Order(&v[0], &v[1]);
  if (size == 2) return;
  Order(&v[1], &v[2]);
  Order(&v[0], &v[1]);
}

static inline void Extract(const Pattern *pattern, const int32_t *simplex, int entity, int32_t v[3])
{
  v[0] = simplex[pattern->corner[entity][0]];
  v[1] = simplex[pattern->corner[entity][1]];
  v[2] = pattern->size == 3 ? simplex[pattern->corner[entity][2]] : 0;
  SortVertices(pattern->size, v);
}

static void FillBuckets(const Pattern *pattern, int32_t vertex_count, int32_t count,
                        const int32_t *simplices, int32_t *end, Entry *entries)
{
  int32_t v[3];

  for (size_t s = 0; s < (size_t)count; s++)
    for (int entity = 0; entity < pattern->entities; entity++) {
      Extract(pattern, simplices + s * pattern->corners, entity, v);
      end[v[0] + 1]++;
    }
  for (int32_t i = 0; i < vertex_count; i++) end[i + 1] += end[i];
  for (size_t s = 0; s < (size_t)count; s++)
    for (int entity = 0; entity < pattern->entities; entity++) {
      Extract(pattern, simplices + s * pattern->corners, entity, v);
      entries[end[v[0]]++] = (Entry){v[1], v[2], (int32_t)s * pattern->entities + entity};
    }
}

/* The table holds numbers of entities, so those of earlier buckets count as empty places. The
   entities' vertices overwrite the entries that are done with. */
static void NumberBucket(int size, int32_t vertex, const Entry *bucket, int32_t count,
                         int32_t *table, size_t mask, ShaleEntities *entities)
{
  const int32_t first = entities->count;

  for (int32_t i = 0; i < count; i++) {
    const Entry entry = bucket[i];
    size_t at = (entry.second * 0x9e3779b97f4a7c15U + entry.third * 0xbf58476d1ce4e5b9U) >> 32;
    int32_t *entity;

    for (; table[at &= mask] >= first; at++) {
      entity = entities->vertices + (size_t)table[at] * size;
      if (entity[1] == entry.second && (size == 2 || entity[2] == entry.third)) break;
    }
    if (table[at] < first) {
      table[at] = entities->count++;
      entity = entities->vertices + (size_t)table[at] * size;
      entity[0] = vertex;
      entity[1] = entry.second;
      if (size == 3) entity[2] = entry.third;
    }
    entities->number[entry.slot] = table[at];
  }
}

static bool NumberBuckets(int size, int32_t vertex_count, const int32_t *end,
                          ShaleEntities *entities)
{
  const Entry *entries = (const Entry *)entities->vertices;
  size_t places = 1024;
  int32_t *table, *fitted;

  for (int32_t v = 0, first = 0; v < vertex_count; first = end[v++])
    while (places < 2 * (size_t)(end[v] - first)) places *= 2;
  table = ShaleArray(places, sizeof *table);
  if (!table) return false;
  memset(table, -1, places * sizeof *table);
  for (int32_t v = 0, first = 0; v < vertex_count; first = end[v++])
    NumberBucket(size, v, entries + first, end[v] - first, table, places - 1, entities);
  free(table);
  fitted = reallocarray(entities->vertices, (size_t)entities->count + 1, size * sizeof *fitted);
  if (fitted) entities->vertices = fitted;
  return true;
}

static bool FindParts(const Pattern *pattern, int32_t vertex_count, int32_t count,
                      const int32_t *simplices, ShaleEntities *entities)
{
  const size_t slots = (size_t)count * pattern->entities;
  int32_t *end = calloc((size_t)vertex_count + 1, sizeof *end);
  bool ok;

  *entities =
      (ShaleEntities){0, ShaleArray(slots, sizeof(Entry)), ShaleArray(slots, sizeof(int32_t))};
  ok = end && entities->vertices && entities->number && slots <= INT32_MAX;
  if (ok) FillBuckets(pattern, vertex_count, count, simplices, end, (Entry *)entities->vertices);
  ok = ok && NumberBuckets(pattern->size, vertex_count, end, entities);
  if (!ok) ShaleEntitiesDestroy(entities);
  free(end);
  return ok;
}

bool ShaleEntitiesDistinct(int32_t vertex_count, int32_t count, int corners,
                           const int32_t *simplices, ShaleEntities *entities)
{
  const Pattern whole = {corners, 1, corners, {{0, 1, 2}}};

  return FindParts(&whole, vertex_count, count, simplices, entities);
}

bool ShaleEntitiesFacets(const ShaleSerialMesh *serial, ShaleEntities *facets)
{
  static const Pattern triangle = {3, 3, 2, {{1, 2}, {0, 2}, {0, 1}}};
  static const Pattern tetrahedron = {4, 4, 3, {{1, 2, 3}, {0, 2, 3}, {0, 1, 3}, {0, 1, 2}}};

  return FindParts(serial->dim == 2 ? &triangle : &tetrahedron, serial->vertex_count,
                   serial->cell_count, serial->cells, facets);
}

bool ShaleEntitiesEdges(const ShaleSerialMesh *serial, ShaleEntities *edges)
{
  const Pattern pattern = {
      serial->dim + 1, 3 * (serial->dim - 1), 2, {{0, 1}, {0, 2}, {1, 2}, {0, 3}, {1, 3}, {2, 3}}};

  return FindParts(&pattern, serial->vertex_count, serial->cell_count, serial->cells, edges);
}

int32_t ShaleEntitiesFind(const ShaleEntities *entities, int size, int32_t *vertices)
{
  size_t low = 0, high = entities->count;

  SortVertices(size, vertices);
  while (low < high) {
    const size_t middle = (low + high) / 2;

    if (entities->vertices[middle * size] < vertices[0]) low = middle + 1;
    else high = middle;
  }
  for (; low < (size_t)entities->count && entities->vertices[low * size] == vertices[0]; low++)
    if (!memcmp(entities->vertices + low * size, vertices, size * sizeof *vertices))
      return (int32_t)low;
  return -1;
}

void ShaleEntitiesDestroy(ShaleEntities *entities)
{
  free(entities->vertices);
  free(entities->number);
  *entities = (ShaleEntities){0};
}
