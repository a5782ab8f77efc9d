#include "twogrid/basis/graph.h"

/* Subtracts the sum of a row's positive entries from its conductances, the weakest first. On
   stretched bilinear cells that leaves exactly the couplings along the strong direction. Weights
   within a factor of `band` count as equal and lose the same fraction, so round-off breaks no tie.
 */
static void Cancel(PetscInt count, double weight[], double positive)
{
  const double band = 1.5;
  double low = INFINITY, under_low = 0, under_high = 0;

  for (PetscInt k = 0; k < count; k++) low = PetscMin(low, weight[k]);
  low = PetscMax(low, positive / (double)count / 2);
  while (under_high < positive) {
    if (under_high > 0) low *= band;
    under_low = under_high;
    under_high = 0;
    for (PetscInt k = 0; k < count; k++) under_high += weight[k] < band * low ? weight[k] : 0;
  }
  const double kept = (under_high - positive) / (under_high - under_low);
  for (PetscInt k = 0; k < count; k++)
    weight[k] *= weight[k] >= band * low ? 1 : weight[k] < low && under_low > 0 ? 0 : kept;
}

typedef struct {
  PetscInt count;
  int32_t *column;
  double *weight;
  double sum, positive, sink;
} Couplings;

/* Adds the entries of row i, which the leader stands for. */
static inline void Collect(const Problem *problem, const PetscInt leader[], PetscInt i,
                           Couplings *c)
{
  const Row row = RowsAt(&problem->rows, i);

  for (PetscInt k = 0; k < row.length; k++) {
    const PetscInt j = row.column[k] < problem->rows.count ? leader[row.column[k]] : row.column[k];
    const double entry = row.value[k];
    const int coupled = j != leader[i] && problem->diagonal[j] > 0;

    c->sink += j == leader[i] || coupled ? entry : 0;
    c->positive += coupled && entry > 0 ? entry : 0;
    c->column[c->count] = (int32_t)j;
    c->weight[c->count] = -entry;
    c->sum -= coupled && entry < 0 ? entry : 0;
    c->count += coupled && entry < 0;
  }
}

/* Each row's leader, and each leader's follower or -1. */
static void FindLeaders(const Problem *problem, PetscInt leader[], PetscInt follower[])
{
  for (PetscInt i = 0; i < problem->rows.count; i++) {
    PetscReal tie;
    const PetscInt j = problem->ties ? ProblemTiedNeighbour(problem, i, &tie) : -1;

    leader[i] = j >= 0 && j < i && leader[j] == j && follower[j] < 0 ? j : i;
    follower[i] = -1;
    if (leader[i] != i) follower[j] = i;
  }
}

static void Store(Couplings *c, PetscInt i, Graph *graph)
{
  PetscInt used = graph->start[i];
  double sum = c->sum, largest = 0;

  if (c->positive > 1e-3 * sum && c->positive < 0.999 * sum) {
    Cancel(c->count, c->weight, c->positive);
    sum -= c->positive;
  }
  const double inverse = sum > 0 ? 1 / sum : 0;
  for (PetscInt k = 0; k < c->count; k++) {
    largest = PetscMax(largest, c->weight[k]);
    graph->column[used] = c->column[k];
    graph->weight[used] = (float)(c->weight[k] * inverse);
    used += graph->weight[used] > 1e-20F;
  }
  graph->start[i + 1] = used;
  graph->diagonal[i] = sum;
  graph->strongest[i] = largest;
  graph->sink[i] = (float)PetscMin(PetscMax(c->sink * inverse, 0), 1e6);
}

PetscErrorCode GraphCreate(const Problem *problem, Graph *graph)
{
  const Rows *rows = &problem->rows;
  const PetscInt n = rows->count, columns = n + rows->ghosts, room = 2 * RowsLongest(rows) + 1;
  PetscInt *follower;
  int32_t *column;
  double *weight;

  PetscFunctionBegin;
  *graph = (Graph){.rows = rows};
  PetscCall(RowsCreateHalo(rows, &graph->halo));
  PetscCall(PetscMalloc7(n + 1, &graph->start, RowsEntries(rows) + 1, &graph->column,
                         RowsEntries(rows) + 1, &graph->weight, n, &graph->sink, n, &graph->leader,
                         columns + 1, &graph->diagonal, columns + 1, &graph->strongest));
  PetscCall(PetscMalloc3(n, &follower, room, &column, room, &weight));
  FindLeaders(problem, graph->leader, follower);
  graph->start[0] = 0;
  for (PetscInt i = 0; i < n; i++) {
    Couplings couplings = {.column = column, .weight = weight};
    const PetscInt leader = graph->leader[i];

    if (leader == i && problem->diagonal[i] > 0) Collect(problem, graph->leader, i, &couplings);
    if (follower[i] >= 0) Collect(problem, graph->leader, follower[i], &couplings);
    Store(&couplings, i, graph);
    graph->diagonal[i] = graph->diagonal[leader];
    graph->strongest[i] = graph->strongest[leader];
  }
  PetscCall(PetscFree3(follower, column, weight));
  PetscCall(HaloSend(graph->halo, MPI_DOUBLE, graph->diagonal, graph->diagonal + n));
  PetscCall(HaloSend(graph->halo, MPI_DOUBLE, graph->strongest, graph->strongest + n));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode GraphDestroy(Graph *graph)
{
  PetscFunctionBegin;
  PetscCall(PetscSFDestroy(&graph->halo));
  PetscCall(PetscFree7(graph->start, graph->column, graph->weight, graph->sink, graph->leader,
                       graph->diagonal, graph->strongest));
  PetscFunctionReturn(PETSC_SUCCESS);
}
