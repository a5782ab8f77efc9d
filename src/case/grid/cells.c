#include "case/grid/cells.h"

#include <math.h>
#include <stdlib.h>
#include <strings.h>

const char *const ShaleArrayNames[SHALE_ARRAYS] = {"PERMX",  "PERMY",   "PERMZ",   "PORO",   "NTG",
                                                   "MULTPV", "ACTNUM",  "DX",      "DY",     "DZ",
                                                   "TOPS",   "MULTNUM", "FLUXNUM", "OPERNUM"};

int ShaleArrayNamed(const char *name)
{
  for (int array = 0; array < SHALE_ARRAYS; array++)
    if (!strcasecmp(name, ShaleArrayNames[array])) return array;
  return -1;
}

static int Compare(const void *a, const void *b)
{
  return (*(const size_t *)a > *(const size_t *)b) - (*(const size_t *)a < *(const size_t *)b);
}

void ShaleCellsSort(ShaleCells *set)
{
  size_t kept = 0;

  qsort(set->cells, set->count, sizeof *set->cells, Compare);
  for (size_t i = 0; i < set->count; i++)
    if (!kept || set->cells[i] != set->cells[kept - 1]) set->cells[kept++] = set->cells[i];
  set->count = kept;
}

size_t ShaleCellsFind(const ShaleCells *set, size_t cell)
{
  size_t low = 0, high = set->count;

  while (low < high) {
    const size_t middle = (low + high) / 2;

    if (set->cells[middle] < cell) low = middle + 1;
    else high = middle;
  }
  return low;
}

static double Default(ShaleGridArray array)
{
  return (array >= SHALE_NTG && array <= SHALE_ACTNUM) || array == SHALE_MULTNUM ? 1 : NAN;
}

double *ShaleCellsValues(ShaleCells *set, ShaleGridArray array)
{
  if (set->values[array]) return set->values[array];
  set->values[array] = malloc((set->count + 1) * sizeof(double));
  for (size_t i = 0; set->values[array] && i < set->count; i++)
    set->values[array][i] = Default(array);
  return set->values[array];
}

double ShaleCellsValue(const ShaleCells *set, ShaleGridArray array, size_t position)
{
  return set->values[array] ? set->values[array][position] : Default(array);
}

void ShaleCellsInherit(ShaleCells *set, int array, size_t position)
{
  double *values = set->has_tops && array >= 0 && array <= SHALE_PORO ? set->values[array] : NULL;

  if (values && isnan(values[position]))
    values[position] =
        values[ShaleCellsFind(set, set->cells[position] % (set->shape[0] * set->shape[1]))];
}

void ShaleCellsDestroy(ShaleCells *set)
{
  for (int array = 0; array < SHALE_ARRAYS; array++) free(set->values[array]);
  free(set->cells);
  *set = (ShaleCells){.count = 0};
}

ShaleBox ShaleBoxWhole(const size_t shape[3])
{
  return (ShaleBox){{0}, {shape[0] - 1, shape[1] - 1, shape[2] - 1}};
}

double ShaleBoxSize(const ShaleBox *box)
{
  double size = 1;

  for (int d = 0; d < 3; d++) size *= (double)(box->high[d] + 1 - box->low[d]);
  return size;
}

static void Indices(const ShaleCells *set, size_t position, size_t at[3])
{
  const size_t row = set->cells[position] / set->shape[0];

  at[0] = set->cells[position] % set->shape[0];
  at[1] = row % set->shape[1];
  at[2] = row / set->shape[1];
}

/* From a cell outside the box, it jumps to where the box goes on. */
size_t ShaleBoxNext(const ShaleBox *box, const ShaleCells *set, size_t position)
{
  while (position < set->count) {
    size_t at[3];
    int d = 2;

    Indices(set, position, at);
    while (d >= 0 && at[d] >= box->low[d] && at[d] <= box->high[d]) d--;
    if (d < 0) break;
    at[d] = at[d] < box->low[d] ? box->low[d] : set->shape[d];
    while (d-- > 0) at[d] = 0;
    position = ShaleCellsFind(set, at[0] + set->shape[0] * (at[1] + set->shape[1] * at[2]));
  }
  return position;
}

size_t ShaleBoxOffset(const ShaleBox *box, const ShaleCells *set, size_t position)
{
  size_t at[3], offset = 0;

  Indices(set, position, at);
  for (int d = 2; d >= 0; d--)
    offset = offset * (box->high[d] + 1 - box->low[d]) + at[d] - box->low[d];
  return offset;
}
