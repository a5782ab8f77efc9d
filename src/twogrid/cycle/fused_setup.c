#include "twogrid/cycle/fused.h"

PetscErrorCode FusedSuits(Mat matrix, PetscBool *suits)
{
  Rows rows;

  PetscFunctionBegin;
  PetscCall(RowsOpen(matrix, &rows));
  PetscInt longest = RowsLongest(&rows);
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &longest, 1, MPIU_INT, MPI_MAX, rows.comm));
  PetscCall(RowsClose(&rows));
  *suits = (PetscBool)(longest <= LONGEST_ROW);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The star forest from the blocks' x on other ranks to the ghosts. */
static PetscErrorCode CreateHalo(const Rows *rows, const Blocks *blocks, PetscSF *halo)
{
  PetscSF by_row;

  PetscFunctionBegin;
  PetscCall(RowsCreateHalo(rows, &by_row));
  PetscCall(HaloRenumber(by_row, (PetscInt)blocks->slices * LANES, blocks->home, halo));
  PetscCall(PetscSFDestroy(&by_row));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ChooseInstructions(MPI_Comm comm, Fused *fused)
{
  PetscFunctionBegin;
  fused->simd = (Simd)fused->settings.simd;
  /* Wider vectors take as many loads to gather, and lower the clock of many processors. */
  if (fused->simd == SIMD_AUTO)
    fused->simd = KernelsAvailable(SIMD_AVX2) ? SIMD_AVX2 : SIMD_PORTABLE;
  RequireAll(comm, KernelsAvailable(fused->simd),
             "-twogrid_simd is %s, which this processor lacks; drop the option",
             SimdNames[fused->simd]);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FusedCreate(const Settings *settings, Mat matrix, Stiff *stiff, Mat prolongation,
                           Fused *fused)
{
  Rows rows;

  PetscFunctionBegin;
  *fused = (Fused){.settings = *settings, .stiff = stiff, .width = 1, .type = MPI_DOUBLE};
  PetscCall(ChooseInstructions(PetscObjectComm((PetscObject)matrix), fused));
  PetscCall(RowsOpen(matrix, &rows));
  PetscCall(BlocksCreate(&rows, fused->stiff->flag, &fused->blocks));
  PetscCall(CreateHalo(&rows, &fused->blocks, &fused->halo));
  PetscCall(RowsClose(&rows));
  PetscCall(ScheduleCreate(&fused->blocks, settings->sweeps, &fused->schedule));
  PetscCall(RowsOpen(prolongation, &rows));
  PetscCall(RowsCreateHalo(&rows, &fused->coarse_halo));
  fused->coarse_owned = rows.owned_columns;
  fused->coarse_length = rows.owned_columns + rows.ghosts + LANES;
  PetscCall(PetscMalloc1(fused->coarse_length, &fused->coarse));
  PetscCall(RowsClose(&rows));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Chooses the unit, and single precision if its range holds the diagonal's. */
static PetscErrorCode ChoosePrecision(Fused *fused, Mat matrix, PetscBool *single)
{
  PetscReal least, largest;
  Vec diagonal;

  PetscFunctionBegin;
  PetscCall(MatCreateVecs(matrix, &diagonal, NULL));
  PetscCall(MatGetDiagonal(matrix, diagonal));
  PetscCall(VecMin(diagonal, NULL, &least));
  PetscCall(VecMax(diagonal, NULL, &largest));
  PetscCall(VecDestroy(&diagonal));
  fused->blocks.unit = largest > 0 ? ldexp(1, -(ilogb(least) + ilogb(largest)) / 2) : 1;
  *single = (PetscBool)(fused->settings.precision != PRECISION_DOUBLE && largest < 1e50 * least);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FusedSetUp(Fused *fused, Mat matrix, Mat prolongation)
{
  Blocks *blocks = &fused->blocks;
  PetscBool single = PETSC_FALSE;
  Rows rows;

  PetscFunctionBegin;
  PetscCall(StiffFactor(fused->stiff, matrix));
  PetscCall(ChoosePrecision(fused, matrix, &single));
  if (!blocks->weight || single != blocks->single) {
    PetscCall(BlocksDropValues(blocks));
    blocks->single = single;
    fused->kernels = KernelsGet(fused->simd, single);
    PetscCall(RowsOpen(prolongation, &rows));
    PetscCall(BlocksSetProlongation(blocks, &rows));
    PetscCall(RowsClose(&rows));
  }
  PetscCall(RowsOpen(matrix, &rows));
  PetscCall(BlocksSetOperator(blocks, &rows, fused->stiff->flag, fused->settings.relaxation));
  PetscCall(RowsClose(&rows));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FusedView(const Fused *fused, PetscViewer viewer)
{
  const Blocks *blocks = &fused->blocks;
  const double real = (double)BlocksValueSize(blocks), weight = (double)BlocksWeightSize(blocks);
  /* The least that a pass must move: each array once, and x and the vector of doubles too. */
  double bytes[2] = {LANES * ((double)blocks->entries * (real + 4) +
                              (double)blocks->slices * (4 * 8 + 2) +
                              (double)blocks->weights * (weight + 4)),
                     DirectBytes(&fused->stiff->direct)};

  PetscFunctionBegin;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, bytes, 2, MPI_DOUBLE, MPI_SUM,
                             PetscObjectComm((PetscObject)fused->halo)));
  PetscCall(PetscViewerASCIIPrintf(viewer,
                                   "smoother: %" PetscInt_FMT
                                   " fused Gauss-Seidel sweeps, relaxation %g, %s precision, %s\n",
                                   fused->settings.sweeps, (double)fused->settings.relaxation,
                                   blocks->single ? "single" : "double", SimdNames[fused->simd]));
  PetscCall(PetscViewerASCIIPrintf(viewer, "stiff rows solved exactly: %" PetscInt_FMT "\n",
                                   fused->stiff->total));
  PetscCall(PetscViewerASCIIPrintf(
      viewer, "bytes per call: TwoGridDown %.0f, TwoGridUp %.0f, TwoGridBlock %.0f\n", bytes[0],
      bytes[0], 2 * bytes[1]));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FusedDestroy(Fused *fused)
{
  PetscFunctionBegin;
  PetscCall(BlocksDestroy(&fused->blocks));
  PetscCall(PetscFree(fused->schedule.task));
  PetscCall(PetscFree(fused->coarse));
  PetscCall(PetscSFDestroy(&fused->halo));
  PetscCall(PetscSFDestroy(&fused->coarse_halo));
  fused->kernels = NULL;
  PetscFunctionReturn(PETSC_SUCCESS);
}
