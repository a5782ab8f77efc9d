#include "twogrid/direct/cholesky.h"

typedef struct {
  double *front, *stack;
  size_t used;               /* of the stack of Schur complements */
  PetscInt *pending, top;    /* the supernodes that left them */
  PetscInt *place, *renamed; /* of the unknowns in the front in hand */
} Assembly;

static void Assemble(const Cholesky *c, const Supernode *node, const double value[], Assembly *a)
{
  const PetscInt pivots = node->front.pivots, n = pivots + node->front.rest;

  for (PetscInt j = 0; j < n; j++) {
    a->place[j < pivots ? node->first + j : c->index[node->index + j - pivots]] = j;
    memset(a->front + (size_t)j * n + j, 0, (n - j) * sizeof(double));
  }
  for (PetscInt j = 0; j < (pivots ? pivots : n); j++)
    for (PetscInt k = c->entry_start[node->first + j]; k < c->entry_start[node->first + j + 1]; k++)
      a->front[(size_t)j * n + a->place[c->entry_row[k]]] += value[c->entry[k]];
  for (PetscInt k = 0; k < node->children; k++) {
    const Supernode *child = &c->supernode[a->pending[--a->top]];
    const PetscInt rest = child->front.rest;
    for (PetscInt m = 0; m < rest; m++) a->renamed[m] = a->place[c->index[child->index + m]];
    a->used -= Triangle(rest);
    FrontAdd(n, a->front, rest, a->renamed, a->stack + a->used);
  }
}

static void EliminateOne(PetscInt rest, double front[], Pivoting *pivoting, double column[],
                         double schur[])
{
  column[0] = PivotingScale(pivoting, &front[0]);
  for (PetscInt i = 1; i <= rest; i++) column[i] = front[i] * column[0];
  for (PetscInt j = 1; j <= rest; j++)
    for (PetscInt i = j; i <= rest; i++)
      *schur++ = front[(size_t)j * (rest + 1) + i] - column[i] * column[j];
}

PetscErrorCode CholeskyFactor(Cholesky *c, const double value[], Pivoting *pivoting, double schur[])
{
  Assembly a = {0};

  PetscFunctionBegin;
  if (!c->factor) PetscCall(PetscMalloc2(c->bytes + 1, &c->factor, c->widest + 2 * QUAD, &c->work));
  PetscCall(PetscMalloc5((size_t)c->widest * c->widest + 1, &a.front, c->stack + 1, &a.stack,
                         c->supernodes + 1, &a.pending, c->size, &a.place, c->widest, &a.renamed));
  for (PetscInt s = 0; s <= c->supernodes; s++) {
    const Supernode *node = &c->supernode[s];
    Assemble(c, node, value, &a);
    void *factor = c->factor + node->factor;
    double *update = s < c->supernodes ? a.stack + a.used : schur;
    if (node->front.pivots == 1) EliminateOne(node->front.rest, a.front, pivoting, factor, update);
    else PetscCall(FrontEliminate(node->front, a.front, pivoting, factor, update));
    a.used += Triangle(node->front.rest);
    a.pending[a.top++] = s;
  }
  PetscCall(PetscFree5(a.front, a.stack, a.pending, a.place, a.renamed));
  PetscFunctionReturn(PETSC_SUCCESS);
}

void CholeskyForward(const Cholesky *c, double x[])
{
  for (const Supernode *node = c->supernode; node < c->supernode + c->supernodes; node++) {
    const Front front = node->front;
    const int32_t *index = c->index + node->index;
    double *own = c->work, *rest = own + Padded(front.pivots);

    if (front.pivots == 1) {
      const double *column = (const double *)(c->factor + node->factor);
      const double y = x[node->first] *= column[0];
      for (PetscInt k = 0; k < front.rest; k++) x[index[k]] -= column[k + 1] * y;
      continue;
    }
    memset(own, 0, (Padded(front.pivots) + Padded(front.rest)) * sizeof *own);
    memcpy(own, x + node->first, front.pivots * sizeof *own);
    FrontForward(front, c->factor + node->factor, c->single, own);
    memcpy(x + node->first, own, front.pivots * sizeof *own);
    for (PetscInt k = 0; k < front.rest; k++) x[index[k]] += rest[k];
  }
}

void CholeskyBackward(const Cholesky *c, double x[])
{
  for (PetscInt s = c->supernodes - 1; s >= 0; s--) {
    const Supernode *node = &c->supernode[s];
    const Front front = node->front;
    const int32_t *index = c->index + node->index;
    double *own = c->work, *rest = own + Padded(front.pivots);

    if (front.pivots == 1) {
      const double *column = (const double *)(c->factor + node->factor);
      double y = x[node->first];
      for (PetscInt k = front.rest - 1; k >= 0; k--) y -= column[k + 1] * x[index[k]];
      x[node->first] = y * column[0];
      continue;
    }
    memset(rest - QUAD, 0, QUAD * sizeof *own);
    memset(rest + Padded(front.rest) - QUAD, 0, QUAD * sizeof *own);
    for (PetscInt k = 0; k < front.rest; k++) rest[k] = x[index[k]];
    memcpy(own, x + node->first, front.pivots * sizeof *own);
    FrontBackward(front, c->factor + node->factor, c->single, own);
    memcpy(x + node->first, own, front.pivots * sizeof *own);
  }
}

PetscErrorCode CholeskyDestroy(Cholesky *c)
{
  PetscFunctionBegin;
  PetscCall(PetscFree(c->position));
  PetscCall(PetscFree(c->supernode));
  PetscCall(PetscFree(c->index));
  PetscCall(PetscFree(c->entry_start));
  PetscCall(PetscFree(c->entry));
  PetscCall(PetscFree(c->entry_row));
  PetscCall(PetscFree2(c->factor, c->work));
  PetscFunctionReturn(PETSC_SUCCESS);
}
