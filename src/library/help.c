#include "library/help.h"
#include "compat.h"
#include "text/options/lookup.h"

#include <twogrid.h>

static PetscErrorCode ShowSolverOptions(MPI_Comm comm)
{
  KSP ksp;
  PC pc;

  PetscFunctionBeginUser;
  PetscCall(PetscPrintf(comm, "\nPETSc's own options work too, such as -log_view and -dm_view. "
                              "Those of the linear solver follow.\n\n"));
  PetscCall(KSPCreate(comm, &ksp));
  PetscCall(KSPSetType(ksp, KSPCG));
  PetscCall(KSPGetPC(ksp, &pc));
  PetscCall(TwoGridRegister());
  PetscCall(TwoGridAttach(pc));
  PetscCall(PetscOptionsSetValue(NULL, "-help", NULL));
  PetscCall(KSPSetFromOptions(ksp));
  PetscCall(PetscOptionsClearValue(NULL, "-help"));
  PetscCall(KSPDestroy(&ksp));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleShowHelp(MPI_Comm comm)
{
  PetscMPIInt rank;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  PetscCall(PetscPrintf(comm,
                        "shaleflow: gas flow in fractured shale\n\n"
                        "  mpiexec -n N shaleflow -options_file CASE.opts [OPTION VALUE ...]\n"
                        "  shaleflow -options_file CASE.opts -fractures MAP.csv -accuracy 1%%\n\n"
                        "A plain number is in the <unit> shown; a value may carry another, as in "
                        "5000psi, 0.0005mD or 30yr.\n"
                        "Defaults stand in [brackets]. A later option overrides an earlier one, "
                        "and the value none takes one back.\n"));
  if (rank == 0) ShaleOptionsPrintHelp(SHALE_SIMULATOR, stdout);
  PetscCall(PetscPrintf(comm, "\nIn place of -mesh, these options describe a mesh to make.\n"));
  if (rank == 0) ShaleOptionsPrintHelp(SHALE_GEOMETRY, stdout);
  PetscCall(ShowSolverOptions(comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}
