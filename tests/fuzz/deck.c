/* sources: src/case/grid/[a-z]*.c  libraries: -lm  seeds: tests/data/text/inputs */
/* Any text gives a message, or else rock that the equations can take, in 2D and in 3D. */
#include "case/grid/read.h"
#include "case/grid/sample.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { POINTS = 27 };

static void Require(bool condition)
{
  if (!condition) abort();
}

static void Sample(const ShaleGrid *grid, int dim)
{
  const ShaleMeshExtents mesh = {dim, {0, 0, 0}, {30, 30, 30}, false, 1};
  ShaleMessage message = {{0}};
  ShaleGridSample sample;
  double points[3 * POINTS];

  for (int p = 0; p < POINTS; p++)
    for (int d = 0, rest = p; d < 3; d++, rest /= 3) points[3 * p + d] = 1 + 14 * (rest % 3);
  Require(ShaleGridSampleAt(grid, &mesh, POINTS, points, &sample, &message) !=
          (bool)message.text[0]);
  for (int p = 0; !message.text[0] && p < POINTS; p++) {
    const ShaleGridRock *rock = &sample.rocks[sample.slots[p]];

    Require(!(rock->porosity <= 0 || rock->porosity > 1) && isfinite(rock->net));
    for (int d = 0; d < 3; d++)
      Require(!(rock->permeability[d] <= 0) && !isinf(rock->permeability[d]));
  }
  ShaleGridSampleDestroy(&sample);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
  ShaleMessage message = {{0}};
  ShaleGrid grid = {.source = {.path = "input", .options.max_bytes = 32768},
                    .z_axis = (ShaleZAxis)((int)(size % 3) - 1),
                    .flip[1] = size % 5 == 0};
  uint64_t hash;
  char *text;

  if (!ShaleTextDecode("input", data, size, NULL, &text, &message)) return 0;
  grid.source.text = text;
  /* Without INCLUDE in it, a text may have PATHS and SKIP read, and still opens no file. */
  grid.source.includes = !strcasestr(text, "include");
  for (int d = 0; d < 3 && size % 4 == 0; d++) grid.given[d] = 3 - (size_t)d;
  Require(ShaleGridDescribe(&grid, &message) != (bool)message.text[0]);
  if (!message.text[0]) {
    Sample(&grid, 3);
    grid.layer = size % 2;
    Sample(&grid, 2);
    if (grid.is_deck) Require(ShaleGridValueHash(&grid, &hash, &message));
  }
  ShaleGridDestroy(&grid);
  free(text);
  return 0;
}
