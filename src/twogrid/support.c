#include "twogrid/support.h"

static PetscLogEvent events[EVENT_COUNT];
static PetscBool registered;

static PetscErrorCode Forget(void)
{
  registered = PETSC_FALSE;
  return PETSC_SUCCESS;
}

PetscErrorCode EventsRegister(void)
{
  static const char *const names[EVENT_COUNT] = {
      "TwoGridPatches", "TwoGridModes",    "TwoGridAssembleP", "TwoGridGalerkin",
      "TwoGridFactor",  "TwoGridSmoother", "TwoGridBasisFile", "TwoGridDown",
      "TwoGridCoarse",  "TwoGridUp",       "TwoGridBlock"};
  PetscClassId id;

  PetscFunctionBegin;
  if (registered) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscClassIdRegister("Two-grid", &id));
  for (int e = 0; e < EVENT_COUNT; e++) PetscCall(PetscLogEventRegister(names[e], id, &events[e]));
  PetscCall(PetscRegisterFinalize(Forget));
  registered = PETSC_TRUE;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode EventBegin(Event event)
{
  return PetscLogEventBegin(events[event], 0, 0, 0, 0);
}

PetscErrorCode EventEnd(Event event)
{
  return PetscLogEventEnd(events[event], 0, 0, 0, 0);
}

PetscErrorCode GroupByKey(PetscInt n, const PetscInt key[], PetscInt keys, PetscInt **start,
                          PetscInt **order)
{
  PetscFunctionBegin;
  PetscCall(PetscCalloc1(keys + 2, start));
  PetscCall(PetscMalloc1(n, order));
  PetscInt *next = *start + 1;
  for (PetscInt i = 0; i < n; i++) next[key[i] + 1]++;
  Accumulate(keys, next);
  for (PetscInt i = 0; i < n; i++) (*order)[next[key[i]]++] = i;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode BufferReserve(Buffer *buffer, size_t bytes)
{
  PetscFunctionBegin;
  if (buffer->data && bytes <= buffer->bytes) PetscFunctionReturn(PETSC_SUCCESS);
  bytes = PetscMax(bytes, buffer->bytes + buffer->bytes / 2) + 64;
  void *grown = realloc(buffer->data, bytes);
  PetscCheck(grown, PETSC_COMM_SELF, PETSC_ERR_MEM, "no memory for %zu more bytes", bytes);
  *buffer = (Buffer){grown, bytes};
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode BufferFree(Buffer *buffer)
{
  free(buffer->data);
  *buffer = (Buffer){0};
  return PETSC_SUCCESS;
}

PetscErrorCode CreateInnerSolver(PC parent, const char prefix[], KSP *ksp)
{
  const char *outer;
  PetscOptions options;

  PetscFunctionBegin;
  PetscCall(KSPCreate(PetscObjectComm((PetscObject)parent), ksp));
  PetscCall(PetscObjectGetOptions((PetscObject)parent, &options));
  PetscCall(PetscObjectSetOptions((PetscObject)*ksp, options));
  PetscCall(PetscObjectIncrementTabLevel((PetscObject)*ksp, (PetscObject)parent, 1));
  PetscCall(PCGetOptionsPrefix(parent, &outer));
  PetscCall(KSPSetOptionsPrefix(*ksp, outer));
  PetscCall(KSPAppendOptionsPrefix(*ksp, prefix));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode AllocateAligned(size_t count, size_t size, void *values)
{
  const size_t bytes = (count * size / 64 + 1) * 64;
  void *memory = aligned_alloc(64, bytes);

  PetscFunctionBegin;
  PetscCheck(memory, PETSC_COMM_SELF, PETSC_ERR_MEM, "no memory for %zu more bytes", bytes);
  *(void **)values = memset(memory, 0, bytes);
  PetscFunctionReturn(PETSC_SUCCESS);
}
