#include "record/checkpoint.h"
#include "fem/ghosts.h"

#include <inttypes.h>
#include <stddef.h>
#include <strings.h>

/* A checkpoint has the lowest version that holds it: 2 adds derivatives, and 3 the online basis of
   -scheme multiscale. */
#define FORMAT_VERSION 3
#define SOURCE_WIDTH ((int64_t)(sizeof(ShaleSource) / sizeof(double)))

static const struct {
  const char *name;
  size_t offset;
} numbers[] = {
    {"time", offsetof(ShaleState, time)},
    {"last_step", offsetof(ShaleState, past_steps[0])},
    {"step_before_last", offsetof(ShaleState, past_steps[1])},
    {"next_step", offsetof(ShaleState, next_step)},
    {"lower_bound", offsetof(ShaleState, bounds[0])},
    {"upper_bound", offsetof(ShaleState, bounds[1])},
    {"linear_solves", offsetof(ShaleState, statistics.linear_solves)},
    {"linear_iterations", offsetof(ShaleState, statistics.linear_iterations)},
    {"linear_iterations_max", offsetof(ShaleState, statistics.linear_iterations_max)},
    {"true_residual_max", offsetof(ShaleState, statistics.true_residual_max)},
    {"nonlinear_iterations", offsetof(ShaleState, statistics.nonlinear_iterations)},
    {"rejected_steps", offsetof(ShaleState, statistics.rejected_steps)},
    {"lowest_pressure", offsetof(ShaleState, statistics.lowest_pressure)},
    {"highest_pressure", offsetof(ShaleState, statistics.highest_pressure)},
    {"overshoot", offsetof(ShaleState, statistics.overshoot)},
    {"seconds_mesh", offsetof(ShaleState, statistics.seconds.mesh)},
    {"seconds_setup", offsetof(ShaleState, statistics.seconds.setup)},
    {"seconds_solve", offsetof(ShaleState, statistics.seconds.solve)},
    {"seconds_assembly", offsetof(ShaleState, statistics.seconds.assembly)},
    {"seconds_explicit", offsetof(ShaleState, statistics.seconds.explicit_part)},
    {"seconds_output", offsetof(ShaleState, statistics.seconds.output)},
    {"seconds_total", offsetof(ShaleState, statistics.seconds.total)},
};
/* Only in the checkpoints of a run that made or adapted its mesh. */
static const struct {
  const char *name;
  size_t offset;
} choices[] = {
    {"accuracy", offsetof(ShaleCase, adaptation.accuracy)},
    {"accuracy_step_spacing", offsetof(ShaleCase, adaptation.step_spacing)},
    {"accuracy_step_halvings", offsetof(ShaleCase, adaptation.step_halvings)},
    {"accuracy_estimated_error", offsetof(ShaleCase, adaptation.estimated_error)},
    {"accuracy_outcome", offsetof(ShaleCase, adaptation.outcome)},
    {"accuracy_until", offsetof(ShaleCase, adaptation.until)},
    {"accuracy_elements", offsetof(ShaleCase, adaptation.elements)},
    {"accuracy_controls", offsetof(ShaleCase, adaptation.controls)},
    {"domain_until", offsetof(ShaleCase, mesh.domain_until)},
};
_Static_assert(sizeof choices / sizeof *choices == 1 + sizeof(ShaleAdaptation) / sizeof(double),
               "a checkpoint holds all of ShaleAdaptation");

typedef enum { ALL_OPTIONS, PHYSICS_OPTIONS, BASIS_OPTIONS } Choice;

static bool ShapesBasis(const char *name)
{
  static const char *const names[] = {"-twogrid_preset",       "-twogrid_threshold",
                                      "-twogrid_modes",        "-twogrid_extra_modes",
                                      "-twogrid_coarse_cells", "-twogrid_patches",
                                      "-twogrid_coarse_width", "-twogrid_load_basis"};

  for (size_t k = 0; k < sizeof names / sizeof *names; k++)
    if (strncasecmp(name, names[k], strlen(names[k])) == 0) return true;
  return false;
}

