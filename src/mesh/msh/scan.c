/* Words and numbers of an MSH file, as text or binary. */
#include "mesh/msh/file.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static inline bool IsSpace(char c)
{
  return c == ' ' || (c >= '\t' && c <= '\r');
}

bool MshFail(MshFile *file, const char *format, ...)
{
  ShaleMessage cause;
  va_list arguments;
  long line = 1;

  if (!MshOk(file)) return false;
  va_start(arguments, format);
  (void)vsnprintf(cause.text, sizeof cause.text, format, arguments);
  va_end(arguments);
  if (file->binary_file)
    return ShaleFail(file->message, "%s, byte %td: %s", file->path, file->at - file->start,
                     cause.text);
  for (const char *c = file->start; c < file->at; c++)
    line += *c == '\n' || (*c == '\r' && c[1] != '\n');
  return ShaleFail(file->message, "%s:%ld: %s", file->path, line, cause.text);
}

bool MshNoMemory(MshFile *file)
{
  return ShaleFail(file->message,
                   "%s: out of memory; start from a coarser mesh and use -mesh_refine", file->path);
}

static void FailTruncated(MshFile *file)
{
  MshFail(file, "the file ends inside $%s, so it is truncated; save or copy it again",
          file->section);
}

static void FailExpected(MshFile *file, const char *expected)
{
  const char *at = file->at;
  char word[40];

  MshWord(file, word, sizeof word);
  if (file->at == file->end && word[0] != '$') FailTruncated(file);
  file->at = at;
  MshFail(file, "expected %s in $%s, but found '%s'%s", expected, file->section, word,
          word[0] == '$' ? ": the section is shorter than its header says" : "");
}

void MshSkipSpace(MshFile *file)
{
  while (IsSpace(*file->at)) file->at++;
}

void MshWord(MshFile *file, char *word, size_t size)
{
  size_t length = 0;

  MshSkipSpace(file);
  for (; file->at < file->end && !IsSpace(*file->at); file->at++)
    if (length + 1 < size)
      word[length++] = (char)(*file->at > ' ' && *file->at < 127 ? *file->at : '?');
  word[length] = 0;
}

void MshQuoted(MshFile *file, char *text, size_t size)
{
  size_t length;
  bool quoted;

  MshSkipSpace(file);
  quoted = *file->at == '"';
  file->at += quoted;
  length = strcspn(file->at, quoted ? "\"\r\n" : " \t\r\n");
  (void)snprintf(text, size, "%.*s", (int)(length < size ? length : size), file->at);
  for (char *c = text; *c; c++)
    if ((unsigned char)*c < ' ') *c = ' ';
  file->at += length;
  if (file->at == file->end) FailTruncated(file);
  else if (quoted && *file->at != '"') MshFail(file, "the name \"%s lacks its closing quote", text);
  else file->at += quoted;
}

void MshBeginData(MshFile *file)
{
  if (!file->binary_file) return;
  file->at += strspn(file->at, " \r");
  file->at += *file->at == '\n';
  file->binary = true;
}

void MshEndLine(MshFile *file)
{
  if (file->binary || !MshOk(file)) return;
  while (*file->at == ' ' || *file->at == '\t') file->at++;
  if (*file->at != '\n' && *file->at != '\r') FailExpected(file, "the end of the line");
}

static void ReadBytes(MshFile *file, void *value, int bytes)
{
  if (file->end - file->at < bytes) {
    FailTruncated(file);
    return;
  }
  if (file->swap)
    for (int i = 0; i < bytes; i++) ((char *)value)[i] = file->at[bytes - 1 - i];
  else memcpy(value, file->at, bytes);
  file->at += bytes;
}

int64_t MshInteger(MshFile *file, int bytes)
{
  const char *first, *c;
  int64_t value = 0;
  int32_t narrow = 0;

  if (!MshOk(file)) return 0;
  if (file->binary) {
    ReadBytes(file, bytes == 4 ? (void *)&narrow : (void *)&value, bytes);
    return bytes == 4 ? narrow : value;
  }
  MshSkipSpace(file);
  first = file->at + (*file->at == '-' || *file->at == '+');
  for (c = first; *c >= '0' && *c <= '9' && c < first + 18; c++) value = 10 * value + (*c - '0');
  if (c == first || !IsSpace(*c)) {
    FailExpected(file, "a whole number of up to 18 digits");
    return 0;
  }
  if (*file->at == '-') value = -value;
  file->at = c;
  return value;
}

int32_t MshInt(MshFile *file)
{
  const int64_t value = MshInteger(file, 4);

  if (value >= -INT32_MAX && value <= INT32_MAX) return (int32_t)value;
  MshFail(file, "%lld is too large for its place in $%s", (long long)value, file->section);
  return 0;
}

/* Fortran writes 1.0D-3. */
static double FortranReal(const char *at, const char **end)
{
  const size_t length = strspn(at, "0123456789+-.dD");
  char word[64], *rest;
  double value;

  (void)snprintf(word, sizeof word, "%.*s", (int)(length < 64 ? length : 64), at);
  if ((rest = strpbrk(word, "dD"))) *rest = 'e';
  value = strtod(word, &rest);
  *end = at + (rest - word);
  return value;
}

double MshReal(MshFile *file)
{
  const char *end;
  double value = 0;

  if (!MshOk(file)) return 0;
  if (file->binary) {
    ReadBytes(file, &value, sizeof value);
    return value;
  }
  MshSkipSpace(file);
  value = strtod(file->at, (char **)&end);
  if (*end == 'D' || *end == 'd') value = FortranReal(file->at, &end);
  if (end == file->at || !IsSpace(*end)) {
    FailExpected(file, "a number");
    return 0;
  }
  file->at = end;
  return value;
}

int64_t MshCount(MshFile *file, int bytes, const char *things)
{
  const int64_t count = MshInteger(file, bytes);

  if (count < 0) MshFail(file, "$%s claims %lld %s", file->section, (long long)count, things);
  else if ((double)count > file->max_elements)
    MshFail(file,
            "$%s claims %lld %s, over the limit of %.0f; if that is right, raise -max_elements",
            file->section, (long long)count, things, file->max_elements);
  else if (count > (file->end - file->at) / 2)
    MshFail(file,
            "$%s claims %lld %s, but only %td bytes follow, so the file is truncated; save or "
            "copy it again",
            file->section, (long long)count, things, file->end - file->at);
  return MshOk(file) ? count : 0;
}
