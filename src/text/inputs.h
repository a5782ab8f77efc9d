/* The simulator's input tables, checked and in SI. Each Destroy accepts a zeroed struct. */
#pragma once
#include "text/text.h"

/* Gas properties: at least two rows, with pressure and p/Z rising. */
typedef struct {
  size_t count;
  double *pressure, *z_factor, *viscosity;
} ShaleGasTable;

bool ShaleGasTableRead(const char *path, const ShaleTextOptions *options, ShaleGasTable *table,
                       ShaleMessage *message);
void ShaleGasTableDestroy(ShaleGasTable *table);

typedef enum { SHALE_CONTROL_PRESSURE, SHALE_CONTROL_RATE, SHALE_CONTROL_SHUT } ShaleControlKind;

/* A well's control from a time on. */
typedef struct {
  double time;
  char well[64]; /* "" for every well */
  ShaleControlKind kind;
  double pressure; /* the target, or the limit of a rate; NaN if the row gives none */
  double rate;     /* positive when producing */
  long line;
} ShaleControl;

/* Controls, sorted by time. */
typedef struct {
  size_t count;
  ShaleControl *controls;
} ShaleSchedule;

bool ShaleScheduleRead(const char *path, const ShaleTextOptions *options, ShaleSchedule *schedule,
                       ShaleMessage *message);
void ShaleScheduleDestroy(ShaleSchedule *schedule);

/* Rock properties on a Cartesian grid, x fastest. What the file does not give is NULL. */
typedef struct {
  size_t cells[3];
  double *edges[3]; /* cells[d] + 1 rising positions, or NULL if the file has none */
  bool from_top;    /* Eclipse order: the last axis that has several cells counts down */
  double *porosity;
  double *permeability[3]; /* along x, y and z; only [0] if isotropic */
} ShaleGrid;

/* cells is the user's -grid_cells, or zeros to take the shape from the file. */
bool ShaleGridRead(const char *path, const ShaleTextOptions *options, const size_t cells[3],
                   ShaleGrid *grid, ShaleMessage *message);
void ShaleGridDestroy(ShaleGrid *grid);

/* The same three from decoded text; name stands for the file in messages. */
bool ShaleGasTableParse(const char *name, const char *text, ShaleGasTable *table,
                        ShaleMessage *message);
bool ShaleScheduleParse(const char *name, const char *text, ShaleSchedule *schedule,
                        ShaleMessage *message);
bool ShaleGridParse(const char *name, const char *text, const size_t cells[3], size_t max_cells,
                    ShaleGrid *grid, ShaleMessage *message);
