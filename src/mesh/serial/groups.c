#include "mesh/serial/groups.h"

#include <ctype.h>
#include <fnmatch.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* What speaks for a group being fractures, weakest first. */
typedef enum { NOTHING, UNGROUPED, INSIDE, NAMED } Evidence;

bool ShaleMeshGroupsAllocate(ShaleMeshGroups *groups)
{
  groups->groups = calloc((size_t)groups->group_count + 1, sizeof *groups->groups);
  groups->regions = calloc((size_t)groups->region_count + 1, sizeof *groups->regions);
  groups->members = calloc((size_t)groups->member_count + 1, sizeof *groups->members);
  return groups->groups && groups->regions && groups->members;
}

void ShaleMeshGroupsDestroy(ShaleMeshGroups *groups)
{
  free(groups->groups);
  free(groups->regions);
  free(groups->members);
  *groups = (ShaleMeshGroups){0};
}

ShalePointText ShalePointFormat(int dim, const double *point)
{
  ShalePointText result;

  if (dim == 2)
    (void)snprintf(result.text, sizeof result.text, "(%.11g, %.11g)", point[0], point[1]);
  else
    (void)snprintf(result.text, sizeof result.text, "(%.11g, %.11g, %.11g)", point[0], point[1],
                   point[2]);
  return result;
}

/* Lists the marked groups, as many as fit. Returns how many are marked. */
static int List(const ShaleMeshGroups *groups, const bool *marked, char *text, size_t size)
{
  size_t length = 0;
  int count = 0, shown = 0;

  text[0] = 0;
  for (int32_t g = 0; g < groups->group_count; g++) {
    const ShaleGroup *group = &groups->groups[g];
    char label[sizeof group->name];

    if (!marked[g]) continue;
    if (group->name[0]) memcpy(label, group->name, sizeof label);
    else
      (void)snprintf(label, sizeof label, group->tag ? "tag %d" : "tag %d (no group)", group->tag);
    if (shown == count++ && (!shown || length + strlen(label) + 24 < size))
      length += snprintf(text + length, size - length, "%s%s", shown++ ? ", " : "", label);
  }
  if (shown < count) (void)snprintf(text + length, size - length, " and %d more", count - shown);
  return count;
}

static bool InRegion(const ShaleMeshGroups *groups, const ShaleRegion *region, const bool *marked)
{
  for (int32_t i = 0; i < region->count; i++)
    if (marked[groups->members[region->first + i]]) return true;
  return false;
}

static bool Matches(const ShaleGroup *group, const char *word, int flags)
{
  char *end;
  const long tag = strtol(word, &end, 10);

  if (!*end && tag == group->tag) return true;
  return group->name[0] && (!strcmp(word, group->name) || !fnmatch(word, group->name, flags));
}

static bool RefuseName(const ShaleMeshGroups *groups, const char *option, const char *word,
                       int lowest, int highest, bool *marked, ShaleMessage *message)
{
  static const char *const kinds[] = {"points", "curves", "surfaces", "volumes"};
  char lists[2][400] = {"", ""}, text[370];

  for (int d = lowest; d <= highest; d++) {
    for (int32_t g = 0; g < groups->group_count; g++) marked[g] = groups->groups[g].dim == d;
    (void)snprintf(lists[d - lowest], sizeof lists[0], "%s of %s: %s", d > lowest ? ";" : "",
                   kinds[d], List(groups, marked, text, sizeof text) ? text : "none");
  }
  return ShaleFail(message,
                   "%s: the mesh has no group of %s%s%s that matches '%.100s'. Its groups%s%s",
                   option, kinds[lowest], lowest < highest ? " or " : "",
                   lowest < highest ? kinds[highest] : "", word, lists[0], lists[1]);
}

/* Letter case counts only where it tells groups apart. */
static bool MarkWord(const ShaleMeshGroups *groups, const char *word, int lowest, int highest,
                     bool *marked)
{
  bool found = false;

  for (int pass = 0; pass < 2 && !found && word[0]; pass++)
    for (int32_t g = 0; g < groups->group_count; g++) {
      const ShaleGroup *group = &groups->groups[g];

      if (group->dim >= lowest && group->dim <= highest &&
          Matches(group, word, pass ? FNM_CASEFOLD : 0))
        found = marked[g] = true;
    }
  return found;
}

static bool MarkNames(const ShaleMeshGroups *groups, const char *option, const char *names,
                      int lowest, int highest, bool *marked, ShaleMessage *message)
{
  if (lowest < groups->dim - 1) lowest = groups->dim - 1;
  if (highest > groups->dim) highest = groups->dim;
  do {
    char word[256];
    size_t length;

    names += strspn(names, " \t");
    length = strcspn(names, ",");
    (void)snprintf(word, sizeof word, "%.*s", (int)length, names);
    for (size_t n = strlen(word); n && isspace((unsigned char)word[n - 1]);) word[--n] = 0;
    if (!MarkWord(groups, word, lowest, highest, marked))
      return RefuseName(groups, option, word, lowest, highest, marked, message);
    names += length;
  } while (*names++ && *names);
  return true;
}

