#include "record/summary.h"
#include "base/files.h"
#include "simulation/review.h"
#include "stepping/multiscale.h"
#include "text/json.h"

#include <H5public.h>
#include <slepcversion.h>
#include <sys/resource.h>
#include <twogrid.h>

static void WriteSolver(ShaleJson *json, const ShaleRun *run, const TwoGridInfo *info,
                        const TwoGridLevels *levels)
{
  const ShaleStatistics *statistics = &run->state.statistics;
  const ShaleSeconds *seconds = &statistics->seconds;

  ShaleJsonNumber(json, "coarse_size", (double)info->coarse_size);
  ShaleJsonNumber(json, "levels", (double)levels->levels);
  ShaleJsonNumber(json, "operator_complexity", levels->operator_complexity);
  ShaleJsonNumber(json, "preconditioner_setups", (double)info->basis_setups);
  ShaleJsonNumber(json, "linear_solves", statistics->linear_solves);
  ShaleJsonNumber(json, "linear_iterations_mean",
                  statistics->linear_iterations / fmax(1, statistics->linear_solves));
  ShaleJsonNumber(json, "linear_iterations_max", statistics->linear_iterations_max);
  ShaleJsonNumber(json, "true_residual_max", statistics->true_residual_max);
  ShaleJsonNumber(json, "nonlinear_iterations", statistics->nonlinear_iterations);
  ShaleJsonNumber(json, "rejected_steps", statistics->rejected_steps);
  ShaleJsonOpen(json, "seconds", '{');
  ShaleJsonNumber(json, "mesh", seconds->mesh);
  ShaleJsonNumber(json, "setup", seconds->setup);
  ShaleJsonNumber(json, "solve", seconds->solve);
  ShaleJsonNumber(json, "assembly", seconds->assembly + seconds->explicit_part);
  ShaleJsonNumber(json, "explicit", seconds->explicit_part);
  ShaleJsonNumber(json, "output", seconds->output);
  ShaleJsonNumber(json, "total", seconds->total);
  ShaleJsonClose(json, '}');
}

static void WriteSources(ShaleJson *json, const ShaleRun *run, bool wells)
{
  const ShaleCase *description = run->description;

  ShaleJsonOpen(json, wells ? "wells" : "boundaries", '[');
  for (int k = 0; k < (wells ? description->well_count : description->boundary_count); k++) {
    const ShaleSource *source = &run->state.sources[wells ? k : description->well_count + k];

    ShaleJsonOpen(json, NULL, '{');
    ShaleJsonText(json, "name",
                  wells ? description->wells[k].place.name : description->boundaries[k].place.name);
    ShaleJsonNumber(json, "rate", source->rate);
    ShaleJsonNumber(json, "gas_produced", source->cumulative);
    if (wells) ShaleJsonNumber(json, "pressure", source->pressure);
    if (wells) ShaleJsonNumber(json, "connections", (double)run->model->wells.wells[k].total_count);
    ShaleJsonClose(json, '}');
  }
  ShaleJsonClose(json, ']');
}

static void WriteResults(ShaleJson *json, const ShaleRun *run)
{
  const ShaleMesh *mesh = run->mesh;
  const ShaleAdaptation *adaptation = &run->description->adaptation;
  const ShaleState *state = &run->state;

  ShaleJsonNumber(json, "dimension", (double)mesh->dim);
  ShaleJsonNumber(json, "length_unit", mesh->length_unit);
  ShaleJsonNumber(json, "unknowns_matrix", (double)mesh->matrix_size);
  ShaleJsonNumber(json, "unknowns_fracture", (double)mesh->fracture_size);
  ShaleJsonNumber(json, "fracture_measure", run->model->fracture_measure);
  ShaleJsonText(json, "scheme", run->description->time.scheme->name);
  ShaleJsonText(json, "mass", run->model->consistent_mass ? "consistent" : "lumped");
  ShaleJsonFlag(json, "finished", ShaleStepperFinished(run->stepper));
  ShaleJsonNumber(json, "steps", (double)state->step);
  ShaleJsonNumber(json, "time", state->time);
  ShaleJsonNumber(json, "gas_initial",
                  ShaleStepperLast(run->stepper)->totals.gas +
                      ShaleStepperLast(run->stepper)->totals.gas_lost);
  ShaleJsonNumber(json, "gas_final", ShaleStepperLast(run->stepper)->totals.gas);
  ShaleJsonNumber(json, "gas_produced", ShaleStateSum(state, state->step, SHALE_ROW_CUMULATIVE));
  ShaleJsonNumber(json, "balance_error", ShaleStateRow(state, state->step)[SHALE_ROW_BALANCE]);
  if (adaptation->accuracy > 0) {
    ShaleJsonNumber(json, "estimated_error", adaptation->estimated_error);
    ShaleJsonNumber(json, "elements", adaptation->elements);
  } else if (run->description->time.scheme->coarse_only)
    ShaleJsonNumber(json, "estimated_error", ShaleMultiscaleError(state));
  ShaleJsonNumber(json, "mean_pressure", ShaleStepperLast(run->stepper)->totals.mean_pressure);
  ShaleJsonNumber(json, "lowest_pressure", state->statistics.lowest_pressure);
  ShaleJsonNumber(json, "highest_pressure", state->statistics.highest_pressure);
  ShaleJsonNumber(json, "overshoot_before_limiter", state->statistics.overshoot);
  WriteSources(json, run, true);
  WriteSources(json, run, false);
}

