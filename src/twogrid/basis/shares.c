/* Smoothed aggregation with truncation. chi_c, the partition of unity's function for cell c, starts
   as the cell's indicator; its value at a row is that row's share in the cell. Each step is damped
   Jacobi on the graph's Laplacian,
     chi_i <- (1 - omega) chi_i + omega sum_j w_ij chi_j / (D_i + s_i),
   after which a row drops its small shares and scales the rest to sum to one. The sinks s_i count
   as couplings to one more cell, the ground, which has no column in P. So the functions fall
   towards a Dirichlet boundary. */
#include "twogrid/basis/shares.h"
#include "twogrid/matrix/numbering.h"

/* Shares below this are dropped after the last step, which bounds the entries of P. */
static const float last_floor = 0.05F;

enum { GROUND = -1 };

typedef struct {
  PetscInt count, cell[MOST_SHARES];
  float weight[MOST_SHARES];
} Shares;

typedef struct {
  const Graph *graph;
  Numbering cells; /* the ground is the first after this rank's own */
  Shares *last, *next;
  PetscInt sent, *sent_row; /* the rows that other ranks read */
  MPI_Datatype type;
  Buffer sums; /* one for each cell, all zero between rows */
} Diffuser;

/* Keeps the largest weights above the floor, lowered by it so that they fall to zero smoothly, and
   scales them to sum to one. */
static inline void Trim(int count, const PetscInt cell[], const float weight[], float least,
                        PetscInt most, Shares *kept)
{
  float sum = 0, largest = 0;
  int left = 0;

  for (int k = 0; k < count; k++) largest = PetscMax(largest, weight[k]);
  least = PetscMin(least, largest / 2);
  for (int k = 0; k < count; k++) {
    int place = left;
    if (weight[k] <= 1.2F * least) continue;
    if (place == most) {
      place = 0;
      for (int m = 1; m < most; m++)
        if (kept->weight[m] < kept->weight[place]) place = m;
      if (kept->weight[place] >= weight[k] - least) continue;
    } else left++;
    kept->cell[place] = cell[k];
    kept->weight[place] = weight[k] - least;
  }
  for (int k = 0; k < left; k++) sum += kept->weight[k];
  kept->count = left;
  for (int k = 0; k < left; k++) kept->weight[k] /= sum;
}

/* Adds to the sums, and lists the cells that are new to them. Returns the list's new length. */
static inline int Add(const Shares *restrict shares, float factor, float sums[restrict], int count,
                      PetscInt listed[restrict])
{
  for (int m = 0; m < shares->count; m++) {
    const PetscInt cell = listed[count] = shares->cell[m];
    const float sum = sums[cell];
    uint32_t bits; /* quicker to test than a float */

    memcpy(&bits, &sum, sizeof bits);
    count += !bits;
    sums[cell] = sum + factor * shares->weight[m];
  }
  return count;
}

static void Step(const Diffuser *d, float omega, PetscBool sinks, float least, PetscInt most)
{
  enum { ROOM = 128 };
  const Graph *graph = d->graph;
  const Shares *last = d->last, ground = {1, {d->cells.owned}, {1}};
  float *sums = d->sums.data, weight[ROOM + MOST_SHARES];
  PetscInt cell[ROOM + MOST_SHARES];

  for (PetscInt i = 0; i < graph->rows->count; i++) {
    if (!GraphHas(graph, i)) {
      d->next[i] = graph->leader[i] == i ? d->last[i] : d->next[graph->leader[i]];
      continue;
    }
    const float sink = sinks ? graph->sink[i] : 0, factor = omega / (1 + sink);
    /* Weaker couplings bring too little to outlast Trim, and under a tenth together. */
    const float faint = PetscMin(0.005F, 0.1F / (float)(graph->start[i + 1] - graph->start[i]));
    int count = Add(&last[i], 1 - omega, sums, 0, cell);

    if (sink > 1e-4F) count = Add(&ground, factor * sink, sums, count, cell);
    for (PetscInt k = graph->start[i]; k < graph->start[i + 1] && count < ROOM; k++) {
      const float share = factor * graph->weight[k];
      if (share > faint) count = Add(&last[graph->column[k]], share, sums, count, cell);
    }
    for (int k = 0; k < count; k++) {
      weight[k] = sums[cell[k]];
      sums[cell[k]] = 0;
    }
    if (count) Trim(count, cell, weight, least, most, &d->next[i]);
    else d->next[i] = d->last[i];
  }
}

