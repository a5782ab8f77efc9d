/* The search goes in rounds. Each shapes a coarse mesh by the indicator, runs it, and runs it again
   with every edge halved. Richardson's argument turns the change into an estimate of the last run's
   error in space, which owes nothing to the indicator. Step doubling on a coarse mesh gives that in
   time. The first round is a cheap pilot. It calibrates the indicator and chooses the steps, so
   that the costly round seldom misses or overshoots. */
#include "adapt/adapt.h"
#include "adapt/coarse.h"
#include "mesh/parallel/subdomain.h"

#define TIME_SHARE 0.7    /* of the aim, the most for the steps */
#define TRUSTED_SHARE 0.4 /* of the accuracy, the most for a steps' error from another mesh */
#define COARSE_SHARE 2.0  /* of the aim, for the coarse mesh */
#define AIM 0.85          /* of the accuracy, for the estimate; again so much after each miss */
#define PILOT_RATIO 3.0   /* of the pilot's error to the accuracy */
#define MOST_PILOT 0.12   /* on a coarser mesh the errors do not yet go as h^2 */
#define PATIENCE 30       /* the search ends if so many times the elements have not helped */
enum { MOST_ROUNDS = 10 };

typedef struct {
  ShaleRanks ranks;
  ShaleCoarse coarse;
  double most_elements;
  ShaleAdaptation adaptation;
  int refinements;
  ShaleOutcome fine;
  double *changes;   /* [readings][quantities], from the coarse mesh to the halved one */
  double unresolved; /* the change that the indicator alone expects, over that seen; from 1 to 4 */
  ShaleMessage culprit; /* of the estimate */
} Search;

/* What is left of the error in space, given the change c from the coarse mesh to the halved one:

     c (1 - (1 - least) / (1 + (unresolved c / 0.07)^2)).

   Halving divides the error by 4 where the solution is smooth, and by 2 at tips and in layers that
   the mesh misses. So between 1/3 and all of c is left. If c is small and the indicator agrees, the
   mesh resolves the flow, and least = 0.6 is taken in 2D. In 3D it is 0.85, as the fractures' rims
   are too long to resolve. Rock from a grid has jumps within the cells, so there it is 1. A change
   far below the indicator's also means slow convergence, so from unresolved = 1.5 to 3.5 least
   rises to 1. */
static double SpaceError(const Search *search, double change)
{
  const ShaleCoarse *coarse = &search->coarse;
  const double usual = coarse->description->rock.grid.cells[0] ? 1
                       : coarse->draft.dim == 2                ? 0.6
                                                               : 0.85;
  const double least =
      usual + (1 - usual) * PetscClipInterval((search->unresolved - 1.5) / 2, 0, 1);

  return change * (1 - (1 - least) / (1 + PetscSqr(search->unresolved * change / 0.07)));
}

/* Each part is between 0.4 times its estimate and all of it, so opposite signs cancel only in part.
   The sum e is a fraction of our value, and the true one may be smaller: e / (1 - e) is of that. */
static double Estimate(const Search *search, double change, double time)
{
  const double space = SpaceError(search, change);
  const double sum = space * time >= 0 ? fabs(space + time)
                                       : fmax(fabs(space + 0.4 * time), fabs(0.4 * space + time));

  return sum / fmax(1 - sum, 0.1);
}

/* The estimate for the last run on the halved mesh. */
static ShaleWorst Judge(const Search *search)
{
  const ShaleCoarse *coarse = &search->coarse;
  ShaleWorst worst = {0};

  for (size_t k = 0; k < coarse->value_count; k++)
    ShaleWorstAdd(&worst, Estimate(search, search->changes[k], ShaleCoarseTimeError(coarse, k)),
                  k / SHALE_QUANTITIES, k % SHALE_QUANTITIES);
  if (!search->refinements) {
    const double measured = worst.error;

    worst = ShaleCoarseIndicated(coarse, true);
    worst.error = measured + 2 * worst.error;
  }
  return worst;
}

