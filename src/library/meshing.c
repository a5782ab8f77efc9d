#include "library/meshing.h"
#include "adapt/adapt.h"
#include "base/hash.h"
#include "case/drainage.h"
#include "case/geometry.h"
#include "library/spawn.h"
#include "text/feet.h"

#include <sys/stat.h>

/* The mesher's report has a word in its first columns, and then the text. */
#define LABEL_WIDTH 11

static uint64_t HashBytes(uint64_t hash, const char *bytes, size_t count)
{
  for (size_t i = 0; i < count; i++) hash = ShaleHashMix(hash ^ (unsigned char)bytes[i]);
  return hash;
}

static uint64_t HashText(uint64_t hash, const char *text)
{
  return text ? HashBytes(hash, text, strlen(text) + 1) : hash;
}

/* 0 if the file is gone. A folder or a pipe is known by its name alone, and of a very large file,
   which the mesher may well refuse, only the start is read. */
static uint64_t HashFile(const char *path)
{
  enum { BLOCK = 1 << 16, MOST_BLOCKS = 1024 };
  struct stat status;
  char block[BLOCK];
  uint64_t hash;
  FILE *file;

  if (stat(path, &status) != 0) return 0;
  if (!S_ISREG(status.st_mode) || !(file = fopen(path, "rb"))) return HashText(1, path);
  hash = ShaleHashMix((uint64_t)status.st_size);
  for (int k = 0; k < MOST_BLOCKS && !feof(file) && !ferror(file); k++)
    hash = HashBytes(hash, block, fread(block, 1, sizeof block, file));
  (void)fclose(file);
  return hash;
}

static const ShaleSetting *FindSetting(const ShaleCase *description, const char *name)
{
  for (size_t i = 0; description && i < description->options.count; i++)
    if (strcasecmp(description->options.settings[i].name, name) == 0)
      return &description->options.settings[i];
  return NULL;
}

