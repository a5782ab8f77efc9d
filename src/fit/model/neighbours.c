/* Wells are taken to be drawn from one normal population of the standardised parameters. Each of n
   neighbours' fits has a posterior with the mean m_i and the covariance S_i. A step of expectation
   and maximisation from the usual prior, which counts as one more well with m = 0 and S = I, gives

     mean       = sum m_i / (n + 1),
     covariance = sum (S_i + (m_i - mean) (m_i - mean)^T) / (n + 1).

   So the spread is that between the neighbours, plus what their own data left open. */
#include "fit/model/neighbours.h"
#include "fit/match/dense.h"
#include "text/json.h"

#include <dirent.h>
#include <sys/stat.h>

typedef struct {
  FitJob *job;
  FitParameters *parameters; /* mean and factor take the sums of z and of z z^T */
  double *z;
  int wells, *informed; /* the neighbours, and for each parameter those that fitted it */
} Pool;

static bool IsSameFile(const char *a, const char *b)
{
  struct stat first, second;

  return a && b && !stat(a, &first) && !stat(b, &second) && first.st_dev == second.st_dev &&
         first.st_ino == second.st_ino;
}

/* A parameter of a fit without samples counts by its P90, P50 and P10, and one that the neighbour
   did not fit by its usual prior. */
static void Add(Pool *pool, const ShaleJsonValue *fitted)
{
  const FitParameters *parameters = pool->parameters;
  const ShaleJsonValue *any = ShaleJsonAt(fitted->items, "samples");
  const size_t count = any && any->count ? any->count : 1;
  const int n = parameters->count;

  for (size_t s = 0; s < count; s++) {
    for (int j = 0; j < n; j++) {
      const FitParameter *parameter = &parameters->items[j];
      const ShaleJsonValue *own = ShaleJsonAt(fitted, parameter->name + 1);
      const ShaleJsonValue *samples = ShaleJsonAt(own, "samples");
      const double low = ShaleJsonNumberAt(own, "p90"), high = ShaleJsonNumberAt(own, "p10");
      const bool sampled = samples && samples->count == count;
      const double value = sampled ? samples->items[s].number : ShaleJsonNumberAt(own, "p50");
      const bool known = isfinite(value + low + high);
      const double deviation = !known    ? 1
                               : sampled ? 0
                                         : (FitParameterStandardise(parameter, high) -
                                            FitParameterStandardise(parameter, low)) /
                                               (2 * FIT_P10_DEVIATIONS);

      pool->z[j] = known ? FitParameterStandardise(parameter, value) : 0;
      pool->informed[j] += known && !s;
      parameters->mean[j] += pool->z[j] / (double)count;
      parameters->factor[j * n + j] += deviation * deviation / (double)count;
    }
    for (int k = 0; k < n * n; k++)
      parameters->factor[k] += pool->z[k / n] * pool->z[k % n] / (double)count;
  }
  pool->wells++;
}

/* The well's own earlier fit would count its data twice, and a poor fit tells nothing. */
static bool Read(Pool *pool, const char *folder)
{
  FitJob *job = pool->job;
  const char *path = FitFormat(job, "%s/fit.json", folder), *reason = NULL;
  ShaleJsonValue fit = {0};
  struct stat status;

  if (stat(path, &status)) return false;
  if (ShaleJsonRead(path, &fit, &job->message)) {
    const ShaleJsonValue *fitted = ShaleJsonAt(&fit, "parameters");
    const char *state = ShaleJsonTextAt(&fit, "status"), *well = ShaleJsonTextAt(&fit, "well");
    const char *name =
        FitText(job, "-name") ? FitText(job, "-name") : FitText(job, "-history_well");

    if (!fitted || !fitted->count) ShaleFail(&job->message, "%s holds no fitted parameters", path);
    else if (IsSameFile(folder, job->folder) ||
             (IsSameFile(ShaleJsonTextAt(&fit, "history"), job->path) &&
              (!name || (well && !strcmp(well, name)))))
      reason = "it is this well's own fit";
    else if (state && strcmp(state, "ok") != 0) reason = "its status is not ok";
    else Add(pool, fitted);
    if (reason) ShaleNote(&job->notices, "-prior_from leaves out %s: %s", folder, reason);
  }
  ShaleJsonDestroy(&fit);
  return true;
}

static void ReadAll(Pool *pool, const char *folder)
{
  struct dirent **entries;

  if (Read(pool, folder)) return;
  const int count = scandir(folder, &entries, NULL, alphasort);

  for (int i = 0; i < count; i++) {
    if (entries[i]->d_name[0] != '.')
      Read(pool, FitFormat(pool->job, "%s/%s", folder, entries[i]->d_name));
    free(entries[i]);
  }
  if (count >= 0) free((void *)entries);
}

PetscErrorCode FitLearnFromNeighbours(FitJob *job, FitParameters *parameters)
{
  const char *folder = FitText(job, "-prior_from"), *unknown = "";
  const int n = parameters->count;
  Pool pool = {job, parameters, FitAllocate(job, (size_t)n, sizeof(double)), 0,
               FitAllocate(job, (size_t)n, sizeof(int))};

  PetscFunctionBeginUser;
  if (!folder) PetscFunctionReturn(PETSC_SUCCESS);
  parameters->mean = FitAllocate(job, (size_t)n, sizeof(double));
  parameters->factor = FitAllocate(job, (size_t)n * (size_t)n, sizeof(double));
  ReadAll(&pool, folder);
  if (!pool.wells)
    ShaleFail(&job->message,
              "-prior_from: %s holds no sound fit of another well; give the -output "
              "folder of a well or of many",
              folder);
  for (int j = 0; j < n; j++) {
    parameters->mean[j] /= pool.wells + 1;
    if (!pool.informed[j])
      unknown =
          FitFormat(job, "%s%s%s", unknown, unknown[0] ? ", " : "", parameters->items[j].name + 1);
  }
  for (int k = 0; k < n * n; k++)
    parameters->factor[k] = (parameters->factor[k] + (k % (n + 1) == 0)) / (pool.wells + 1) -
                            parameters->mean[k / n] * parameters->mean[k % n];
  PetscCall(FitFactor(n, parameters->factor));
  ShaleNote(&job->notices, "The prior comes from the fits of %d neighbours in %s", pool.wells,
            folder);
  if (unknown[0])
    ShaleWarn(&job->notices, "prior_not_learnt",
              "No neighbour's fit has %s, so the usual prior holds there", unknown);
  PetscFunctionReturn(PETSC_SUCCESS);
}
