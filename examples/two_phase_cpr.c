/* Gas and water flow to a well through fractured rock, fully implicit, with the two-grid as the
   pressure stage of CPR (constrained pressure residual, after Wallis).

     two_phase_cpr [-cells 128] [-steps 12] [-pressure_pc_type hypre] [-log_view]

   Each cell has a pressure in MPa and a water saturation. Its equations are the two mass balances;
   the first is replaced by gas + (rho_g / rho_w) water, in which the saturation hardly appears
   (true-IMPES weights). CPR is then PETSc's own composition:

     PCCOMPOSITE, multiplicative
       PCGALERKIN   one cycle of the two-grid on the first equation and unknown of each cell
       PCBJACOBI    ILU(0) on the whole system

   The pressure matrix is upwinded and so not symmetric. The two-grid keeps its basis from one
   Newton iteration to the next, and renews it by itself. */
#include <petscdmda.h>
#include <petscsnes.h>
#include <twogrid.h>

typedef struct {
  PetscReal pressure, water;
} Cell;

typedef struct {
  DM grid;
  Vec old;
  PetscReal step; /* days */
  PetscInt cells;
} Model;

enum { GAS, WATER };
static const PetscReal width = 2, well_pressure = 5;                     /* m, MPa */
static const PetscReal darcy = 1e6 * 86400, viscosity[2] = {2e-5, 5e-4}; /* to MPa and days; Pa s */

/* Planes that the well crosses, and short ones across them. */
static int IsFracture(const Model *model, PetscInt i, PetscInt j)
{
  return (i % 16 == 8 && j > 2 && j < model->cells - 3) || (j % 12 == 5 && (i + 7 * j) % 29 < 11);
}

static PetscReal Permeability(const Model *model, PetscInt i, PetscInt j)
{
  return IsFracture(model, i, j) ? 1e-13 : 1e-19 * (PetscReal)(1 + (i / 4 * 7 + j / 3 * 13) % 31);
}

static PetscReal Density(int phase, Cell cell)
{
  return phase == GAS ? 6 * cell.pressure : 1000 * (1 + 4.5e-4 * (cell.pressure - 30));
}

static PetscReal Saturation(int phase, Cell cell)
{
  return phase == GAS ? 1 - cell.water : cell.water;
}

/* Mass mobility: density times relative permeability over viscosity. */
static PetscReal Mobility(int phase, Cell cell)
{
  return darcy * Density(phase, cell) * PetscSqr(Saturation(phase, cell)) / viscosity[phase];
}

static PetscReal WellRate(const Model *model, PetscInt i, PetscInt j, int phase, Cell cell)
{
  if (j != model->cells / 2 || i % 16 != 8) return 0;
  return 1e-13 * Mobility(phase, cell) * (cell.pressure - well_pressure);
}

/* What cell (i, j) gains and loses, in kg a day for a metre of thickness. */
static PetscReal Balance(const Model *model, Cell **now, Cell old, PetscInt i, PetscInt j,
                         int phase)
{
  const PetscInt neighbours[4][2] = {{i - 1, j}, {i + 1, j}, {i, j - 1}, {i, j + 1}};
  const Cell own = now[j][i];
  PetscReal sum = WellRate(model, i, j, phase, own);

  sum +=
      0.06 * width * width / model->step *
      (Density(phase, own) * Saturation(phase, own) - Density(phase, old) * Saturation(phase, old));
  for (int n = 0; n < 4; n++) {
    const PetscInt k = neighbours[n][0], l = neighbours[n][1];
    if (k < 0 || l < 0 || k == model->cells || l == model->cells) continue;
    const PetscReal drop = own.pressure - now[l][k].pressure;
    sum += 2 / (1 / Permeability(model, i, j) + 1 / Permeability(model, k, l)) *
           Mobility(phase, drop > 0 ? own : now[l][k]) * drop;
  }
  return sum;
}