/* Lines of "-name value", after an empty one. The caller frees them. */
static char *ListOptions(const ShaleOptions *options, Choice choice)
{
  char *text = NULL;
  size_t length;
  FILE *stream = open_memstream(&text, &length);

  (void)fputc('\n', stream);
  for (const ShaleSetting *s = options->settings; s < options->settings + options->count; s++) {
    if (choice == ALL_OPTIONS && s->given) (void)fprintf(stream, "%s %s\n", s->name, s->text);
    if ((choice == PHYSICS_OPTIONS && s->fixed) ||
        (choice == BASIS_OPTIONS && ShapesBasis(s->name)))
      (void)fprintf(stream, "%s %s\n", s->name, s->value);
  }
  (void)fclose(stream);
  return text;
}

static void WriteOptions(ShaleH5 *file, const char *name, const ShaleOptions *options,
                         Choice choice)
{
  char *text = ListOptions(options, choice);

  ShaleH5WriteText(file, name, text);
  free(text);
}

static void Identify(const ShaleMesh *mesh, char identity[17])
{
  (void)snprintf(identity, 17, "%016" PRIx64, mesh->identity);
}

typedef struct {
  char text[64];
} Name;

/* Of a part of the state itself, for the tangent -1, or else of a tangent's. */
static Name NameOf(int tangent, const char *part)
{
  Name name;

  if (tangent < 0) (void)snprintf(name.text, sizeof name.text, "/%s", part);
  else (void)snprintf(name.text, sizeof name.text, "/sensitivity_%d_%s", tangent, part);
  return name;
}

static const char *const levels[SHALE_LEVELS] = {"pressure/0", "pressure/1", "pressure/2"};

