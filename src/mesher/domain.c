#include "mesher/domain.h"

#include "mesher/gis/crs.h"
#include "mesher/input.h"
#include "mesher/network/wells.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

static bool HasOutline(const Options *options)
{
  return OptionText(options, "-outline") || OptionText(options, "-outline_file");
}

static bool HasMargin(const Options *options)
{
  return OptionText(options, "-margin") || OptionText(options, "-reach");
}

/* Reads the ranges of -domain or -outline_z into the box, from the given axis on. */
static bool ReadRanges(const Options *options, const char *name, int axis, Box *box, int *count)
{
  Numbers bounds = {0};
  bool ok = OptionNumbers(options, name, &bounds);

  *count = bounds.count / 2;
  if (ok && bounds.count && bounds.count != 6 - 2 * axis && (axis || bounds.count != 4))
    ok = ShaleFail(options->message, "%s needs %s", name,
                   axis ? "z0,z1" : "x0,x1,y0,y1 or x0,x1,y0,y1,z0,z1");
  for (int i = 0; ok && i < bounds.count; i += 2) {
    box->low.x[axis + i / 2] = bounds.items[i];
    box->high.x[axis + i / 2] = bounds.items[i + 1];
    if (bounds.items[i] >= bounds.items[i + 1])
      ok = ShaleFail(options->message, "%s: %c runs from %g to %g; the order is %s", name,
                     "xyz"[axis + i / 2], bounds.items[i], bounds.items[i + 1],
                     axis ? "z0,z1" : "x0,x1,y0,y1");
  }
  free(bounds.items);
  return ok;
}

bool DomainDimension(const Options *options, int *dimension)
{
  static const char *const needs[][2] = {{"-outline_names", "-outline"},
                                         {"-outline_column", "-outline_file"},
                                         {"-outline_columns", "-outline_file"},
                                         {"-outline_layer", "-outline_file"},
                                         {"-outline_sheet", "-outline_file"}};

  if (!!OptionText(options, "-domain") + !!OptionText(options, "-outline") +
          !!OptionText(options, "-outline_file") >
      1)
    return ShaleFail(options->message, "give only one of -domain, -outline and -outline_file");
  for (size_t n = 0; n < sizeof needs / sizeof *needs; n++)
    if (OptionText(options, needs[n][0]) && !OptionText(options, needs[n][1]))
      return ShaleFail(options->message, "%s needs %s", needs[n][0], needs[n][1]);
  if (OptionText(options, "-outline_z") && !HasOutline(options))
    return ShaleFail(options->message, "-outline_z needs -outline or -outline_file");
  if (!HasOutline(options)) return ReadRanges(options, "-domain", 0, &(Box){0}, dimension);
  *dimension = OptionText(options, "-outline_z") ? 3 : 2;
  return true;
}

/* Points of an option that are in the former coordinates of a projected map are projected too. */
static bool FollowMap(const Network *network, const char *option, Point *points, int count,
                      ShaleNotices *notices, ShaleMessage *message)
{
  bool converted;

  if (!CrsFollowMap(network, points, count, &converted, message)) return false;
  if (converted)
    ShaleNote(notices, "%s is in the coordinates of the file, and was projected with it", option);
  return true;
}

static bool ReadBox(const Options *options, const Network *network, Box *box, ShaleNotices *notices)
{
  if (!ReadRanges(options, "-domain", 0, box, &(int){0})) return false;
  Point corners[] = {box->low, box->high, box->low, box->high};

  corners[2].x[0] = box->high.x[0];
  corners[3].x[0] = box->low.x[0];
  if (!FollowMap(network, "-domain", corners, 4, notices, options->message)) return false;
  *box = BoxAround(corners, 4, 0);
  return true;
}

/* Gives the sides the names of -outline_names in turn. */
static bool NameSides(const Options *options, Network *lines, Sides *sides)
{
  const char *names = OptionText(options, "-outline_names");
  int count = 0;

  for (const char *text = names; text; count++) {
    const size_t length = strcspn(text, ",");
    char name[128];

    (void)snprintf(name, sizeof name, "%.*s", (int)length, text);
    if (count < sides->count &&
        !NetworkSet(lines, name, &sides->items[count].wall, options->message))
      return false;
    text = text[length] ? text + length + 1 : NULL;
  }
  return !names || count == sides->count ||
         ShaleFail(options->message, "-outline_names has %d names for %d edges", count,
                   sides->count);
}

/* A ring ends where it returns to its first corner, and the last one closes by itself. */
static bool ListSides(const Options *options, const Network *network, Network *lines, Sides *sides,
                      ShaleNotices *notices)
{
  Points *corners = &lines->points;
  Numbers numbers = {0};
  bool ok =
      OptionNumbers(options, "-outline", &numbers) &&
      (numbers.count % 2 == 0 || ShaleFail(options->message, "-outline needs x,y for each corner"));

  for (int i = 0; ok && i < numbers.count; i += 2) {
    APPEND(*corners, (Point){{numbers.items[i], numbers.items[i + 1]}});
    if (Norm(corners->items[i / 2]) > MAX_COORDINATE)
      ok = ShaleFail(options->message, "-outline reaches beyond %g", MAX_COORDINATE);
  }
  free(numbers.items);
  ok = ok &&
       FollowMap(network, "-outline", corners->items, corners->count, notices, options->message);
  for (int first = 0, c = 0; ok && c < corners->count; c++) {
    const Point next = corners->items[c + 1 < corners->count ? c + 1 : first];

    APPEND(*sides, (Side){{corners->items[c], next}, .wall = -1});
    if (Distance(next, corners->items[first]) == 0) first = ++c + 1;
  }
  return ok && NameSides(options, lines, sides);
}

