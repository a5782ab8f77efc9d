/* The scaling that makes a matrix symmetric. Each rank visits its rows as Prim's algorithm does,
   strong couplings first, and gives row i

     s_i = sum_j a_ij s_j / sum_j a_ji

   over the neighbours visited before. This is exact if an exact scaling exists, and otherwise
   leaves no seams, as a spanning tree would. Each connected part of a rank then has a free factor,
   which is fitted to the parts on other ranks. That is repeated for the parts that ever stronger
   couplings hold together, since a mismatch within a fracture is magnified by its contrast. */
#include "twogrid/repair/pairs.h"

enum { CLASSES = 4, VISITED = -1 };

static inline int Conducts(struct Pair pair)
{
  return pair.forward < 0 && pair.backward < 0;
}

/* From 0 for a coupling that matters to both rows, to CLASSES - 1. No scaling changes it. */
static inline int ClassOf(const Pairs *pairs, PetscInt i, PetscInt j, struct Pair pair)
{
  const double both = pair.forward * pair.backward, unit = pairs->diagonal[i] * pairs->diagonal[j];

  return (both < 1e-3 * unit) + (both < 1e-6 * unit) + (both < 1e-10 * unit);
}

/* The rows in the order of their visits, and the class of the coupling that led to each. */
typedef struct {
  PetscInt row, through;
} Step;

/* A queue of rows for each class of coupling, the strongest first. */
typedef struct {
  PetscInt *row[CLASSES], head[CLASSES], tail[CLASSES];
  signed char *best; /* the best class in which each row waits; CLASSES if in none */
} Queues;

static Step NextRow(Queues *queues)
{
  for (int c = 0; c < CLASSES; c++)
    while (queues->head[c] < queues->tail[c]) {
      const PetscInt i = queues->row[c][queues->head[c]++];
      if (queues->best[i] != VISITED) return (Step){i, c};
    }
  return (Step){-1, CLASSES};
}

static void Visit(const Pairs *pairs, PetscInt i, Queues *queues, double s[])
{
  const Row row = RowsAt(&pairs->rows, i);
  const struct Pair *pair = pairs->pair + pairs->start[i];
  double forward = 0, backward = 0;

  queues->best[i] = VISITED;
  for (PetscInt k = 0; k < row.length; k++) {
    const PetscInt j = row.column[k];
    if (j >= pairs->rows.count || !Conducts(pair[k])) continue;
    if (queues->best[j] == VISITED) {
      forward += pair[k].forward * s[j];
      backward += pair[k].backward;
    } else if (queues->best[j]) {
      const int c = ClassOf(pairs, i, j, pair[k]);
      if (c >= queues->best[j]) continue;
      queues->best[j] = (signed char)c;
      queues->row[c][queues->tail[c]++] = j;
    }
  }
  s[i] = backward < 0 ? forward / backward : 1;
}

static PetscErrorCode VisitAll(const Pairs *pairs, double s[], Step path[])
{
  const PetscInt n = pairs->rows.count;
  Queues queues = {0};

  PetscFunctionBegin;
  PetscCall(PetscMalloc5(n, &queues.row[0], n, &queues.row[1], n, &queues.row[2], n, &queues.row[3],
                         n, &queues.best));
  for (PetscInt i = 0; i < n; i++) queues.best[i] = CLASSES;
  for (PetscInt seed = 0; seed < n; seed++)
    for (Step step = {queues.best[seed] == VISITED ? -1 : seed, CLASSES}; step.row >= 0;
         step = NextRow(&queues)) {
      Visit(pairs, step.row, &queues, s);
      *path++ = step;
    }
  PetscCall(PetscFree5(queues.row[0], queues.row[1], queues.row[2], queues.row[3], queues.best));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A part's factor agrees with the part that `leader` names, by a global row. */
typedef struct {
  PetscInt leader;
  double factor, forward, backward;
} Part;

/* Each part adopts the lowest leader among its neighbours on other ranks, and the factor that
   balances its couplings to them. The ghosts' s and leaders are up to date. */
static int Adopt(const Pairs *pairs, int weakest, PetscInt count, const PetscInt border[],
                 const double s[], const PetscInt leader[], const PetscInt part[], Part parts[])
{
  int changed = 0;

  for (PetscInt m = 0; m < count; m++) {
    const PetscInt i = border[m];
    const Row row = RowsAt(&pairs->rows, i);
    Part *own = &parts[part[i]];

    for (PetscInt k = row.length - 1; k >= 0 && row.column[k] >= pairs->rows.count; k--) {
      const struct Pair pair = pairs->pair[pairs->start[i] + k];
      const PetscInt j = row.column[k];
      if (!Conducts(pair) || leader[j] >= leader[i] || leader[j] > own->leader) continue;
      if (ClassOf(pairs, i, j, pair) > weakest) continue;
      if (leader[j] < own->leader) *own = (Part){leader[j], own->factor, 0, 0};
      own->forward += pair.forward * s[j];
      own->backward += pair.backward * s[i];
    }
  }
  for (PetscInt m = 0; m < count; m++) {
    Part *own = &parts[part[border[m]]];
    if (own->backward == 0) continue;
    *own = (Part){own->leader, own->factor * own->forward / own->backward, 0, 0};
    changed = 1;
  }
  return changed;
}

/* Goes by the couplings up to the `weakest` class. A part is named by its first row. */
static PetscErrorCode JoinRanks(const Pairs *pairs, const Step path[], int weakest, double s[])
{
  const Rows *rows = &pairs->rows;
  const PetscInt n = rows->count;
  PetscInt *leader, *border, *part, count = 0;
  double *first;
  Part *parts;

  PetscFunctionBegin;
  PetscCall(
      PetscMalloc5(n + rows->ghosts + 1, &leader, n, &border, n, &first, n, &parts, n, &part));
  for (PetscInt k = 0; k < n; k++)
    part[path[k].row] = !k || path[k].through > weakest ? path[k].row : part[path[k - 1].row];
  PetscCall(PetscArraycpy(first, s, n));
  for (PetscInt i = 0; i < n; i++) {
    if (part[i] == i) parts[i] = (Part){rows->first_row + i, 1, 0, 0};
    if (rows->start[1][i + 1] > rows->start[1][i]) border[count++] = i;
  }
  for (int changed = 1; changed;) {
    for (PetscInt m = 0; m < count; m++) {
      const PetscInt i = border[m];
      leader[i] = parts[part[i]].leader;
      s[i] = first[i] * parts[part[i]].factor;
    }
    PetscCall(HaloSend(pairs->halo, MPIU_INT, leader, leader + n));
    PetscCall(HaloSend(pairs->halo, MPI_DOUBLE, s, s + n));
    changed = Adopt(pairs, weakest, count, border, s, leader, part, parts);
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &changed, 1, MPI_INT, MPI_MAX, rows->comm));
  }
  for (PetscInt i = 0; i < n; i++) s[i] = first[i] * parts[part[i]].factor;
  PetscCall(PetscFree5(leader, border, first, parts, part));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode PairsBalance(const Pairs *pairs, double s[])
{
  Step *path;

  PetscFunctionBegin;
  PetscCall(PetscMalloc1(pairs->rows.count + 1, &path));
  PetscCall(VisitAll(pairs, s, path));
  for (int weakest = CLASSES - 1; pairs->rows.part[1] && weakest >= 0; weakest--)
    PetscCall(JoinRanks(pairs, path, weakest, s));
  PetscCall(PetscFree(path));
  PetscFunctionReturn(PETSC_SUCCESS);
}
