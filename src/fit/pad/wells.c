#include "fit/pad/wells.h"
#include "fit/history/sheet.h"
#include "text/table/times.h"

#define CLOSEST 10.0        /* m between two wells */
#define PRESSURES_APART 0.1 /* the share by which initial pressures may differ in silence */
/* A step's length, over the time since a well started or stopped, and since the fitted time. */
#define GROWTH 1.0
#define FUTURE_GROWTH 0.8
enum { SEEN_STEPS = 16 };

bool FitPadCheckTable(FitJob *job, const FitWellTable *table)
{
  if (table->count < 2 || table->count > FIT_MOST_PAD_WELLS)
    return ShaleFail(&job->message, "%s has %d wells, and a pad has 2 to %d", table->path,
                     table->count, FIT_MOST_PAD_WELLS);
  for (const FitWellRow *row = table->rows; row < table->rows + table->count; row++)
    if (!(fabs(row->offset) < 1e8))
      return ShaleFail(&job->message,
                       "%s:%ld: the well %.60s needs an offset, its place across the pad",
                       table->path, row->line, row->well);
  for (const FitWellRow *a = table->rows; a < table->rows + table->count; a++)
    for (const FitWellRow *b = table->rows; b < a; b++)
      if (fabs(a->offset - b->offset) < CLOSEST)
        return ShaleFail(&job->message,
                         "%s: the wells %.60s and %.60s lie in one place, or under %g m apart; the "
                         "model has one layer of parallel wells",
                         table->path, b->well, a->well, CLOSEST);
  return !job->message.text[0];
}

void FitPadSetSpacing(FitJob *job, const FitWellTable *table, const char *path, FitPadMember *well,
                      ShaleArguments *arguments)
{
  double gaps[2] = {INFINITY, INFINITY};
  FitJob reading;

  FitJobInit(PETSC_COMM_SELF, arguments, &reading);
  reading.path = path;
  FitSheetRead(&reading, false);
  well->beyond = FitNumber(&reading, "-well_spacing");
  if (reading.message.text[0])
    ShaleFail(&job->message, "%s: %s", well->row->well, reading.message.text);
  FitJobClear(&reading);
  for (const FitWellRow *other = table->rows; other < table->rows + table->count; other++) {
    const double gap = other->offset - well->row->offset;

    if (other != well->row) gaps[gap > 0] = fmin(gaps[gap > 0], fabs(gap));
  }
  for (int side = 0; side < 2; side++)
    if (isinf(gaps[side])) gaps[side] = isnan(well->beyond) ? gaps[!side] : well->beyond;
  ShaleArgumentsAdd(arguments, "-well_spacing", FitFormat(job, "%.10g", (gaps[0] + gaps[1]) / 2));
}

/* The moment of the well's time 0, which is a date or else a time. NaN if it has neither. */
static double FindOrigin(FitJob *job, const FitPadMember *well, bool *dated)
{
  const FitWellRow *row = well->row;
  double date = well->fit->records.wells->date;

  *dated = !isnan(date) || row->start_date;
  if (!isnan(date) && (row->start_date || !isnan(row->start)))
    ShaleNote(&job->notices, "The dates of a history hold in place of its start in -pad");
  if (isnan(date) && row->start_date)
    ShaleDateOption("-pad: start", row->start_date, FitText(job, "-date_order"), &date,
                    &job->message);
  if (!*dated && (fabs(row->start) > 3.2e9 || (row->start != 0 && fabs(row->start) < FIT_DAY / 2)))
    ShaleFail(&job->message,
              "-pad: %.60s starts after %g seconds; give the unit, as in 'start (day)'", row->well,
              row->start);
  return *dated ? date : row->start;
}

static void FindStarts(FitPadWells *pad)
{
  FitJob *job = pad->job;
  double earliest = INFINITY, first = INFINITY;
  int dated_count = 0, unknown = 0;

  for (FitPadMember *well = pad->wells; well < pad->wells + pad->count; well++) {
    bool dated;

    well->shift = FindOrigin(job, well, &dated);
    dated_count += dated;
    unknown += isnan(well->shift) ? 1 : 0;
    if (isnan(well->shift)) well->shift = 0;
    earliest = fmin(earliest, well->shift);
  }
  if (dated_count && dated_count < pad->count)
    ShaleFail(&job->message,
              "-pad: only some histories have dates; give the others a date as start");
  if (!dated_count) FitWarnOfIdle(job, "-date_order", "on a pad without dates");
  if (unknown)
    ShaleNote(&job->notices, "%d wells have no dates and no start, and start at time 0", unknown);
  for (int w = 0; w < pad->count; w++) {
    FitPadMember *well = &pad->wells[w];

    well->shift -= earliest;
    well->start = well->shift + well->fit->records.wells->records->start;
    if (well->start < first) pad->first = w;
    first = fmin(first, well->start);
  }
}

