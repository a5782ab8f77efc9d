/* A row's period starts at its time or ends there, and reaches to the neighbouring row unless rows
   are missing in between. Which of the two holds is settled for all rows at once, by dynamic
   programming (Viterbi's algorithm): each row gets one of the usual lengths or its own step, so
   that

     sum |ln(rate_i / rate_i-1)| + the costs below

   is least. So a half-year's volume among months fills its half-year, and a month's does not. */
#include "case/history/spans.h"

#include "text/dates.h"

#include <stdlib.h>
#include <string.h>

#define DAY 86400.0
#define MONTH (365.25 * DAY / 12)
#define SLACK 0.12 /* months differ in length by less than this share */

#define GAP_COST 0.3    /* of missing rows */
#define SWITCH_COST 1.0 /* of a change to another usual length; twice that in the open last row */
#define IRREGULAR_COST 1.2 /* of the first row that has its own length */
#define FURTHER_COST 0.25  /* of each further one */
#define FORBIDDEN 1e6

static const double calendar[] = {3600, DAY, 7 * DAY, MONTH, 3 * MONTH, 6 * MONTH, 12 * MONTH};
enum { CALENDAR = sizeof calendar / sizeof *calendar, MOST_STATES = CALENDAR + 2 };

typedef struct {
  ShaleEntries *in;
  ShaleEntry *entries;
  size_t count;
  double date; /* of the clock's 0, or NaN */
  ShaleRole role;
  bool ending;
  int usual_count;
  double usual[MOST_STATES];
} Spans;

ShaleRole ShaleLeadingRole(const ShaleEntries *in)
{
  for (ShaleRole role = 0; !in->layout->insisted && role <= SHALE_ROLE_CUMULATIVE; role++)
    for (size_t i = 0; i < in->count; i++)
      if (!isnan(in->entries[i].value[role])) return role;
  return in->layout->gas;
}

static bool Fills(double step, double length)
{
  return fabs(step - length) <= SLACK * fmin(length, MONTH);
}

/* From row i to the next; infinite beyond the rows. */
static double Step(const Spans *spans, size_t i)
{
  return i < spans->count - 1 ? spans->entries[i + 1].time - spans->entries[i].time : INFINITY;
}

/* Whether the step after row i is one of three equal ones in a row. */
static bool InRun(const Spans *spans, size_t i, double length)
{
  int run = 0;

  for (size_t k = i < 2 ? 0 : i - 2; k <= i + 2 && run < 3; k++)
    run = Fills(Step(spans, k), length) ? run + 1 : 0;
  return run == 3;
}

static bool IsUsual(const Spans *spans, double length, size_t *filled)
{
  size_t count = 0;
  bool run = false;

  for (size_t i = 0; i + 1 < spans->count; i++) {
    if (!Fills(Step(spans, i), length)) continue;
    count++;
    run = run || InRun(spans, i, length);
  }
  if (!count || (!run && 5 * count < spans->count - 1)) return false;
  *filled += count;
  return true;
}

static int DayOfMonth(const Spans *spans, double time)
{
  return isnan(spans->date) ? 0 : ShaleDateSplit(spans->date + time).day;
}

static bool AllOnDay(const Spans *spans, int day, double shift)
{
  for (size_t i = 0; i < spans->count; i++)
    if (DayOfMonth(spans, spans->entries[i].time + shift) != day) return false;
  return true;
}

/* The lengths of the calendar that many steps have, or else any other that most have. */
static void FindUsual(Spans *spans)
{
  const bool monthly = AllOnDay(spans, 1, 0) || AllOnDay(spans, 1, DAY);
  double least = INFINITY;
  size_t filled = 0;
  bool known = false;

  for (size_t i = 0; i + 1 < spans->count; i++) least = fmin(least, Step(spans, i));
  for (int c = 0; c < CALENDAR; c++) {
    known |= Fills(least, calendar[c]);
    if (IsUsual(spans, calendar[c], &filled) || (monthly && Fills(least, calendar[c])))
      spans->usual[spans->usual_count++] = calendar[c];
  }
  if (!known && IsUsual(spans, least, &filled) && spans->count > 2)
    spans->usual[spans->usual_count++] = least;
  if (monthly && !spans->usual_count) spans->usual[spans->usual_count++] = MONTH;
  if (!monthly && spans->role != SHALE_ROLE_VOLUME && 2 * filled < spans->count - 1)
    spans->usual_count = 0;
}

