#include "fit/model/element.h"

#include <stddef.h>
#include <strings.h>

enum { MOST_LINES = 24, MOST_CELLS = 2 * MOST_LINES * MOST_LINES };

static const struct {
  const char *name;
  size_t offset;
} members[] = {{"-lateral_length", offsetof(FitElement, lateral_length)},
               {"-clusters", offsetof(FitElement, clusters)},
               {"-well_spacing", offsetof(FitElement, well_spacing)},
               {"-thickness", offsetof(FitElement, thickness)},
               {"-height_ratio", offsetof(FitElement, height_ratio)},
               {"-half_length", offsetof(FitElement, half_length)},
               {"-length_spread", offsetof(FitElement, length_spread)},
               {"-fracture_conductivity", offsetof(FitElement, conductivity)},
               {"-matrix_permeability", offsetof(FitElement, permeability)},
               {"-unstimulated_ratio", offsetof(FitElement, unstimulated_ratio)},
               {"-stimulated_share", offsetof(FitElement, stimulated_share)}};
enum { MEMBERS = sizeof members / sizeof *members };

bool FitElementReads(const char *name)
{
  for (int m = 0; m < MEMBERS; m++)
    if (!strcasecmp(name, members[m].name)) return true;
  return false;
}

FitElement FitElementOf(FitJob *job, const FitParameters *parameters, const double values[])
{
  FitElement element;

  for (int m = 0; m < MEMBERS; m++) {
    const int fitted = FitParametersFind(parameters, members[m].name);

    *(double *)((char *)&element + members[m].offset) =
        fitted >= 0 ? values[fitted] : FitNumber(job, members[m].name);
  }
  return element;
}

double FitElementReach(const FitElement *element, int stretch, double room)
{
  return fmin(element->half_length * (1 + (stretch - 1) * element->length_spread), 0.98 * room);
}

typedef struct {
  double tip, end;    /* in x */
  double edge, width; /* in y: of the stimulated rock, and of all */
} Shape;

/* With the fractures' lengths L_i and the wells' spacing S, the element is stretched in x and
   narrowed in y by r = sum L_i / sum min(L_i, S / 2). */
static Shape ShapeOf(const FitElement *element)
{
  const double middle = element->well_spacing / 2;
  const double half_gap = element->lateral_length / element->clusters / 2;
  double mean = 0, within = 0;

  for (int stretch = 0; stretch < FIT_STRETCHES; stretch++) {
    const double reach = FitElementReach(element, stretch, element->well_spacing);

    mean += reach / FIT_STRETCHES;
    within += fmin(reach, middle) / FIT_STRETCHES;
  }
  const double r = mean / within;

  return (Shape){fmin(mean, 0.999 * r * middle), r * middle,
                 half_gap * fmin(element->stimulated_share, 0.999 / r), half_gap / r};
}

/* Lines from start to end in cells that grow by one ratio, from a first one of at most this size.
 */
static void Grade(double start, double end, int cells, double first, double lines[])
{
  double low = 1, high = 1e3;

  for (int i = 0; i < 60; i++) {
    const double ratio = sqrt(low * high);
    double sum = 0;

    for (int c = 0; c < cells; c++) sum = 1 + ratio * sum;
    *(first * sum > end - start ? &high : &low) = ratio;
  }
  lines[0] = 0;
  for (int c = 0; c < cells; c++) lines[c + 1] = lines[c] + pow(low, c);
  for (int c = 0; c <= cells; c++) lines[c] = start + (end - start) * lines[c] / lines[cells];
}

/* Cells are thin where the drawdown enters new rock: at the well, the fracture, its tip and the
   stimulated zone's edge. The coarse mesh has a fixed number of them, so its results are smooth in
   the parameters. */
