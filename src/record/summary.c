#include "record/summary.h"
#include "base/files.h"
#include "simulation/review.h"

#include <H5public.h>
#include <slepcversion.h>
#include <sys/resource.h>
#include <twogrid.h>

typedef struct {
  FILE *file;
  int depth;
  bool empty; /* the open object or list has no member yet */
} Json;

/* The length of the well-formed UTF-8 character at text, or 0. */
static int CharacterLength(const unsigned char *text)
{
  const int length = *text < 0x80   ? 1
                     : *text < 0xc2 ? 0
                     : *text < 0xe0 ? 2
                     : *text < 0xf0 ? 3
                     : *text < 0xf5 ? 4
                                    : 0;

  for (int k = 1; k < length; k++)
    if ((text[k] & 0xc0) != 0x80) return 0;
  if ((*text == 0xe0 && text[1] < 0xa0) || (*text == 0xed && text[1] > 0x9f)) return 0;
  if ((*text == 0xf0 && text[1] < 0x90) || (*text == 0xf4 && text[1] > 0x8f)) return 0;
  return length;
}

/* A byte that is not UTF-8 is read as Latin-1. */
static void Quote(FILE *file, const char *text)
{
  (void)fputc('"', file);
  for (const unsigned char *c = (const unsigned char *)text; *c;) {
    const int length = CharacterLength(c);

    if (!length || *c < 0x20 || *c == '"' || *c == '\\') (void)fprintf(file, "\\u%04x", *c++);
    else {
      (void)fwrite(c, 1, length, file);
      c += length;
    }
  }
  (void)fputc('"', file);
}

static void Key(Json *json, const char *key)
{
  if (json->depth)
    (void)fprintf(json->file, "%s\n%*s", json->empty ? "" : ",", 2 * json->depth, "");
  json->empty = false;
  if (!key) return;
  Quote(json->file, key);
  (void)fputs(": ", json->file);
}

static void Open(Json *json, const char *key, char bracket)
{
  Key(json, key);
  (void)fputc(bracket, json->file);
  json->depth++;
  json->empty = true;
}

static void Close(Json *json, char bracket)
{
  json->depth--;
  (void)fprintf(json->file, "\n%*s%c", 2 * json->depth, "", bracket);
  json->empty = false;
}

static void Number(Json *json, const char *key, double value)
{
  Key(json, key);
  if (isfinite(value)) (void)fprintf(json->file, "%.16g", value);
  else (void)fputs("null", json->file);
}

static void Text(Json *json, const char *key, const char *text)
{
  Key(json, key);
  Quote(json->file, text);
}

static void WriteSolver(Json *json, const ShaleStepper *stepper, const TwoGridInfo *info,
                        const TwoGridLevels *levels)
{
  const ShaleStatistics *statistics = &stepper->state->statistics;
  const ShaleSeconds *seconds = &statistics->seconds;

  Number(json, "coarse_size", (double)info->coarse_size);
  Number(json, "levels", (double)levels->levels);
  Number(json, "operator_complexity", levels->operator_complexity);
  Number(json, "preconditioner_setups", (double)info->basis_setups);
  Number(json, "linear_solves", statistics->linear_solves);
  Number(json, "linear_iterations_mean",
         statistics->linear_iterations / fmax(1, statistics->linear_solves));
  Number(json, "linear_iterations_max", statistics->linear_iterations_max);
  Number(json, "true_residual_max", statistics->true_residual_max);
  Number(json, "nonlinear_iterations", statistics->nonlinear_iterations);
  Number(json, "rejected_steps", statistics->rejected_steps);
  Open(json, "seconds", '{');
  Number(json, "mesh", seconds->mesh);
  Number(json, "setup", seconds->setup);
  Number(json, "solve", seconds->solve);
  Number(json, "assembly", seconds->assembly + seconds->explicit_part);
  Number(json, "explicit", seconds->explicit_part);
  Number(json, "output", seconds->output);
  Number(json, "total", seconds->total);
  Close(json, '}');
}

static void WriteSources(Json *json, const ShaleStepper *stepper, bool wells)
{
  const ShaleCase *description = stepper->model->description;

  Open(json, wells ? "wells" : "boundaries", '[');
  for (int k = 0; k < (wells ? description->well_count : description->boundary_count); k++) {
    const ShaleSource *source = &stepper->state->sources[wells ? k : description->well_count + k];

    Open(json, NULL, '{');
    Text(json, "name",
         wells ? description->wells[k].place.name : description->boundaries[k].place.name);
    Number(json, "rate", source->rate);
    Number(json, "gas_produced", source->cumulative);
    if (wells) Number(json, "pressure", source->pressure);
    if (wells) Number(json, "connections", (double)stepper->model->wells.wells[k].total_count);
    Close(json, '}');
  }
  Close(json, ']');
}

