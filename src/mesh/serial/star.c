#include "mesh/serial/star.h"
#include "base/sets.h"
#include "mesh/serial/array.h"

/* Facet f is facet f % dim of cell f / dim, so an inner facet has two numbers. */
typedef struct {
  int dim;
  int32_t count, facets;
  ShaleStarCell *cells;
  int32_t *opposite; /* [facets], the facet's other number, or -1 on the outer boundary */
  int32_t *sets;     /* a union-find forest, over cells or over facets */
  int32_t tightest;  /* the highest level */
} Star;

static int32_t Level(const Star *star, int32_t facet)
{
  return star->cells[facet / star->dim].level[facet % star->dim];
}

/* The facet's k-th corner other than the vertex. */
static int64_t Corner(const Star *star, int32_t facet, int k)
{
  return star->cells[facet / star->dim].others[k + (k >= facet % star->dim)];
}

static void MatchFacets(Star *star)
{
  for (int32_t f = 0; f < star->facets; f++) {
    star->opposite[f] = -1;
    if (Level(star, f) > star->tightest) star->tightest = Level(star, f);
    for (int32_t g = 0; g < f && star->opposite[f] < 0; g++)
      if (Corner(star, f, 0) == Corner(star, g, 0) &&
          (star->dim == 2 || Corner(star, f, 1) == Corner(star, g, 1))) {
        star->opposite[f] = g;
        star->opposite[g] = f;
      }
  }
}

/* Keeps the lowest member of a set as its root. */
static void Join(int32_t *sets, int32_t a, int32_t b)
{
  a = ShaleSetsRoot(sets, a);
  b = ShaleSetsRoot(sets, b);
  ShaleSetsJoin(sets, a > b ? a : b, a > b ? b : a);
}

/* Sets each cell's matrix to its compartment between the facets of at least this level. Returns how
   many compartments there are. */
static int32_t FindCompartments(const Star *star, int32_t level)
{
  int32_t count = 0;

  ShaleSetsInit(star->sets, star->count);
  for (int32_t f = 0; f < star->facets; f++)
    if (star->opposite[f] >= 0 && Level(star, f) < level)
      Join(star->sets, f / star->dim, star->opposite[f] / star->dim);
  for (int32_t c = 0; c < star->count; c++)
    star->cells[c].matrix =
        star->sets[c] == c ? count++ : star->cells[ShaleSetsRoot(star->sets, c)].matrix;
  return count;
}

/* Whether the vertex is on the outer boundary, and the tightest faults line all of that. */
static bool IsLined(const Star *star)
{
  bool outer = false;

  for (int32_t f = 0; f < star->facets; f++) {
    if (star->opposite[f] >= 0) continue;
    if (Level(star, f) != star->tightest) return false;
    outer = true;
  }
  return outer;
}

static bool HasCorner(const Star *star, int32_t facet, int64_t corner)
{
  return Corner(star, facet, 0) == corner || Corner(star, facet, 1) == corner;
}

/* In 3D: whether two facets share an edge that does not run within the tightest faults. */
static bool ShareOpenEdge(const Star *star, int32_t f, int32_t g)
{
  const int64_t corner = Corner(star, f, !HasCorner(star, g, Corner(star, f, 0)));
  int faults = 0;

  if (!HasCorner(star, g, corner)) return false;
  for (int32_t h = 0; h < star->facets; h++)
    faults +=
        star->opposite[h] < h && Level(star, h) == star->tightest && HasCorner(star, h, corner);
  return faults < 2;
}

/* Where the tightest faults part the cells, a fracture belongs to its compartment. At their tip or
   rim it is joined to whatever it meets, except across the line in which it crosses them in 3D. */
static bool AreJoined(const Star *star, bool parted, int32_t f, int32_t g)
{
  const int tight = (Level(star, f) == star->tightest) + (Level(star, g) == star->tightest);

  if (tight == 2 || star->opposite[f] == g) return true;
  if (parted)
    return !tight && star->cells[f / star->dim].matrix == star->cells[g / star->dim].matrix;
  return star->dim == 2 || ShareOpenEdge(star, f, g);
}

static int32_t *FractureOf(const Star *star, int32_t facet)
{
  return &star->cells[facet / star->dim].fracture[facet % star->dim];
}

static int32_t NumberFractures(const Star *star)
{
  const bool parted = FindCompartments(star, star->tightest) > 1 || IsLined(star);
  int32_t count = 1, fault = 0;

  for (int32_t f = 0; f < star->facets; f++) {
    star->sets[f] = f;
    if (Level(star, f) == SHALE_LEVEL_NONE) continue;
    if (Level(star, f) == star->tightest) fault = f;
    for (int32_t g = 0; g < f; g++)
      if (Level(star, g) != SHALE_LEVEL_NONE && AreJoined(star, parted, f, g))
        Join(star->sets, f, g);
  }
  fault = ShaleSetsRoot(star->sets, fault);
  for (int32_t f = 0; f < star->facets; f++) {
    const int32_t root = ShaleSetsRoot(star->sets, f);

    if (Level(star, f) == SHALE_LEVEL_NONE || root == fault) *FractureOf(star, f) = 0;
    else *FractureOf(star, f) = root == f ? count++ : *FractureOf(star, root);
  }
  return count;
}

bool ShaleStarSplit(int dim, int32_t count, ShaleStarCell cells[])
{
  Star star = {.dim = dim, .count = count, .facets = count * dim, .cells = cells};
  int32_t fracture_count, matrix_count;

  star.opposite = calloc(2 * (size_t)star.facets + 1, sizeof(int32_t));
  if (!star.opposite) return false;
  star.sets = star.opposite + star.facets;
  MatchFacets(&star);
  fracture_count = NumberFractures(&star);
  matrix_count = FindCompartments(&star, SHALE_LEVEL_FRACTURE + 1);
  for (int32_t c = 0; c < count; c++) {
    cells[c].matrix_count = matrix_count;
    cells[c].fracture_count = fracture_count;
  }
  for (int32_t f = 0; f < star.facets; f++)
    cells[f / dim].beyond[f % dim] =
        cells[(star.opposite[f] < 0 ? f : star.opposite[f]) / dim].matrix;
  free(star.opposite);
  return true;
}
