#include "fem/inflow/bore.h"

#define GOLDEN_ANGLE 2.399963229728653

void ShaleLegPoint(const ShaleLeg *leg, PetscReal along, PetscReal point[3])
{
  for (int d = 0; d < 3; d++) point[d] = leg->start[d] + along * leg->direction[d];
}

static PetscReal Along(const ShaleLeg *leg, const PetscReal point[3])
{
  const PetscReal offset[3] = {point[0] - leg->start[0], point[1] - leg->start[1],
                               point[2] - leg->start[2]};

  return ShaleDot(offset, leg->direction);
}

static PetscReal DistanceAt(const ShaleLeg *leg, PetscReal along, const PetscReal point[3])
{
  PetscReal foot[3];

  ShaleLegPoint(leg, along, foot);
  return ShaleDistance(point, foot);
}

PetscReal ShaleLegDistance(const ShaleLeg *leg, const PetscReal point[3])
{
  const PetscReal along = Along(leg, point);

  return fmax(0, DistanceAt(leg, PetscClipInterval(along, 0, leg->length), point) - leg->radius);
}

PetscReal ShaleBoreDistance(const ShaleBore *bore, const PetscReal point[3])
{
  PetscReal least = PETSC_MAX_REAL;

  for (int k = 0; k < bore->count; k++) {
    const PetscReal distance = ShaleLegDistance(&bore->legs[k], point);

    least = PetscMin(least, distance);
  }
  return least;
}

/* The rock lies at side (normal . x - position) >= 0. False if none of the leg does. */
static bool FitWall(const PetscReal normal[3], PetscReal position, PetscReal side, ShaleLeg *leg)
{
  const PetscReal slope = side * ShaleDot(normal, leg->direction);
  const PetscReal first = side * (ShaleDot(normal, leg->start) - position);
  const PetscReal last = first + slope * leg->length;

  if (fmax(fabs(first), fabs(last)) < leg->radius && fabs(slope) < 0.1) {
    const PetscReal cosine = sqrt(1 - slope * slope);

    for (int d = 0; d < 3; d++) {
      leg->start[d] -= side * first * normal[d];
      leg->direction[d] = (leg->direction[d] - side * slope * normal[d]) / cosine;
    }
    leg->strength /= 2;
    return true;
  }
  if (first <= 0 && last <= 0) return false;
  if (last < 0) leg->length = -first / slope;
  if (first < 0) {
    ShaleLegPoint(leg, -first / slope, leg->start);
    leg->length += first / slope;
  }
  return true;
}

void ShaleBoreFitWalls(ShaleBore *bore)
{
  int kept = 0;

  for (int k = 0; k < bore->count; k++) {
    ShaleLeg leg = bore->legs[k];
    bool inside = true;

    for (const ShaleWalls *w = bore->walls; inside && w < bore->walls + bore->wall_count; w++)
      inside = FitWall(w->normal, w->low, 1, &leg) &&
               (isinf(w->high) || FitWall(w->normal, w->high, -1, &leg));
    if (inside) bore->legs[kept++] = leg;
  }
  bore->count = kept;
}

/* The integral of ln sqrt(x^2 + rho^2) over x. */
static PetscReal LogIntegral(PetscReal x, PetscReal rho)
{
  return x * log(hypot(x, rho)) - x + rho * atan(x / rho);
}

/* With rho the distance from the axis, but at least the radius, and r_a and r_b those from the ends
   of a leg of length L,

     disc    -ln(rho) / (2 pi)
     strip   the integral of that along the leg
     ball    1 / (4 pi rho)
     tube    ln((r_a + r_b + L) / (r_a + r_b - L)) / (4 pi), the integral of the ball's. */
