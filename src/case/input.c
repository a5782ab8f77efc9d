#include "case/input.h"
#include "case/geometry.h"

#include <strings.h>

static void *Copy(const void *items, size_t count, size_t size)
{
  void *copy = calloc(count + 1, size);

  if (!copy) abort();
  return count ? memcpy(copy, items, count * size) : copy;
}

void ShaleInputCopy(const struct ShaleInput *input, struct ShaleInput *copy)
{
  ShaleMeshArrays *mesh = &copy->mesh;

  *copy = *input;
  ShaleArgumentsCopy(&input->arguments, &copy->arguments);
  copy->schedules = Copy(input->schedules, input->schedule_count, sizeof *input->schedules);
  for (ShaleSchedule *s = copy->schedules; s < copy->schedules + copy->schedule_count; s++)
    s->controls = Copy(s->controls, s->count, sizeof *s->controls);
  mesh->coordinates = Copy(mesh->coordinates, mesh->vertex_count * mesh->dim, sizeof(double));
  mesh->cells = Copy(mesh->cells, mesh->cell_count * (mesh->dim + 1), sizeof *mesh->cells);
  mesh->groups = Copy(mesh->groups, mesh->group_count, sizeof *mesh->groups);
  for (ShaleElementGroup *g = mesh->groups; g < mesh->groups + mesh->group_count; g++)
    g->items = Copy(g->items, g->count * (g->dim < mesh->dim ? mesh->dim : 1), sizeof *g->items);
}

void ShaleInputDropMesh(struct ShaleInput *input)
{
  for (size_t g = 0; g < input->mesh.group_count; g++) free(input->mesh.groups[g].items);
  free(input->mesh.groups);
  free(input->mesh.cells);
  free(input->mesh.coordinates);
  input->mesh = (ShaleMeshArrays){0};
}

static void DropSchedules(struct ShaleInput *input)
{
  while (input->schedule_count) free(input->schedules[--input->schedule_count].controls);
}

void ShaleInputClear(struct ShaleInput *input)
{
  ShaleArgumentsDestroy(&input->arguments);
  DropSchedules(input);
  free(input->schedules);
  ShaleInputDropMesh(input);
  *input = (struct ShaleInput){0};
}

ShaleSchedule *ShaleInputFindSchedule(const struct ShaleInput *input, const char *well)
{
  for (size_t i = 0; input && i < input->schedule_count; i++)
    if (!strcasecmp(input->schedules[i].controls->well, well)) return &input->schedules[i];
  return NULL;
}

void ShaleInputYield(struct ShaleInput *input, size_t first)
{
  for (size_t i = first; i < input->arguments.count; i++) {
    const ShaleArgument *argument = &input->arguments.items[i];

    if (input->mesh.dim &&
        (!strcasecmp(argument->name, "-mesh") || ShaleDescribesGeometry(argument)))
      ShaleInputDropMesh(input);
    if (!strcasecmp(argument->name, "-schedule")) DropSchedules(input);
  }
}
