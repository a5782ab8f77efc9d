#include "stepping/state.h"
#include "fem/ghosts.h"
#include "text/text.h"

PetscErrorCode ShaleStateInit(const ShaleMesh *mesh, int source_count, double pressure,
                              ShaleState *state)
{
  PetscFunctionBeginUser;
  *state =
      (ShaleState){.bounds = {pressure, pressure},
                   .source_count = source_count,
                   .row_width = SHALE_ROW_SOURCES + (size_t)source_count * SHALE_ROW_PER_SOURCE,
                   .statistics = {.lowest_pressure = pressure, .highest_pressure = pressure}};
  for (int level = 0; level < SHALE_LEVELS; level++) {
    if (level) PetscCall(VecDuplicate(state->pressure[0], &state->pressure[level]));
    else PetscCall(ShaleMeshCreateVector(mesh, &state->pressure[level]));
    PetscCall(VecSet(state->pressure[level], pressure));
    PetscCall(ShaleGhostsUpdate(state->pressure[level]));
  }
  PetscCall(PetscCalloc1(source_count, &state->sources));
  PetscCall(ShaleStateGrowHistory(state));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleStateClear(ShaleState *state)
{
  PetscFunctionBeginUser;
  for (int level = 0; level < SHALE_LEVELS; level++) PetscCall(VecDestroy(&state->pressure[level]));
  PetscCall(PetscFree(state->sources));
  free(state->history);
  *state = (ShaleState){0};
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleStateGrowHistory(ShaleState *state)
{
  PetscFunctionBeginUser;
  while (state->row_capacity <= (size_t)state->step)
    PetscCheck(ShaleReserve(&state->history, &state->row_capacity, state->row_capacity,
                            state->row_width * sizeof(double)),
               PETSC_COMM_SELF, PETSC_ERR_MEM, "out of memory");
  PetscCall(PetscArrayzero(ShaleStateRow(state, state->step), state->row_width));
  PetscFunctionReturn(PETSC_SUCCESS);
}

double ShaleStateSum(const ShaleState *state, PetscInt step, int column)
{
  double sum = 0;

  for (int k = 0; k < state->source_count; k++)
    sum += ShaleStateRow(state, step)[SHALE_ROW_SOURCES + k * SHALE_ROW_PER_SOURCE + column];
  return sum;
}
