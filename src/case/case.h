/* One validated description of a run, in SI with gas in mol. Its text belongs to its options. */
#pragma once
#include "case/adaptation.h"
#include "case/boundary_pressure.h"
#include "case/grid_options.h"
#include "case/input.h"
#include "case/mesh_source.h"
#include "case/options.h"
#include "case/scheme.h"
#include "case/tables/schedule.h"
#include "case/well_path.h"
#include "case/wellhead.h"
#include "physics/laws.h"
#include "text/notices.h"

#define SHALE_NAME_LENGTH 64
#define SHALE_MAX_REPORTS 1024

/* The name of a well, boundary or rock zone, and where it is. */
typedef struct {
  char name[SHALE_NAME_LENGTH];
  char prefix[96]; /* of its options, for messages: "-well_a_" */
  int box_count;   /* 0, 4 or 6 */
  double box[6];
  const char *group;
} ShalePlace;

typedef enum {
  SHALE_WELL_SINK,  /* the paper's sink, distributed over the fractures in a box or group */
  SHALE_WELL_RADIAL /* radial inflow to a wellbore, through a well index */
} ShaleWellModel;

typedef enum { SHALE_DRAINS_FRACTURES, SHALE_DRAINS_MATRIX, SHALE_DRAINS_BOTH } ShaleWellDrains;

typedef struct {
  ShalePlace place;
  ShaleWellModel model;
  ShaleWellDrains drains;
  ShaleWellPath path;
  ShaleWellPipes pipes;
  bool pressure_given;
  double radius, skin;    /* of a radial well */
  double permeability;    /* kappa_w, of a sink */
  bool never_injects;     /* it closes when its pressure is above the fractures' */
  ShaleSchedule schedule; /* from time 0 on, each control with its pressure */
} ShaleWellCase;

typedef struct {
  ShalePlace place;
  ShaleBoundaryPressure pressure;
  double flux; /* inwards, mol/(m^2 s); NaN for a pressure */
} ShaleBoundaryCase;

typedef enum { SHALE_ZONE_EITHER = -1, SHALE_ZONE_MATRIX, SHALE_ZONE_FRACTURE } ShaleZoneKind;

/* What a zone leaves as it is, is NaN. */
typedef struct {
  ShalePlace place;
  ShaleZoneKind kind;
  int permeability_count;
  double permeability[3], normal_permeability, porosity, aperture;
  double opens;     /* a time; see fem/opening.h */
  bool one_of_many; /* a box of a table, which may hold no element */
} ShaleZoneCase;

typedef struct {
  int permeability_count;
  double permeability[3], porosity; /* kappa_m, m^2; phi */
  double fracture_permeability, fracture_porosity, aperture, thickness;
  double transfer;          /* zeta, 1/m */
  double diffusion;         /* (1 - S_w) D, m^2/s */
  double surface_diffusion; /* D_s, m^2/s */
  /* The most gas that the rock adsorbs is bulk_capacity + (1 - phi) solid_capacity, mol/m^3. */
  double bulk_capacity, solid_capacity;
  double pore_capacity; /* the most that fits into a m^3 of pores, mol; 0 if it takes no space */
  bool heterogeneous;
  PetscInt seed;
  double correlation_length, permeability_decades, porosity_variation;
  ShaleGrid grid;
  ShaleGridFile *grid_file;
  ShaleMeshGrid *mesh_grid; /* see ShaleGridRockLoad */
  int zone_count;
  ShaleZoneCase *zones;
} ShaleRockCase;

typedef enum { SHALE_MASS_AUTO, SHALE_MASS_LUMPED, SHALE_MASS_CONSISTENT } ShaleMass;

typedef struct {
  const ShaleScheme *scheme;
  double end;
  PetscInt steps; /* 0 for error control */
  PetscInt order;
  double tolerance, first_step, largest_step;
  int report_count;
  double reports[SHALE_MAX_REPORTS];
  ShaleMass mass;
  bool limiter, resolve_rows;
  double nonlinear_tolerance, linear_tolerance;
  PetscInt nonlinear_iterations;
  PetscInt preconditioner_lag; /* 0 to choose */
  PetscInt online_functions;   /* the most that -scheme multiscale keeps */
} ShaleTimeCase;

typedef struct {
  const char *folder, *restart;
  PetscInt every;
  int probe_count;
  double probe[6];
  PetscInt probe_points;
  PetscInt checkpoint_every, checkpoints_kept, stop_after;
  double checkpoint_interval, progress_interval;
  bool resume, overwrite, quiet;
  int sensitivity_count;
  char **sensitivities; /* the names of options, without their dash */
} ShaleOutputCase;

typedef struct {
  ShaleOptions options;
  ShaleNotices *notices; /* whoever uses the description may add to these */
  ShaleTextOptions text;
  ShaleMeshSource mesh;
  ShaleZAxis z_axis;
  ShalePhysics physics;
  ShaleRockCase rock;
  double initial_pressure;
  /* The range of pressure, and whether it holds for sure: a flux boundary can push past it. */
  double bounds[2];
  bool bounded_below, bounded_above;
  int well_count, boundary_count;
  ShaleWellCase *wells;
  ShaleBoundaryCase *boundaries;
  ShaleTimeCase time;
  ShaleAdaptation adaptation;
  ShaleOutputCase output;
} ShaleCase;

/* Reads PETSc's current options database. A mistake is left in options.message, so that the caller
 * can first look for a mistyped name, which often is its cause. The input filled that database, and
 * must outlast the case. Files are also looked for in its folders, and where the earlier case found
 * them; either may be NULL. */
PetscErrorCode ShaleCaseCreate(const ShaleCase *earlier, const struct ShaleInput *input,
                               ShaleCase **description);
PetscErrorCode ShaleCaseDestroy(ShaleCase **description);

/* Makes the bounds hold pressures that only the mesh could tell. The case's gas must cover them. */
void ShaleCaseWidenBounds(ShaleCase *description, double lowest, double highest);
/* Of the wells' controls and the report times, which a restart may change. A whole number. */
double ShaleCaseHashControls(const ShaleCase *description);
/* Whether the run's mesh is in no file of the user's, so that a restart needs a copy. */
bool ShaleCaseMakesMesh(const ShaleCase *description);

/* The parts of ShaleCaseCreate. */
void ShaleCaseReadFluid(ShaleCase *description);
void ShaleCaseReadRock(ShaleCase *description, const ShaleCase *earlier);
void ShaleCaseReadPlaces(ShaleCase *description);
void ShaleCaseReadFaults(ShaleCase *description);        /* from the rock's normal permeabilities */
void ShaleCaseReadSensitivities(ShaleCase *description); /* after all that it may name */
void ShaleCaseReadSchedule(ShaleCase *description, const struct ShaleInput *input);
