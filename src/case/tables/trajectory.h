/* The geometry of a wellbore between the stations of a survey. */
#pragma once
#include <stdbool.h>
#include <stddef.h>

typedef struct {
  double measured;             /* depth along the hole */
  double inclination, azimuth; /* radians from straight down, and clockwise from north */
  double point[3];             /* east, north and down */
  long line;
} ShaleStation;

typedef struct {
  size_t count, capacity;
  ShaleStation *stations;
} ShaleTrajectory;

/* These return false without memory. */
bool ShaleTrajectoryAdd(ShaleTrajectory *trajectory, ShaleStation station);

/* Goes on from the last station to one of which only the measured depth and the angles are known,
   by the method of minimum curvature. Stations are added along the arc, a degree or less apart. */
bool ShaleTrajectoryBend(ShaleTrajectory *trajectory, const ShaleStation *next);

/* The angle between the directions at two stations. */
double ShaleDogleg(const ShaleStation *a, const ShaleStation *b);

/* Keeps the part between two measured depths. */
void ShaleTrajectoryClip(ShaleTrajectory *trajectory, double from, double to);
