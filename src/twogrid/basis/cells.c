#include "twogrid/basis/cells.h"

/* A coupling is strong if it is this share of the strongest at both of its ends. */
static const double strong_share = 0.25;

/* How often rows that are left out look for a neighbour with a cell. */
enum { ROUNDS = 5 };

typedef struct {
  PetscInt radius, most;
  unsigned char *distance; /* to the nearest seed, in edges */
  PetscInt *queue;
} Growth;

/* Breadth-first search along strong couplings. The new cell takes each row within the radius that
   is nearer to this seed than to any earlier one. */
static void Grow(const Graph *graph, PetscInt seed, const Growth *growth, Cells *cells)
{
  const PetscInt n = graph->rows->count;
  unsigned char *distance = growth->distance;
  PetscInt *queue = growth->queue, tail = 1;

  queue[0] = seed;
  distance[seed] = 0;
  for (PetscInt head = 0; head < tail; head++) {
    const PetscInt i = queue[head], next = distance[i] + 1;
    const double scale = graph->diagonal[i] / strong_share, own = graph->strongest[i];

    cells->of[i] = cells->count;
    if (next > growth->radius) continue;
    for (PetscInt k = graph->start[i]; k < graph->start[i + 1] && tail < growth->most; k++) {
      const PetscInt j = graph->column[k];
      const int joins = (j < n) & (distance[j] > next) &
                        (scale * graph->weight[k] >= PetscMax(own, graph->strongest[j]));
      queue[tail] = j;
      tail += joins;
      distance[j] = joins ? (unsigned char)next : distance[j];
    }
  }
  if (tail > 1) cells->count++;
  else {
    cells->of[seed] = -1;
    distance[seed] = (unsigned char)(growth->radius + 1);
  }
}

PetscErrorCode CellsGrow(const Graph *graph, PetscInt radius, PetscInt most, Cells *cells)
{
  const PetscInt n = graph->rows->count, columns = n + graph->rows->ghosts;
  Growth growth = {.radius = radius, .most = most};

  PetscFunctionBegin;
  *cells = (Cells){0};
  PetscCall(PetscMalloc1(columns + 1, &cells->of));
  PetscCall(PetscMalloc2(columns, &growth.distance, most, &growth.queue));
  for (PetscInt j = 0; j < columns; j++) {
    cells->of[j] = -1;
    growth.distance[j] = j < n && GraphHas(graph, j) ? (unsigned char)(radius + 1) : 0;
  }
  for (PetscInt i = 0; i < n; i++)
    if (growth.distance[i] > radius) Grow(graph, i, &growth, cells);
  PetscCall(PetscFree2(growth.distance, growth.queue));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Equal couplings are told apart by a hash that is the same from both ends. */
static PetscInt StrongestNeighbour(const Graph *graph, PetscInt i)
{
  const uint64_t own = ShaleHashMix((uint64_t)graph->rows->first_row + (uint64_t)i);
  PetscInt best = -1;
  double largest = 0;

  for (PetscInt k = graph->start[i]; k < graph->start[i + 1]; k++) {
    const PetscInt j = graph->column[k];
    const double noise = Noise(own + ShaleHashMix((uint64_t)RowsGlobalColumn(graph->rows, j)));
    const double weight = graph->weight[k] * (1 + 0.2 * noise);
    if (weight <= largest || !(graph->diagonal[j] > 0)) continue;
    largest = weight;
    best = j;
  }
  return best;
}

/* The rows without a cell, and the neighbour that each would join. */
typedef struct {
  PetscInt count, *row, *parent;
} Loose;

static PetscErrorCode ShareCells(const Graph *graph, PetscInt of[])
{
  const PetscInt n = graph->rows->count;

  PetscFunctionBegin;
  for (PetscInt i = 0; i < n; i++) of[i] = of[graph->leader[i]];
  PetscCall(HaloSend(graph->halo, MPIU_INT, of, of + n));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Follows the parents, and gives each loose row the column that it reached: one with a cell, or
   a root, which is its own parent. A row that is too far from either becomes a root too. */
static PetscErrorCode FindRoots(const Graph *graph, const Cells *cells, Loose *loose)
{
  const Rows *rows = graph->rows;
  const PetscInt n = rows->count;
  PetscInt *mark;

  PetscFunctionBegin;
  PetscCall(PetscMalloc1(n + rows->ghosts + 1, &mark));
  for (PetscInt i = 0; i < n; i++) mark[i] = -1;
  for (PetscInt k = 0; k < loose->count; k++)
    mark[loose->row[k]] = RowsGlobalColumn(rows, loose->parent[k]);
  PetscCall(ShareCells(graph, mark));
  for (PetscInt k = 0; k < loose->count; k++) {
    const PetscInt own = rows->first_row + loose->row[k];
    if (mark[loose->parent[k]] == own && own < mark[loose->row[k]])
      loose->parent[k] = loose->row[k];
  }
  PetscCall(PetscArraycpy(mark, cells->of, n));
  for (PetscInt k = 0; k < loose->count; k++)
    if (loose->parent[k] == loose->row[k]) mark[loose->row[k]] = 0;
  for (int round = 0; round < ROUNDS; round++) {
    PetscCall(ShareCells(graph, mark));
    for (PetscInt k = 0; k < loose->count; k++) mark[loose->row[k]] = mark[loose->parent[k]];
  }
  for (PetscInt k = 0; k < loose->count; k++)
    if (mark[loose->row[k]] < 0) loose->parent[k] = loose->row[k];
  PetscCall(PetscFree(mark));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode CellsComplete(const Graph *graph, Cells *cells)
{
  const PetscInt n = graph->rows->count;
  PetscInt *of = cells->of;
  Loose loose = {0};

  PetscFunctionBegin;
  PetscCall(PetscMalloc2(n, &loose.row, n, &loose.parent));
  for (PetscInt i = 0; i < n; i++) {
    const PetscInt parent = of[i] < 0 ? StrongestNeighbour(graph, i) : -1;
    if (parent < 0) continue;
    loose.row[loose.count] = i;
    loose.parent[loose.count++] = parent;
  }
  PetscCall(FindRoots(graph, cells, &loose));
  for (PetscInt k = 0; k < loose.count; k++)
    if (loose.parent[k] == loose.row[k]) of[loose.row[k]] = cells->count++;
  PetscCallMPI(MPI_Scan(&cells->count, &cells->first, 1, MPIU_INT, MPI_SUM, graph->rows->comm));
  cells->first -= cells->count;
  for (PetscInt i = 0; i < n; i++) of[i] += of[i] < 0 ? 0 : cells->first;
  for (int round = 0; round < ROUNDS; round++) {
    PetscCall(ShareCells(graph, of));
    for (PetscInt k = 0; k < loose.count; k++) of[loose.row[k]] = of[loose.parent[k]];
  }
  PetscCall(ShareCells(graph, of));
  PetscCall(PetscFree2(loose.row, loose.parent));
  PetscFunctionReturn(PETSC_SUCCESS);
}