/* A rerun does not need the file any more. */
static PetscErrorCode IdentifyFile(MPI_Comm comm, ShaleSetting *setting, const ShaleCase *earlier)
{
  const ShaleSetting *old = FindSetting(earlier, setting->name);
  uint64_t hash = 0;
  PetscMPIInt rank;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  if (rank == 0) hash = HashFile(setting->path);
  PetscCallMPI(MPI_Bcast(&hash, 1, MPI_UINT64_T, 0, comm));
  if (hash || !old) ShaleSettingSetHash(setting, hash);
  else ShaleSettingSetValue(setting, old->value);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static void Ask(ShaleMeshing *meshing, const char *name, const char *text, const char *identity)
{
  ShaleArgumentsAdd(&meshing->arguments, name, text);
  meshing->key = HashText(HashText(meshing->key, name), identity);
}

static bool Asks(const ShaleMeshing *meshing, const char *name)
{
  return ShaleArgumentsFind(&meshing->arguments, name);
}

/* With a mirror that is not NaN, every third value is mirrored about it. Coordinates that were
   given in feet are passed so, since only the mesher knows which foot its map has. */
static void AskForWell(ShaleMeshing *meshing, const char *start, const double *values, size_t count,
                       double mirror, double foot)
{
  char *text = NULL;
  size_t length;
  FILE *stream = open_memstream(&text, &length);

  if (!stream) abort();
  for (size_t i = 0; i < count; i++) {
    const double value = i % 3 == 2 && !isnan(mirror) ? 2 * mirror - values[i] : values[i];
    const bool feet = foot > 0 && fabs(value) > SHALE_FAR_ON_MAP;

    (void)fprintf(stream, "%s%.17g%s", i ? "," : start, feet ? value / foot : value,
                  !feet              ? ""
                  : foot > 0.3048001 ? "usft"
                                     : "ft");
  }
  (void)fclose(stream);
  Ask(meshing, "-wells_at", text, text);
  free(text);
}

/* A well is tied to the nearest vertex, so the mesh gets one wherever a well meets a fracture.
   Which way a survey's z grows may be settled only by the mesh, which then provides for both. */
static void PlanWell(const ShaleWellPath *path, ShaleMeshing *meshing)
{
  enum { LEGS_AT_ONCE = 1000 };
  const ShaleSurvey *survey = &path->survey;

  if (path->count && !survey->count)
    AskForWell(meshing, "", path->values, path->count, NAN, path->foot);
  for (size_t first = 0; first + 1 < survey->count; first += LEGS_AT_ONCE) {
    const size_t count = 3 * PetscMin(LEGS_AT_ONCE + 1, survey->count - first);

    AskForWell(meshing, "xyz:", survey->points + 3 * first, count, NAN, path->foot);
    if (!isnan(survey->mirror))
      AskForWell(meshing, "xyz:", survey->points + 3 * first, count, survey->mirror, path->foot);
  }
}

/* Open boundaries lie on the walls, which therefore stay at the fractures' box. */
static void PlanDomain(ShaleCase *description, ShaleMeshing *meshing)
{
  char reach[32];

  if (Asks(meshing, "-domain") || Asks(meshing, "-outline") || Asks(meshing, "-outline_file") ||
      Asks(meshing, "-margin") || description->boundary_count || description->time.scheme->steady)
    return;
  if (description->rock.grid.cells[0])
    ShaleFail(&description->options.message,
              "with -grid_file, give the extent of the reservoir by -domain, -outline or -margin");
  (void)snprintf(reach, sizeof reach, "%.6g", ShaleDrainedDistance(description));
  description->mesh.domain_until = description->time.end;
  Ask(meshing, "-reach", reach, reach);
}

/* A restart loads the mesh that was made, so it must refuse any change in what that came from. */
static PetscErrorCode FixSource(MPI_Comm comm, ShaleOptions *options, const ShaleCase *earlier)
{
  PetscFunctionBeginUser;
  for (ShaleSetting *s = options->settings; s < options->settings + options->count; s++) {
    if (!ShaleSettingStartsWith(s, "-mesh|-accuracy") || ShaleSettingStartsWith(s, "-mesh_save"))
      continue;
    s->fixed = true;
    if (s->path) PetscCall(IdentifyFile(comm, s, earlier));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The mesher would work for hours on fractures that no allowed mesh can hold. Even the coarsest
   mesh has 100 elements for each stage, and 20 for any other fracture. */
static void RefuseTooMany(ShaleCase *description, const ShaleSetting *setting)
{
  const bool stages = !strcasecmp(setting->name, "-stages");
  const double limit = fmax(description->mesh.max_elements,
                            description->adaptation.accuracy > 0 ? SHALE_ADAPTED_ELEMENTS : 5e7);
  const double least = strtod(setting->text, NULL) * (stages ? 100 : 20);

  if ((stages || (ShaleSettingStartsWith(setting, "-set_") &&
                  !strcasecmp(strrchr(setting->name, '_'), "_count"))) &&
      least > limit)
    ShaleFail(&description->options.message,
              "%s %s needs at least %.3g elements; raise -max_elements if that is meant",
              setting->name, setting->text, least);
}

PetscErrorCode ShaleMeshingPlan(MPI_Comm comm, ShaleCase *description, const ShaleCase *earlier,
                                ShaleMeshing *meshing)
{
  ShaleOptions *options = &description->options;

  PetscFunctionBeginUser;
  PetscCall(FixSource(comm, options, earlier));
  description->mesh.keep = true;
  if (!description->mesh.made) PetscFunctionReturn(PETSC_SUCCESS);
  Ask(meshing, "-for_simulator", NULL, NULL);
  for (ShaleSetting *s = options->settings; s < options->settings + options->count; s++) {
    const bool common = ShaleSettingStartsWith(
        s, "-z_axis|-text_encoding|-decimal_mark|-max_file_size|-max_elements");

    if (!s->text || !(common || ShaleIsGeometrySetting(s))) continue;
    /* With -accuracy the limit is for the adapted mesh, which may be coarser than this one. */
    if (description->adaptation.accuracy > 0 && ShaleSettingStartsWith(s, "-max_elements"))
      continue;
    RefuseTooMany(description, s);
    if (s->path) PetscCall(IdentifyFile(comm, s, earlier));
    Ask(meshing, s->name, s->path ? s->path : common ? s->value : s->text, s->value);
  }
  for (int w = 0; w < description->well_count; w++) PlanWell(&description->wells[w].path, meshing);
  PlanDomain(description, meshing);
  PetscCall(ShaleRaise(comm, &options->message));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ShareReport(MPI_Comm comm, ShaleMesherOutput *output)
{
  uint64_t size = PetscMin(output->report_size, INT_MAX);

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Bcast(&size, 1, MPI_UINT64_T, 0, comm));
  if (!output->report) output->report = calloc(size + 1, 1);
  PetscCheck(output->report, PETSC_COMM_SELF, PETSC_ERR_MEM, "out of memory");
  PetscCallMPI(MPI_Bcast(output->report, (int)size, MPI_CHAR, 0, comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static bool HasLabel(const char *line, const char *label)
{
  return strlen(line) > LABEL_WIDTH && strncmp(line, label, strlen(label)) == 0;
}

/* The mesher ends a warning with its code: "text [code]". */
static void TakeWarning(const char *line, ShaleNotices *notices)
{
  const char *bracket = strrchr(line, '[');
  char code[sizeof notices->items->code];

  if (bracket && bracket > line && sscanf(bracket, "[%31[a-z_]]", code) == 1)
    ShaleWarn(notices, code, "%.*s", (int)(bracket - line - 1), line);
  else ShaleWarn(notices, "mesher", "%s", line);
}

/* The simulator has its own line on the mesh, and its own place for notes and warnings. */
static PetscErrorCode TakeReport(MPI_Comm comm, char *report, bool quiet, ShaleNotices *notices)
{
  PetscFunctionBeginUser;
  for (const char *line; (line = strsep(&report, "\n"));)
    if (HasLabel(line, "Warning ")) TakeWarning(line + LABEL_WIDTH, notices);
    else if (HasLabel(line, "Note ")) ShaleNote(notices, "%s", line + LABEL_WIDTH);
    else if (!quiet && *line && !HasLabel(line, "Mesh ") && !HasLabel(line, "Wrote "))
      PetscCall(PetscPrintf(comm, "%s\n", line));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The mesher's options and the wells' paths take the map's foot; boxes and the like do not. */
static void WarnOfOtherFoot(const ShaleCase *description, double unit)
{
  const ShaleOptions *options = &description->options;

  for (const ShaleSetting *s = options->settings; s < options->settings + options->count; s++)
    if (ShaleFootFactor(ShaleMapFootIn(s->text), unit) != 1 && !ShaleIsGeometrySetting(s) &&
        !strstr(s->name, "_path") &&
        !(ShaleSettingStartsWith(s, "-well_") && strstr(s->name, "_point")))
      ShaleWarn(description->notices, "unit_guessed",
                "%s is not in the map's foot, which moves it by 2 m for each 1000 km from the "
                "origin; write %s",
                s->name, unit > 0.3048001 ? "usft" : "ft");
}

PetscErrorCode ShaleMeshingFinish(MPI_Comm comm, ShaleCase *description,
                                  const ShaleMeshSource *source, const ShaleMonitor *monitor,
                                  ShaleRecording *recording, ShaleMesh **mesh)
{
  PetscFunctionBeginUser;
  if (description->adaptation.accuracy == 0) PetscCall(ShaleMeshCreate(comm, source, mesh));
  else PetscCall(ShaleAdapt(comm, description, source, monitor, mesh, recording));
  WarnOfOtherFoot(description, (*mesh)->length_unit);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Make(MPI_Comm comm, ShaleCase *description, ShaleMeshing *meshing,
                           ShaleMesherOutput *output, ShaleRecording *recording, ShaleMesh **mesh)
{
  ShaleMeshSource source = description->mesh;
  ShaleMessage message = {""};
  PetscMPIInt rank;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  if (rank == 0) (void)ShaleMesherRun(&meshing->arguments, output, &message);
  PetscCall(ShaleRaise(comm, &message));
  PetscCall(ShareReport(comm, output));
  PetscCall(TakeReport(comm, output->report, description->output.quiet, &meshing->notices));
  source.text = output->mesh;
  source.size = output->mesh_size;
  PetscCall(ShaleMeshingFinish(comm, description, &source, &meshing->monitor, recording, mesh));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleMeshingRun(MPI_Comm comm, ShaleCase *description, ShaleMeshing *meshing,
                               ShaleRecording *recording, ShaleMesh **mesh)
{
  ShaleMesherOutput output = {0};
  const PetscErrorCode failure = Make(comm, description, meshing, &output, recording, mesh);

  free(output.mesh);
  free(output.report);
  return failure;
}

void ShaleMeshingClear(ShaleMeshing *meshing)
{
  ShaleArgumentsDestroy(&meshing->arguments);
  ShaleNoticesClear(&meshing->notices);
}
