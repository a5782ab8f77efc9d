#include "adapt/coarse.h"
#include "adapt/remesh/convert.h"
#include "adapt/remesh/remesh.h"
#include "adapt/sizes.h"
#include "adapt/start.h"
#include "mesh/msh/decode.h"
#include "mesh/parallel/limits.h"
#include "mesh/source.h"

enum { MOST_MESHES = 6, MOST_SPACINGS = 4 };
#define LEAST_SPACING 0.005
#define MOST_SPACING 1.5 /* third order is stable up to 1.9 */
#define LEAST_CELLS 100  /* on fewer, the change by halving says little about the error */

static PetscErrorCode Export(ShaleCoarse *coarse)
{
  ShaleSubdomain given = {.groups = coarse->start->groups};
  ShaleMeshSource source = coarse->description->mesh;
  PetscErrorCode failure;

  PetscFunctionBeginUser;
  PetscCall(ShaleMeshDestroy(&coarse->mesh));
  PetscCall(PetscFree(coarse->number));
  PetscCall(PetscMalloc1(coarse->draft.vertex_count, &coarse->number));
  ShaleMeshSourceGive(&source, &given, 0);
  failure = ShaleRequireMemory(PETSC_COMM_SELF,
                               ShaleDraftToSerial(&coarse->draft, coarse->start->length_unit,
                                                  &given.serial, coarse->number));
  if (!failure) failure = ShaleMeshCreate(PETSC_COMM_SELF, &source, &coarse->mesh);
  ShaleSerialDestroy(&given.serial);
  PetscCall(failure);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Each cell takes the rock at its centre. No run can show what all its cells miss, so the halved
   mesh must be as fine as a grid's cells, and finer than a random field's waves. */
static void ResolveRock(ShaleCoarse *coarse)
{
  const ShaleRockCase *rock = &coarse->description->rock;
  const ShaleMesh *mesh = coarse->start;
  ShaleTensor limit = {0};

  if (!rock->heterogeneous && !rock->grid.cells[0]) return;
  for (int d = 0; d < mesh->dim; d++) {
    const double side = mesh->upper[d] - mesh->lower[d];

    limit.a[d][d] = coarse->largest;
    if (rock->grid.cells[d] > 1)
      limit.a[d][d] = fmin(limit.a[d][d], 2 * side / (double)rock->grid.cells[d]);
    if (rock->heterogeneous)
      limit.a[d][d] =
          fmin(limit.a[d][d], isnan(rock->correlation_length) ? ShaleMeshExtent(mesh) / 10
                                                              : rock->correlation_length);
  }
  ShaleSizesLimit(&coarse->draft, &limit);
}

/* Follows the draft's sizes, enlarged if they give too many cells. */
static PetscErrorCode Remesh(ShaleCoarse *coarse, double most_cells)
{
  ShaleDraft *draft = &coarse->draft;
  double excess = ShaleSizesCountCells(draft) / most_cells;

  PetscFunctionBeginUser;
  coarse->limited = false;
  for (int attempt = 0; attempt < 12 && (!attempt || excess > 1); attempt++) {
    if (excess > 1) {
      ShaleSizesScale(draft, (1.02 + 0.05 * attempt) * pow(excess, 1.0 / draft->dim));
      coarse->limited = true;
    }
    ShaleRemesh(draft, 3 * fmax(most_cells, 1000));
    excess = draft->cell_count / most_cells;
  }
  PetscCall(Export(coarse));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode DropModel(ShaleCoarse *coarse)
{
  ShaleMeshGridRelease(&coarse->modelled.rock.mesh_grid);
  return ShaleModelDestroy(&coarse->model);
}

/* A model of the case on a mesh of this rank. */
static PetscErrorCode MakeModel(ShaleCoarse *coarse, const ShaleMesh *mesh)
{
  PetscFunctionBeginUser;
  coarse->modelled = ShaleTrialCase(coarse->description, &(ShaleOrder){.spacing = coarse->spacing});
  PetscCall(ShaleGridRockLoad(mesh, NULL, &coarse->modelled.rock));
  PetscCall(ShaleBoundariesSurvey(mesh, &coarse->modelled));
  PetscCall(ShaleModelCreate(mesh, &coarse->modelled, &coarse->model));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleCoarseStart(ShaleCoarse *coarse, double most_elements)
{
  ShaleMeshSource start = *coarse->ranks->source;
  ShaleMessage message = {""};

  PetscFunctionBeginUser;
  coarse->efficiency = 1;
  ShaleSourceCheckSavePath(&start, &message);
  PetscCall(ShaleRaise(PETSC_COMM_SELF, &message));
  start.refinements = 0;
  start.keep = true;
  start.save_path[0] = 0;
  start.max_elements = start.max_elements > SHALE_MSH_MAX_ELEMENTS ? start.max_elements : 0;
  PetscCall(ShaleMeshCreate(PETSC_COMM_SELF, &start, &coarse->start));
  coarse->most_cells = most_elements / exp2(coarse->start->dim);
  coarse->spacing = fmin(MOST_SPACING, 6.5 * cbrt(coarse->description->adaptation.accuracy));
  coarse->largest = ShaleMeshExtent(coarse->start) / 3;
  PetscCall(MakeModel(coarse, coarse->start));
  PetscCall(ShalePlanInit(&coarse->modelled, &coarse->plan));
  PetscCall(ShaleStartDraft(coarse->model, &coarse->plan, coarse->largest, &coarse->draft));
  PetscCall(DropModel(coarse));
  PetscCall(Remesh(coarse, coarse->most_cells));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleCoarseShow(const ShaleCoarse *coarse, int refinements,
                               const ShaleOutcome *outcome, const char *what, ShaleWorst worst)
{
  char line[sizeof(ShaleMessage) + 128];

  PetscFunctionBeginUser;
  if (!coarse->ranks->monitor->show) PetscFunctionReturn(PETSC_SUCCESS);
  (void)snprintf(line, sizeof line, "%.0f elements, %zu steps%s: %.40s %.*g %%, in %s",
                 coarse->draft.cell_count * exp2(refinements * coarse->draft.dim), outcome->steps,
                 outcome->recalled ? " (stored)" : "", what, worst.error < 0.99 ? 2 : 4,
                 100 * worst.error,
                 ShaleWorstDescribe(coarse->description, &coarse->plan, worst).text);
  PetscCall(coarse->ranks->monitor->show(line));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Run(ShaleCoarse *coarse, bool probed)
{
  const ShaleOrder order = {.spacing = coarse->spacing, .probed = probed};

  PetscFunctionBeginUser;
  PetscCall(ShaleRanksAsk(coarse->ranks, coarse->mesh, &coarse->plan, order, &coarse->run));
  coarse->first_order =
      coarse->run.steps < 8 * coarse->plan.change_count || coarse->description->time.order == 1;
  coarse->value_count =
      coarse->run.readings.targets * coarse->run.readings.sources * SHALE_QUANTITIES;
  coarse->doubled = false;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The most sensitive of the readings that a probe stands for, in one well. */
static ShaleWorst MostSensitive(const ShaleCoarse *coarse, size_t probe, int well)
{
  const ShaleIndicator *indicator = &coarse->indicator;
  const ShaleReadings *readings = &coarse->run.readings;
  ShaleWorst worst = {1, indicator->probes[probe].target * readings->sources + (size_t)well, 0};

  for (size_t r = 0; r < readings->targets * readings->sources; r++)
    if (indicator->nearest[r / readings->sources][1] == probe &&
        (indicator->well_count == 1 || r % readings->sources == (size_t)well))
      ShaleWorstAdd(&worst, readings->items[r].sensitivity, r, (int)readings->items[r].quantity);
  return worst;
}

/* The readings' error over the indicator's, for one probe and well. */
static double Factor(const ShaleCoarse *coarse, size_t probe, int well)
{
  return MostSensitive(coarse, probe, well).error *
         coarse->corrections[probe * coarse->indicator.well_count + well];
}

ShaleWorst ShaleCoarseIndicated(const ShaleCoarse *coarse, bool corrected)
{
  const ShaleIndicator *indicator = &coarse->indicator;
  ShaleWorst worst = {0};

  for (size_t k = 0; k < indicator->probe_count; k++)
    for (int w = 0; w < indicator->well_count; w++) {
      const ShaleWorst where = MostSensitive(coarse, k, w);

      ShaleWorstAdd(
          &worst, (corrected ? Factor(coarse, k, w) : where.error) * indicator->probes[k].errors[w],
          where.reading, where.quantity);
    }
  return worst;
}

/* Runs the present mesh, and evaluates the indicator. */
static PetscErrorCode Probe(ShaleCoarse *coarse)
{
  PetscFunctionBeginUser;
  PetscCall(Run(coarse, true));
  PetscCall(MakeModel(coarse, coarse->mesh));
  PetscCall(ShaleIndicatorClear(&coarse->indicator));
  PetscCall(
      ShaleIndicatorInit(coarse->model, &coarse->plan, coarse->run.pressures, &coarse->indicator));
  PetscCall(DropModel(coarse));
  if (!coarse->corrections) {
    const size_t count = coarse->indicator.probe_count * coarse->indicator.well_count;

    PetscCall(PetscMalloc1(count, &coarse->corrections));
    for (size_t k = 0; k < count; k++) coarse->corrections[k] = coarse->draft.dim == 2 ? 1 : 1.7;
  }
  PetscCall(ShaleCoarseShow(coarse, 0, &coarse->run, "the mesh's error is about",
                            ShaleCoarseIndicated(coarse, true)));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Improve(ShaleCoarse *coarse, double goal)
{
  const ShaleIndicator *indicator = &coarse->indicator;
  double *goals, share;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(indicator->probe_count * indicator->well_count, &goals));
  for (size_t k = 0; k < indicator->probe_count; k++)
    for (int w = 0; w < indicator->well_count; w++)
      goals[k * indicator->well_count + w] = goal / (coarse->efficiency * Factor(coarse, k, w));
  PetscCall(ShaleSizesChoose(indicator, goals, coarse->number, coarse->largest, &coarse->draft));
  PetscCall(PetscFree(goals));
  ResolveRock(coarse);
  share = ShaleSizesCountCells(&coarse->draft) / fmin(LEAST_CELLS, coarse->most_cells / 2);
  if (share < 1) ShaleSizesScale(&coarse->draft, pow(share, 1.0 / coarse->draft.dim));
  PetscCall(Remesh(coarse, coarse->most_cells));
  PetscCall(Probe(coarse));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Sizes that are chosen on a far coarser mesh waste elements, so the goal is approached in stages.
 */
PetscErrorCode ShaleCoarseShape(ShaleCoarse *coarse, double goal)
{
  bool coarsened = !coarse->corrections; /* a pilot that is too fine does no harm */

  PetscFunctionBeginUser;
  if (!coarse->corrections) {
    double stage = fmax(3 * goal, 0.05);

    PetscCall(Probe(coarse));
    while (stage >= 2 * goal && !coarse->limited) {
      if (stage < 0.7 * ShaleCoarseIndicated(coarse, true).error) PetscCall(Improve(coarse, stage));
      stage /= 5;
    }
  }
  for (int pass = 0; pass < MOST_MESHES; pass++) {
    const double before = ShaleCoarseIndicated(coarse, true).error / goal;
    double ratio;

    PetscCall(Improve(coarse, goal));
    ratio = ShaleCoarseIndicated(coarse, true).error / goal;
    /* After a leap, the miss says more about the mesh before than about the remesher. */
    if (before < 3 && before > 0.5) coarse->efficiency *= PetscClipInterval(ratio, 0.9, 1.5);
    if (coarse->limited || (ratio < 1.12 && (ratio > 0.7 || coarsened))) break;
    coarsened = coarsened || ratio < 1;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Step doubling. Halving the steps divides their error by 8 where the solution is smooth, and by
   about 3 where a well meets its limit: the error is then 1.5 times the change. At order 1 it is
   twice the change. */
double ShaleCoarseTimeError(const ShaleCoarse *coarse, size_t value)
{
  return coarse->step_changes[value] * (coarse->first_order ? 2 : 1.5);
}

PetscErrorCode ShaleCoarseDouble(ShaleCoarse *coarse)
{
  const ShaleOrder order = {.spacing = coarse->spacing, .halved = true};
  ShaleWorst worst = {0};

  PetscFunctionBeginUser;
  if (coarse->doubled) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(ShaleRanksAsk(coarse->ranks, coarse->mesh, &coarse->plan, order, &coarse->halved));
  if (!coarse->step_changes) PetscCall(PetscMalloc1(coarse->value_count, &coarse->step_changes));
  ShaleReadingsChanges(&coarse->run.readings, &coarse->halved.readings, coarse->step_changes);
  for (size_t k = 0; k < coarse->value_count; k++)
    ShaleWorstAdd(&worst, fabs(ShaleCoarseTimeError(coarse, k)), k / SHALE_QUANTITIES,
                  k % SHALE_QUANTITIES);
  coarse->time_error = worst.error;
  coarse->doubled = true;
  PetscCall(ShaleCoarseShow(coarse, 0, &coarse->halved, "the steps' error is", worst));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleCoarseTime(ShaleCoarse *coarse, double goal)
{
  const double first = coarse->time_error, first_spacing = coarse->spacing;

  PetscFunctionBeginUser;
  for (int pass = 0; pass < MOST_SPACINGS && !coarse->steps_stalled &&
                     coarse->time_error > (pass ? 1.3 : 1.05) * goal;
       pass++) {
    coarse->spacing *= PetscClipInterval(
        pow(goal / coarse->time_error, coarse->first_order ? 0.6 : 0.4), 0.3, 0.85);
    PetscCall(Run(coarse, false));
    PetscCall(ShaleCoarseDouble(coarse));
    coarse->steps_stalled = coarse->spacing < LEAST_SPACING ||
                            (coarse->spacing < first_spacing / 3 && coarse->time_error > first / 2);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Of the readings that a probe stands for in one well, the greatest ratio of the error that was
   seen to the one that was indicated. */
static double Misjudgement(const ShaleCoarse *coarse, const double errors[], size_t probe, int well)
{
  const ShaleIndicator *indicator = &coarse->indicator;
  const ShaleReadings *readings = &coarse->run.readings;
  double seen = 0, indicated = 0;

  for (size_t r = 0; r < readings->targets * readings->sources; r++) {
    const size_t *nearest = indicator->nearest[r / readings->sources];

    if ((nearest[0] != probe && nearest[1] != probe) ||
        (indicator->well_count > 1 && r % readings->sources != (size_t)well))
      continue;
    seen = fmax(seen, errors[r]);
    for (int k = 0; k < 2; k++)
      indicated = fmax(indicated, Factor(coarse, nearest[k], well) *
                                      indicator->probes[nearest[k]].errors[well]);
  }
  return indicated > 0 ? seen / indicated : 1;
}

/* One change can be small by chance, so no probe is relaxed more than all are. A well's error also
   arises around its neighbours, so these take at least the root of its ratio. */
PetscErrorCode ShaleCoarseCalibrate(ShaleCoarse *coarse, const double errors[], double least,
                                    double most)
{
  const size_t wells = (size_t)coarse->indicator.well_count;
  const size_t count = coarse->indicator.probe_count * wells;
  double *ratios;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(count, &ratios));
  for (size_t k = 0; k < count; k++) {
    ratios[k] = Misjudgement(coarse, errors, k / wells, (int)(k % wells));
    least = fmax(least, fmin(1, ratios[k]));
  }
  for (size_t k = 0; k < count; k++) {
    double ratio = ratios[k];

    for (size_t w = 0; w < wells; w++)
      if (ratios[k / wells * wells + w] > 1)
        ratio = fmax(ratio, sqrt(ratios[k / wells * wells + w]));
    coarse->corrections[k] *= PetscClipInterval(ratio, least, most);
  }
  PetscCall(PetscFree(ratios));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleCoarseClear(ShaleCoarse *coarse)
{
  PetscFunctionBeginUser;
  PetscCall(DropModel(coarse));
  PetscCall(ShalePlanClear(&coarse->plan));
  PetscCall(ShaleIndicatorClear(&coarse->indicator));
  PetscCall(ShaleOutcomeClear(&coarse->run));
  PetscCall(ShaleOutcomeClear(&coarse->halved));
  PetscCall(PetscFree(coarse->step_changes));
  PetscCall(ShaleMeshDestroy(&coarse->mesh));
  PetscCall(ShaleMeshDestroy(&coarse->start));
  PetscCall(PetscFree(coarse->number));
  PetscCall(PetscFree(coarse->corrections));
  ShaleDraftDestroy(&coarse->draft);
  PetscFunctionReturn(PETSC_SUCCESS);
}
