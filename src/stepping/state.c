#include "stepping/state.h"
#include "fem/ghosts.h"
#include "text/text.h"

#include <strings.h>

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
  PetscCall(ShaleStateKeepTangents(state, 0));
  free(state->tangents);
  for (int k = 0; k < SHALE_MOST_ONLINE; k++) PetscCall(VecDestroy(&state->enrichment.function[k]));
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

PetscErrorCode ShaleTangentGrow(ShaleTangent *tangent, PetscInt step)
{
  PetscFunctionBeginUser;
  while (tangent->capacity <= (size_t)step)
    PetscCheck(ShaleReserve(&tangent->gas, &tangent->capacity, tangent->capacity,
                            (size_t)tangent->well_count * sizeof(double)),
               PETSC_COMM_SELF, PETSC_ERR_MEM, "out of memory");
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleStateAddTangent(ShaleState *state, const char *name, int well_count)
{
  ShaleTangent *tangent;

  PetscFunctionBeginUser;
  PetscCheck(ShaleReserve(&state->tangents, &state->tangent_capacity, state->tangent_count,
                          sizeof *tangent),
             PETSC_COMM_SELF, PETSC_ERR_MEM, "out of memory");
  tangent = &state->tangents[state->tangent_count++];
  *tangent = (ShaleTangent){.well_count = well_count};
  PetscCall(PetscStrallocpy(name, &tangent->name));
  for (int level = 0; level < SHALE_LEVELS; level++) {
    PetscCall(VecDuplicate(state->pressure[0], &tangent->pressure[level]));
    PetscCall(VecZeroEntries(tangent->pressure[level]));
    PetscCall(ShaleGhostsUpdate(tangent->pressure[level]));
  }
  PetscCall(ShaleTangentGrow(tangent, state->step));
  PetscCall(PetscArrayzero(tangent->gas, (state->step + 1) * well_count));
  PetscFunctionReturn(PETSC_SUCCESS);
}

ShaleTangent *ShaleStateFindTangent(const ShaleState *state, const char *name)
{
  for (size_t k = 0; k < state->tangent_count; k++)
    if (!strcasecmp(state->tangents[k].name, name)) return &state->tangents[k];
  return NULL;
}

PetscErrorCode ShaleStateKeepTangents(ShaleState *state, size_t count)
{
  PetscFunctionBeginUser;
  while (state->tangent_count > count) {
    ShaleTangent *tangent = &state->tangents[--state->tangent_count];

    for (int level = 0; level < SHALE_LEVELS; level++)
      PetscCall(VecDestroy(&tangent->pressure[level]));
    PetscCall(PetscFree(tangent->name));
    free(tangent->gas);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

double ShaleStateSum(const ShaleState *state, PetscInt step, int column)
{
  double sum = 0;

  for (int k = 0; k < state->source_count; k++)
    sum += ShaleStateRow(state, step)[SHALE_ROW_SOURCES + k * SHALE_ROW_PER_SOURCE + column];
  return sum;
}
