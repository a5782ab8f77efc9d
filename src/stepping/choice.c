#include "stepping/choice.h"
#include "fem/opening.h"

#include <sys/resource.h>
#include <unistd.h>

/* Below this size both are quick, and the two-grid also writes its basis and modes. */
#define LEAST_UNKNOWNS 2e4
/* Beyond these, a rank's factor or the ranks' dense interfaces grow too large. */
#define MOST_UNKNOWNS_A_RANK 5e5
#define MOST_RANKS 8
#define PEAK_BYTES_AN_UNKNOWN 2500

static PetscErrorCode FindSolverOption(bool *found)
{
  char *all;

  PetscFunctionBeginUser;
  PetscCall(PetscOptionsGetAll(NULL, &all));
  *found = strcasestr(all, "-ksp_") || strcasestr(all, "-pc_") || strcasestr(all, "-twogrid_");
  PetscCall(PetscFree(all));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Each control may need a factorisation of its own. Infinite if a well's rate adds to the matrix.
 */
static double CountOperators(const ShaleCase *description)
{
  double count = isfinite(ShaleNextOpening(&description->rock, 0)) ? INFINITY : 1;

  for (int w = 0; w < description->well_count; w++)
    for (size_t i = 0; i < description->wells[w].schedule.count; i++) {
      const ShaleControl *control = &description->wells[w].schedule.controls[i];

      if (control->kind == SHALE_CONTROL_RATE || control->head_pressure > 0) return INFINITY;
      count += i > 0;
    }
  return count;
}

static bool FitsInMemory(double own, double all)
{
  const double machine = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
  struct rlimit limit;

  return PEAK_BYTES_AN_UNKNOWN * all < machine / 4 && !getrlimit(RLIMIT_AS, &limit) &&
         PEAK_BYTES_AN_UNKNOWN * own < (double)limit.rlim_cur / 4;
}

/* In 2D a factorisation costs n^1.5 and a solve with it a third of the two-grid's, or less. The
   whole run then takes at most about half as long once a factor serves 60 (n / 1e5)^(1/4) steps. */
PetscErrorCode ShalePreferFactorization(const ShaleModel *model, bool *prefer)
{
  const ShaleCase *description = model->description;
  const ShaleScheme *scheme = description->time.scheme;
  const ShaleMesh *mesh = model->mesh;
  const double unknowns = (double)(mesh->matrix_size + mesh->fracture_size);
  const double steps = (double)description->time.steps / CountOperators(description);
  PetscMPIInt ranks;
  bool named = false;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_size(mesh->comm, &ranks));
  PetscCall(FindSolverOption(&named));
  int pays = scheme->iteration == SHALE_ITERATION_NONE && !scheme->coarse_only && mesh->dim == 2 &&
             !named && unknowns >= LEAST_UNKNOWNS && steps >= 60 * pow(unknowns / 1e5, 0.25) &&
             ranks <= MOST_RANKS && (double)mesh->owned <= MOST_UNKNOWNS_A_RANK &&
             FitsInMemory((double)mesh->owned, unknowns);
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &pays, 1, MPI_INT, MPI_MIN, mesh->comm));
  *prefer = pays;
  PetscFunctionReturn(PETSC_SUCCESS);
}
