/* A well's path from a deviation survey, or from a table of coordinates. */
#pragma once
#include "case/z_axis.h"
#include "text/text.h"

typedef struct {
  const char *option;          /* such as "-well_a_path", for messages */
  const char *sheet, *columns; /* may be NULL */
  const char *well;            /* whose rows to take from a table of several wells; may be NULL */
  double unit;                 /* metres in a length that names no unit; NaN if not given */
  int start_count;             /* 0, 2 or 3 */
  double start[3];             /* where the first station lies in the mesh */
  double azimuth;              /* for a survey that has none; NaN if not given */
  double interval[2];          /* the measured depths that are open to flow; NaN for all */
  ShaleZAxis z_axis;
} ShaleSurveyOptions;

typedef struct {
  size_t count;
  double *points; /* [count][3], in m: x is east and y north */
  int axes;       /* 2 if the table has nothing vertical */
  /* Where it is unstated which way z grows, z is taken as elevation. If it turns out to be depth,
     the path is mirrored about this z. NaN if there is no such doubt. */
  double mirror;
  double plan_unit; /* metres in the unit that its x and y on the map were given in; or 0 */
} ShaleSurvey;

/* The caller frees survey->points, also after a failure. */
bool ShaleSurveyRead(const char *path, const ShaleTextOptions *text,
                     const ShaleSurveyOptions *options, ShaleSurvey *survey, ShaleMessage *message);
/* The same from a file's bytes; name stands for the file in messages. */
bool ShaleSurveyDecode(const char *name, const void *bytes, size_t size,
                       const ShaleTextOptions *text, const ShaleSurveyOptions *options,
                       ShaleSurvey *survey, ShaleMessage *message);
