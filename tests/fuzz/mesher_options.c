/* sources: src/mesher/[a-l]*.c src/mesher/options.c src/mesher/start.c
   src/mesher/read/[a-z]*.c src/mesher/table/[a-z]*.c
   src/mesher/gis/[a-z]*.c src/mesher/network/[a-z]*.c src/mesher/geometry/[a-z]*.c
   libraries: -ljansson  seeds: tests/data/mesher_options */
/* Any options of the mesher give a message, or else a job with a finite domain and sizes. */
#include "mesher/job.h"

#include <stdint.h>
#include <string.h>

static bool IsSound(const Job *job)
{
  const Box *domain = &job->domain;

  for (int d = 0; d < job->network.dimension; d++)
    if (!isfinite(domain->high.x[d] - domain->low.x[d]) || domain->high.x[d] <= domain->low.x[d])
      return false;
  return isfinite(job->sizes.matrix) && job->finest > 0 && job->tolerance > 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
  ShaleMessage message = {{0}};
  Options options = {.length_unit = 1, .message = &message};
  Job job = {0};
  char *text;
  bool ok;

  /* An input must not lead the readers to files elsewhere on the machine. */
  if (memchr(data, '/', size)) return 0;
  text = strndup((const char *)data, size);
  ok = text && ShaleArgumentsAddText(&options.arguments, text, &message);
  ShaleArgumentsAdd(&options.arguments, "-o", "unwritten.msh");
  ShaleArgumentsAdd(&options.arguments, "-max_traces", "200");
  ok = ok && OptionsCheck(&options) && JobCreate(&options, &job);
  if (ok ? !IsSound(&job) : !message.text[0]) abort();
  JobDestroy(&job);
  OptionsDestroy(&options);
  free(text);
  return 0;
}
