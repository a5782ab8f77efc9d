/* The steps of a run with -accuracy. They follow from the case alone, so a run on a finer mesh
   takes the same ones, and halving them all shows their error. */
#pragma once
#include "case/case.h"
#include "mesh/mesh.h"

/* A time at which the accuracy must hold. */
typedef struct {
  double time;
  double since; /* the last change of a well's control before it, or 0 */
} ShaleTarget;

typedef struct {
  size_t count, capacity; /* 0 if the case plans no steps */
  double *times;          /* the steps' ends */
  size_t target_count;
  ShaleTarget *targets;
  size_t change_count;
  double *changes;  /* of the wells' controls, from time 0 on */
  double growth;    /* of steps beyond the end */
  bool third_order; /* unless -time_order is given */
} ShalePlan;

/* The targets are the report times and the end. Without report times they are day 1, each decade
   after it, and the end. A steady run has one, at time 0. */
PetscErrorCode ShalePlanInit(const ShaleCase *description, ShalePlan *plan);
/* The same; but without -accuracy, a saved mesh brings the steps that were chosen with it, unless
   the options ask for others. */
PetscErrorCode ShalePlanInitOnMesh(const ShaleMesh *mesh, const ShaleCase *description,
                                   ShalePlan *plan);
PetscErrorCode ShalePlanClear(ShalePlan *plan);

/* The end of the step that follows this time; infinity without a plan. */
double ShalePlanNext(const ShalePlan *plan, double time);
/* The last change of control up to this time. */
double ShalePlanLastChange(const ShalePlan *plan, double time);
