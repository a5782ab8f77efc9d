/* Solves with a stored matrix and any preconditioner, and prints the cost of reaching an error.

     -matrix FILE   in PETSc's binary format
     -block_size N
     -singular      the constants are its null space
     -prepare       only write the two solutions to FILE.x, for all later runs to share
     -error E       the relative error to reach; 1e-6 by default
     -general       it is not symmetric: take GMRES with the preconditioner on the right
     -columns N     also time KSPMatSolve for N right-hand sides, over KSPSolve for one
     -rounds N      how often set-up and solves are timed; the least times count

   There are two right-hand sides, each A x for a known x: a random x, and a smooth one, which is
   the response to a positive random load. CG runs once to find how many iterations bring the error
   in x below E, and is then timed for that many. So all preconditioners are compared at equal
   error, which at high contrast an equal residual would not do. */
#include "compat.h"
#include <sys/resource.h>
#include <twogrid.h>

enum { RANDOM, SMOOTH, SIDES };

typedef struct {
  Mat matrix;
  MatNullSpace constants;
  Vec exact[SIDES], b[SIDES], x, difference;
  PetscReal error;
  PetscBool prepare, general;
  PetscInt columns;
  double one, many; /* seconds for KSPSolve and KSPMatSolve */
  int side;
} Study;

/* What this rank has sent so far, as PETSc counts it. */
typedef struct {
  double messages, bytes, reductions;
} Traffic;

static Traffic CountTraffic(Traffic before)
{
  return (Traffic){petsc_isend_ct + petsc_send_ct - before.messages,
                   petsc_isend_len + petsc_send_len - before.bytes,
                   petsc_allreduce_ct - before.reductions};
}

static double PeakBytes(void)
{
  struct rusage usage;

  return getrusage(RUSAGE_SELF, &usage) ? NAN : 1024.0 * (double)usage.ru_maxrss;
}

