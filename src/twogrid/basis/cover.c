#include "twogrid/basis/cover.h"
#include "twogrid/basis/shares.h"

/* Narrow patches are cheap to solve and leave the smoother little to do. In a volume, though, the
   coarse factorisation costs n^2 / width^6 against the patches' n width^4, so the width must grow
   as the tenth root of n. Without coordinates, long rows are the sign of a volume. */
static PetscErrorCode ChooseWidth(const Problem *problem, const Settings *settings,
                                  PetscReal *width)
{
  PetscInt size;
  MatInfo info;

  PetscFunctionBegin;
  PetscCall(MatGetSize(problem->rows.matrix, &size, NULL));
  PetscCall(MatGetInfo(problem->rows.matrix, MAT_GLOBAL_SUM, &info));
  const int volume = problem->dim ? problem->dim == 3 : info.nz_used > 10 * (double)size;
  if (settings->width > 0) *width = settings->width;
  else if (settings->preset == PRESET_PAPER) *width = problem->dim && !volume ? 20 : 6;
  else *width = volume ? PetscMax(4, round(4 * pow((double)size / 5e5, 0.1))) : 4;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Patches without coordinates: aggregates along the strong couplings, with smoothed indicators. */
static PetscErrorCode CoverFromGraph(const Problem *problem, PetscReal width, Cover *cover)
{
  const double whole = cover->width = round(width);
  const Diffusion diffusion = {SharesSteps(whole), MOST_SHARES, PETSC_FALSE};
  Sparse shares;
  Graph graph;
  Cells cells;

  PetscFunctionBegin;
  PetscCall(GraphCreate(problem, &graph));
  PetscCall(
      CellsGrow(&graph, (PetscInt)whole - 1, (PetscInt)PetscMin(2 * pow(whole, 3), 1e5), &cells));
  PetscCall(CellsComplete(&graph, &cells));
  PetscCall(SharesDiffuse(&graph, &cells, diffusion, &shares));
  PetscCallMPI(
      MPI_Allreduce(&cells.count, &cover->patches, 1, MPIU_INT, MPI_SUM, problem->rows.comm));
  cover->start = shares.start;
  cover->patch = shares.column;
  cover->weight = shares.value;
  PetscCall(PetscFree(cells.of));
  PetscCall(GraphDestroy(&graph));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode CoverCreate(const Problem *problem, const Settings *settings, Cover *cover)
{
  PetscReal width = 0;

  PetscFunctionBegin;
  PetscCall(ChooseWidth(problem, settings, &width));
  *cover = (Cover){0};
  PetscCheck(problem->dim || (!settings->cells_given && settings->patches != PATCHES_GRID),
             problem->rows.comm, PETSC_ERR_USER_INPUT,
             "%s needs coordinates, and the program gave none; drop the option",
             settings->cells_given ? "-twogrid_coarse_cells" : "-twogrid_patches grid");
  /* Graph patches overlap less than a grid's, so the fast preset prefers them on any mesh. */
  const int prefer_grid = settings->patches == PATCHES_AUTO && settings->preset == PRESET_PAPER;
  if (problem->dim && (prefer_grid || settings->cells_given || settings->patches == PATCHES_GRID))
    PetscCall(CoverFromGrid(problem, settings, width, cover));
  if (!cover->start) PetscCall(CoverFromGraph(problem, width, cover));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode CoverDestroy(Cover *cover)
{
  PetscFunctionBegin;
  PetscCall(PetscFree(cover->start));
  PetscCall(PetscFree(cover->patch));
  PetscCall(PetscFree(cover->weight));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static double Cost(PetscInt size)
{
  return (double)size * sqrt((double)size);
}

/* Every rank takes the same decisions. A patch away from its rows costs messages in each cycle,
   so a small imbalance is left alone. */
static PetscErrorCode EvenOut(PetscMPIInt ranks, PetscInt patches, const PetscInt size[],
                              PetscInt owner[])
{
  double *load, mean = 0;

  PetscFunctionBegin;
  PetscCall(PetscCalloc1(ranks, &load));
  for (PetscInt p = 0; p < patches; p++) load[owner[p]] += Cost(size[p]);
  for (int r = 0; r < ranks; r++) mean += load[r] / ranks;
  for (PetscInt p = 0; p < patches; p++) {
    int idlest = 0;
    if (load[owner[p]] <= 1.1 * mean) continue;
    for (int r = 1; r < ranks; r++)
      if (load[r] < load[idlest]) idlest = r;
    if (load[idlest] + Cost(size[p]) >= load[owner[p]]) continue;
    load[owner[p]] -= Cost(size[p]);
    load[idlest] += Cost(size[p]);
    owner[p] = idlest;
  }
  PetscCall(PetscFree(load));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode AssignPatches(MPI_Comm comm, PetscInt patches, PetscInt length,
                             const PetscInt list[], PetscInt **owner)
{
  struct {
    int rows, rank;
  } * most;
  PetscInt *size;
  PetscMPIInt rank, ranks;

  PetscFunctionBegin;
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  PetscCallMPI(MPI_Comm_size(comm, &ranks));
  PetscCall(PetscCalloc2(patches + 1, &most, patches + 1, &size));
  PetscCall(PetscMalloc1(patches, owner));
  for (PetscInt k = 0; k < length; k++) size[list[k]]++;
  for (PetscInt p = 0; p < patches; p++) {
    most[p].rows = (int)size[p];
    most[p].rank = rank;
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, most, (int)patches, MPI_2INT, MPI_MAXLOC, comm));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, size, (int)patches, MPIU_INT, MPI_SUM, comm));
  for (PetscInt p = 0; p < patches; p++) (*owner)[p] = most[p].rank;
  PetscCall(EvenOut(ranks, patches, size, *owner));
  PetscCall(PetscFree2(most, size));
  PetscFunctionReturn(PETSC_SUCCESS);
}
