/* ShaleInputWrite: an input as the files that bin/shaleflow reads. */
#include "base/files.h"
#include "library/request.h"
#include "text/options/lookup.h"
#include "text/options/values.h"
#include "text/text.h"

#include <shaleflow.h>

enum { MESH, SCHEDULE, OPTIONS, FILES };

static void WriteElement(size_t number, int dim, size_t tag, const int32_t vertices[], FILE *file)
{
  (void)fprintf(file, "%zu %d 2 %zu %zu", number, dim == 3 ? 4 : dim, tag, tag);
  for (int k = 0; k <= dim; k++) (void)fprintf(file, " %d", vertices[k] + 1);
  (void)fputc('\n', file);
}

/* Gmsh's format 2.2, which lists an element once for each of its groups. */
static void WriteMesh(const ShaleMeshArrays *mesh, FILE *file)
{
  const size_t dim = (size_t)mesh->dim;
  bool *grouped = calloc(mesh->cell_count, sizeof *grouped);
  size_t count = mesh->cell_count, number = 0;

  if (!grouped) abort();
  (void)fprintf(file, "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n%zu\n",
                mesh->group_count);
  for (size_t g = 0; g < mesh->group_count; g++) {
    const ShaleElementGroup *group = &mesh->groups[g];

    (void)fprintf(file, "%d %zu \"%s\"\n", group->dim, g + 1, group->name);
    count += group->count;
    for (size_t i = 0; group->dim == mesh->dim && i < group->count; i++) {
      count -= !grouped[group->items[i]];
      grouped[group->items[i]] = true;
    }
  }
  (void)fprintf(file, "$EndPhysicalNames\n$Nodes\n%zu\n", mesh->vertex_count);
  for (size_t v = 0; v < mesh->vertex_count; v++) {
    const double *point = mesh->coordinates + v * dim;

    (void)fprintf(file, "%zu %.17g %.17g %.17g\n", v + 1, point[0], point[1],
                  dim == 3 ? point[2] : 0);
  }
  (void)fprintf(file, "$EndNodes\n$Elements\n%zu\n", count);
  for (size_t g = 0; g < mesh->group_count; g++) {
    const ShaleElementGroup *group = &mesh->groups[g];

    for (size_t i = 0; i < group->count; i++)
      WriteElement(++number, group->dim, g + 1,
                   group->dim < mesh->dim ? group->items + i * dim
                                          : mesh->cells + (size_t)group->items[i] * (dim + 1),
                   file);
  }
  for (size_t c = 0; c < mesh->cell_count; c++)
    if (!grouped[c]) WriteElement(++number, mesh->dim, 0, mesh->cells + c * (dim + 1), file);
  (void)fputs("$EndElements\n", file);
  free(grouped);
}

static void WriteSchedules(const struct ShaleInput *input, FILE *file)
{
  static const char *const words[] = {[SHALE_CONTROL_PRESSURE] = "pressure",
                                      [SHALE_CONTROL_RATE] = "rate",
                                      [SHALE_CONTROL_SHUT] = "shut"};
  const ShaleSchedule *end = input->schedules + input->schedule_count;
  bool rates = false, heads = false;

  for (const ShaleSchedule *s = input->schedules; s < end; s++)
    for (size_t i = 0; i < s->count; i++) {
      rates |= s->controls[i].kind == SHALE_CONTROL_RATE;
      heads |= s->controls[i].head_pressure > 0;
    }
  (void)fprintf(file, "time (s),well,control,pressure (Pa)%s%s\n", rates ? ",rate (mol/s)" : "",
                heads ? ",wellhead pressure (Pa)" : "");
  for (const ShaleSchedule *s = input->schedules; s < end; s++)
    for (const ShaleControl *c = s->controls; c < s->controls + s->count; c++) {
      (void)fprintf(file, "%.17g,%s,%s,", c->time, c->well,
                    c->head_pressure > 0 ? "wellhead" : words[c->kind]);
      if (!isnan(c->pressure)) (void)fprintf(file, "%.17g", c->pressure);
      if (rates) (void)fputc(',', file);
      if (c->kind == SHALE_CONTROL_RATE) (void)fprintf(file, "%.17g", c->rate);
      if (heads) (void)fputc(',', file);
      if (c->head_pressure > 0) (void)fprintf(file, "%.17g", c->head_pressure);
      (void)fputc('\n', file);
    }
}

