/* Entries may be stored in single precision, but all arithmetic is in double. The cycle is thus a
   fixed linear operator, as Krylov methods other than CG need. */
#include "twogrid/cycle/fused.h"

static PetscErrorCode Exchange(const Fused *fused)
{
  const Blocks *blocks = &fused->blocks;

  return HaloSend(fused->halo, fused->type, blocks->x,
                  blocks->x + blocks->slices * LANES * fused->width);
}

/* The block that is restricted or prolonged right after task t, if there is one. */
static const Block *NextTransfer(const Fused *fused, size_t t, int step)
{
  const Task *task = fused->schedule.task;

  for (t += step; t < fused->schedule.count && task[t].block >= 0; t += step)
    if (task[t].stage > 0)
      return task[t].stage > fused->settings.sweeps ? &fused->blocks.block[task[t].block] : NULL;
  return NULL;
}

static PetscErrorCode Descend(const Fused *fused, const double b[])
{
  const Blocks *blocks = &fused->blocks;
  const Kernels *kernels = fused->kernels;

  PetscFunctionBegin;
  PetscCall(PetscArrayzero(fused->coarse, fused->coarse_length * fused->width));
  for (PetscInt k = blocks->relaxed; k < blocks->count; k++)
    kernels->load(blocks, &blocks->block[k], fused->stiff->x);
  for (size_t t = 0; t < fused->schedule.count; t++) {
    const Task task = fused->schedule.task[t];
    if (task.block < 0) PetscCall(Exchange(fused));
    else if (task.stage == 0) kernels->load(blocks, &blocks->block[task.block], b);
    else if (task.stage <= fused->settings.sweeps)
      kernels->relax(blocks, &blocks->block[task.block], fused->settings.relaxation, 0,
                     NextTransfer(fused, t, 1));
    else kernels->restrict_residual(blocks, &blocks->block[task.block], fused->coarse);
  }
  for (PetscInt k = blocks->relaxed; k < blocks->count; k++)
    kernels->restrict_residual(blocks, &blocks->block[k], fused->coarse);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Ascend(const Fused *fused, double x[])
{
  const Blocks *blocks = &fused->blocks;
  const Kernels *kernels = fused->kernels;

  PetscFunctionBegin;
  for (PetscInt k = blocks->relaxed; k < blocks->count; k++)
    kernels->prolong(blocks, &blocks->block[k], fused->coarse);
  for (size_t t = fused->schedule.count; t-- > 0;) {
    const Task task = fused->schedule.task[t];
    if (task.block < 0) PetscCall(Exchange(fused));
    else if (task.stage == 0) kernels->store(blocks, &blocks->block[task.block], x);
    else if (task.stage <= fused->settings.sweeps)
      kernels->relax(blocks, &blocks->block[task.block], fused->settings.relaxation, 1,
                     NextTransfer(fused, t, -1));
    else kernels->prolong(blocks, &blocks->block[task.block], fused->coarse);
  }
  for (PetscInt k = blocks->relaxed; k < blocks->count; k++)
    kernels->store(blocks, &blocks->block[k], fused->stiff->x);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FusedDown(const Fused *fused, Vec b, Vec coarse_b)
{
  const double factor = 1 / fused->blocks.unit, *in;
  const size_t width = fused->width, stiff_rows = fused->blocks.stiff_rows;
  double *own = fused->coarse, *ghosts = own + fused->coarse_owned * width, *out;

  PetscFunctionBegin;
  PetscCall(VecGetArrayRead(b, &in));
  for (size_t l = 0; l < width; l++)
    for (size_t k = 0; k < stiff_rows; k++)
      fused->stiff->x[k * width + l] = in[fused->blocks.stiff_row[k] * width + l];
  PetscCall(StiffSolve(fused->stiff, stiff_rows, width));
  PetscCall(Descend(fused, in));
  PetscCall(VecRestoreArrayRead(b, &in));
  PetscCall(PetscSFReduceBegin(fused->coarse_halo, fused->type, ghosts, own, MPI_SUM));
  PetscCall(PetscSFReduceEnd(fused->coarse_halo, fused->type, ghosts, own, MPI_SUM));
  PetscCall(VecGetArrayWrite(coarse_b, &out));
  for (size_t i = 0; i < fused->coarse_owned * width; i++) out[i] = factor * own[i];
  PetscCall(VecRestoreArrayWrite(coarse_b, &out));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FusedUp(const Fused *fused, Vec coarse_x, Vec b, Vec x)
{
  const size_t width = fused->width, stiff_rows = fused->blocks.stiff_rows;
  const PetscInt *stiff_row = fused->blocks.stiff_row;
  double *stiff = fused->stiff->x, *own = fused->coarse, *out;
  const double *in;

  PetscFunctionBegin;
  PetscCall(VecGetArrayRead(coarse_x, &in));
  PetscCall(PetscArraycpy(own, in, fused->coarse_owned * width));
  PetscCall(VecRestoreArrayRead(coarse_x, &in));
  PetscCall(HaloSend(fused->coarse_halo, fused->type, own, own + fused->coarse_owned * width));
  PetscCall(VecGetArrayRead(b, &in));
  PetscCall(VecGetArrayWrite(x, &out));
  PetscCall(Ascend(fused, out));
  for (size_t l = 0; l < width; l++)
    for (size_t k = 0; k < stiff_rows; k++) stiff[k * width + l] += in[stiff_row[k] * width + l];
  PetscCall(StiffSolve(fused->stiff, stiff_rows, width));
  for (size_t l = 0; l < width; l++)
    for (size_t k = 0; k < stiff_rows; k++) out[stiff_row[k] * width + l] = stiff[k * width + l];
  PetscCall(VecRestoreArrayRead(b, &in));
  PetscCall(VecRestoreArrayWrite(x, &out));
  PetscFunctionReturn(PETSC_SUCCESS);
}
