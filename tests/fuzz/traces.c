/* sources: src/mesher/formats.c src/mesher/read/[a-z]*.c src/mesher/table/[a-z]*.c
   src/mesher/gis/[a-z]*.c src/mesher/network/network.c src/mesher/geometry/[a-z]*.c
   src/mesher/list.c  libraries: -ljansson  seeds: tests/data/traces */
/* Any bytes give a message, or else fractures with finite points and names that are safe. The bytes
   choose the parser: tables, GeoJSON, well-known text, FracMan, dfnWorks, ZMAP or Petrel. */
#include "mesher/formats.h"

#include <stdint.h>
#include <string.h>

static void Check(const Network *network)
{
  for (int f = 0; f < network->fractures.count; f++) {
    const Fracture *fracture = &network->fractures.items[f];

    if (fracture->set >= network->sets.count || !(fracture->aperture >= 0) ||
        !(fracture->permeability >= 0) || !isfinite(NetworkMeasure(network, fracture)))
      abort();
  }
  for (int s = 0; s < network->sets.count; s++)
    if (strpbrk(network->sets.items[s].name, "\"\n,")) abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
  char *text = NULL;

  if (!ShaleTextDecode("input", data, size, NULL, &text, &(ShaleMessage){0})) return 0;
  /* Without options, and with those that the input's length happens to choose. */
  for (int told = 0; told < 2; told++) {
    const ReadSettings settings = {.layout = told ? (Layout[]){LAYOUT_SEGMENTS, LAYOUT_POLYLINES,
                                                               LAYOUT_POINTS, LAYOUT_POLYGONS,
                                                               LAYOUT_ELLIPSES}[size % 5]
                                                  : LAYOUT_UNKNOWN,
                                   .columns = told && size % 7 == 0 ? "id,x,y,z,set" : NULL};
    Network network = {.dimension = told ? (int[]){0, 2, 3}[size % 3] : 0, .max_fractures = 1e6};
    ShaleMessage message = {0};

    if (NetworkParse(&network, "input", text, &settings, &message)) Check(&network);
    else if (!message.text[0]) abort();
    NetworkDestroy(&network);
  }
  free(text);
  return 0;
}
