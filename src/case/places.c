/* The options of wells, boundaries and rock zones. */
#include "case/case.h"
#include "case/zone_boxes.h"

#include <ctype.h>
#include <strings.h>

typedef void (*Reader)(ShaleCase *description, void *item);

typedef struct {
  const char *list, *word;
  size_t size; /* of an item, which starts with its ShalePlace */
  Reader read;
} Kind;

/* others is how many further ways of placing it were given. */
static void ReadPlace(ShaleOptions *o, ShalePlace *place, int others, const char *ways)
{
  int given;

  place->box_count = ShaleOptionsList(o, "box", 6, place->box);
  place->group = ShaleOptionsText(o, "group");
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
  control->rate = ShaleOptionsQuantity(o, "rate");
  by_rate = !isnan(control->rate);
  control->kind = by_rate ? SHALE_CONTROL_RATE : SHALE_CONTROL_PRESSURE;
  control->head_pressure = fmax(0, ShaleOptionsQuantity(o, "head_pressure"));
  ShaleOptionsDefault(o, by_rate || control->head_pressure > 0 ? "101325" : NULL);
  control->pressure = ShaleOptionsQuantity(o, "pressure");
  well->pressure_given = ShaleOptionsGiven(o, "pressure");
  well->never_injects = ShaleOptionsFlag(o, "never_inject");
  well->schedule = (ShaleSchedule){.count = 1, .controls = control};
}

static void ReadWell(ShaleCase *description, void *item)
{
  ShaleOptions *o = &description->options;
  ShaleWellCase *well = item;
  const int given = ShaleWellPathRead(o, &description->text, description->z_axis, &well->path);

  ReadPlace(o, &well->place, given, "_group, _point and _path");
  well->drains = ShaleOptionsChoice(o, "drains");
  if (well->drains != SHALE_DRAINS_FRACTURES && !given)
    ShaleFail(&o->message, "well %s can drain the matrix only at %spoint or along %spath",
              well->place.name, o->prefix, o->prefix);
  ShaleOptionsDefault(o, given ? "0.1" : NULL);
  well->radius = ShaleOptionsQuantity(o, "radius");
  well->skin = ShaleOptionsQuantity(o, "skin");
  well->permeability = ShaleOptionsQuantity(o, "permeability");
  well->model = given || ShaleOptionsGiven(o, "radius") ? SHALE_WELL_RADIAL : SHALE_WELL_SINK;
  if (well->model == SHALE_WELL_SINK && ShaleOptionsGiven(o, "skin"))
    ShaleFail(&o->message, "%sskin needs %sradius", o->prefix, o->prefix);
  if (well->model == SHALE_WELL_RADIAL && ShaleOptionsGiven(o, "permeability"))
    ShaleFail(&o->message, "%spermeability has no effect on a well with a radius", o->prefix);
  ReadControl(description, well);
  ShaleWellPipesRead(o, &description->physics.fluid, &well->pipes);
}

static void ReadBoundary(ShaleCase *description, void *item)
{
  ShaleOptions *o = &description->options;
  ShaleBoundaryCase *boundary = item;

  ReadPlace(o, &boundary->place, 0, "_group");
  ShaleBoundaryPressureRead(o, &description->text, &boundary->pressure);
  boundary->flux = ShaleOptionsQuantity(o, "flux");
  if (isnan(boundary->pressure.constant) == isnan(boundary->flux))
    ShaleFail(&o->message, "give exactly one of %spressure and %sflux", o->prefix, o->prefix);
}

static void ReadZone(ShaleCase *description, void *item)
{
  ShaleOptions *o = &description->options;
  ShaleZoneCase *zone = item;

  ReadPlace(o, &zone->place, ShaleOptionsGiven(o, "boxes"), "_boxes and _group");
  const bool only_opens = ShaleOptionsGiven(o, "opens") && !ShaleOptionsGiven(o, "permeability");

  ShaleOptionsDefault(o, only_opens || ShaleOptionsGiven(o, "aperture") ||
                                 ShaleOptionsGiven(o, "normal_permeability")
                             ? "fracture"
                             : NULL);
  zone->kind = ShaleOptionsChoice(o, "kind");
  zone->permeability_count = ShaleOptionsList(o, "permeability", 3, zone->permeability);
  zone->porosity = ShaleOptionsQuantity(o, "porosity");
  zone->aperture = ShaleOptionsQuantity(o, "aperture");
  if (zone->kind == SHALE_ZONE_MATRIX && !isnan(zone->aperture))
    ShaleFail(&o->message, "%saperture does not apply to the matrix", o->prefix);
  zone->normal_permeability = ShaleOptionsQuantity(o, "normal_permeability");
  if (zone->kind == SHALE_ZONE_MATRIX && !isnan(zone->normal_permeability))
    ShaleFail(&o->message, "%snormal_permeability does not apply to the matrix", o->prefix);
  zone->opens = ShaleOptionsQuantity(o, "opens");
  if (zone->kind == SHALE_ZONE_MATRIX && only_opens)
    ShaleFail(&o->message, "in the matrix, %sopens needs %spermeability, which holds from then on",
              o->prefix, o->prefix);
}

static bool IsName(const char *name)
{
  for (const char *c = name; *c; c++)
    if (!(isalnum((unsigned char)*c) || strchr("_-.", *c) || (unsigned char)*c >= 0x80))
      return false;
  return *name && strlen(name) < SHALE_NAME_LENGTH;
}

static void *ReadAll(ShaleCase *description, const Kind *kind, int *count)
{
  ShaleOptions *o = &description->options;
  const char *list;
  char *names, *rest, *items;

  list = ShaleOptionsText(o, kind->list);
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

void ShaleCaseReadPlaces(ShaleCase *description)
{
  static const Kind zones = {"rocks", "rock", sizeof(ShaleZoneCase), ReadZone};
  static const Kind boundaries = {"boundaries", "boundary", sizeof(ShaleBoundaryCase),
                                  ReadBoundary};
  static const Kind wells = {"wells", "well", sizeof(ShaleWellCase), ReadWell};

  description->rock.zones = ReadAll(description, &zones, &description->rock.zone_count);
  ShaleCaseReadZoneBoxes(description);
  description->boundaries = ReadAll(description, &boundaries, &description->boundary_count);
  description->wells = ReadAll(description, &wells, &description->well_count);
}
