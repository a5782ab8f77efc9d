/* Parallel horizontal wells. x runs across them, and y along them.

   The stretches of long fractures lie side by side, and so do those of short ones. Neighbours are
   staggered by half a cluster spacing, so fractures that pass the middle interleave.

        well 0          well 1
     ------|------        |
           |        ------|------
        ---|---           |
           |           ---|---                                                                    */
#pragma once
#include "fit/model/element.h"

#define FIT_PAD_FILE "pad.json" /* marks the results of wells that were fitted together */
enum { FIT_MOST_PAD_WELLS = 32 };

typedef struct {
  FitElement own; /* its completion and its rock; the spacing is not read */
  double offset;  /* x */
  double start;   /* when it is fractured */
  const char *name;
} FitPadWell;

typedef struct {
  int count;
  FitPadWell wells[FIT_MOST_PAD_WELLS + 2]; /* by rising offset */
  /* The rock beyond the first and the last well. With 0, that well lies in a mirror plane. Two such
     wells are an endless row. */
  double margins[2];
} FitPad;

/* Whether the option is one of the gas or the rock that the element does not hold. */
bool FitPadTakes(const char *name);
/* Gives the input those options, and those of the parameters with their values. */
PetscErrorCode FitPadFillPhysics(const ShaleArguments *arguments, const FitParameters *parameters,
                                 const double values[], ShaleInput input);

static inline bool FitPadIsEndless(const FitPad *pad)
{
  return pad->count == 2 && pad->margins[0] == 0;
}

/* From a well to the next one or to the edge, on side 0 (towards low x) or 1. */
static inline double FitPadRoom(const FitPad *pad, int well, int side)
{
  const int next = well + 2 * side - 1;

  return next < 0 || next == pad->count ? pad->margins[side]
                                        : fabs(pad->wells[next].offset - pad->wells[well].offset);
}

/* How far a fracture of that stretch reaches on that side. */
static inline double FitPadReach(const FitPad *pad, int well, int side, int stretch)
{
  return FitElementReach(&pad->wells[well].own, stretch, FitPadRoom(pad, well, side));
}

static inline double FitPadHeight(const FitElement *own)
{
  return own->thickness * own->height_ratio;
}

/* From one of the well's fractures to the middle between it and the next. */
static inline double FitPadHalfGap(const FitElement *own)
{
  return own->lateral_length / own->clusters / 2;
}
