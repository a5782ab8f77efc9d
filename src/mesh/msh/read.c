/* From a path to the bytes of an MSH file. */
#include "mesh/msh/read.h"
#include "text/text.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#define DEFAULT_MAX_BYTES ((size_t)16 << 30)

static char *ReadBytes(const char *path, size_t limit, size_t *size, ShaleMessage *message)
{
  struct stat status;
  FILE *stream = NULL;
  char *bytes = NULL;

  if (stat(path, &status) || (S_ISREG(status.st_mode) && !(stream = fopen(path, "rb"))))
    ShaleFail(message, "-mesh: cannot read %s: %s", path, strerror(errno));
  else if (!stream) ShaleFail(message, "-mesh: %s is not a regular file", path);
  else if ((*size = status.st_size) > limit)
    ShaleFail(message,
              "%s has %zu bytes, over the limit of %zu; if that is right, raise "
              "-max_file_size",
              path, *size, limit);
  else if (!(bytes = malloc(*size + 1))) ShaleFail(message, "%s does not fit in memory", path);
  else if (fread(bytes, 1, *size, stream) == *size) bytes[*size] = 0;
  else {
    ShaleFail(message, "-mesh: cannot read all of %s", path);
    free(bytes);
    bytes = NULL;
  }
  if (stream) (void)fclose(stream);
  return bytes;
}

/* Text that an editor may have saved with a byte-order mark, as UTF-16 or in a code page. */
static bool NeedsDecoding(const char *bytes, size_t size)
{
  const char *format = memmem(bytes, size, "$MeshFormat", 11);
  unsigned char seen = 0;
  char *after_version;

  if (!format) return memmem(bytes, size, "$\0M\0e\0s\0h", 9) || memmem(bytes, size, "$\0\0\0M", 5);
  (void)strtod(format + 11, &after_version);
  if (strtol(after_version, NULL, 10)) return false;
  for (size_t i = 0; i < size; i++) seen |= bytes[i];
  return seen > 127;
}

bool ShaleMshRead(const char *path, const ShaleMshOptions *options, ShaleSerialMesh *serial,
                  ShaleMeshGroups *groups, ShaleMessage *message)
{
  const ShaleTextOptions text = {.max_bytes =
                                     options->max_bytes ? options->max_bytes : DEFAULT_MAX_BYTES,
                                 .encoding = options->encoding};
  size_t size = 0;
  char *bytes = ReadBytes(path, text.max_bytes, &size, message);

  if (!bytes) return false;
  if (NeedsDecoding(bytes, size)) {
    free(bytes);
    if (!ShaleTextRead(path, &text, &bytes, message)) return false;
    size = strlen(bytes);
  }
  return ShaleMshDecode(path, bytes, size, options, serial, groups, message);
}
