/* Checksummed HDF5 files, written and read by all ranks. Every function is collective.

   A failure does not raise: it is kept in the file's message, the same on all ranks, and later
   calls do nothing. ShaleH5Commit raises it; a reader looks at it after ShaleH5Close. */
#pragma once
#include "base/error.h"
#include "base/files.h"

#include <stdint.h>

typedef struct ShaleH5Entry ShaleH5Entry;

typedef struct {
  MPI_Comm comm;
  int64_t id;
  char path[PATH_MAX];
  ShaleMessage message;
  /* The errno if the system would not let the file be read: a lock, a permission or an I/O error.
     Such a failure says nothing of the content. Any other failure to read means damage. */
  int refusal;
  int64_t bytes; /* the size of a file that is being read */
  bool has_one_checksum;
  uint64_t checksum;
  ShaleH5Entry *written; /* what ShaleH5Commit reads back */
} ShaleH5;

enum { SHALE_H5_MOST_NUMBERS = 8 }; /* in one attribute */

typedef enum { SHALE_H5_DOUBLE, SHALE_H5_INT64 } ShaleH5Type;

/* A dataset of rows by columns, and this rank's rows of it. The ranks' rows must cover it once.
   With columns 0 it has one dimension. */
typedef struct {
  ShaleH5Type type;
  int64_t rows, columns, first, count;
} ShaleH5Slab;

/* The slab of a table that the first rank holds whole. */
ShaleH5Slab ShaleH5Table(const ShaleH5 *file, ShaleH5Type type, int64_t rows, int64_t columns);
/* The slab of count rows that follow those of the lower ranks. */
ShaleH5Slab ShaleH5Stack(const ShaleH5 *file, ShaleH5Type type, int64_t count, int64_t columns);

/* Each dataset has its own checksum, unless this is called straight after creating or opening. The
   file then has one over all datasets and numeric attributes, as the two-grid's formats do. A
   reader must read each of them once, and ShaleH5Close compares. */
void ShaleH5UseOneChecksum(ShaleH5 *file);

/* Starts the file under a temporary name, if the disk has room for about this many bytes. */
void ShaleH5Create(MPI_Comm comm, const char *path, double bytes, ShaleH5 *file);
void ShaleH5Write(ShaleH5 *file, const char *name, ShaleH5Slab slab, const void *data);
void ShaleH5WriteIntegers(ShaleH5 *file, const char *name, ShaleH5Slab slab, const PetscInt *data);
/* Attributes of the root group. The first rank's numbers count; a text must be the same on all. */
void ShaleH5WriteNumbers(ShaleH5 *file, const char *name, ShaleH5Type type, int count,
                         const void *values);
void ShaleH5WriteNumber(ShaleH5 *file, const char *name, double value);
void ShaleH5WriteText(ShaleH5 *file, const char *name, const char *text);
/* Closes the file and gives it its name. With durable, it has first reached the disk and been read
   back whole. After a failure, a file that had the name before is as it was. */
PetscErrorCode ShaleH5Commit(ShaleH5 *file, bool durable);

void ShaleH5Open(MPI_Comm comm, const char *path, ShaleH5 *file);
/* The dataset's rows and columns; zeros after a failure. */
ShaleH5Slab ShaleH5Shape(ShaleH5 *file, const char *name);
/* Fails if the dataset has another shape, or not the checksum that it was written with. */
void ShaleH5Read(ShaleH5 *file, const char *name, ShaleH5Slab slab, void *data);
/* Zeros after a failure. */
void ShaleH5ReadNumbers(ShaleH5 *file, const char *name, ShaleH5Type type, int count, void *values);
bool ShaleH5HasAttribute(const ShaleH5 *file, const char *name);
/* NaN after a failure. */
double ShaleH5ReadNumber(ShaleH5 *file, const char *name);
/* The caller frees the text with free(). NULL after a failure. */
char *ShaleH5ReadText(ShaleH5 *file, const char *name);
/* Marks the file as damaged unless what was read under this name is sound on all ranks. */
void ShaleH5Require(ShaleH5 *file, bool sound, const char *name);
void ShaleH5Close(ShaleH5 *file);

/* A file's refusal in words. */
const char *ShaleH5RefusalText(int refusal);

static inline bool ShaleH5Failed(const ShaleH5 *file)
{
  return file->message.text[0] != '\0';
}
