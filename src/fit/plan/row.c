#include "fit/plan/row.h"
#include "fit/model/case.h"
#include "fit/pad/slice.h"

#include <petscdmplex.h>

#define FINENESS 1.3
#define FINE_FINENESS 2

FitPad PlanPadOf(FitJob *job, FitElement well, PlanLayout layout, int count)
{
  const double margin = count ? layout.spacing / 2 : 0;
  FitPad pad = {.count = count ? count : PLAN_KINDS, .margins = {margin, margin}};

  for (int w = 0; w < pad.count; w++) {
    const char *word = layout.delay == 0 ? "well" : w % 2 ? "child" : "parent";

    pad.wells[w] = (FitPadWell){well, w * layout.spacing, w % 2 ? layout.delay : 0,
                                FitFormat(job, "%s%d", word, 1 + (layout.delay == 0 ? w : w / 2))};
  }
  return pad;
}

/* The steps end with the parent's periods until the child starts, and then with the child's, which
   are shorter. Returns how many there are. */
static int ListSteps(const PlanSource *source, double delay, double time[])
{
  int count = 0;

  for (int k = 0; k <= source->period_count && source->time[k] < 0.95 * delay; k++)
    time[count++] = source->time[k];
  for (int k = 0; k <= source->period_count; k++) time[count++] = delay + source->time[k];
  return count - 1;
}

static ShaleWellControl ControlAt(const PlanSource *source, double time, double age)
{
  int k = 0;

  while (k + 1 < source->period_count && source->time[k + 1] < age) k++;
  return age < 0 || source->pressure[k] == 0
             ? (ShaleWellControl){.time = time, .type = SHALE_WELL_SHUT}
             : (ShaleWellControl){.time = time,
                                  .type = SHALE_WELL_PRESSURE,
                                  .pressure = round(source->pressure[k])};
}

/* With lives, only the changes are listed. Otherwise each step has a control, which ends the one
   before. */
