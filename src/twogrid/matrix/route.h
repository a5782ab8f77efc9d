/* Sends items to other ranks, and answers back the same way. */
#pragma once
#include "twogrid/support.h"

typedef struct {
  MPI_Comm comm;
  PetscMPIInt ranks;
  PetscInt sent, received;
  PetscInt *order;                  /* the items, by destination */
  PetscInt *sent_start, *got_start; /* by rank */
} Route;

PETSC_INTERN PetscErrorCode RouteCreate(MPI_Comm comm, PetscInt items, const PetscInt destination[],
                                        Route *route);
PETSC_INTERN PetscErrorCode RouteDestroy(Route *route);

/* Sends items of this size. The caller frees *received, which is in the order of the senders. */
PETSC_INTERN PetscErrorCode RouteSend(const Route *route, size_t size, const void *items,
                                      void *received);

/* Answers received item k with answers[answer_start[k]..answer_start[k+1]). The answer to sent
   item i arrives at replies[reply_start[i]..reply_start[i+1]). NULL starts mean one each. */
PETSC_INTERN PetscErrorCode RouteAnswer(const Route *route, size_t size,
                                        const PetscInt answer_start[], const void *answers,
                                        const PetscInt reply_start[], void *replies);
