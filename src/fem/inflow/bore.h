/* A wellbore in uniform rock of unit permeability, and the exact potential around it. */
#pragma once
#include "fem/geometry/simplex.h"

typedef enum {
  SHALE_BORE_DISC,  /* a point in 2D */
  SHALE_BORE_STRIP, /* a path in 2D */
  SHALE_BORE_BALL,  /* a point in 3D */
  SHALE_BORE_TUBE   /* a path in 3D */
} ShaleBoreShape;

/* A straight part of a path. A point is one leg without length or direction. */
typedef struct {
  PetscReal start[3], direction[3], length, radius;
  PetscReal strength; /* 1, halved for each wall in which it lies */
} ShaleLeg;

/* A closed wall, or two parallel ones: the rock lies at low <= normal . x <= high. */
typedef struct {
  PetscReal normal[3], low, high; /* high is infinite for one wall */
  int periods;                    /* of two walls' endless images, on each side */
} ShaleWalls;

typedef struct {
  ShaleBoreShape shape;
  int count, wall_count;
  ShaleLeg *legs;
  ShaleWalls walls[3]; /* at right angles to each other */
} ShaleBore;

static inline bool ShaleBoreIsPoint(const ShaleBore *bore)
{
  return bore->shape == SHALE_BORE_DISC || bore->shape == SHALE_BORE_BALL;
}

/* The point at a distance along the leg's axis. */
void ShaleLegPoint(const ShaleLeg *leg, PetscReal along, PetscReal point[3]);
/* From the wellbore's surface; 0 within it. */
PetscReal ShaleLegDistance(const ShaleLeg *leg, const PetscReal point[3]);
PetscReal ShaleBoreDistance(const ShaleBore *bore, const PetscReal point[3]);

/* Cuts off the legs' parts behind the walls, and moves a leg that touches a wall into it. */
void ShaleBoreFitWalls(ShaleBore *bore);

/* The potential of a unit source on a point, or on each unit of a path's length, and of its images
   in the walls. On the axis it is the wellbore's own. */
PetscReal ShaleBorePotential(const ShaleBore *bore, const PetscReal point[3]);

/* The wellbore's surface is sampled by lines along a leg, or around a point by points. This gives
   how many there are, and how far one of them is from the axis. */
int ShaleBoreSampleCount(const ShaleBore *bore);
void ShaleBoreSample(const ShaleBore *bore, const ShaleLeg *leg, int number, PetscReal offset[3]);