/* The time so much later, or earlier; by the calendar if that is a whole number of months. */
static double Move(const Spans *spans, double time, double length)
{
  const double months = round(length / MONTH);

  if (isnan(spans->date) || months == 0 || fabs(months) > 1200 ||
      fabs(length - months * MONTH) > 0.1 * MONTH)
    return time + length;
  return ShaleDateAddMonths(spans->date + time, (int)months) - spans->date;
}

/* The step that row i may fill. Without dates, the first reaches back to time 0. */
static double Room(const Spans *spans, size_t i)
{
  if (!spans->ending) return Step(spans, i);
  return i ? Step(spans, i - 1) : isnan(spans->date) ? spans->entries->time : INFINITY;
}

/* The far edge of row i's period in a state, of which the last is its own step; NaN if it cannot
   have that state. */
static double Edge(const Spans *spans, size_t i, int state, double *cost)
{
  const ShaleEntry *entry = &spans->entries[i];
  const double room = Room(spans, i), sign = spans->ending ? -1 : 1;
  const bool own = state == spans->usual_count;
  const double length = own ? room : spans->usual[state];

  *cost = 0;
  if (!isnan(entry->start)) return own ? entry->end : NAN;
  if (isinf(room))
    return own && spans->count < 2
               ? NAN
               : Move(spans, entry->time, sign * (own ? Step(spans, i ? i - 1 : 0) : length));
  if (own || Fills(room, length)) return entry->time + sign * room;
  /* Three equal steps are periods, unless volumes can tell that every other row is missing. */
  const bool alternate = spans->role == SHALE_ROLE_VOLUME && room < 2.2 * length;

  for (int c = 0; c < CALENDAR && (i || !spans->ending) && !alternate; c++)
    if (Fills(room, calendar[c]) && InRun(spans, i - spans->ending, calendar[c])) return NAN;
  *cost = GAP_COST;
  return room < 1.5 * length ? NAN : Move(spans, entry->time, sign * length);
}

/* The gas by which a row's length is judged; NaN if it tells nothing. */
static double Volume(const Spans *spans, size_t i)
{
  const ShaleEntry *entry = &spans->entries[i];
  const double value = entry->value[spans->role];

  if (spans->role == SHALE_ROLE_VOLUME) return value;
  if (spans->role != SHALE_ROLE_CUMULATIVE) return NAN;
  return i ? value - entry[-1].value[spans->role] : isnan(spans->date) ? value : NAN;
}

static double ChangeCost(const Spans *spans, size_t i, int from, int to)
{
  const bool open = isinf(Room(spans, i)) || (i == 1 && isinf(Room(spans, 0)));

  if (from == to) return to == spans->usual_count ? FURTHER_COST : 0;
  if (open && (i > 1 || !spans->ending ? to : from) == spans->usual_count) return FORBIDDEN;
  if (to == spans->usual_count) return IRREGULAR_COST;
  return (open ? 2 : from != spans->usual_count) * SWITCH_COST;
}

static bool Choose(Spans *spans)
{
  const int states = spans->usual_count + 1;
  const bool days_known = !spans->in->measures[SHALE_ROLE_ON].share;
  unsigned char(*before)[MOST_STATES] = calloc(spans->count, sizeof *before);
  struct {
    double cost, level; /* of the best path to each state, and the logarithm of its last rate */
  } paths[MOST_STATES] = {{0, NAN}}, next[MOST_STATES] = {{0}};
  int state = 0;
  double cost;

  if (!before) abort();
  for (size_t i = 0; i < spans->count; i++) {
    const double volume = Volume(spans, i),
                 on = days_known ? spans->entries[i].value[SHALE_ROLE_ON] : NAN;

    for (int to = 0; to < states; to++) {
      const double length = fabs(Edge(spans, i, to, &cost) - spans->entries[i].time);
      const double level = volume > 0 && length > 0 ? log(volume / (on > 0 ? on : length)) : NAN;

      cost += isnan(length) ? 1e3 * FORBIDDEN : on > 1.1 * length ? 3 * SWITCH_COST : 0;
      next[to].cost = i ? INFINITY : cost + (to == spans->usual_count) * IRREGULAR_COST;
      next[to].level = level;
      for (int from = 0; i && from < states; from++) {
        const double total = paths[from].cost + cost + ChangeCost(spans, i, from, to) +
                             fmax(0, fabs(level - paths[from].level));

        if (total >= next[to].cost) continue;
        next[to].cost = total;
        next[to].level = isnan(level) ? paths[from].level : level;
        before[i][to] = (unsigned char)from;
      }
    }
    memcpy(paths, next, sizeof paths);
  }
  for (int s = 1; s < states; s++)
    if (paths[s].cost < paths[state].cost) state = s;
  for (size_t i = spans->count; i-- > 0; state = before[i][state]) {
    ShaleEntry *entry = &spans->entries[i];
    const double edge = Edge(spans, i, state, &cost);

    entry->start = spans->ending ? edge : entry->time;
    entry->end = spans->ending ? entry->time : edge;
  }
  free(before);
  for (size_t i = 0; i < spans->count; i++)
    if (isnan(spans->entries[i].start + spans->entries[i].end))
      return ShaleFail(
          &spans->in->message,
          "%s:%ld: this row does not tell how long its period is; give %s_columns end=NAME",
          spans->in->table->path, spans->entries[i].line, spans->in->table->option);
  return true;
}

