#include "mesher/gmsh/sizing.h"

/* Elements in a gap may be this many times as long as the gap is wide. */
#define GAP_ASPECT 2.5
/* Gaps are many, so their refinement fades fast. */
#define GAP_GROWTH 0.6
/* About how many cells each refined point of a gap adds. */
#define GAP_CELLS 10

static void AddSource(SizeLayer *layer, const Point *points, int count, double size)
{
  APPEND(layer->sources, (SizeSource){layer->points.count, count, size});
  for (int i = 0; i < count; i++) APPEND(layer->points, points[i]);
}

static void IndexSources(SizeLayer *layer)
{
  const SizeSource *sources = layer->sources.items;
  Box *boxes = Allocate(layer->sources.count, sizeof *boxes);

  for (int s = 0; s < layer->sources.count; s++)
    boxes[s] = BoxAround(layer->points.items + sources[s].first, sources[s].count, 0);
  layer->tree = TreeCreate(boxes, layer->sources.count);
  layer->smallest = Allocate(layer->tree.count, sizeof *layer->smallest);
  for (int n = layer->tree.count - 1; n >= 0; n--) {
    const TreeNode *node = &layer->tree.items[n];

    if (node->item >= 0) layer->smallest[n] = sources[node->item].size;
    else layer->smallest[n] = fmin(layer->smallest[n + 1], layer->smallest[node[1].after]);
  }
  free(boxes);
}

static void AddTips(SizeLayer *layer, const Point *points, int count, int dimension, double size)
{
  for (int i = 0; dimension == 3 && i < count; i++)
    AddSource(layer, (Point[]){points[i], points[(i + 1) % count]}, 2, size);
  if (dimension == 3) return;
  AddSource(layer, points, 1, size);
  AddSource(layer, points + count - 1, 1, size);
}

Sizing SizingCreate(const Network *network, const Sizes *sizes)
{
  Sizing sizing = {sizes->matrix, {.growth = sizes->growth}, {.growth = GAP_GROWTH}};

  for (int f = 0; f < network->fractures.count; f++) {
    const Fracture *fracture = &network->fractures.items[f];
    const Point *points = NetworkPoints(network, fracture);
    const double own = fracture->set >= 0 ? network->sets.items[fracture->set].size : 0;
    const double size = own > 0 ? own : sizes->fracture;

    if (fracture->auxiliary || !(NetworkMeasure(network, fracture) > 0)) continue;
    if (sizes->tip > 0)
      AddTips(&sizing.fractures, points, fracture->count, network->dimension, sizes->tip);
    if (size >= sizes->matrix) continue;
    if (network->dimension == 3) AddSource(&sizing.fractures, points, fracture->count, size);
    else
      for (int i = 1; i < fracture->count; i++)
        AddSource(&sizing.fractures, points + i - 1, 2, size);
  }
  for (int w = 0; w < network->wells.count && sizes->well > 0; w++)
    AddSource(&sizing.fractures, &network->wells.items[w], 1, sizes->well);
  for (int p = 0; p < network->fine_lines.count; p += 2) {
    const Point *ends = &network->fine_lines.items[p];

    AddSource(&sizing.fractures, ends, 1 + (Distance(ends[0], ends[1]) > 0), sizes->line);
  }
  IndexSources(&sizing.fractures);
  return sizing;
}

static void LayerDestroy(SizeLayer *layer)
{
  free(layer->points.items);
  free(layer->sources.items);
  free(layer->tree.items);
  free(layer->smallest);
}

void SizingDestroy(Sizing *sizing)
{
  LayerDestroy(&sizing->fractures);
  LayerDestroy(&sizing->gaps);
  *sizing = (Sizing){0};
}

static double LowerBound(const SizeLayer *layer, int node, Point point)
{
  return layer->smallest[node] + layer->growth * BoxDistance(&layer->tree.items[node].box, point);
}