/* Turns lines into sides of the outline. A line whose ends meet no other line is closed into a
 * ring. */
static void SidesOfLines(const Network *lines, Sides *sides)
{
  Box *ends = Allocate(2 * (size_t)lines->fractures.count, sizeof *ends);
  const Box all = BoxAround(lines->points.items, lines->points.count, 0);
  Indices hits = {0};
  int count = 0;

  for (int f = 0; f < lines->fractures.count; f++) {
    const Fracture *line = &lines->fractures.items[f];

    for (int end = 0; end < 2 && line->count; end++)
      ends[count++] = BoxAround(NetworkPoints(lines, line) + (end ? line->count - 1 : 0), 1, 0);
  }
  const Tree tree = TreeCreate(ends, count);

  for (int f = 0; f < lines->fractures.count; f++) {
    const Fracture *line = &lines->fractures.items[f];
    const Point *points = NetworkPoints(lines, line);
    bool open = line->count > 2;

    for (int i = 1; i < line->count; i++)
      APPEND(*sides, (Side){{points[i - 1], points[i]}, .wall = line->set});
    for (int end = 0; end < 2 && open; end++) {
      TreeSearch(
          &tree,
          BoxAround(points + (end ? line->count - 1 : 0), 1, 1e-6 * Distance(all.low, all.high)),
          &hits);
      open = hits.count == 1;
    }
    if (open) APPEND(*sides, (Side){{points[line->count - 1], points[0]}, .wall = line->set});
  }
  free(tree.items);
  free(hits.items);
  free(ends);
}

static bool ReadOutline(const Options *options, Network *network, Box *box, Outline *outline,
                        ShaleNotices *notices)
{
  Network lines = {.dimension = 2, .sets_are_edges = true, .max_fractures = network->max_fractures};
  Sides sides = {0};
  bool ok = OptionText(options, "-outline") ? ListSides(options, network, &lines, &sides, notices)
                                            : InputReadOutline(options, network, &lines, notices);
  Options in_its_unit = *options;

  if (ok) SidesOfLines(&lines, &sides);
  /* The lowest and the highest wall come first, in the order of a box's. */
  for (int wall = 4; wall < 6 && network->dimension == 3; wall++)
    OutlineWall(outline, WallName(network, wall));
  for (int s = 0; ok && s < sides.count; s++) {
    int *wall = &sides.items[s].wall;

    if (*wall >= 0) *wall = OutlineWall(outline, lines.sets.items[*wall].name);
    if (network->dimension == 3 && (*wall == 0 || *wall == 1))
      ok = ShaleFail(options->message,
                     "in 3D, top and bottom are the flat walls; give the outline's "
                     "edges other names");
  }
  ok = ok && OutlineJoin(outline, &sides, options->message);
  *box = outline->box;
  in_its_unit.length_unit = NetworkUnit(network);
  free(sides.items);
  NetworkDestroy(&lines);
  return ok && ReadRanges(&in_its_unit, "-outline_z", 2, box, &(int){0});
}

static bool CheckBox(const Options *options, const char *input, const Network *network,
                     const Box *box, ShaleNotices *notices)
{
  const Box around = BoxAround(network->points.items, network->points.count, 0);
  const double diagonal = Distance(box->low, box->high),
               reach = fmax(Norm(box->low), Norm(box->high));
  const bool unit_known =
      network->length_unit > 0 || network->map.mesh || OptionText(options, "-crs");

  if (network->dimension == 2 && !unit_known && network->points.count &&
      LooksLikeDegrees(&around) &&
      (LooksLikeDegrees(box) || !BoxesMeet(box, &around) ||
       (HasMargin(options) && !OptionText(options, "-domain") && !HasOutline(options))))
    return RefuseDegrees(input, "unless you give -length_unit, these coordinates are taken for",
                         options->message);
  if (OptionText(options, "-outline_file") && !unit_known && LooksLikeDegrees(box))
    return RefuseDegrees(OptionText(options, "-outline_file"),
                         "unless you give -length_unit, these coordinates are taken for",
                         options->message);
  if (network->points.count && !BoxesMeet(box, &around))
    ShaleWarn(notices, "fractures_outside_domain",
              "all fractures of %s lie outside the domain, between (%.10g, %.10g, %.10g) "
              "and (%.10g, %.10g, %.10g)",
              input, around.low.x[0], around.low.x[1], around.low.x[2], around.high.x[0],
              around.high.x[1], around.high.x[2]);
  if (!(reach <= 2 * MAX_COORDINATE))
    return ShaleFail(options->message, "the domain reaches beyond %g", MAX_COORDINATE);
  if (BoxShortestSide(box, network->dimension) <= fmax(1e-5 * diagonal, 1e-10 * (reach + 1e-2)))
    return ShaleFail(options->message, "%s is too thin to mesh; give a wider -domain",
                     OptionText(options, "-domain") || HasOutline(options)
                         ? "the domain"
                         : "the box around the fractures");
  return true;
}