static PetscErrorCode Residual(DMDALocalInfo *info, void *x, void *f, void *context)
{
  const Model *model = context;
  PetscReal(**residual)[2] = f;
  Cell **now = x, **old;

  PetscFunctionBeginUser;
  PetscCall(DMDAVecGetArrayRead(model->grid, model->old, &old));
  for (PetscInt j = info->ys; j < info->ys + info->ym; j++)
    for (PetscInt i = info->xs; i < info->xs + info->xm; i++) {
      const PetscReal weight = Density(GAS, old[j][i]) / Density(WATER, old[j][i]);
      residual[j][i][1] = weight * Balance(model, now, old[j][i], i, j, WATER);
      residual[j][i][0] = Balance(model, now, old[j][i], i, j, GAS) + residual[j][i][1];
    }
  PetscCall(DMDAVecRestoreArrayRead(model->grid, model->old, &old));
  PetscFunctionReturn(0);
}

/* PCGALERKIN calls this for each new Jacobian. */
static PetscErrorCode PressureMatrix(PC pc, Mat jacobian, Mat last, Mat *matrix, void *pressures)
{
  PetscFunctionBeginUser;
  (void)pc;
  PetscCall(MatCreateSubMatrix(jacobian, pressures, pressures,
                               last ? MAT_REUSE_MATRIX : MAT_INITIAL_MATRIX,
                               last ? &last : matrix));
  PetscFunctionReturn(0);
}

static PetscErrorCode ComposeCpr(SNES snes, IS pressures, PC *two_grid)
{
  const PetscInt *columns;
  PetscInt count, first;
  Mat restriction;
  KSP ksp;
  PC pc, stage;

  PetscFunctionBeginUser;
  PetscCall(ISGetLocalSize(pressures, &count));
  PetscCall(MatCreateAIJ(PETSC_COMM_WORLD, count, 2 * count, PETSC_DETERMINE, PETSC_DETERMINE, 1,
                         NULL, 0, NULL, &restriction));
  PetscCall(MatGetOwnershipRange(restriction, &first, NULL));
  PetscCall(ISGetIndices(pressures, &columns));
  for (PetscInt k = 0; k < count; k++)
    PetscCall(MatSetValue(restriction, first + k, columns[k], 1, INSERT_VALUES));
  PetscCall(ISRestoreIndices(pressures, &columns));
  PetscCall(MatAssemblyBegin(restriction, MAT_FINAL_ASSEMBLY));
  PetscCall(MatAssemblyEnd(restriction, MAT_FINAL_ASSEMBLY));

  PetscCall(SNESGetKSP(snes, &ksp));
  PetscCall(KSPSetType(ksp, KSPFGMRES));
  PetscCall(KSPGetPC(ksp, &pc));
  PetscCall(PCSetType(pc, PCCOMPOSITE));
  PetscCall(PCCompositeSetType(pc, PC_COMPOSITE_MULTIPLICATIVE));
  PetscCall(PCCompositeAddPCType(pc, PCGALERKIN));
  PetscCall(PCCompositeAddPCType(pc, PCBJACOBI));
  PetscCall(PCCompositeGetPC(pc, 0, &stage));
  PetscCall(PCGalerkinSetRestriction(stage, restriction));
  PetscCall(PCGalerkinSetComputeSubmatrix(stage, PressureMatrix, pressures));
  PetscCall(MatDestroy(&restriction));
  PetscCall(SNESSetFromOptions(snes));

  PetscCall(PCGalerkinGetKSP(stage, &ksp));
  PetscCall(KSPSetOptionsPrefix(ksp, "pressure_"));
  PetscCall(KSPSetType(ksp, KSPPREONLY));
  PetscCall(KSPGetPC(ksp, two_grid));
  PetscCall(TwoGridAttach(*two_grid));
  PetscCall(TwoGridSetReuseBasis(*two_grid, PETSC_TRUE));
  PetscCall(KSPSetFromOptions(ksp));
  PetscFunctionReturn(0);
}

