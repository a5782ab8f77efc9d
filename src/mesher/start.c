#include "mesher/start.h"

/* Elements along a typical fracture, and along the diagonal of the domain, in 2D and in 3D. */
static const double along_fracture[] = {8, 4}, along_domain[] = {12, 8};
/* The tolerance over the diagonal of the fractures' box. In 2D, that closes the gaps that
   digitising leaves. In 3D, it only covers rounded coordinates. */
static const double tolerance_share[] = {2e-4, 1e-5};
#define GROWTH 0.5
/* The tolerance is at most this share of a typical fracture. */
#define MOST_OF_FRACTURE 0.01

static Box Overlap(Box a, const Box *b)
{
  for (int d = 0; d < 3; d++) {
    a.low.x[d] = fmax(a.low.x[d], b->low.x[d]);
    a.high.x[d] = fmin(a.high.x[d], b->high.x[d]);
  }
  return a;
}

/* The typical extent is a mean in which each fracture counts by its length or area, so that many
   small ones do not set it. Only what lies in the domain counts. */
static void Survey(const Network *network, const Box *domain, double *typical, double *diagonal)
{
  double sum = 0, weights = 0;
  Box all = EMPTY_BOX;

  for (int f = 0; f < network->fractures.count; f++) {
    const Fracture *fracture = &network->fractures.items[f];
    const Box whole = BoxAround(NetworkPoints(network, fracture), fracture->count, 0);

    if (fracture->auxiliary || !fracture->count || !BoxesMeet(&whole, domain)) continue;
    const Box inside = Overlap(whole, domain);
    const double extent =
        fmin(pow(NetworkMeasure(network, fracture), 1.0 / (network->dimension - 1)),
             Distance(inside.low, inside.high));

    sum += pow(extent, network->dimension);
    weights += pow(extent, network->dimension - 1);
    all = BoxJoin(all, inside);
  }
  if (!(weights > 0)) return;
  *typical = sum / weights;
  *diagonal = Distance(all.low, all.high);
}

Start StartChoose(const Network *network, const Box *domain)
{
  const int k = network->dimension - 2;
  const double matrix = Distance(domain->low, domain->high) / along_domain[k];
  double typical = Distance(domain->low, domain->high), diagonal = typical;

  Survey(network, domain, &typical, &diagonal);
  return (Start){matrix, fmin(matrix, typical / along_fracture[k]), GROWTH,
                 fmin(tolerance_share[k] * diagonal, MOST_OF_FRACTURE * typical)};
}
