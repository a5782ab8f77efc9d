#include "case/zone_boxes.h"
#include "base/hash.h"
#include "text/table/table.h"

typedef struct {
  size_t count, capacity;
  ShaleZoneCase *items;
} Zones;

static ShaleZoneCase *Append(Zones *zones, const ShaleZoneCase *zone)
{
  if (!ShaleReserve(&zones->items, &zones->capacity, zones->count, sizeof *zone)) abort();
  zones->items[zones->count] = *zone;
  return &zones->items[zones->count++];
}

/* Returns a hash of the boxes. */
static uint64_t AppendRows(const ShaleTable *table, const ShaleZoneCase *zone, Zones *zones,
                           ShaleMessage *message)
{
  static const char *const names[] = {"x0", "x1", "y0", "y1", "z0", "z1"};
  int columns[6], count = 0;
  uint64_t hash = 0;

  while (count < 6 && (columns[count] = ShaleTableColumn(table, names[count])) >= 0) count++;
  if ((count != 4 && count != 6) || !table->count)
    ShaleFail(message, "%s needs rows of x0, x1, y0, y1 and in 3D z0, z1", table->path);
  else if (ShaleTableCheckWidth(table, message)) ShaleTableNoteIgnored(table, count, columns);
  for (size_t row = 0; row < table->count && !message->text[0]; row++) {
    ShaleZoneCase *own = Append(zones, zone);
    double *box = own->place.box;

    own->one_of_many = true;
    own->place.box_count = count;
    for (int k = 0; k < count; k++)
      if (ShaleTableQuantity(table, row, (size_t)columns[k], SHALE_LENGTH, &box[k], message) &&
          k % 2 && box[k] < box[k - 1])
        ShaleFail(message, "%s, line %ld: the box runs backwards", table->path,
                  table->rows[row].line);
    hash += ShaleHashWords(box, 6 * row, 6);
  }
  return hash;
}

void ShaleCaseReadZoneBoxes(ShaleCase *description)
{
  ShaleOptions *o = &description->options;
  ShaleRockCase *rock = &description->rock;
  Zones zones = {0};

  for (const ShaleZoneCase *zone = rock->zones; zone < rock->zones + rock->zone_count; zone++) {
    ShaleTable table = {0};

    memcpy(o->prefix, zone->place.prefix, sizeof o->prefix);
    const char *path = ShaleOptionsFile(o, "boxes");

    if (!path) Append(&zones, zone);
    else if (ShaleTableOpen(path, &description->text, NULL, &table, &o->message))
      ShaleOptionsSetHash(o, AppendRows(&table, zone, &zones, &o->message));
    ShaleTableDestroy(&table);
  }
  (void)snprintf(o->prefix, sizeof o->prefix, "-");
  free(rock->zones);
  rock->zones = zones.items;
  rock->zone_count = (int)zones.count;
}
