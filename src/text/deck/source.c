#include "text/deck/source.h"

#include <errno.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { WINDOW = 1 << 16, LOOKAHEAD = 4 };

static void Refill(ShaleDeckFile *file)
{
  const size_t kept = (size_t)(file->end - file->at);
  size_t got;

  memmove(file->buffer, file->at, kept);
  got = fread(file->buffer + kept, 1, WINDOW - kept, file->file);
  memset(file->buffer + kept + got, 0, LOOKAHEAD);
  file->at = file->buffer;
  file->end = file->buffer + kept + got;
  file->failed |= ferror(file->file) || memchr(file->buffer + kept, 0, got);
  if (kept + got == WINDOW) return;
  (void)fclose(file->file);
  file->file = NULL;
}

/* The next character, with LOOKAHEAD - 1 more behind it in the window; 0 at the end. */
static inline char Peek(ShaleDeckFile *file)
{
  if (file->file && file->end - file->at < LOOKAHEAD) Refill(file);
  return *file->at;
}

bool ShaleDeckFileOpen(const char *path, const char *text, const ShaleTextOptions *options,
                       ShaleDeckFile *file, ShaleMessage *message)
{
  *file = (ShaleDeckFile){.path = strdup(path), .at = text ? text : "", .line = 1};
  if (!file->path) return ShaleFail(message, "%s: not enough memory to read it", path);
  if (text) return true;
  if (stat(path, &file->status) == 0 && !S_ISREG(file->status.st_mode))
    return ShaleFail(message, "cannot read %s: it is a directory, pipe or device, not a file",
                     path);
  if ((uintmax_t)file->status.st_size > ShaleMostBytes(options))
    return ShaleFail(message, "%s is larger than the limit of %zu bytes; raise -max_file_size",
                     path, ShaleMostBytes(options));
  file->file = fopen(path, "rb");
  if (!file->file) return ShaleFail(message, "cannot open %s: %s", path, strerror(errno));
  file->buffer = malloc(WINDOW + LOOKAHEAD);
  if (!file->buffer) return ShaleFail(message, "%s: not enough memory to read it", path);
  file->at = file->end = file->buffer;
  Refill(file);
  if (!file->failed) return true;
  /* Zero bytes: UTF-16, or no text at all. The reader of whole files tells which. */
  if (file->file) (void)fclose(file->file);
  free(file->buffer);
  *file = (ShaleDeckFile){.path = file->path, .at = "", .status = file->status, .line = 1};
  if (!ShaleTextRead(path, options, &file->buffer, message)) return false;
  file->at = file->buffer;
  return true;
}

void ShaleDeckFileClose(ShaleDeckFile *file)
{
  if (file->file) (void)fclose(file->file);
  free(file->buffer);
  free(file->path);
  *file = (ShaleDeckFile){0};
}

static inline bool IsLineEnd(char c)
{
  return c == '\n' || c == '\r' || !c;
}

/* The bytes of a blank, a byte-order mark, or a comma that is followed by a blank. */
static inline int Blank(const char *at)
{
  if ((unsigned char)*at <= ' ') return !IsLineEnd(*at);
  if (*at == ',') return (unsigned char)at[1] <= ' ';
  if (*at == '\xC2') return at[1] == '\xA0' ? 2 : 0;
  return *at == '\xA0' ? 1 : *at == '\xEF' && at[1] == '\xBB' && at[2] == '\xBF' ? 3 : 0;
}

char ShaleDeckFileFollows(ShaleDeckFile *file)
{
  while (Peek(file) && Blank(file->at)) file->at += Blank(file->at);
  if (IsLineEnd(*file->at) || *file->at == '#' || (file->at[0] == '-' && file->at[1] == '-'))
    return 0;
  return *file->at;
}

void ShaleDeckFileSkipLine(ShaleDeckFile *file)
{
  while (!IsLineEnd(Peek(file))) file->at++;
}

bool ShaleDeckFileNextLine(ShaleDeckFile *file)
{
  ShaleDeckFileSkipLine(file);
  if (!*file->at) return false;
  file->at += file->at[0] == '\r' && file->at[1] == '\n' ? 2 : 1;
  file->line++;
  file->line_has_word = false;
  return true;
}

void ShaleDeckFileSkipRest(ShaleDeckFile *file)
{
  while (ShaleDeckFileNextLine(file)) continue;
}

bool ShaleDeckFileSeekWord(ShaleDeckFile *file)
{
  while (!ShaleDeckFileFollows(file))
    if (!ShaleDeckFileNextLine(file)) return false;
  return true;
}

static inline bool EndsWord(const char *at)
{
  if (*at > '/') return false;
  return IsLineEnd(*at) || Blank(at) || *at == '/' || *at == '\'' || *at == '"' ||
         (at[0] == '-' && at[1] == '-');
}

bool ShaleDeckFileWord(ShaleDeckFile *file, char *word, size_t size)
{
  const char first = Peek(file);
  const bool quoted = first == '\'' || first == '"';
  size_t length = 0;

  file->line_has_word = true;
  if (first == '/') {
    /* What follows a slash on its line is a comment. */
    ShaleDeckFileSkipLine(file);
    memcpy(word, "/", 2);
    return false;
  }
  file->at += quoted;
  for (; Peek(file) && (quoted ? *file->at != first && !IsLineEnd(*file->at) : !EndsWord(file->at));
       file->at++) {
    if (length + 1 == size) word[length - 1] = '~'; /* cut short, so that it is no number */
    else if (length || *file->at != ' ') word[length++] = *file->at;
  }
  file->at += quoted && *file->at == first;
  while (length && word[length - 1] == ' ') length--;
  word[length] = 0;
  if (!length) memcpy(word, "1*", 3);
  return quoted;
}

void ShaleDeckFilePath(ShaleDeckFile *file, char *word, size_t size)
{
  size_t length = 0;

  if (Peek(file) == '\'' || *file->at == '"') {
    (void)ShaleDeckFileWord(file, word, size);
    return;
  }
  for (; (unsigned char)Peek(file) > ' ' && length + 1 < size; file->at++) {
    if (*file->at == '/' && (unsigned char)file->at[1] <= ' ') break;
    word[length++] = *file->at;
  }
  word[length] = 0;
}
