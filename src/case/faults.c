#include "case/faults.h"
#include "case/case.h"

void ShaleCaseReadFaults(ShaleCase *description)
{
  const ShaleRockCase *rock = &description->rock;
  const double everywhere =
      ShaleOptionsQuantity(&description->options, "fracture_normal_permeability");
  ShaleFaultZone *faults = calloc((size_t)rock->zone_count + 1, sizeof *faults);
  int count = 0;

  if (!faults) abort();
  if (!isnan(everywhere)) faults[count++].permeability = everywhere;
  for (int z = 0; z < rock->zone_count; z++) {
    const ShaleZoneCase *zone = &rock->zones[z];

    if (isnan(zone->normal_permeability)) continue;
    faults[count] = (ShaleFaultZone){.group = zone->place.group,
                                     .has_box = zone->place.box_count > 0,
                                     .permeability = zone->normal_permeability};
    memcpy(faults[count].box, zone->place.box, sizeof faults->box);
    (void)snprintf(faults[count++].option, sizeof faults->option, "%sgroup", zone->place.prefix);
  }
  for (int a = 0; a < count; a++) {
    faults[a].level = 1;
    for (int b = 0; b < count; b++)
      faults[a].level += faults[b].permeability > faults[a].permeability;
  }
  description->mesh.fault_count = count;
  description->mesh.faults = faults;
}

bool ShaleFaultZonesAgree(const ShaleMeshSource *a, const ShaleMeshSource *b)
{
  bool same = a->fault_count == b->fault_count;

  for (int z = 0; same && z < a->fault_count; z++) {
    const ShaleFaultZone *x = &a->faults[z], *y = &b->faults[z];

    same = x->level == y->level && x->has_box == y->has_box &&
           !strcmp(x->group ? x->group : "", y->group ? y->group : "");
    for (int k = 0; k < 6; k++) same = same && x->box[k] == y->box[k];
  }
  return same;
}
