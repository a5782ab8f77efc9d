#include "record/production.h"
#include "base/files.h"

#include <errno.h>
#include <unistd.h>

#define DAY 86400.0

/* Names hold no comma or quote, and stand behind a word, so no spreadsheet runs them. */
static void WriteHeader(FILE *file, const ShaleCase *description)
{
  (void)fputs("time_s,rate_mol_per_s,cumulative_mol", file);
  for (int w = 0; w < description->well_count; w++) {
    const char *name = description->wells[w].place.name;

    (void)fprintf(file, ",well_%s_rate_mol_per_s,well_%s_cumulative_mol,well_%s_pressure_pa", name,
                  name, name);
  }
  for (int b = 0; b < description->boundary_count; b++) {
    const char *name = description->boundaries[b].place.name;

    (void)fprintf(file, ",boundary_%s_rate_mol_per_s,boundary_%s_cumulative_mol", name, name);
  }
  (void)fputs(",rate_sm3_per_day,cumulative_sm3,rate_mscf_per_day,cumulative_mscf,balance_error\n",
              file);
}

static void WriteRow(FILE *file, const ShaleCase *description, const ShaleState *state,
                     PetscInt step)
{
  const double *row = ShaleStateRow(state, step), mscf = 1e3 * SHALE_MOL_PER_SCF;
  const double rate = ShaleStateSum(state, step, SHALE_ROW_RATE),
               gas = ShaleStateSum(state, step, SHALE_ROW_CUMULATIVE);

  (void)fprintf(file, "%.15g,%.15g,%.15g", row[SHALE_ROW_TIME], rate, gas);
  for (int k = 0; k < state->source_count; k++) {
    const double *own = &row[SHALE_ROW_SOURCES + k * SHALE_ROW_PER_SOURCE];

    (void)fprintf(file, ",%.15g,%.15g", own[SHALE_ROW_RATE], own[SHALE_ROW_CUMULATIVE]);
    if (k < description->well_count) (void)fprintf(file, ",%.15g", own[SHALE_ROW_PRESSURE]);
  }
  (void)fprintf(file, ",%.12g,%.12g,%.12g,%.12g,%.3g\n", rate * DAY / SHALE_MOL_PER_SM3,
                gas / SHALE_MOL_PER_SM3, rate * DAY / mscf, gas / mscf, row[SHALE_ROW_BALANCE]);
}

bool ShaleProductionWrite(const char *folder, const ShaleCase *description, const ShaleState *state,
                          PetscInt last, ShaleMessage *message)
{
  char path[PATH_MAX];
  FILE *file;

  (void)snprintf(path, sizeof path, "%s/production.csv", folder);
  file = ShaleFileBegin(path, message);
  if (!file) return false;
  WriteHeader(file, description);
  for (PetscInt step = 1; step <= last; step++) WriteRow(file, description, state, step);
  return ShaleFileEnd(file, path, message);
}

bool ShaleProductionAppend(const char *folder, const ShaleCase *description,
                           const ShaleState *state, ShaleMessage *message)
{
  char path[PATH_MAX];
  FILE *file;
  long length;

  (void)snprintf(path, sizeof path, "%s/production.csv", folder);
  file = fopen(path, "a");
  if (!file) return ShaleFail(message, "cannot write %s: %s", path, strerror(errno));
  length = ftell(file);
  WriteRow(file, description, state, state->step);
  if (fclose(file) == 0) return true;
  ShaleFail(message, "cannot write %s: %s", path, strerror(errno));
  /* Part of a row would read as a wrong number. */
  if (truncate(path, length) != 0) (void)unlink(path);
  return false;
}