static void WriteVersions(ShaleJson *json)
{
  char text[MPI_MAX_LIBRARY_VERSION_STRING];
  int length;

  ShaleJsonOpen(json, "versions", '{');
  ShaleJsonText(json, "shaleflow", SHALEFLOW_VERSION);
  (void)snprintf(text, sizeof text, "%d.%d.%d", PETSC_VERSION_MAJOR, PETSC_VERSION_MINOR,
                 PETSC_VERSION_SUBMINOR);
  ShaleJsonText(json, "petsc", text);
  (void)snprintf(text, sizeof text, "%d.%d.%d", SLEPC_VERSION_MAJOR, SLEPC_VERSION_MINOR,
                 SLEPC_VERSION_SUBMINOR);
  ShaleJsonText(json, "slepc", text);
  (void)snprintf(text, sizeof text, "%d.%d.%d", H5_VERS_MAJOR, H5_VERS_MINOR, H5_VERS_RELEASE);
  ShaleJsonText(json, "hdf5", text);
  MPI_Get_library_version(text, &length);
  text[strcspn(text, ",\n")] = '\0';
  ShaleJsonText(json, "mpi", text);
  ShaleJsonClose(json, '}');
}

static void WriteWarnings(ShaleJson *json, const ShaleRun *run)
{
  ShaleJsonOpen(json, "warnings", '[');
  for (size_t k = 0; ShaleRunWarning(run, k); k++)
    ShaleJsonText(json, NULL, ShaleRunWarning(run, k)->text);
  ShaleJsonClose(json, ']');
  ShaleJsonOpen(json, "warning_codes", '[');
  for (size_t k = 0; ShaleRunWarning(run, k); k++)
    ShaleJsonText(json, NULL, ShaleRunWarning(run, k)->code);
  ShaleJsonClose(json, ']');
}

static void WriteOptions(ShaleJson *json, const ShaleOptions *options)
{
  ShaleJsonOpen(json, "options", '{');
  for (size_t i = 0; i < options->count; i++)
    if (options->settings[i].text)
      ShaleJsonText(json, options->settings[i].name + 1, options->settings[i].text);
  ShaleJsonClose(json, '}');
}

PetscErrorCode ShaleSummaryWrite(const char *folder, const ShaleRun *run)
{
  const MPI_Comm comm = run->mesh->comm;
  ShaleMessage message = {""};
  char path[PATH_MAX];
  double memory, sum, most;
  struct rusage usage;
  PetscMPIInt rank, size;
  TwoGridLevels levels;
  TwoGridInfo info;
  ShaleJson json = {0};

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  PetscCallMPI(MPI_Comm_size(comm, &size));
  PetscCall(TwoGridGetInfo(ShaleStepperLinear(run->stepper)->pc, &info));
  PetscCall(TwoGridGetLevels(ShaleStepperLinear(run->stepper)->pc, &levels));
  memory = getrusage(RUSAGE_SELF, &usage) == 0 ? 1024.0 * (double)usage.ru_maxrss : NAN;
  PetscCallMPI(MPI_Allreduce(&memory, &sum, 1, MPI_DOUBLE, MPI_SUM, comm));
  PetscCallMPI(MPI_Allreduce(&memory, &most, 1, MPI_DOUBLE, MPI_MAX, comm));
  PetscCall(PetscSNPrintf(path, sizeof path, "%s/summary.json", folder));
  if (rank == 0) json.file = ShaleFileBegin(path, &message);
  if (json.file) {
    ShaleJsonOpen(&json, NULL, '{');
    ShaleJsonNumber(&json, "format_version", 1);
    ShaleJsonNumber(&json, "ranks", size);
    WriteWarnings(&json, run);
    WriteResults(&json, run);
    WriteSolver(&json, run, &info, &levels);
    ShaleJsonNumber(&json, "memory_peak_bytes", sum);
    ShaleJsonNumber(&json, "memory_peak_rank_bytes", most);
    WriteVersions(&json);
    WriteOptions(&json, &run->description->options);
    ShaleJsonClose(&json, '}');
    (void)fputc('\n', json.file);
    ShaleFileEnd(json.file, path, &message);
  }
  PetscCall(ShaleRaise(comm, &message));
  PetscFunctionReturn(PETSC_SUCCESS);
}
