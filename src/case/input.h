/* All that a case is made from: options, and the data that a caller gave in place of files. */
#pragma once
#include "case/mesh_arrays.h"
#include "case/tables/schedule.h"
#include "text/options/arguments.h"

/* Starts as zeros. */
struct ShaleInput {
  ShaleArguments arguments;
  size_t schedule_count;
  ShaleSchedule *schedules; /* each for the one well that its controls name, and never empty */
  ShaleMeshArrays mesh;
  const char *nudged; /* see ShaleOptions; borrowed, and only for a derivative's nearby case */
};

void ShaleInputCopy(const struct ShaleInput *input, struct ShaleInput *copy);
void ShaleInputClear(struct ShaleInput *input);
void ShaleInputDropMesh(struct ShaleInput *input);

/* The schedule that was given for a well, or NULL. */
ShaleSchedule *ShaleInputFindSchedule(const struct ShaleInput *input, const char *well);

/* Drops the data that the options from this position on replace: the mesh for -mesh or a geometry,
   and the schedules for -schedule. */
void ShaleInputYield(struct ShaleInput *input, size_t first);
