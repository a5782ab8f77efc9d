/* The container of a workbook: a zip archive of XML parts, read as streams through libzip and
   expat. */
#pragma once
#include "text/message.h"

#include <stddef.h>

typedef struct {
  const char *name; /* stands for the file in messages */
  struct zip *archive;
  size_t limit, unpacked; /* bytes, over all parts that are read */
  ShaleMessage *message;
} ShalePackage;

/* The bytes must outlive the package. */
bool ShalePackageOpen(const char *name, const void *bytes, size_t size, size_t limit,
                      ShalePackage *package, ShaleMessage *message);
void ShalePackageClose(ShalePackage *package);

bool ShalePackageHas(const ShalePackage *package, const char *part);

/* Elements are named without their namespace. A handler returns false, after writing the
   package's message, to stop. end and text may be NULL. */
typedef struct {
  bool (*start)(void *state, const char *element, const char **attributes);
  bool (*end)(void *state, const char *element);
  void (*text)(void *state, const char *text, size_t length);
} ShaleXmlHandlers;

bool ShalePackageParse(ShalePackage *package, const char *part, const ShaleXmlHandlers *handlers,
                       void *state);

/* The value of an attribute, or "". */
const char *ShaleXmlAttribute(const char **attributes, const char *name);

/* Writes the message for a failed allocation, and returns false. */
bool ShalePackageOutOfMemory(const ShalePackage *package);
