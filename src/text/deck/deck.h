/* The words of an Eclipse deck, as a stream: comments are dropped and INCLUDE is followed. A file
   is never held whole, so a deck of any size needs little memory. */
#pragma once
#include "text/text.h"

#include <stdint.h>

enum { SHALE_DECK_DEEPEST = 32, SHALE_DECK_MOST_FILES = 1000 };

/* The files that a deck has included. Their owner frees each path, and the list. */
typedef struct {
  size_t count, capacity;
  char **paths;
} ShaleDeckIncluded;

typedef struct {
  const char *path;
  const char *text; /* the decoded text, to be read in place of the file; or NULL */
  bool includes;    /* false leaves INCLUDE as a word like any other */
  ShaleTextOptions options;
  ShaleDeckIncluded *included; /* a list to add to, or NULL */
} ShaleDeckSource;

typedef struct {
  char word[1024]; /* "" at the end or after a failure; "/" closes a record */
  bool quoted, starts_line;
  char follows;     /* what comes next on the word's line; 0 if nothing or a comment does */
  const char *name; /* of the file that has the word */
  long line;
  uint64_t digest; /* of the words so far, so that comments and spacing do not count */
  ShaleMessage *message;
  struct ShaleDeckFiles *files;
} ShaleDeck;

/* Close it also after a failure. */
bool ShaleDeckOpen(const ShaleDeckSource *source, ShaleDeck *deck, ShaleMessage *message);
void ShaleDeckClose(ShaleDeck *deck);

const char *ShaleDeckNext(ShaleDeck *deck);

/* Whether the word is one of those in "DX|DY", in any letter case. */
bool ShaleDeckIs(const ShaleDeck *deck, const char *words);
/* Whether the word is the slash that closes a record. */
bool ShaleDeckAtSlash(const ShaleDeck *deck);
/* Whether the word stands as a keyword does: alone on its line, unquoted, starting with a letter.
 */
bool ShaleDeckAtKeyword(const ShaleDeck *deck);

/* Passes over the rest of this line and the next line that is not a comment, such as a title. */
void ShaleDeckSkipTitle(ShaleDeck *deck);
/* Passes over words up to the closing slash. */
bool ShaleDeckSkipRecord(ShaleDeck *deck, const char *keyword);

/* The word as value, n*value or n*. A value that is left to its default is NaN. */
bool ShaleDeckRun(const ShaleDeck *deck, const char *keyword, double *count, double *value);

/* A keyword's numbers, to be taken a few at a time. Set the first two members. */
typedef struct {
  ShaleDeck *deck;
  const char *keyword;
  double left, value; /* of the current n*value */
} ShaleDeckNumbers;
/* Refuses defaults, and a record that ends early. */
bool ShaleDeckTake(ShaleDeckNumbers *numbers, size_t count, double values[]);
/* Refuses a record that goes on. */
bool ShaleDeckTakeEnd(ShaleDeckNumbers *numbers);

/* The items of one short record, with n*value written out. Defaults and missing items are "". */
enum { SHALE_RECORD_ITEMS = 16 };
typedef struct {
  int count; /* 0 for a lone slash, which ends a list of records */
  char items[SHALE_RECORD_ITEMS][48];
} ShaleRecord;
bool ShaleDeckRecord(ShaleDeck *deck, const char *keyword, ShaleRecord *record);

/* Writes "FILE:LINE: cause", and returns false. */
bool ShaleDeckFail(const ShaleDeck *deck, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
