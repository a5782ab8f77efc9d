#include "fit/pad/interference.h"
#include "fit/pad/slice.h"

#define FINENESS 0.8
#define MARGIN 150.0 /* m of rock beyond the longest fractures of the outer wells */
#define FLOOR 0.02   /* of the endless row's gas; it keeps ln I finite for a well that is closed */

/* The slice has one gas and one rock but for each well's element: those of the mean standardised
 * parameters. */
static void FindValues(const FitPadWells *pad, const double standardised[], int well,
                       double values[])
{
  const FitParameters *parameters = &pad->wells[well].fit->model.parameters;
  const FitParameters *shared = &pad->wells[pad->first].fit->model.parameters;

  for (int i = 0; i < pad->size; i++) {
    const char *name = parameters->items[i].name;
    double mean = 0;

    for (int w = 0; w < pad->count; w++) mean += standardised[w * pad->size + i] / pad->count;
    values[i] = FitElementReads(name) && strcmp(name, "-stimulated_share") != 0
                    ? FitParameterValue(&parameters->items[i], standardised[well * pad->size + i])
                    : FitParameterValue(&shared->items[i], mean);
  }
}

/* The pad itself for row -1, or else the endless row of that well. */
static FitPad Lay(const FitPadWells *pad, const double standardised[], int row, char names[][8])
{
  FitPad laid = {.count = row < 0 ? pad->count : 2};
  double values[pad->size];

  for (int k = 0; k < laid.count; k++) {
    const int w = row < 0 ? k : row;
    FitResult *fit = pad->wells[w].fit;

    FindValues(pad, standardised, w, values);
    const FitElement own = FitElementOf(&fit->job, &fit->model.parameters, values);

    (void)snprintf(names[k], sizeof *names, "w%d", (unsigned char)k);
    laid.wells[k] = (FitPadWell){own, row < 0 ? pad->wells[w].row->offset : k * own.well_spacing,
                                 pad->wells[w].start, names[k]};
    if (row < 0 && (!k || k + 1 == laid.count))
      laid.margins[k > 0] = FitElementReach(&own, FIT_STRETCHES - 1, INFINITY) + MARGIN;
  }
  return laid;
}

