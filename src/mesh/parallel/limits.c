#include "mesh/parallel/limits.h"
#include "mesh/msh/decode.h"

#include <unistd.h>

/* Less than the mesh alone takes, so that only a hopeless case is refused for memory. */
enum { BYTES_OF_CELL = 150 };

bool ShaleCheckSize(const ShaleMeshSource *source, int dim, double cells, PetscMPIInt ranks,
                    ShaleMessage *message)
{
  const double limit = source->max_elements > 0 ? source->max_elements : SHALE_MSH_MAX_ELEMENTS;
  const double refined = cells * pow(2, dim * (double)source->refinements);
  const double memory = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
  char subject[PETSC_MAX_PATH_LEN + 80];

  if (source->refinements)
    (void)snprintf(subject, sizeof subject,
                   "-mesh_refine %" PetscInt_FMT " would give %.3g elements", source->refinements,
                   refined);
  else (void)snprintf(subject, sizeof subject, "%s has %.0f elements", source->path, refined);
  if (refined > limit)
    return ShaleFail(message, "%s, over the limit of %.0f; if that is right, raise -max_elements",
                     subject, limit);
  if (refined / ranks > INT32_MAX / 16 || (memory > 0 && refined / ranks * BYTES_OF_CELL > memory))
    return ShaleFail(message, "%s, too many for %d rank%s; use a coarser mesh or more machines",
                     subject, ranks, ranks > 1 ? "s" : "");
  return true;
}

PetscErrorCode ShaleRequireMemory(MPI_Comm comm, bool enough)
{
  ShaleMessage message = {0};

  PetscFunctionBeginUser;
  if (!enough)
    ShaleFail(&message, "the mesh does not fit in memory; lower -mesh_refine or use more machines");
  PetscCall(ShaleRaise(comm, &message));
  PetscFunctionReturn(PETSC_SUCCESS);
}
