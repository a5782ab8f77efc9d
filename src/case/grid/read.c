#include "case/grid/read.h"

#include "case/grid/cell_table.h"
#include "case/grid/eclipse.h"

#include <stdlib.h>
#include <string.h>

/* Leaves one permeability, or three: a direction that the file omits takes that of x. */
static bool Complete(const char *name, ShaleGrid *grid, ShaleMessage *message)
{
  const size_t bytes = (size_t)ShaleGridSize(grid->cells) * sizeof(double);
  double **along = grid->permeability;
  bool isotropic = true;

  if (!along[0] && (along[1] || along[2]))
    return ShaleFail(message, "%s has a permeability along y or z, but none along x", name);
  if (!along[0] && !grid->porosity)
    return ShaleFail(message, "%s holds neither porosity nor permeability", name);
  for (int d = 1; d < 3; d++) isotropic &= !along[d] || !memcmp(along[d], along[0], bytes);
  for (int d = 1; d < 3; d++) {
    if (isotropic) {
      free(along[d]);
      along[d] = NULL;
    } else if (!along[d]) {
      along[d] = malloc(bytes);
      if (!along[d]) return ShaleFail(message, "%s: not enough memory to read it", name);
      memcpy(along[d], along[0], bytes);
    }
  }
  return true;
}

bool ShaleGridParse(const char *name, const char *text, const size_t cells[3], size_t max_cells,
                    ShaleGrid *grid, ShaleMessage *message)
{
  bool ok;

  *grid = (ShaleGrid){0};
  for (int d = 0; d < 3 && cells && cells[0]; d++) grid->cells[d] = cells[d] ? cells[d] : 1;
  ok = ShaleGridIsEclipse(text) ? ShaleGridParseEclipse(name, text, max_cells, grid, message)
                                : ShaleGridParseTable(name, text, grid, message);
  ok = ok && Complete(name, grid, message);
  if (!ok) ShaleGridDestroy(grid);
  return ok;
}

bool ShaleGridRead(const char *path, const ShaleTextOptions *options, const size_t cells[3],
                   ShaleGrid *grid, ShaleMessage *message)
{
  const size_t limit = options && options->max_bytes ? options->max_bytes : SHALE_DEFAULT_MAX_BYTES;
  char *text;
  bool ok;

  *grid = (ShaleGrid){0};
  ok = ShaleTextRead(path, options, &text, message) &&
       ShaleGridParse(path, text, cells, limit / sizeof(double), grid, message);
  free(text);
  return ok;
}