PetscErrorCode PlanSetControls(const PlanSource *source, const FitPad *pad, const double lives[],
                               ShaleInput input)
{
  double time[2 * source->period_count + 2];
  ShaleWellControl controls[2 * source->period_count + 2];
  const int steps = ListSteps(source, pad->wells[PLAN_CHILD].start, time);

  PetscFunctionBeginUser;
  for (int w = 0; w < pad->count; w++) {
    const FitPadWell *well = &pad->wells[w];
    const double end = lives ? well->start + lives[w % 2] : INFINITY;
    PetscInt count = 0;

    for (int k = 0; k < steps && time[k] < end * (1 - 1e-9); k++) {
      controls[count] = ControlAt(source, time[k], (time[k] + time[k + 1]) / 2 - well->start);
      count += !lives || !count || controls[count].pressure != controls[count - 1].pressure;
    }
    if (end < time[steps] * (1 - 1e-9))
      controls[count++] = (ShaleWellControl){.time = end, .type = SHALE_WELL_SHUT};
    PetscCall(ShaleInputSetSchedule(input, well->name, count, controls));
  }
  PetscCall(ShaleInputSetParameter(input, "-time_end", time[steps]));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Fill(const PlanSource *source, int sample, const FitPad *pad, bool fine,
                           ShaleInput input)
{
  PetscFunctionBeginUser;
  PetscCall(FitSliceFill(pad, fine ? FINE_FINENESS : FINENESS, input));
  PetscCall(PlanSourceFill(source, sample, input));
  PetscCall(PlanSetControls(source, pad, NULL, input));
  if (!fine) PetscCall(ShaleInputSetParameter(input, "-time_steps", 1));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static bool Create(const PlanSource *source, int sample, const FitPad *pad, bool fine,
                   ShaleSimulation *simulation, ShaleMessage *failure)
{
  ShaleInput input = NULL;
  const bool made = FitTry(ShaleInputCreate(&input), failure) &&
                    FitTry(Fill(source, sample, pad, fine, input), failure) &&
                    FitSliceLoad(input, simulation, failure);

  return !ShaleInputDestroy(&input) && made;
}

static PetscErrorCode AddGas(const PlanSource *source, ShaleSimulation simulation,
                             const FitPad *pad, int well, double gas[])
{
  const int kind = well % 2, of_kind = (pad->count + !kind) / 2;
  const ShaleWellRecord *steps;
  PetscInt count;
  int own = 0;
  double *age, *cumulative;

  PetscFunctionBeginUser;
  PetscCall(ShaleSimulationGetWellHistory(simulation, well, &count, &steps));
  PetscCall(PetscCalloc2(count + 1, &age, count + 1, &cumulative));
  for (PetscInt k = 0; k < count; k++) {
    if (steps[k].time <= pad->wells[well].start * (1 + 1e-9)) continue;
    age[++own] = steps[k].time - pad->wells[well].start;
    cumulative[own] = steps[k].cumulative;
  }
  for (int k = 0; k <= source->period_count; k++)
    gas[kind * (source->period_count + 1) + k] +=
        PlanInterpolate(own, age, cumulative, source->time[k]) / of_kind;
  PetscCall(PetscFree2(age, cumulative));
  PetscFunctionReturn(PETSC_SUCCESS);
}

void PlanRun(const PlanSource *source, int sample, const FitPad *pad, bool fine, double gas[],
             ShaleMessage *failure)
{
  const int size = PLAN_KINDS * (source->period_count + 1);
  ShaleSimulation simulation = NULL;
  bool done = Create(source, sample, pad, fine, &simulation, failure) &&
              FitTry(ShaleSimulationRun(simulation), failure);

  for (int i = 0; i < size; i++) gas[i] = done ? 0 : NAN;
  for (int w = 0; done && w < pad->count; w++)
    done = FitTry(AddGas(source, simulation, pad, w, gas), failure);
  (void)ShaleSimulationDestroy(&simulation);
}

/* A vertex's first unknown is the matrix's. */
static PetscErrorCode WritePressure(ShaleSimulation simulation, double width, FILE *file)
{
  const PetscScalar *pressures, *coordinates, *pressure = NULL, *point = NULL;
  Vec field, places;
  PetscInt first, end;
  DM dm, place_dm;

  PetscFunctionBeginUser;
  PetscCall(ShaleSimulationGetDM(simulation, &dm));
  PetscCall(ShaleSimulationGetPressure(simulation, &field));
  PetscCall(DMGetCoordinateDM(dm, &place_dm));
  PetscCall(DMGetCoordinatesLocal(dm, &places));
  PetscCall(DMPlexGetDepthStratum(dm, 0, &first, &end));
  PetscCall(VecGetArrayRead(field, &pressures));
  PetscCall(VecGetArrayRead(places, &coordinates));
  (void)fputs("stretch,x_ft,y_ft,pressure_psi\n", file);
  for (PetscInt vertex = first; vertex < end; vertex++) {
    PetscCall(DMPlexPointGlobalRead(dm, vertex, pressures, (void *)&pressure));
    PetscCall(DMPlexPointLocalRead(place_dm, vertex, coordinates, (void *)&point));
    if (!pressure || !point) continue;
    const int stretch = (int)(point[1] / (2 * width) + 0.25);

    (void)fprintf(file, "%d,%.4f,%.4f,%.6g\n", stretch + 1, point[0] / FIT_FOOT,
                  fabs(point[1] - 2 * width * stretch) / FIT_FOOT, *pressure / FIT_PSI);
  }
  PetscCall(VecRestoreArrayRead(places, &coordinates));
  PetscCall(VecRestoreArrayRead(field, &pressures));
  PetscFunctionReturn(PETSC_SUCCESS);
}

bool PlanWriteDepletion(const PlanSource *source, const FitPad *pad, FILE *file,
                        ShaleMessage *failure)
{
  ShaleSimulation simulation = NULL;
  const bool written =
      Create(source, 0, pad, false, &simulation, failure) &&
      FitTry(ShaleSimulationAdvance(simulation, pad->wells[PLAN_CHILD].start), failure) &&
      FitTry(WritePressure(simulation, FitSliceWidth(pad), file), failure);

  return !ShaleSimulationDestroy(&simulation) && written;
}
