/* Inside the cycle the right-hand side is multiplied by `scale` and the operator by blocks->unit,
   both powers of two, so that single precision has range to spare. */
#include "twogrid/cycle/fused.h"

static PetscErrorCode Exchange(const Fused *fused)
{
  const Blocks *blocks = &fused->blocks;
  const size_t size = blocks->single ? sizeof(float) : sizeof(double);

  PetscFunctionBegin;
  /* As integers, which have the size of a float in any build of PetscSF. */
  PetscCall(HaloSend(fused->halo, blocks->single ? MPI_INT : MPI_DOUBLE, blocks->x,
                     (char *)blocks->x + blocks->ghosts_at * size));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Descend(const Fused *fused, const double b[], double scale)
{
  const Blocks *blocks = &fused->blocks;
  const Kernels *kernels = fused->kernels;

  PetscFunctionBegin;
  PetscCall(EventBegin(EVENT_DOWN));
  PetscCall(PetscArrayzero(fused->coarse, fused->coarse_length));
  const unsigned mode = KernelsEnter();
  for (PetscInt k = blocks->relaxed; k < blocks->count; k++)
    kernels->load(blocks, &blocks->block[k], fused->stiff.x, scale / blocks->unit);
  for (size_t t = 0; t < fused->schedule.count; t++) {
    const Task task = fused->schedule.task[t];
    if (task.block < 0) PetscCall(Exchange(fused));
    else if (task.stage == 0) kernels->load(blocks, &blocks->block[task.block], b, scale);
    else if (task.stage <= fused->settings.sweeps)
      kernels->relax(blocks, &blocks->block[task.block], fused->settings.relaxation, 0);
    else kernels->restrict_residual(blocks, &blocks->block[task.block], fused->coarse);
  }
  for (PetscInt k = blocks->relaxed; k < blocks->count; k++)
    kernels->restrict_residual(blocks, &blocks->block[k], fused->coarse);
  KernelsLeave(mode);
  PetscCall(EventEnd(EVENT_DOWN));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Ascend(const Fused *fused, double x[], double scale)
{
  const Blocks *blocks = &fused->blocks;
  const Kernels *kernels = fused->kernels;

  PetscFunctionBegin;
  PetscCall(EventBegin(EVENT_UP));
  const unsigned mode = KernelsEnter();
  for (PetscInt k = blocks->relaxed; k < blocks->count; k++)
    kernels->prolong(blocks, &blocks->block[k], fused->coarse);
  for (size_t t = fused->schedule.count; t-- > 0;) {
    const Task task = fused->schedule.task[t];
    if (task.block < 0) PetscCall(Exchange(fused));
    else if (task.stage == 0)
      kernels->store(blocks, &blocks->block[task.block], x, blocks->unit / scale);
    else if (task.stage <= fused->settings.sweeps)
      kernels->relax(blocks, &blocks->block[task.block], fused->settings.relaxation, 1);
    else kernels->prolong(blocks, &blocks->block[task.block], fused->coarse);
  }
  for (PetscInt k = blocks->relaxed; k < blocks->count; k++)
    kernels->store(blocks, &blocks->block[k], fused->stiff.x, 1 / scale);
  KernelsLeave(mode);
  PetscCall(EventEnd(EVENT_UP));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SolveCoarse(const Fused *fused, const Coarse *coarse)
{
  const PetscInt n = fused->coarse_owned;
  double *own = fused->coarse, *ghosts = own + n, *b;
  const double *x, factor = 1 / fused->blocks.unit;

  PetscFunctionBegin;
  if (!coarse->ksp) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscSFReduceBegin(fused->coarse_halo, MPI_DOUBLE, ghosts, own, MPI_SUM));
  PetscCall(PetscSFReduceEnd(fused->coarse_halo, MPI_DOUBLE, ghosts, own, MPI_SUM));
  PetscCall(VecGetArrayWrite(coarse->b, &b));
  for (PetscInt i = 0; i < n; i++) b[i] = factor * own[i];
  PetscCall(VecRestoreArrayWrite(coarse->b, &b));
  PetscCall(CoarseSolve(coarse));
  PetscCall(VecGetArrayRead(coarse->x, &x));
  PetscCall(PetscArraycpy(own, x, n));
  PetscCall(VecRestoreArrayRead(coarse->x, &x));
  PetscCall(HaloSend(fused->coarse_halo, MPI_DOUBLE, own, ghosts));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FusedApply(const Fused *fused, const Coarse *coarse, Vec b, Vec x)
{
  const PetscInt stiff_rows = fused->blocks.stiff_rows, *stiff_row = fused->blocks.stiff_row;
  double *stiff = fused->stiff.x, *out, norm;
  const double *in;

  PetscFunctionBegin;
  PetscCall(VecNorm(b, NORM_2, &norm)); /* CG has it cached */
  const double scale = isnormal(norm) ? ldexp(1, -ilogb(norm)) : 1;
  PetscCall(VecGetArrayRead(b, &in));
  PetscCall(VecGetArrayWrite(x, &out));
  for (PetscInt k = 0; k < stiff_rows; k++) stiff[k] = in[stiff_row[k]];
  PetscCall(StiffSolve(&fused->stiff));
  PetscCall(Descend(fused, in, scale));
  PetscCall(SolveCoarse(fused, coarse));
  PetscCall(Ascend(fused, out, scale));
  for (PetscInt k = 0; k < stiff_rows; k++) stiff[k] += in[stiff_row[k]];
  PetscCall(StiffSolve(&fused->stiff));
  for (PetscInt k = 0; k < stiff_rows; k++) out[stiff_row[k]] = stiff[k];
  PetscCall(VecRestoreArrayRead(b, &in));
  PetscCall(VecRestoreArrayWrite(x, &out));
  PetscFunctionReturn(PETSC_SUCCESS);
}