/* Adds the corners of the first and the last stage. GenerateStages checks these options. */
static bool JoinStages(const Options *options, Network *network, Box *box)
{
  Numbers path = {0};
  double half_length = 0, height = 0;
  const bool ok = OptionNumbers(options, "-stage_path", &path) &&
                  OptionNumber(options, "-stage_half_length", &half_length) &&
                  OptionNumber(options, "-stage_height", &height);

  if (ok && !network->dimension && (path.count == 4 || (path.count == 6 && height > 0)))
    network->dimension = path.count / 2;
  if (ok && path.count && path.count == 2 * network->dimension) {
    const double *first = path.items, *last = path.items + network->dimension;
    const double angle = atan2(last[1] - first[1], last[0] - first[0]);
    const Point up = {{0, 0, network->dimension == 3 ? height / 2 : 0}};

    for (int tip = 0; tip < 4; tip++) {
      const double *centre = tip / 2 ? last : first, reach = tip % 2 ? half_length : -half_length;
      const Point at = {{centre[0] - reach * sin(angle), centre[1] + reach * cos(angle),
                         network->dimension == 3 ? centre[2] : 0}};

      *box = BoxJoin(*box, (Box){Subtract(at, up), Add(at, 1, up)});
    }
  }
  free(path.items);
  return ok;
}

/* In plan only, since a well may come down from far above the rock. */
static bool JoinWells(const Options *options, const Network *network, Box *box)
{
  Points ends = {0};
  const bool ok = WellsRead(options, network->dimension, &ends);
  const Box around = BoxAround(ends.items, ends.count, 0), before = *box;

  *box = BoxJoin(*box, around);
  if (network->dimension == 3) {
    box->low.x[2] = before.low.x[2];
    box->high.x[2] = before.high.x[2];
  }
  free(ends.items);
  return ok;
}

/* The box around the fractures; with -margin or -reach also around the stages, and wider by that.
   Stages without a height are as high as the domain, which -reach then leaves as it is. */
static bool Surround(const Options *options, Network *network, Box *box, ShaleNotices *notices)
{
  const bool full_height = OptionText(options, "-stages") && !OptionText(options, "-stage_height");
  double margin = 0, reach = 0;

  *box = BoxAround(network->points.items, network->points.count, 0);
  if (!OptionNumber(options, "-margin", &margin) || !OptionNumber(options, "-reach", &reach) ||
      ((HasMargin(options) || OptionText(options, "-for_simulator")) &&
       !JoinStages(options, network, box)) ||
      (HasMargin(options) && !JoinWells(options, network, box)))
    return false;
  if (!(box->low.x[0] <= box->high.x[0] && box->low.x[2] <= box->high.x[2]))
    return OptionText(options, "-fractures")
               ? ShaleFail(
                     options->message,
                     "%s holds no fractures; for a mesh without them, give -domain x0,x1,y0,y1",
                     OptionText(options, "-fractures"))
               : ShaleFail(options->message,
                           "without fractures from a file, give -domain x0,x1,y0,y1");
  /* Cleaning must not move the outermost tips onto the walls. */
  if (reach > 0) reach = fmax(reach, 2e-3 * Distance(box->low, box->high));
  const Point room = {
      {margin + reach, margin + reach, network->dimension == 3 && !full_height ? reach : 0}};

  *box = (Box){Subtract(box->low, room), Add(box->high, 1, room)};
  if (reach > 0)
    ShaleNote(notices,
              "no -domain is given, so the rock reaches %g m beyond the fractures%s, and holds "
              "all that the run can drain",
              reach * NetworkUnit(network), room.x[2] > 0 ? ", also above and below them" : "");
  return true;
}

bool DomainSettle(const Options *options, const char *input, Network *network, Box *box,
                  Outline *outline, ShaleNotices *notices)
{
  if (HasOutline(options)) {
    if (!ReadOutline(options, network, box, outline, notices)) return false;
  } else if (OptionText(options, "-domain")) {
    if (!ReadBox(options, network, box, notices)) return false;
  } else if (network->has_box) {
    *box = network->box;
  } else if (!Surround(options, network, box, notices)) {
    return false;
  }
  return CheckBox(options, input, network, box, notices);
}

bool DomainCheckNames(const Outline *outline, const Network *network, ShaleMessage *message)
{
  for (int wall = 0; wall < outline->walls.count; wall++)
    for (int set = 0; set < network->sets.count; set++)
      if (!strcasecmp(outline->walls.items[wall].text, network->sets.items[set].name))
        return ShaleFail(message,
                         "%s names both an edge of the outline and a set of fractures; "
                         "rename one",
                         network->sets.items[set].name);
  return true;
}
