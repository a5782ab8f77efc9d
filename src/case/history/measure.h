/* The unit of a column of a history: where it is written, or else what the table's source uses. */
#pragma once
#include "case/history/roles.h"

/* Where regulators and vendors leave out the units, they are those of the country. */
typedef enum { SHALE_UNITS_UNKNOWN, SHALE_UNITS_AMERICAN, SHALE_UNITS_METRIC } ShaleUnitSystem;

/* SI = scale * value + offset. */
typedef struct {
  double scale, offset; /* the scale is NaN without a unit that suits the role */
  double per;           /* of a rate: its unit of time; 0 for an amount */
  bool share;           /* a time on or down is a share of the period */
  bool standard;        /* gas is a standard volume, and not an amount in mol */
  bool assumed;
  double base; /* the pressure base that the name states, or NaN */
  char unit[64];
} ShaleMeasure;

/* The name's words, with the marks that roles.h lists. unit is the one that the table states for
   the column, or "", and sample one of its values. */
ShaleWords ShaleColumnWords(const char *name, const char *unit, const char *sample);

ShaleMeasure ShaleMeasureOf(ShaleRole role, const char *name, const char *unit,
                            ShaleUnitSystem system);

/* What a value in the role is, for a cell that has its own unit. */
ShaleDimension ShaleRoleDimension(ShaleRole role, bool rate);

/* That in "Gas (Mcf @ 15.025 psia)" or in such a title; or NaN. A plain number is in psi. */
double ShalePressureBaseIn(const char *name);
