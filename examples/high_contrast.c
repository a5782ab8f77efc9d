/* Diffusion through channels and inclusions of high conductivity, on the unit square.

     cc high_contrast.c $(pkg-config --cflags --libs twogrid) -o high_contrast
     mpiexec -n 2 ./high_contrast -n 256 -contrast 1e8 -ksp_view */
#include <twogrid.h>

static PetscReal Conductivity(PetscReal x, PetscReal y, PetscReal contrast)
{
  const int channel = fabs(sin(12 * y + 2 * sin(9 * x))) < 0.1 && fabs(x - 0.5) < 0.4;
  const int inclusion = sin(41 * x) * sin(37 * y) > 0.9;

  return channel || inclusion ? contrast : 1;
}

/* Finite volumes on n by n cells, with zero on the boundary. */
static PetscErrorCode Assemble(PetscInt n, PetscReal contrast, Mat matrix)
{
  const int step[4][2] = {{1, 0}, {-1, 0}, {0, 1}, {0, -1}};
  const PetscReal h = 1 / (PetscReal)n;
  PetscInt first, end;

  PetscFunctionBeginUser;
  PetscCall(MatGetOwnershipRange(matrix, &first, &end));
  for (PetscInt row = first; row < end; row++)
    for (int side = 0; side < 4; side++) {
      const PetscInt i = row % n, j = row / n, k = i + step[side][0], l = j + step[side][1];
      const PetscReal face =
          Conductivity((PetscReal)(i + k + 1) * h / 2, (PetscReal)(j + l + 1) * h / 2, contrast);
      PetscCall(MatSetValue(matrix, row, row, face, ADD_VALUES));
      if (k >= 0 && k < n && l >= 0 && l < n)
        PetscCall(MatSetValue(matrix, row, l * n + k, -face, ADD_VALUES));
    }
  PetscCall(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
  PetscCall(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
  PetscFunctionReturn(0);
}

int main(int argc, char **argv)
{
  PetscInt n = 128, iterations;
  PetscReal contrast = 1e6, sum;
  TwoGridInfo info;
  Mat matrix;
  Vec b, x;
  KSP ksp;
  PC pc;

  PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
  PetscCall(PetscOptionsGetInt(NULL, NULL, "-n", &n, NULL));
  PetscCall(PetscOptionsGetReal(NULL, NULL, "-contrast", &contrast, NULL));
  PetscCall(MatCreateAIJ(PETSC_COMM_WORLD, PETSC_DECIDE, PETSC_DECIDE, n * n, n * n, 5, NULL, 4,
                         NULL, &matrix));
  PetscCall(Assemble(n, contrast, matrix));
  PetscCall(MatCreateVecs(matrix, &x, &b));
  PetscCall(VecSet(b, 1 / (PetscReal)(n * n)));

  PetscCall(KSPCreate(PETSC_COMM_WORLD, &ksp));
  PetscCall(KSPSetOperators(ksp, matrix, matrix));
  PetscCall(KSPSetType(ksp, KSPCG));
  PetscCall(KSPSetTolerances(ksp, 1e-9, 0, 1e9, 500));
  PetscCall(KSPSetErrorIfNotConverged(ksp, PETSC_TRUE));
  PetscCall(KSPGetPC(ksp, &pc));
  PetscCall(TwoGridAttach(pc)); /* the one call */
  PetscCall(KSPSetFromOptions(ksp));
  PetscCall(KSPSolve(ksp, b, x));

  PetscCall(KSPGetIterationNumber(ksp, &iterations));
  PetscCall(TwoGridGetInfo(pc, &info));
  PetscCall(VecSum(x, &sum));
  PetscCall(PetscPrintf(PETSC_COMM_WORLD,
                        "iterations %" PetscInt_FMT ", coarse size %" PetscInt_FMT ", mean %.8e\n",
                        iterations, info.coarse_size, (double)sum / (double)(n * n)));
  PetscCall(KSPDestroy(&ksp));
  PetscCall(MatDestroy(&matrix));
  PetscCall(VecDestroy(&b));
  PetscCall(VecDestroy(&x));
  PetscCall(PetscFinalize());
  return 0;
}
