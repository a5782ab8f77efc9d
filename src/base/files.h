/* Files that are whole or absent. Each function acts on the calling rank alone. */
#pragma once
#include "text/message.h"

#include <limits.h>
#include <stdint.h>
#include <stdio.h>

/* The hidden name under which path is written until it is whole. */
void ShalePathTemporary(const char *path, char temporary[PATH_MAX]);

/* The folder that holds path. */
void ShalePathFolder(const char *path, char folder[PATH_MAX]);

/* Whether a file of this size could be written at path now. Nothing there changes. */
bool ShaleFileCheckRoom(const char *path, double bytes, ShaleMessage *message);

/* Puts a file on the disk and drops it from this node's cache. A failure leaves its errno. */
bool ShaleFileFlush(const char *path);

/* Renames the temporary file to path. With durable, both reach the disk before it returns. */
bool ShaleFilePublish(const char *path, bool durable, ShaleMessage *message);

/* Opens the temporary file for path; ShaleFileEnd closes and publishes it. */
FILE *ShaleFileBegin(const char *path, ShaleMessage *message);
bool ShaleFileEnd(FILE *file, const char *path, ShaleMessage *message);

/* Links or copies a file to another folder. One that is there stays if that fails. */
bool ShaleFileCopy(const char *from, const char *to, ShaleMessage *message);

/* Makes a folder and its parents, and checks that files can be written in it. */
bool ShaleFolderCreate(const char *folder, ShaleMessage *message);

/* Whether both paths exist and name one file or folder. */
bool ShalePathsAreSame(const char *a, const char *b);

/* A number that changes when the file does; 0 if there is none. */
uint64_t ShaleFileStamp(const char *path);
