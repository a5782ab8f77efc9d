#include "store.h"
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <unistd.h>

static hid_t TypeOf(StoreKind kind)
{
  return kind == STORE_REAL ? H5T_NATIVE_DOUBLE : H5T_NATIVE_INT64;
}

/* Passes on the result of an HDF5 or system call, and notes a failure. */
static hid_t Try(Store *store, hid_t result)
{
  if (result < 0 && !store->failure) store->failure = errno ? errno : EIO;
  return result;
}

/* A sum over the entries, so that it does not depend on who handles which. */
static void AddToChecksum(Store *store, const char name[], int64_t first, int64_t count,
                          const void *values)
{
  uint64_t seed = 0, bits;

  for (const char *c = name; *c; c++) seed = Hash(seed + (unsigned char)*c);
  for (int64_t k = 0; k < count; k++) {
    memcpy(&bits, (const char *)values + k * sizeof bits, sizeof bits);
    store->checksum += Hash(Hash(seed + (uint64_t)(first + k)) ^ bits);
  }
}

/* Returns the properties to open the file with. */
static hid_t Begin(MPI_Comm comm, const char path[], Store *store)
{
  const hid_t access = H5Pcreate(H5P_FILE_ACCESS);

  *store = (Store){.comm = comm, .path = path, .file = -1};
  MPI_Comm_rank(comm, &store->rank);
  H5Eget_auto2(H5E_DEFAULT, &store->printer, &store->printer_data);
  H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
  /* From this version on, HDF5 checksums its own structures. */
  H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_LATEST);
  H5Pset_fclose_degree(access, H5F_CLOSE_STRONG);
#if H5_VERSION_GE(1, 10, 7)
  H5Pset_file_locking(access, 0, 1); /* many cluster file systems have no locks */
#endif
  errno = 0;
  return access;
}