static PetscErrorCode Fill(const FitPadWells *pad, const FitPad *laid, const double standardised[],
                           int row, int steps, ShaleInput input)
{
  const FitResult *first = pad->wells[pad->first].fit;
  ShaleWellControl controls[steps];
  double values[pad->size];

  PetscFunctionBeginUser;
  FindValues(pad, standardised, pad->first, values);
  PetscCall(FitSliceFill(laid, FINENESS, input));
  PetscCall(FitPadFillPhysics(&first->job.arguments, &first->model.parameters, values, input));
  for (int w = 0; w < laid->count; w++) {
    const double *pressure = pad->steps.pressure + (row < 0 ? w : row) * pad->steps.count;

    for (int k = 0; k < steps; k++)
      controls[k] =
          (ShaleWellControl){.time = pad->steps.time[k],
                             .type = pressure[k] > 0 ? SHALE_WELL_PRESSURE : SHALE_WELL_SHUT,
                             .pressure = round(pressure[k])};
    PetscCall(ShaleInputSetSchedule(input, laid->wells[w].name, steps, controls));
  }
  PetscCall(ShaleInputSetParameter(input, "-time_end", pad->steps.time[steps]));
  PetscCall(ShaleInputSetOptions(input, "-time_steps 1 -time_order 1"));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* gas is at well * pad->steps.count + step. A row fills in only its own well's. */
static PetscErrorCode Collect(const FitPadWells *pad, const FitPad *laid,
                              ShaleSimulation simulation, int row, int steps, double gas[])
{
  PetscFunctionBeginUser;
  for (int w = 0; w < (row < 0 ? pad->count : 1); w++) {
    const ShaleWellRecord *records;
    PetscInt count, at = 0;
    double before = 0, now = 0;

    PetscCall(ShaleSimulationGetWellHistory(simulation, w, &count, &records));
    for (int k = 0; k < steps; k++) {
      for (; at < count && records[at].time <= pad->steps.time[k + 1] * (1 + 1e-8); at++)
        now = records[at].cumulative;
      gas[(row < 0 ? w : row) * pad->steps.count + k] =
          fmax(0, now - before) * FitSliceScale(laid, w);
      before = now;
    }
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static void Run(const FitPadWells *pad, const double standardised[], int row, int steps,
                ShaleSimulation *simulation, double gas[], ShaleMessage *failure)
{
  char names[FIT_MOST_PAD_WELLS][8];
  const FitPad laid = Lay(pad, standardised, row, names);
  ShaleInput input = NULL;

  if (!FitTry(ShaleInputCreate(&input), failure) ||
      !FitTry(Fill(pad, &laid, standardised, row, steps, input), failure) ||
      !FitSliceRun(input, simulation, failure) ||
      !FitTry(Collect(pad, &laid, *simulation, row, steps, gas), failure))
    gas[PetscMax(row, 0) * pad->steps.count] = NAN;
  (void)ShaleInputDestroy(&input);
}

/* Whether two sets give the well the same endless row. */
static bool AreSame(const FitPadWells *pad, const double a[], const double b[], int well)
{
  double first[pad->size], second[pad->size];
  bool same = true;

  FindValues(pad, a, well, first);
  FindValues(pad, b, well, second);
  for (int i = 0; i < pad->size; i++) same = same && first[i] == second[i];
  return same;
}

/* While the well is shut, or beyond the steps that were run, I stays as it was. Before the well's
   first gas it is that of its first step. */
static void Divide(int steps, int count, const double own[], const double row[], double logs[])
{
  int first = 0;

  while (first + 1 < steps && !(row[first] > 0)) first++;
  for (int k = 0; k < count; k++) {
    const int at = PetscMax(k, first);

    logs[k] = at < steps && row[at] > 0 ? log((own[at] / row[at] + FLOOR) / (1 + FLOOR))
              : k                       ? logs[k - 1]
                                        : 0;
  }
}

PetscErrorCode FitInterferenceFind(const FitPadWells *pad, int count, const double standardised[],
                                   int steps, double logs[], ShaleMessage *failure)
{
  const FitJob *job = pad->job;
  const int n = FitPadScoreCount(pad), length = pad->steps.count, size = pad->count * length;
  ShaleSimulation simulation = NULL;
  double *gas; /* each set's pad, and then its rows */
  int task = 0;

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc1(2 * count * size, &gas));
  for (int row = -1; row < pad->count; row++)
    for (int set = 0; set < count; set++)
      if ((row < 0 || !set || !AreSame(pad, standardised, standardised + set * n, row)) &&
          task++ % job->size == job->rank)
        Run(pad, standardised + set * n, row, steps, &simulation,
            gas + (2 * set + (row >= 0)) * size, failure);
  PetscCall(ShaleSimulationDestroy(&simulation));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, gas, 2 * count * size, MPI_DOUBLE, MPI_SUM, job->comm));
  for (int set = 0; set < count; set++)
    for (int w = 0; w < pad->count; w++) {
      const int twin = AreSame(pad, standardised, standardised + set * n, w) ? 0 : set;
      const double *own = gas + 2 * set * size, *row = gas + (2 * twin + 1) * size + w * length;
      double *result = logs + set * size + w * length;

      Divide(steps, length, own + w * length, row, result);
      for (int k = 0; k < length && isnan(own[0] + row[0]); k++) result[k] = NAN;
    }
  PetscCall(PetscFree(gas));
  PetscCall(ShaleMessageShare(job->comm, failure));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* ln I is linear in time between the steps' middles. */
void FitInterferenceApply(const FitPadWells *pad, int well, const double logs[], double error,
                          const FitSchedule *schedule, int count, double gas[])
{
  const FitSchedule *steps = &pad->steps;
  const double *own = logs + well * steps->count;

  for (int row = 0, k = 1; row < count; row++) {
    const double time = pad->wells[well].shift + FitMiddle(schedule, row);

    while (k + 1 < steps->count && FitMiddle(steps, k) < time) k++;
    const double share =
        (time - FitMiddle(steps, k - 1)) / (FitMiddle(steps, k) - FitMiddle(steps, k - 1));

    gas[row] *= exp(exp(FIT_INTERFERENCE_ERROR * error) *
                    (own[k - 1] + PetscClipInterval(share, 0, 1) * (own[k] - own[k - 1])));
  }
}
