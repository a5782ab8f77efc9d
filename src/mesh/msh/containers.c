/* The reader's containers. They grow with what a file holds, never with what it claims. */
#include "mesh/msh/file.h"

#include "base/hash.h"
#include "text/text.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_GROUPS_OF_ELEMENT = 256, MAX_ITEMS = INT32_MAX / 4 };

void *MshAppend(MshFile *file, MshList *list, size_t size)
{
  if (!MshOk(file)) return NULL;
  if (list->count == MAX_ITEMS || !ShaleReserve(&list->items, &list->capacity, list->count, size)) {
    MshNoMemory(file);
    return NULL;
  }
  return (char *)list->items + list->count++ * size;
}

const int64_t *MshPair(const MshIndex *index, int32_t number)
{
  return (const int64_t *)index->pairs.items + (size_t)2 * number;
}

static int32_t *Slot(const MshIndex *index, int64_t a, int64_t b)
{
  for (size_t i = ShaleHash(ShaleHash(0, a), b);; i++) {
    int32_t *slot = &index->table[i & (index->size - 1)];

    if (*slot < 0 || (MshPair(index, *slot)[0] == a && MshPair(index, *slot)[1] == b)) return slot;
  }
}

int32_t MshFind(const MshIndex *index, int64_t a, int64_t b)
{
  return index->size ? *Slot(index, a, b) : -1;
}

static bool Grow(MshIndex *index)
{
  const size_t size = index->size ? 2 * index->size : 64;
  int32_t *table = ShaleArray(size, sizeof *table);

  if (!table) return false;
  free(index->table);
  index->table = memset(table, -1, size * sizeof *table);
  index->size = size;
  for (int32_t i = 0; i < (int32_t)index->pairs.count; i++)
    *Slot(index, MshPair(index, i)[0], MshPair(index, i)[1]) = i;
  return true;
}

int32_t MshIntern(MshFile *file, MshIndex *index, int64_t a, int64_t b)
{
  int32_t *slot;
  int64_t *pair;

  if (2 * index->pairs.count >= index->size && !Grow(index)) {
    MshNoMemory(file);
    return -1;
  }
  slot = Slot(index, a, b);
  if (*slot < 0 && (pair = MshAppend(file, &index->pairs, 2 * sizeof *pair))) {
    pair[0] = a;
    pair[1] = b;
    *slot = (int32_t)index->pairs.count - 1;
  }
  return *slot;
}

void MshIndexDestroy(MshIndex *index)
{
  free(index->pairs.items);
  free(index->table);
}

int32_t MshSetAdd(MshFile *file, int32_t set, int32_t group)
{
  int count = 0;

  for (int32_t s = set; s != MSH_EMPTY_SET; s = (int32_t)MshPair(&file->sets, s)[0], count++)
    if (MshPair(&file->sets, s)[1] == group) return set;
  if (count == MAX_GROUPS_OF_ELEMENT)
    ShaleFail(file->message, "%s: an element is in more than %d physical groups", file->path,
              count);
  return MshOk(file) ? MshIntern(file, &file->sets, set, group) : set;
}

int32_t MshSetUnion(MshFile *file, int32_t set, int32_t other)
{
  if (set == MSH_EMPTY_SET) return other;
  for (int32_t s = other; s != MSH_EMPTY_SET; s = (int32_t)MshPair(&file->sets, s)[0])
    set = MshSetAdd(file, set, (int32_t)MshPair(&file->sets, s)[1]);
  return set;
}
