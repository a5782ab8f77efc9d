#include "library/spawn.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define MESHER "shaleflow-mesh"
#define ERROR_START MESHER ": error: "
#define MESH_DESCRIPTOR 3
#define MESH_PATH "/dev/fd/3"

enum { MESH, REPORT, PIPES };

/* The one that SHALEFLOW_MESHER names, or that installed with this library, or that on PATH. */
static void FindMesher(char path[PATH_MAX])
{
  static const char anchor = 0;
  const char *named = getenv("SHALEFLOW_MESHER");
  char library[PATH_MAX];
  Dl_info info;

  if (!(named && *named) && dladdr(&anchor, &info) && realpath(info.dli_fname, library)) {
    const int folder = (int)(strrchr(library, '/') - library);

    if (snprintf(path, PATH_MAX, "%.*s/../bin/" MESHER, folder, library) < PATH_MAX &&
        access(path, X_OK) == 0)
      return;
  }
  (void)snprintf(path, PATH_MAX, "%s", named && *named ? named : MESHER);
}

static char **ListWords(char *program, const ShaleArguments *arguments)
{
  char **words = (char **)calloc(2 * arguments->count + 4, sizeof *words);
  size_t count = 0;

  if (!words) abort();
  words[count++] = program;
  for (size_t i = 0; i < arguments->count; i++) {
    words[count++] = arguments->items[i].name;
    if (arguments->items[i].value) words[count++] = arguments->items[i].value;
  }
  words[count++] = "-o";
  words[count] = MESH_PATH;
  return words;
}

/* Returns an errno. A batch system's request for a checkpoint is not meant for the child. */
static int Start(char *program, const ShaleArguments *arguments, int pipes[PIPES][2], pid_t *child)
{
  char **words = ListWords(program, arguments);
  posix_spawn_file_actions_t files;
  posix_spawnattr_t attributes;
  sigset_t blocked;
  int failure;

  if (posix_spawn_file_actions_init(&files) || posix_spawnattr_init(&attributes) ||
      posix_spawn_file_actions_adddup2(&files, pipes[REPORT][1], STDOUT_FILENO) ||
      posix_spawn_file_actions_adddup2(&files, pipes[REPORT][1], STDERR_FILENO) ||
      posix_spawn_file_actions_adddup2(&files, pipes[MESH][1], MESH_DESCRIPTOR))
    abort();
  (void)sigemptyset(&blocked);
  (void)sigaddset(&blocked, SIGUSR1);
  (void)posix_spawnattr_setsigmask(&attributes, &blocked);
  (void)posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
  failure = posix_spawnp(child, program, &files, &attributes, words, environ);
  (void)posix_spawn_file_actions_destroy(&files);
  (void)posix_spawnattr_destroy(&attributes);
  free((void *)words);
  return failure;
}

/* Reads both pipes to their ends, in whatever order the child fills them. */
static void Collect(int pipes[PIPES][2], ShaleMesherOutput *output)
{
  FILE *texts[PIPES] = {open_memstream(&output->mesh, &output->mesh_size),
                        open_memstream(&output->report, &output->report_size)};
  struct pollfd ends[PIPES] = {{pipes[MESH][0], POLLIN, 0}, {pipes[REPORT][0], POLLIN, 0}};
  char block[1 << 16];

  if (!texts[MESH] || !texts[REPORT]) abort();
  while (ends[MESH].fd >= 0 || ends[REPORT].fd >= 0) {
    if (poll(ends, PIPES, -1) < 0) continue;
    for (int k = 0; k < PIPES; k++) {
      if (!ends[k].revents) continue;
      const ssize_t count = read(ends[k].fd, block, sizeof block);

      if (count > 0) (void)fwrite(block, 1, (size_t)count, texts[k]);
      else if (count == 0 || errno != EINTR) ends[k].fd = -1;
    }
  }
  for (int k = 0; k < PIPES; k++) (void)fclose(texts[k]);
}

static const char *LastLine(char *text, size_t size)
{
  while (size && text[size - 1] == '\n') text[--size] = '\0';
  return strrchr(text, '\n') ? strrchr(text, '\n') + 1 : text;
}

static bool Judge(int status, const ShaleMesherOutput *output, ShaleMessage *message)
{
  const char *last = LastLine(output->report, output->report_size);

  if (strncmp(last, ERROR_START, strlen(ERROR_START)) == 0)
    return ShaleFail(message, "%s", last + strlen(ERROR_START));
  if (WIFSIGNALED(status))
    return ShaleFail(message, MESHER " was ended by a signal (%s) before the mesh was made",
                     strsignal(WTERMSIG(status)));
  return (status == 0 && output->mesh_size) ||
         ShaleFail(message, MESHER " made no mesh%s%.400s", *last ? ": " : "", last);
}

bool ShaleMesherRun(const ShaleArguments *arguments, ShaleMesherOutput *output,
                    ShaleMessage *message)
{
  int pipes[PIPES][2] = {{-1, -1}, {-1, -1}}, failure, status = 0;
  char program[PATH_MAX];
  pid_t child = 0;

  *output = (ShaleMesherOutput){0};
  FindMesher(program);
  failure = pipe2(pipes[MESH], O_CLOEXEC) || pipe2(pipes[REPORT], O_CLOEXEC)
                ? errno
                : Start(program, arguments, pipes, &child);
  for (int k = 0; k < PIPES; k++)
    if (pipes[k][1] >= 0) (void)close(pipes[k][1]);
  if (child > 0 && !failure) Collect(pipes, output);
  for (int k = 0; k < PIPES; k++)
    if (pipes[k][0] >= 0) (void)close(pipes[k][0]);
  if (failure == ENOENT)
    return ShaleFail(message,
                     "making a mesh needs the program %.300s, which is missing. It is built only "
                     "where Gmsh (gmshc.h) and Jansson are installed; install them and run make "
                     "again, or give -mesh FILE",
                     program);
  if (failure || !output->report)
    return ShaleFail(message, "cannot start %.300s: %s", program, strerror(failure));
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) continue;
  return Judge(status, output, message);
}