static void CheckAlike(FitPadWells *pad)
{
  const FitResult *first = pad->wells[pad->first].fit;

  pad->size = first->model.parameters.count;
  for (int w = 0; w < pad->count; w++) {
    const FitResult *fit = pad->wells[w].fit;
    bool same = fit->model.parameters.count == pad->size;

    for (int i = 0; same && i < pad->size; i++)
      same = !strcmp(fit->model.parameters.items[i].name, first->model.parameters.items[i].name);
    if (!fit->model.element)
      ShaleFail(&pad->job->message, "-pad makes its own model; leave out -mesh and -fractures");
    if (!same)
      ShaleFail(&pad->job->message,
                "-pad: %.60s and %.60s have other parameters to fit; give an option for all wells "
                "or for none",
                first->name, fit->name);
    if (fabs(fit->model.initial_pressure / first->model.initial_pressure - 1) > PRESSURES_APART)
      ShaleWarn(&pad->job->notices, "pad_pressures_differ",
                "The initial pressures of %s and %s differ by over %.0f %%. Give each well that of "
                "the untouched rock: the model finds what its neighbours took",
                first->name, fit->name, 100 * PRESSURES_APART);
  }
}

static double TimeOf(const FitPadMember *well, int row)
{
  return well->shift + well->fit->history.rows.time[row];
}

/* The first start of a well, or start or end of a shut-in that lasts so long, after a time. A
   shut-in's are left out if they follow that time too closely. */
static double NextEvent(const FitPadWells *pad, double time, double shortest)
{
  double next = INFINITY;

  for (const FitPadMember *well = pad->wells; well < pad->wells + pad->count; well++) {
    const FitSchedule *rows = &well->fit->history.rows;

    if (well->start > time * (1 + 1e-6)) next = fmin(next, well->start);
    for (int first = 0, end = 0; first < well->fit->history.seen; first = ++end) {
      while (end < rows->count && rows->pressure[end] == 0) end++;
      for (int k = 0; k < 2 && rows->time[end] - rows->time[first] >= shortest; k++)
        if (TimeOf(well, k ? end : first) > time + shortest / 2)
          next = fmin(next, TimeOf(well, k ? end : first));
    }
  }
  return next;
}

static void ListSteps(FitPadWells *pad)
{
  double until = 0, end = 0, event = 0, now = 0, *time = NULL;
  size_t count = 0, capacity = 0;

  for (const FitPadMember *well = pad->wells; well < pad->wells + pad->count; well++) {
    until = fmax(until, TimeOf(well, well->fit->history.seen));
    end = fmax(end, TimeOf(well, well->fit->history.rows.count));
  }
  for (const double usual = until / SEEN_STEPS; now < end;) {
    const double next = NextEvent(pad, now, usual / 4.5),
                 stop = fmin(next, now < until ? until : end);
    const double length = now < until ? PetscClipInterval(GROWTH * (now - event), usual / 4, usual)
                                      : fmax(usual, FUTURE_GROWTH * (now - until));

    now = now + 1.4 * length < stop ? now + length : stop;
    if (now == next) event = now;
    if (!ShaleReserve(&time, &capacity, count, sizeof *time)) abort();
    time[count++] = now;
    if (now <= until) pad->seen = (int)count;
  }
  pad->steps =
      (FitSchedule){.count = (int)count, .time = FitAllocate(pad->job, count + 1, sizeof *time)};
  if (time) memcpy(pad->steps.time + 1, time, count * sizeof *time);
  free(time);
}

/* The root of the mean square over the rows that flow, as a share of the initial pressure. A step
   in which the well is mostly shut is shut. Its last row goes on to the pad's end. */
static double PressureIn(const FitPadMember *well, double start, double end)
{
  const FitSchedule *rows = &well->fit->history.rows;
  double squares = 0, flowing = 0;

  for (int row = 0; row < rows->count; row++) {
    const double length = fmin(end, row + 1 < rows->count ? TimeOf(well, row + 1) : end) -
                          fmax(start, TimeOf(well, row));

    if (length <= 0 || rows->pressure[row] == 0) continue;
    squares += length * PetscSqr(rows->pressure[row]);
    flowing += length;
  }
  return flowing > (end - start) / 2 ? sqrt(squares / flowing) / well->fit->model.initial_pressure
                                     : 0;
}

static int ByOffset(const void *a, const void *b)
{
  const double x = ((const FitPadMember *)a)->row->offset,
               y = ((const FitPadMember *)b)->row->offset;

  return (x > y) - (x < y);
}

bool FitPadWellsFind(FitJob *job, int count, const FitPadMember wells[], FitPadWells *pad)
{
  FitSchedule *steps = &pad->steps;

  *pad = (FitPadWells){.job = job, .count = count};
  memcpy(pad->wells, wells, (size_t)count * sizeof *wells);
  qsort(pad->wells, (size_t)count, sizeof *pad->wells, ByOffset);
  FindStarts(pad);
  CheckAlike(pad);
  if (job->message.text[0]) return false;
  ListSteps(pad);
  steps->pressure = FitAllocate(job, (size_t)count * (size_t)steps->count, sizeof(double));
  for (int w = 0; w < count; w++) {
    if (w)
      pad->wells[w].first_observation =
          pad->wells[w - 1].first_observation + pad->wells[w - 1].fit->periods.observation_count;
    for (int k = 0; k < steps->count; k++)
      steps->pressure[w * steps->count + k] =
          pad->wells[pad->first].fit->model.initial_pressure *
          PressureIn(&pad->wells[w], steps->time[k], steps->time[k + 1]);
  }
  return true;
}
