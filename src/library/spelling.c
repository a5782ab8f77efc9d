#include "library/spelling.h"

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

/* Each kind of named thing: its word, its list, and the endings of its options. */
static const char *const kinds[3][12] = {
    {"well", "wells", "box", "group", "point", "path", "radius", "skin", "permeability", "rate",
     "pressure", NULL},
    {"boundary", "boundaries", "box", "group", "pressure", "flux", NULL},
    {"rock", "rocks", "box", "group", "kind", "permeability", "porosity", "aperture", NULL}};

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

/* If name belongs to a well, boundary or zone that has a place but is not listed: its list. */
static const char *Unlisted(const char *name, PetscInt count, char **names)
{
  char place[256];

  for (int k = 0; k < 3; k++)
    for (const char *const *ending = &kinds[k][2]; *ending; ending++) {
      const int stem = (int)strlen(name) - (int)strlen(*ending);

      if (!StartsWith(name + 1, kinds[k][0]) || stem < (int)strlen(kinds[k][0]) + 4 ||
          name[stem - 1] != '_' || strcasecmp(name + stem, *ending) != 0)
        continue;
      for (int p = 2; p < (k ? 4 : 6); p++) {
        (void)snprintf(place, sizeof place, "%.*s%s", stem - 1, name + 1, kinds[k][p]);
        for (PetscInt i = 0; i < count; i++)
          if (strcasecmp(names[i], place) == 0) return kinds[k][1];
      }
    }
  return NULL;
}

static void Consider(const char *name, const char *candidate, const char **best, int *least)
{
  int distance = ShaleTextDistance(name, candidate);

  if (strlen(name) > 4 && strcasestr(candidate, name + 1)) distance = PetscMin(distance, 3);
  if (distance >= *least) return;
  *least = distance;
  *best = candidate;
}

static const char *Nearest(const ShaleOptions *options, const char *name, int *least)
{
  const char *best = NULL;

  *least = INT_MAX;
  for (size_t i = 0; i < options->count; i++)
    if (options->settings[i].help) Consider(name, options->settings[i].name, &best, least);
  for (const char *const *own = TwoGridOptionNames; *own; own++) Consider(name, *own, &best, least);
  return best;
}

static void Refuse(const ShaleOptions *options, const char *name, ShaleMessage *message)
{
  int least;
  const char *best = Nearest(options, name, &least);

  for (int k = 0; k < 3 && least > 3; k++)
    if (StartsWith(name + 1, kinds[k][0]))
      ShaleFail(message,
                "unknown option %.200s: the nearest is %s; a %s needs its name in -%s, and options "
                "-%s_NAME_...",
                name, best, kinds[k][0], kinds[k][1], kinds[k][0]);
  ShaleFail(message, "unknown option %.200s; did you mean %s?", name, best);
}

/* A list may leave out what an options file defines. Without the list, nothing says so. */
static void Judge(ShaleOptions *options, const char *name, PetscInt count, char **names,
                  ShaleMessage *message)
{
  const char *list = Unlisted(name, count, names);

  if (IsSolvers(name)) return;
  if (!list) Refuse(options, name, message);
  else if (!ShaleOptionsGiven(options, list) && !ShaleOptionsIsNone(options, list))
    ShaleFail(message, "%.200s has no effect without its name in -%s", name, list);
}

static void WarnIfClose(const ShaleCase *description, const char *name)
{
  int distance;
  const char *nearest = Nearest(&description->options, name, &distance);

  if (distance <= 2 && strlen(name) > 5)
    ShaleWarn(description->notices, "The simulator does not read %s; did you mean %s?", name,
              nearest);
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
    if (!shared) Judge(options, name, count, names, &message);
    else if (!IsSolvers(name)) WarnIfClose(description, name);
    if (IsSolvers(name)) ShaleOptionsNote(options, name, values[i]);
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
    if (StartsWith(names[i], "ksp_") || StartsWith(names[i], "pc_"))
      ShaleWarn(description->notices, "Unused option -%s: mistyped, or not for this solver",
                names[i]);
  PetscCall(PetscOptionsLeftRestore(NULL, &count, &names, &values));
  PetscFunctionReturn(PETSC_SUCCESS);
}
