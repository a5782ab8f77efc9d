#include "text/workbook/package.h"

#include <ctype.h>
#include <expat.h>
#include <string.h>
#include <zip.h>

/* No spreadsheet nests elements this deep or writes a tag this long, and expat holds both. */
enum { CHUNK = 1 << 16, DEEPEST = 256, LONGEST_TAG = 1 << 22 };

typedef struct {
  XML_Parser parser;
  const ShaleXmlHandlers *handlers;
  void *state;
  int depth;
  size_t pending; /* bytes given to expat since it last reported anything */
  bool stopped;
} Stream;

bool ShalePackageOpen(const char *name, const void *bytes, size_t size, size_t limit,
                      ShalePackage *package, ShaleMessage *message)
{
  zip_error_t error;
  zip_source_t *source;

  *package = (ShalePackage){.name = name, .limit = limit, .message = message};
  zip_error_init(&error);
  source = zip_source_buffer_create(bytes, size, 0, &error);
  if (source) package->archive = zip_open_from_source(source, ZIP_RDONLY, &error);
  if (!package->archive) {
    zip_source_free(source);
    ShaleFail(message, "%s is an Excel workbook or zip archive that is damaged or cut short", name);
  }
  zip_error_fini(&error);
  return package->archive;
}

void ShalePackageClose(ShalePackage *package)
{
  if (package->archive) zip_discard(package->archive);
  package->archive = NULL;
}

/* Some writers use backslashes in the names of parts, start them with a slash, or change their
   letter case. */
static bool IsSamePart(const char *a, const char *b)
{
  a += strspn(a, "/\\");
  for (; *a && *b; a++, b++)
    if (tolower((unsigned char)*a) != tolower((unsigned char)*b) && !(*a == '\\' && *b == '/'))
      return false;
  return *a == *b;
}

static zip_int64_t Locate(const ShalePackage *package, const char *part)
{
  const zip_int64_t count = zip_get_num_entries(package->archive, 0);
  zip_int64_t index = zip_name_locate(package->archive, part, 0);

  for (zip_int64_t i = 0; index < 0 && i < count; i++) {
    const char *name = zip_get_name(package->archive, (zip_uint64_t)i, 0);

    if (name && IsSamePart(name, part)) index = i;
  }
  return index;
}

bool ShalePackageHas(const ShalePackage *package, const char *part)
{
  return Locate(package, part) >= 0;
}

bool ShalePackageOutOfMemory(const ShalePackage *package)
{
  return ShaleFail(package->message, "%s: not enough memory to read it", package->name);
}

static const char *LocalName(const char *name)
{
  const char *colon = strrchr(name, ':');

  return colon ? colon + 1 : name;
}

const char *ShaleXmlAttribute(const char **attributes, const char *name)
{
  for (; *attributes; attributes += 2)
    if (!strcmp(LocalName(attributes[0]), name) && strncmp(attributes[0], "xmlns", 5) != 0)
      return attributes[1];
  return "";
}

static void Stop(Stream *stream)
{
  stream->stopped = true;
  (void)XML_StopParser(stream->parser, XML_FALSE);
}

static void Start(void *data, const char *element, const char **attributes)
{
  Stream *stream = data;

  stream->pending = 0;
  if (stream->stopped) return;
  if (++stream->depth > DEEPEST ||
      !stream->handlers->start(stream->state, LocalName(element), attributes))
    Stop(stream);
}

static void End(void *data, const char *element)
{
  Stream *stream = data;

  stream->depth--;
  if (stream->stopped || !stream->handlers->end) return;
  if (!stream->handlers->end(stream->state, LocalName(element))) Stop(stream);
}

static void Text(void *data, const char *text, int length)
{
  Stream *stream = data;

  stream->pending = 0;
  if (!stream->stopped && stream->handlers->text)
    stream->handlers->text(stream->state, text, (size_t)length);
}

/* Workbooks have no document type, whose entities could expand without end. */
static void Doctype(void *data, const char *name, const char *system, const char *public,
                    int subset)
{
  (void)name, (void)system, (void)public, (void)subset;
  Stop(data);
}

static bool Feed(Stream *stream, zip_file_t *file, zip_uint64_t stated)
{
  zip_int64_t got;

  XML_SetUserData(stream->parser, stream);
  XML_SetElementHandler(stream->parser, Start, End);
  XML_SetCharacterDataHandler(stream->parser, Text);
  XML_SetStartDoctypeDeclHandler(stream->parser, Doctype);
  do {
    void *buffer = XML_GetBuffer(stream->parser, CHUNK);

    got = buffer ? zip_fread(file, buffer, CHUNK) : -1;
    if (got < 0 || (zip_uint64_t)got > stated || stream->pending > LONGEST_TAG) return false;
    stated -= (zip_uint64_t)got;
    stream->pending += (size_t)got;
    if (XML_ParseBuffer(stream->parser, (int)got, got == 0) != XML_STATUS_OK) return false;
  } while (got);
  return true;
}

bool ShalePackageParse(ShalePackage *package, const char *part, const ShaleXmlHandlers *handlers,
                       void *state)
{
  const zip_int64_t index = Locate(package, part);
  Stream stream = {.handlers = handlers, .state = state};
  zip_stat_t status;
  zip_file_t *file;
  bool ok;

  if (index < 0 || zip_stat_index(package->archive, (zip_uint64_t)index, 0, &status) != 0)
    return ShaleFail(package->message, "%s is a damaged workbook: it lacks its part %.100s",
                     package->name, part);
  if (status.size > package->limit - package->unpacked)
    return ShaleFail(package->message,
                     "%s unpacks to more than the limit of %zu bytes; raise -max_file_size",
                     package->name, package->limit);
  package->unpacked += status.size;
  file = zip_fopen_index(package->archive, (zip_uint64_t)index, 0);
  stream.parser = XML_ParserCreate(NULL);
  ok = file && stream.parser && Feed(&stream, file, status.size);
  if (stream.parser) XML_ParserFree(stream.parser);
  if (file) (void)zip_fclose(file);
  return ok || ShaleFail(package->message,
                         "%s is a damaged workbook: its part %.100s cannot be read; open it in a "
                         "spreadsheet and save it again",
                         package->name, part);
}
