/* NOLINTBEGIN(misc-no-recursion): the depth is the number of levels */
#include "twogrid/cycle/level.h"
#include "twogrid/coarse/galerkin.h"

enum { MOST_LEVELS = 25 };

static PetscErrorCode DropCoarse(Level *level)
{
  PetscFunctionBegin;
  if (level->next) {
    PetscCall(LevelClear(level->next));
    PetscCall(BasisDestroy(&level->next->basis));
    PetscCall(PetscFree(level->next));
  }
  PetscCall(MatDestroy(&level->coarse));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode LevelClear(Level *level)
{
  PetscFunctionBegin;
  PetscCall(DropCoarse(level));
  PetscCall(ExactDestroy(&level->exact));
  PetscCall(FusedDestroy(&level->fused));
  PetscCall(PlainDestroy(&level->plain));
  PetscCall(StiffDestroy(&level->stiff));
  PetscCall(VecDestroy(&level->b));
  PetscCall(VecDestroy(&level->x));
  PetscCall(VecDestroy(&level->residual));
  PetscCall(VecDestroy(&level->correction));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Multiply(Level *level, Mat matrix, double most)
{
  PetscFunctionBegin;
  PetscCall(EventBegin(EVENT_GALERKIN));
  PetscCall(GalerkinMultiply(matrix, level->basis.prolongation, most, &level->coarse));
  PetscCall(EventEnd(EVENT_GALERKIN));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The overlap falls until the coarse operator is smaller than the matrix by a margin. Without
   overlap it cannot be larger. */
static PetscErrorCode Coarsen(Level *level, PC pc, const Settings *settings, Mat matrix,
                              Problem *problem)
{
  const PetscInt overlaps[] = {4, 2, 1};

  PetscFunctionBegin;
  if (!level->depth && SettingsUsePatches(settings)) {
    PetscCall(BasisFromPatches(pc, problem, settings, &level->basis));
    PetscFunctionReturn(PETSC_SUCCESS);
  }
  for (int k = 0; !level->coarse; k++) {
    PetscCall(BasisDestroy(&level->basis));
    PetscCall(BasisFromPieces(problem, settings, level->depth, overlaps[k], &level->basis));
    PetscCall(Multiply(level, matrix, overlaps[k] > 1 ? (level->depth ? 0.8 : 1) : INFINITY));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* What depends on the pattern of the matrix, or is meant to outlast its values. */
static PetscErrorCode Prepare(Level *level, PC pc, const Settings *settings, Given given)
{
  PetscBool fuse = PETSC_FALSE;
  Problem problem;

  PetscFunctionBegin;
  PetscCall(ProblemOpen(given.matrix, given.stiffness, &problem));
  problem.dim = given.dim;
  problem.coordinates = given.coordinates;
  PetscCall(EventBegin(EVENT_SMOOTHER_SETUP));
  if (settings->cycle == CYCLE_FUSED) PetscCall(FusedSuits(given.matrix, &fuse));
  if (fuse)
    PetscCall(StiffCreate(given.matrix, &problem, level->depth ? 0 : settings->block_ratio,
                          &level->stiff));
  PetscCall(EventEnd(EVENT_SMOOTHER_SETUP));
  problem.ties = (PetscBool)(level->stiff.total > 0);
  const PetscErrorCode code = level->basis.prolongation
                                  ? PETSC_SUCCESS
                                  : Coarsen(level, pc, settings, given.matrix, &problem);
  PetscCall(ProblemClose(&problem));
  PetscCall(code);
  PetscCall(EventBegin(EVENT_SMOOTHER_SETUP));
  if (fuse)
    PetscCall(FusedCreate(settings, given.matrix, &level->stiff, level->basis.prolongation,
                          &level->fused));
  PetscCall(EventEnd(EVENT_SMOOTHER_SETUP));
  PetscCall(MatCreateVecs(level->basis.prolongation, &level->x, NULL));
  PetscCall(VecDuplicate(level->x, &level->b));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The coarsest factor is nearly dense, and must stay small beside the caller's matrix. */
static PetscErrorCode ChooseExactRows(Level *level, Mat matrix)
{
  MatInfo info;

  PetscFunctionBegin;
  PetscCall(MatGetInfo(matrix, MAT_GLOBAL_SUM, &info));
  level->entries = info.nz_used;
  level->exact_rows = (PetscInt)PetscClipInterval(1.5 * sqrt(info.nz_used), 100, 1000);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscBool IsLast(const Level *level, const Settings *settings, PetscInt size)
{
  const PetscInt levels = level->depth + 2;

  if (settings->levels) return (PetscBool)(levels >= settings->levels || size <= 10);
  return (PetscBool)(!level->basis.constant || levels >= MOST_LEVELS || size <= level->exact_rows);
}

/* Two visits keep the convergence from falling off with each level. They are made where they cost
   less than this level's own work, so that the cycle's cost stays linear. */
static PetscErrorCode ChooseVisits(Level *level, Mat matrix)
{
  MatInfo fine, coarse;

  PetscFunctionBegin;
  PetscCall(MatGetInfo(matrix, MAT_GLOBAL_SUM, &fine));
  PetscCall(MatGetInfo(level->coarse, MAT_GLOBAL_SUM, &coarse));
  level->visits = level->depth && coarse.nz_used < 0.35 * fine.nz_used ? 2 : 1;
  if (level->visits > 1 && !level->residual) {
    PetscCall(VecDuplicate(level->x, &level->residual));
    PetscCall(VecDuplicate(level->x, &level->correction));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode LevelSetUp(Level *level, PC pc, const Settings *settings, Given given,
                          const char **failure)
{
  PetscReal least;
  PetscInt size;

  PetscFunctionBegin;
  PetscCall(DropCoarse(level));
  if (!level->depth) PetscCall(ChooseExactRows(level, given.matrix));
  if (!level->x) PetscCall(Prepare(level, pc, settings, given));
  if (!level->coarse) PetscCall(Multiply(level, given.matrix, INFINITY));
  PetscCall(EventBegin(EVENT_SMOOTHER_SETUP));
  if (level->fused.halo)
    PetscCall(FusedSetUp(&level->fused, given.matrix, level->basis.prolongation));
  else PetscCall(PlainSetUp(&level->plain, pc, settings, given.matrix));
  PetscCall(EventEnd(EVENT_SMOOTHER_SETUP));

  PetscCall(VecGetSize(level->x, &size));
  level->exact.current = PETSC_FALSE;
  if (!size) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(MatGetDiagonal(level->coarse, level->x));
  PetscCall(VecMin(level->x, NULL, &least));
  if (IsLast(level, settings, size) || !(least > 0)) {
    if (least < 0) *failure = "the matrix is indefinite";
    else
      PetscCall(
          ExactSetUp(&level->exact, pc, level->coarse, SettingsAllowSingle(settings), failure));
    PetscFunctionReturn(PETSC_SUCCESS);
  }
  PetscCall(ChooseVisits(level, given.matrix));
  PetscCall(PetscNew(&level->next));
  level->next->depth = level->depth + 1;
  level->next->exact_rows = level->exact_rows;
  PetscCall(LevelSetUp(level->next, pc, settings, (Given){.matrix = level->coarse}, failure));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* From level->b to level->x. */
static PetscErrorCode SolveCoarse(const Level *level)
{
  PetscFunctionBegin;
  if (!level->depth) PetscCall(EventBegin(EVENT_COARSE_SOLVE));
  if (level->next) PetscCall(LevelApply(level->next, level->b, level->x));
  else if (level->exact.current) PetscCall(ExactSolve(&level->exact, level->b, level->x));
  if (level->next && level->visits > 1) {
    PetscCall(MatResidual(level->coarse, level->b, level->x, level->residual));
    PetscCall(LevelApply(level->next, level->residual, level->correction));
    PetscCall(VecAXPY(level->x, 1, level->correction));
  }
  if (!level->depth) PetscCall(EventEnd(EVENT_COARSE_SOLVE));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode LevelApply(const Level *level, Vec b, Vec x)
{
  Mat prolongation = level->basis.prolongation;

  PetscFunctionBegin;
  if (!level->depth) PetscCall(EventBegin(EVENT_DOWN));
  if (level->fused.halo) PetscCall(FusedDown(&level->fused, b, level->b));
  else PetscCall(PlainDown(&level->plain, prolongation, b, x, level->b));
  if (!level->depth) PetscCall(EventEnd(EVENT_DOWN));
  PetscCall(SolveCoarse(level));
  if (!level->depth) PetscCall(EventBegin(EVENT_UP));
  if (level->fused.halo) PetscCall(FusedUp(&level->fused, level->x, b, x));
  else PetscCall(PlainUp(&level->plain, prolongation, level->x, b, x));
  if (!level->depth) PetscCall(EventEnd(EVENT_UP));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode LevelSolveCoarse(Level *level, PC pc, Vec b, Vec x, const char **failure)
{
  PetscInt size;

  PetscFunctionBegin;
  PetscCall(VecGetSize(level->x, &size));
  PetscCall(VecZeroEntries(x));
  if (!size) PetscFunctionReturn(PETSC_SUCCESS);
  /* A factor rounded to single precision is good enough inside CG, but not for an answer. */
  if (!level->exact.current || level->exact.single)
    PetscCall(ExactSetUp(&level->exact, pc, level->coarse, PETSC_FALSE, failure));
  if (*failure) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(MatMultTranspose(level->basis.prolongation, b, level->b));
  PetscCall(EventBegin(EVENT_COARSE_SOLVE));
  PetscCall(ExactSolve(&level->exact, level->b, level->x));
  PetscCall(EventEnd(EVENT_COARSE_SOLVE));
  PetscCall(MatMult(level->basis.prolongation, level->x, x));
  PetscFunctionReturn(PETSC_SUCCESS);
}
/* NOLINTEND(misc-no-recursion) */
