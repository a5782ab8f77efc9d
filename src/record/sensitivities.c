#include "record/sensitivities.h"
#include "base/files.h"

/* No name of a well or a derivative holds a comma or a quote. */
static void WriteTable(FILE *file, const ShaleCase *description, const ShaleState *state)
{
  const ShaleTangent *end = state->tangents + state->tangent_count;

  (void)fputs("time_s,well", file);
  for (const ShaleTangent *t = state->tangents; t < end; t++) (void)fprintf(file, ",%s", t->name);
  for (PetscInt step = 1; step <= state->step; step++)
    for (int w = 0; w < description->well_count; w++) {
      (void)fprintf(file, "\n%.15g,%s", ShaleStateRow(state, step)[SHALE_ROW_TIME],
                    description->wells[w].place.name);
      for (const ShaleTangent *t = state->tangents; t < end; t++)
        (void)fprintf(file, ",%.9g", t->gas[step * t->well_count + w]);
    }
  (void)fputc('\n', file);
}

PetscErrorCode ShaleSensitivitiesWrite(const char *folder, const ShaleRun *run)
{
  ShaleMessage message = {""};
  char path[PATH_MAX];
  PetscMPIInt rank;
  FILE *file;

  PetscFunctionBeginUser;
  if (!run->state.tangent_count) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCallMPI(MPI_Comm_rank(run->mesh->comm, &rank));
  (void)snprintf(path, sizeof path, "%s/sensitivities.csv", folder);
  file = rank ? NULL : ShaleFileBegin(path, &message);
  if (file) {
    WriteTable(file, run->description, &run->state);
    ShaleFileEnd(file, path, &message);
  }
  PetscCall(ShaleRaise(run->mesh->comm, &message));
  PetscFunctionReturn(PETSC_SUCCESS);
}
