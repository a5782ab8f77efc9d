#include "fit/pad/interference.h"
#include "base/hash.h"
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

/* A slice, and the fitted well that each of its wells stands for. */
typedef struct {
  FitPad pad;
  int first;    /* the place of the first well that is no twin beyond the pad */
  double start; /* of the earliest well, until which one step serves and nothing need be closed */
  int fitted[FIT_MOST_PAD_WELLS + 2];
  char names[FIT_MOST_PAD_WELLS + 2][8];
} Layout;

static FitElement *Place(const FitPadWells *pad, const double standardised[], int well,
                         double offset, Layout *laid)
{
  FitResult *fit = pad->wells[well].fit;
  const int k = laid->pad.count++;
  double values[pad->size];

  FindValues(pad, standardised, well, values);
  (void)snprintf(laid->names[k], sizeof *laid->names, "w%d", (unsigned char)k);
  laid->fitted[k] = well;
  laid->pad.wells[k] = (FitPadWell){
      FitElementOf(&fit->job, &fit->model.parameters, values),
      pad->wells[well].row->offset + offset,
      pad->wells[well].start > laid->start ? pad->wells[well].start : 0, laid->names[k]};
  return &laid->pad.wells[k].own;
}

/* The pad itself for row -1, or else the endless row of that well. Beyond an outer well of the pad
   lies its twin in a mirror plane, or untouched rock. */
static void Lay(const FitPadWells *pad, const double standardised[], int row, Layout *laid)
{
  const int last = pad->count - 1;

  *laid = (Layout){.first = row < 0 && !isnan(pad->wells[0].beyond),
                   .start = pad->wells[row < 0 ? pad->first : row].start};
  if (row >= 0) {
    Place(pad, standardised, row, Place(pad, standardised, row, 0, laid)->well_spacing, laid);
    return;
  }
  if (laid->first) Place(pad, standardised, 0, -pad->wells[0].beyond, laid);
  for (int w = 0; w <= last; w++) {
    const FitElement *own = Place(pad, standardised, w, 0, laid);

    if ((!w || w == last) && isnan(pad->wells[w].beyond))
      laid->pad.margins[w > 0] = FitElementReach(own, FIT_STRETCHES - 1, INFINITY) + MARGIN;
  }
  if (!isnan(pad->wells[last].beyond))
    Place(pad, standardised, last, pad->wells[last].beyond, laid);
}

static PetscErrorCode Fill(const FitPadWells *pad, const Layout *laid, const double standardised[],
                           int steps, ShaleInput input)
{
  const FitResult *first = pad->wells[pad->first].fit;
  ShaleWellControl controls[steps];
  double values[pad->size];

  PetscFunctionBeginUser;
  FindValues(pad, standardised, pad->first, values);
  PetscCall(FitSliceFill(&laid->pad, FINENESS, input));
  PetscCall(FitPadFillPhysics(&first->job.arguments, &first->model.parameters, values, input));
  for (int w = 0; w < laid->pad.count; w++) {
    const double *pressure = pad->steps.pressure + laid->fitted[w] * pad->steps.count;
    int count = 0;

    for (int k = 0; k < steps; k++)
      if (!k || pad->steps.time[k + 1] > laid->start)
        controls[count++] =
            (ShaleWellControl){.time = pad->steps.time[k],
                               .type = pressure[k] > 0 ? SHALE_WELL_PRESSURE : SHALE_WELL_SHUT,
                               .pressure = round(pressure[k])};
    PetscCall(ShaleInputSetSchedule(input, laid->names[w], count, controls));
  }
  PetscCall(ShaleInputSetParameter(input, "-time_end", pad->steps.time[steps]));
  PetscCall(ShaleInputSetOptions(input, "-time_steps 1 -time_order 1 -nonlinear_tolerance 1e-2"));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* gas is at well * pad->steps.count + step. A row fills in only its own well's. */
static PetscErrorCode Collect(const FitPadWells *pad, const Layout *laid,
                              ShaleSimulation simulation, int row, int steps, double gas[])
{
  PetscFunctionBeginUser;
  for (int w = laid->first; w < laid->first + (row < 0 ? pad->count : 1); w++) {
    const ShaleWellRecord *records;
    PetscInt count, at = 0;
    double before = 0, now = 0;

    PetscCall(ShaleSimulationGetWellHistory(simulation, w, &count, &records));
    for (int k = 0; k < steps; k++) {
      for (; at < count && records[at].time <= pad->steps.time[k + 1] * (1 + 1e-8); at++)
        now = records[at].cumulative;
      gas[laid->fitted[w] * pad->steps.count + k] =
          fmax(0, now - before) * FitSliceScale(&laid->pad, w);
      before = now;
    }
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static void Run(const FitPadWells *pad, const double standardised[], int row, int steps,
                ShaleSimulation *simulation, double gas[], ShaleMessage *failure)
{
  ShaleInput input = NULL;
  Layout laid;

  Lay(pad, standardised, row, &laid);
  if (!FitTry(ShaleInputCreate(&input), failure) ||
      !FitTry(Fill(pad, &laid, standardised, steps, input), failure) ||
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

static PetscErrorCode Compute(const FitPadWells *pad, int count, const double standardised[],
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

static uint64_t HashInputs(const FitPadWells *pad, int count, const double standardised[],
                           int steps)
{
  const size_t length = (size_t)pad->steps.count;
  uint64_t sum = ShaleHash(steps, ShaleHashWords(pad->steps.time, 0, length + 1));

  for (int w = 0; w < pad->count; w++) {
    sum = ShaleHash(sum + pad->wells[w].fit->model.key, ShaleBits(pad->wells[w].row->offset));
    sum = ShaleHash(sum, ShaleHashWords(pad->steps.pressure + w * length, 0, length));
  }
  return ShaleHash(sum,
                   ShaleHashWords(standardised, 0, (size_t)count * (size_t)FitPadScoreCount(pad)));
}

PetscErrorCode FitInterferenceFind(const FitPadWells *pad, int count, const double standardised[],
                                   int steps, double logs[], FitSlices *slices)
{
  const uint64_t inputs = HashInputs(pad, count, standardised, steps);
  const int size = pad->count * pad->steps.count;
  const size_t all = (size_t)count * (size_t)size;
  int recalled;

  PetscFunctionBeginUser;
  if (!count) PetscFunctionReturn(PETSC_SUCCESS);
  recalled = FitJournalRecall(&slices->journal, inputs, all, logs);
  for (size_t k = 0; recalled && k < all; k++) recalled = !isnan(logs[k]);
  PetscCallMPI(MPI_Bcast(&recalled, 1, MPI_INT, 0, pad->job->comm));
  if (recalled) PetscCallMPI(MPI_Bcast(logs, (int)all, MPI_DOUBLE, 0, pad->job->comm));
  else PetscCall(Compute(pad, count, standardised, steps, logs, &slices->failure));
  if (!recalled && !pad->job->rank) FitJournalRecord(&slices->journal, inputs, all, logs);
  slices->count += count;
  slices->resumed += recalled * count;
  for (int set = 0; set < count; set++) {
    double sum = 0;

    for (int w = 0; w < pad->count; w++) sum += logs[set * size + w * pad->steps.count];
    slices->failed += isnan(sum) ? 1 : 0;
  }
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
