/* NOLINTBEGIN(misc-no-recursion): the depth is the number of levels */
#include "twogrid/batch/cycle.h"

/* PETSc's own arrays would have each batch straddle two lines of the cache. */
PetscErrorCode BatchCreateVector(Vec single, Vec *batch)
{
  PetscInt rows;
  double *array;

  PetscFunctionBegin;
  PetscCall(VecGetLocalSize(single, &rows));
  PetscCall(PetscIntCast((PetscInt64)rows * BATCH, &rows));
  PetscCall(AllocateAligned(rows, sizeof *array, &array));
  PetscCall(VecCreateMPIWithArray(PetscObjectComm((PetscObject)single), BATCH, rows,
                                  PETSC_DETERMINE, array, batch));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode BatchDestroyVector(Vec *batch)
{
  double *array;

  PetscFunctionBegin;
  if (!*batch) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(VecGetArray(*batch, &array));
  double *own = array;
  PetscCall(VecRestoreArray(*batch, &array));
  PetscCall(VecDestroy(batch));
  free(own);
  PetscFunctionReturn(PETSC_SUCCESS);
}

CLONED static void MultiplyRows(const Rows *rows, const double *const x[2], double y[],
                                double dot[BATCH])
{
  enum { AHEAD = 24 }; /* rows; the last column of each is the one that is new to the cache */
  double total[BATCH] = {0};

  for (size_t i = 0; i < (size_t)rows->count; i++) {
    double sum[BATCH] = {0};

    if (i + AHEAD < (size_t)rows->count && rows->start[0][i + AHEAD]) {
      __builtin_prefetch(x[0] + (size_t)rows->column[0][rows->start[0][i + AHEAD] - 1] * BATCH);
      __builtin_prefetch(y + (i + AHEAD) * BATCH, 1);
    }
    for (int p = 0; p < 1 + (rows->ghosts > 0); p++)
      for (PetscInt k = rows->start[p][i]; k < rows->start[p][i + 1]; k++)
        AddScaled(BATCH, sum, rows->value[p][k], x[p] + (size_t)rows->column[p][k] * BATCH);
#pragma omp simd
    for (int l = 0; l < BATCH; l++) total[l] += x[0][i * BATCH + l] * (y[i * BATCH + l] = sum[l]);
  }
  memcpy(dot, total, sizeof total);
}

PetscErrorCode BatchMultiply(Mat matrix, PetscSF halo, MPI_Datatype type, Vec x, Vec y,
                             double dot[BATCH])
{
  double *ghosts, *out;
  const double *in;
  Rows rows;

  PetscFunctionBegin;
  PetscCall(RowsOpen(matrix, &rows));
  PetscCall(PetscMalloc1((size_t)(rows.ghosts + 1) * BATCH, &ghosts));
  PetscCall(VecGetArrayRead(x, &in));
  PetscCall(VecGetArrayWrite(y, &out));
  PetscCall(HaloSend(halo, type, in, ghosts));
  MultiplyRows(&rows, (const double *const[]){in, ghosts}, out, dot);
  PetscCall(VecRestoreArrayWrite(y, &out));
  PetscCall(VecRestoreArrayRead(x, &in));
  PetscCall(PetscFree(ghosts));
  PetscCall(RowsClose(&rows));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode BatchCreate(const Level *level, BatchLevel **batch)
{
  BatchLevel *own;
  Rows rows;

  PetscFunctionBegin;
  *batch = NULL;
  for (const Level *below = level; below; below = below->next)
    if (!below->fused.halo) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscNew(batch));
  own = *batch;
  *own = (BatchLevel){.level = level, .fused = level->fused, .stiff = level->stiff};
  own->fused.stiff = &own->stiff;
  own->fused.kernels = &BatchKernels;
  own->fused.width = BATCH;
  PetscCallMPI(MPI_Type_contiguous(BATCH, MPI_DOUBLE, &own->fused.type));
  PetscCallMPI(MPI_Type_commit(&own->fused.type));
  Blocks *blocks = &own->fused.blocks;
  PetscCall(AllocateAligned(blocks->length * BATCH, sizeof(double), &blocks->x));
  PetscCall(AllocateAligned(blocks->slices * LANES * BATCH, sizeof(double), &blocks->b));
  PetscCall(AllocateAligned((size_t)own->fused.coarse_length * BATCH, sizeof(double),
                            &own->fused.coarse));
  PetscCall(PetscMalloc1((size_t)(own->fused.blocks.stiff_rows + 1) * (BATCH + 1), &own->stiff.x));
  PetscCall(BatchCreateVector(level->x, &own->x));
  PetscCall(BatchCreateVector(level->x, &own->b));
  if (level->next) PetscCall(BatchCreate(level->next, &own->next));
  if (!level->next || level->visits == 1) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(BatchCreateVector(level->x, &own->residual));
  PetscCall(BatchCreateVector(level->x, &own->correction));
  PetscCall(RowsOpen(level->coarse, &rows));
  PetscCall(RowsCreateHalo(&rows, &own->halo));
  PetscCall(RowsClose(&rows));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode BatchApply(const BatchLevel *batch, Vec b, Vec x)
{
  const Level *level = batch->level;
  double unused[BATCH];

  PetscFunctionBegin;
  PetscCall(FusedDown(&batch->fused, b, batch->b));
  if (batch->next) PetscCall(BatchApply(batch->next, batch->b, batch->x));
  for (PetscInt l = 0; l < BATCH && !batch->next && level->exact.current; l++) {
    PetscCall(VecStrideGather(batch->b, l, level->b, INSERT_VALUES));
    PetscCall(ExactSolve(&level->exact, level->b, level->x));
    PetscCall(VecStrideScatter(level->x, l, batch->x, INSERT_VALUES));
  }
  if (batch->residual) {
    PetscCall(BatchMultiply(level->coarse, batch->halo, batch->fused.type, batch->x,
                            batch->residual, unused));
    PetscCall(VecAYPX(batch->residual, -1, batch->b));
    PetscCall(BatchApply(batch->next, batch->residual, batch->correction));
    PetscCall(VecAXPY(batch->x, 1, batch->correction));
  }
  PetscCall(FusedUp(&batch->fused, batch->x, b, x));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode BatchDestroy(BatchLevel **batch)
{
  BatchLevel *own = *batch;

  PetscFunctionBegin;
  if (!own) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(BatchDestroy(&own->next));
  free(own->fused.blocks.x);
  free(own->fused.blocks.b);
  free(own->fused.coarse);
  PetscCall(PetscFree(own->stiff.x));
  PetscCallMPI(MPI_Type_free(&own->fused.type));
  PetscCall(PetscSFDestroy(&own->halo));
  PetscCall(BatchDestroyVector(&own->b));
  PetscCall(BatchDestroyVector(&own->x));
  PetscCall(BatchDestroyVector(&own->residual));
  PetscCall(BatchDestroyVector(&own->correction));
  PetscCall(PetscFree(*batch));
  PetscFunctionReturn(PETSC_SUCCESS);
}
/* NOLINTEND(misc-no-recursion) */