/* The smaller of size and what the sources below a node ask for. */
static double Search(const SizeLayer *layer, int node, Point point, double size)
{
  const TreeNode *nodes = layer->tree.items;

  if (nodes[node].item >= 0) {
    const SizeSource *source = &layer->sources.items[nodes[node].item];
    const double distance =
        ShapeDistance(layer->points.items + source->first, source->count, point);

    return fmin(size, source->size + layer->growth * distance);
  }
  const int children[2] = {node + 1, nodes[node + 1].after};
  const double bounds[2] = {LowerBound(layer, children[0], point),
                            LowerBound(layer, children[1], point)};
  const int first = bounds[1] < bounds[0];

  if (bounds[first] < size) size = Search(layer, children[first], point, size);
  if (bounds[!first] < size) size = Search(layer, children[!first], point, size);
  return size;
}

double SizingAt(const Sizing *sizing, Point point)
{
  double size = sizing->largest;

  if (sizing->fractures.tree.count) size = Search(&sizing->fractures, 0, point, size);
  if (sizing->gaps.tree.count) size = Search(&sizing->gaps, 0, point, size);
  return size;
}

/* The distance from a point of an edge to the nearest other edge that does not touch this one. */
static double Gap(const Graph *graph, int edge, Point point, const Indices *near)
{
  double gap = GraphLength(graph, edge);

  for (int i = 0; i < near->count; i++) {
    const int other = near->items[i];

    if (!GraphEdgesTouch(graph, edge, other))
      gap = fmin(gap, SegmentDistance(GraphEnd(graph, other, 0), GraphEnd(graph, other, 1), point));
  }
  return gap;
}

bool SizingAddGaps(Sizing *sizing, const Graph *graph, double least, double max_elements)
{
  const double max_sources = max_elements / GAP_CELLS;
  const Tree tree = GraphEdgeTree(graph);
  Indices near = {0};

  for (int e = 0; e < graph->edges.count; e++)
    for (double share = 0; sizing->gaps.sources.count <= max_sources;) {
      const Point point = Between(GraphEnd(graph, e, 0), GraphEnd(graph, e, 1), share);
      const double size = SizingAt(sizing, point);

      TreeSearch(&tree, BoxAround(&point, 1, size / GAP_ASPECT), &near);
      const double wanted = fmax(least, GAP_ASPECT * Gap(graph, e, point, &near));

      if (wanted < size) AddSource(&sizing->gaps, &point, 1, wanted);
      if (share == 1) break;
      share = fmin(1, share + fmin(size, wanted) / GraphLength(graph, e));
    }
  free(tree.items);
  free(near.items);
  if (sizing->gaps.sources.count > max_sources) return false;
  IndexSources(&sizing->gaps);
  return true;
}

/* The integral of size^-dimension around one source, out to where the size is the largest. */
static double SourceLoad(const Sizing *sizing, const SizeLayer *layer, const SizeSource *source,
                         const Box *domain, int dimension)
{
  const Point *points = layer->points.items + source->first;
  const Box box = BoxAround(points, source->count, 0);
  const double growth = layer->growth, diagonal = Distance(domain->low, domain->high);
  const double around = 2 * (dimension - 1) * M_PI * pow(growth, -dimension) *
                        fmax(0, log(sizing->largest / source->size));
  const double measure = source->count > 2
                             ? fmin(Norm(PolygonNormal(points, source->count)), diagonal * diagonal)
                             : fmin(PolylineLength(points, source->count), diagonal);

  if (!BoxesMeet(&box, domain)) return 0;
  if (source->count == 1) return around;
  if (source->count == 2 && dimension == 3)
    return around + 2 * M_PI * measure / (growth * growth * source->size);
  return 2 * measure / ((dimension - 1) * growth * pow(source->size, dimension - 1));
}

double SizingEstimate(const Sizing *sizing, const Box *domain, int dimension)
{
  /* Cells in a square or cube of one element's size, as Gmsh makes them. */
  const double cells = dimension == 2 ? 2.31 : 4.7, measure = BoxMeasure(domain, dimension);
  const SizeLayer *layer = &sizing->fractures;
  double load = 1, smallest = sizing->largest;

  for (int d = 0; d < dimension; d++)
    load *= fmax(1, (domain->high.x[d] - domain->low.x[d]) / sizing->largest);
  const double uniform = load;

  for (int s = 0; s < layer->sources.count; s++) {
    load += SourceLoad(sizing, layer, &layer->sources.items[s], domain, dimension);
    smallest = fmin(smallest, layer->sources.items[s].size);
  }
  return cells * fmax(uniform, fmin(load, measure / pow(smallest, dimension)));
}
