/* What -ksp_view prints. */
#include "twogrid/preconditioner.h"
#include <twogrid.h>

static PetscErrorCode ViewBasis(PC pc, const TwoGrid *twogrid, PetscViewer viewer)
{
  const Settings *settings = &twogrid->settings;
  const Basis *basis = &twogrid->basis;
  PetscInt most = 0;
  TwoGridInfo info;
  MatInfo entries;

  PetscFunctionBegin;
  PetscCall(TwoGridGetInfo(pc, &info));
  PetscCall(MatGetInfo(basis->prolongation, MAT_GLOBAL_SUM, &entries));
  for (PetscInt p = 0; p < basis->patches; p++) most = PetscMax(most, basis->modes[p]);
  char source[96] = "the matrix graph";
  for (int d = 0, used = 0; d < basis->grid.dim; d++)
    used += snprintf(source + used, sizeof source - used, "%s%" PetscInt_FMT "%s", d ? " x " : "a ",
                     basis->grid.cells[d], d + 1 < basis->grid.dim ? "" : " grid");
  PetscCall(PetscViewerASCIIPrintf(viewer, "patches: %" PetscInt_FMT ", from %s\n", info.patches,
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
                                   info.coarse_size, most, entries.nz_used));
  PetscCall(PetscViewerASCIIPrintf(
      viewer, "set-ups: %" PetscInt_FMT " of the basis, %" PetscInt_FMT " of the coarse operator\n",
      twogrid->basis_setups, twogrid->coarse_setups));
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

PetscErrorCode TwoGridView(PC pc, PetscViewer viewer)
{
  TwoGrid *twogrid;
  PetscBool ascii;

  PetscFunctionBegin;
  PetscCall(TwoGridOf(pc, &twogrid));
  PetscCall(PetscObjectTypeCompare((PetscObject)viewer, PETSCVIEWERASCII, &ascii));
  if (!ascii) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscViewerASCIIPrintf(viewer, "preset: %s\n", PresetNames[twogrid->settings.preset]));
  if (!twogrid->basis.prolongation) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(ViewBasis(pc, twogrid, viewer));
  if (twogrid->fused.kernels) PetscCall(FusedView(&twogrid->fused, viewer));
  const Direct *direct = &twogrid->coarse.direct;
  if (direct->x) {
    double bytes = 2 * DirectBytes(direct);
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &bytes, 1, MPI_DOUBLE, MPI_SUM, direct->comm));
    PetscCall(PetscViewerASCIIPrintf(viewer, "bytes per call: TwoGridCoarse %.0f\n", bytes));
    PetscCall(PetscViewerASCIIPrintf(viewer,
                                     "coarse factor: %s precision, least pivot %.1e, %" PetscInt_FMT
                                     " dependent columns\n",
                                     direct->pivoting.single ? "single" : "double",
                                     direct->pivoting.lowest, direct->pivoting.replaced));
  }
  PetscCall(ViewInner("smoother", twogrid->plain.smoother, viewer));
  PetscCall(ViewInner("coarse solver", twogrid->coarse.ksp, viewer));
  PetscFunctionReturn(PETSC_SUCCESS);
}
