#include "mesh/plex/view.h"
#include "base/files.h"

#include <errno.h>
#include <fcntl.h>
#include <petscviewer.h>
#include <unistd.h>

static PetscErrorCode CheckType(const char *type, ShaleMessage *message)
{
  PetscViewer viewer;

  PetscFunctionBeginUser;
  PetscCall(PetscViewerCreate(PETSC_COMM_SELF, &viewer));
  PetscCall(PetscPushErrorHandler(PetscReturnErrorHandler, NULL));
  if (PetscViewerSetType(viewer, type) != PETSC_SUCCESS)
    ShaleFail(message,
              "-dm_view: PETSc has no viewer '%.100s'; give vtk:FILE.vtu, hdf5:FILE.h5 or no value",
              type);
  PetscCall(PetscPopErrorHandler());
  PetscCall(PetscViewerDestroy(&viewer));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static void CheckFile(const char *path, const char *mesh_path, ShaleMessage *message)
{
  const bool existed = access(path, F_OK) == 0;
  const int file = open(path, O_WRONLY | O_CREAT | O_NONBLOCK, 0666);

  if (file < 0) ShaleFail(message, "-dm_view: cannot write %s: %s", path, strerror(errno));
  else (void)close(file);
  if (file >= 0 && !existed) (void)unlink(path);
  if (ShalePathsAreSame(path, mesh_path))
    ShaleFail(message, "-dm_view: %s is the mesh being read; choose another name", path);
}

/* The value is [type][:path[:format]]. */
static PetscErrorCode CheckValue(char *value, const char *mesh_path, ShaleMessage *message)
{
  const char *type = strsep(&value, ":"), *path = value ? strsep(&value, ":") : "";
  const char *extension = strrchr(path, '.');

  PetscFunctionBeginUser;
  if (type[0]) PetscCall(CheckType(type, message));
  if (!strcmp(type, "vtk") && !COMPAT_WRITES_VTK) ShaleFail(message, "-dm_view: " SHALE_NO_VTK);
  if (!strcmp(type, "vtk") && (!extension || strcmp(extension, ".vtu") != 0))
    ShaleFail(message, "-dm_view: a VTK file's name must end in .vtu, as in vtk:mesh.vtu");
  if (!strcmp(type, "hdf5") && !path[0])
    ShaleFail(message, "-dm_view: name the file, as in hdf5:mesh.h5");
  if (path[0]) CheckFile(path, mesh_path, message);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShalePlexViewRequested(MPI_Comm comm, const char *mesh_path, PetscBool *requested)
{
  char value[PETSC_MAX_PATH_LEN] = "";
  ShaleMessage message = {0};
  PetscMPIInt rank;

  PetscFunctionBeginUser;
  PetscCall(PetscOptionsGetString(NULL, NULL, "-dm_view", value, sizeof value, requested));
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  if (*requested && !rank) PetscCall(CheckValue(value, mesh_path, &message));
  PetscCall(ShaleRaise(comm, &message));
  PetscFunctionReturn(PETSC_SUCCESS);
}
