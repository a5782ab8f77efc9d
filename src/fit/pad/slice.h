/* The smallest model of a pad: for each stretch of the laterals, a strip across all wells. A strip
   lies between two planes of symmetry, those of the even and of the odd wells' fractures.

     y = half the clusters' spacing  +--------------+================o================+------+
                                     |              |   stimulated   1                |      |
                                     |  +-----------+----+-----------+----------------+      |
                                     |  |       0        |                                   |
                              y = 0  +--+=======o========+-----------------------------------+

   The three strips are one mesh, and touch only through the wells. */
#pragma once
#include "fit/pad/pad.h"

/* Gives the input the slice's mesh, rock, wells and solver. A fineness of 1 gives about 150
   unknowns for each strip between two wells, and 2 four times as many. */
PetscErrorCode FitSliceFill(const FitPad *pad, double fineness, ShaleInput input);

/* Gives the simulation the input at time 0, on this rank alone. Start from NULL; the next call
   takes over what still fits. After a mistake there is no simulation. */
bool FitSliceLoad(ShaleInput input, ShaleSimulation *simulation, ShaleMessage *failure);
/* The same, and runs it to its end. */
bool FitSliceRun(ShaleInput input, ShaleSimulation *simulation, ShaleMessage *failure);

/* The well's gas over that of its twin in the slice. It is 1 if all wells have the same length and
   height. */
double FitSliceScale(const FitPad *pad, int well);

/* The width of a strip. Strip s starts at y = 2 s times that. */
double FitSliceWidth(const FitPad *pad);
