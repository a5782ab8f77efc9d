#include "twogrid/matrix/numbering.h"

/* The table's entry for this number, or the empty one where it belongs. */
static PetscInt *Find(const Numbering *numbering, PetscInt global)
{
  for (uint64_t place = ShaleHashMix((uint64_t)global);; place++) {
    PetscInt *entry = &numbering->table[place & (uint64_t)(numbering->size - 1)];
    if (!*entry || numbering->foreign[*entry - 1] == global) return entry;
  }
}

static PetscErrorCode Grow(Numbering *numbering)
{
  const PetscInt used = numbering->count - numbering->owned;
  PetscInt *table, *foreign;

  PetscFunctionBegin;
  numbering->size = PetscMax(4 * numbering->size, 256);
  PetscCall(PetscCalloc2(numbering->size, &table, numbering->size / 2, &foreign));
  PetscCall(PetscArraycpy(foreign, numbering->foreign, used));
  PetscCall(PetscFree2(numbering->table, numbering->foreign));
  numbering->table = table;
  numbering->foreign = foreign;
  for (PetscInt k = 0; k < used; k++) *Find(numbering, foreign[k]) = k + 1;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NumberingAdd(Numbering *numbering, PetscInt count, PetscInt numbers[])
{
  PetscFunctionBegin;
  for (PetscInt k = 0; k < count; k++) {
    const PetscInt global = numbers[k], used = numbering->count - numbering->owned;

    numbers[k] -= numbering->first;
    if (numbers[k] >= 0 && numbers[k] < numbering->owned) continue;
    if (used >= numbering->size / 2) PetscCall(Grow(numbering));
    PetscInt *entry = Find(numbering, global);
    if (!*entry) {
      numbering->foreign[used] = global;
      numbering->count++;
      *entry = used + 1;
    }
    numbers[k] = numbering->owned + *entry - 1;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NumberingDestroy(Numbering *numbering)
{
  return PetscFree2(numbering->table, numbering->foreign);
}