/* Months are whole days, whatever hour their stamps have. Those stamped on the 15th stand for their
   calendar month, and quarters may be named by their last month. Returns whether most long steps
   end on the last day of a month. */
static bool SnapToCalendar(Spans *spans)
{
  double least = INFINITY;
  bool quarter_ends = spans->count > 3;
  long votes = 0;

  for (size_t i = 0; i + 1 < spans->count; i++) least = fmin(least, Step(spans, i));
  if (isnan(spans->date) || least < (1 - SLACK) * DAY) return false;
  for (size_t i = 0; least > 27 * DAY && i < spans->count; i++) {
    double *time = &spans->entries[i].time;
    const double hour = ShaleDateSplit(spans->date + *time).seconds;

    *time +=
        (hour > 0.75 * DAY && hour < DAY - 60 && DayOfMonth(spans, *time + DAY) == 1 ? DAY : 0) -
        hour;
  }
  for (size_t i = 0; i < spans->count; i++)
    quarter_ends &= spans->entries[i].months == 1 &&
                    ShaleDateSplit(spans->date + spans->entries[i].time).month % 3 == 0;
  for (size_t i = 0; quarter_ends && i < spans->count; i++)
    spans->entries[i].time = Move(spans, spans->entries[i].time, MONTH) - DAY;
  if (least > 27 * DAY && AllOnDay(spans, 15, 0))
    for (size_t i = 0; i < spans->count; i++) spans->entries[i].time -= 14 * DAY;
  for (size_t i = spans->count > 1; i < spans->count; i++)
    if (!i || Step(spans, i - 1) > 27 * DAY)
      votes += DayOfMonth(spans, spans->entries[i].time + DAY) == 1 ? 1 : -1;
  return votes > 0;
}

/* Whether the cumulative column rises by each rate times the step before it, and not after it. */
static bool RatesLookBack(const Spans *spans)
{
  double back = 0, ahead = 0, lagging = 0;

  for (size_t i = 1; i + 1 < spans->count; i++) {
    const ShaleEntry *entry = &spans->entries[i];
    const double rise =
        entry->value[SHALE_ROLE_CUMULATIVE] - entry[-1].value[SHALE_ROLE_CUMULATIVE];
    const double rate = entry->value[SHALE_ROLE_RATE];

    back += fmax(0, fabs(rise - rate * Step(spans, i - 1)));
    ahead += fmax(0, fabs(rise - rate * Step(spans, i)));
    lagging += fmax(0, fabs(rise - entry[-1].value[SHALE_ROLE_RATE] * Step(spans, i - 1)));
  }
  return 3 * back < fmin(ahead, lagging);
}

/* Whether each time is the moment at which its period ends. */
static bool EndsAtTimes(const Spans *spans)
{
  const ShaleEntry *first = spans->entries;
  const bool idle = !(first->value[spans->role] > 0),
             counted = spans->role == SHALE_ROLE_CUMULATIVE;

  if (first->months) return false;
  if (spans->in->layout->simulated || RatesLookBack(spans)) return true;
  if (!isnan(spans->date))
    return counted && (!spans->usual_count || spans->usual[0] < DAY ||
                       (first->value[spans->role] == 0 && spans->count > 1 &&
                        first[1].value[spans->role] > 0));
  /* Among equal days, an empty row at time 0 is a day like the others. */
  return counted || first->time > 0 ||
         (idle && !(Step(spans, 0) <= DAY && Fills(Step(spans, spans->count - 2), Step(spans, 0))));
}

/* Rates at irregular times are readings, and hold halfway to their neighbours. */
static void SpanReadings(const Spans *spans)
{
  for (size_t i = 0; i < spans->count; i++) {
    ShaleEntry *entry = &spans->entries[i];

    entry->start = i ? entry[-1].end : fmax(0, entry->time - Step(spans, 0) / 2);
    entry->end = entry->time + (i + 1 < spans->count ? Step(spans, i) / 2 : 0);
  }
}

