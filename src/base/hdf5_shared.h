/* What hdf5.c gives to hdf5_read.c and hdf5_write.c, and to them alone. */
#pragma once
#include "base/hash.h"
#include "base/hdf5.h"

#include <errno.h>

#include <hdf5.h>

/* These two bracket the time for which a file is open. */
void ShaleH5CatchErrors(void);
void ShaleH5ReleaseErrors(const ShaleH5 *file);
/* The errno behind HDF5's first failure since then, or 0. */
int ShaleH5SystemError(void);
/* Gives all ranks one message. A refusal outranks damage, which it may have caused. */
bool ShaleH5Agree(ShaleH5 *file);
int ShaleH5Rank(const ShaleH5 *file);
/* Returns the properties to open the file with. Many cluster file systems have no locks, and we
   need none, since a file is never changed once it has its name. */
hid_t ShaleH5Start(MPI_Comm comm, const char *path, ShaleH5 *file);
hid_t ShaleH5Native(ShaleH5Type type);
/* In a file with one checksum, an array's name shifts the positions that are hashed with it. */
uint64_t ShaleH5Seed(const ShaleH5 *file, const char *name);
/* Returns a dataset's checksum, and adds it to the file's. */
uint64_t ShaleH5Checksum(ShaleH5 *file, const char *name, ShaleH5Slab slab, const void *data);
/* Writes source, or else reads into target. */
bool ShaleH5Transfer(hid_t dataset, ShaleH5Slab slab, const void *source, void *target);
