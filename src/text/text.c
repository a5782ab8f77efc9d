#include "text/text.h"

#include <errno.h>
#include <iconv.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

typedef struct {
  const char *bytes;
  size_t length;
  const char *meaning;
} Signature;

/* UTF-32LE comes before UTF-16LE, whose mark it starts with. */
static const Signature byte_order_marks[] = {
    {"\xEF\xBB\xBF", 3, "UTF-8"}, {"\xFF\xFE\0\0", 4, "UTF-32LE"}, {"\0\0\xFE\xFF", 4, "UTF-32BE"},
    {"\xFF\xFE", 2, "UTF-16LE"},  {"\xFE\xFF", 2, "UTF-16BE"},     {NULL, 0, NULL}};

static const Signature other_formats[] = {
    {"PK\3\4", 4, "an Excel workbook or a zip archive, not text"},
    {"\xD0\xCF\x11\xE0", 4,
     "an old (.xls) or password-protected Excel file; save it as plain .xlsx or as CSV"},
    {"\x1F\x8B", 2, "compressed; unpack it with gunzip"},
    {"\x89HDF", 4, "an HDF5 file, not text"},
    {"\0\0\x27\x0A", 4, "a shapefile; convert it with: ogr2ogr -f GeoJSON out.geojson in.shp"},
    {"SQLite format", 13, "a GeoPackage or database; export it as GeoJSON or CSV"},
    {"\0\0\0\x10", 4, "a binary Eclipse file; export its properties as text (GRDECL)"},
    {"{\\rtf", 5, "rich text; save it as plain text"},
    {NULL, 0, NULL}};

static const char *Recognize(const Signature *list, const char *bytes, size_t size)
{
  for (; list->bytes; list++)
    if (size >= list->length && !memcmp(bytes, list->bytes, list->length)) break;
  return list->meaning;
}

/* Without a mark, UTF-16 shows in the zero that accompanies each ASCII character. */
static const char *UnmarkedUtf16(const char *bytes, size_t size)
{
  const size_t pairs = (size < 4096 ? size : 4096) / 2;
  size_t little = 0, big = 0;

  for (size_t i = 0; i < pairs; i++) {
    little += bytes[2 * i] && !bytes[2 * i + 1];
    big += !bytes[2 * i] && bytes[2 * i + 1];
  }
  if (2 * little > pairs) return "UTF-16LE";
  return 2 * big > pairs ? "UTF-16BE" : NULL;
}

typedef struct {
  char *text;
  size_t length;
} Decoded;

/* Returns 0, ENOENT for an unknown encoding, or the error that stopped it after length bytes. */
static int Convert(const char *encoding, const char *bytes, size_t size, Decoded *decoded)
{
  iconv_t converter = iconv_open("UTF-8", encoding);
  size_t room = 4 * size;
  char *in = (char *)bytes, *out;
  int error = 0;

  decoded->length = 0;
  if ((intptr_t)converter == -1) return ENOENT;
  out = decoded->text;
  if (size && iconv(converter, &in, &size, &out, &room) == (size_t)-1) error = errno;
  if (!error) (void)iconv(converter, NULL, NULL, &out, &room);
  decoded->length = (size_t)(out - decoded->text);
  (void)iconv_close(converter);
  return error;
}

/* Unifies line ends, and drops byte-order marks (joined files have several) and DOS's end mark. */
static void Tidy(Decoded *decoded)
{
  char *text = decoded->text;
  size_t kept = 0, length = decoded->length;

  while (length && text[length - 1] == '\x1A') length--;
  text[length] = 0;
  for (size_t i = 0; i < length; i++) {
    if (text[i] == '\xEF' && text[i + 1] == '\xBB' && text[i + 2] == '\xBF') i += 2;
    else if (text[i] != '\r') text[kept++] = text[i];
    else if (text[i + 1] != '\n') text[kept++] = '\n';
  }
  text[kept] = 0;
  decoded->length = kept;
}

static long LineOfEnd(const char *text)
{
  long line = 1;

  for (; *text; text++) line += *text == '\n';
  return line;
}

bool ShaleTextDecode(const char *name, const void *bytes, size_t size, const char *encoding,
                     char **text, ShaleMessage *message)
{
  const char *format = Recognize(other_formats, bytes, size);
  const char *known = Recognize(byte_order_marks, bytes, size);
  Decoded decoded = {0};
  int error;

  *text = NULL;
  if (format) return ShaleFail(message, "%s is %s", name, format);
  if (!known) known = encoding && encoding[0] ? encoding : UnmarkedUtf16(bytes, size);
  decoded.text = malloc(4 * size + 1);
  if (!decoded.text) return ShaleFail(message, "%s: not enough memory to read it", name);
  error = Convert(known ? known : "UTF-8", bytes, size, &decoded);
  /* Numbers and separators are the same in every code page; only names depend on the choice. */
  if (error && !known) error = Convert("WINDOWS-1252", bytes, size, &decoded);
  if (error && !known) error = Convert("ISO-8859-1", bytes, size, &decoded);
  Tidy(&decoded);
  if (!error && strlen(decoded.text) == decoded.length) {
    *text = decoded.text;
    return true;
  }
  if (!error)
    ShaleFail(message, "%s:%ld: a zero byte; this is a binary or damaged file, not text", name,
              LineOfEnd(decoded.text));
  else if (error == ENOENT)
    ShaleFail(message, "-text_encoding %s is not known; 'iconv -l' lists the encodings",
              known ? known : "UTF-8");
  else
    ShaleFail(message, "%s:%ld: not valid %s; the file is cut short or has another encoding", name,
              LineOfEnd(decoded.text), known ? known : "text");
  free(decoded.text);
  return false;
}

/* The size is checked as the bytes come, too, since a pipe has none. */
static bool ReadBytes(const char *path, FILE *file, size_t limit, char **bytes, size_t *size,
                      ShaleMessage *message)
{
  struct stat status;
  size_t capacity = 0;
  bool too_large =
      !fstat(fileno(file), &status) && S_ISREG(status.st_mode) && (uintmax_t)status.st_size > limit;

  while (!too_large && !feof(file)) {
    if (!ShaleReserve(bytes, &capacity, *size + 4096, 1))
      return ShaleFail(message, "%s: not enough memory to read it", path);
    *size += fread(*bytes + *size, 1, 4096, file);
    if (ferror(file)) return ShaleFail(message, "cannot read %s: %s", path, strerror(errno));
    too_large = *size > limit;
  }
  if (too_large)
    return ShaleFail(message, "%s is larger than the limit of %zu bytes; raise -max_file_size",
                     path, limit);
  return true;
}

bool ShaleBytesRead(const char *path, const ShaleTextOptions *options, char **bytes, size_t *size,
                    ShaleMessage *message)
{
  FILE *file = fopen(path, "rb");
  bool ok;

  *bytes = NULL;
  *size = 0;
  if (!file) return ShaleFail(message, "cannot open %s: %s", path, strerror(errno));
  ok = ReadBytes(path, file, ShaleMostBytes(options), bytes, size, message);
  (void)fclose(file);
  return ok;
}

bool ShaleTextRead(const char *path, const ShaleTextOptions *options, char **text,
                   ShaleMessage *message)
{
  char *bytes;
  size_t size;
  bool ok;

  *text = NULL;
  ok = ShaleBytesRead(path, options, &bytes, &size, message) &&
       ShaleTextDecode(path, bytes, size, options ? options->encoding : NULL, text, message);
  free(bytes);
  return ok;
}
