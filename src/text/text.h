/* Text files as people save them. */
#pragma once
#include "text/message.h"
#include "text/notices.h"
#include "text/reserve.h"

#include <stddef.h>

#define SHALE_DEFAULT_MAX_BYTES ((size_t)1 << 30)

typedef struct {
  size_t max_bytes;      /* -max_file_size; 0 for the default */
  const char *encoding;  /* -text_encoding; NULL to detect it */
  ShaleNotices *notices; /* takes a reader's guesses and warnings; may be NULL */
  char decimal;          /* -decimal_mark: '.' or ','; 0 to settle it from the rows */
} ShaleTextOptions;

static inline size_t ShaleMostBytes(const ShaleTextOptions *options)
{
  return options && options->max_bytes ? options->max_bytes : SHALE_DEFAULT_MAX_BYTES;
}

/* The limit on the rows of a table and on the cells of a sheet. It rises with that on bytes. */
static inline size_t ShaleMostRows(size_t max_bytes)
{
  return (max_bytes > SHALE_DEFAULT_MAX_BYTES ? max_bytes : SHALE_DEFAULT_MAX_BYTES) / 64;
}

/* The file as it is. The caller frees *bytes with free(), also after a failure. */
bool ShaleBytesRead(const char *path, const ShaleTextOptions *options, char **bytes, size_t *size,
                    ShaleMessage *message);

/* The file as UTF-8 with LF line ends and a closing NUL. The caller frees it with free().
   Here and in the other readers, options may be NULL. */
bool ShaleTextRead(const char *path, const ShaleTextOptions *options, char **text,
                   ShaleMessage *message);
/* The same from bytes in memory; name stands for the file in messages. */
bool ShaleTextDecode(const char *name, const void *bytes, size_t size, const char *encoding,
                     char **text, ShaleMessage *message);

/* Whether the whole word is a finite number, such as 1.5, -2e3 or 1.0D-3. */
bool ShaleTextNumber(const char *word, double *value);
/* The length of the finite number that the text starts with, or 0. */
size_t ShaleTextLeadingNumber(const char *text, double *value);

/* The number of single-letter edits and swaps between two words. */
int ShaleTextDistance(const char *a, const char *b);
