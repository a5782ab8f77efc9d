/* What the writers of results share. */
#pragma once
#include "fit/forecast/fan.h"
#include "text/json.h"

#define FIT_MSCF_PER_DAY (FIT_MSCF / FIT_DAY)
#define FIT_BCF (1e6 * FIT_MSCF)

/* "p90", "p50" and "p10" */
extern const char *const FitLevelNames[FIT_LEVELS];

/* The keys p90UNIT, p50UNIT and p10UNIT, with the values over factor. With a key, they stand in an
   object of their own. */
void FitWriteRange(ShaleJson *json, const char *key, const char *unit, FitRange range,
                   double factor);
/* KEY_day, and KEY_date unless the date is "". */
void FitWriteTime(ShaleJson *json, const char *key, double time, const char *date);
/* The lists notes, warnings and warning_codes. */
void FitWriteNotices(ShaleJson *json, const ShaleNotices *notices);

/* A field that a spreadsheet shows as the same text, and never takes for a formula. */
void FitWriteCsvText(FILE *file, const char *text);
/* A comma and the number, if it is finite. */
void FitWriteCsvNumber(FILE *file, double value);

/* Writes a file in the job's folder, whole or not at all. Leaves a failure in the job's message. */
typedef void FitWriter(void *context, FILE *file);
bool FitWriteFile(FitJob *job, const char *name, FitWriter *writer, void *context);

/* Wells for a message, as in "a, b, c, d, e and 7 more". Starts as zeros. */
typedef struct {
  int count;
  const char *first, *text;
} FitNames;
void FitNamesAdd(FitJob *job, FitNames *names, const char *name);

/* A line of the terminal's table. */
void FitShowRange(const char *name, FitRange range, double factor, const char *remark);
/* Prints the warnings, each after the name unless that is NULL. */
void FitShowWarnings(const ShaleNotices *notices, const char *name);
