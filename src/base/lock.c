/* flock on the folder itself keeps out the programs of this machine. A shared file system passes
   only the locks on files to other machines, so there the folder also gets a file to lock. Where
   that has no locks at all, the file's presence is the lock, and it names its process. */
#include "base/lock.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/magic.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <time.h>
#include <unistd.h>

#define LOCK_FILE ".shaleflow.lock"

/* The ranks of a run outlive their launcher for a moment. */
enum { POLLS = 100, POLL_MICROSECONDS = 40000, HOST_LENGTH = 256 };

typedef struct Held {
  struct Held *next;
  int folder, file; /* descriptors; file is -1 if there is none */
  int users;
  struct stat status;
} Held;

static Held *held;

static bool IsLocal(int folder)
{
  struct statfs system;

  return !fstatfs(folder, &system) &&
         (system.f_type == EXT4_SUPER_MAGIC || system.f_type == XFS_SUPER_MAGIC ||
          system.f_type == BTRFS_SUPER_MAGIC || system.f_type == TMPFS_MAGIC ||
          system.f_type == OVERLAYFS_SUPER_MAGIC);
}

/* Whether the process that the file names still runs. That of another machine cannot be asked, and
   must not keep a job from resuming after a kill. A new file may not have its text yet. */
static bool OwnerLives(int file, const char *host)
{
  char text[HOST_LENGTH + 32] = "", *rest;
  struct stat status;
  long process;

  if (pread(file, text, sizeof text - 1, 0) <= 0)
    return !fstat(file, &status) && labs(time(NULL) - status.st_mtime) < 3;
  process = strtol(text, &rest, 10);
  return process > 0 && process != getpid() && *rest && !strcmp(rest + 1, host) &&
         (!kill((pid_t)process, 0) || errno == EPERM);
}

/* False if another program has the file. One that cannot be made is no reason to stop. */
static bool TryFile(Held *lock)
{
  int file = openat(lock->folder, LOCK_FILE, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  const bool created = file >= 0;
  char host[HOST_LENGTH] = "";
  struct stat status;
  bool taken;

  if (!created && errno != EEXIST) return true;
  if (!created) file = openat(lock->folder, LOCK_FILE, O_RDWR | O_CLOEXEC);
  if (file < 0) return errno != ENOENT;
  (void)gethostname(host, sizeof host - 1);
  if (!flock(file, LOCK_EX | LOCK_NB)) taken = !fstat(file, &status) && status.st_nlink;
  else if (errno == EWOULDBLOCK) taken = false;
  else if (!(taken = created) && !OwnerLives(file, host))
    (void)unlinkat(lock->folder, LOCK_FILE, 0);
  if (!taken) (void)close(file);
  else if (!ftruncate(lock->file = file, 0)) (void)dprintf(file, "%ld %s", (long)getpid(), host);
  return taken;
}

static bool Try(Held *lock)
{
  const bool locked = !flock(lock->folder, LOCK_EX | LOCK_NB);

  if (!locked && errno == EWOULDBLOCK) return false;
  return (locked && IsLocal(lock->folder)) || TryFile(lock);
}

bool ShaleFolderLock(const char *folder, int *lock, ShaleMessage *message)
{
  Held own = {held, open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC), -1, 1, {0}}, *same = held;
  int poll = 0;

  *lock = 0;
  if (own.folder < 0 || fstat(own.folder, &own.status))
    return ShaleFail(message, "cannot open the folder %s: %s", folder, strerror(errno));
  while (same &&
         (same->status.st_dev != own.status.st_dev || same->status.st_ino != own.status.st_ino))
    same = same->next;
  while (!same && !Try(&own) && ++poll < POLLS) (void)usleep(POLL_MICROSECONDS);
  if (same || poll == POLLS) (void)close(own.folder);
  if (poll == POLLS)
    return ShaleFail(message,
                     "another program is writing to %s; wait for it, or choose another -output",
                     folder);
  if (same) same->users++;
  else if ((same = held = malloc(sizeof own))) *held = own;
  else abort();
  *lock = same->folder + 1;
  return true;
}

void ShaleFolderUnlock(int *lock)
{
  Held **link = &held, *found;

  while (*link && (*link)->folder + 1 != *lock) link = &(*link)->next;
  *lock = 0;
  if (!(found = *link) || --found->users) return;
  if (found->file >= 0) (void)unlinkat(found->folder, LOCK_FILE, 0);
  if (found->file >= 0) (void)close(found->file);
  (void)close(found->folder);
  *link = found->next;
  free(found);
}
