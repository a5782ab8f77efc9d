/* The functions of shaleflow.h that fill a ShaleInput. */
#include "base/hash.h"
#include "library/request.h"
#include "text/lost_unit.h"
#include "text/options/lookup.h"

#include <shaleflow.h>
#include <strings.h>

#define Require(condition, ...) ShaleRequire(condition, PETSC_COMM_SELF, __VA_ARGS__)
#define RequireMemory(pointer) PetscCheck(pointer, PETSC_COMM_SELF, PETSC_ERR_MEM, "out of memory")

PetscErrorCode ShaleInputCreate(ShaleInput *input)
{
  PetscFunctionBeginUser;
  PetscCall(PetscNew(input));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleInputDuplicate(ShaleInput input, ShaleInput *copy)
{
  PetscFunctionBeginUser;
  PetscCall(PetscNew(copy));
  ShaleInputCopy(input, *copy);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleInputDestroy(ShaleInput *input)
{
  PetscFunctionBeginUser;
  if (*input) ShaleInputClear(*input);
  PetscCall(PetscFree(*input));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleInputSetOptions(ShaleInput input, const char options[])
{
  ShaleMessage message = {""};

  PetscFunctionBeginUser;
  Require(ShaleInputAddText(input, options, &message), "%s", message.text);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Adds an option at the end, in place of any of its name, so that a sweep's list does not grow. */
static ShaleArgument *Replace(ShaleInput input, const char *name, const char *value)
{
  ShaleArguments *arguments = &input->arguments;

  ShaleArgumentsAdd(arguments, name, value);
  ShaleInputYield(input, arguments->count - 1);
  for (size_t i = arguments->count - 1; i-- > 0;)
    if (!strcasecmp(arguments->items[i].name, name) && strcasecmp(name, "-twogrid_preset") != 0)
      ShaleArgumentsRemove(arguments, i);
  return &arguments->items[arguments->count - 1];
}

static PetscErrorCode AddDash(const char *name, char dashed[SHALE_OPTION_LENGTH])
{
  PetscFunctionBeginUser;
  Require(snprintf(dashed, SHALE_OPTION_LENGTH, "-%s", name + (name[0] == '-')) <
                  SHALE_OPTION_LENGTH &&
              ShaleIsOptionName(dashed) && !strpbrk(dashed, " \t\r\n"),
          "'%.80s' is not the name of an option", name);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleInputSetOption(ShaleInput input, const char name[], const char value[])
{
  char dashed[SHALE_OPTION_LENGTH];

  PetscFunctionBeginUser;
  PetscCall(AddDash(name, dashed));
  Require(strncasecmp(dashed, "-options_file", strlen("-options_file")) != 0,
          "give %s to ShaleInputSetOptions, which reads the file", dashed);
  Replace(input, dashed, value);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The unit that a number needs in an options file. A map's plain lengths may be in feet, and some
   plain numbers are refused as having lost their unit. */
static const char *NeededUnit(ShaleDimension dimension, double value)
{
  if (dimension == SHALE_LENGTH) return "m";
  if (!ShaleLostUnit(dimension, value)) return "";
  return dimension == SHALE_PERMEABILITY   ? "m2"
         : dimension == SHALE_CONDUCTIVITY ? "m2.m"
         : dimension == SHALE_PRESSURE     ? "Pa"
         : dimension == SHALE_VISCOSITY    ? "Pa.s"
                                           : "kg/m3";
}

/* The case takes the number. Its text serves the summary, checkpoints and the mesher. */
PetscErrorCode ShaleInputSetParameter(ShaleInput input, const char name[], PetscReal value)
{
  char dashed[SHALE_OPTION_LENGTH], nearest[SHALE_OPTION_LENGTH], text[64];
  const ShaleOption *option;
  ShaleArgument *argument;

  PetscFunctionBeginUser;
  PetscCall(AddDash(name, dashed));
  option = ShaleOptionFind(SHALE_SIMULATOR_OR_GEOMETRY, dashed).option;
  if (!option) (void)ShaleOptionNearest(SHALE_SIMULATOR_OR_GEOMETRY, NULL, dashed, nearest);
  Require(option, "unknown parameter %s; did you mean %s?", dashed, nearest);
  Require(option->kind == SHALE_VALUE_NUMBER || option->kind == SHALE_VALUE_WHOLE,
          "%s is not a number; set it with ShaleInputSetOption", dashed);
  Require(isfinite(value), "%s must be a finite number", dashed);
  (void)snprintf(text, sizeof text, "%.15g", (double)value);
  (void)snprintf(text, sizeof text, "%.*g%s", strtod(text, NULL) == value ? 15 : 17, (double)value,
                 NeededUnit(option->dimension, value));
  argument = Replace(input, dashed, text);
  argument->typed = true;
  argument->number = value;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleInputAddFolder(ShaleInput input, const char folder[])
{
  PetscFunctionBeginUser;
  ShaleArgumentsAddFolder(&input->arguments, folder);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* NULL if the control is sound. */
static const char *FaultOf(const ShaleWellControl *control, PetscReal before)
{
  if (!isfinite(control->time) || control->time < 0 || control->time <= before)
    return "its time must be 0 or more, and later than that of the one before";
  if (!(isfinite(control->head_pressure) && control->head_pressure >= 0))
    return "its wellhead pressure must be above 0, or 0 for none";
  switch (control->type) {
  case SHALE_WELL_PRESSURE: return isfinite(control->pressure) ? NULL : "its pressure is no number";
  case SHALE_WELL_RATE:
    return isfinite(control->rate + control->pressure) ? NULL : "its rate or limit is no number";
  case SHALE_WELL_SHUT: return NULL;
  }
  return "its type is unknown";
}

static ShaleControl ControlOf(const ShaleWellControl *given)
{
  ShaleControl control = {.time = given->time, .kind = SHALE_CONTROL_SHUT, .pressure = NAN};

  if (given->type == SHALE_WELL_PRESSURE) {
    control.kind = SHALE_CONTROL_PRESSURE;
    if (given->pressure != 0 || given->head_pressure == 0) control.pressure = given->pressure;
  } else if (given->type == SHALE_WELL_RATE) {
    control.kind = SHALE_CONTROL_RATE;
    control.rate = given->rate;
    if (given->pressure != 0) control.pressure = given->pressure;
  }
  if (given->type != SHALE_WELL_SHUT) control.head_pressure = given->head_pressure;
  return control;
}

PetscErrorCode ShaleInputSetSchedule(ShaleInput input, const char well[], PetscInt count,
                                     const ShaleWellControl controls[])
{
  ShaleSchedule *schedule = ShaleInputFindSchedule(input, well);
  ShaleControl *rows;

  PetscFunctionBeginUser;
  Require(well[0] && strlen(well) < sizeof rows->well, "'%.80s' is no well's name", well);
  Require(count > 0, "the schedule of well %s needs a control", well);
  for (PetscInt i = 0; i < count; i++) {
    const char *fault = FaultOf(&controls[i], i ? controls[i - 1].time : -1);

    Require(!fault, "the schedule of well %s, control %" PetscInt_FMT ": %s", well, i + 1, fault);
  }
  if (!schedule) {
    schedule = realloc(input->schedules, (input->schedule_count + 1) * sizeof *schedule);
    RequireMemory(schedule);
    input->schedules = schedule;
    schedule += input->schedule_count++;
    *schedule = (ShaleSchedule){0};
  }
  rows = realloc(schedule->controls, (size_t)count * sizeof *rows);
  RequireMemory(rows);
  *schedule = (ShaleSchedule){.count = (size_t)count, .controls = rows};
  for (PetscInt i = 0; i < count; i++) {
    rows[i] = ControlOf(&controls[i]);
    rows[i].line = (long)i + 1;
    memcpy(rows[i].well, well, strlen(well) + 1);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckNumbers(size_t count, const PetscInt numbers[], size_t end,
                                   const char *owner, const char *thing)
{
  PetscFunctionBeginUser;
  for (size_t i = 0; i < count; i++)
    Require(numbers[i] >= 0 && (size_t)numbers[i] < end,
            "%s: there is no %s %" PetscInt_FMT "; the mesh has %zu, numbered from 0", owner, thing,
            numbers[i], end);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode KeepNumbers(ShaleMeshArrays *mesh, size_t count, const PetscInt numbers[],
                                  int32_t **kept)
{
  PetscFunctionBeginUser;
  *kept = calloc(count + 1, sizeof **kept);
  RequireMemory(*kept);
  for (size_t i = 0; i < count; i++) {
    (*kept)[i] = (int32_t)numbers[i];
    mesh->topology = ShaleHashMix(mesh->topology + (uint64_t)numbers[i]);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleInputSetMesh(ShaleInput input, PetscInt dim, PetscInt vertex_count,
                                 const PetscReal coordinates[], PetscInt cell_count,
                                 const PetscInt cells[])
{
  const size_t values = (size_t)vertex_count * (size_t)dim;
  const size_t corners = (size_t)cell_count * ((size_t)dim + 1);
  ShaleMeshArrays *mesh = &input->mesh;

  PetscFunctionBeginUser;
  Require(dim == 2 || dim == 3, "a mesh has 2 or 3 dimensions");
  Require(vertex_count > 0 && cell_count > 0 && PetscMax(vertex_count, cell_count) < INT32_MAX / 4,
          "a mesh needs vertices and cells, and at most %d of each", INT32_MAX / 4);
  for (size_t i = 0; i < values; i++)
    Require(fabs(coordinates[i]) < 1e30, "vertex %zu has the coordinate %g", i / (size_t)dim,
            (double)coordinates[i]);
  PetscCall(CheckNumbers(corners, cells, (size_t)vertex_count, "the cells", "vertex"));
  ShaleDropMeshOptions(&input->arguments, input->arguments.count, true, true);
  ShaleInputDropMesh(input);
  *mesh = (ShaleMeshArrays){.dim = (int)dim,
                            .vertex_count = (size_t)vertex_count,
                            .cell_count = (size_t)cell_count,
                            .coordinates = malloc(values * sizeof(double)),
                            .topology = values};
  RequireMemory(mesh->coordinates);
  for (size_t i = 0; i < values; i++) mesh->coordinates[i] = coordinates[i] + 0.0; /* not -0 */
  PetscCall(KeepNumbers(mesh, corners, cells, &mesh->cells));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode AddGroup(ShaleMeshArrays *mesh, const char *name, bool facets, PetscInt count,
                               const PetscInt items[])
{
  const size_t size = (size_t)count * (facets ? (size_t)mesh->dim : 1);
  ShaleElementGroup *group;

  PetscFunctionBeginUser;
  Require(mesh->dim, "a group needs a mesh; call ShaleInputSetMesh first");
  Require(name[0] && strlen(name) < sizeof group->name && !strpbrk(name, "\",\r\n"),
          "'%.80s' is no name for a group; use up to 127 bytes, and no comma or quote", name);
  Require(count >= 0, "group %s cannot have a negative size", name);
  for (size_t g = 0; g < mesh->group_count; g++)
    Require(strcasecmp(mesh->groups[g].name, name) != 0, "the mesh has a group %s already", name);
  PetscCall(CheckNumbers(size, items, facets ? mesh->vertex_count : mesh->cell_count, name,
                         facets ? "vertex" : "cell"));
  group = realloc(mesh->groups, (mesh->group_count + 1) * sizeof *group);
  RequireMemory(group);
  mesh->groups = group;
  group += mesh->group_count++;
  *group = (ShaleElementGroup){.dim = mesh->dim - facets, .count = (size_t)count};
  memcpy(group->name, name, strlen(name));
  mesh->topology = ShaleHashMix(mesh->topology + facets) +
                   ShaleHashWords(group->name, 0, sizeof group->name / 8);
  PetscCall(KeepNumbers(mesh, size, items, &group->items));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleInputAddCellGroup(ShaleInput input, const char name[], PetscInt count,
                                      const PetscInt cells[])
{
  return AddGroup(&input->mesh, name, false, count, cells);
}

PetscErrorCode ShaleInputAddFacetGroup(ShaleInput input, const char name[], PetscInt count,
                                       const PetscInt vertices[])
{
  return AddGroup(&input->mesh, name, true, count, vertices);
}
