/* HDF5 files. The first rank writes, taking the others' parts one at a time, so that a failure is
   simple to agree on and leaves no file behind. Every rank reads for itself. */
#pragma once
#include "support.h"
#include <hdf5.h>

typedef enum { STORE_INTEGER, STORE_REAL } StoreKind; /* 64 bits each */

typedef struct {
  MPI_Comm comm;
  int rank;
  const char *path;
  char temporary[PETSC_MAX_PATH_LEN + 32];
  hid_t file;
  int failure;       /* an errno, once something has gone wrong on this rank */
  uint64_t checksum; /* this rank's share, over all that was written or read */
  H5E_auto2_t printer;
  void *printer_data;
} Store;

/* The size is an upper bound on that of the data. */
PETSC_INTERN PetscErrorCode StoreCreate(MPI_Comm comm, const char path[], double bytes,
                                        Store *store);

/* Collective. The first rank's values count. */
PETSC_INTERN PetscErrorCode StoreWriteAttribute(Store *store, const char name[], StoreKind kind,
                                                int count, const void *values);

/* Collective. Joins the ranks' rows in order; a width of zero makes a one-dimensional array. */
PETSC_INTERN PetscErrorCode StoreWrite(Store *store, const char name[], StoreKind kind,
                                       int64_t rows, int64_t width, const void *values);

PETSC_INTERN PetscErrorCode StoreWriteIntegers(Store *store, const char name[], PetscInt count,
                                               const PetscInt values[]);

/* Adds the checksum, and gives the file its name once it is on the disk. */
PETSC_INTERN PetscErrorCode StoreCommit(Store *store);

/* These note a failure and carry on, with zeros for what they could not read. */
PETSC_INTERN void StoreOpen(MPI_Comm comm, const char path[], Store *store);
PETSC_INTERN void StoreReadAttribute(Store *store, const char name[], StoreKind kind, int count,
                                     void *values);
PETSC_INTERN int64_t StoreLength(Store *store, const char name[]);
PETSC_INTERN void StoreRead(Store *store, const char name[], StoreKind kind, int64_t first,
                            int64_t count, void *values);

/* Collective. Tells whether all was read, each array's entries by one rank, and the checksum holds.
 */
PETSC_INTERN PetscErrorCode StoreClose(Store *store, PetscBool *sound);
