#include "library/spelling.h"
#include "text/options/lookup.h"

#include <strings.h>
#include <twogrid.h>

/* How PETSc's and SLEPc's options start. */
static const char *const foreign[] = {"ksp_",
                                      "pc_",
                                      "mat_",
                                      "matptap_",
                                      "matmatmult_",
                                      "mattransposematmult_",
                                      "matstash_",
                                      "vec_",
                                      "vecscatter_",
                                      "sub_",
                                      "mg_",
                                      "redundant_",
                                      "telescope_",
                                      "inner_",
                                      "dm_",
                                      "petsc",
                                      "sf_",
                                      "is_",
                                      "eps_",
                                      "st_",
                                      "bv_",
                                      "ds_",
                                      "log_",
                                      "options_",
                                      "malloc",
                                      "memory_view",
                                      "info",
                                      "viewer_",
                                      "draw_",
                                      "dll_",
                                      "on_error_",
                                      "objects_dump",
                                      "citations",
                                      "build_twosided",
                                      "get_total_flops",
                                      "mpi_",
                                      "omp_",
                                      "blas_",
                                      "use_gpu_aware_mpi",
                                      "skip_petscrc",
                                      "nox",
                                      "saws_",
                                      "fp_trap",
                                      "checkstack",
                                      "check_pointer_",
                                      "no_signal_handler",
                                      "hypre_",
                                      "random_",
                                      "mpidump",
                                      "x_virtual",
                                      NULL};

static bool StartsWith(const char *text, const char *start)
{
  return strncasecmp(text, start, strlen(start)) == 0;
}

static bool IsSolvers(const char *name)
{
  for (const char *const *start = foreign; *start; start++)
    if (StartsWith(name + 1, *start)) return true;
  for (const char *const *own = TwoGridOptionNames; *own; own++)
    if ((*own)[strlen(*own) - 1] == '_' ? StartsWith(name, *own) : strcasecmp(name, *own) == 0)
      return true;
  return false;
}

/* Whether one of the unread options says where this well, boundary or zone is. */
static bool IsLocated(const char *name, ShaleOptionMatch match, PetscInt count, char **names)
{
  char place[SHALE_OPTION_LENGTH];

  for (const ShaleOption *option = match.section->options; option->name; option++) {
    if (!option->locates) continue;
    (void)snprintf(place, sizeof place, "%.*s%s", match.name_start + match.name_length - 1,
                   name + 1, option->name + match.name_start + strlen("NAME"));
    for (PetscInt i = 0; i < count; i++)
      if (strcasecmp(names[i], place) == 0) return true;
  }
  return false;
}

/* A list of names may leave out a well that an options file defines. Without the list, or without
   a place for the well, it is a mistake. */
static void JudgeUnlisted(const ShaleOptions *options, const char *name, ShaleOptionMatch match,
                          bool located, ShaleMessage *message)
{
  const char *list = match.section->options[0].name;

  if (!located)
    ShaleFail(message, "unknown option %.200s: %s does not list '%.*s'", name, list,
              match.name_length, name + match.name_start);
  else if (!ShaleOptionsGiven(options, list + 1) && !ShaleOptionsIsNone(options, list + 1))
    ShaleFail(message, "%.200s has no effect without its name in %s", name, list);
}

/* A calling program may have options of its own with these names. */
static void JudgeMeshers(const ShaleCase *description, const char *name, bool shared,
                         ShaleMessage *message)
{
  if (shared || ShaleOptionsIsNone(&description->options, name + 1)) return;
  if (!ShaleOptionFind(SHALE_GEOMETRY, name).option)
    ShaleFail(message, "%s is an option of shaleflow-mesh, which makes the file for -mesh", name);
  else if (ShaleOptionsGiven(&description->options, "mesh"))
    ShaleFail(message,
              "%.200s describes a mesh to make, as for shaleflow-mesh, but -mesh gives one; leave "
              "out one of them",
              name);
  else ShaleFail(message, "%.200s needs something to mesh: -fractures, -stages or -domain", name);
}

static void Judge(const ShaleCase *description, const char *name, bool shared, PetscInt count,
                  char **names, ShaleMessage *message)
{
  const ShaleOptionMatch match = ShaleOptionFind(SHALE_SIMULATOR, name);
  char nearest[SHALE_OPTION_LENGTH];
  ShaleMessage fault = {""};
  int distance = 0;

  if (match.name_length)
    JudgeUnlisted(&description->options, name, match, IsLocated(name, match, count, names), &fault);
  else if (!match.option && ShaleOptionFind(SHALE_MESHER, name).option)
    JudgeMeshers(description, name, shared, &fault);
  else if (!match.option) {
    distance = ShaleOptionNearest(SHALE_SIMULATOR_OR_GEOMETRY, TwoGridOptionNames, name, nearest);
    ShaleFail(&fault, "unknown option %.200s; did you mean %s?", name, nearest);
  }
  if (!fault.text[0]) return;
  if (!shared) ShaleFail(message, "%s", fault.text);
  else if (distance <= 2 && strlen(name) > 5)
    ShaleWarn(description->notices, "option_unused", "%s", fault.text);
}

PetscErrorCode ShaleCheckSpelling(ShaleCase *description, bool shared)
{
  ShaleOptions *options = &description->options;
  ShaleMessage message = {""};
  char **names, **values, name[1024];
  PetscInt count;

  PetscFunctionBeginUser;
  PetscCall(PetscOptionsLeftGet(NULL, &count, &names, &values));
  for (PetscInt i = 0; i < count; i++) {
    PetscCall(PetscSNPrintf(name, sizeof name, "-%s", names[i]));
    if (IsSolvers(name)) ShaleOptionsNote(options, name, values[i]);
    else Judge(description, name, shared, count, names, &message);
  }
  PetscCall(PetscOptionsLeftRestore(NULL, &count, &names, &values));
  if (message.text[0]) options->message = message;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleWarnOfUnused(const ShaleCase *description)
{
  char **names, **values;
  PetscInt count;

  PetscFunctionBeginUser;
  PetscCall(PetscOptionsLeftGet(NULL, &count, &names, &values));
  for (PetscInt i = 0; i < count; i++)
    if (StartsWith(names[i], "ksp_") || StartsWith(names[i], "pc_") ||
        StartsWith(names[i], "twogrid_") || StartsWith(names[i], "sub_") ||
        StartsWith(names[i], "mg_"))
      ShaleWarn(description->notices, "option_unused",
                "Unused option -%s: mistyped, or not for this solver", names[i]);
  PetscCall(PetscOptionsLeftRestore(NULL, &count, &names, &values));
  PetscFunctionReturn(PETSC_SUCCESS);
}
