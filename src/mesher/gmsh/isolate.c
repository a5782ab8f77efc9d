#include "mesher/gmsh/isolate.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

bool Transfer(FILE *pipe, bool sending, void *bytes, size_t size)
{
  return !size || (sending ? fwrite(bytes, size, 1, pipe) : fread(bytes, size, 1, pipe)) == 1;
}

static bool Exchange(const Errand *errand, int descriptor, bool sending, bool *ok,
                     ShaleMessage *cause)
{
  FILE *pipe = fdopen(descriptor, sending ? "w" : "r");

  if (!pipe) return close(descriptor) && false;
  const bool whole = Transfer(pipe, sending, ok, sizeof *ok) &&
                     Transfer(pipe, sending, cause, sizeof *cause) &&
                     errand->transfer(errand->context, pipe, sending);

  return !fclose(pipe) && whole;
}

static _Noreturn void BeChild(const Errand *errand, int descriptor)
{
  const int silence = open("/dev/null", O_WRONLY);
  ShaleMessage cause = {0};

#ifdef __linux__
  (void)prctl(PR_SET_PDEATHSIG, SIGKILL);
#endif
  /* A crash leaves no core file, no trace from the caller's handlers, and none of Gmsh's last
   * words. */
  (void)setrlimit(RLIMIT_CORE, &(struct rlimit){0});
  (void)signal(SIGSEGV, SIG_DFL);
  (void)signal(SIGABRT, SIG_DFL);
  (void)signal(SIGBUS, SIG_DFL);
  (void)signal(SIGPROF, SIG_DFL);
  if (errand->seconds > 0)
    (void)setitimer(ITIMER_PROF, &(struct itimerval){.it_value.tv_sec = (time_t)errand->seconds},
                    NULL);
  (void)dup2(silence, STDOUT_FILENO);
#ifndef __SANITIZE_ADDRESS__
  (void)dup2(silence, STDERR_FILENO);
#endif
  bool ok = errand->work(errand->context, &cause);

  _exit(Exchange(errand, descriptor, true, &ok, &cause) ? EXIT_SUCCESS : EXIT_FAILURE);
}

Ending RunIsolated(const Errand *errand, ShaleMessage *message)
{
  ShaleMessage cause = {0};
  int ends[2] = {-1, -1}, status = 0;
  const pid_t child = pipe(ends) ? -1 : fork();
  bool ok = false;

  if (child < 0) {
    ShaleFail(message, "cannot start a process for Gmsh: %s", strerror(errno));
    for (int k = 0; k < 2 && ends[k] >= 0; k++) (void)close(ends[k]);
    return ENDED_KILLED;
  }
  (void)close(ends[child ? 1 : 0]);
  if (!child) BeChild(errand, ends[1]);
  const bool whole = Exchange(errand, ends[0], false, &ok, &cause);

  while (waitpid(child, &status, 0) < 0 && errno == EINTR) continue;
  if (whole && ok) return ENDED_WELL;
  const int number = WIFSIGNALED(status) ? WTERMSIG(status) : 0;

  if (whole) ShaleFail(message, "%s", cause.text);
  else if (number == SIGSEGV || number == SIGBUS || number == SIGFPE)
    ShaleFail(message, "Gmsh crashed");
  else if (number == SIGPROF) ShaleFail(message, "Gmsh did not finish");
  else if (number == SIGABRT)
    ShaleFail(message, "Gmsh aborted, on the geometry or from lack of memory");
  else {
    ShaleFail(message, "meshing was stopped, probably from lack of memory; use a larger -size");
    return ENDED_KILLED;
  }
  return ENDED_FAILING;
}
