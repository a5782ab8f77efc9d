/* The natural order, by a sample sort. Ranks that hold the same point send it to the same rank,
   so the sort also tells them which vertices they share. */
#include "mesh/parallel/subdomain.h"
#include "mesh/serial/curve.h"

#include <stdlib.h>

enum { SAMPLES = 32 };

typedef struct {
  PetscInt natural, rank, index; /* of the owner */
} Answer;

/* Sets how many points go to each rank, so that all get about as many. */
static PetscErrorCode Split(const ShaleSubdomain *share, PetscInt count, const double *points,
                            PetscMPIInt size, PetscMPIInt sent[])
{
  const int dim = share->piece.dim;
  ShaleKeyed mine[SAMPLES] = {0}, *samples;
  int32_t kept = 0;

  PetscFunctionBeginUser;
  for (int64_t s = 0; s < SAMPLES; s++)
    if (count) ShaleCurveKeys(dim, &share->bounds, 1, points + s * count / SAMPLES * dim, &mine[s]);
    else mine[s].index = -1;
  PetscCall(PetscMalloc1(SAMPLES * size, &samples));
  PetscCallMPI(
      MPI_Allgather(mine, sizeof mine, MPI_BYTE, samples, sizeof mine, MPI_BYTE, share->comm));
  for (int32_t s = 0; s < SAMPLES * size; s++)
    if (samples[s].index >= 0) samples[kept++] = samples[s];
  PetscCall(ShaleRequireMemory(share->comm, ShaleKeyedSort(kept, samples)));
  for (PetscInt rank = 0, first = 0; rank < size; first += sent[rank++]) {
    PetscInt low = rank + 1 < size ? first : count, high = count;

    while (low < high) {
      const PetscInt middle = low + (high - low) / 2;
      ShaleKeyed probe;

      ShaleCurveKeys(dim, &share->bounds, 1, points + (size_t)middle * dim, &probe);
      if (probe.key < samples[(int64_t)(rank + 1) * kept / size].key) low = middle + 1;
      else high = middle;
    }
    sent[rank] = (PetscMPIInt)(low - first);
  }
  PetscCall(PetscFree(samples));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* On entry each answer holds its point's own rank and index. Equal points take the first's. */
static PetscErrorCode AnswerPoints(const ShaleSubdomain *share, PetscInt count,
                                   const double *points, Answer answers[], PetscInt *total)
{
  const size_t dim = share->piece.dim;
  ShaleKeyed *order = ShaleCurveOrder(share->piece.dim, &share->bounds, (int32_t)count, points);
  int64_t distinct = 0, through, all;

  PetscFunctionBeginUser;
  PetscCall(ShaleRequireMemory(share->comm, order));
  for (PetscInt i = 0; i < count; i++)
    if (i && order[i].key == order[i - 1].key &&
        !ShalePointsCompare((int)dim, points + order[i].index * dim,
                            points + order[i - 1].index * dim))
      answers[order[i].index] = answers[order[i - 1].index];
    else answers[order[i].index].natural = (PetscInt)distinct++;
  free(order);
  PetscCallMPI(MPI_Scan(&distinct, &through, 1, MPI_INT64_T, MPI_SUM, share->comm));
  PetscCallMPI(MPI_Allreduce(&distinct, &all, 1, MPI_INT64_T, MPI_SUM, share->comm));
  ShaleRequire(all < PETSC_MAX_INT / 2, share->comm,
               "the mesh has %lld vertices, which needs a PETSc with 64-bit indices",
               (long long)all);
  for (PetscInt i = 0; i < count; i++) answers[i].natural += (PetscInt)(through - distinct);
  *total = (PetscInt)all;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Ask(const ShaleSubdomain *share, PetscInt count, const double *points,
                          PetscMPIInt size, Answer **replies, PetscInt *total)
{
  PetscMPIInt *sent, *received, *first_sent, *first_received;
  PetscInt asked;
  double *questions;
  Answer *answers;

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc4(size, &sent, size, &received, size, &first_sent, size, &first_received));
  PetscCall(Split(share, count, points, size, sent));
  for (PetscMPIInt rank = 1; rank < size; rank++)
    first_sent[rank] = first_sent[rank - 1] + sent[rank - 1];
  PetscCallMPI(MPI_Alltoall(first_sent, 1, MPI_INT, first_received, 1, MPI_INT, share->comm));
  PetscCall(ShaleExchange(share->comm, share->piece.dim * sizeof(double), points, sent, received,
                          &asked, &questions));
  PetscCall(PetscMalloc1(asked + 1, &answers));
  for (PetscInt rank = 0, i = 0; rank < size; rank++)
    for (PetscInt k = 0; k < received[rank]; k++)
      answers[i++] = (Answer){0, rank, first_received[rank] + k};
  PetscCall(AnswerPoints(share, asked, questions, answers, total));
  PetscCall(PetscFree(questions));
  PetscCall(ShaleExchange(share->comm, sizeof(Answer), answers, received, sent, &asked, replies));
  PetscCall(PetscFree(answers));
  PetscCall(PetscFree4(sent, received, first_sent, first_received));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleNumberPoints(const ShaleSubdomain *share, PetscInt count, const double *points,
                                 PetscInt natural[], PetscSFNode owner[], PetscInt *total)
{
  Answer *replies = NULL;
  PetscMPIInt size;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_size(share->comm, &size));
  *total = count;
  if (size > 1) PetscCall(Ask(share, count, points, size, &replies, total));
  for (PetscInt i = 0; i < count; i++) {
    const Answer answer = replies ? replies[i] : (Answer){i, 0, i};

    natural[i] = answer.natural;
    if (owner) owner[i] = (PetscSFNode){.rank = answer.rank, .index = answer.index};
  }
  PetscCall(PetscFree(replies));
  PetscFunctionReturn(PETSC_SUCCESS);
}
