#include "library/help.h"
#include "case/case.h"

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
  const char *section = NULL;
  const ShaleOptions *options;
  ShaleCase *description;

  PetscFunctionBeginUser;
  PetscCall(PetscPrintf(
      comm, "shaleflow: gas flow in fractured shale\n"
            "Usage: mpiexec -n N shaleflow -options_file CASE.opts [OPTION VALUE ...]\n"
            "A plain number is SI; a value may carry a unit, as in 5000psi, 0.0005mD or 30yr.\n"));
  PetscCall(ShaleCaseCreate(NULL, NULL, true, &description));
  options = &description->options;
  for (const ShaleSetting *s = options->settings; s < options->settings + options->count; s++) {
    if (s->section != section) PetscCall(PetscPrintf(comm, "\n%s:\n", s->section));
    section = s->section;
    PetscCall(
        PetscPrintf(comm, "  %s <%s>: %s\n", s->name, s->fallback ? s->fallback : "none", s->help));
  }
  PetscCall(ShaleCaseDestroy(&description));
  PetscCall(ShowSolverOptions(comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}