/* Overwrites marked. */
static bool RefuseLoose(const ShaleMeshGroups *groups, const char *subject,
                        const ShaleRegion *region, bool *marked, ShaleMessage *message)
{
  const bool flat = groups->dim == 2;
  char list[300];

  memset(marked, 0, groups->group_count * sizeof *marked);
  for (int32_t i = 0; i < region->count; i++) marked[groups->members[region->first + i]] = true;
  List(groups, marked, list, sizeof list);
  return ShaleFail(message,
                   "%s: element %lld of %s, at %s, is not %s: its %s is not embedded in the %s. In "
                   "Gmsh, add \"%s\" or use BooleanFragments, and mesh again; or name only the "
                   "other groups%s",
                   subject, (long long)region->element, list,
                   ShalePointFormat(groups->dim, region->centre).text,
                   flat ? "an edge of any triangle" : "a face of any tetrahedron",
                   flat ? "curve" : "surface", flat ? "surface" : "volume",
                   flat ? "Curve{...} In Surface{...};" : "Surface{...} In Volume{...};",
                   subject[0] == '-' ? "" : " with -mesh_fractures");
}

bool ShaleMeshGroupsChoose(const ShaleMeshGroups *groups, const char *option, const char *names,
                           int lowest, int highest, bool *chosen, ShaleMessage *message)
{
  bool *marked = calloc((size_t)groups->group_count + 1, sizeof *marked);
  bool ok = marked ? MarkNames(groups, option, names, lowest, highest, marked, message)
                   : ShaleFail(message, "%s: out of memory", option);

  for (int32_t r = 0; ok && r < groups->region_count; r++) {
    chosen[r] = InRegion(groups, &groups->regions[r], marked);
    if (chosen[r] && groups->regions[r].location >= SHALE_LOCATION_LOOSE)
      ok = RefuseLoose(groups, option, &groups->regions[r], marked, message);
  }
  free(marked);
  return ok;
}

/* Flow123d starts the names of boundaries with a dot; PorePy calls its constraints auxiliary. */
static Evidence Weigh(const ShaleGroup *group, const ShaleRegion *region)
{
  const char *name = group->name;

  if (region->location == SHALE_LOCATION_CELL || name[0] == '.' || strcasestr(name, "auxiliary"))
    return NOTHING;
  if (strcasestr(name, "frac") || (strcasestr(name, "fault") && !strcasestr(name, "default")))
    return NAMED;
  if (region->location != SHALE_LOCATION_INSIDE && region->location != SHALE_LOCATION_LOOSE)
    return NOTHING;
  if (strcasestr(name, "boundary") || strcasestr(name, "interface")) return NOTHING;
  return group->tag ? INSIDE : UNGROUPED;
}

static Evidence MarkLikeliest(const ShaleMeshGroups *groups, bool *marked)
{
  Evidence best = NOTHING;

  for (int pass = 0; pass < 2; pass++)
    for (int32_t r = 0; r < groups->region_count; r++)
      for (int32_t i = 0; i < groups->regions[r].count; i++) {
        const int32_t g = groups->members[groups->regions[r].first + i];
        const Evidence evidence = Weigh(&groups->groups[g], &groups->regions[r]);

        if (evidence > best) best = evidence;
        if (pass && best != NOTHING && evidence == best) marked[g] = true;
      }
  return best;
}

/* Overwrites marked. */
static void DescribeChoice(ShaleMeshGroups *groups, const char *reason, bool *marked)
{
  char taken[200], left[160];
  const int count = List(groups, marked, taken, sizeof taken);

  memset(marked, 0, groups->group_count * sizeof *marked);
  for (int32_t r = 0; r < groups->region_count; r++) {
    const ShaleRegion *region = &groups->regions[r];

    if (region->location != SHALE_LOCATION_INSIDE || region->fracture) continue;
    for (int32_t i = 0; i < region->count; i++) marked[groups->members[region->first + i]] = true;
  }
  List(groups, marked, left, sizeof left);
  (void)snprintf(groups->choice, sizeof groups->choice, "%s (%s%s%s)", count ? taken : "none",
                 reason, left[0] ? "; inner groups left out: " : "", left);
}

/* The outline is a fracture only in a group that was asked for or is named like one. */
static bool FlagFractures(ShaleMeshGroups *groups, const char *path, bool outline, bool *marked,
                          ShaleMessage *message)
{
  for (int32_t r = 0; r < groups->region_count; r++) {
    ShaleRegion *region = &groups->regions[r];
    const bool outer =
        region->location == SHALE_LOCATION_BOUNDARY || region->location == SHALE_LOCATION_STRAY;

    region->fracture = InRegion(groups, region, marked);
    if (region->fracture && outer)
      region->fracture = outline && groups->groups[groups->members[region->first]].tag;
    if (region->fracture && region->location >= SHALE_LOCATION_LOOSE)
      return RefuseLoose(groups, path, region, marked, message);
  }
  return true;
}

bool ShaleMeshGroupsChooseFractures(ShaleMeshGroups *groups, const char *path, const char *names,
                                    ShaleMessage *message)
{
  static const char *const reasons[] = {
      [NOTHING] = "no group looks like fractures",
      [UNGROUPED] = "the elements inside the domain; -mesh_fractures overrides this",
      [INSIDE] = "what lies inside the domain; -mesh_fractures overrides this",
      [NAMED] = "chosen by name"};
  const int dim = groups->dim - 1;
  bool *marked = calloc((size_t)groups->group_count + 1, sizeof *marked), ok = true;
  Evidence evidence = NAMED;

  if (!marked) return ShaleFail(message, "%s: out of memory", path);
  if (!names[0]) evidence = MarkLikeliest(groups, marked);
  else if (strcasecmp(names, "none") != 0)
    ok = MarkNames(groups, "-mesh_fractures", names, dim, dim, marked, message);
  ok = ok && FlagFractures(groups, path, evidence == NAMED, marked, message);
  if (ok) DescribeChoice(groups, names[0] ? "from -mesh_fractures" : reasons[evidence], marked);
  free(marked);
  return ok;
}