static PetscErrorCode RunFine(Search *search, bool candidate)
{
  const ShaleCoarse *coarse = &search->coarse;
  const ShaleOrder order = {
      .spacing = coarse->spacing, .refinements = search->refinements, .candidate = candidate};
  double greatest = 1e-300;

  PetscFunctionBeginUser;
  PetscCall(ShaleRanksAsk(&search->ranks, coarse->mesh, &coarse->plan, order, &search->fine));
  if (!search->changes) PetscCall(PetscMalloc1(coarse->value_count, &search->changes));
  ShaleReadingsChanges(&coarse->run.readings, &search->fine.readings, search->changes);
  for (size_t k = 0; k < coarse->value_count; k++)
    greatest = fmax(greatest, fabs(search->changes[k]));
  search->unresolved =
      PetscClipInterval(0.75 * ShaleCoarseIndicated(coarse, false).error / greatest, 1, 4);
  PetscCall(ShaleCoarseShow(coarse, search->refinements, &search->fine, "the estimated error is",
                            Judge(search)));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The size of a change with this sign at which the estimate reaches the aim, by bisection. */
static double AllowedChange(const Search *search, double sign, double time, double aim)
{
  double low = aim / 4, high = 3 * aim;

  for (int k = 0; k < 20; k++) {
    const double middle = (low + high) / 2;

    *(Estimate(search, copysign(middle, sign), time) > aim ? &high : &low) = middle;
  }
  return low;
}

/* A value's change over the allowed one, with the steps' error times a factor. */
static double Excess(const Search *search, size_t value, double factor, double aim)
{
  const double change = search->changes[value];

  return fabs(change) /
         AllowedChange(search, change, factor * ShaleCoarseTimeError(&search->coarse, value), aim);
}

/* Shares the aim between the mesh and the steps, for the least work. With the steps' errors times
   f, the elements go as the greatest excess to the power dim / 2, and the steps as f^-0.4. Other
   steps need new trials, so they must save a tenth. */
static PetscErrorCode ChooseSteps(Search *search, double aim)
{
  ShaleCoarse *coarse = &search->coarse;
  const double most = fmin(1, TIME_SHARE * aim / coarse->time_error);
  double best = most, least = INFINITY;

  PetscFunctionBeginUser;
  for (int k = 0; k < 12; k++) {
    const double factor = most * pow(0.8, k);
    double excess = 0, work;

    for (size_t v = 0; v < coarse->value_count; v++)
      excess = fmax(excess, Excess(search, v, factor, aim));
    work = pow(excess, coarse->draft.dim / 2.0) / pow(factor, 0.4) * (factor < 1 ? 1 : 0.9);
    if (work < least) best = factor;
    least = fmin(least, work);
  }
  PetscCall(ShaleCoarseTime(coarse, best * coarse->time_error));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Calibrates the indicator, so that a mesh on which it gives COARSE_SHARE times the aim has an
   estimate of the aim. A round at most multiplies the elements by about eight. */
static PetscErrorCode Calibrate(Search *search, double aim, double least)
{
  ShaleCoarse *coarse = &search->coarse;
  double *errors;

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc1(coarse->value_count, &errors));
  for (size_t k = 0; k < coarse->value_count; k++)
    errors[k / SHALE_QUANTITIES] =
        fmax(errors[k / SHALE_QUANTITIES], COARSE_SHARE * aim * Excess(search, k, 1, aim));
  PetscCall(ShaleCoarseCalibrate(coarse, errors, least, coarse->draft.dim == 2 ? 8 : 4));
  PetscCall(PetscFree(errors));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* If even the coarsest mesh cannot be halved within the limit, the coarse mesh is the last. */
static PetscErrorCode Shape(Search *search, double aim)
{
  ShaleCoarse *coarse = &search->coarse;
  const double children = exp2(coarse->draft.dim);

  PetscFunctionBeginUser;
  search->refinements = coarse->draft.cell_count * children <= search->most_elements;
  if (!search->refinements) coarse->most_cells = search->most_elements;
  PetscCall(ShaleCoarseShape(coarse, aim * (search->refinements ? COARSE_SHARE : 0.5)));
  if (coarse->draft.cell_count * children > search->most_elements) search->refinements = 0;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Leaves the mesh and the steps of the first round. The pilot's own mesh is kept if it meets the
   accuracy, and not by far. */
static PetscErrorCode Pilot(Search *search, double aim)
{
  const double accuracy = search->adaptation.accuracy;
  ShaleCoarse *coarse = &search->coarse;
  double expected;

  PetscFunctionBeginUser;
  PetscCall(Shape(search, fmax(accuracy, fmin(PILOT_RATIO * accuracy, MOST_PILOT))));
  PetscCall(ShaleCoarseDouble(coarse));
  if (coarse->limited || !search->refinements)
    PetscFunctionReturn(ShaleCoarseTime(coarse, TIME_SHARE * aim / 2));
  PetscCall(RunFine(search, false));
  PetscCall(ChooseSteps(search, aim));
  PetscCall(Calibrate(search, aim, 0.35));
  expected = Judge(search).error;
  if (expected > 0.97 * accuracy || expected < 0.6 * accuracy) PetscCall(Shape(search, aim));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Where a round has not lowered the estimate, the error lies where the indicator does not see it.
   The whole mesh is then refined, so that a request is never given up on a coarser mesh than a
   stricter one would try. */
static PetscErrorCode Lead(void *context)
{
  Search *search = context;
  ShaleAdaptation *adaptation = &search->adaptation;
  ShaleCoarse *coarse = &search->coarse;
  double aim = AIM * adaptation->accuracy, best = INFINITY, best_elements = 0;

  PetscFunctionBeginUser;
  PetscCall(ShaleCoarseStart(coarse, search->most_elements));
  PetscCall(Pilot(search, aim));
  for (int round = 1;; round++) {
    ShaleWorst worst;
    bool helped;

    /* The steps' error hardly depends on the mesh, so the last one found will do if it is small. */
    if (round > 1 || coarse->time_error > TRUSTED_SHARE * adaptation->accuracy)
      PetscCall(ShaleCoarseDouble(coarse));
    PetscCall(RunFine(search, true));
    worst = Judge(search);
    search->culprit = ShaleWorstDescribe(coarse->description, &coarse->plan, worst);
    adaptation->step_spacing = coarse->spacing;
    adaptation->step_halvings = 1;
    adaptation->elements = coarse->draft.cell_count * exp2(search->refinements * coarse->draft.dim);
    adaptation->estimated_error = worst.error;
    adaptation->outcome = !search->refinements                  ? SHALE_ACCURACY_UNCHECKED
                          : worst.error <= adaptation->accuracy ? SHALE_ACCURACY_MET
                          : coarse->limited                     ? SHALE_ACCURACY_LIMITED
                                                                : SHALE_ACCURACY_STALLED;
    helped = worst.error < 0.8 * best;
    if (helped) best = worst.error;
    if (helped) best_elements = adaptation->elements;
    if (adaptation->outcome != SHALE_ACCURACY_STALLED || round == MOST_ROUNDS ||
        adaptation->elements > PATIENCE * best_elements ||
        (coarse->steps_stalled && coarse->time_error > adaptation->accuracy))
      break;
    aim = fmax(AIM * aim, 0.6 * adaptation->accuracy);
    PetscCall(ShaleCoarseDouble(coarse));
    PetscCall(ChooseSteps(search, aim));
    PetscCall(Calibrate(search, aim, helped || worst.error < 1.3 * adaptation->accuracy ? 1 : 2.5));
    PetscCall(Shape(search, aim));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleAdapt(MPI_Comm comm, ShaleCase *description, const ShaleMeshSource *source,
                          const ShaleMonitor *monitor, ShaleMesh **mesh, ShaleRecording *recording)
{
  const size_t notices = description->notices->count;
  Search search = {.ranks = {.comm = comm,
                             .description = description,
                             .source = source,
                             .monitor = monitor,
                             .mesh = mesh,
                             .recording = recording},
                   .coarse = {.description = description, .ranks = &search.ranks},
                   .most_elements =
                       source->max_elements > 0 ? source->max_elements : SHALE_ADAPTED_ELEMENTS,
                   .adaptation = description->adaptation};
  PetscErrorCode failure;

  PetscFunctionBeginUser;
  *mesh = NULL;
  failure = ShaleRanksLead(&search.ranks, Lead, &search);
  if (failure != PETSC_ERR_USER_INPUT) PetscCall(failure);
  PetscCall(ShaleOutcomeClear(&search.fine));
  PetscCall(PetscFree(search.changes));
  PetscCall(ShaleCoarseClear(&search.coarse));
  PetscCall(failure);
  /* What readers have noted about the trials' meshes, the run will note about its own. */
  while (description->notices->count > notices)
    free(description->notices->items[--description->notices->count].text);
  PetscCallMPI(MPI_Bcast(&search.adaptation, sizeof search.adaptation, MPI_BYTE, 0, comm));
  PetscCallMPI(MPI_Bcast(&search.culprit, sizeof search.culprit, MPI_BYTE, 0, comm));
  if (search.adaptation.outcome != SHALE_ACCURACY_MET)
    ShaleNote(description->notices, "The greatest error is in %s", search.culprit.text);
  description->adaptation = search.adaptation;
  description->adaptation.until = description->time.end;
  (*mesh)->groups->step_spacing = search.adaptation.step_spacing;
  (*mesh)->groups->accuracy =
      search.adaptation.outcome == SHALE_ACCURACY_MET ? search.adaptation.accuracy : 0;
  if (source->save_path[0]) PetscCall(ShaleMeshSave(*mesh, source->save_path));
  PetscFunctionReturn(PETSC_SUCCESS);
}