/* An end date is the period's last day, unless the next period starts on it. */
static void TakeStated(Spans *spans)
{
  long inclusive = 0;

  for (size_t i = 0; i < spans->count; i++) {
    const ShaleEntry *entry = &spans->entries[i];

    if (i + 1 < spans->count && entry->end == entry[1].time) inclusive -= 2;
    else if (entry->end == entry->time || DayOfMonth(spans, entry->end) != 1) inclusive++;
  }
  for (ShaleEntry *entry = spans->entries; entry < spans->entries + spans->count; entry++) {
    if (!isnan(spans->date + entry->end)) {
      const double hour = ShaleDateSplit(spans->date + entry->end).seconds;

      if (hour >= DAY - 60 || (hour == 0 && inclusive > 0)) entry->end += DAY - hour;
    } else if (entry->months > 1) entry->end = Move(spans, entry->time, entry->months * MONTH);
    if (!isnan(entry->end)) entry->start = entry->time;
  }
}

/* A row whose period holds those of other rows is their subtotal, if it is their sum. */
static bool DropSubtotals(Spans *spans)
{
  ShaleEntries *in = spans->in;
  size_t kept = 0;

  for (size_t i = 0; i < spans->count; i++) {
    const ShaleEntry entry = spans->entries[i];
    const double gas = entry.value[SHALE_ROLE_VOLUME];
    double parts = 0;
    size_t end = i + 1;

    for (; end < spans->count && spans->entries[end].time < entry.end - 60; end++)
      parts += fmax(0, spans->entries[end].value[SHALE_ROLE_VOLUME]);
    if (entry.end <= entry.start || (end > i + 1 && !(fabs(parts - gas) <= 1e-3 * gas)))
      return ShaleFail(&in->message,
                       "%s:%ld: this row's period %s; for several wells give %s_columns well=NAME, "
                       "or set the ends aside with end=none",
                       in->table->path, entry.line,
                       end > i + 1 ? "overlaps the next, and is not the sum of those within it"
                                   : "ends before it starts",
                       in->table->option);
    if (end == i + 1) spans->entries[kept++] = entry;
    else {
      in->well->account.left_out += gas;
      ShaleNote(&in->well->notices, "%s: rows that are the sum of others are left out",
                in->table->path);
    }
  }
  in->count = spans->count = kept;
  return true;
}

bool ShaleSpansFind(ShaleEntries *in)
{
  Spans spans = {in, in->entries, in->count, in->times->start, ShaleLeadingRole(in), false, 0, {0}};
  const int *at = in->layout->times;
  const bool ends_alone = at[SHALE_AT_END] >= 0 && at[SHALE_AT_DATE] < 0 && at[SHALE_AT_TIME] < 0;
  const bool rates = spans.role == SHALE_ROLE_RATE || spans.role == SHALE_ROLE_PRODUCING_RATE;
  const char **meaning = &in->well->meaning;
  bool stated = false, last_days = false;

  for (size_t i = 0; ends_alone && i < spans.count; i++) spans.entries[i].end = NAN;
  TakeStated(&spans);
  if (!DropSubtotals(&spans)) return false;
  for (size_t i = 0; i < spans.count; i++) stated |= !isnan(spans.entries[i].start);
  if (!stated && !in->layout->simulated)
    last_days =
        SnapToCalendar(&spans) || (ends_alone && !isnan(spans.date) && !AllOnDay(&spans, 1, 0));
  for (size_t i = 0; last_days && i < spans.count; i++)
    spans.entries[i].time += DAY - ShaleDateSplit(spans.date + spans.entries[i].time).seconds;
  FindUsual(&spans);
  if (rates && !stated && !spans.usual_count && isnan(spans.date) && spans.count > 1 &&
      !in->layout->simulated && !RatesLookBack(&spans)) {
    *meaning = "the time halfway to its neighbours";
    SpanReadings(&spans);
    return true;
  }
  spans.ending = !stated && (last_days || ends_alone || EndsAtTimes(&spans));
  *meaning = stated || spans.entries->months ? "the period that it names"
             : last_days                     ? "the period that ends with its date"
             : spans.ending                  ? "the period that ends at its time"
                                             : "the period that starts at its time";
  if (!Choose(&spans)) return false;
  if (spans.ending && !last_days && !isnan(spans.date) &&
      (!(spans.entries->value[spans.role] > 0) ||
       (!spans.usual_count && spans.role == SHALE_ROLE_CUMULATIVE)))
    spans.entries->start = spans.entries->end;
  return true;
}
