/* The order in which the fused cycle visits the blocks on its way down; the way up is the reverse,
   which makes the cycle symmetric. A block takes its next stage as soon as its neighbours have
   caught up, so that it is usually still in the cache from the last. */
#pragma once
#include "twogrid/cycle/blocks.h"

/* Stage 0 loads a block, 1 to nu relax it, and nu + 1 restricts its residual. */
typedef struct {
  int32_t block, stage; /* block -1 is an exchange of ghosts */
} Task;

typedef struct {
  size_t count;
  Task *task;
} Schedule;

PETSC_INTERN PetscErrorCode ScheduleCreate(const Blocks *blocks, PetscInt sweeps,
                                           Schedule *schedule);
