/* The simulator on a disk that fails. These functions take the place of the C library's.

   FAULT_FILE is a part of the names of the files that it concerns, and FAULT is one of
     no_locks  flock fails as on a file system without locks
     denied    reading is not permitted
     io_error  reading fails, once FAULT_AFTER reads have succeeded
     quota     fsync reports a full quota, as NFS does
     corrupt   a byte of the data changes on its way to the disk */
#include <errno.h>
#include <limits.h>
#include <shaleflow.h>
#include <sys/file.h>
#include <sys/syscall.h>
#include <unistd.h>

static int Strikes(const char *fault, int descriptor)
{
  const char *chosen = getenv("FAULT"), *file = getenv("FAULT_FILE");
  char link[64], path[PATH_MAX] = "";

  if (!chosen || !file || strcmp(chosen, fault) != 0) return 0;
  (void)snprintf(link, sizeof link, "/proc/self/fd/%d", descriptor);
  return readlink(link, path, sizeof path - 1) > 0 && strstr(path, file);
}

static int Fail(int error)
{
  errno = error;
  return -1;
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name) */
int flock(int descriptor, int operation)
{
  if (Strikes("no_locks", descriptor)) return Fail(ENOLCK);
  return (int)syscall(SYS_flock, descriptor, operation);
}

ssize_t pread64(int descriptor, void *data, size_t count, off64_t offset)
{
  static long reads;
  const char *after = getenv("FAULT_AFTER");

  if (Strikes("denied", descriptor)) return Fail(EACCES);
  if (Strikes("io_error", descriptor) && reads++ == (after ? strtol(after, NULL, 10) : 0))
    return Fail(EIO);
  return syscall(SYS_pread64, descriptor, data, count, offset);
}

ssize_t pread(int descriptor, void *data, size_t count, off_t offset)
{
  return pread64(descriptor, data, count, offset);
}

int fsync(int descriptor)
{
  if (Strikes("quota", descriptor)) return Fail(EDQUOT);
  if (Strikes("corrupt", descriptor)) {
    char link[64];

    (void)snprintf(link, sizeof link, "/proc/self/fd/%d", descriptor);
    FILE *file = fopen(link, "r+");
    if (!file) return -1;
    (void)fseek(file, -1000, SEEK_END);
    (void)fputs("garbage", file);
    (void)fclose(file);
  }
  return (int)syscall(SYS_fsync, descriptor);
}
/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */

int main(int argc, char **argv)
{
  return ShaleMain(argc, argv);
}