static PetscReal LegPotential(ShaleBoreShape shape, const ShaleLeg *leg, const PetscReal point[3])
{
  const PetscReal before = Along(leg, point), after = leg->length - before;
  const PetscReal rho = fmax(DistanceAt(leg, before, point), leg->radius);
  PetscReal ends;

  switch (shape) {
  case SHALE_BORE_DISC: return -log(rho) / (2 * PETSC_PI);
  case SHALE_BORE_STRIP:
    return -(LogIntegral(before, rho) + LogIntegral(after, rho)) / (2 * PETSC_PI);
  case SHALE_BORE_BALL: return 1 / (4 * PETSC_PI * rho);
  default: break;
  }
  /* Beside a leg of over 1e4 radii, r_a + r_b - L would lose its digits. */
  if (rho < 1e-4 * leg->length) return (asinh(before / rho) + asinh(after / rho)) / (4 * PETSC_PI);
  ends = sqrt(before * before + rho * rho) + sqrt(after * after + rho * rho);
  return log((ends + leg->length) / (ends - leg->length)) / (4 * PETSC_PI);
}

static int CountImages(const ShaleWalls *walls)
{
  return isinf(walls->high) ? 2 : 4 * walls->periods + 3;
}

/* Along the normal, c has the images c + k P and 2 low - c + k P, with P = 2 (high - low). Those
   with even numbers are of the second kind. */
static void MoveToImage(const ShaleWalls *walls, int number, PetscReal point[3])
{
  const PetscReal own = ShaleDot(walls->normal, point);
  const int period = number / 2 - walls->periods;
  PetscReal shift = number % 2 ? 0 : 2 * (walls->low - own);

  if (period) shift += 2 * (walls->high - walls->low) * period;
  for (int d = 0; d < 3; d++) point[d] += shift * walls->normal[d];
}

/* An image's potential at a point is the source's own at the point's image. */
PetscReal ShaleBorePotential(const ShaleBore *bore, const PetscReal point[3])
{
  PetscReal sum = 0;
  int images = 1;

  for (int w = 0; w < bore->wall_count; w++) images *= CountImages(&bore->walls[w]);
  for (int number = 0; number < images; number++) {
    PetscReal image[3] = {point[0], point[1], point[2]};

    for (int w = 0, rest = number; w < bore->wall_count; rest /= CountImages(&bore->walls[w++]))
      MoveToImage(&bore->walls[w], rest % CountImages(&bore->walls[w]), image);
    for (const ShaleLeg *leg = bore->legs; leg < bore->legs + bore->count; leg++)
      sum += leg->strength * LegPotential(bore->shape, leg, image);
  }
  return sum;
}

int ShaleBoreSampleCount(const ShaleBore *bore)
{
  return bore->shape == SHALE_BORE_STRIP ? 2 : bore->shape == SHALE_BORE_TUBE ? 32 : 512;
}

/* Two unit vectors at right angles to the direction and to each other; in 2D the first is in the
   plane. */
static void FindAcross(const PetscReal t[3], PetscReal across[2][3])
{
  const PetscReal level = hypot(t[0], t[1]);
  const PetscReal x = level > 1e-9 ? t[0] / level : 1, y = level > 1e-9 ? t[1] / level : 0;

  memcpy(across, (PetscReal[2][3]){{-y, x, 0}, {-t[2] * x, -t[2] * y, level}},
         2 * sizeof across[0]);
}

/* The angles are such that no sample lies in a facet of a regular mesh, where two cells would count
   it. A ball's samples are a Fibonacci lattice, each with its opposite. */
void ShaleBoreSample(const ShaleBore *bore, const ShaleLeg *leg, int number, PetscReal offset[3])
{
  const int count = ShaleBoreSampleCount(bore), pair = number / 2;
  const PetscReal radius = number % 2 ? -leg->radius : leg->radius;
  PetscReal angle = 2 * PETSC_PI * (pair + 0.382) / count, across[2][3];

  if (bore->shape == SHALE_BORE_STRIP) angle = 0;
  if (bore->shape == SHALE_BORE_BALL) {
    const PetscReal height = (2.0 * pair + 1) / count, ring = sqrt(1 - height * height);

    angle = (pair + 1) * GOLDEN_ANGLE;
    offset[0] = radius * ring * cos(angle);
    offset[1] = radius * ring * sin(angle);
    offset[2] = radius * height;
    return;
  }
  FindAcross(bore->shape == SHALE_BORE_DISC ? (PetscReal[]){0, 0, 1} : leg->direction, across);
  for (int d = 0; d < 3; d++)
    offset[d] = radius * (cos(angle) * across[0][d] + sin(angle) * across[1][d]);
}
