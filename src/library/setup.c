#include "library/setup.h"
#include "adapt/journal.h"
#include "base/files.h"
#include "base/hash.h"
#include "case/faults.h"
#include "library/spelling.h"
#include "library/unused.h"
#include "mesh/channels.h"
#include "record/probe.h"
#include "record/search.h"

static uint64_t StampMesh(const ShaleSetup *setup)
{
  const ShaleMeshSource *source = &setup->description->mesh;
  const ShaleMeshArrays *arrays = source->arrays;

  if (arrays)
    return arrays->topology +
           ShaleHashWords(arrays->coordinates, 0, arrays->vertex_count * (size_t)arrays->dim);
  return source->made ? setup->meshing.key : ShaleFileStamp(source->path);
}

static bool ShapesMesh(const ShaleSetting *setting)
{
  return ShaleSettingStartsWith(setting, "-mesh|-dm_|-petscpartitioner_|-text_encoding|-accuracy");
}

/* The mesh of a checkpoint does not fit, since it may have been made for a shorter run. */
static PetscErrorCode MeshFits(const ShaleSetup *setup, const ShaleSetup *earlier, int *fits)
{
  const ShaleCase *now = setup->description, *before = earlier->description;
  const bool adapted = now->adaptation.accuracy > 0;

  PetscFunctionBeginUser;
  *fits = !(ShaleCaseMakesMesh(before) && earlier->folder.source[0]) &&
          setup->mesh_stamp == earlier->mesh_stamp &&
          ShaleFaultZonesAgree(&now->mesh, &before->mesh) &&
          ShaleOptionsAgree(&now->options, &before->options,
                            adapted ? ShaleShapesSearch : ShapesMesh) &&
          (!adapted || before->adaptation.controls == ShaleCaseHashControls(now));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, fits, 1, MPI_INT, MPI_MIN, setup->comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode FindMesh(ShaleSetup *setup, const ShaleSetup *earlier)
{
  ShaleCase *description = setup->description;
  int fits = 0;

  PetscFunctionBeginUser;
  if (ShaleCaseMakesMesh(description) && setup->folder.source[0]) {
    PetscCall(ShaleFolderLoadMesh(&setup->folder, &description->mesh, &setup->mesh));
    PetscFunctionReturn(PETSC_SUCCESS);
  }
  setup->mesh_stamp = StampMesh(setup);
  if (earlier && !setup->mesh_stamp) setup->mesh_stamp = earlier->mesh_stamp;
  if (earlier) PetscCall(MeshFits(setup, earlier, &fits));
  if (earlier && fits) {
    setup->mesh = earlier->mesh;
    description->adaptation = earlier->description->adaptation;
    ShaleNoticesAppend(&setup->meshing.notices, &earlier->meshing.notices);
  } else if (description->mesh.made)
    PetscCall(ShaleMeshingRun(setup->comm, description, &setup->meshing, &setup->recording,
                              &setup->mesh));
  else
    PetscCall(ShaleMeshingFinish(setup->comm, description, &description->mesh,
                                 &setup->meshing.monitor, &setup->recording, &setup->mesh));
  if (description->adaptation.accuracy > 0)
    description->adaptation.controls = ShaleCaseHashControls(description);
  ShaleNoticesAppend(description->notices, &setup->meshing.notices);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ReadCase(ShaleSetup *setup, const ShaleSetup *earlier)
{
  const ShaleRequest *request = &setup->request;

  PetscFunctionBeginUser;
  PetscCall(
      ShaleCaseCreate(earlier ? earlier->description : NULL, &request->input, &setup->description));
  PetscCall(ShaleCheckSpelling(setup->description, request->shared));
  PetscCall(ShaleRaise(setup->comm, &setup->description->options.message));
  if (ShaleCaseMakesMesh(setup->description))
    PetscCall(ShaleMeshingPlan(setup->comm, setup->description,
                               earlier ? earlier->description : NULL, &setup->meshing));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleSetupBuild(ShaleSetup *setup, const ShaleSetup *earlier)
{
  const double start = MPI_Wtime();
  const ShaleOutputCase *output;
  double meshed;

  PetscFunctionBeginUser;
  PetscCall(ReadCase(setup, earlier));
  output = &setup->description->output;
  PetscCall(ShaleFolderInit(setup->comm, output, setup->request.always_writes,
                            earlier ? &earlier->folder : NULL, &setup->folder));
  if (!output->quiet) PetscCall(ShaleShowVersion(setup->comm));
  if (setup->description->adaptation.accuracy > 0)
    PetscCall(ShaleSearchAttach(&setup->folder, &setup->meshing.monitor));
  PetscCall(FindMesh(setup, earlier));
  meshed = MPI_Wtime();
  if (!output->quiet) PetscCall(ShaleShowMesh(setup->mesh, setup->description));
  ShaleMeshWarnOfChannels(setup->mesh, setup->description->notices);
  ShaleWarnOfIneffective(setup->description, &setup->request.input, setup->mesh);
  PetscCall(ShaleProbeCheck(setup->mesh, output));
  PetscCall(ShaleGridRockLoad(setup->mesh, earlier ? &earlier->description->rock : NULL,
                              &setup->description->rock));
  PetscCall(ShaleRunCreate(setup->mesh, setup->description, &setup->run));
  PetscCall(ShaleFolderAttach(&setup->folder, setup->run));
  PetscCall(ShaleRunSetUp(setup->run, earlier ? earlier->run : NULL));
  if (!setup->run->state.step) {
    setup->run->recording = setup->recording;
    setup->recording = (ShaleRecording){0};
  }
  PetscCall(ShaleFolderOfferBasis(&setup->folder));
  setup->run->state.statistics.seconds.mesh += meshed - start;
  setup->run->clock = start;
  ShaleRunTick(setup->run);
  if (!output->quiet) PetscCall(ShaleShowCase(&setup->terminal, setup->run));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleSetupDestroy(ShaleSetup **destroyed, const ShaleSetup *survivor)
{
  ShaleSetup *setup = *destroyed;

  PetscFunctionBeginUser;
  if (!setup) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(ShaleFolderClear(&setup->folder));
  PetscCall(ShaleRunDestroy(&setup->run));
  PetscCall(ShaleRecordingClear(&setup->recording));
  if (!survivor || survivor->mesh != setup->mesh) PetscCall(ShaleMeshDestroy(&setup->mesh));
  ShaleMeshingClear(&setup->meshing);
  PetscCall(ShaleCaseDestroy(&setup->description));
  PetscCall(ShaleRequestClear(&setup->request));
  PetscCall(PetscFree(*destroyed));
  PetscFunctionReturn(PETSC_SUCCESS);
}
