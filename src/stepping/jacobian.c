/* imex's equation is linear, so its Jacobian is the step's own operator. The others' is not
   symmetric. FGMRES solves it with the preconditioner of the step's operator, which is close to it.
 */
#include "stepping/jacobian.h"
#include "fem/ghosts.h"
#include "stepping/schemes.h"

/* Up to this many unknowns, on one rank, one LU for all parameters is cheaper than iterating. */
#define SMALL 1000

static PetscErrorCode Multiply(Mat shell, Vec x, Vec product)
{
  const ShaleJacobian *jacobian;
  const PetscReal *values;
  PetscReal *result;

  PetscFunctionBeginUser;
  PetscCall(MatShellGetContext(shell, &jacobian));
  PetscCall(MatMult(jacobian->matrix, x, product));
  PetscCall(VecGetArrayRead(x, &values));
  PetscCall(VecGetArray(product, &result));
  PetscCall(ShaleWellsReturnFlow(&jacobian->linear->model->wells, values, result));
  PetscCall(VecRestoreArray(product, &result));
  PetscCall(VecRestoreArrayRead(x, &values));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Precondition(PC shell, Vec right, Vec solution)
{
  const ShaleLinear *linear;

  PetscFunctionBeginUser;
  PetscCall(PCShellGetContext(shell, &linear));
  PetscCall(PCApply(linear->pc, right, solution));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Create(ShaleJacobian *jacobian)
{
  const ShaleMesh *mesh = jacobian->linear->model->mesh;
  PetscMPIInt ranks;
  PC pc;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_size(mesh->comm, &ranks));
  jacobian->factored = ranks == 1 && mesh->owned <= SMALL;
  PetscCall(ShaleModelCreateMatrix(jacobian->linear->model, &jacobian->matrix));
  PetscCall(MatSetOption(jacobian->matrix, MAT_SPD, PETSC_FALSE));
  PetscCall(MatSetOption(jacobian->matrix, MAT_SYMMETRIC, PETSC_FALSE));
  PetscCall(MatCreateShell(mesh->comm, mesh->owned, mesh->owned, PETSC_DETERMINE, PETSC_DETERMINE,
                           jacobian, &jacobian->system));
  PetscCall(MatShellSetOperation(jacobian->system, MATOP_MULT, (void (*)(void))Multiply));
  PetscCall(KSPCreate(mesh->comm, &jacobian->ksp));
  PetscCall(KSPSetType(jacobian->ksp, KSPFGMRES));
  PetscCall(KSPGMRESSetRestart(jacobian->ksp, 60));
  PetscCall(KSPSetOperators(jacobian->ksp, jacobian->system, jacobian->matrix));
  PetscCall(KSPGetPC(jacobian->ksp, &pc));
  PetscCall(PCSetType(pc, jacobian->factored ? PCLU : PCSHELL));
  PetscCall(PCFactorSetZeroPivot(pc, 1e-300));
  if (jacobian->factored) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PCShellSetContext(pc, jacobian->linear));
  PetscCall(PCShellSetApply(pc, Precondition));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleJacobianUpdate(ShaleStepper *stepper, const ShaleStep *step,
                                   ShaleJacobian *jacobian)
{
  ShaleLinearization how = {
      .slope = ShaleSchemeSlope(stepper->time->scheme), .per_step = step->per_step, .exact = true};
  ShaleView trial, before;

  PetscFunctionBeginUser;
  jacobian->linear = &stepper->linear;
  if (how.slope == SHALE_SLOPE_BOUND) PetscFunctionReturn(PETSC_SUCCESS);
  if (!jacobian->ksp) PetscCall(Create(jacobian));
  PetscCall(ShaleViewOpen(stepper->trial, &trial));
  PetscCall(ShaleViewOpen(stepper->state->pressure[0], &before));
  how.pressure = trial.values;
  if (how.slope == SHALE_SLOPE_LAGGED) how.before = before.values;
  PetscCall(ShaleModelAssemble(stepper->model, how, jacobian->matrix));
  PetscCall(ShaleViewClose(&before));
  PetscCall(ShaleViewClose(&trial));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleJacobianSolve(const ShaleJacobian *jacobian, Vec right, PetscReal enough,
                                  Vec solution, bool *converged)
{
  KSP ksp = jacobian->ksp ? jacobian->ksp : jacobian->linear->ksp;
  KSPConvergedReason reason;
  PCFailedReason failure;
  PC pc;

  PetscFunctionBeginUser;
  if (jacobian->factored && !ShaleWellsHaveReturnFlow(&jacobian->linear->model->wells)) {
    PetscCall(KSPGetPC(ksp, &pc));
    PetscCall(PCApply(pc, right, solution));
    PetscCall(PCGetFailedReason(pc, &failure));
    *converged = failure == PC_NOERROR;
    PetscFunctionReturn(PETSC_SUCCESS);
  }
  if (jacobian->ksp)
    PetscCall(KSPSetTolerances(ksp, 1e-7, jacobian->factored ? 0 : enough, 1e30, PETSC_CURRENT));
  PetscCall(KSPSolve(ksp, right, solution));
  PetscCall(KSPGetConvergedReason(ksp, &reason));
  *converged = reason > 0;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleJacobianClear(ShaleJacobian *jacobian)
{
  PetscFunctionBeginUser;
  PetscCall(KSPDestroy(&jacobian->ksp));
  PetscCall(MatDestroy(&jacobian->system));
  PetscCall(MatDestroy(&jacobian->matrix));
  PetscFunctionReturn(PETSC_SUCCESS);
}
