/* sources: src/text/options/arguments.c  libraries: -lm  seeds: tests/data/text/options */
/* Any options file gives a message, or else a list of options. */
#include "text/options/arguments.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static char folder[] = "/tmp/shaleflow-fuzz-XXXXXX", path[64];

static void Remove(void)
{
  (void)unlink(path);
  (void)rmdir(folder);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
  ShaleMessage message = {{0}};
  ShaleArguments arguments;
  FILE *file;

  /* An input must not lead the reader to files elsewhere on the machine. */
  if (memchr(data, '/', size)) return 0;
  if (!path[0]) {
    if (!mkdtemp(folder) || atexit(Remove)) abort();
    (void)snprintf(path, sizeof path, "%s/a", folder);
  }
  (void)unlink(path);
  file = fopen(path, "wb");
  if (!file || fwrite(data, 1, size, file) != size || fclose(file)) abort();
  if (ShaleArgumentsExpand(3, (char *[]){"program", "-options_file", path}, &arguments, &message)
          ? arguments.count && !ShaleIsOptionName(arguments.items[0].name)
          : !message.text[0])
    abort();
  ShaleArgumentsDestroy(&arguments);
  return 0;
}
