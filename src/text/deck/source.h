/* One file of a deck, read through a small window and cut into words. */
#pragma once
#include "text/text.h"

#include <stdio.h>
#include <sys/stat.h>

typedef struct {
  char *path;
  FILE *file;   /* NULL once all of it is in the buffer */
  char *buffer; /* NULL for text that belongs to the caller */
  const char *at, *end;
  struct stat status;
  long line;
  bool line_has_word, failed;
} ShaleDeckFile;

/* With text, the path only names it. Close it also after a failure. */
bool ShaleDeckFileOpen(const char *path, const char *text, const ShaleTextOptions *options,
                       ShaleDeckFile *file, ShaleMessage *message);
void ShaleDeckFileClose(ShaleDeckFile *file);

/* Moves to the next word; false at the end of the file. */
bool ShaleDeckFileSeekWord(ShaleDeckFile *file);
/* Copies that word, and returns whether it was quoted. */
bool ShaleDeckFileWord(ShaleDeckFile *file, char *word, size_t size);
/* What comes next on this line; 0 if nothing or a comment does. */
char ShaleDeckFileFollows(ShaleDeckFile *file);
/* Copies a word that is a path: without quotes it may have slashes, and ends at a blank. */
void ShaleDeckFilePath(ShaleDeckFile *file, char *word, size_t size);

/* Each moves on: to the end of this line, to the start of the next, and to the end of the file. */
void ShaleDeckFileSkipLine(ShaleDeckFile *file);
bool ShaleDeckFileNextLine(ShaleDeckFile *file);
void ShaleDeckFileSkipRest(ShaleDeckFile *file);
