#include "adapt/ranks.h"
#include "adapt/indicator.h"
#include "adapt/journal.h"

#define UNKNOWNS_PER_RANK 2000 /* fewer would spend their time on messages */
#define LONG_SEARCH 1.0        /* s; trials that end later are stored */

typedef struct {
  enum { RUN, MAKE_MESH, END } task;
  PetscMPIInt ranks;
  ShaleOrder order;
} Command;

static PetscErrorCode KeepMessage(MPI_Comm comm, int line, const char *function, const char *file,
                                  PetscErrorCode code, PetscErrorType type, const char *text,
                                  void *message)
{
  (void)comm, (void)line, (void)function, (void)file;
  if (type == PETSC_ERROR_INITIAL) {
    *(ShaleMessage *)message = (ShaleMessage){""};
    ShaleFail(message, "%s", text && *text ? text : "PETSc failed");
  }
  return code;
}

static PetscErrorCode RunOn(ShaleRanks *ranks, MPI_Comm comm, const Command *command,
                            const ShaleMesh *coarse, ShaleMesh **mesh, ShaleOutcome *outcome)
{
  const ShaleOrder *order = &command->order;
  ShaleMeshSource source = *ranks->source;

  PetscFunctionBeginUser;
  if (order->candidate || order->refinements || command->ranks > 1) {
    ShaleMeshSourceGive(&source, coarse ? coarse->subdomain : NULL, order->refinements);
    PetscCall(ShaleMeshCreate(comm, &source, mesh));
  }
  if (command->task == RUN)
    PetscCall(ShaleTrialRun(*mesh ? *mesh : coarse, ranks->description, order, ranks->monitor,
                            order->candidate ? ranks->recording : NULL, outcome, &ranks->stopped));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Collective. All ranks of a trial know of a user's mistake in it, which is left in refused. Any
   other failure may be one rank's alone, so it goes to the program's handler at once. */
static PetscErrorCode Obey(ShaleRanks *ranks, Command *command, const ShaleMesh *coarse,
                           ShaleOutcome *outcome, bool *refused)
{
  MPI_Comm comm = ranks->comm;
  PetscErrorCode failure = PETSC_SUCCESS;
  ShaleMesh *own = NULL;
  PetscMPIInt rank, size;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Bcast(command, sizeof *command, MPI_BYTE, 0, comm));
  if (command->task == END) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(ShaleMonitorStops(comm, ranks->monitor, &ranks->stopped));
  if (ranks->stopped) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(ShaleRecordingClear(ranks->recording));
  PetscCall(ShaleMeshDestroy(ranks->mesh));
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  PetscCallMPI(MPI_Comm_size(comm, &size));
  if (command->ranks < size)
    PetscCallMPI(MPI_Comm_split(comm, rank < command->ranks ? 0 : MPI_UNDEFINED, rank, &comm));
  if (comm == MPI_COMM_NULL) PetscFunctionReturn(PETSC_SUCCESS);
  if (command->order.candidate) PetscCall(PetscOptionsPop());
  failure =
      RunOn(ranks, comm, command, coarse, command->order.candidate ? ranks->mesh : &own, outcome);
  if (command->order.candidate) PetscCall(PetscOptionsPush(ranks->blank));
  if (failure && failure != PETSC_ERR_USER_INPUT && command->ranks > 1) {
    PetscCall(PetscPopErrorHandler());
    SETERRQ(PETSC_COMM_SELF, failure, "%s", ranks->message.text);
  }
  *refused = failure;
  PetscCall(ShaleMeshDestroy(&own));
  if (command->ranks < size) PetscCallMPI(MPI_Comm_free(&comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Serve(ShaleRanks *ranks)
{
  ShaleOutcome outcome = {0};
  Command command = {0};
  bool refused;

  PetscFunctionBeginUser;
  do PetscCall(Obey(ranks, &command, NULL, &outcome, &refused));
  while (command.task != END);
  PetscCall(ShaleOutcomeClear(&outcome));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The search has an empty database of options, so that the mesh does not depend on the user's
   solver, viewers or partitioner. */
PetscErrorCode ShaleRanksLead(ShaleRanks *ranks, PetscErrorCode (*search)(void *), void *context)
{
  const ShaleMonitor *monitor = ranks->monitor;
  PetscErrorCode failure = PETSC_SUCCESS;
  PetscMPIInt rank;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_rank(ranks->comm, &rank));
  if (monitor->stop) monitor->stop->watched = 1;
  if (!rank && monitor->folder && !monitor->earlier[0]) ShaleJournalRemove(monitor->folder);
  ranks->started = MPI_Wtime();
  PetscCall(PetscOptionsCreate(&ranks->blank));
  PetscCall(PetscOptionsPush(ranks->blank));
  PetscCall(PetscPushErrorHandler(KeepMessage, &ranks->message));
  if (rank) PetscCall(Serve(ranks));
  else {
    failure = search(context);
    if (ranks->abandoned) PetscCall(failure);
    PetscCall(Obey(ranks, &(Command){.task = END}, NULL, NULL, NULL));
    if (ranks->stopped) failure = monitor->folder ? ShaleJournalOpen(monitor->folder) : 0;
  }
  PetscCall(PetscPopErrorHandler());
  PetscCall(PetscOptionsPop());
  PetscCall(PetscOptionsDestroy(&ranks->blank));
  if (failure) ShaleFail(&ranks->message, "a trial run failed");
  else ranks->message.text[0] = 0;
  PetscCall(ShaleRaise(ranks->comm, &ranks->message));
  PetscCallMPI(MPI_Bcast(&ranks->stopped, sizeof ranks->stopped, MPI_BYTE, 0, ranks->comm));
  if (ranks->stopped && monitor->stop) monitor->stop->obeyed = true;
  PetscFunctionReturn(ranks->stopped ? PETSC_ERR_USER_INPUT : PETSC_SUCCESS);
}

static PetscErrorCode Recall(const ShaleRanks *ranks, const ShaleMesh *coarse,
                             const ShalePlan *plan, const ShaleOrder *order, uint64_t key,
                             ShaleOutcome *outcome, bool *found)
{
  double *times;
  size_t count;

  PetscFunctionBeginUser;
  PetscCall(ShaleOutcomeClear(outcome));
  PetscCall(ShaleReadingsInit(ranks->description, plan, &outcome->readings));
  PetscCall(ShaleIndicatorTimes(plan, &count, &times));
  PetscCall(PetscFree(times));
  if (order->probed)
    outcome->pressure_count = count * (size_t)(coarse->matrix_size + coarse->fracture_size);
  PetscCall(ShaleJournalRead(ranks->monitor->earlier, key, outcome, found));
  outcome->recalled = *found;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A trial on several ranks is always stored. Run again on another number of them, it would differ
   by round-off, and so would all later meshes. */
PetscErrorCode ShaleRanksAsk(ShaleRanks *ranks, const ShaleMesh *coarse, const ShalePlan *plan,
                             ShaleOrder order, ShaleOutcome *outcome)
{
  const ShaleMonitor *monitor = ranks->monitor;
  const ShaleOutputCase *output = &ranks->description->output;
  const uint64_t key = ShaleJournalKey(ranks->description, coarse, &order);
  const double shares = (double)coarse->matrix_size *
                        exp2((double)coarse->dim * order.refinements) / UNKNOWNS_PER_RANK;
  Command command = {.task = RUN, .order = order};
  bool found = false, refused = false;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_size(ranks->comm, &command.ranks));
  if (!order.candidate) command.ranks = (PetscMPIInt)PetscClipInterval(shares, 1, command.ranks);
  if (monitor->earlier[0]) PetscCall(Recall(ranks, coarse, plan, &order, key, outcome, &found));
  if (found) command.task = MAKE_MESH;
  ranks->abandoned = true;
  if (!found || order.candidate) PetscCall(Obey(ranks, &command, coarse, outcome, &refused));
  ranks->abandoned = false;
  if (refused || ranks->stopped) PetscFunctionReturn(PETSC_ERR_USER_INPUT);
  if (monitor->folder && (shares >= 2 || MPI_Wtime() - ranks->started > LONG_SEARCH ||
                          output->checkpoint_every || output->checkpoint_interval > 0))
    PetscCall(ShaleJournalWrite(monitor->folder, key, outcome));
  PetscFunctionReturn(PETSC_SUCCESS);
}
