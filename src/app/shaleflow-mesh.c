/* From fractures to a conforming Gmsh mesh. */
#include "mesher/gmsh/engine.h"
#include "mesher/output/report.h"

#include <signal.h>
#include <stdio.h>

static bool CheckSize(const Job *job, const Sizing *sizing, ShaleMessage *message)
{
  const double cells = SizingEstimate(sizing, &job->domain, job->network.dimension);
  const double least = 10 * MIN_TOLERANCE * Distance(job->domain.low, job->domain.high);
  const double sizes[] = {job->finest, job->sizes.well, job->sizes.tip, job->sizes.line};

  for (size_t k = 0; cells <= job->max_elements && k < sizeof sizes / sizeof *sizes; k++)
    if (sizes[k] > 0 && sizes[k] < least)
      return ShaleFail(message,
                       "Gmsh cannot resolve a size of %g in this domain; keep -size_fracture and "
                       "all other sizes above %.2g",
                       sizes[k], least);
  return cells <= job->max_elements ||
         ShaleFail(message,
                   "these sizes mean about %.2g elements, over the limit of %.2g; use a "
                   "larger -size or -size_fracture, or raise -max_elements",
                   cells, job->max_elements);
}

static bool Mesh2D(Job *job, Sizing *sizing, Changes *changes, Mesh *mesh, ShaleMessage *message)
{
  const CleanSettings settings = {job->tolerance, fmax(job->finest, 4 * job->tolerance),
                                  job->max_elements / 4};
  Graph graph = GraphCreate(&job->network, &job->domain, &job->outline);
  bool ok = GraphClean(&graph, &settings, changes, message);

  if (ok) {
    ReportCleaning(job, changes);
    ok = SizingAddGaps(sizing, &graph, job->sizes.least, job->max_elements) ||
         ShaleFail(message,
                   "the gaps between traces need more than %.2g elements; use a larger -size_min "
                   "or -snap, or raise -max_elements",
                   job->max_elements);
  }
  ok = ok && MeshTraces(job, &graph, sizing, mesh, message);
  GraphDestroy(&graph);
  return ok;
}

static bool Mesh3D(Job *job, const Sizing *sizing, const Changes *changes, Mesh *mesh,
                   ShaleMessage *message)
{
  if (!MeshPolygons(job, sizing, mesh, message)) return false;
  ReportCleaning(job, changes);
  return true;
}

static bool Run(Job *job, ShaleMessage *message)
{
  Sizing sizing = SizingCreate(&job->network, &job->sizes);
  Changes changes = {.clusters = -1};
  Mesh mesh = {0};
  bool ok = CheckSize(job, &sizing, message) && MeshCheckWritable(job->output, message);

  if (ok) {
    ReportInput(job);
    ok = job->network.dimension == 2 ? Mesh2D(job, &sizing, &changes, &mesh, message)
                                     : Mesh3D(job, &sizing, &changes, &mesh, message);
  }
  ok = ok && MeshCheck(&mesh, JobMeasure(job), message) && MeshWrite(&mesh, job, message);
  if (ok) ReportMesh(job, &changes, &mesh);
  MeshDestroy(&mesh);
  SizingDestroy(&sizing);
  return ok;
}

int main(int argc, char **argv)
{
  ShaleMessage message = {0};
  Options options = {0};
  Job job = {0};
  bool ok = OptionsParse(argc, argv, &options, &message);

  /* A quota is then an error of the write, which leaves no part of a file behind. */
  (void)signal(SIGXFSZ, SIG_IGN);
  if (ok && OptionText(&options, "-help")) OptionsPrintHelp();
  else if (ok && OptionText(&options, "-version")) puts("shaleflow-mesh " SHALEFLOW_VERSION);
  else if (ok) ok = JobCreate(&options, &job) && Run(&job, &message);
  if (!ok) (void)fprintf(stderr, "shaleflow-mesh: error: %s\n", message.text);
  JobDestroy(&job);
  OptionsDestroy(&options);
  return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
