#include "mesher/list.h"

#include "text/text.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>

static void *Require(void *memory)
{
  if (memory) return memory;
  (void)fputs("shaleflow-mesh: error: out of memory; use a larger -size or fewer fractures\n",
              stderr);
  _Exit(EXIT_FAILURE);
}

void *Allocate(size_t count, size_t size)
{
  return Require(calloc(count ? count : 1, size));
}

char *CopyText(const char *text)
{
  return Require(strdup(text));
}

void *ListGrow(void *items, int count, int *capacity, size_t size)
{
  size_t room = items ? (size_t)*capacity : 0;

  if (count > INT_MAX / 2 || !ShaleReserve(&items, &room, (size_t)count, size)) items = NULL;
  *capacity = (int)room;
  return Require(items);
}

void ListSort(void *items, int count, size_t size, int (*compare)(const void *, const void *))
{
  if (count > 1) qsort(items, (size_t)count, size, compare);
}

int *ClustersCreate(int count)
{
  return ShaleSetsInit(Allocate(count, sizeof(int)), count);
}
