#include "twogrid/view.h"

static PetscErrorCode CountEntries(Mat matrix, double *entries)
{
  MatInfo info;

  PetscFunctionBegin;
  PetscCall(MatGetInfo(matrix, MAT_GLOBAL_SUM, &info));
  *entries = info.nz_used;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* This rank's entries in the factor of the coarsest problem. */
static PetscErrorCode CountFactor(const Exact *exact, double *entries)
{
  PetscBool factored;
  MatInfo info;
  Mat factor;
  PC pc;

  PetscFunctionBegin;
  *entries = DirectEntries(&exact->direct);
  PetscCall(KSPGetPC(exact->ksp, &pc));
  PetscCall(PetscObjectTypeCompareAny((PetscObject)pc, &factored, PCCHOLESKY, PCLU, ""));
  if (!factored) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PCFactorGetMatrix(pc, &factor));
  PetscCall(MatHasOperation(factor, MATOP_GETINFO, &factored));
  if (factored) PetscCall(MatGetInfo(factor, MAT_LOCAL, &info));
  if (factored) *entries = info.nz_used;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode MeasureLevels(const Level *fine, TwoGridLevels *levels)
{
  const double own = fine->entries;
  double operators = 0, factors = 0, entries = 0;

  PetscFunctionBegin;
  levels->levels = 1;
  for (const Level *level = fine; level && level->coarse; level = level->next) {
    PetscCall(CountEntries(level->coarse, &entries));
    levels->levels += entries > 0;
    operators += entries;
    factors += DirectEntries(&level->stiff.direct);
    if (!level->exact.current) continue;
    PetscCall(CountFactor(&level->exact, &entries));
    factors += entries;
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &factors, 1, MPI_DOUBLE, MPI_SUM,
                             PetscObjectComm((PetscObject)fine->coarse)));
  levels->operator_complexity = own > 0 ? 1 + (operators + factors) / own : 1;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ViewBasis(const Basis *basis, const Settings *settings, PetscViewer viewer)
{
  PetscInt most = 0, size;
  double entries = 0;
  char source[96] = "the matrix graph";

  PetscFunctionBegin;
  PetscCall(CountEntries(basis->prolongation, &entries));
  PetscCall(MatGetSize(basis->prolongation, NULL, &size));
  for (PetscInt p = 0; p < basis->listed; p++) most = PetscMax(most, basis->modes[p]);
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &most, 1, MPIU_INT, MPI_MAX,
                             PetscObjectComm((PetscObject)basis->prolongation)));
  for (int d = 0, used = 0; d < basis->grid.dim; d++)
    used += snprintf(source + used, sizeof source - used, "%s%" PetscInt_FMT "%s", d ? " x " : "a ",
                     basis->grid.cells[d], d + 1 < basis->grid.dim ? "" : " grid");
  PetscCall(PetscViewerASCIIPrintf(viewer, "patches: %" PetscInt_FMT ", from %s\n", basis->patches,
                                   source));
  if (settings->load_path[0])
    PetscCall(PetscViewerASCIIPrintf(viewer, "modes: read from %s\n", settings->load_path));
  else if (settings->modes)
    PetscCall(PetscViewerASCIIPrintf(viewer, "modes: %" PetscInt_FMT " in each patch, by %s\n",
                                     settings->modes + settings->extra_modes,
                                     EigensolverNames[settings->eigensolver]));
  else
    PetscCall(PetscViewerASCIIPrintf(viewer, "modes: below %g and %" PetscInt_FMT " more, by %s\n",
                                     (double)basis->threshold, settings->extra_modes,
                                     EigensolverNames[settings->eigensolver]));
  PetscCall(PetscViewerASCIIPrintf(viewer,
                                   "coarse size: %" PetscInt_FMT ", at most %" PetscInt_FMT
                                   " modes in a patch, %.0f entries in the prolongation\n",
                                   size, most, entries));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ViewCoarseLevel(const Level *above, PetscViewer viewer)
{
  PetscInt size, local;
  double entries = 0;

  PetscFunctionBegin;
  PetscCall(MatGetSize(above->coarse, &size, NULL));
  PetscCall(MatGetLocalSize(above->coarse, &local, NULL));
  PetscCall(CountEntries(above->coarse, &entries));
  int ranks = local > 0;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &ranks, 1, MPI_INT, MPI_SUM,
                             PetscObjectComm((PetscObject)above->coarse)));
  PetscCall(PetscViewerASCIIPrintf(
      viewer, "level %" PetscInt_FMT ": %" PetscInt_FMT " rows, %.0f entries, on %d ranks, %s\n",
      above->depth + 2, size, entries, ranks,
      !above->next        ? "solved exactly"
      : above->visits > 1 ? "two cycles"
                          : "one cycle"));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ViewInner(const char title[], KSP ksp, PetscViewer viewer)
{
  PetscFunctionBegin;
  if (!ksp) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscViewerASCIIPrintf(viewer, "%s:\n", title));
  PetscCall(KSPView(ksp, viewer));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ViewFactor(const Direct *direct, PetscViewer viewer)
{
  double bytes = 2 * DirectBytes(direct);

  PetscFunctionBegin;
  if (!direct->x) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &bytes, 1, MPI_DOUBLE, MPI_SUM, direct->comm));
  PetscCall(PetscViewerASCIIPrintf(viewer,
                                   "coarse factor: %s precision, %.0f bytes a solve, least pivot "
                                   "%.1e, %" PetscInt_FMT " dependent columns\n",
                                   direct->pivoting.single ? "single" : "double", bytes,
                                   direct->pivoting.lowest, direct->pivoting.replaced));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ViewLevels(const Level *fine, const Settings *settings, PetscViewer viewer)
{
  const Level *level = fine;
  TwoGridLevels levels;

  PetscFunctionBegin;
  PetscCall(ViewBasis(&fine->basis, settings, viewer));
  if (!fine->coarse) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(MeasureLevels(fine, &levels));
  PetscCall(PetscViewerASCIIPrintf(viewer, "levels: %" PetscInt_FMT ", operator complexity %.3f\n",
                                   levels.levels, (double)levels.operator_complexity));
  for (; level->next; level = level->next) PetscCall(ViewCoarseLevel(level, viewer));
  PetscCall(ViewCoarseLevel(level, viewer));
  if (fine->fused.kernels) PetscCall(FusedView(&fine->fused, viewer));
  PetscCall(ViewFactor(&level->exact.direct, viewer));
  PetscCall(ViewInner("smoother", fine->plain.smoother, viewer));
  PetscCall(ViewInner("coarse solver", level->exact.ksp, viewer));
  PetscFunctionReturn(PETSC_SUCCESS);
}
