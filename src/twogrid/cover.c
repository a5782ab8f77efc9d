#include "cover.h"

static PetscReal ChooseWidth(const Problem *problem, const Settings *settings)
{
  if (settings->width > 0) return settings->width;
  if (settings->preset == PRESET_PAPER) return problem->dim == 1 || problem->dim == 2 ? 20 : 6;
  return 4;
}

PetscErrorCode CoverCreate(const Problem *problem, const Settings *settings, Cover *cover)
{
  const PetscReal width = ChooseWidth(problem, settings);

  PetscFunctionBegin;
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
