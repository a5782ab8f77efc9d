#include "twogrid/cycle/fused.h"

PetscErrorCode FusedSuits(Mat matrix, PetscBool *suits)
{
  PetscInt longest = 0;
  Rows rows;

  PetscFunctionBegin;
  PetscCall(RowsOpen(matrix, &rows));
  for (PetscInt i = 0; i < rows.count; i++) longest = PetscMax(longest, RowsAt(&rows, i).length);
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &longest, 1, MPIU_INT, MPI_MAX, rows.comm));
  PetscCall(RowsClose(&rows));
  *suits = (PetscBool)(longest <= LONGEST_ROW);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The star forest from the blocks' x on other ranks to the ghosts. */
static PetscErrorCode CreateHalo(const Rows *rows, const Blocks *blocks, PetscSF *halo)
{
  const PetscSFNode *owner;
  PetscSFNode *remote;
  PetscInt *home;
  PetscSF by_row;

  PetscFunctionBegin;
  PetscCall(RowsCreateHalo(rows, &by_row));
  PetscCall(PetscSFGetGraph(by_row, NULL, NULL, NULL, &owner));
  PetscCall(PetscMalloc1(rows->ghosts, &remote));
  PetscCall(PetscMalloc1(rows->ghosts, &home));
  PetscCall(HaloSend(by_row, MPIU_INT, blocks->home, home));
  for (PetscInt g = 0; g < rows->ghosts; g++) remote[g] = (PetscSFNode){owner[g].rank, home[g]};
  PetscCall(PetscSFCreate(rows->comm, halo));
  PetscCall(PetscSFSetGraph(*halo, (PetscInt)blocks->ghosts_at, rows->ghosts, NULL,
                            PETSC_OWN_POINTER, remote, PETSC_OWN_POINTER));
  PetscCall(PetscFree(home));
  PetscCall(PetscSFDestroy(&by_row));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ChooseInstructions(MPI_Comm comm, Fused *fused)
{
  PetscFunctionBegin;
  fused->simd = (Simd)fused->settings.simd;
  if (fused->simd == SIMD_AUTO)
    for (fused->simd = SIMD_AVX512; !KernelsAvailable(fused->simd);) fused->simd--;
  RequireAll(comm, KernelsAvailable(fused->simd),
             "-twogrid_simd is %s, which this processor lacks; drop the option",
             SimdNames[fused->simd]);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FusedCreate(const Settings *settings, Mat matrix, Mat stiffness, Mat prolongation,
                           Fused *fused)
{
  Rows rows;

  PetscFunctionBegin;
  *fused = (Fused){.settings = *settings};
  PetscCall(ChooseInstructions(PetscObjectComm((PetscObject)matrix), fused));
  PetscCall(StiffCreate(matrix, stiffness, settings->block_ratio, &fused->stiff));
  PetscCall(RowsOpen(matrix, &rows));
  PetscCall(BlocksCreate(&rows, fused->stiff.flag, &fused->blocks));
  PetscCall(CreateHalo(&rows, &fused->blocks, &fused->halo));
  PetscCall(RowsClose(&rows));
  PetscCall(ScheduleCreate(&fused->blocks, settings->sweeps, &fused->schedule));
  PetscCall(RowsOpen(prolongation, &rows));
  PetscCall(BlocksCreateTiles(&fused->blocks, &rows));
  PetscCall(RowsCreateHalo(&rows, &fused->coarse_halo));
  fused->coarse_owned = rows.owned_columns;
  fused->coarse_length = rows.owned_columns + rows.ghosts;
  PetscCall(PetscMalloc1(fused->coarse_length + 1, &fused->coarse));
  PetscCall(RowsClose(&rows));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The diagonal of the relaxed rows, with zeros for the stiff ones, and its least and largest. */
static PetscErrorCode GetRelaxedDiagonal(const Fused *fused, Mat matrix, Vec diagonal,
                                         double range[2])
{
  PetscScalar *d;
  PetscInt n;

  PetscFunctionBegin;
  PetscCall(MatGetDiagonal(matrix, diagonal));
  PetscCall(VecGetLocalSize(diagonal, &n));
  PetscCall(VecGetArray(diagonal, &d));
  range[0] = -PETSC_MAX_REAL;
  range[1] = 0;
  for (PetscInt i = 0; i < n; i++) {
    if (fused->stiff.flag[i]) d[i] = 0;
    else range[0] = PetscMax(range[0], -d[i]);
    range[1] = PetscMax(range[1], d[i]);
  }
  PetscCall(VecRestoreArray(diagonal, &d));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, range, 2, MPI_DOUBLE, MPI_MAX,
                             PetscObjectComm((PetscObject)matrix)));
  range[0] = -range[0];
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Rounding x to single precision adds noise whose energy, beside that of x, is at most 1e-15 times
   the largest eigenvalue of A^-1 D over the relaxed rows. The largest entry of A^-1 D 1 bounds
   that eigenvalue for an M-matrix, and the coarse solve estimates the entry well. */
static PetscErrorCode ChoosePrecision(Fused *fused, Mat matrix, Mat prolongation,
                                      const Coarse *coarse, PetscBool *single)
{
  PetscReal amplification = 0;
  double range[2];
  Vec diagonal, response;

  PetscFunctionBegin;
  PetscCall(MatCreateVecs(matrix, &diagonal, &response));
  PetscCall(GetRelaxedDiagonal(fused, matrix, diagonal, range));
  fused->blocks.unit = range[1] > 0 ? ldexp(1, -(ilogb(range[0]) + ilogb(range[1])) / 2) : 1;
  if (fused->settings.precision == PRECISION_AUTO) {
    PetscCall(CoarseCorrect(coarse, prolongation, diagonal, response));
    PetscCall(VecNorm(response, NORM_INFINITY, &amplification));
    *single = (PetscBool)(amplification < 1e8 && range[1] < 1e24 * range[0]);
  } else *single = (PetscBool)(fused->settings.precision == PRECISION_SINGLE);
  PetscCall(VecDestroy(&diagonal));
  PetscCall(VecDestroy(&response));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FusedSetUp(Fused *fused, Mat matrix, Mat prolongation, const Coarse *coarse)
{
  Blocks *blocks = &fused->blocks;
  PetscBool single = PETSC_FALSE;
  Rows rows;

  PetscFunctionBegin;
  PetscCall(StiffFactor(&fused->stiff, matrix));
  PetscCall(ChoosePrecision(fused, matrix, prolongation, coarse, &single));
  if (!blocks->weight || single != blocks->single) {
    PetscCall(BlocksDropValues(blocks));
    blocks->single = single;
    fused->kernels = KernelsGet(fused->simd, single);
    PetscCall(RowsOpen(prolongation, &rows));
    PetscCall(BlocksSetProlongation(blocks, &rows));
    PetscCall(RowsClose(&rows));
  }
  PetscCall(RowsOpen(matrix, &rows));
  PetscCall(BlocksSetOperator(blocks, &rows, fused->stiff.flag, fused->settings.relaxation));
  PetscCall(RowsClose(&rows));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FusedView(const Fused *fused, PetscViewer viewer)
{
  const Blocks *blocks = &fused->blocks;
  const double real = blocks->single ? sizeof(float) : sizeof(double);
  const double slots = (double)blocks->slices * LANES, lanes = (double)blocks->tiles * LANES;
  /* The least that a pass must move: each array once, and x and the vector of doubles too. */
  double bytes[2] = {(double)blocks->entries * LANES * (real + 2) + slots * (3 * real + 2 + 8) +
                         (double)blocks->copies * (real + 4) + lanes * 2 +
                         (double)blocks->tile_columns * (LANES * real + 4),
                     DirectBytes(&fused->stiff.direct)};

  PetscFunctionBegin;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, bytes, 2, MPI_DOUBLE, MPI_SUM,
                             PetscObjectComm((PetscObject)fused->halo)));
  PetscCall(PetscViewerASCIIPrintf(viewer,
                                   "smoother: %" PetscInt_FMT
                                   " fused Gauss-Seidel sweeps, relaxation %g, %s precision, %s\n",
                                   fused->settings.sweeps, (double)fused->settings.relaxation,
                                   blocks->single ? "single" : "double", SimdNames[fused->simd]));
  PetscCall(PetscViewerASCIIPrintf(viewer, "stiff rows solved exactly: %" PetscInt_FMT "\n",
                                   fused->stiff.total));
  PetscCall(PetscViewerASCIIPrintf(
      viewer, "bytes per call: TwoGridDown %.0f, TwoGridUp %.0f, TwoGridBlock %.0f\n", bytes[0],
      bytes[0], 2 * bytes[1]));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FusedDestroy(Fused *fused)
{
  PetscFunctionBegin;
  PetscCall(StiffDestroy(&fused->stiff));
  PetscCall(BlocksDestroy(&fused->blocks));
  PetscCall(PetscFree(fused->schedule.task));
  PetscCall(PetscFree(fused->coarse));
  PetscCall(PetscSFDestroy(&fused->halo));
  PetscCall(PetscSFDestroy(&fused->coarse_halo));
  fused->kernels = NULL;
  PetscFunctionReturn(PETSC_SUCCESS);
}
