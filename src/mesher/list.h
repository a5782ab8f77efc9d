/* Growing arrays. Running out of memory ends the program with a message. */
#pragma once
#include "base/sets.h"

#include <stdbool.h>
#include <stdlib.h>

#define LIST(Type)                                                                                 \
  struct {                                                                                         \
    Type *items;                                                                                   \
    int count, capacity;                                                                           \
  }

/* The item may be a compound literal, but must not point into the list, which may move. */
#define APPEND(list, ...)                                                                          \
  ((list).items = ListGrow((list).items, (list).count, &(list).capacity, sizeof *(list).items),    \
   (list).items[(list).count++] = (__VA_ARGS__))

#define SORT(list, compare) ListSort((list).items, (list).count, sizeof *(list).items, compare)

#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

typedef LIST(int) Indices;

/* Zeroed memory; never NULL. */
void *Allocate(size_t count, size_t size) __attribute__((returns_nonnull));
char *CopyText(const char *text) __attribute__((returns_nonnull));
void *ListGrow(void *items, int count, int *capacity, size_t size) __attribute__((returns_nonnull));
void ListSort(void *items, int count, size_t size, int (*compare)(const void *, const void *));

/* Disjoint sets for base/sets.h, of one item each. The caller frees them. */
int *ClustersCreate(int count);
