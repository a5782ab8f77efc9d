/* The options of wells, boundaries and rock zones. */
#include "case/case.h"

#include <ctype.h>
#include <strings.h>

typedef void (*Reader)(ShaleCase *description, void *item);

typedef struct {
  const char *list, *word, *section, *help;
  size_t size; /* of an item, which starts with its ShalePlace */
  Reader read;
} Kind;

static ShaleRange PressureRange(const ShaleCase *description)
{
  return description->physics.fluid.kind == SHALE_FLUID_CONSTANT ? SHALE_ANY : SHALE_POSITIVE;
}

/* others is how many further ways of placing it were given. */
static void ReadPlace(ShaleOptions *o, ShalePlace *place, int others, const char *ways)
{
  int given;

  place->box_count = ShaleOptionsList(o, "box", NULL, SHALE_LENGTH, SHALE_ANY, 6, place->box,
                                      "x0,x1,y0,y1[,z0,z1]");
  place->group = ShaleOptionsText(o, "group", NULL, "mesh groups: names, globs or tags");
  given = (place->box_count > 0) + (place->group != NULL) + others;
  if (given != 1)
    ShaleFail(&o->message, "give exactly one of %sbox, %s%s", place->prefix, ways,
              given ? "; the value none takes one back" : "");
  for (int i = 0; i + 1 < place->box_count; i += 2)
    if (place->box[i] > place->box[i + 1])
      ShaleFail(&o->message, "%sbox runs backwards; the order is x0,x1,y0,y1[,z0,z1]",
                place->prefix);
}

static void ReadControl(ShaleCase *description, ShaleWellCase *well)
{
  ShaleOptions *o = &description->options;
  ShaleControl *control = calloc(1, sizeof *control);
  bool by_rate;

  if (!control) abort();
  o->fixed = false;
  control->rate = ShaleOptionsQuantity(o, "rate", NULL, SHALE_RATE, SHALE_ANY,
                                       "a rate to hold; negative injects");
  by_rate = !isnan(control->rate);
  control->kind = by_rate ? SHALE_CONTROL_RATE : SHALE_CONTROL_PRESSURE;
  control->pressure = ShaleOptionsQuantity(o, "pressure", by_rate ? "101325" : "5MPa",
                                           SHALE_PRESSURE, PressureRange(description),
                                           "p_w; with a rate, its limit, by default 1 atm");
  well->pressure_given = ShaleOptionsGiven(o, "pressure");
  o->fixed = true;
  well->schedule = (ShaleSchedule){1, control};
}

static void ReadWell(ShaleCase *description, void *item)
{
  ShaleOptions *o = &description->options;
  ShaleWellCase *well = item;
  const int point = ShaleOptionsList(o, "point", NULL, SHALE_LENGTH, SHALE_ANY, 3, well->path,
                                     "x,y[,z] on a fracture");
  const int path =
      ShaleOptionsList(o, "path", NULL, SHALE_LENGTH, SHALE_ANY, SHALE_MAX_PATH_VALUES, well->path,
                       "x,y[,z] of each corner; it drains every fracture that it crosses");

  well->is_point = point > 0;
  well->path_count = point ? point : path;
  ReadPlace(o, &well->place, (point > 0) + (path > 0), "_group, _point and _path");
  well->radius =
      ShaleOptionsQuantity(o, "radius", well->path_count ? "0.1" : NULL, SHALE_LENGTH,
                           SHALE_POSITIVE, "for the well index; 0.1 for a point or path");
  well->skin = ShaleOptionsQuantity(o, "skin", "0", SHALE_NUMBER, SHALE_ANY, "for the well index");
  well->permeability =
      ShaleOptionsQuantity(o, "permeability", "1e-15", SHALE_PERMEABILITY, SHALE_POSITIVE,
                           "kappa_w of a box or group without a radius");
  well->model =
      well->path_count || ShaleOptionsGiven(o, "radius") ? SHALE_WELL_RADIAL : SHALE_WELL_SINK;
  if (well->model == SHALE_WELL_SINK && ShaleOptionsGiven(o, "skin"))
    ShaleFail(&o->message, "%sskin needs %sradius", o->prefix, o->prefix);
  if (well->model == SHALE_WELL_RADIAL && ShaleOptionsGiven(o, "permeability"))
    ShaleFail(&o->message, "%spermeability has no effect on a well with a radius", o->prefix);
  ReadControl(description, well);
}