static PetscErrorCode SetMesh(const FitElement *element, bool coarse, ShaleInput input)
{
  const int along = coarse ? 3 : 6, beyond = coarse ? 3 : 5;
  const int near = coarse ? 4 : 6 + (int)(14 * element->stimulated_share);
  const int far = coarse ? 3 : 20 - near, nx = along + beyond, ny = near + far;
  const double size = coarse ? 4 : 1;
  const Shape shape = ShapeOf(element);
  double x[MOST_LINES], y[MOST_LINES];
  PetscReal points[MOST_LINES * MOST_LINES][2];
  PetscInt cells[MOST_CELLS][3], zones[2][MOST_CELLS], sizes[2] = {0}, fracture[MOST_LINES][2];
  PetscInt count = 0;

  PetscFunctionBeginUser;
  Grade(0, shape.tip, along, 0.03 * size * shape.tip, x);
  Grade(shape.tip, shape.end, beyond, 0.4 * size, x + along);
  Grade(0, shape.edge, near, 0.05 * size, y);
  Grade(shape.edge, shape.width, far, 0.1 * size, y + near);
  for (int i = 0; i <= nx; i++)
    for (int j = 0; j <= ny; j++) {
      points[i * (ny + 1) + j][0] = x[i];
      points[i * (ny + 1) + j][1] = y[j];
    }
  for (int i = 0; i < nx; i++)
    for (int j = 0; j < ny; j++) {
      const int zone = i >= along || j >= near, a = i * (ny + 1) + j, b = a + ny + 1;
      const PetscInt halves[2][3] = {{a, b, b + 1}, {a, b + 1, a + 1}};

      memcpy(&cells[count], halves, sizeof halves);
      for (int half = 0; half < 2; half++) zones[zone][sizes[zone]++] = count++;
    }
  for (int i = 0; i < along; i++)
    for (int end = 0; end < 2; end++) fracture[i][end] = (i + end) * (ny + 1);
  PetscCall(ShaleInputSetMesh(input, 2, (nx + 1) * (ny + 1), *points, count, *cells));
  PetscCall(ShaleInputAddFacetGroup(input, "fractures", along, *fracture));
  PetscCall(ShaleInputAddCellGroup(input, "stimulated", sizes[0], zones[0]));
  PetscCall(ShaleInputAddCellGroup(input, "unstimulated", sizes[1], zones[1]));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The flow in each of the N fractures of height h converges on the well, with the resistance
   G = ln(h / (2 pi r)). The element's one fracture has half the aperture, so it takes G / (2 N). */
PetscErrorCode FitElementFill(const FitElement *element, bool coarse, ShaleInput input)
{
  static const char *const options[][2] = {{"-rocks", "unstimulated"},
                                           {"-rock_unstimulated_group", "unstimulated"},
                                           {"-wells", FIT_ELEMENT_WELL},
                                           {"-well_" FIT_ELEMENT_WELL "_point", "0,0"}};
  const double height = element->thickness * element->height_ratio;
  const double inflow = log(height / (2 * M_PI * FIT_WELL_RADIUS)) / (2 * element->clusters);
  const struct {
    const char *name;
    double value;
  } numbers[] = {
      {"-thickness", 4 * element->clusters * height},
      {"-matrix_permeability", element->permeability},
      {"-rock_unstimulated_permeability", element->permeability * element->unstimulated_ratio},
      {"-fracture_aperture", FIT_APERTURE / 2},
      {"-fracture_permeability", element->conductivity / FIT_APERTURE},
      {"-fracture_porosity", 0.3},
      {"-well_" FIT_ELEMENT_WELL "_radius", 0.001},
      {"-well_" FIT_ELEMENT_WELL "_skin", fmax(0, inflow - FIT_LEAST_INFLOW)},
      {"-diffusion", 0}};

  PetscFunctionBeginUser;
  PetscCall(SetMesh(element, coarse, input));
  for (size_t i = 0; i < sizeof options / sizeof *options; i++)
    PetscCall(ShaleInputSetOption(input, options[i][0], options[i][1]));
  for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++)
    PetscCall(ShaleInputSetParameter(input, numbers[i].name, numbers[i].value));
  PetscFunctionReturn(PETSC_SUCCESS);
}

const char *FitElementDescribe(FitJob *job, const FitElement *element)
{
  return FitFormat(job,
                   "A quarter of the rock around one of %.6g fractures, which are %.6g m high and\n"
                   "reach %.6g m. The thickness is that of all quarters together.",
                   element->clusters, element->thickness * element->height_ratio,
                   ShapeOf(element).tip);
}
