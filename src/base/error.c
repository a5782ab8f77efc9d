#include "base/error.h"

PetscErrorCode ShaleMessageShare(MPI_Comm comm, ShaleMessage *message)
{
  PetscMPIInt rank, size, first;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  PetscCallMPI(MPI_Comm_size(comm, &size));
  first = message->text[0] ? rank : size;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, comm));
  if (first < size)
    PetscCallMPI(MPI_Bcast(message->text, sizeof message->text, MPI_CHAR, first, comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleRaise(MPI_Comm comm, const ShaleMessage *message)
{
  ShaleMessage shared = *message;

  PetscFunctionBeginUser;
  PetscCall(ShaleMessageShare(comm, &shared));
  ShaleRequire(!shared.text[0], comm, "%s", shared.text);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode PrintOnce(MPI_Comm comm, int line, const char *function, const char *file,
                                PetscErrorCode code, PetscErrorType type, const char *text,
                                void *program)
{
  PetscMPIInt rank, size, world;

  if (type != PETSC_ERROR_INITIAL) return code;
  MPI_Comm_rank(comm, &rank);
  MPI_Comm_size(comm, &size);
  MPI_Comm_size(PETSC_COMM_WORLD, &world);
  if (rank == 0) {
    (void)fflush(stdout);
    if (CompatIsOutOfMemory(code, function))
      (void)fprintf(stderr, "%s: error: %s\n", (char *)program,
                    text && strstr(text, "; use ")
                        ? text
                        : "out of memory; use more nodes, or a mesh with fewer elements");
    else if (code == PETSC_ERR_USER_INPUT)
      (void)fprintf(stderr, "%s: error: %s\n", (char *)program, text);
    else
      (void)fprintf(stderr, "%s: error: %s (in %s, %s:%d)\n", (char *)program, text, function, file,
                    line);
  }
  /* The other ranks do not know, and would wait for this one for ever. */
  if (size < world) MPI_Abort(PETSC_COMM_WORLD, 1);
  return code;
}

PetscErrorCode ShaleErrorsInstall(const char *program)
{
  return PetscPushErrorHandler(PrintOnce, (void *)program);
}