static void WriteResults(Json *json, const ShaleStepper *stepper)
{
  const ShaleMesh *mesh = stepper->model->mesh;
  const ShaleAdaptation *adaptation = &stepper->model->description->adaptation;
  const ShaleState *state = stepper->state;

  Number(json, "dimension", (double)mesh->dim);
  Number(json, "length_unit", mesh->length_unit);
  Number(json, "unknowns_matrix", (double)mesh->matrix_size);
  Number(json, "unknowns_fracture", (double)mesh->fracture_size);
  Number(json, "fracture_measure", stepper->model->fracture_measure);
  Text(json, "scheme", stepper->time->scheme->name);
  Text(json, "mass", stepper->model->consistent_mass ? "consistent" : "lumped");
  Key(json, "finished");
  (void)fputs(ShaleStepperFinished(stepper) ? "true" : "false", json->file);
  Number(json, "steps", (double)state->step);
  Number(json, "time", state->time);
  Number(json, "gas_initial", stepper->totals.gas + stepper->totals.gas_lost);
  Number(json, "gas_final", stepper->totals.gas);
  Number(json, "gas_produced", ShaleStateSum(state, state->step, SHALE_ROW_CUMULATIVE));
  Number(json, "balance_error", ShaleStateRow(state, state->step)[SHALE_ROW_BALANCE]);
  if (adaptation->accuracy > 0) {
    Number(json, "estimated_error", adaptation->estimated_error);
    Number(json, "elements", adaptation->elements);
  }
  Number(json, "mean_pressure", stepper->totals.mean_pressure);
  Number(json, "lowest_pressure", state->statistics.lowest_pressure);
  Number(json, "highest_pressure", state->statistics.highest_pressure);
  Number(json, "overshoot_before_limiter", state->statistics.overshoot);
  WriteSources(json, stepper, true);
  WriteSources(json, stepper, false);
}

static void WriteVersions(Json *json)
{
  char text[MPI_MAX_LIBRARY_VERSION_STRING];
  int length;

  Open(json, "versions", '{');
  Text(json, "shaleflow", SHALEFLOW_VERSION);
  (void)snprintf(text, sizeof text, "%d.%d.%d", PETSC_VERSION_MAJOR, PETSC_VERSION_MINOR,
                 PETSC_VERSION_SUBMINOR);
  Text(json, "petsc", text);
  (void)snprintf(text, sizeof text, "%d.%d.%d", SLEPC_VERSION_MAJOR, SLEPC_VERSION_MINOR,
                 SLEPC_VERSION_SUBMINOR);
  Text(json, "slepc", text);
  (void)snprintf(text, sizeof text, "%d.%d.%d", H5_VERS_MAJOR, H5_VERS_MINOR, H5_VERS_RELEASE);
  Text(json, "hdf5", text);
  MPI_Get_library_version(text, &length);
  text[strcspn(text, ",\n")] = '\0';
  Text(json, "mpi", text);
  Close(json, '}');
}

static void WriteWarnings(Json *json, const ShaleRun *run)
{
  Open(json, "warnings", '[');
  for (size_t k = 0; ShaleRunWarning(run, k); k++) Text(json, NULL, ShaleRunWarning(run, k));
  Close(json, ']');
}

static void WriteOptions(Json *json, const ShaleOptions *options)
{
  Open(json, "options", '{');
  for (size_t i = 0; i < options->count; i++)
    if (options->settings[i].text)
      Text(json, options->settings[i].name + 1, options->settings[i].text);
  Close(json, '}');
}

PetscErrorCode ShaleSummaryWrite(const char *folder, const ShaleRun *run)
{
  const ShaleStepper *stepper = run->stepper;
  const MPI_Comm comm = stepper->model->mesh->comm;
  ShaleMessage message = {""};
  char path[PATH_MAX];
  double memory, sum, most;
  struct rusage usage;
  PetscMPIInt rank, size;
  TwoGridLevels levels;
  TwoGridInfo info;
  Json json = {0};

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  PetscCallMPI(MPI_Comm_size(comm, &size));
  PetscCall(TwoGridGetInfo(stepper->linear.pc, &info));
  PetscCall(TwoGridGetLevels(stepper->linear.pc, &levels));
  memory = getrusage(RUSAGE_SELF, &usage) == 0 ? 1024.0 * (double)usage.ru_maxrss : NAN;
  PetscCallMPI(MPI_Allreduce(&memory, &sum, 1, MPI_DOUBLE, MPI_SUM, comm));
  PetscCallMPI(MPI_Allreduce(&memory, &most, 1, MPI_DOUBLE, MPI_MAX, comm));
  PetscCall(PetscSNPrintf(path, sizeof path, "%s/summary.json", folder));
  if (rank == 0) json.file = ShaleFileBegin(path, &message);
  if (json.file) {
    Open(&json, NULL, '{');
    Number(&json, "format_version", 1);
    Number(&json, "ranks", size);
    WriteWarnings(&json, run);
    WriteResults(&json, stepper);
    WriteSolver(&json, stepper, &info, &levels);
    Number(&json, "memory_peak_bytes", sum);
    Number(&json, "memory_peak_rank_bytes", most);
    WriteVersions(&json);
    WriteOptions(&json, &stepper->model->description->options);
    Close(&json, '}');
    (void)fputc('\n', json.file);
    ShaleFileEnd(json.file, path, &message);
  }
  PetscCall(ShaleRaise(comm, &message));
  PetscFunctionReturn(PETSC_SUCCESS);
}