static PetscErrorCode WriteLevels(ShaleH5 *file, ShaleNatural *natural, int tangent,
                                  const Vec pressure[SHALE_LEVELS])
{
  PetscFunctionBeginUser;
  for (int level = 0; level < SHALE_LEVELS; level++) {
    PetscCall(ShaleNaturalMove(natural, SCATTER_FORWARD, pressure[level]));
    PetscCall(
        ShaleNaturalWrite(natural, file, NameOf(tangent, levels[level]).text, SHALE_PART_ALL));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ReadLevels(ShaleH5 *file, ShaleNatural *natural, int tangent,
                                 const Vec pressure[SHALE_LEVELS])
{
  PetscReal *values;
  PetscInt offset;

  PetscFunctionBeginUser;
  for (int level = 0; level < SHALE_LEVELS; level++) {
    PetscCall(VecGetArray(natural->vector, &values));
    ShaleH5Read(file, NameOf(tangent, levels[level]).text,
                ShaleNaturalSlab(natural, SHALE_PART_ALL, &offset), values);
    PetscCall(VecRestoreArray(natural->vector, &values));
    PetscCall(ShaleNaturalMove(natural, SCATTER_REVERSE, pressure[level]));
    PetscCall(ShaleGhostsUpdate(pressure[level]));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode WriteTangents(ShaleH5 *file, ShaleNatural *natural, const ShaleState *state)
{
  PetscFunctionBeginUser;
  for (int k = 0; k < (int)state->tangent_count; k++) {
    const ShaleTangent *tangent = &state->tangents[k];

    ShaleH5WriteText(file, NameOf(k, "name").text + 1, tangent->name);
    ShaleH5WriteNumbers(file, NameOf(k, "bounds").text + 1, SHALE_H5_DOUBLE, 2, tangent->bounds);
    ShaleH5Write(file, NameOf(k, "gas").text,
                 ShaleH5Table(file, SHALE_H5_DOUBLE, state->step + 1, tangent->well_count),
                 tangent->gas);
    PetscCall(WriteLevels(file, natural, k, tangent->pressure));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ReadTangents(ShaleH5 *file, ShaleNatural *natural, int wells,
                                   ShaleState *state)
{
  PetscFunctionBeginUser;
  for (int k = 0; !ShaleH5Failed(file) && ShaleH5HasAttribute(file, NameOf(k, "name").text + 1);
       k++) {
    char *name = ShaleH5ReadText(file, NameOf(k, "name").text + 1);
    ShaleTangent *tangent;

    PetscCall(ShaleStateAddTangent(state, name, wells));
    free(name);
    tangent = &state->tangents[k];
    ShaleH5ReadNumbers(file, NameOf(k, "bounds").text + 1, SHALE_H5_DOUBLE, 2, tangent->bounds);
    ShaleH5Read(file, NameOf(k, "gas").text,
                ShaleH5Table(file, SHALE_H5_DOUBLE, state->step + 1, wells), tangent->gas);
    PetscCallMPI(
        MPI_Bcast(tangent->gas, (int)(state->step + 1) * wells, MPI_DOUBLE, 0, file->comm));
    PetscCall(ReadLevels(file, natural, k, tangent->pressure));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

enum { CHECKS_WIDTH = sizeof(struct ShaleChecks) / sizeof(double) };

static Name OnlineName(PetscInt k)
{
  Name name;

  (void)snprintf(name.text, sizeof name.text, "/online_function_%d", (int)k);
  return name;
}

static PetscErrorCode WriteEnrichment(ShaleH5 *file, ShaleNatural *natural,
                                      const ShaleEnrichment *online)
{
  PetscFunctionBeginUser;
  ShaleH5WriteNumber(file, "online_functions", (double)online->count);
  ShaleH5WriteNumbers(file, "online_checks", SHALE_H5_DOUBLE, CHECKS_WIDTH, &online->checks);
  for (PetscInt k = 0; k < online->count; k++) {
    PetscCall(ShaleNaturalMove(natural, SCATTER_FORWARD, online->function[k]));
    PetscCall(ShaleNaturalWrite(natural, file, OnlineName(k).text, SHALE_PART_ALL));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ReadEnrichment(ShaleH5 *file, ShaleNatural *natural, ShaleState *state)
{
  ShaleEnrichment *online = &state->enrichment;
  PetscReal *values;
  PetscInt offset;

  PetscFunctionBeginUser;
  for (; online->count; online->count--)
    PetscCall(VecDestroy(&online->function[online->count - 1]));
  *online = (ShaleEnrichment){0}; /* a damaged checkpoint may have been tried before */
  if (ShaleH5Failed(file) || !ShaleH5HasAttribute(file, "online_functions"))
    PetscFunctionReturn(PETSC_SUCCESS);
  const double count = ShaleH5ReadNumber(file, "online_functions");
  ShaleH5Require(file, count >= 0 && count <= SHALE_MOST_ONLINE, "online_functions");
  ShaleH5ReadNumbers(file, "online_checks", SHALE_H5_DOUBLE, CHECKS_WIDTH, &online->checks);
  for (; !ShaleH5Failed(file) && (double)online->count < count; online->count++) {
    PetscCall(VecDuplicate(state->pressure[0], &online->function[online->count]));
    PetscCall(VecGetArray(natural->vector, &values));
    ShaleH5Read(file, OnlineName(online->count).text,
                ShaleNaturalSlab(natural, SHALE_PART_ALL, &offset), values);
    PetscCall(VecRestoreArray(natural->vector, &values));
    PetscCall(ShaleNaturalMove(natural, SCATTER_REVERSE, online->function[online->count]));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleCheckpointWrite(const char *path, ShaleNatural *natural,
                                    const ShaleCase *description, const ShaleState *state)
{
  const ShaleMesh *mesh = natural->mesh;
  const double words = SHALE_LEVELS * (double)(mesh->matrix_size + mesh->fracture_size) +
                       (double)((state->step + 4) * state->row_width);
  const bool enriched = state->enrichment.checks.step > 0;
  char identity[17];
  ShaleH5 file;

  PetscFunctionBeginUser;
  Identify(mesh, identity);
  ShaleH5Create(mesh->comm, path,
                8 * words * (double)(1 + state->tangent_count + state->enrichment.count) +
                    128.0 * (double)description->options.count,
                &file);
  ShaleH5WriteNumber(&file, "format_version", enriched ? 3 : state->tangent_count ? 2 : 1);
  ShaleH5WriteText(&file, "shaleflow_version", SHALEFLOW_VERSION);
  ShaleH5WriteText(&file, "mesh_identity", identity);
  ShaleH5WriteNumber(&file, "unknowns_matrix", (double)mesh->matrix_size);
  ShaleH5WriteNumber(&file, "unknowns_fracture", (double)mesh->fracture_size);
  WriteOptions(&file, "options", &description->options, ALL_OPTIONS);
  WriteOptions(&file, "physics", &description->options, PHYSICS_OPTIONS);
  WriteOptions(&file, "basis_options", &description->options, BASIS_OPTIONS);
  ShaleH5WriteNumber(&file, "step", (double)state->step);
  ShaleH5WriteNumber(&file, "mesh_coarse_until", state->resolution.coarse_until);
  ShaleH5WriteNumber(&file, "mesh_fine_from", state->resolution.fine_from);
  ShaleH5WriteNumber(&file, "age", (double)state->smooth_steps);
  for (size_t k = 0; k < sizeof numbers / sizeof *numbers; k++)
    ShaleH5WriteNumber(&file, numbers[k].name,
                       *(const double *)((const char *)state + numbers[k].offset));
  for (size_t k = 0; ShaleCaseMakesMesh(description) && k < sizeof choices / sizeof *choices; k++)
    ShaleH5WriteNumber(&file, choices[k].name,
                       *(const double *)((const char *)description + choices[k].offset));
  ShaleH5Write(&file, "/outlets",
               ShaleH5Table(&file, SHALE_H5_DOUBLE, state->source_count, SOURCE_WIDTH),
               state->sources);
  ShaleH5Write(&file, "/history",
               ShaleH5Table(&file, SHALE_H5_DOUBLE, state->step + 1, (int64_t)state->row_width),
               state->history);
  PetscCall(WriteLevels(&file, natural, -1, state->pressure));
  PetscCall(WriteTangents(&file, natural, state));
  if (enriched) PetscCall(WriteEnrichment(&file, natural, &state->enrichment));
  PetscCall(ShaleH5Commit(&file, true));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static void CompareMesh(ShaleH5 *file, const ShaleMesh *mesh, ShaleMessage *refusal)
{
  const double matrix = ShaleH5ReadNumber(file, "unknowns_matrix"),
               fracture = ShaleH5ReadNumber(file, "unknowns_fracture");
  char *stored = ShaleH5ReadText(file, "mesh_identity"), identity[17];

  Identify(mesh, identity);
  if (stored && (matrix != (double)mesh->matrix_size || fracture != (double)mesh->fracture_size))
    ShaleFail(refusal,
              "%s is for another mesh, of %.0f + %.0f unknowns; this one has %" PetscInt_FMT
              " + %" PetscInt_FMT,
              file->path, matrix, fracture, mesh->matrix_size, mesh->fracture_size);
  if (stored && strcmp(stored, identity) != 0)
    ShaleFail(refusal,
              "%s is for another mesh: the size is the same, but coordinates, cells, fractures or "
              "apertures differ",
              file->path);
  free(stored);
}

/* An option that the file does not know is newer than the file, and must be left at its default. */
static void ComparePhysics(ShaleH5 *file, const ShaleOptions *options, ShaleMessage *refusal)
{
  char *stored = ShaleH5ReadText(file, "physics"), key[256];

  for (const ShaleSetting *s = options->settings; stored && s < options->settings + options->count;
       s++) {
    const int start = snprintf(key, sizeof key, "\n%s ", s->name);
    const char *line = strstr(stored, key), *value = line ? line + start : "none";
    const size_t length = strcspn(value, "\n");

    if (s->former && length == strlen(s->former) && !strncmp(value, s->former, length)) continue;
    if (s->fixed && (line || s->given) &&
        (length != strlen(s->value) || strncmp(value, s->value, length) != 0))
      ShaleFail(refusal, "%s is for other physics: %s was %.*s, and now is %s", file->path, s->name,
                (int)PetscMin(length, 300), value, s->value);
  }
  free(stored);
}

static PetscErrorCode ReadState(ShaleH5 *file, ShaleNatural *natural, ShaleState *state)
{
  const MPI_Comm comm = file->comm;
  const double age = ShaleH5ReadNumber(file, "age");
  const ShaleH5Slab history = ShaleH5Shape(file, "/history");

  PetscFunctionBeginUser;
  if (ShaleH5Failed(file)) PetscFunctionReturn(PETSC_SUCCESS);
  state->step = (PetscInt)PetscMax(history.rows - 1, 0);
  state->smooth_steps = (PetscInt)age;
  PetscCall(ShaleStateGrowHistory(state));
  for (size_t k = 0; k < sizeof numbers / sizeof *numbers; k++)
    *(double *)((char *)state + numbers[k].offset) = ShaleH5ReadNumber(file, numbers[k].name);
  if (ShaleH5HasAttribute(file, "mesh_coarse_until"))
    state->resolution = (ShaleResolution){ShaleH5ReadNumber(file, "mesh_coarse_until"),
                                          ShaleH5ReadNumber(file, "mesh_fine_from")};
  ShaleH5Read(file, "/outlets",
              ShaleH5Table(file, SHALE_H5_DOUBLE, state->source_count, SOURCE_WIDTH),
              state->sources);
  ShaleH5Read(file, "/history",
              ShaleH5Table(file, SHALE_H5_DOUBLE, state->step + 1, (int64_t)state->row_width),
              state->history);
  PetscCallMPI(
      MPI_Bcast(state->sources, (int)(state->source_count * SOURCE_WIDTH), MPI_DOUBLE, 0, comm));
  PetscCallMPI(
      MPI_Bcast(state->history, (int)((state->step + 1) * state->row_width), MPI_DOUBLE, 0, comm));
  PetscCall(ReadLevels(file, natural, -1, state->pressure));
  PetscCall(ReadEnrichment(file, natural, state));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static void ReadChoices(ShaleH5 *file, ShaleCase *description)
{
  double values[sizeof choices / sizeof *choices];

  if (!ShaleCaseMakesMesh(description)) return;
  for (size_t k = 0; k < sizeof choices / sizeof *choices; k++)
    values[k] = ShaleH5ReadNumber(file, choices[k].name);
  for (size_t k = 0; k < sizeof choices / sizeof *choices && !ShaleH5Failed(file); k++)
    *(double *)((char *)description + choices[k].offset) = values[k];
}

PetscErrorCode ShaleCheckpointRead(const char *path, ShaleNatural *natural, ShaleCase *description,
                                   ShaleState *state, bool *same_basis, ShaleMessage *damage)
{
  char *stored, *present = ListOptions(&description->options, BASIS_OPTIONS);
  ShaleMessage refusal = {""};
  double version;
  ShaleH5 file;

  PetscFunctionBeginUser;
  ShaleH5Open(natural->mesh->comm, path, &file);
  version = ShaleH5ReadNumber(&file, "format_version");
  if (version > FORMAT_VERSION)
    ShaleFail(
        &refusal,
        "%s has format version %g, and this shaleflow reads up to version %d; use a newer one",
        path, version, FORMAT_VERSION);
  CompareMesh(&file, natural->mesh, &refusal);
  ComparePhysics(&file, &description->options, &refusal);
  stored = ShaleH5ReadText(&file, "basis_options");
  *same_basis = stored && strcmp(stored, present) == 0;
  free(stored);
  free(present);
  if (!refusal.text[0]) PetscCall(ReadState(&file, natural, state));
  if (!refusal.text[0]) PetscCall(ReadTangents(&file, natural, description->well_count, state));
  if (!refusal.text[0]) ReadChoices(&file, description);
  ShaleH5Close(&file);
  *damage = file.message;
  if (file.refusal) refusal = file.message;
  PetscCall(ShaleRaise(natural->mesh->comm, &refusal));
  PetscFunctionReturn(PETSC_SUCCESS);
}
