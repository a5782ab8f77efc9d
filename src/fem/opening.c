#include "fem/opening.h"
#include "fem/wells/perforate.h"

#define CLOSE 1e-9 /* times that differ by less than this fraction count as equal */

PetscReal ShaleNextOpening(const ShaleRockCase *rock, PetscReal time)
{
  PetscReal next = INFINITY;

  for (int z = 0; z < rock->zone_count; z++)
    if (rock->zones[z].opens > time * (1 + CLOSE)) next = PetscMin(next, rock->zones[z].opens);
  return next;
}

bool ShaleOpensAt(const ShaleRockCase *rock, PetscReal time)
{
  return ShaleNextOpening(rock, time * (1 - 2 * CLOSE)) < ShaleNextOpening(rock, time);
}

/* A well keeps its control and its state. */
static PetscErrorCode PerforateAgain(ShaleModel *model, const ShaleRock *rock, ShaleWell *well)
{
  PetscFunctionBeginUser;
  PetscCall(PetscFree(well->perforations));
  PetscCall(PetscArrayzero(well->law_index, SHALE_LAW_COUNT));
  well->count = 0;
  well->total_index = 0;
  PetscCall(ShaleWellPerforate(rock, model->boundaries.fixed_by, well));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* After the last opening, closed_from is finite but never reached. So the first call after a
   restart reports a change too, and the solver drops a stored basis of the closed rock. */
PetscErrorCode ShaleModelSetTime(ShaleModel *model, PetscReal time, bool *changed)
{
  const PetscReal next = fmin(ShaleNextOpening(&model->description->rock, time), PETSC_MAX_REAL);
  ShaleRock rock;

  PetscFunctionBeginUser;
  *changed = isfinite(ShaleNextOpening(&model->description->rock, 0)) && next != model->closed_from;
  if (!*changed) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(ShaleRockInit(model->mesh, &model->description->rock, &rock));
  model->closed_from = rock.closed_from = next;
  PetscCall(ShaleModelRenewFluxes(model, &rock));
  for (int w = 0; w < model->wells.count; w++)
    PetscCall(PerforateAgain(model, &rock, &model->wells.wells[w]));
  PetscCall(ShaleRockClear(&rock));
  PetscFunctionReturn(PETSC_SUCCESS);
}