/* Brings the ghosts' shares up to date. They travel with global numbers. */
static PetscErrorCode Exchange(Diffuser *d)
{
  const Rows *rows = d->graph->rows;
  Shares *shares = d->last;

  PetscFunctionBegin;
  for (PetscInt k = 0; k < d->sent; k++) {
    Shares *own = &shares[d->sent_row[k]];
    for (int m = 0; m < own->count; m++) own->cell[m] = NumberingGlobal(&d->cells, own->cell[m]);
  }
  PetscCall(HaloSend(d->graph->halo, d->type, shares, shares + rows->count));
  for (PetscInt k = 0; k < d->sent + rows->ghosts; k++) {
    Shares *own = &shares[k < d->sent ? d->sent_row[k] : rows->count + k - d->sent];
    PetscCall(NumberingAdd(&d->cells, own->count, own->cell));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Start(const Graph *graph, const Cells *cells, PetscBool sinks, Diffuser *d)
{
  const PetscInt n = graph->rows->count, columns = n + graph->rows->ghosts, *readers;
  PetscInt ground = GROUND;

  PetscFunctionBegin;
  *d = (Diffuser){.graph = graph, .cells = NumberingStart(cells->first, cells->count)};
  PetscCall(NumberingAdd(&d->cells, 1, &ground));
  PetscCall(PetscMalloc3(columns + 1, &d->last, columns + 1, &d->next, n, &d->sent_row));
  PetscCall(PetscSFComputeDegreeBegin(graph->halo, &readers));
  PetscCall(PetscSFComputeDegreeEnd(graph->halo, &readers));
  for (PetscInt i = 0; i < n; i++)
    if (readers[i]) d->sent_row[d->sent++] = i;
  for (PetscInt j = 0; j < columns; j++) {
    d->last[j] = (Shares){cells->of[j] >= 0 || sinks, {cells->of[j]}, {1}};
    PetscCall(NumberingAdd(&d->cells, 1, d->last[j].cell));
  }
  PetscCallMPI(MPI_Type_contiguous(sizeof(Shares) / sizeof(int), MPI_INT, &d->type));
  PetscCallMPI(MPI_Type_commit(&d->type));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Truncation may remove a small cell's function altogether, which would leave a zero column in P.
   Such a cell gets the share last_floor at its first row. */
static PetscErrorCode KeepCells(const Diffuser *d, const Cells *cells)
{
  enum { LOST = -1, KEPT = -2 };
  const Graph *graph = d->graph;
  PetscInt *anchor;

  PetscFunctionBegin;
  PetscCall(PetscMalloc1(cells->count, &anchor));
  for (PetscInt c = 0; c < cells->count; c++) anchor[c] = LOST;
  for (PetscInt i = 0; i < graph->rows->count; i++)
    for (int m = 0; m < d->last[i].count; m++)
      if (d->last[i].cell[m] < cells->count) anchor[d->last[i].cell[m]] = KEPT;
  for (PetscInt i = 0; i < graph->rows->count; i++) {
    const PetscInt c = cells->of[i] - cells->first;
    Shares *own = &d->last[i];

    if (c < 0 || c >= cells->count || own->count == MOST_SHARES) continue;
    if (anchor[c] == LOST) anchor[c] = graph->leader[i];
    if (anchor[c] != graph->leader[i]) continue;
    for (int m = 0; m < own->count; m++) own->weight[m] *= 1 - last_floor;
    own->cell[own->count] = c;
    own->weight[own->count++] = last_floor;
  }
  PetscCall(PetscFree(anchor));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Rounds each row's running sum to multiples of GRAIN, so that its shares still sum to one exactly.
 */
static PetscErrorCode List(const Diffuser *d, Sparse *shares)
{
  const PetscInt n = d->graph->rows->count;
  PetscInt entries = 0, used = 0;

  PetscFunctionBegin;
  for (PetscInt i = 0; i < n; i++) entries += d->last[i].count;
  PetscCall(SparseCreate(n, entries, shares));
  for (PetscInt i = 0; i < n; shares->start[++i] = used) {
    const Shares *own = &d->last[i];
    double sum = 0, given = 0;
    for (int m = 0; m < own->count; m++) {
      sum += own->weight[m];
      const double whole = m + 1 < own->count ? (int)(sum / GRAIN + 0.5) * GRAIN : 1;
      shares->column[used] = NumberingGlobal(&d->cells, own->cell[m]);
      shares->value[used] = whole - given;
      used += shares->column[used] != GROUND;
      given = whole;
    }
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SharesDiffuse(const Graph *graph, const Cells *cells, Diffusion diffusion,
                             Sparse *shares)
{
  Diffuser d;

  PetscFunctionBegin;
  PetscCall(Start(graph, cells, diffusion.sinks, &d));
  const float early_floor = 0.08F / (float)PetscMax(diffusion.steps * diffusion.steps, 1);
  Shares *first = d.last, *second = d.next;
  for (PetscInt step = 1; step <= diffusion.steps; step++) {
    const int last = step == diffusion.steps;
    Shares *old = d.last;

    PetscCall(BufferReserve(&d.sums, d.cells.count * sizeof(float)));
    PetscCall(PetscMemzero(d.sums.data, d.cells.count * sizeof(float)));
    Step(&d, last ? 0.75F : 0.85F, diffusion.sinks, last ? last_floor : early_floor,
         last ? diffusion.most : MOST_SHARES);
    d.last = d.next;
    d.next = old;
    if (!last) PetscCall(Exchange(&d));
  }
  PetscCall(KeepCells(&d, cells));
  PetscCall(List(&d, shares));
  PetscCall(PetscFree3(first, second, d.sent_row));
  PetscCall(BufferFree(&d.sums));
  PetscCall(NumberingDestroy(&d.cells));
  PetscCallMPI(MPI_Type_free(&d.type));
  PetscFunctionReturn(PETSC_SUCCESS);
}
