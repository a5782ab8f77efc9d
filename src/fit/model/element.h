/* The smallest model of a horizontal well with equal, evenly spaced fractures: a quarter of the
   rock around one of them.

      y = half the fractures' spacing  +-----------------------------------+
                                       |            unstimulated           |
                                       +-----------------+                 |
                                       |   stimulated    |                 |
                                  well o=================+-----------------+
                                            fracture     tip               x = half the wells'
   spacing

   Its thickness is that of all quarters together, so its rates are the whole well's. */
#pragma once
#include "fit/model/parameters.h"

#include <shaleflow.h>

#define FIT_ELEMENT_WELL "main"

typedef struct {
  double lateral_length, clusters, well_spacing, thickness, height_ratio;
  double half_length, conductivity;
  double permeability, unstimulated_ratio, stimulated_share;
} FitElement;

/* Whether FitElementOf reads the option, which the simulator is then not given. */
bool FitElementReads(const char *name);
/* The parameters take the values, and the rest comes from the job's options. */
FitElement FitElementOf(FitJob *job, const FitParameters *parameters, const double values[]);

/* Gives the input the element's mesh, rock and well. The coarse mesh serves the search. */
PetscErrorCode FitElementFill(const FitElement *element, bool coarse, ShaleInput input);
/* What the element stands for, as a comment for its options file. */
const char *FitElementDescribe(FitJob *job, const FitElement *element);