static PetscErrorCode End(Store *store)
{
  PetscFunctionBegin;
  if (store->file >= 0) Try(store, H5Fclose(store->file));
  /* After a damaged file, HDF5 1.10 would print a page about its own leak at exit. */
  if (!store->failure) H5Eset_auto2(H5E_DEFAULT, store->printer, store->printer_data);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode StoreCreate(MPI_Comm comm, const char path[], double bytes, Store *store)
{
  const hid_t access = Begin(comm, path, store);

  PetscFunctionBegin;
  (void)snprintf(store->temporary, sizeof store->temporary, "%s.partial", path);
  if (store->rank == 0) {
    /* HDF5 cannot close a file on a full disk, so see first that there is room. */
    const int probe = (int)Try(store, open(store->temporary, O_WRONLY | O_CREAT | O_TRUNC, 0666));
    if (probe >= 0) {
      const int code = posix_fallocate(probe, 0, (off_t)bytes + 65536);
      if (code == ENOSPC || code == EDQUOT || code == EFBIG) store->failure = code;
      close(probe);
    }
    if (!store->failure)
      store->file = Try(store, H5Fcreate(store->temporary, H5F_ACC_TRUNC, H5P_DEFAULT, access));
  }
  H5Pclose(access);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode StoreWriteAttribute(Store *store, const char name[], StoreKind kind, int count,
                                   const void *values)
{
  const hsize_t length = count;

  PetscFunctionBegin;
  if (store->file < 0) PetscFunctionReturn(PETSC_SUCCESS);
  const hid_t space = count == 1 ? H5Screate(H5S_SCALAR) : H5Screate_simple(1, &length, NULL);
  const hid_t attribute =
      H5Acreate2(store->file, name, TypeOf(kind), space, H5P_DEFAULT, H5P_DEFAULT);
  Try(store, H5Awrite(attribute, TypeOf(kind), values));
  H5Aclose(attribute);
  H5Sclose(space);
  AddToChecksum(store, name, 0, count, values);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Writes or reads some rows of a dataset. */
static void Transfer(Store *store, hid_t dataset, StoreKind kind, const hsize_t first[2],
                     const hsize_t count[2], const void *in, void *out)
{
  const hsize_t length = count[0] * count[1];
  const hid_t memory = H5Screate_simple(1, &length, NULL), space = H5Dget_space(dataset);

  Try(store, H5Sselect_hyperslab(space, H5S_SELECT_SET, first, NULL, count, NULL));
  if (!store->failure && in)
    Try(store, H5Dwrite(dataset, TypeOf(kind), memory, space, H5P_DEFAULT, in));
  if (!store->failure && out)
    Try(store, H5Dread(dataset, TypeOf(kind), memory, space, H5P_DEFAULT, out));
  H5Sclose(memory);
  H5Sclose(space);
}

static hid_t CreateDataset(Store *store, const char name[], StoreKind kind, int64_t rows,
                           int64_t width)
{
  const hsize_t shape[2] = {rows, width};
  const hid_t space = H5Screate_simple(width ? 2 : 1, shape, NULL);
  const hid_t links = H5Pcreate(H5P_LINK_CREATE);

  H5Pset_create_intermediate_group(links, 1);
  const hid_t dataset =
      H5Dcreate2(store->file, name, TypeOf(kind), space, links, H5P_DEFAULT, H5P_DEFAULT);
  H5Pclose(links);
  H5Sclose(space);
  return Try(store, dataset);
}

PetscErrorCode StoreWrite(Store *store, const char name[], StoreKind kind, int64_t rows,
                          int64_t width, const void *values)
{
  const int64_t each = PetscMax(width, 1);
  PetscMPIInt ranks, tag;
  int64_t *counts, total = 0;
  Buffer part = {0};

  PetscFunctionBegin;
  PetscCallMPI(MPI_Comm_size(store->comm, &ranks));
  PetscCall(PetscCommGetNewTag(store->comm, &tag));
  PetscCall(PetscCalloc1(ranks, &counts));
  PetscCallMPI(MPI_Gather(&rows, 1, MPI_INT64_T, counts, 1, MPI_INT64_T, 0, store->comm));
  if (store->rank)
    PetscCallMPI(MPI_Ssend(values, (int)(rows * each), MPI_INT64_T, 0, tag, store->comm));
  else {
    for (int r = 0; r < ranks; r++) total += counts[r];
    const hid_t dataset = CreateDataset(store, name, kind, total, width);
    for (int64_t r = 0, first = 0; r < ranks; first += counts[r++]) {
      if (r) {
        PetscCall(BufferReserve(&part, counts[r] * each * sizeof(int64_t)));
        PetscCallMPI(MPI_Recv(part.data, (int)(counts[r] * each), MPI_INT64_T, (int)r, tag,
                              store->comm, MPI_STATUS_IGNORE));
        values = part.data;
      }
      if (!counts[r]) continue;
      Transfer(store, dataset, kind, (hsize_t[]){first, 0}, (hsize_t[]){counts[r], each}, values,
               NULL);
      AddToChecksum(store, name, first * each, counts[r] * each, values);
    }
    Try(store, H5Dclose(dataset));
  }
  PetscCall(BufferFree(&part));
  PetscCall(PetscFree(counts));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode StoreWriteIntegers(Store *store, const char name[], PetscInt count,
                                  const PetscInt values[])
{
  int64_t *wide;

  PetscFunctionBegin;
  PetscCall(PetscMalloc1(count, &wide));
  for (PetscInt k = 0; k < count; k++) wide[k] = values[k];
  PetscCall(StoreWrite(store, name, STORE_INTEGER, count, 0, wide));
  PetscCall(PetscFree(wide));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static int Sync(const char path[])
{
  const int descriptor = open(path, O_RDONLY);

  if (descriptor < 0) return -1;
  const int result = fsync(descriptor);
  close(descriptor);
  return result;
}

PetscErrorCode StoreCommit(Store *store)
{
  const uint64_t checksum = store->checksum;

  PetscFunctionBegin;
  PetscCall(StoreWriteAttribute(store, "checksum", STORE_INTEGER, 1, &checksum));
  PetscCall(End(store));
  if (store->rank == 0) {
    if (!store->failure) Try(store, Sync(store->temporary));
    if (!store->failure) Try(store, rename(store->temporary, store->path));
    if (store->failure) (void)unlink(store->temporary);
    else (void)Sync(dirname(store->temporary)); /* not every file system can */
  }
  PetscCallMPI(MPI_Bcast(&store->failure, 1, MPI_INT, 0, store->comm));
  PetscCheck(!store->failure, store->comm, PETSC_ERR_USER_INPUT, "cannot write %s: %s", store->path,
             strerror(store->failure));
  PetscFunctionReturn(PETSC_SUCCESS);
}

void StoreOpen(MPI_Comm comm, const char path[], Store *store)
{
  const hid_t access = Begin(comm, path, store);

  store->file = Try(store, H5Fopen(path, H5F_ACC_RDONLY, access));
  H5Pclose(access);
}

void StoreReadAttribute(Store *store, const char name[], StoreKind kind, int count, void *values)
{
  const hid_t attribute = H5Aopen(store->file, name, H5P_DEFAULT), space = H5Aget_space(attribute);

  memset(values, 0, count * sizeof(int64_t));
  Try(store,
      H5Sget_simple_extent_npoints(space) == count ? H5Aread(attribute, TypeOf(kind), values) : -1);
  H5Sclose(space);
  H5Aclose(attribute);
  if (store->rank == 0) AddToChecksum(store, name, 0, count, values);
}

int64_t StoreLength(Store *store, const char name[])
{
  const hid_t dataset = H5Dopen2(store->file, name, H5P_DEFAULT), space = H5Dget_space(dataset);
  const int64_t length = H5Sget_simple_extent_npoints(space);
  hsize_t size = 0;

  /* The length decides what is allocated, so it must not exceed what the file can hold. */
  H5Fget_filesize(store->file, &size);
  Try(store,
      H5Sget_simple_extent_ndims(space) == 1 && (hsize_t)length <= size / sizeof length ? 0 : -1);
  H5Sclose(space);
  H5Dclose(dataset);
  return store->failure ? 0 : length;
}

void StoreRead(Store *store, const char name[], StoreKind kind, int64_t first, int64_t count,
               void *values)
{
  if (!count) return;
  memset(values, 0, count * sizeof(int64_t));
  const hid_t dataset = Try(store, H5Dopen2(store->file, name, H5P_DEFAULT));
  Transfer(store, dataset, kind, (hsize_t[]){first, 0}, (hsize_t[]){count, 1}, NULL, values);
  H5Dclose(dataset);
  AddToChecksum(store, name, first, count, values);
}

PetscErrorCode StoreClose(Store *store, PetscBool *sound)
{
  uint64_t sums[2] = {store->checksum, 0}, stored;

  PetscFunctionBegin;
  StoreReadAttribute(store, "checksum", STORE_INTEGER, 1, &stored);
  PetscCall(End(store));
  if (store->rank == 0) sums[0] -= stored;
  sums[1] = store->failure != 0;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, sums, 2, MPI_UINT64_T, MPI_SUM, store->comm));
  *sound = (PetscBool)(!sums[0] && !sums[1]);
  PetscFunctionReturn(PETSC_SUCCESS);
}
