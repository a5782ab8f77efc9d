#include "stepping/anderson.h"
#include "base/error.h"

#define DEPTH SHALE_ANDERSON_DEPTH

/* With G the products of the changes, the weights w that sum to one and minimise w' G w are a
   multiple of G^-1 (1, ..., 1). */
static void FindWeights(const ShaleAnderson *anderson, int size, PetscReal weights[DEPTH])
{
  PetscReal gram[DEPTH][DEPTH], sum = 0;

  memcpy(gram, anderson->products, sizeof gram);
  for (int i = 0; i < size; i++) {
    gram[i][i] = gram[i][i] * (1 + 1e-8) + 1e-100; /* changes may be nearly parallel */
    weights[i] = 1;
  }
  for (int k = 0; k < size; k++)
    for (int i = 0; i < size; i++) {
      const PetscReal factor = i == k ? 0 : gram[i][k] / gram[k][k];

      for (int j = k; j < size; j++) gram[i][j] -= factor * gram[k][j];
      weights[i] -= factor * weights[k];
    }
  for (int i = 0; i < size; i++) sum += weights[i] /= gram[i][i];
  for (int i = 0; i < size; i++) weights[i] /= sum;
}

PetscErrorCode ShaleAndersonMix(ShaleAnderson *anderson, Vec iterate, Vec change)
{
  const int slot = anderson->count++ % DEPTH, size = PetscMin(anderson->count, DEPTH);
  PetscReal weights[DEPTH] = {0};

  PetscFunctionBeginUser;
  if (!anderson->iterates[slot]) {
    PetscCall(VecDuplicate(iterate, &anderson->iterates[slot]));
    PetscCall(VecDuplicate(iterate, &anderson->changes[slot]));
  }
  PetscCall(VecCopy(iterate, anderson->iterates[slot]));
  PetscCall(VecCopy(change, anderson->changes[slot]));
  PetscCall(VecMDot(change, size, anderson->changes, anderson->products[slot]));
  for (int i = 0; i < size; i++) anderson->products[i][slot] = anderson->products[slot][i];
  FindWeights(anderson, size, weights);
  /* As differences, so that a value which all iterates share stays exact. */
  for (int i = 0; i < size; i++) {
    if (i == slot) continue;
    PetscCall(VecWAXPY(change, -1, anderson->iterates[slot], anderson->iterates[i]));
    PetscCall(VecAXPY(iterate, weights[i], change));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleAndersonClear(ShaleAnderson *anderson)
{
  PetscFunctionBeginUser;
  for (int i = 0; i < DEPTH; i++) {
    PetscCall(VecDestroy(&anderson->iterates[i]));
    PetscCall(VecDestroy(&anderson->changes[i]));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}
