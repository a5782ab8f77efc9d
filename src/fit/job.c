#include "fit/job.h"
#include "base/files.h"
#include "base/lock.h"
#include "text/options/lookup.h"
#include "text/options/values.h"

#include <stdarg.h>
#include <strings.h>

void FitJobInit(MPI_Comm comm, const ShaleArguments *arguments, FitJob *job)
{
  *job = (FitJob){.comm = comm};
  MPI_Comm_rank(comm, &job->rank);
  MPI_Comm_size(comm, &job->size);
  ShaleArgumentsCopy(arguments, &job->arguments);
}

void FitJobTakeFolder(FitJob *job)
{
  if (!job->rank && !job->message.text[0] && ShaleFolderCreate(job->folder, &job->message))
    (void)ShaleFolderLock(job->folder, &job->lock, &job->message);
}

void FitJobClear(FitJob *job)
{
  ShaleFolderUnlock(&job->lock);
  for (size_t i = 0; i < job->block_count; i++) free(job->blocks[i]);
  free((void *)job->blocks);
  ShaleArgumentsDestroy(&job->arguments);
  ShaleNoticesClear(&job->notices);
}

static void *Keep(FitJob *job, void *block)
{
  if (!block ||
      !ShaleReserve((void *)&job->blocks, &job->block_capacity, job->block_count, sizeof block))
    abort();
  return job->blocks[job->block_count++] = block;
}

void *FitAllocate(FitJob *job, size_t count, size_t size)
{
  return Keep(job, calloc(count + 1, size));
}

char *FitFormat(FitJob *job, const char *format, ...)
{
  va_list values;
  char *text;

  va_start(values, format);
  if (vasprintf(&text, format, values) < 0) abort();
  va_end(values);
  return Keep(job, text);
}

const ShaleOption *FitOptionFind(const char *name)
{
  const ShaleOption *own = ShaleOptionFind(SHALE_FITTER, name).option;

  return own ? own : ShaleOptionFind(SHALE_SIMULATOR_OR_GEOMETRY, name).option;
}

const char *FitText(FitJob *job, const char *name)
{
  const ShaleArgument *argument = ShaleArgumentsFind(&job->arguments, name);

  if (!argument) return NULL;
  if (!argument->value) ShaleFail(&job->message, "%s needs a value", name);
  return argument->value && strcasecmp(argument->value, "none") != 0 ? argument->value : NULL;
}

int FitParse(FitJob *job, const char *name, const char *text, int capacity, double values[])
{
  const char *fluid = ShaleArgumentsValue(&job->arguments, "-fluid");
  const ShaleValue value = {.option = FitOptionFind(name),
                            .name = name,
                            .text = text,
                            .gas = !fluid || strcasecmp(fluid, "constant") != 0,
                            .message = &job->message};

  return ShaleValueNumbers(&value, capacity, values);
}

double FitNumber(FitJob *job, const char *name)
{
  const ShaleOption *own = ShaleOptionFind(SHALE_FITTER, name).option;
  const char *text = FitText(job, name);
  double value;

  if (!text && own) text = own->fallback;
  return text && FitParse(job, name, text, 1, &value) ? value : NAN;
}

bool FitAssume(FitJob *job, const char *name, const char *value)
{
  if (FitText(job, name)) return false;
  ShaleArgumentsAdd(&job->arguments, name, value);
  return true;
}

void FitWarnOfIdle(FitJob *job, const char *names, const char *when)
{
  for (char *rest = FitFormat(job, "%s", names), *name; (name = strsep(&rest, "|"));)
    if (FitText(job, name))
      ShaleWarn(&job->notices, "option_unused", "%s has no effect %s", name, when);
}

bool FitHasOwnCase(FitJob *job)
{
  return FitText(job, "-mesh") || FitText(job, "-fractures") || FitText(job, "-domain") ||
         FitText(job, "-outline") || FitText(job, "-outline_file") || FitText(job, "-stage_path");
}

ShaleTextOptions FitTextOptions(FitJob *job)
{
  const ShaleValue mark = {.option = FitOptionFind("-decimal_mark"),
                           .name = "-decimal_mark",
                           .text = FitText(job, "-decimal_mark"),
                           .message = &job->message};

  return (ShaleTextOptions){.max_bytes = (size_t)fmax(0, FitNumber(job, "-max_file_size")),
                            .encoding = FitText(job, "-text_encoding"),
                            .notices = &job->notices,
                            .decimal = "\0.,"[mark.text ? 1 + ShaleValueChoice(&mark) : 0]};
}

/* The simulator judges the names that are closer to its own. */
void FitCheckOptions(FitJob *job)
{
  char nearest[SHALE_OPTION_LENGTH];

  for (size_t i = 0; i < job->arguments.count; i++) {
    const char *name = job->arguments.items[i].name;
    const ShaleOption *own = ShaleOptionFind(SHALE_FITTER, name).option;

    if (own && own->kind == SHALE_VALUE_TEXT) FitText(job, name);
    else if (own && own->kind != SHALE_VALUE_FLAG) FitNumber(job, name);
    else if (!FitOptionFind(name) &&
             ShaleOptionNearest(SHALE_FITTER_OR_CASE, NULL, name, nearest) <= 3 &&
             strlen(name) > 5 && ShaleOptionFind(SHALE_FITTER, nearest).option)
      ShaleFail(&job->message, "unknown option %.200s; did you mean %s?", name, nearest);
  }
}
