/* Runs each line of the file given by -cases as the options of one solve, and prints a line of JSON
   for it, so that many cases share one start of MPI. tests/twogrid_problems.py writes the inputs.
 */
#include "compat.h"
#include <sys/resource.h>
#include <twogrid.h>
#include <unistd.h>

typedef struct {
  char input[PETSC_MAX_PATH_LEN], output[PETSC_MAX_PATH_LEN], message[1024];
  Mat matrix, other;
  Vec b, x, points, near_null;
  KSP ksp;
  PC pc;
} Case;

static PetscBool Has(const char name[])
{
  PetscBool has = PETSC_FALSE;

  (void)PetscOptionsHasName(NULL, NULL, name, &has);
  return has;
}

static PetscErrorCode Open(const char stem[], const char name[], PetscFileMode mode,
                           PetscViewer *viewer)
{
  char path[2 * PETSC_MAX_PATH_LEN];

  PetscFunctionBeginUser;
  PetscCall(PetscSNPrintf(path, sizeof path, "%s.%s", stem, name));
  PetscCall(PetscViewerBinaryOpen(PETSC_COMM_WORLD, path, mode, viewer));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode LoadMatrix(const Case *c, const char name[], Mat *matrix)
{
  PetscInt block_size = 1;
  char type[16] = "";
  PetscViewer viewer;

  PetscFunctionBeginUser;
  PetscCall(PetscOptionsGetInt(NULL, NULL, "-block_size", &block_size, NULL));
  PetscCall(MatDestroy(matrix));
  PetscCall(Open(c->input, name, FILE_MODE_READ, &viewer));
  PetscCall(MatCreate(PETSC_COMM_WORLD, matrix));
  PetscCall(MatSetBlockSize(*matrix, block_size));
  PetscCall(MatSetType(*matrix, MATAIJ));
  PetscCall(MatLoad(*matrix, viewer));
  PetscCall(PetscViewerDestroy(&viewer));
  PetscCall(PetscOptionsGetString(NULL, NULL, "-format", type, sizeof type, NULL));
  if (!strcmp(type, MATSBAIJ)) PetscCall(MatSetOption(*matrix, MAT_SYMMETRIC, PETSC_TRUE));
  if (type[0]) PetscCall(MatConvert(*matrix, type, MAT_INPLACE_MATRIX, matrix));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode LoadVector(const Case *c, const char name[], Vec vector)
{
  PetscViewer viewer;

  PetscFunctionBeginUser;
  PetscCall(Open(c->input, name, FILE_MODE_READ, &viewer));
  PetscCall(VecLoad(vector, viewer));
  PetscCall(PetscViewerDestroy(&viewer));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Save(const Case *c, const char name[], void *object)
{
  PetscViewer viewer;

  PetscFunctionBeginUser;
  if (!c->output[0]) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(Open(c->output, name, FILE_MODE_WRITE, &viewer));
  PetscCall(PetscObjectView(object, viewer));
  PetscCall(PetscViewerDestroy(&viewer));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode GiveCoordinates(Case *c, PetscInt rows)
{
  const PetscScalar *points;
  PetscInt dim = 0, block_size;

  PetscFunctionBeginUser;
  PetscCall(PetscOptionsGetInt(NULL, NULL, "-dim", &dim, NULL));
  if (!dim) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(MatGetBlockSize(c->matrix, &block_size));
  rows /= block_size;
  PetscCall(VecCreateMPI(PETSC_COMM_WORLD, dim * rows, PETSC_DETERMINE, &c->points));
  PetscCall(LoadVector(c, "points", c->points));
  PetscCall(VecGetArrayRead(c->points, &points));
  PetscCall(PCSetCoordinates(c->pc, dim, rows, (PetscReal *)points));
  PetscCall(VecRestoreArrayRead(c->points, &points));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode GiveNaturalOrder(Case *c, PetscInt rows)
{
  const PetscScalar *numbers;
  PetscInt identity = 0, *natural;

  PetscFunctionBeginUser;
  PetscCall(PetscOptionsGetInt(NULL, NULL, "-identity", &identity, NULL));
  if (!identity) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(LoadVector(c, "natural", c->x));
  PetscCall(PetscMalloc1(rows, &natural));
  PetscCall(VecGetArrayRead(c->x, &numbers));
  for (PetscInt i = 0; i < rows; i++) natural[i] = (PetscInt)numbers[i];
  PetscCall(VecRestoreArrayRead(c->x, &numbers));
  PetscCall(TwoGridSetNaturalOrder(c->pc, rows, natural, (uint64_t)identity));
  PetscCall(PetscFree(natural));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode GiveNearNullVector(Case *c)
{
  MatNullSpace space;

  PetscFunctionBeginUser;
  PetscCall(LoadVector(c, "near_null", c->x));
  PetscCall(VecNormalize(c->x, NULL));
  PetscCall(VecDuplicate(c->x, &c->near_null));
  PetscCall(VecCopy(c->x, c->near_null));
  PetscCall(MatNullSpaceCreate(PETSC_COMM_WORLD, PETSC_FALSE, 1, &c->near_null, &space));
  PetscCall(MatSetNearNullSpace(c->matrix, space));
  PetscCall(MatNullSpaceDestroy(&space));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Prepare(Case *c)
{
  PetscInt rows;

  PetscFunctionBeginUser;
  PetscCall(LoadMatrix(c, "matrix", &c->matrix));
  PetscCall(MatGetLocalSize(c->matrix, &rows, NULL));
  PetscCall(MatCreateVecs(c->matrix, &c->x, &c->b));
  PetscCall(LoadVector(c, "b", c->b));
  if (Has("-near_null")) PetscCall(GiveNearNullVector(c));
  if (Has("-matrix_free"))
    PetscCall(MatConvert(c->matrix, MATSHELL, MAT_INITIAL_MATRIX, &c->other));
  PetscCall(KSPCreate(PETSC_COMM_WORLD, &c->ksp));
  Mat given = c->other ? c->other : c->matrix;
  PetscCall(KSPSetOperators(c->ksp, given, given));
  PetscCall(KSPSetType(c->ksp, KSPCG));
  PetscCall(KSPSetNormType(c->ksp, KSP_NORM_UNPRECONDITIONED));
  PetscCall(KSPSetTolerances(c->ksp, 1e-9, 0, 1e30, 300));
  PetscCall(KSPGetPC(c->ksp, &c->pc));
  PetscCall(TwoGridAttach(c->pc));
  PetscCall(KSPSetFromOptions(c->ksp));
  PetscCall(GiveCoordinates(c, rows));
  PetscCall(GiveNaturalOrder(c, rows));
  if (Has("-stiffness")) {
    PetscCall(LoadMatrix(c, "stiffness", &c->other));
    PetscCall(TwoGridSetStiffness(c->pc, c->other));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The preconditioner applied to the vectors NAME.probe0, NAME.probe1, ... */
static PetscErrorCode Probe(Case *c)
{
  PetscInt probes = 0;
  char name[32];

  PetscFunctionBeginUser;
  PetscCall(PetscOptionsGetInt(NULL, NULL, "-probes", &probes, NULL));
  for (int k = 0; k < probes; k++) {
    PetscCall(PetscSNPrintf(name, sizeof name, "probe%d", k));
    PetscCall(LoadVector(c, name, c->b));
    PetscCall(PCApply(c->pc, c->b, c->x));
    PetscCall(Save(c, name, c->x));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* KSPMatSolve for the vectors NAME.column0, NAME.column1, ... */
static PetscErrorCode SolveColumns(Case *c)
{
  PetscInt columns = 0, rows;
  Mat right, solution;
  char name[32];
  Vec column;

  PetscFunctionBeginUser;
  PetscCall(PetscOptionsGetInt(NULL, NULL, "-columns", &columns, NULL));
  if (!columns) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(VecGetLocalSize(c->b, &rows));
  PetscCall(
      MatCreateDense(PETSC_COMM_WORLD, rows, PETSC_DECIDE, PETSC_DETERMINE, columns, NULL, &right));
  PetscCall(MatAssemblyBegin(right, MAT_FINAL_ASSEMBLY));
  PetscCall(MatAssemblyEnd(right, MAT_FINAL_ASSEMBLY));
  PetscCall(MatDuplicate(right, MAT_COPY_VALUES, &solution));
  for (int pass = 0; pass < 2; pass++) {
    if (pass) PetscCall(KSPMatSolve(c->ksp, right, solution));
    for (int k = 0; k < columns; k++) {
      PetscCall(PetscSNPrintf(name, sizeof name, "column%d", k));
      PetscCall(MatDenseGetColumnVec(pass ? solution : right, k, &column));
      PetscCall(pass ? Save(c, name, column) : LoadVector(c, name, column));
      PetscCall(MatDenseRestoreColumnVec(pass ? solution : right, k, &column));
    }
  }
  PetscCall(MatDestroy(&right));
  PetscCall(MatDestroy(&solution));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SaveExtras(Case *c)
{
  char path[PETSC_MAX_PATH_LEN];
  PetscBool given;
  Mat prolongation;

  PetscFunctionBeginUser;
  PetscCall(Probe(c));
  PetscCall(SolveColumns(c));
  PetscCall(LoadVector(c, "b", c->b));
  if (Has("-prolongation")) {
    PetscCall(TwoGridGetProlongation(c->pc, &prolongation));
    PetscCall(Save(c, "prolongation", prolongation));
    PetscCall(TwoGridSolveCoarse(c->pc, c->b, c->x));
    PetscCall(Save(c, "coarse", c->x));
  }
  PetscCall(PetscOptionsGetString(NULL, NULL, "-report", path, sizeof path, &given));
  if (given) PetscCall(TwoGridSaveReport(c->pc, path));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode LimitMemory(rlim_t more)
{
  FILE *file = fopen("/proc/self/statm", "r");
  struct rlimit limit;
  char pages[64] = "";

  PetscFunctionBeginUser;
  PetscCheck(file && fgets(pages, sizeof pages, file) && !fclose(file) &&
                 !getrlimit(RLIMIT_AS, &limit),
             PETSC_COMM_SELF, PETSC_ERR_SYS, "cannot read the size of this process");
  limit.rlim_cur = strtoul(pages, NULL, 10) * (rlim_t)sysconf(_SC_PAGESIZE) + more;
  PetscCheck(!setrlimit(RLIMIT_AS, &limit), PETSC_COMM_SELF, PETSC_ERR_SYS, "cannot limit memory");
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Run(Case *c)
{
  KSPConvergedReason reason;
  PetscInt iterations, solves = 1, changes = 1;
  TwoGridLevels levels;
  TwoGridInfo info;

  PetscFunctionBeginUser;
  PetscCall(PetscOptionsGetString(NULL, NULL, "-input", c->input, sizeof c->input, NULL));
  PetscCall(PetscOptionsGetString(NULL, NULL, "-output", c->output, sizeof c->output, NULL));
  PetscCall(PetscOptionsGetInt(NULL, NULL, "-solves", &solves, NULL));
  PetscCall(Prepare(c));
  if (Has("-little_memory")) PetscCall(LimitMemory(8 << 20));
  if (Has("-recover") && KSPSetUp(c->ksp)) PetscCall(TwoGridLoadBasis(c->pc, NULL));
  for (PetscInt k = 0; k < solves; k++)
    PetscCall((Has("-transpose") ? KSPSolveTranspose : KSPSolve)(c->ksp, c->b, c->x));
  PetscCall(PetscOptionsGetInt(NULL, NULL, "-changes", &changes, NULL));
  for (PetscInt k = 0; k < changes && Has("-change"); k++) {
    PetscCall(LoadMatrix(c, "changed", &c->other));
    PetscCall(MatCopy(c->other, c->matrix, SAME_NONZERO_PATTERN));
    /* Without this, PCSOR in PETSc 3.18 keeps the old diagonal. */
    PetscCall(MatAssemblyBegin(c->matrix, MAT_FINAL_ASSEMBLY));
    PetscCall(MatAssemblyEnd(c->matrix, MAT_FINAL_ASSEMBLY));
    /* KSP forgets a failure only when it is given its operators again, as SNES does. */
    PetscCall(KSPGetConvergedReason(c->ksp, &reason));
    if (reason < 0) PetscCall(KSPSetOperators(c->ksp, c->matrix, c->matrix));
    PetscCall(KSPSolve(c->ksp, c->b, c->x));
  }
  PetscCall(Save(c, "x", c->x));
  PetscCall(SaveExtras(c));
  PetscCall(KSPGetConvergedReason(c->ksp, &reason));
  PetscCall(KSPGetIterationNumber(c->ksp, &iterations));
  PetscCall(TwoGridGetInfo(c->pc, &info));
  PetscCall(TwoGridGetLevels(c->pc, &levels));
  PetscCall(
      PetscPrintf(PETSC_COMM_WORLD,
                  "{\"reason\": %d, \"iterations\": %d, \"patches\": %d, \"coarse_size\": %d, "
                  "\"basis_setups\": %d, \"levels\": %d, \"complexity\": %.4f}\n",
                  (int)reason, (int)iterations, (int)info.patches, (int)info.coarse_size,
                  (int)info.basis_setups, (int)levels.levels, (double)levels.operator_complexity));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Only a user's error, raised on all ranks, lets the next case run. */
static PetscErrorCode Note(MPI_Comm comm, int line, const char *function, const char *file,
                           PetscErrorCode code, PetscErrorType type, const char *text,
                           void *message)
{
  PetscMPIInt size, world;

  MPI_Comm_size(comm, &size);
  MPI_Comm_size(PETSC_COMM_WORLD, &world);
  if (type != PETSC_ERROR_INITIAL) return code;
  if (code != PETSC_ERR_USER_INPUT || size != world) {
    (void)fprintf(stderr, "%s (in %s, %s:%d)\n", text, function, file, line);
    MPI_Abort(PETSC_COMM_WORLD, 1);
  }
  (void)PetscStrncpy(message, text, sizeof((Case *)NULL)->message);
  return code;
}

static PetscErrorCode RunLine(const char line[])
{
  PetscOptions options;
  Case c = {0};

  PetscFunctionBeginUser;
  PetscCall(PetscOptionsCreate(&options));
  PetscCall(PetscOptionsInsertString(options, "-viewer_binary_skip_info"));
  PetscCall(PetscOptionsInsertString(options, line));
  PetscCall(PetscOptionsPush(options));
  PetscCall(PetscPushErrorHandler(Note, c.message));
  if (Run(&c)) PetscCall(PetscPrintf(PETSC_COMM_WORLD, "{\"error\": \"%s\"}\n", c.message));
  PetscCall(PetscPopErrorHandler());
  PetscCall(KSPDestroy(&c.ksp));
  PetscCall(MatDestroy(&c.matrix));
  PetscCall(MatDestroy(&c.other));
  PetscCall(VecDestroy(&c.b));
  PetscCall(VecDestroy(&c.x));
  PetscCall(VecDestroy(&c.points));
  PetscCall(VecDestroy(&c.near_null));
  PetscCall(PetscOptionsPop());
  PetscCall(PetscOptionsDestroy(&options));
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  char path[PETSC_MAX_PATH_LEN] = "", line[4096];

  PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
  PetscCall(TwoGridRegister());
  PetscCall(PetscOptionsGetString(NULL, NULL, "-cases", path, sizeof path, NULL));
  FILE *cases = fopen(path, "r");
  PetscCheck(cases, PETSC_COMM_WORLD, PETSC_ERR_USER_INPUT, "cannot open -cases '%s'", path);
  while (fgets(line, sizeof line, cases)) {
    line[strcspn(line, "\n")] = 0;
    PetscCall(RunLine(line));
  }
  (void)fclose(cases);
  PetscCall(PetscFinalize());
  return 0;
}
