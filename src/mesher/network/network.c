#include "mesher/network/network.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

void NetworkDestroy(Network *network)
{
  free(network->points.items);
  free(network->fractures.items);
  free(network->sets.items);
  free(network->wells.items);
  free(network->well_paths.items);
  free(network->fine_lines.items);
  free(network->map.mesh);
  free(network->map.file);
  *network = (Network){0};
}

bool NetworkAdd(Network *network, Fracture fracture, ShaleMessage *message)
{
  if (network->fractures.count >= network->max_fractures)
    return ShaleFail(message, "more than %.0f fractures; raise -max_traces if that is meant",
                     network->max_fractures);
  fracture.count = network->points.count - fracture.first;
  APPEND(network->fractures, fracture);
  return true;
}

static const char *const wall_names[] = {"left", "right", "front", "back", "bottom", "top"};

const char *WallName(const Network *network, int wall)
{
  if (network->dimension == 2) return wall_names[wall >= 2 ? wall + 2 : wall];
  return wall_names[network->z_is_depth && wall >= 4 ? wall ^ 1 : wall];
}

/* A number would be taken for a group's tag, and our own groups' names are spoken for. */
static bool NeedsPrefix(const Network *network, const char *label)
{
  for (int wall = 0; wall < 6 && !network->sets_are_edges; wall++)
    if (!strcasecmp(label, wall_names[wall])) return true;
  return !strcasecmp(label, "matrix") || !strcasecmp(label, "fractures") ||
         !strcasecmp(label, "none") || strchr(".-$", label[0]) ||
         !label[strspn(label, "0123456789.+")];
}

bool NetworkSet(Network *network, const char *label, int *set, ShaleMessage *message)
{
  Set added = {0};

  *set = -1;
  if (!label[0]) return true;
  if (strlen(label) + sizeof "set_" > sizeof added.name)
    return ShaleFail(message,
                     "a set's name has more than %zu bytes; shorten it, or give "
                     "-set_column none",
                     sizeof added.name - sizeof "set_");
  (void)snprintf(added.name, sizeof added.name, "%s%s", NeedsPrefix(network, label) ? "set_" : "",
                 label);
  /* These would end the name in the mesh file, or split it in a list of groups. */
  for (char *c = added.name; *c; c++)
    if ((unsigned char)*c < ' ' || strchr("\"\\,", *c)) *c = '_';
  for (*set = 0; *set < network->sets.count; ++*set)
    if (!strcasecmp(network->sets.items[*set].name, added.name)) return true;
  if (*set == MAX_SETS)
    return ShaleFail(message,
                     "more than %d fracture sets; name the right column with "
                     "-set_column, or give -set_column none",
                     MAX_SETS);
  APPEND(network->sets, added);
  return true;
}

bool NetworkPrefers(const Network *network, int first, int second)
{
  if (first < 0 || second < 0) return first > second;
  const Fracture *a = &network->fractures.items[first], *b = &network->fractures.items[second];

  if (a->auxiliary != b->auxiliary) return b->auxiliary;
  if (a->staged != b->staged) return a->staged;
  if (a->aperture != b->aperture) return a->aperture > b->aperture;
  return first < second;
}

double NetworkMeasure(const Network *network, const Fracture *fracture)
{
  const Point *points = NetworkPoints(network, fracture);

  if (network->dimension == 2) return PolylineLength(points, fracture->count);
  return Norm(PolygonNormal(points, fracture->count));
}
