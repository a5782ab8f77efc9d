/* Edges and facets, found by a bucket sort on their lowest vertex instead of a hash table. */
#include "mesh/piece.h"

#include <stdlib.h>

/* Which corners of a simplex make up each of its parts. */
typedef struct {
  int corners, parts, size;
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

static inline void Extract(const Pattern *pattern, const int32_t *simplex, int part, int32_t v[3])
{
  v[0] = simplex[pattern->corner[part][0]];
  v[1] = simplex[pattern->corner[part][1]];
  v[2] = pattern->size == 3 ? simplex[pattern->corner[part][2]] : 0;
  SortVertices(pattern->size, v);
}

static inline uint64_t Key(const Entry *entry)
{
  return (uint64_t)entry->second << 32 | (uint32_t)entry->third;
}

static int CompareEntries(const void *a, const void *b)
{
  return (Key(a) > Key(b)) - (Key(a) < Key(b));
}

/* Returns the number of distinct entries. */
static int32_t SortBucket(int32_t count, Entry *entries)
{
  int32_t distinct = count > 0;

  if (count > 100) qsort(entries, count, sizeof *entries, CompareEntries);
  for (int32_t i = 1; i < count; i++) {
    const Entry entry = entries[i];
    int32_t j = i;

    for (; j > 0 && Key(&entries[j - 1]) > Key(&entry); j--) entries[j] = entries[j - 1];
    entries[j] = entry;
    distinct += j == 0 || Key(&entries[j - 1]) != Key(&entry);
  }
  return distinct;
}

static void FillBuckets(const Pattern *pattern, int32_t vertex_count, int32_t count,
                        const int32_t *simplices, int32_t *end, Entry *entries)
{
  int32_t v[3];

  for (size_t s = 0; s < (size_t)count; s++)
    for (int part = 0; part < pattern->parts; part++) {
      Extract(pattern, simplices + s * pattern->corners, part, v);
      end[v[0] + 1]++;
    }
  for (int32_t i = 0; i < vertex_count; i++) end[i + 1] += end[i];
  for (size_t s = 0; s < (size_t)count; s++)
    for (int part = 0; part < pattern->parts; part++) {
      Extract(pattern, simplices + s * pattern->corners, part, v);
      entries[end[v[0]]++] = (Entry){v[1], v[2], (int32_t)s * pattern->parts + part};
    }
}

static bool NumberBuckets(int size, int32_t vertex_count, const int32_t *end, Entry *entries,
                          ShaleParts *parts)
{
  int32_t number = -1;

  for (int32_t v = 0, first = 0; v < vertex_count; first = end[v++])
    parts->count += SortBucket(end[v] - first, entries + first);
  parts->vertices = ShaleArray(parts->count, size * sizeof(int32_t));
  if (!parts->vertices) return false;
  for (int32_t v = 0, first = 0; v < vertex_count; first = end[v++])
    for (int32_t i = first; i < end[v]; i++) {
      if (i == first || Key(&entries[i]) != Key(&entries[i - 1])) {
        int32_t *vertices = parts->vertices + (size_t)++number * size;

        vertices[0] = v;
        vertices[1] = entries[i].second;
        if (size == 3) vertices[2] = entries[i].third;
      }
      parts->number[entries[i].slot] = number;
    }
  return true;
}

static bool FindParts(const Pattern *pattern, int32_t vertex_count, int32_t count,
                      const int32_t *simplices, ShaleParts *parts)
{
  const size_t slots = (size_t)count * pattern->parts;
  int32_t *end = calloc((size_t)vertex_count + 1, sizeof *end);
  Entry *entries = ShaleArray(slots, sizeof *entries);
  bool ok;

  *parts = (ShaleParts){.number = ShaleArray(slots, sizeof(int32_t))};
  ok = end && entries && parts->number && slots <= INT32_MAX;
  if (ok) FillBuckets(pattern, vertex_count, count, simplices, end, entries);
  ok = ok && NumberBuckets(pattern->size, vertex_count, end, entries, parts);
  if (!ok) ShalePartsDestroy(parts);
  free(end);
  free(entries);
  return ok;
}

bool ShalePartsFacets(int32_t vertex_count, int32_t count, int corners, const int32_t *simplices,
                      ShaleParts *facets)
{
  static const Pattern triangle = {3, 3, 2, {{1, 2}, {0, 2}, {0, 1}}};
  static const Pattern tetrahedron = {4, 4, 3, {{1, 2, 3}, {0, 2, 3}, {0, 1, 3}, {0, 1, 2}}};

  return FindParts(corners == 3 ? &triangle : &tetrahedron, vertex_count, count, simplices, facets);
}

bool ShalePartsEdges(const ShalePiece *piece, ShaleParts *edges)
{
  const Pattern pattern = {
      piece->dim + 1, 3 * (piece->dim - 1), 2, {{0, 1}, {0, 2}, {1, 2}, {0, 3}, {1, 3}, {2, 3}}};

  return FindParts(&pattern, piece->vertex_count, piece->cell_count, piece->cells, edges);
}

int32_t ShalePartsFind(const ShaleParts *parts, int size, int32_t *vertices)
{
  SortVertices(size, vertices);
  for (int32_t low = 0, high = parts->count; low < high;) {
    const int32_t middle = low + (high - low) / 2;
    const int32_t *part = parts->vertices + (size_t)middle * size;
    int k = 0;

    while (k < size && part[k] == vertices[k]) k++;
    if (k == size) return middle;
    if (part[k] < vertices[k]) low = middle + 1;
    else high = middle;
  }
  return -1;
}

void ShalePartsDestroy(ShaleParts *parts)
{
  free(parts->vertices);
  free(parts->number);
  *parts = (ShaleParts){0};
}
