/* Patches from the matrix graph, which follow any grading. Each rank splits its rows into cells
   around seeds; the cells' indicator functions then diffuse, across ranks too, into a smooth
   partition of unity. */
#include "twogrid/basis/cover.h"

enum { MOST_PATCHES = 7 }; /* at one row */

/* Smaller shares are dropped: at the end to bound the overlap, before that only to save work. */
static const float last_floor = 0.05F, early_floor = 1e-4F;

typedef struct {
  int32_t count, patch[MOST_PATCHES];
  float weight[MOST_PATCHES];
} Shares;

typedef struct {
  PetscInt *cell, *distance, *queue; /* for each row: its nearest seed, and how many edges away */
  PetscInt count;
} Cells;

/* Takes over the rows within the radius that are nearer to this seed than to any other. */
static void Grow(const Problem *problem, PetscInt seed, PetscInt radius, Cells *cells)
{
  /* More than a ball of a 3D mesh holds: it bounds the cells of a graph that is no mesh. */
  const PetscInt most = 8 * (radius + 1) * (radius + 1) * (radius + 1);
  PetscInt tail = 1;

  cells->queue[0] = seed;
  cells->distance[seed] = 0;
  for (PetscInt head = 0; head < tail; head++) {
    const PetscInt i = cells->queue[head], next = cells->distance[i] + 1;
    cells->cell[i] = cells->count;
    if (next > radius) continue;
    const Row row = RowsAt(&problem->rows, i);
    for (PetscInt k = 0; k < row.length && tail < most; k++) {
      const PetscInt j = row.column[k];
      if (j >= problem->rows.count || cells->distance[j] <= next || !(problem->diagonal[j] > 0))
        continue;
      cells->distance[j] = next;
      cells->queue[tail++] = j;
    }
  }
  cells->count++;
}

