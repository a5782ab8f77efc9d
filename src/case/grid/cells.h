/* Some cells of a grid, with the values of its arrays in them. Every keyword acts on each cell by
   itself, so a deck can be read for a few cells without holding the rest. */
#pragma once
#include <stdbool.h>
#include <stddef.h>

typedef enum {
  SHALE_PERMX, /* m^2; the other arrays are in the file's units */
  SHALE_PERMY,
  SHALE_PERMZ,
  SHALE_PORO,
  SHALE_NTG,
  SHALE_MULTPV,
  SHALE_ACTNUM,
  SHALE_DX,
  SHALE_DY,
  SHALE_DZ,
  SHALE_TOPS,
  SHALE_MULTNUM,
  SHALE_FLUXNUM,
  SHALE_OPERNUM,
  SHALE_ARRAYS
} ShaleGridArray;

#define SHALE_BIT(array) (1U << (unsigned)(array))
#define SHALE_ROCK_ARRAYS (SHALE_BIT(SHALE_DX) - 1)

extern const char *const ShaleArrayNames[SHALE_ARRAYS];
/* -1 for any other name. */
int ShaleArrayNamed(const char *name);

typedef struct {
  size_t shape[3];
  size_t count;
  size_t *cells;                /* i + nx (j + ny k), from 0; rising, each once */
  double *values[SHALE_ARRAYS]; /* NULL for an array that is not set; NaN where it is not */
  bool has_tops;                /* it holds the top cell of each of its columns */
} ShaleCells;

/* Sorts the cells, and drops repeats. */
void ShaleCellsSort(ShaleCells *set);
/* The position of the first cell that is not below this one. */
size_t ShaleCellsFind(const ShaleCells *set, size_t cell);
/* The array's values, at first its default; NULL without memory. */
double *ShaleCellsValues(ShaleCells *set, ShaleGridArray array);
/* The value at a position, or the array's default: 1 for a factor, or else NaN. */
double ShaleCellsValue(const ShaleCells *set, ShaleGridArray array, size_t position);
/* With has_tops, gives a cell that lacks a porosity or permeability that of its top cell. */
void ShaleCellsInherit(ShaleCells *set, int array, size_t position);
void ShaleCellsDestroy(ShaleCells *set);

/* Indices from 0, ends included. */
typedef struct {
  size_t low[3], high[3];
} ShaleBox;

ShaleBox ShaleBoxWhole(const size_t shape[3]);
double ShaleBoxSize(const ShaleBox *box);
/* The first position from this one on whose cell lies in the box, or set->count. */
size_t ShaleBoxNext(const ShaleBox *box, const ShaleCells *set, size_t position);
/* How many cells of the box come before the one at this position. */
size_t ShaleBoxOffset(const ShaleBox *box, const ShaleCells *set, size_t position);
