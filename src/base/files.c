#include "base/files.h"
#include "base/hash.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

void ShalePathTemporary(const char *path, char temporary[PATH_MAX])
{
  const char *slash = strrchr(path, '/');
  const int folder = slash ? (int)(slash - path) + 1 : 0;

  (void)snprintf(temporary, PATH_MAX, "%.*s.%s.part", folder, path, path + folder);
}

void ShalePathFolder(const char *path, char folder[PATH_MAX])
{
  const char *slash = strrchr(path, '/');

  if (slash) (void)snprintf(folder, PATH_MAX, "%.*s", (int)(slash - path) + (slash == path), path);
  else (void)snprintf(folder, PATH_MAX, ".");
}

bool ShaleFileFlush(const char *path)
{
  const int descriptor = open(path, O_RDONLY);
  bool synced;

  if (descriptor < 0) return false;
  synced = fsync(descriptor) == 0 || errno == EINVAL;
  (void)posix_fadvise(descriptor, 0, 0, POSIX_FADV_DONTNEED);
  return close(descriptor) == 0 && synced;
}

static bool Abandon(const char *path, ShaleMessage *message)
{
  char temporary[PATH_MAX];

  ShaleFail(message, "cannot write %s: %s", path, strerror(errno));
  ShalePathTemporary(path, temporary);
  (void)unlink(temporary);
  return false;
}

bool ShaleFileCheckRoom(const char *path, double bytes, ShaleMessage *message)
{
  char temporary[PATH_MAX];
  int descriptor, error;

  ShalePathTemporary(path, temporary);
  (void)unlink(temporary); /* one left by a killed run may be a link to a whole file */
  descriptor = open(temporary, O_WRONLY | O_CREAT | O_TRUNC, 0666);
  error = descriptor < 0 ? errno : posix_fallocate(descriptor, 0, (off_t)bytes);
  if (descriptor >= 0) (void)close(descriptor);
  (void)unlink(temporary);
  return !error || error == EOPNOTSUPP || error == EINVAL ||
         ShaleFail(message, "cannot write %s: %s", path, strerror(error));
}

bool ShaleFilePublish(const char *path, bool durable, ShaleMessage *message)
{
  char temporary[PATH_MAX], folder[PATH_MAX];

  ShalePathTemporary(path, temporary);
  ShalePathFolder(path, folder);
  if ((durable && !ShaleFileFlush(temporary)) || rename(temporary, path) != 0 ||
      (durable && !ShaleFileFlush(folder)))
    return Abandon(path, message);
  return true;
}

FILE *ShaleFileBegin(const char *path, ShaleMessage *message)
{
  char temporary[PATH_MAX];
  FILE *file;

  ShalePathTemporary(path, temporary);
  file = fopen(temporary, "w");
  if (!file) Abandon(path, message);
  return file;
}

bool ShaleFileEnd(FILE *file, const char *path, ShaleMessage *message)
{
  const bool failed = ferror(file);

  if (fclose(file) != 0 || failed) return Abandon(path, message);
  return ShaleFilePublish(path, false, message);
}

bool ShaleFileCopy(const char *from, const char *to, ShaleMessage *message)
{
  char block[1 << 16], temporary[PATH_MAX];
  FILE *source, *copy;
  size_t count;

  if (ShalePathsAreSame(from, to)) return true;
  ShalePathTemporary(to, temporary);
  (void)unlink(temporary);
  if (link(from, temporary) == 0) return ShaleFilePublish(to, false, message);
  source = fopen(from, "r");
  if (!source) return ShaleFail(message, "cannot read %s: %s", from, strerror(errno));
  copy = ShaleFileBegin(to, message);
  while (copy && (count = fread(block, 1, sizeof block, source)))
    (void)fwrite(block, 1, count, copy);
  if (copy && ferror(source)) {
    ShaleFail(message, "cannot read %s: %s", from, strerror(errno));
    (void)fclose(copy);
    (void)unlink(temporary);
    copy = NULL;
  }
  (void)fclose(source);
  return copy && ShaleFileEnd(copy, to, message);
}

bool ShaleFolderCreate(const char *folder, ShaleMessage *message)
{
  char path[PATH_MAX];
  FILE *probe;

  (void)snprintf(path, sizeof path, "%s/.writable", folder);
  for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
    *slash = '\0';
    if (mkdir(path, 0777) != 0 && errno != EEXIST && access(path, F_OK) != 0)
      return ShaleFail(message, "cannot create the folder %s: %s", folder, strerror(errno));
    *slash = '/';
  }
  probe = fopen(path, "w");
  if (!probe)
    return ShaleFail(message, "cannot write in the folder %s: %s", folder, strerror(errno));
  (void)fclose(probe);
  (void)unlink(path);
  return true;
}

bool ShalePathsAreSame(const char *a, const char *b)
{
  struct stat first, second;

  return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
         first.st_ino == second.st_ino;
}

uint64_t ShaleFileStamp(const char *path)
{
  struct stat status;

  if (stat(path, &status) != 0) return 0;
  return ShaleHashMix(ShaleHashMix(ShaleHashMix(status.st_ino) + (uint64_t)status.st_size) +
                      1000000000 * (uint64_t)status.st_mtim.tv_sec +
                      (uint64_t)status.st_mtim.tv_nsec);
}
