/* A link is a row that only joins two others in series. Crouzeix-Raviart elements on right
   triangles make two rows in three such links, and cells that count them as a step come out ragged.
   So a first level eliminates the links, as static condensation would: the other rows are its
   coarse unknowns, and a link takes the weighted mean of its two ends. */
#include "twogrid/basis/links.h"

static const double least_share = 0.55; /* of links among the rows */

/* Whether two couplings make up nearly all of row i's; gives their places in the graph. */
static int FindEnds(const Graph *graph, PetscInt i, PetscInt end[2])
{
  float weight[2] = {0, 0};

  for (PetscInt k = graph->start[i]; k < graph->start[i + 1]; k++) {
    const int weaker = weight[1] < weight[0];
    if (graph->weight[k] <= weight[weaker]) continue;
    weight[weaker] = graph->weight[k];
    end[weaker] = k;
  }
  return weight[0] > 0 && weight[1] > 0 && weight[0] + weight[1] > 0.9F;
}

static PetscErrorCode AreMost(const Graph *graph, PetscInt count, PetscInt of, PetscBool *most)
{
  double excess = (double)count - least_share * (double)of;

  PetscFunctionBegin;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &excess, 1, MPI_DOUBLE, MPI_SUM, graph->rows->comm));
  *most = (PetscBool)(excess > 0);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Numbers the coarse unknowns over all ranks. Links and rows without couplings get -1. */
static PetscErrorCode NumberEnds(const Graph *graph, Cells *cells, PetscBool *found)
{
  const PetscInt n = graph->rows->count;
  PetscInt end[2], links = 0, *of = cells->of;
  int *in_series;

  PetscFunctionBegin;
  PetscCall(PetscMalloc1(n + graph->rows->ghosts + 1, &in_series));
  for (PetscInt i = 0; i < n; i++) in_series[i] = FindEnds(graph, i, end);
  PetscCall(HaloSend(graph->halo, MPI_INT, in_series, in_series + n));
  for (PetscInt i = 0; i < n; i++) {
    const int link = FindEnds(graph, i, end) && !in_series[graph->column[end[0]]] &&
                     !in_series[graph->column[end[1]]];
    of[i] = link || !GraphHas(graph, i) ? -1 : cells->count++;
    links += link;
  }
  PetscCall(PetscFree(in_series));
  PetscCall(AreMost(graph, links, n, found));
  PetscCallMPI(MPI_Scan(&cells->count, &cells->first, 1, MPIU_INT, MPI_SUM, graph->rows->comm));
  cells->first -= cells->count;
  for (PetscInt i = 0; i < n; i++) of[i] += of[i] < 0 ? 0 : cells->first;
  for (PetscInt i = 0; i < n; i++) of[i] = of[graph->leader[i]];
  PetscCall(HaloSend(graph->halo, MPIU_INT, of, of + n));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Interpolate(const Graph *graph, const PetscInt of[], Sparse *shares)
{
  PetscInt used = 0, end[2];

  PetscFunctionBegin;
  PetscCall(SparseCreate(graph->rows->count, 2 * graph->rows->count, shares));
  for (PetscInt i = 0; i < shares->rows; shares->start[++i] = used) {
    const PetscInt row = graph->leader[i];
    if (of[i] >= 0) {
      shares->column[used] = of[i];
      shares->value[used++] = 1;
    } else if (FindEnds(graph, row, end)) {
      const PetscInt to[2] = {of[graph->column[end[0]]], of[graph->column[end[1]]]};
      const double whole = round(1 / (1 + graph->sink[row]) / GRAIN) * GRAIN;
      const double ratio = graph->weight[end[0]] / (graph->weight[end[0]] + graph->weight[end[1]]);
      const double first = to[0] == to[1] ? whole : round(whole * ratio / GRAIN) * GRAIN;
      for (int e = 0; e < 2; e++) {
        shares->column[used] = to[e];
        shares->value[used] = e ? whole - first : first;
        used += to[e] >= 0 && shares->value[used] > 0;
      }
    }
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode LinksEliminate(const Graph *graph, Cells *cells, Sparse *shares, PetscBool *found)
{
  PetscInt end[2], sampled = 0, in_series = 0;

  PetscFunctionBegin;
  *cells = (Cells){0};
  for (PetscInt i = 0; i < graph->rows->count; i += 17, sampled++)
    in_series += FindEnds(graph, i, end);
  PetscCall(AreMost(graph, in_series, sampled, found));
  if (!*found) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscMalloc1(graph->rows->count + graph->rows->ghosts + 1, &cells->of));
  PetscCall(NumberEnds(graph, cells, found));
  if (*found) PetscCall(Interpolate(graph, cells->of, shares));
  PetscCall(PetscFree(cells->of));
  PetscFunctionReturn(PETSC_SUCCESS);
}
