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

PetscErrorCode ShaleCoarseStart(ShaleCoarse *coarse, const ShaleMeshSource *source,
                                double most_elements)
{
  const ShaleCase *description = coarse->description;
  ShaleMeshSource start = *source;
  ShaleMessage message = {""};

  PetscFunctionBeginUser;
  coarse->efficiency = 1;
  ShaleSourceCheckSavePath(source, &message);
  PetscCall(ShaleRaise(PETSC_COMM_SELF, &message));
  start.refinements = 0;
  start.keep = true;
  start.save_path[0] = 0;
  start.max_elements = start.max_elements > SHALE_MSH_MAX_ELEMENTS ? start.max_elements : 0;
  PetscCall(ShaleMeshCreate(PETSC_COMM_SELF, &start, &coarse->start));
  coarse->most_cells = most_elements / exp2(coarse->start->dim);
  /* In 3D a second choice of steps costs less beside the fine run, so the first is bolder. */
  coarse->spacing =
      fmin(1, (coarse->start->dim == 2 ? 7 : 9) * sqrt(description->adaptation.accuracy));
  coarse->largest = ShaleMeshExtent(coarse->start) / 3;
  PetscCall(ShaleTrialInit(coarse->start, description, coarse->spacing, 0, &coarse->trial));
  PetscCall(ShaleStartDraft(coarse->trial.run, coarse->largest, &coarse->draft));
  PetscCall(ShaleTrialClear(&coarse->trial));
  PetscCall(Remesh(coarse, coarse->most_cells));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Run(ShaleCoarse *coarse, int halvings, ShaleIndicator *indicator)
{
  const ShalePlan *plan;
  char line[128];
  ShaleCase loose = *coarse->description;

  PetscFunctionBeginUser;
  loose.time.nonlinear_tolerance =
      fmax(loose.time.nonlinear_tolerance, fmin(0.05 * loose.adaptation.accuracy, 1e-3));
  PetscCall(ShaleTrialInit(coarse->mesh, &loose, coarse->spacing, halvings, &coarse->trial));
  plan = ShaleStepperPlan(coarse->trial.run->stepper);
  if (!halvings) coarse->first_order = plan->count < 4 * plan->change_count;
  (void)snprintf(line, sizeof line, "%d elements, %zu steps", coarse->draft.cell_count,
                 PetscMax(plan->count, 1));
  if (coarse->show) PetscCall(coarse->show(line));
  PetscCall(ShaleTrialRun(&coarse->trial, indicator, NULL, &coarse->readings[halvings]));
  PetscCall(ShaleTrialClear(&coarse->trial));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The readings' error over the indicator's, for one probe and well. */
static double Factor(const ShaleCoarse *coarse, size_t probe, int well)
{
  const ShaleIndicator *indicator = &coarse->indicator;
  const ShaleReadings *readings = &coarse->readings[0];
  double sensitivity = 1;

  for (size_t k = 0; k < readings->targets; k++)
    for (size_t s = 0; s < readings->sources; s++)
      if (indicator->nearest[k][1] == probe && (indicator->well_count == 1 || s == (size_t)well))
        sensitivity = fmax(sensitivity, readings->items[k * readings->sources + s].sensitivity);
  return sensitivity * coarse->corrections[probe * indicator->well_count + well];
}

double ShaleCoarseIndicated(const ShaleCoarse *coarse)
{
  const ShaleIndicator *indicator = &coarse->indicator;
  double worst = 0;

  for (size_t k = 0; k < indicator->probe_count; k++)
    for (int w = 0; w < indicator->well_count; w++)
      worst = fmax(worst, Factor(coarse, k, w) * indicator->probes[k].errors[w]);
  return worst;
}

static PetscErrorCode ChooseSizes(ShaleCoarse *coarse, double goal)
{
  const ShaleIndicator *indicator = &coarse->indicator;
  double *goals;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(indicator->probe_count * indicator->well_count, &goals));
  for (size_t k = 0; k < indicator->probe_count; k++)
    for (int w = 0; w < indicator->well_count; w++)
      goals[k * indicator->well_count + w] = goal / (coarse->efficiency * Factor(coarse, k, w));
  PetscCall(ShaleSizesChoose(indicator, goals, coarse->number, coarse->largest, &coarse->draft));
  PetscCall(PetscFree(goals));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode FirstRun(ShaleCoarse *coarse)
{
  size_t count;

  PetscFunctionBeginUser;
  PetscCall(Run(coarse, 0, &coarse->indicator));
  count = coarse->indicator.probe_count * coarse->indicator.well_count;
  PetscCall(PetscMalloc1(count, &coarse->corrections));
  for (size_t k = 0; k < count; k++) coarse->corrections[k] = coarse->draft.dim == 2 ? 1 : 1.7;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Improve(ShaleCoarse *coarse, double goal)
{
  PetscFunctionBeginUser;
  PetscCall(ChooseSizes(coarse, goal));
  ResolveRock(coarse);
  PetscCall(Remesh(coarse, coarse->most_cells));
  PetscCall(Run(coarse, 0, &coarse->indicator));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Sizes that are chosen on a far coarser mesh waste elements, so the goal is approached in stages.
 */
PetscErrorCode ShaleCoarseShape(ShaleCoarse *coarse, double goal)
{
  PetscFunctionBeginUser;
  if (!coarse->corrections) {
    double stage = fmax(3 * goal, 0.05);

    PetscCall(FirstRun(coarse));
    while (stage >= 2 * goal && !coarse->limited) {
      PetscCall(Improve(coarse, stage));
      stage /= 5;
    }
  }
  for (int pass = 0; pass < MOST_MESHES; pass++) {
    const double before = ShaleCoarseIndicated(coarse) / goal;
    double ratio;

    PetscCall(Improve(coarse, goal));
    ratio = ShaleCoarseIndicated(coarse) / goal;
    if (coarse->limited || ratio < 1.15) break;
    /* After a leap, the miss says more about the mesh before than about the remesher. */
    if (before < 2) coarse->efficiency *= fmin(ratio, 1.5);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Halving the steps divides their error by 4 at best, and by 2 at order 1. */
double ShaleCoarseTimeError(const ShaleCoarse *coarse, size_t reading, int quantity)
{
  return ShaleReadingChange(&coarse->readings[0].items[reading],
                            &coarse->readings[1].items[reading], quantity) /
         (coarse->first_order ? 1 : 2);
}

PetscErrorCode ShaleCoarseTime(ShaleCoarse *coarse, double goal)
{
  double first = 0, first_spacing = coarse->spacing;

  PetscFunctionBeginUser;
  for (int pass = 1;; pass++) {
    const ShaleReadings *readings = &coarse->readings[1];
    double worst = 0;

    PetscCall(Run(coarse, 1, NULL));
    for (size_t r = 0; r < readings->targets * readings->sources; r++)
      for (int q = 0; q < SHALE_QUANTITIES; q++)
        worst = fmax(worst, fabs(ShaleCoarseTimeError(coarse, r, q)));
    coarse->time_error = worst;
    if (pass == 1) first = worst;
    if (coarse->spacing < LEAST_SPACING ||
        (coarse->spacing < first_spacing / 3 && worst > first / 2))
      coarse->steps_stalled = true;
    if (worst <= goal || pass == MOST_SPACINGS || coarse->steps_stalled) break;
    coarse->spacing *= fmax(0.3, sqrt(0.7 * goal / worst));
    PetscCall(Run(coarse, 0, NULL));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Halving the mesh takes away about three quarters of its error. */
void ShaleCoarseLearn(ShaleCoarse *coarse, const ShaleReadings *fine)
{
  const ShaleIndicator *indicator = &coarse->indicator;
  const int wells = indicator->well_count;

  for (size_t probe = 0; probe < indicator->probe_count; probe++)
    for (int w = 0; w < wells; w++) {
      double seen = 0, indicated = 0;

      for (size_t r = 0; r < fine->targets * fine->sources; r++) {
        const size_t *nearest = indicator->nearest[r / fine->sources];

        if ((nearest[0] != probe && nearest[1] != probe) ||
            (wells > 1 && r % fine->sources != (size_t)w))
          continue;
        for (int k = 0; k < 2; k++)
          indicated = fmax(indicated,
                           Factor(coarse, nearest[k], w) * indicator->probes[nearest[k]].errors[w]);
        for (int q = 0; q < SHALE_QUANTITIES; q++)
          seen = fmax(seen,
                      fabs(ShaleReadingChange(&coarse->readings[1].items[r], &fine->items[r], q)));
      }
      if (indicated > 0)
        coarse->corrections[probe * wells + w] *=
            PetscClipInterval(seen / 0.75 / indicated, 0.8, 30);
    }
}

PetscErrorCode ShaleCoarseClear(ShaleCoarse *coarse)
{
  PetscFunctionBeginUser;
  PetscCall(ShaleTrialClear(&coarse->trial));
  PetscCall(ShaleIndicatorClear(&coarse->indicator));
  for (int k = 0; k < 2; k++) PetscCall(ShaleReadingsClear(&coarse->readings[k]));
  PetscCall(ShaleMeshDestroy(&coarse->mesh));
  PetscCall(ShaleMeshDestroy(&coarse->start));
  PetscCall(PetscFree(coarse->number));
  PetscCall(PetscFree(coarse->corrections));
  ShaleDraftDestroy(&coarse->draft);
  PetscFunctionReturn(PETSC_SUCCESS);
}
