#include "mesher/gmsh/drawing.h"

#include "base/random.h"

#include <gmshc.h>

/* In Gmsh's lengths: far above rounding, and below all of its tolerances. */
#define NUDGE 4e-13
/* Samples of the size along each element. */
#define SAMPLES 4
/* An element is halved only if it is longer than the size over this. */
#define FINEST 16

int DrawPoint(Drawing *drawing, Point at)
{
  const Engine *engine = drawing->engine;

  APPEND(drawing->points, at);
  at = Scale(engine->scale, at);
  for (int d = 0; drawing->rough && d < engine->mesh->dimension; d++)
    at.x[d] += NUDGE * (2 * ShaleUniform(&drawing->random) - 1);
  if (!drawing->status)
    gmshModelGeoAddPoint(at.x[0], at.x[1], at.x[2], 0, drawing->points.count, &drawing->status);
  return drawing->points.count;
}

static void DrawCurve(Drawing *drawing, int from, int to)
{
  drawing->curves++;
  if (!drawing->status) gmshModelGeoAddLine(from, to, drawing->curves, &drawing->status);
  if (!drawing->status && drawing->rough)
    gmshModelGeoMeshSetTransfiniteCurve(drawing->curves, 2, "Progression", 1, &drawing->status);
}

void DrawingAvoidPoints(Drawing *drawing)
{
  Box *boxes = Allocate(drawing->points.count, sizeof *boxes);

  for (int p = 0; p < drawing->points.count; p++)
    boxes[p] = BoxAround(&drawing->points.items[p], 1, 0);
  drawing->obstacles = TreeCreate(boxes, drawing->points.count);
  free(boxes);
}

static void DrawElement(Drawing *drawing, int from, int to)
{
  const Point a = drawing->points.items[from - 1], b = drawing->points.items[to - 1];
  const Point middle = Between(a, b, 0.5);
  const double radius = (1 - 1e-6) * Distance(a, b) / 2;
  Indices hits = {0};
  bool clear = true;

  if (drawing->obstacles.count && radius > SizingAt(drawing->engine->sizing, middle) / 2 / FINEST)
    TreeSearch(&drawing->obstacles, BoxAround(&middle, 1, radius), &hits);
  for (int k = 0; k < hits.count; k++)
    clear = clear && Distance(drawing->points.items[hits.items[k]], middle) > radius;
  free(hits.items);
  if (clear) {
    DrawCurve(drawing, from, to);
    return;
  }
  const int point = DrawPoint(drawing, middle);

  DrawElement(drawing, from, point);
  DrawElement(drawing, point, to);
}

/* Draws all elements of an edge but the last, with equal shares of the integral of 1 / size.
   Returns the point that they end at. */
static int Divide(Drawing *drawing, int from, int to)
{
  const Point a = drawing->points.items[from - 1], b = drawing->points.items[to - 1];
  const double length = Distance(a, b);
  Numbers shares = {0}; /* each step between them is 1 / SAMPLES of an element */

  for (APPEND(shares, 0); shares.items[shares.count - 1] < 1;) {
    const double share = shares.items[shares.count - 1];

    APPEND(shares,
           share + SizingAt(drawing->engine->sizing, Between(a, b, share)) / length / SAMPLES);
  }
  const double *last = &shares.items[shares.count - 2];
  const double steps = shares.count - 2 + (1 - last[0]) / (last[1] - last[0]);
  const int count = (int)ceil(steps / SAMPLES - 1e-6);

  for (int k = 1; k < count; k++) {
    const double step = k * steps / count, *near = &shares.items[(int)step];
    const int point =
        DrawPoint(drawing, Between(a, b, near[0] + fmod(step, 1) * (near[1] - near[0])));

    DrawElement(drawing, from, point);
    from = point;
  }
  free(shares.items);
  return from;
}

Curves DrawEdge(Drawing *drawing, int from, int to)
{
  const int before = drawing->curves;

  DrawElement(drawing, drawing->rough ? Divide(drawing, from, to) : from, to);
  return (Curves){before + 1, drawing->curves - before};
}

void CurvesAppend(Curves curves, int sense, Indices *tags)
{
  for (int k = 0; k < curves.count; k++)
    APPEND(*tags, sense > 0 ? curves.first + k : -(curves.first + curves.count - 1 - k));
}

bool DrawingGenerate(Drawing *drawing)
{
  Engine *engine = drawing->engine;

  if (!EngineCheck(engine, drawing->status) || !EngineGenerate(engine)) return false;
  for (int p = 0; drawing->rough && p < drawing->points.count && !drawing->status; p++) {
    size_t *tags = NULL, count = 0, size = 0, parameter_count = 0;
    double *coordinates = NULL, *parameters = NULL;

    gmshModelMeshGetNodes(&tags, &count, &coordinates, &size, &parameters, &parameter_count, 0,
                          p + 1, 0, 0, &drawing->status);
    if (count)
      engine->mesh->vertices.items[engine->numbers.items[tags[0]]] = drawing->points.items[p];
    gmshFree(tags);
    gmshFree(coordinates);
    gmshFree(parameters);
  }
  return EngineCheck(engine, drawing->status);
}

void DrawingDestroy(Drawing *drawing)
{
  free(drawing->points.items);
  free(drawing->obstacles.items);
}
