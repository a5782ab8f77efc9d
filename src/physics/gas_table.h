#pragma once
#include <stdbool.h>
#include <stddef.h>

/* Gas properties: at least two rows, with pressure and p/Z rising. */
typedef struct {
  size_t count;
  double *pressure, *z_factor, *viscosity;
} ShaleGasTable;
