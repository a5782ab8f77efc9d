/* The smallest model of a horizontal well with evenly spaced fractures: a quarter of the rock
   around the mean one.

      y = half the fractures' spacing  +-----------------------------------+
                                       |            unstimulated           |
                                       +-----------------+                 |
                                       |   stimulated    |                 |
                                  well o=================+-----------------+
                                            fracture     tip               x = half the wells'
   spacing

   Its thickness is that of all quarters together, so its rates are the whole well's.

   Fractures differ in length, and those that pass the middle between two wells share their rock
   with the neighbour's; fit/pad/pad.h has the picture. The element is then longer and narrower, so
   that it has the same area of fractures and the same volume of rock. */
#pragma once
#include "fit/model/parameters.h"

#include <shaleflow.h>

#define FIT_ELEMENT_WELL "main"
#define FIT_APERTURE 0.003  /* m; it matters only for the gas in the fracture */
#define FIT_WELL_RADIUS 0.1 /* m */
/* The simulator's least resistance of a well, to which the skin adds. */
#define FIT_LEAST_INFLOW 0.001
enum { FIT_STRETCHES = 3 };

typedef struct {
  double lateral_length, clusters, well_spacing, thickness, height_ratio;
  double half_length, length_spread, conductivity;
  double permeability, unstimulated_ratio, stimulated_share;
} FitElement;

/* Whether FitElementOf reads the option, which the simulator is then not given. */
bool FitElementReads(const char *name);
/* The parameters take the values, and the rest comes from the job's options. */
FitElement FitElementOf(FitJob *job, const FitParameters *parameters, const double values[]);

/* A lateral has three equal stretches, whose fractures are 1 - v, 1 and 1 + v times the half-length
   long, with v the spread. None passes the next well, which is room away. */
double FitElementReach(const FitElement *element, int stretch, double room);

/* Gives the input the element's mesh, rock and well. The coarse mesh serves the search. */
PetscErrorCode FitElementFill(const FitElement *element, bool coarse, ShaleInput input);
/* What the element stands for, as a comment for its options file. */
const char *FitElementDescribe(FitJob *job, const FitElement *element);