static void ReadBoundary(ShaleCase *description, void *item)
{
  ShaleOptions *o = &description->options;
  ShaleBoundaryCase *boundary = item;

  ReadPlace(o, &boundary->place, 0, "_group");
  boundary->pressure = ShaleOptionsQuantity(o, "pressure", NULL, SHALE_PRESSURE,
                                            PressureRange(description), "held there");
  boundary->flux =
      ShaleOptionsQuantity(o, "flux", NULL, SHALE_FLUX, SHALE_ANY, "inwards, mol/(m^2 s)");
  if (isnan(boundary->pressure) == isnan(boundary->flux))
    ShaleFail(&o->message, "give exactly one of %spressure and %sflux", o->prefix, o->prefix);
}

static void ReadZone(ShaleCase *description, void *item)
{
  ShaleOptions *o = &description->options;
  ShaleZoneCase *zone = item;

  ReadPlace(o, &zone->place, 0, "_group");
  zone->kind = ShaleOptionsChoice(
      o, "kind", ShaleOptionsGiven(o, "aperture") ? "fracture" : NULL, "matrix|fracture",
      "matrix or fracture; by default what the group is, and matrix in a box");
  zone->permeability_count =
      ShaleOptionsList(o, "permeability", NULL, SHALE_PERMEABILITY, SHALE_POSITIVE, 3,
                       zone->permeability, "one, or in the matrix one for each axis");
  zone->porosity = ShaleOptionsQuantity(o, "porosity", NULL, SHALE_NUMBER, SHALE_POSITIVE_FRACTION,
                                        "of the zone");
  zone->aperture = ShaleOptionsQuantity(o, "aperture", NULL, SHALE_LENGTH, SHALE_POSITIVE,
                                        "makes it a zone of fractures");
  if (zone->kind == SHALE_ZONE_MATRIX && !isnan(zone->aperture))
    ShaleFail(&o->message, "%saperture does not apply to the matrix", o->prefix);
}

static bool IsName(const char *name)
{
  for (const char *c = name; *c; c++)
    if (!(isalnum((unsigned char)*c) || strchr("_-.", *c) || (unsigned char)*c >= 0x80))
      return false;
  return *name && strlen(name) < SHALE_NAME_LENGTH;
}

static void *ReadAll(ShaleCase *description, const Kind *kind, bool example, int *count)
{
  ShaleOptions *o = &description->options;
  const char *list;
  char *names, *rest, *items;

  ShaleOptionsSection(o, kind->section, true);
  list = ShaleOptionsText(o, kind->list, NULL, kind->help);
  if (example) list = "NAME";
  if (!list) return NULL;
  rest = names = strdup(list);
  items = calloc(strlen(list) / 2 + 1, kind->size);
  if (!items) abort();
  for (char *name; (name = strsep(&rest, ","));) {
    ShalePlace *place = (ShalePlace *)(items + *count * kind->size);

    name += strspn(name, " ");
    if (!IsName(name)) {
      ShaleFail(&o->message,
                "-%s: '%.80s' is no name; use up to 63 letters, digits, '_', '-' and '.'",
                kind->list, name);
      break;
    }
    for (int i = 0; i < *count; i++)
      if (strcasecmp(((ShalePlace *)(items + i * kind->size))->name, name) == 0)
        ShaleFail(&o->message, "-%s names '%s' twice", kind->list, name);
    (void)snprintf(place->name, sizeof place->name, "%s", name);
    (void)snprintf(place->prefix, sizeof place->prefix, "-%s_%s_", kind->word, name);
    memcpy(o->prefix, place->prefix, sizeof o->prefix);
    kind->read(description, place);
    ++*count;
  }
  (void)snprintf(o->prefix, sizeof o->prefix, "-");
  free(names);
  return items;
}

void ShaleCaseReadPlaces(ShaleCase *description, bool examples)
{
  static const Kind zones = {"rocks",
                             "rock",
                             "Rock zones",
                             "their names; a later zone lies over an earlier one",
                             sizeof(ShaleZoneCase),
                             ReadZone};
  static const Kind boundaries = {"boundaries",
                                  "boundary",
                                  "Boundaries",
                                  "their names; the rest is sealed",
                                  sizeof(ShaleBoundaryCase),
                                  ReadBoundary};
  static const Kind wells = {"wells", "well", "Wells", "their names", sizeof(ShaleWellCase),
                             ReadWell};

  description->rock.zones = ReadAll(description, &zones, examples, &description->rock.zone_count);
  description->boundaries =
      ReadAll(description, &boundaries, examples, &description->boundary_count);
  description->wells = ReadAll(description, &wells, examples, &description->well_count);
}
