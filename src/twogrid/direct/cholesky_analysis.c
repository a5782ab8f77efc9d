/* The structure of the factor: elimination tree, supernodes and their rows. */
#include "twogrid/direct/cholesky.h"

enum { SHORT_COLUMN = 6 }; /* up to this length, columns are faster alone than in padded blocks */

/* Groups the entries by the position of their earlier or later end, and gives the other end's. */
static PetscErrorCode GroupEntries(const Pattern *pattern, const PetscInt position[],
                                   PetscBool by_later, PetscInt **start, PetscInt **entry,
                                   PetscInt **other)
{
  PetscInt *key;

  PetscFunctionBegin;
  PetscCall(PetscMalloc1(pattern->entries, &key));
  PetscCall(PetscMalloc1(pattern->entries, other));
  for (PetscInt e = 0; e < pattern->entries; e++) {
    const PetscInt i = position[pattern->row[e]], j = position[pattern->column[e]];
    key[e] = by_later ? PetscMax(i, j) : PetscMin(i, j);
  }
  PetscCall(GroupByKey(pattern->entries, key, pattern->size, start, entry));
  for (PetscInt k = 0; k < pattern->entries; k++) {
    const PetscInt e = (*entry)[k];
    (*other)[k] = position[pattern->row[e]] + position[pattern->column[e]] - key[e];
  }
  PetscCall(PetscFree(key));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Each pivot's parent, or n for a root, and its column's entries below the diagonal. Row i of the
   factor is the union of the paths from the row's entries towards the root (Liu). */
static PetscErrorCode FindTree(const Pattern *pattern, const PetscInt position[], PetscInt parent[],
                               PetscInt below[])
{
  const PetscInt n = pattern->size - pattern->kept;
  PetscInt *start, *entry, *column, *visited;

  PetscFunctionBegin;
  PetscCall(GroupEntries(pattern, position, PETSC_TRUE, &start, &entry, &column));
  PetscCall(PetscCalloc1(n, &visited));
  for (PetscInt j = 0; j < n; j++) {
    parent[j] = n;
    below[j] = 0;
  }
  for (PetscInt i = 0; i < pattern->size; i++)
    for (PetscInt k = start[i], end = PetscMin(i, n); k < start[i + 1]; k++)
      for (PetscInt j = column[k]; j < end && visited[j] != i; j = parent[j]) {
        visited[j] = i;
        below[j]++;
        if (parent[j] == n) parent[j] = end;
      }
  PetscCall(PetscFree(start));
  PetscCall(PetscFree(entry));
  PetscCall(PetscFree(column));
  PetscCall(PetscFree(visited));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Renumbers the pivots so that each subtree is contiguous. */
static PetscErrorCode Postorder(PetscInt n, PetscInt position[], PetscInt parent[],
                                PetscInt below[])
{
  PetscInt *size, *end, *moved, *copy;

  PetscFunctionBegin;
  PetscCall(PetscCalloc4(n + 1, &size, n + 1, &end, n + 1, &moved, n + 1, &copy));
  for (PetscInt j = 0; j < n; j++) size[parent[j]] += ++size[j];
  end[n] = moved[n] = n;
  for (PetscInt j = n - 1; j >= 0; j--) {
    end[j] = moved[j] = end[parent[j]] - 1;
    end[parent[j]] -= size[j];
  }
  for (PetscInt j = 0; j < n; j++) {
    position[j] = moved[position[j]];
    copy[moved[j]] = moved[parent[j]];
    size[moved[j]] = below[j];
  }
  PetscCall(PetscArraycpy(parent, copy, n));
  PetscCall(PetscArraycpy(below, size, n));
  PetscCall(PetscFree4(size, end, moved, copy));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A column joins its child's supernode if that stores few more zeros, or fills up a block. */
static PetscErrorCode FindSupernodes(const PetscInt parent[], const PetscInt below[], Cholesky *c)
{
  const PetscInt n = c->size - c->kept;
  PetscInt *of, count = 0;
  double zeros = 0;

  PetscFunctionBegin;
  PetscCall(PetscMalloc1(n + 1, &of));
  for (PetscInt j = 0, pivots = 0; j < n; of[j++] = count - 1, pivots++) {
    const int child = j && parent[j - 1] == j;
    const double added = child ? (double)pivots * (double)(below[j] + 1 - below[j - 1]) : 0;
    const double free_room = pivots % QUAD ? 2.0 * (double)below[j] : 0;
    zeros += added;
    if (child && below[j] > SHORT_COLUMN &&
        (added <= free_room || zeros <= 16 + 0.05 * (double)pivots * (double)below[j]))
      continue;
    count++;
    pivots = 0;
    zeros = 0;
  }
  of[n] = c->supernodes = count;
  PetscCall(PetscCalloc1(count + 1, &c->supernode));
  for (PetscInt j = 0; j < n; j++) {
    Supernode *s = &c->supernode[of[j]];
    if (!s->front.pivots++) s->first = j;
    s->front.rest = below[j];
    c->supernode[of[parent[j]]].children += of[parent[j]] != of[j];
  }
  c->supernode[count].first = n;
  c->supernode[count].front.rest = c->kept;
  PetscCall(PetscFree(of));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static int Ascending(const void *a, const void *b)
{
  return *(const int32_t *)a - *(const int32_t *)b;
}

/* A supernode's other unknowns are those of its entries and of its children. */
static void ListRest(Cholesky *c, PetscInt s, const PetscInt children[], PetscInt listed[])
{
  const Supernode *node = &c->supernode[s];
  const PetscInt end = node->first + node->front.pivots;
  int32_t *list = c->index + node->index;
  size_t count = 0;

  for (PetscInt k = 0; k <= node->children; k++) {
    const Supernode *child = k < node->children ? &c->supernode[children[k]] : NULL;
    const PetscInt first = c->entry_start[node->first];
    const PetscInt length = child ? child->front.rest : c->entry_start[end] - first;
    for (PetscInt m = 0; m < length; m++) {
      const PetscInt i = child ? c->index[child->index + m] : c->entry_row[first + m];
      if (i < end || listed[i] == s + 1) continue;
      listed[i] = s + 1;
      list[count++] = (int32_t)i;
    }
  }
  qsort(list, count, sizeof *list, Ascending);
}

static PetscErrorCode LayOut(Cholesky *c)
{
  PetscInt *pending, *listed, top = 0;
  size_t indices = 0, stack = 0;

  PetscFunctionBegin;
  for (PetscInt s = 0; s <= c->supernodes; s++) {
    Supernode *node = &c->supernode[s];
    node->index = indices;
    node->factor = c->bytes;
    indices += node->front.rest;
    c->bytes += node->front.pivots == 1 ? (node->front.rest + 1) * sizeof(double)
                                        : FrontBytes(node->front, c->single);
    c->widest = PetscMax(c->widest, node->front.pivots + node->front.rest);
  }
  PetscCall(PetscMalloc1(indices + 1, &c->index));
  PetscCall(PetscCalloc2(c->supernodes + 1, &pending, c->size, &listed));
  for (PetscInt s = 0; s < c->supernodes; s++) {
    top -= c->supernode[s].children;
    ListRest(c, s, pending + top, listed);
    for (PetscInt k = 0; k < c->supernode[s].children; k++)
      stack -= Triangle(c->supernode[pending[top + k]].front.rest);
    stack += Triangle(c->supernode[s].front.rest);
    c->stack = PetscMax(c->stack, stack);
    pending[top++] = s;
  }
  for (PetscInt k = 0; k < c->kept; k++)
    c->index[c->supernode[c->supernodes].index + k] = (int32_t)(c->size - c->kept + k);
  PetscCall(PetscFree2(pending, listed));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode CholeskyAnalyse(const Pattern *pattern, PetscBool single, Cholesky *c)
{
  const PetscInt n = pattern->size - pattern->kept;
  PetscInt *parent, *below;

  PetscFunctionBegin;
  *c = (Cholesky){.size = pattern->size, .kept = pattern->kept, .single = single};
  PetscCall(PetscMalloc1(c->size, &c->position));
  PetscCall(PetscMalloc2(n, &parent, n, &below));
  PetscCall(OrderUnknowns(pattern, c->position));
  PetscCall(FindTree(pattern, c->position, parent, below));
  PetscCall(Postorder(n, c->position, parent, below));
  PetscCall(FindSupernodes(parent, below, c));
  PetscCall(PetscFree2(parent, below));
  PetscCall(
      GroupEntries(pattern, c->position, PETSC_FALSE, &c->entry_start, &c->entry, &c->entry_row));
  PetscCall(LayOut(c));
  PetscFunctionReturn(PETSC_SUCCESS);
}
