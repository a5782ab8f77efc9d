#include "adapt/adapt.h"
#include "mesh/parallel/subdomain.h"

#define MOST_ELEMENTS 5e6 /* without -max_elements */
#define TIME_SHARE 0.4    /* of the accuracy, for the steps */
#define COARSE_SHARE 2.0  /* and for the coarse mesh */
#define RETREAT 0.85      /* of both shares, after each run that misses the accuracy */
enum { MOST_ROUNDS = 5 };

typedef struct {
  MPI_Comm comm;
  PetscMPIInt rank;
  const ShaleMeshSource *source;
  double most_elements;
  int round;
  ShaleCoarse coarse; /* on the first rank */
  /* What that rank decides. */
  struct {
    ShaleAdaptation adaptation;
    int refinements;
    bool done;
  } choice;
  ShaleTrial trial;
  ShaleReadings fine;
} Search;

static PetscErrorCode Prepare(Search *search)
{
  ShaleAdaptation *adaptation = &search->choice.adaptation;
  ShaleCoarse *coarse = &search->coarse;
  const double accuracy = adaptation->accuracy * pow(RETREAT, search->round);
  double children;

  PetscFunctionBeginUser;
  if (!search->round) PetscCall(ShaleCoarseStart(coarse, search->source, search->most_elements));
  children = exp2(coarse->draft.dim);
  /* If even the coarsest mesh cannot be halved within the limit, the coarse mesh is the last. */
  search->choice.refinements = coarse->draft.cell_count * children <= search->most_elements;
  if (!search->choice.refinements) coarse->most_cells = search->most_elements;
  PetscCall(ShaleCoarseShape(coarse, accuracy * (search->choice.refinements ? COARSE_SHARE : 0.5)));
  if (coarse->draft.cell_count * children > search->most_elements) search->choice.refinements = 0;
  PetscCall(ShaleCoarseTime(coarse, TIME_SHARE * accuracy));
  adaptation->step_spacing = coarse->spacing;
  adaptation->step_halvings = 1;
  adaptation->elements = coarse->draft.cell_count * (search->choice.refinements ? children : 1);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* What is left of the error in space, given the change from the coarse mesh to the halved one.
   Halving divides the error by 4 where the solution is smooth, and by 2 at tips and in layers that
   the mesh misses. So between 1/3 and all of the change is left. A small change means that the mesh
   resolves the flow, and then 0.6 is taken in 2D. In 3D it is 0.85, as the fractures' rims are too
   long to resolve. Rock from a grid has jumps within the cells, so there the whole change is taken.
 */
static double SpaceError(const ShaleCoarse *coarse, double change)
{
  const double least = coarse->description->rock.grid.cells[0] ? 1
                       : coarse->draft.dim == 2                ? 0.6
                                                               : 0.85;

  return change * (1 - (1 - least) / (1 + PetscSqr(change / 0.07)));
}

/* Each part is between 0.4 times its estimate and all of it, so opposite signs cancel only in part.
 */
static double Combine(double space, double time)
{
  return space * time >= 0 ? fabs(space + time)
                           : fmax(fabs(space + 0.4 * time), fabs(0.4 * space + time));
}

static PetscErrorCode Judge(Search *search)
{
  ShaleAdaptation *adaptation = &search->choice.adaptation;
  ShaleCoarse *coarse = &search->coarse;
  const ShaleReadings *fine = &search->fine;
  const double unchecked = search->choice.refinements ? 0 : 2 * ShaleCoarseIndicated(coarse);
  const double before = adaptation->estimated_error;
  double worst = 0;
  char line[128];

  PetscFunctionBeginUser;
  for (size_t r = 0; r < fine->targets * fine->sources; r++)
    for (int q = 0; q < SHALE_QUANTITIES; q++) {
      const double change = ShaleReadingChange(&coarse->readings[1].items[r], &fine->items[r], q);

      worst = fmax(worst, Combine(SpaceError(coarse, change), ShaleCoarseTimeError(coarse, r, q)));
    }
  /* The true value may be smaller than ours by that much. */
  adaptation->estimated_error = worst / fmax(1 - worst, 0.1) + unchecked;
  adaptation->outcome = !search->choice.refinements ? SHALE_ACCURACY_UNCHECKED
                        : adaptation->estimated_error <= adaptation->accuracy ? SHALE_ACCURACY_MET
                        : coarse->limited ? SHALE_ACCURACY_LIMITED
                                          : SHALE_ACCURACY_STALLED;
  search->choice.done = adaptation->outcome != SHALE_ACCURACY_STALLED ||
                        search->round + 1 == MOST_ROUNDS ||
                        (search->round > 1 && adaptation->estimated_error > 0.95 * before) ||
                        (coarse->steps_stalled && coarse->time_error > adaptation->accuracy);
  ShaleCoarseLearn(coarse, fine);
  (void)snprintf(line, sizeof line, "%.0f elements, %zu steps: the estimated error is %.2g %%",
                 adaptation->elements, (size_t)search->trial.run->state.step,
                 100 * adaptation->estimated_error);
  if (coarse->show) PetscCall(coarse->show(line));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode KeepMessage(MPI_Comm comm, int line, const char *function, const char *file,
                                  PetscErrorCode code, PetscErrorType type, const char *text,
                                  void *message)
{
  (void)comm, (void)line, (void)function, (void)file;
  if (type == PETSC_ERROR_INITIAL) ShaleFail(message, "%s", text && *text ? text : "PETSc failed");
  return code;
}

/* Does some work on the first rank, and shares its choice or its failure. The work has an options
   database of its own, so the mesh does not depend on the user's solver, viewers or partitioner. */
static PetscErrorCode OnFirstRank(Search *search, PetscErrorCode (*work)(Search *))
{
  ShaleMessage message = {""};
  PetscOptions options;

  PetscFunctionBeginUser;
  if (!search->rank) {
    PetscCall(PetscOptionsCreate(&options));
    PetscCall(PetscOptionsPush(options));
    PetscCall(PetscPushErrorHandler(KeepMessage, &message));
    if (work(search)) ShaleFail(&message, "a trial run failed");
    else message.text[0] = 0;
    PetscCall(PetscPopErrorHandler());
    PetscCall(PetscOptionsPop());
    PetscCall(PetscOptionsDestroy(&options));
  }
  PetscCall(ShaleRaise(search->comm, &message));
  PetscCallMPI(MPI_Bcast(&search->choice, sizeof search->choice, MPI_BYTE, 0, search->comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Refine(Search *search, ShaleMesh **mesh, ShaleRecording *recording)
{
  PetscFunctionBeginUser;
  for (; !search->choice.done; search->round++) {
    ShaleMeshSource source = *search->source;

    PetscCall(ShaleRecordingClear(recording));
    PetscCall(ShaleMeshDestroy(mesh));
    PetscCall(OnFirstRank(search, Prepare));
    ShaleMeshSourceGive(&source, search->rank ? NULL : search->coarse.mesh->subdomain,
                        search->choice.refinements);
    PetscCall(ShaleMeshCreate(search->comm, &source, mesh));
    PetscCall(ShaleTrialInit(*mesh, search->coarse.description,
                             search->choice.adaptation.step_spacing, 1, &search->trial));
    search->trial.show = search->rank ? NULL : search->coarse.show;
    PetscCall(ShaleTrialRun(&search->trial, NULL, recording, &search->fine));
    PetscCall(OnFirstRank(search, Judge));
    PetscCall(ShaleTrialClear(&search->trial));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleAdapt(MPI_Comm comm, ShaleCase *description, const ShaleMeshSource *source,
                          ShaleAdaptShow show, ShaleMesh **mesh, ShaleRecording *recording)
{
  const size_t notices = description->notices->count;
  Search search = {.comm = comm,
                   .source = source,
                   .most_elements = source->max_elements > 0 ? source->max_elements : MOST_ELEMENTS,
                   .coarse = {.description = description, .show = show},
                   .choice.adaptation = description->adaptation};
  PetscErrorCode failure;

  PetscFunctionBeginUser;
  *mesh = NULL;
  PetscCallMPI(MPI_Comm_rank(comm, &search.rank));
  failure = Refine(&search, mesh, recording);
  if (failure && failure != PETSC_ERR_USER_INPUT) PetscCall(failure);
  PetscCall(ShaleTrialClear(&search.trial));
  PetscCall(ShaleReadingsClear(&search.fine));
  PetscCall(ShaleCoarseClear(&search.coarse));
  PetscCall(failure);
  /* What readers have noted about the trials' meshes, the run will note about its own. */
  while (description->notices->count > notices)
    free(description->notices->items[--description->notices->count].text);
  description->adaptation = search.choice.adaptation;
  description->adaptation.until = description->time.end;
  if (source->save_path[0]) PetscCall(ShaleMeshSave(*mesh, source->save_path));
  PetscFunctionReturn(PETSC_SUCCESS);
}
