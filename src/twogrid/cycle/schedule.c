#include "twogrid/cycle/schedule.h"

typedef struct {
  const Blocks *blocks;
  PetscInt sweeps, exchanges;
  PetscInt *start, *neighbour;
  PetscInt *done; /* stages of each block */
  PetscInt *waiting, top, *is_waiting;
} Planner;

static PetscErrorCode FindNeighbours(Planner *planner)
{
  const Blocks *blocks = planner->blocks;
  const PetscInt n = blocks->relaxed;
  const size_t end = n < blocks->count ? blocks->block[n].slice : blocks->slices;
  PetscInt *block_of, *listed, used = 0;
  Buffer list = {0};

  PetscFunctionBegin;
  PetscCall(PetscCalloc2(end, &block_of, n, &listed));
  PetscCall(PetscCalloc1(n + 1, &planner->start));
  for (PetscInt b = 0; b < n; b++)
    for (PetscInt s = 0; s < blocks->block[b].slices; s++) block_of[blocks->block[b].slice + s] = b;
  for (PetscInt b = 0; b < n; planner->start[++b] = used) {
    const size_t last = b + 1 < blocks->count ? blocks->block[b + 1].entry : blocks->entries;

    PetscCall(BufferReserve(&list, (size_t)(used + n) * sizeof(PetscInt)));
    planner->neighbour = list.data;
    listed[b] = b + 1;
    for (size_t k = blocks->block[b].entry * LANES; k < last * LANES; k++) {
      const size_t slice = (size_t)blocks->column[k] / LANES;
      if (slice >= end || listed[block_of[slice]] == b + 1) continue;
      listed[block_of[slice]] = b + 1;
      planner->neighbour[used++] = block_of[slice];
    }
  }
  PetscCall(PetscFree2(block_of, listed));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscBool IsReady(const Planner *planner, PetscInt b)
{
  const PetscInt stage = planner->done[b];

  if (stage < 1 || stage > planner->sweeps + 1) return PETSC_FALSE;
  if (planner->blocks->block[b].has_ghosts && stage > planner->exchanges) return PETSC_FALSE;
  for (PetscInt k = planner->start[b]; k < planner->start[b + 1]; k++)
    if (planner->done[planner->neighbour[k]] < stage) return PETSC_FALSE;
  return PETSC_TRUE;
}

static void Wake(Planner *planner, PetscInt b)
{
  if (!planner->is_waiting[b]) planner->waiting[planner->top++] = b;
  planner->is_waiting[b] = 1;
}

/* Adds the block's next stage, and then all that this makes possible. */
static void Advance(Planner *planner, PetscInt b, Schedule *schedule)
{
  do {
    schedule->task[schedule->count++] = (Task){(int32_t)b, (int32_t)planner->done[b]++};
    for (PetscInt k = planner->start[b]; k < planner->start[b + 1]; k++)
      Wake(planner, planner->neighbour[k]);
    Wake(planner, b);
    for (b = -1; b < 0 && planner->top;) {
      const PetscInt next = planner->waiting[--planner->top];
      planner->is_waiting[next] = 0;
      if (IsReady(planner, next)) b = next;
    }
  } while (b >= 0);
}

PetscErrorCode ScheduleCreate(const Blocks *blocks, PetscInt sweeps, Schedule *schedule)
{
  const PetscInt n = blocks->relaxed;
  Planner planner = {.blocks = blocks, .sweeps = sweeps};

  PetscFunctionBegin;
  schedule->count = 0;
  PetscCall(PetscMalloc1((size_t)(n + 1) * (sweeps + 2), &schedule->task));
  PetscCall(PetscCalloc3(n, &planner.done, n, &planner.waiting, n, &planner.is_waiting));
  PetscCall(FindNeighbours(&planner));
  /* Ghosts must start at zero, so the blocks that other ranks read are loaded first. */
  for (PetscInt b = 0; b < n; b++)
    if (blocks->block[b].has_ghosts)
      schedule->task[schedule->count++] = (Task){(int32_t)b, (int32_t)planner.done[b]++};
  for (planner.exchanges = 1; planner.exchanges <= sweeps + 1; planner.exchanges++) {
    schedule->task[schedule->count++] = (Task){-1, 0};
    for (PetscInt b = 0; b < n; b++)
      if (!planner.done[b] || IsReady(&planner, b)) Advance(&planner, b, schedule);
    /* Only a pattern that is not symmetric leaves work that no neighbour woke. */
    for (PetscInt b = 0; b < n; b++)
      if (IsReady(&planner, b)) Advance(&planner, b, schedule);
  }
  PetscCall(PetscFree3(planner.done, planner.waiting, planner.is_waiting));
  PetscCall(PetscFree(planner.start));
  free(planner.neighbour);
  PetscFunctionReturn(PETSC_SUCCESS);
}
