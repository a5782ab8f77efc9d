#include "mesh/channels.h"
#include "mesh/serial/groups.h"

/* Flow123d starts the names of boundaries with a dot; PorePy calls its constraints auxiliary. */
static bool MayConduct(const ShaleGroup *group)
{
  return group->dim == 1 && group->name[0] != '.' && !strcasestr(group->name, "boundary") &&
         !strcasestr(group->name, "auxiliary");
}

/* Lines in no group are mostly the geometry's edges, which Gmsh saves unasked. */
void ShaleMeshWarnOfChannels(const ShaleMesh *mesh, ShaleNotices *notices)
{
  const ShaleMeshGroups *groups = mesh->groups;
  const ShaleGroup *first = NULL;
  char name[sizeof first->name], others[32] = "";
  int count = 0;

  for (int32_t g = 0; mesh->dim == 3 && g < groups->group_count; g++) {
    if (!MayConduct(&groups->groups[g])) continue;
    if (!groups->groups[g].tag)
      ShaleNote(notices, "The mesh's lines that are in no group are left out");
    else if (!count++) first = &groups->groups[g];
  }
  if (!first) return;
  if (first->name[0]) memcpy(name, first->name, sizeof name);
  else (void)snprintf(name, sizeof name, "%d", (int)first->tag);
  if (count > 1) (void)snprintf(others, sizeof others, " and %d more", count - 1);
  ShaleWarn(notices, "line_elements_unused",
            "The mesh has one-dimensional elements, in group %s%s. They are left out: no gas flows "
            "along channels or intersections, only in the matrix and the fractures",
            name, others);
}
