/* What PETSc's own distribution and refinement cost on a Gmsh file: the greatest CPU time and
   peak memory of any rank after each stage. Usage: plex_costs -mesh FILE -mesh_refine N */
#include "compat.h"

#include <petscdmplex.h>
#include <sys/resource.h>

static PetscErrorCode Report(const char *stage)
{
  static double before;
  struct rusage usage;
  double now, costs[2];

  PetscFunctionBeginUser;
  (void)getrusage(RUSAGE_SELF, &usage);
  now = (double)(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
        1e-6 * (double)(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec);
  costs[0] = now - before;
  costs[1] = (double)usage.ru_maxrss / 1024;
  before = now;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, costs, 2, MPI_DOUBLE, MPI_MAX, PETSC_COMM_WORLD));
  PetscCall(PetscPrintf(PETSC_COMM_WORLD, "%-20s %7.2f s %7.0f MB\n", stage, costs[0], costs[1]));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A stage that had nothing to do leaves next NULL. */
static PetscErrorCode Advance(const char *stage, DM next, DM *dm)
{
  PetscFunctionBeginUser;
  if (next) {
    PetscCall(DMDestroy(dm));
    *dm = next;
  }
  PetscCall(Report(stage));
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  char path[PETSC_MAX_PATH_LEN] = "";
  PetscInt refinements = 0;
  PetscPartitioner partitioner;
  DM dm, next;

  PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
  PetscCall(PetscOptionsGetString(NULL, NULL, "-mesh", path, sizeof path, NULL));
  PetscCall(PetscOptionsGetInt(NULL, NULL, "-mesh_refine", &refinements, NULL));
  PetscCall(Report("start"));
  PetscCall(DMPlexCreateGmshFromFile(PETSC_COMM_WORLD, path, PETSC_FALSE, &dm));
  PetscCall(Report("read"));
  PetscCall(DMPlexGetPartitioner(dm, &partitioner));
  PetscCall(PetscPartitionerSetType(partitioner, PETSCPARTITIONERSIMPLE));
  PetscCall(DMPlexDistribute(dm, 0, NULL, &next));
  PetscCall(Advance("DMPlexDistribute", next, &dm));
  PetscCall(DMPlexInterpolate(dm, &next));
  PetscCall(Advance("DMPlexInterpolate", next, &dm));
  for (PetscInt level = 0; level < refinements; level++) {
    PetscCall(DMRefine(dm, PETSC_COMM_WORLD, &next));
    PetscCall(Advance("DMRefine", next, &dm));
  }
  PetscCall(DMDestroy(&dm));
  PetscCall(PetscFinalize());
  return 0;
}
