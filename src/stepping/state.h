/* All that a run carries from one step to the next, and so all that a checkpoint holds. */
#pragma once
#include "base/error.h"
#include "mesh/mesh.h"
#include "stepping/enrichment.h"

#define SHALE_LEVELS 3

/* A source term: a well or a boundary. All doubles, since checkpoints store these as a table. */
typedef struct {
  double rate, cumulative, increment; /* outwards: mol/s, mol, and mol in the last step */
  double pressure;                    /* a well's */
  double mode, control_kind, control_pressure, control_rate;
} ShaleSource;

typedef struct {
  double mesh, setup, solve, assembly, explicit_part, output, total;
} ShaleSeconds;

/* Over the whole run, restarts included. */
typedef struct {
  double linear_solves, linear_iterations, linear_iterations_max, true_residual_max;
  double nonlinear_iterations, rejected_steps;
  double lowest_pressure, highest_pressure;
  double overshoot; /* the most by which the limiter found pressure outside its bounds, Pa */
  ShaleSeconds seconds;
} ShaleStatistics;

/* The last time at which the mesh was too coarse for the drawdown, and the first at which it was
   fine enough; 0 if there is none. See simulation/resolution.c. */
typedef struct {
  double coarse_until, fine_from;
} ShaleResolution;

/* The columns of a row of the history: the first list once, then the second for each source. */
enum { SHALE_ROW_TIME, SHALE_ROW_BALANCE, SHALE_ROW_HAS_FIELDS, SHALE_ROW_SOURCES };
enum { SHALE_ROW_RATE, SHALE_ROW_CUMULATIVE, SHALE_ROW_PRESSURE, SHALE_ROW_PER_SOURCE };

/* The derivative of the run by one parameter; see stepping/tangent.c. */
typedef struct {
  char *name;
  double bounds[2]; /* the state's, for the nearby case */
  Vec pressure[SHALE_LEVELS];
  int well_count;
  size_t capacity;
  double *gas; /* [step + 1][well_count], of the cumulative gas */
} ShaleTangent;

typedef struct {
  PetscInt step;
  PetscInt smooth_steps; /* steps since a control last changed */
  double time;
  double past_steps[SHALE_LEVELS - 1], next_step;
  double bounds[2];           /* of pressure, over every control that the run has known */
  Vec pressure[SHALE_LEVELS]; /* newest first, with their ghosts */
  int source_count;           /* wells, then boundaries */
  ShaleSource *sources;
  size_t row_width, row_capacity;
  double *history; /* [step + 1][row_width] */
  ShaleStatistics statistics;
  ShaleResolution resolution;
  ShaleEnrichment enrichment;
  size_t tangent_count, tangent_capacity;
  ShaleTangent *tangents;
} ShaleState;

PetscErrorCode ShaleStateInit(const ShaleMesh *mesh, int source_count, double pressure,
                              ShaleState *state);
PetscErrorCode ShaleStateClear(ShaleState *state);

/* Makes room for the history up to the present step. */
PetscErrorCode ShaleStateGrowHistory(ShaleState *state);

/* Adds a tangent that is zero at all steps so far. */
PetscErrorCode ShaleStateAddTangent(ShaleState *state, const char *name, int well_count);
/* NULL if there is none of this name, in any case of letters. */
ShaleTangent *ShaleStateFindTangent(const ShaleState *state, const char *name);
/* Keeps only the first few. */
PetscErrorCode ShaleStateKeepTangents(ShaleState *state, size_t count);
/* Makes room for the gas up to a step. */
PetscErrorCode ShaleTangentGrow(ShaleTangent *tangent, PetscInt step);

static inline double *ShaleStateRow(const ShaleState *state, PetscInt step)
{
  return &state->history[step * state->row_width];
}

/* The sum of one of the sources' columns in a row. */
double ShaleStateSum(const ShaleState *state, PetscInt step, int column);
