#include "fit/model/element.h"

#include <stddef.h>
#include <strings.h>

#define APERTURE 0.003  /* m; it matters only for the gas in the fracture */
#define WELL_RADIUS 0.1 /* m */
#define LEAST_INFLOW                                                                               \
  0.001 /* the simulator's least resistance of a well, to which the skin adds                      \
         */
enum { MOST_LINES = 24 };

static const struct {
  const char *name;
  size_t offset;
} members[] = {{"-lateral_length", offsetof(FitElement, lateral_length)},
               {"-clusters", offsetof(FitElement, clusters)},
               {"-well_spacing", offsetof(FitElement, well_spacing)},
               {"-thickness", offsetof(FitElement, thickness)},
               {"-height_ratio", offsetof(FitElement, height_ratio)},
               {"-half_length", offsetof(FitElement, half_length)},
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
  element.half_length = fmin(element.half_length, 0.999 * element.well_spacing / 2);
  return element;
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
void FitElementWriteMesh(const FitElement *element, bool coarse, FILE *file)
{
  const int along = coarse ? 3 : 6, beyond = coarse ? 3 : 5;
  const int near = coarse ? 4 : 6 + (int)(14 * element->stimulated_share);
  const int far = coarse ? 3 : 20 - near, nx = along + beyond, ny = near + far;
  const double width = element->lateral_length / element->clusters / 2, size = coarse ? 4 : 1;
  const double edge = element->stimulated_share * width;
  double x[MOST_LINES], y[MOST_LINES];
  int count = 0;

  Grade(0, element->half_length, along, 0.03 * size * element->half_length, x);
  Grade(element->half_length, element->well_spacing / 2, beyond, 0.4 * size, x + along);
  Grade(0, edge, near, 0.05 * size, y);
  Grade(edge, width, far, 0.1 * size, y + near);
  (void)fprintf(file,
                "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n3\n1 1 \"fractures\"\n"
                "2 2 \"stimulated\"\n2 3 \"unstimulated\"\n$EndPhysicalNames\n$Nodes\n%d\n",
                (nx + 1) * (ny + 1));
  for (int i = 0; i <= nx; i++)
    for (int j = 0; j <= ny; j++)
      (void)fprintf(file, "%d %.12g %.12g 0\n", i * (ny + 1) + j + 1, x[i], y[j]);
  (void)fprintf(file, "$EndNodes\n$Elements\n%d\n", along + 2 * nx * ny);
  for (int i = 0; i < along; i++)
    (void)fprintf(file, "%d 1 2 1 1 %d %d\n", ++count, i * (ny + 1) + 1, (i + 1) * (ny + 1) + 1);
  for (int i = 0; i < nx; i++)
    for (int j = 0; j < ny; j++) {
      const int group = i < along && j < near ? 2 : 3, a = i * (ny + 1) + j + 1, b = a + ny + 1;

      (void)fprintf(file, "%d 2 2 %d %d %d %d %d\n", ++count, group, group, a, b, b + 1);
      (void)fprintf(file, "%d 2 2 %d %d %d %d %d\n", ++count, group, group, a, b + 1, a + 1);
    }
  (void)fputs("$EndElements\n", file);
}

/* The flow in each of the N fractures of height h converges on the well, with the resistance
   G = ln(h / (2 pi r)). The element's one fracture has half the aperture, so it takes G / (2 N). */
void FitElementWriteOptions(const FitElement *element, FILE *file)
{
  const double height = element->thickness * element->height_ratio;
  const double inflow = log(height / (2 * M_PI * WELL_RADIUS)) / (2 * element->clusters);

  (void)fprintf(file,
                "# A quarter of the rock around one of %.6g fractures, which are %.6g m high and\n"
                "# reach %.6g m. The thickness is that of all quarters together.\n"
                "-thickness %.12g\n-matrix_permeability %.12g\n"
                "-rocks unstimulated\n-rock_unstimulated_group unstimulated\n"
                "-rock_unstimulated_permeability %.12g\n"
                "-fracture_aperture %.12g\n-fracture_permeability %.12g\n-fracture_porosity 0.3\n"
                "-wells " FIT_ELEMENT_WELL "\n-well_" FIT_ELEMENT_WELL "_point 0,0\n"
                "-well_" FIT_ELEMENT_WELL "_radius 0.001\n-well_" FIT_ELEMENT_WELL "_skin %.12g\n"
                "-diffusion 0\n-pc_type cholesky\n-pc_factor_mat_solver_type petsc\n"
                "-pc_factor_mat_ordering_type rcm\n-ksp_type preonly\n",
                element->clusters, height, element->half_length, 4 * element->clusters * height,
                element->permeability, element->permeability * element->unstimulated_ratio,
                APERTURE / 2, element->conductivity / APERTURE, fmax(0, inflow - LEAST_INFLOW));
}
