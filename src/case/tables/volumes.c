#include "case/tables/volumes.h"

#include "text/dates.h"

#include <math.h>

#define DAY 86400.0

/* The start of the moment's month, or of one so many months later. */
static double MonthStart(double moment, int later)
{
  const ShaleCalendar date = ShaleDateSplit(moment);
  const int month = date.month - 1 + later;

  return ShaleDateOf(date.year + month / 12, month % 12 + 1, 1);
}

/* Whether all dates, moved on by shift, are the first of a month, and some a single month apart. */
static bool Monthly(const ShaleControl *controls, size_t count, double start, double shift)
{
  bool adjacent = false;

  for (size_t i = 0; i < count; i++) {
    if (isnan(start) || ShaleDateSplit(start + controls[i].time + shift).day != 1) return false;
    adjacent |= i && controls[i].time - controls[i - 1].time < 32 * DAY;
  }
  return adjacent;
}

/* Whether the last two rows are one month apart. */
static bool SameDayOfMonth(const ShaleControl *controls, size_t count, double start)
{
  const double last = start + controls[count - 1].time, before = start + controls[count - 2].time;

  return !isnan(start) && last - before > 27 * DAY && last - before < 32 * DAY &&
         ShaleDateSplit(last).day == ShaleDateSplit(before).day;
}

/* The shortest step between rows, if most are of that length; or else infinity. */
static double UsualPeriod(const ShaleControl *controls, size_t count)
{
  double least = INFINITY;
  size_t usual = 0;

  for (size_t i = 1; i < count; i++) least = fmin(least, controls[i].time - controls[i - 1].time);
  for (size_t i = 1; i < count; i++) usual += controls[i].time - controls[i - 1].time < 1.1 * least;
  return usual >= 3 && 3 * usual >= 2 * (count - 1) ? least : INFINITY;
}

size_t ShaleVolumesFillGaps(const ShaleControl *controls, size_t count, double start,
                            ShaleControl *filled)
{
  const bool ends = Monthly(controls, count, start, DAY),
             months = ends || Monthly(controls, count, start, 0);
  const double period = months ? 28 * DAY : UsualPeriod(controls, count);
  size_t length = 0;

  for (size_t i = 0; i < count; i++) {
    ShaleControl idle = filled[length++] = controls[i];

    if (i + 1 == count || controls[i + 1].time - idle.time < 1.9 * period) continue;
    idle.time =
        months ? MonthStart(start + idle.time, 1 + ends) - ends * DAY - start : idle.time + period;
    idle.kind = SHALE_CONTROL_SHUT;
    idle.rate = 0;
    filled[length++] = idle;
  }
  return length;
}

static const char *FromCumulative(ShaleControl *controls, size_t count)
{
  /* Gas that is there in the first row was produced since time 0, or else before the history. */
  const bool from_zero = controls[0].time > 0 && controls[0].rate > 0;
  double time = 0, total = 0;

  for (size_t i = 0; from_zero && i < count; i++) {
    const ShaleControl end = controls[i];

    controls[i].time = time;
    controls[i].rate = (end.rate - total) / (end.time - time);
    time = end.time;
    total = end.rate;
  }
  for (size_t i = 0; !from_zero && i + 1 < count; i++)
    controls[i].rate =
        (controls[i + 1].rate - controls[i].rate) / (controls[i + 1].time - controls[i].time);
  if (!from_zero) controls[count - 1].rate = controls[count - 2].rate;
  return "the gas produced up to the row's time";
}

const char *ShaleVolumesToRates(ShaleControl *controls, size_t count, ShaleGasKind kind,
                                double start)
{
  bool month_ends, months, counted_from_one;
  double first, last_period;

  if (count < 2) return NULL;
  if (kind == SHALE_GAS_CUMULATIVE) return FromCumulative(controls, count);
  month_ends = Monthly(controls, count, start, DAY);
  months = month_ends || Monthly(controls, count, start, 0);
  first = controls[0].time;
  counted_from_one = isnan(start) && first > 0 && fabs(controls[1].time - 2 * first) < 1e-6 * first;
  for (size_t i = 0; i < count; i++) {
    if (month_ends) controls[i].time = MonthStart(start + controls[i].time, 0) - start;
    if (counted_from_one) controls[i].time -= first;
  }
  last_period = controls[count - 1].time - controls[count - 2].time;
  if (count > 2 && controls[count - 2].kind == SHALE_CONTROL_SHUT) /* it may stand for a gap */
    last_period = controls[count - 2].time - controls[count - 3].time;
  if (months || SameDayOfMonth(controls, count, start))
    last_period = MonthStart(start + controls[count - 1].time, 1) -
                  MonthStart(start + controls[count - 1].time, 0);
  for (size_t i = 0; i < count; i++)
    controls[i].rate /= i + 1 < count ? controls[i + 1].time - controls[i].time : last_period;
  if (months) return "the gas of the row's calendar month";
  return counted_from_one ? "the gas of the period that ends at the row's time"
                          : "the gas from the row's time until the next row's";
}