static PetscErrorCode ChooseSolutions(Study *study)
{
  KSP ksp;

  PetscFunctionBeginUser;
  PetscCall(VecSetRandom(study->x, NULL));
  PetscCall(VecCopy(study->x, study->exact[RANDOM]));
  PetscCall(VecShift(study->exact[RANDOM], -0.5));
  if (study->constants) PetscCall(MatNullSpaceRemove(study->constants, study->x));
  PetscCall(KSPCreate(PETSC_COMM_WORLD, &ksp));
  PetscCall(KSPSetOperators(ksp, study->matrix, study->matrix));
  PetscCall(KSPSetType(ksp, study->general ? KSPGMRES : KSPCG));
  PetscCall(KSPSetTolerances(ksp, 1e-8, 0, 1e30, 100));
  PetscCall(KSPSetFromOptions(ksp));
  PetscCall(KSPSolve(ksp, study->x, study->exact[SMOOTH]));
  PetscCall(KSPDestroy(&ksp));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Load(Study *study)
{
  char path[PETSC_MAX_PATH_LEN] = "";
  PetscBool singular = PETSC_FALSE;
  PetscInt block_size = 1;
  PetscViewer viewer;

  PetscFunctionBeginUser;
  PetscCall(PetscOptionsGetString(NULL, NULL, "-matrix", path, sizeof path - 8, NULL));
  PetscCall(PetscOptionsGetInt(NULL, NULL, "-block_size", &block_size, NULL));
  PetscCall(PetscOptionsGetBool(NULL, NULL, "-singular", &singular, NULL));
  PetscCall(PetscViewerBinaryOpen(PETSC_COMM_WORLD, path, FILE_MODE_READ, &viewer));
  PetscCall(MatCreate(PETSC_COMM_WORLD, &study->matrix));
  PetscCall(MatSetBlockSize(study->matrix, block_size));
  PetscCall(MatSetType(study->matrix, MATAIJ));
  PetscCall(MatLoad(study->matrix, viewer));
  PetscCall(PetscViewerDestroy(&viewer));
  if (singular)
    PetscCall(MatNullSpaceCreate(PETSC_COMM_WORLD, PETSC_TRUE, 0, NULL, &study->constants));
  PetscCall(MatSetNullSpace(study->matrix, study->constants));
  PetscCall(MatCreateVecs(study->matrix, &study->x, &study->difference));
  for (int side = 0; side < SIDES; side++)
    PetscCall(MatCreateVecs(study->matrix, &study->exact[side], &study->b[side]));
  PetscCall(PetscStrlcat(path, ".x", sizeof path));
  PetscCall(PetscOptionsGetBool(NULL, NULL, "-prepare", &study->prepare, NULL));
  if (study->prepare) PetscCall(ChooseSolutions(study));
  PetscCall(PetscViewerBinaryOpen(PETSC_COMM_WORLD, path,
                                  study->prepare ? FILE_MODE_WRITE : FILE_MODE_READ, &viewer));
  for (int side = 0; side < SIDES; side++) {
    PetscCall((study->prepare ? VecView : VecLoad)(study->exact[side], viewer));
    if (singular) PetscCall(MatNullSpaceRemove(study->constants, study->exact[side]));
    PetscCall(MatMult(study->matrix, study->exact[side], study->b[side]));
  }
  PetscCall(PetscViewerDestroy(&viewer));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode TestError(KSP ksp, PetscInt iteration, PetscReal residual,
                                KSPConvergedReason *reason, void *context)
{
  Study *study = context;
  PetscReal size, error;

  PetscFunctionBeginUser;
  (void)iteration, (void)residual;
  PetscCall(KSPBuildSolution(ksp, study->difference, NULL));
  PetscCall(VecAXPY(study->difference, -1, study->exact[study->side]));
  PetscCall(VecNorm(study->difference, NORM_2, &error));
  PetscCall(VecNorm(study->exact[study->side], NORM_2, &size));
  *reason = error <= study->error * size ? KSP_CONVERGED_RTOL : KSP_CONVERGED_ITERATING;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Each column is the first right-hand side, so all take the same iterations. */
static PetscErrorCode TimeColumns(Study *study, KSP ksp)
{
  Mat right, solution;
  PetscInt rows;
  void *context;
  Vec column;

  PetscFunctionBeginUser;
  PetscCall(VecGetLocalSize(study->x, &rows));
  PetscCall(MatCreateDense(PETSC_COMM_WORLD, rows, PETSC_DECIDE, PETSC_DETERMINE, study->columns,
                           NULL, &right));
  PetscCall(MatAssemblyBegin(right, MAT_FINAL_ASSEMBLY));
  PetscCall(MatAssemblyEnd(right, MAT_FINAL_ASSEMBLY));
  PetscCall(MatDuplicate(right, MAT_COPY_VALUES, &solution));
  for (PetscInt k = 0; k < study->columns; k++) {
    PetscCall(MatDenseGetColumnVecWrite(right, k, &column));
    PetscCall(VecCopy(study->b[RANDOM], column));
    PetscCall(MatDenseRestoreColumnVecWrite(right, k, &column));
  }
  PetscCall(KSPConvergedDefaultCreate(&context));
  PetscCall(KSPSetConvergenceTest(ksp, KSPConvergedDefault, context, KSPConvergedDefaultDestroy));
  PetscCall(KSPSetTolerances(ksp, 1e-8, 0, 1e30, 300));
  for (int repeat = 0; repeat < 2; repeat++) {
    const double start = MPI_Wtime();
    PetscCall(KSPSolve(ksp, study->b[RANDOM], study->x));
    const double middle = MPI_Wtime();
    PetscCall(KSPMatSolve(ksp, right, solution));
    study->many = PetscMin(study->many, MPI_Wtime() - middle);
    study->one = PetscMin(study->one, middle - start);
  }
  PetscCall(MatDestroy(&right));
  PetscCall(MatDestroy(&solution));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The iterations are -1 if the error is not reached. */
static PetscErrorCode Measure(Study *study, PetscInt iterations[SIDES], double seconds[1 + SIDES],
                              TwoGridLevels *levels, Traffic traffic[2])
{
  KSPConvergedReason reason;
  KSP ksp;
  PC pc;

  PetscFunctionBeginUser;
  PetscCall(KSPCreate(PETSC_COMM_WORLD, &ksp));
  PetscCall(KSPSetOperators(ksp, study->matrix, study->matrix));
  PetscCall(KSPSetType(ksp, study->general ? KSPGMRES : study->columns ? "batchcg" : KSPCG));
  PetscCall(KSPSetNormType(ksp, KSP_NORM_UNPRECONDITIONED));
  PetscCall(KSPSetFromOptions(ksp));
  PetscCallMPI(MPI_Barrier(PETSC_COMM_WORLD));
  traffic[0] = CountTraffic((Traffic){0});
  double start = MPI_Wtime();
  PetscCall(KSPSetUp(ksp));
  traffic[0] = CountTraffic(traffic[0]);
  seconds[0] = PetscMin(seconds[0], MPI_Wtime() - start);
  for (int side = study->side = 0; side < SIDES; study->side = ++side) {
    if (!iterations[side]) {
      PetscCall(KSPSetConvergenceTest(ksp, TestError, study, NULL));
      PetscCall(KSPSetTolerances(ksp, 0, 0, 1e30, 300));
      PetscCall(KSPSolve(ksp, study->b[side], study->x));
      PetscCall(KSPGetIterationNumber(ksp, &iterations[side]));
      PetscCall(KSPGetConvergedReason(ksp, &reason));
      if (reason < 0) iterations[side] = -1;
    }
    if (iterations[side] < 0) continue;
    PetscCall(KSPSetConvergenceTest(ksp, KSPConvergedSkip, NULL, NULL));
    PetscCall(KSPSetTolerances(ksp, 0, 0, 1e30, iterations[side]));
    traffic[1] = CountTraffic((Traffic){0});
    start = MPI_Wtime();
    PetscCall(KSPSolve(ksp, study->b[side], study->x));
    traffic[1] = CountTraffic(traffic[1]);
    seconds[1 + side] = PetscMin(seconds[1 + side], MPI_Wtime() - start);
  }
  if (study->columns) PetscCall(TimeColumns(study, ksp));
  PetscCall(KSPGetPC(ksp, &pc));
  PetscCall(TwoGridGetLevels(pc, levels));
  PetscCall(KSPDestroy(&ksp));
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  double seconds[1 + SIDES] = {1e9, 1e9, 1e9}, memory = 0;
  PetscInt iterations[SIDES] = {0}, rounds = 1, rows;
  Study study = {.error = 1e-6, .one = 1e9, .many = 1e9};
  Traffic traffic[2] = {{0}}; /* of the set-up, and of the last solve */
  TwoGridLevels levels = {0};

  PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
  PetscCall(TwoGridRegister());
  PetscCall(PetscOptionsGetReal(NULL, NULL, "-error", &study.error, NULL));
  PetscCall(PetscOptionsGetInt(NULL, NULL, "-rounds", &rounds, NULL));
  PetscCall(PetscOptionsGetInt(NULL, NULL, "-columns", &study.columns, NULL));
  PetscCall(PetscOptionsGetBool(NULL, NULL, "-general", &study.general, NULL));
  PetscCall(Load(&study));
  PetscCall(MatGetSize(study.matrix, &rows, NULL));
  for (PetscInt round = 0; round < rounds && !study.prepare; round++) {
    PetscCall(Measure(&study, iterations, seconds, &levels, traffic));
    if (!round) memory = PeakBytes();
  }
  PetscCallMPI(
      MPI_Allreduce(MPI_IN_PLACE, seconds, 1 + SIDES, MPI_DOUBLE, MPI_MAX, PETSC_COMM_WORLD));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &memory, 1, MPI_DOUBLE, MPI_MAX, PETSC_COMM_WORLD));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, traffic, 6, MPI_DOUBLE, MPI_MAX, PETSC_COMM_WORLD));
  PetscCall(PetscPrintf(PETSC_COMM_WORLD,
                        "{\"rows\": %" PetscInt_FMT ", \"iterations\": [%d, %d], \"setup\": %.5f, "
                        "\"solve\": [%.5f, %.5f], \"bytes\": %.0f, \"levels\": %d, "
                        "\"complexity\": %.3f, \"setup_traffic\": [%.0f, %.0f, %.0f], "
                        "\"solve_traffic\": [%.0f, %.0f, %.0f], \"columns\": %.2f}\n",
                        rows, (int)iterations[RANDOM], (int)iterations[SMOOTH], seconds[0],
                        seconds[1], seconds[2], memory, (int)levels.levels,
                        (double)levels.operator_complexity, traffic[0].messages, traffic[0].bytes,
                        traffic[0].reductions, traffic[1].messages, traffic[1].bytes,
                        traffic[1].reductions, study.many / study.one));
  for (int side = 0; side < SIDES; side++) {
    PetscCall(VecDestroy(&study.exact[side]));
    PetscCall(VecDestroy(&study.b[side]));
  }
  PetscCall(VecDestroy(&study.x));
  PetscCall(VecDestroy(&study.difference));
  PetscCall(MatNullSpaceDestroy(&study.constants));
  PetscCall(MatDestroy(&study.matrix));
  PetscCall(PetscFinalize());
  return 0;
}
