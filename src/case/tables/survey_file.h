/* The habits of survey reports, and the checks that catch a survey in other units than it seems. */
#pragma once
#include "case/tables/trajectory.h"
#include "text/table/columns.h"

/* Metres in the file's units; 0 where it states none, and NaN for one that is not known. */
typedef struct {
  double depth, plan;
} ShaleSurveyUnits;

/* From the comments above a well trace that Petrel exported. */
ShaleSurveyUnits ShaleSurveyStatedUnits(const void *bytes, size_t size);

/* The column whose name holds one of the words, as "Azim True" does; one from grid north wins. */
int ShaleSurveyAngleColumn(const ShaleTable *table, const char *words);

/* Makes numbers of offsets such as "100.0 S". signs has the positive and the negative letter. */
void ShaleSurveyCompassSigns(ShaleTable *table, int column, const char *signs);

/* Of a table with several wells, leaves the rows of this one, which may be NULL. */
bool ShaleSurveyChooseWell(ShaleTable *table, const char *well, ShaleMessage *message);

/* Refuses plain angles that look like radians. */
bool ShaleSurveyCheckAngles(const ShaleTable *table, const ShaleTrajectory *rows, int inclination,
                            ShaleMessage *message);

/* Refuses coordinates that do not add up to the measured depth. */
bool ShaleSurveyCheckLength(const ShaleTable *table, const ShaleTrajectory *rows,
                            ShaleMessage *message);