/* With `start`, fills the rock with gas and the fractures mostly with water. Gives the gas rate. */
static PetscErrorCode Visit(const Model *model, PetscBool start, Vec state, PetscReal *rate)
{
  DMDALocalInfo info;
  Cell **cell;

  PetscFunctionBeginUser;
  *rate = 0;
  PetscCall(DMDAGetLocalInfo(model->grid, &info));
  PetscCall(DMDAVecGetArray(model->grid, state, &cell));
  for (PetscInt j = info.ys; j < info.ys + info.ym; j++)
    for (PetscInt i = info.xs; i < info.xs + info.xm; i++) {
      if (start) cell[j][i] = (Cell){30, IsFracture(model, i, j) ? 0.7 : 0.3};
      *rate += WellRate(model, i, j, GAS, cell[j][i]);
    }
  PetscCall(DMDAVecRestoreArray(model->grid, state, &cell));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, rate, 1, MPIU_REAL, MPI_SUM, PETSC_COMM_WORLD));
  PetscFunctionReturn(0);
}

int main(int argc, char **argv)
{
  Model model = {.step = 0.01, .cells = 128};
  PetscInt steps = 12, solves = 0, iterations = 0, first, end, count;
  PetscReal rate, produced = 0;
  TwoGridInfo info;
  IS pressures;
  PC two_grid;
  SNES snes;
  Vec state;

  PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
  PetscCall(PetscOptionsGetInt(NULL, NULL, "-cells", &model.cells, NULL));
  PetscCall(PetscOptionsGetInt(NULL, NULL, "-steps", &steps, NULL));
  PetscCall(DMDACreate2d(PETSC_COMM_WORLD, DM_BOUNDARY_NONE, DM_BOUNDARY_NONE, DMDA_STENCIL_STAR,
                         model.cells, model.cells, PETSC_DECIDE, PETSC_DECIDE, 2, 1, NULL, NULL,
                         &model.grid));
  PetscCall(DMSetUp(model.grid));
  PetscCall(DMDASNESSetFunctionLocal(model.grid, INSERT_VALUES, Residual, &model));
  PetscCall(DMCreateGlobalVector(model.grid, &state));
  PetscCall(VecDuplicate(state, &model.old));
  PetscCall(VecGetOwnershipRange(state, &first, &end));
  PetscCall(ISCreateStride(PETSC_COMM_WORLD, (end - first) / 2, first, 2, &pressures));
  PetscCall(SNESCreate(PETSC_COMM_WORLD, &snes));
  PetscCall(SNESSetDM(snes, model.grid)); /* whose Jacobian comes from differences */
  PetscCall(SNESSetErrorIfNotConverged(snes, PETSC_TRUE));
  PetscCall(ComposeCpr(snes, pressures, &two_grid));

  PetscCall(Visit(&model, PETSC_TRUE, state, &rate));
  for (PetscInt k = 0; k < steps; k++) {
    PetscCall(VecCopy(state, model.old));
    PetscCall(SNESSolve(snes, NULL, state));
    PetscCall(SNESGetIterationNumber(snes, &count));
    solves += count;
    PetscCall(SNESGetLinearSolveIterations(snes, &count));
    iterations += count;
    PetscCall(Visit(&model, PETSC_FALSE, state, &rate));
    produced += rate * model.step;
    model.step *= 2;
  }
  PetscCall(TwoGridGetInfo(two_grid, &info));
  PetscCall(PetscPrintf(
      PETSC_COMM_WORLD, "gas produced, kg: %.8g\nsolves: %d\niterations a solve: %.2f\nbases: %d\n",
      (double)produced, (int)solves, (double)iterations / (double)solves, (int)info.basis_setups));
  PetscCall(SNESDestroy(&snes));
  PetscCall(ISDestroy(&pressures));
  PetscCall(VecDestroy(&model.old));
  PetscCall(VecDestroy(&state));
  PetscCall(DMDestroy(&model.grid));
  PetscCall(PetscFinalize());
  return 0;
}
