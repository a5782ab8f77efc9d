#include "mesher/list.h"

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
  if (items && count < *capacity) return items;
  if (count > INT_MAX / 2) return Require(NULL);
  *capacity = count < 8 ? 16 : 2 * count;
  return Require(realloc(items, (size_t)*capacity * size));
}

void ListSort(void *items, int count, size_t size, int (*compare)(const void *, const void *))
{
  if (count > 1) qsort(items, (size_t)count, size, compare);
}

int *ClustersCreate(int count)
{
  int *parents = Allocate(count, sizeof *parents);

  for (int i = 0; i < count; i++) parents[i] = i;
  return parents;
}

int ClustersFind(int *parents, int item)
{
  while (parents[item] != item) item = parents[item] = parents[parents[item]];
  return item;
}

bool ClustersJoin(int *parents, int a, int b)
{
  a = ClustersFind(parents, a);
  b = ClustersFind(parents, b);
  parents[a] = b;
  return a != b;
}
