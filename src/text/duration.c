#include "text/duration.h"

#include <math.h>
#include <stdio.h>

#define DAY 86400.0
#define YEAR (365.25 * DAY)

ShaleDuration ShaleSpellDuration(double seconds, int digits)
{
  const double unit = seconds >= YEAR ? YEAR : seconds >= DAY / 10 ? DAY : 1;
  const double value = seconds / unit;
  const double last_digit = value > 0 ? pow(10, floor(log10(value)) - digits + 1) : 1;
  ShaleDuration duration;

  (void)snprintf(duration.text, sizeof duration.text, "%.6g %s",
                 round(value / last_digit) * last_digit,
                 unit == YEAR  ? "yr"
                 : unit == DAY ? "day"
                               : "s");
  return duration;
}
