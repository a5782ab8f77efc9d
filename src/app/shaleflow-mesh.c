/* From fractures to a conforming Gmsh mesh. */
#include "mesher/mesher.h"
#include "mesher/output/report.h"

#include <signal.h>
#include <stdio.h>

static bool Run(Job *job, ShaleMessage *message)
{
  Changes changes;
  Mesh mesh;

  if (!MesherCheckSizes(job, message) || !MeshCheckWritable(job->output, message)) return false;
  ReportInput(job);
  bool ok = MesherRun(job, &changes, &mesh, message);

  if (ok) ReportCleaning(job, &changes);
  ok = ok && MeshWrite(&mesh, job, message);
  if (ok) ReportMesh(job, &changes, &mesh);
  MeshDestroy(&mesh);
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
