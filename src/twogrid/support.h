/* What every part of the library shares: log events, collective errors and hashing. */
#pragma once
#include "base/hash.h"
#include "compat.h"
#include <petscksp.h>
#include <stdint.h>

/* Compiles a function for each instruction set; the loader picks one. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && __GNUC__ >= 12
#define CLONED __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
#else
#define CLONED
#endif

/* sum += factor x, for a constant count, in the widest vectors of the function that calls it. A
   vector type would do only at one width: GCC keeps one that is too wide in memory. */
static inline __attribute__((always_inline)) void AddScaled(int count, double sum[restrict],
                                                            double factor, const double x[restrict])
{
#pragma omp simd
  for (int l = 0; l < count; l++) sum[l] += factor * x[l];
}

typedef enum {
  EVENT_PATCHES,
  EVENT_MODES,
  EVENT_PROLONGATION,
  EVENT_GALERKIN,
  EVENT_COARSE_FACTOR,
  EVENT_SMOOTHER_SETUP,
  EVENT_BASIS_FILE,
  EVENT_DOWN,
  EVENT_COARSE_SOLVE,
  EVENT_UP,
  EVENT_BLOCK_SOLVE,
  EVENT_COUNT
} Event;

PETSC_INTERN PetscErrorCode EventsRegister(void);
PETSC_INTERN PetscErrorCode EventBegin(Event event);
PETSC_INTERN PetscErrorCode EventEnd(Event event);

/* A KSP with the parent's options, under its prefix and then this one. */
PETSC_INTERN PetscErrorCode CreateInnerSolver(PC parent, const char prefix[], KSP *ksp);

/* Raises a user's error on all ranks unless the condition holds on all. */
#define RequireAll(comm, condition, ...)                                                           \
  do {                                                                                             \
    int holds_ = (condition) ? 1 : 0;                                                              \
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &holds_, 1, MPI_INT, MPI_MIN, comm));                 \
    PetscCheck(holds_, comm, PETSC_ERR_USER_INPUT, __VA_ARGS__);                                   \
  } while (0)

/* A number in [-1, 1) that depends on the key alone. */
static inline double Noise(uint64_t key)
{
  return (double)(int64_t)ShaleHashMix(key) * 0x1p-63;
}

/* Turns the counts in start[1..n] into offsets. */
static inline void Accumulate(PetscInt n, PetscInt start[])
{
  start[0] = 0;
  for (PetscInt i = 0; i < n; i++) start[i + 1] += start[i];
}

/* Orders the items 0..n-1 by key, keeping ties in order. Those with key k are
   order[start[k]..start[k+1]). The caller frees both arrays. */
PETSC_INTERN PetscErrorCode GroupByKey(PetscInt n, const PetscInt key[], PetscInt keys,
                                       PetscInt **start, PetscInt **order);

/* Zeroed memory for so many values of a size, on a cache line's boundary. Free it with free. */
PETSC_INTERN PetscErrorCode AllocateAligned(size_t count, size_t size, void *values);

/* Memory that is kept from one use to the next, and only grows. */
typedef struct {
  void *data;
  size_t bytes;
} Buffer;

/* Makes room for so many bytes, keeping the content. */
PETSC_INTERN PetscErrorCode BufferReserve(Buffer *buffer, size_t bytes);
PETSC_INTERN PetscErrorCode BufferFree(Buffer *buffer);

/* The fast basis is made of whole multiples of this, so that its rows sum to one exactly, and 16
   bits hold an entry. */
#define GRAIN 0x1p-15