static void WriteOption(const char *name, const char *value, FILE *file)
{
  const char *quote = !value || (value[0] && !strpbrk(value, " \t#'\"")) ? ""
                      : strchr(value, '"')                               ? "'"
                                                                         : "\"";

  (void)fprintf(file, "%s %s%s%s\n", name, quote, value ? value : "", quote);
}

static const char *BaseName(const char *path)
{
  return strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
}

/* An options file is UTF-8 in lines, and has no escapes. */
static bool CanBeWritten(const char *value)
{
  char *text = NULL;
  const bool sound = !strpbrk(value, "\r\n") && !(strchr(value, '"') && strchr(value, '\'')) &&
                     ShaleTextDecode("", value, strlen(value), "UTF-8", &text, &(ShaleMessage){""});

  free(text);
  return sound;
}

/* The files of the stem stand without their folder, so that they can be moved together. Others get
   their full path, so that the case runs from any folder, or a copy if that cannot be written. */
static void WriteArgument(const ShaleArguments *arguments, const ShaleArgument *argument,
                          const char *stem, FILE *file, ShaleMessage *message)
{
  const ShaleOption *option = ShaleOptionFind(SHALE_SIMULATOR_OR_GEOMETRY, argument->name).option;
  const char *value = argument->value;
  char *found = value && option && option->form && strstr(option->form, "FILE")
                    ? ShaleFindInput(arguments, value)
                    : NULL;
  char full[PATH_MAX];

  if (found && !strncmp(found, stem, strlen(stem)) && !strchr(found + strlen(stem), '/'))
    value = BaseName(found);
  else if (found && realpath(found, full)) value = full;
  if (found && !CanBeWritten(value)) {
    (void)snprintf(full, sizeof full, "%s_%s", stem, argument->name + 1);
    (void)ShaleFileCopy(found, full, message);
    value = BaseName(full);
  }
  WriteOption(argument->name, value, file);
  free(found);
}

static void WriteOptions(const struct ShaleInput *input, char paths[FILES][PATH_MAX],
                         const char *stem, const char *comment, FILE *file, ShaleMessage *message)
{
  ShaleArguments arguments;

  for (const char *line = comment; line && *line; line += *line == '\n') {
    const int length = (int)strcspn(line, "\n");

    (void)fprintf(file, "# %.*s\n", length, line);
    line += length;
  }
  ShaleArgumentsCopy(&input->arguments, &arguments);
  ShaleDropReplaced(&arguments);
  ShaleDropOverridden(&arguments);
  for (size_t i = 0; i < arguments.count; i++)
    WriteArgument(&arguments, &arguments.items[i], stem, file, message);
  ShaleArgumentsDestroy(&arguments);
  if (input->mesh.dim) WriteOption("-mesh", BaseName(paths[MESH]), file);
  if (input->schedule_count) WriteOption("-schedule", BaseName(paths[SCHEDULE]), file);
}

PetscErrorCode ShaleInputWrite(ShaleInput input, const char stem[], const char comment[])
{
  static const char *const endings[FILES] = {".msh", "_schedule.csv", ".opts"};
  const char *table = ShaleArgumentsValue(&input->arguments, "-schedule");
  ShaleMessage message = {""};
  char paths[FILES][PATH_MAX];

  PetscFunctionBeginUser;
  ShaleRequire(!input->schedule_count || !table || !strcasecmp(table, "none"), PETSC_COMM_SELF,
               "an options file names one schedule, and this case has -schedule %.200s and others "
               "in memory",
               table);
  for (int f = 0; f < FILES; f++) {
    const bool fits = snprintf(paths[f], PATH_MAX, "%s%s", stem, endings[f]) < PATH_MAX;
    FILE *file;

    ShaleRequire(fits, PETSC_COMM_SELF, "%.200s...: the path is too long", stem);
    if ((f == MESH && !input->mesh.dim) || (f == SCHEDULE && !input->schedule_count)) continue;
    file = ShaleFileBegin(paths[f], &message);
    if (file && f == MESH) WriteMesh(&input->mesh, file);
    if (file && f == SCHEDULE) WriteSchedules(input, file);
    if (file && f == OPTIONS) WriteOptions(input, paths, stem, comment, file, &message);
    ShaleRequire(file && ShaleFileEnd(file, paths[f], &message) && !message.text[0],
                 PETSC_COMM_SELF, "%s", message.text);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}