static PetscErrorCode StartFromCells(const Problem *problem, PetscInt radius, Shares shares[],
                                     PetscInt *patches)
{
  const PetscInt n = problem->rows.count;
  Cells cells = {0};
  PetscInt end;

  PetscFunctionBegin;
  PetscCall(PetscMalloc3(n, &cells.cell, n, &cells.distance, n, &cells.queue));
  for (PetscInt i = 0; i < n; i++) cells.distance[i] = radius + 1;
  for (PetscInt i = 0; i < n; i++)
    if (problem->diagonal[i] > 0 && cells.distance[i] > radius) Grow(problem, i, radius, &cells);
  PetscCallMPI(MPI_Scan(&cells.count, &end, 1, MPIU_INT, MPI_SUM, problem->rows.comm));
  PetscCallMPI(MPI_Allreduce(&cells.count, patches, 1, MPIU_INT, MPI_SUM, problem->rows.comm));
  for (PetscInt i = 0; i < n; i++)
    if (problem->diagonal[i] > 0)
      shares[i] = (Shares){1, {(int32_t)(end - cells.count + cells.cell[i])}, {1}};
  PetscCall(PetscFree3(cells.cell, cells.distance, cells.queue));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Keeps the largest weights above the floor, lowered by it so that they fall to zero smoothly, and
   scales them to sum to one. */
static Shares Trim(int count, int32_t patch[], float weight[], float floor_share)
{
  Shares kept = {0};
  float sum = 0, largest = 0;

  for (int k = 0; k < count; k++) {
    sum += weight[k];
    largest = PetscMax(largest, weight[k]);
  }
  const float least = PetscMin(floor_share * sum, largest / 2);
  for (int k = 0; k < count; k++) {
    int place = kept.count;
    if (weight[k] <= 1.2F * least) continue;
    if (place == MOST_PATCHES) {
      place = 0;
      for (int m = 1; m < MOST_PATCHES; m++)
        if (kept.weight[m] < kept.weight[place]) place = m;
      if (kept.weight[place] >= weight[k] - least) continue;
    } else kept.count++;
    kept.patch[place] = patch[k];
    kept.weight[place] = weight[k] - least;
  }
  sum = 0;
  for (int k = 0; k < kept.count; k++) sum += kept.weight[k];
  for (int k = 0; k < kept.count; k++) kept.weight[k] /= sum;
  return kept;
}

/* The mean over a row and its neighbours. The sums, one for each patch, are left at zero. */
static Shares Average(Row row, const Shares shares[], float sums[], float floor_share)
{
  enum { ROOM = 64 };
  int32_t patch[ROOM + MOST_PATCHES];
  float weight[ROOM + MOST_PATCHES];
  int count = 0;

  for (PetscInt k = 0; k < row.length && count < ROOM; k++) {
    const Shares *other = &shares[row.column[k]];
    for (int m = 0; m < other->count; m++) {
      patch[count] = other->patch[m];
      count += sums[other->patch[m]] == 0;
      sums[other->patch[m]] += other->weight[m];
    }
  }
  for (int k = 0; k < count; k++) {
    weight[k] = sums[patch[k]];
    sums[patch[k]] = 0;
  }
  return Trim(count, patch, weight, floor_share);
}

/* The row whose weights row i takes. Different weights at the two ends of an edge that holds most
   of a row's coupling would give every basis function a large energy. */
static PetscInt Leader(const Problem *problem, PetscInt i)
{
  PetscReal coupling;
  const PetscInt j = ProblemDominantNeighbour(problem, i, &coupling);

  if (j < 0) return i;
  if (problem->diagonal[j] != problem->diagonal[i])
    return problem->diagonal[j] > problem->diagonal[i] ? j : i;
  return RowsGlobalColumn(&problem->rows, j) < problem->rows.first_row + i ? j : i;
}

static PetscErrorCode ListShares(const Problem *problem, const Shares shares[], Cover *cover)
{
  const PetscInt n = problem->rows.count;

  PetscFunctionBegin;
  PetscCall(PetscCalloc1(n + 1, &cover->start));
  for (PetscInt i = 0; i < n; i++) cover->start[i + 1] = shares[Leader(problem, i)].count;
  Accumulate(n, cover->start);
  PetscCall(PetscMalloc1(cover->start[n], &cover->patch));
  PetscCall(PetscMalloc1(cover->start[n], &cover->weight));
  for (PetscInt i = 0; i < n; i++) {
    const Shares *own = &shares[Leader(problem, i)];
    PetscReal sum = 0;
    for (int k = 0; k < own->count; k++) sum += own->weight[k];
    for (int k = 0; k < own->count; k++) {
      cover->patch[cover->start[i] + k] = own->patch[k];
      cover->weight[cover->start[i] + k] = own->weight[k] / sum;
    }
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode CoverFromGraph(const Problem *problem, PetscReal width, Cover *cover)
{
  const Rows *rows = &problem->rows;
  const PetscInt n = rows->count, radius = (PetscInt)round(width) - 1;
  /* Diffusion spreads as the root of the steps, and is to reach about half a cell. */
  const PetscInt steps = (PetscInt)ceil(width * width * 0.18);
  Shares *shares, *next;
  MPI_Datatype type;
  PetscSF halo;
  float *sums;

  PetscFunctionBegin;
  cover->width = (PetscReal)radius + 1;
  PetscCall(PetscCalloc1(n + rows->ghosts + 1, &shares));
  PetscCall(PetscCalloc1(n + rows->ghosts + 1, &next));
  PetscCall(StartFromCells(problem, radius, shares, &cover->patches));
  PetscCall(PetscCalloc1(cover->patches, &sums));
  PetscCall(RowsCreateHalo(rows, &halo));
  PetscCallMPI(MPI_Type_contiguous(sizeof(Shares) / sizeof(int), MPI_INT, &type));
  PetscCallMPI(MPI_Type_commit(&type));
  PetscCall(HaloSend(halo, type, shares, shares + n));
  for (PetscInt step = 1; step <= steps; step++) {
    Shares *last = shares;
    for (PetscInt i = 0; i < n; i++) {
      if (!last[i].count) continue;
      next[i] = Average(RowsAt(rows, i), last, sums, step == steps ? last_floor : early_floor);
      if (!next[i].count) next[i] = last[i];
    }
    shares = next;
    next = last;
    PetscCall(HaloSend(halo, type, shares, shares + n));
  }
  PetscCall(PetscSFDestroy(&halo));
  PetscCallMPI(MPI_Type_free(&type));
  PetscCall(PetscFree(next));
  PetscCall(PetscFree(sums));
  PetscCall(ListShares(problem, shares, cover));
  PetscCall(PetscFree(shares));
  PetscFunctionReturn(PETSC_SUCCESS);
}
