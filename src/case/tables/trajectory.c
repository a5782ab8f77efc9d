#include "case/tables/trajectory.h"

#include "text/text.h"

#include <math.h>
#include <string.h>

bool ShaleTrajectoryAdd(ShaleTrajectory *trajectory, ShaleStation station)
{
  if (!ShaleReserve(&trajectory->stations, &trajectory->capacity, trajectory->count,
                    sizeof station))
    return false;
  trajectory->stations[trajectory->count++] = station;
  return true;
}

static void Tangent(const ShaleStation *station, double tangent[3])
{
  tangent[0] = sin(station->inclination) * sin(station->azimuth);
  tangent[1] = sin(station->inclination) * cos(station->azimuth);
  tangent[2] = cos(station->inclination);
}

double ShaleDogleg(const ShaleStation *a, const ShaleStation *b)
{
  double s[3], t[3];

  Tangent(a, s);
  Tangent(b, t);
  return 2 * asin(fmin(1, hypot(hypot(t[0] - s[0], t[1] - s[1]), t[2] - s[2]) / 2));
}

/* The hole is a circular arc of length L that turns by the dogleg b, from the tangent s to t. With
   the normal n = (t - s cos b) / sin b, the point at the angle a is

     r(a) = r(0) + (L / b) (s sin a + n (1 - cos a)). */
bool ShaleTrajectoryBend(ShaleTrajectory *trajectory, const ShaleStation *next)
{
  const ShaleStation first = trajectory->stations[trajectory->count - 1];
  const double dogleg = ShaleDogleg(&first, next), length = next->measured - first.measured;
  const int pieces = 1 + (int)(dogleg * 180 / M_PI);
  double s[3], t[3];

  Tangent(&first, s);
  Tangent(next, t);
  for (int k = 1; k <= pieces; k++) {
    const double angle = dogleg * k / pieces;
    ShaleStation station = *next;

    if (k < pieces) station.measured = first.measured + length * k / pieces;
    for (int d = 0; d < 3; d++) {
      double step = (s[d] + t[d]) / 2;

      if (dogleg > 1e-6)
        step = (s[d] * sin(angle) +
                (t[d] - s[d] * cos(dogleg)) / sin(dogleg) * 2 * pow(sin(angle / 2), 2)) /
               dogleg;
      station.point[d] = first.point[d] + length * step;
    }
    if (!ShaleTrajectoryAdd(trajectory, station)) return false;
  }
  return true;
}

/* Moves a station towards its neighbour, as far as the measured depth. */
static void Slide(ShaleStation *station, const ShaleStation *neighbour, double measured)
{
  const double share = (measured - station->measured) / (neighbour->measured - station->measured);

  if (!(share > 0)) return;
  for (int d = 0; d < 3; d++)
    station->point[d] += share * (neighbour->point[d] - station->point[d]);
  station->measured = measured;
}

void ShaleTrajectoryClip(ShaleTrajectory *trajectory, double from, double to)
{
  ShaleStation *first = trajectory->stations, *last = first + trajectory->count - 1;

  while (first < last && first[1].measured <= from) first++;
  while (first < last && last[-1].measured >= to) last--;
  if (first < last) {
    Slide(first, first + 1, from);
    Slide(last, last - 1, to);
  }
  trajectory->count = (size_t)(last - first) + 1;
  memmove(trajectory->stations, first, trajectory->count * sizeof *first);
}
