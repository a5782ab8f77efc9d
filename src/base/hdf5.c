#include "base/hdf5.h"
#include "base/hash.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include <hdf5.h>

#define METADATA_BYTES 32768

static bool Agree(ShaleH5 *file)
{
  (void)ShaleMessageShare(file->comm, &file->message);
  return !ShaleH5Failed(file);
}

static int Rank(const ShaleH5 *file)
{
  int rank;

  MPI_Comm_rank(file->comm, &rank);
  return rank;
}

static void Start(MPI_Comm comm, const char *path, ShaleH5 *file)
{
  *file = (ShaleH5){.comm = comm, .id = -1};
  (void)snprintf(file->path, sizeof file->path, "%s", path);
  H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
}

/* HDF5 does not recover from a full disk in the middle of a file, so ask for the room first. */
static void CheckRoom(ShaleH5 *file, const char *temporary, double bytes)
{
  const int descriptor = open(temporary, O_WRONLY | O_CREAT | O_TRUNC, 0666);
  const int error =
      descriptor < 0 ? errno : posix_fallocate(descriptor, 0, (off_t)bytes + METADATA_BYTES);

  if (descriptor >= 0) (void)close(descriptor);
  (void)unlink(temporary);
  if (error && error != EOPNOTSUPP && error != EINVAL)
    ShaleFail(&file->message, "cannot write %s: %s", file->path, strerror(error));
}

void ShaleH5Create(MPI_Comm comm, const char *path, double bytes, ShaleH5 *file)
{
  char temporary[PATH_MAX];
  hid_t access;
  int size;

  Start(comm, path, file);
  ShalePathTemporary(path, temporary);
  if (Rank(file) == 0) CheckRoom(file, temporary, bytes);
  if (!Agree(file)) return;
  MPI_Comm_size(comm, &size);
  access = H5Pcreate(H5P_FILE_ACCESS);
  /* The 1.8 format is the oldest that checksums its own metadata. */
  H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18);
  if (size > 1) H5Pset_fapl_mpio(access, comm, MPI_INFO_NULL);
  file->id = H5Fcreate(temporary, H5F_ACC_TRUNC, H5P_DEFAULT, access);
  H5Pclose(access);
  if (file->id < 0) ShaleFail(&file->message, "cannot write %s", path);
  Agree(file);
}

static bool PutAttribute(hid_t object, const char *name, hid_t type, const void *value)
{
  const hid_t space = H5Screate(H5S_SCALAR);
  const hid_t attribute = H5Acreate2(object, name, type, space, H5P_DEFAULT, H5P_DEFAULT);
  const bool written = attribute >= 0 && H5Awrite(attribute, type, value) >= 0;

  H5Aclose(attribute);
  H5Sclose(space);
  return written;
}

static bool GetAttribute(hid_t object, const char *name, hid_t type, void *value)
{
  const hid_t attribute = H5Aopen(object, name, H5P_DEFAULT);
  const hid_t space = H5Aget_space(attribute);
  const bool read =
      H5Sget_simple_extent_npoints(space) == 1 && H5Aread(attribute, type, value) >= 0;

  H5Sclose(space);
  H5Aclose(attribute);
  return read;
}

static hid_t Type(ShaleH5Slab slab)
{
  return slab.type == SHALE_H5_DOUBLE ? H5T_NATIVE_DOUBLE : H5T_NATIVE_INT64;
}

static uint64_t Checksum(const ShaleH5 *file, ShaleH5Slab slab, const void *data)
{
  const size_t width = slab.columns ? slab.columns : 1;
  uint64_t sum = ShaleHashWords(data, slab.first * width, slab.count * width);

  MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_UINT64_T, MPI_SUM, file->comm);
  return sum;
}

/* Writes source, or else reads into target. */
static bool Transfer(hid_t dataset, ShaleH5Slab slab, const void *source, void *target)
{
  const hsize_t start[2] = {slab.first, 0}, count[2] = {slab.count, slab.columns};
  hid_t memory, space;
  herr_t status;

  if (!slab.count) return dataset >= 0;
  memory = H5Screate_simple(slab.columns ? 2 : 1, count, NULL);
  space = H5Dget_space(dataset);
  H5Sselect_hyperslab(space, H5S_SELECT_SET, start, NULL, count, NULL);
  status = source ? H5Dwrite(dataset, Type(slab), memory, space, H5P_DEFAULT, source)
                  : H5Dread(dataset, Type(slab), memory, space, H5P_DEFAULT, target);
  H5Sclose(space);
  H5Sclose(memory);
  return status >= 0;
}

static void Wrote(ShaleH5 *file, const char *name, bool written)
{
  if (!written)
    ShaleFail(&file->message, "cannot write %s in %s; is the disk full?", name, file->path);
  Agree(file);
}

void ShaleH5Write(ShaleH5 *file, const char *name, ShaleH5Slab slab, const void *data)
{
  const hsize_t shape[2] = {slab.rows, slab.columns};
  hid_t links, space, dataset;
  uint64_t checksum;
  bool written;

  if (ShaleH5Failed(file)) return;
  checksum = Checksum(file, slab, data);
  links = H5Pcreate(H5P_LINK_CREATE);
  H5Pset_create_intermediate_group(links, 1);
  space = H5Screate_simple(slab.columns ? 2 : 1, shape, NULL);
  dataset = H5Dcreate2(file->id, name, Type(slab), space, links, H5P_DEFAULT, H5P_DEFAULT);
  written = PutAttribute(dataset, "checksum", H5T_NATIVE_UINT64, &checksum) &&
            Transfer(dataset, slab, data, NULL);
  H5Dclose(dataset);
  H5Sclose(space);
  H5Pclose(links);
  Wrote(file, name, written);
}

void ShaleH5WriteNumber(ShaleH5 *file, const char *name, double value)
{
  if (!ShaleH5Failed(file))
    Wrote(file, name, PutAttribute(file->id, name, H5T_NATIVE_DOUBLE, &value));
}

void ShaleH5WriteText(ShaleH5 *file, const char *name, const char *text)
{
  hid_t type;

  if (ShaleH5Failed(file)) return;
  type = H5Tcopy(H5T_C_S1);
  H5Tset_size(type, strlen(text) + 1);
  H5Tset_cset(type, H5T_CSET_UTF8);
  Wrote(file, name, PutAttribute(file->id, name, type, text));
  H5Tclose(type);
}

PetscErrorCode ShaleH5Commit(ShaleH5 *file, bool durable)
{
  char temporary[PATH_MAX];

  PetscFunctionBeginUser;
  if (file->id >= 0) {
    /* With several ranks, this makes each one's node write out what it holds. */
    const bool flushed = !durable || H5Fflush(file->id, H5F_SCOPE_GLOBAL) >= 0;

    Wrote(file, "the end", H5Fclose(file->id) >= 0 && flushed);
    file->id = -1;
  }
  ShalePathTemporary(file->path, temporary);
  if (Rank(file) == 0 && ShaleH5Failed(file)) (void)unlink(temporary);
  else if (Rank(file) == 0) ShaleFilePublish(file->path, durable, &file->message);
  PetscCall(ShaleRaise(file->comm, &file->message));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Each rank opens the file alone, so that a damaged one cannot leave some in a collective call. */
void ShaleH5Open(MPI_Comm comm, const char *path, ShaleH5 *file)
{
  Start(comm, path, file);
  if (access(path, R_OK) != 0)
    ShaleFail(&file->message, "cannot read %s: %s", path, strerror(errno));
  else if ((file->id = H5Fopen(path, H5F_ACC_RDONLY, H5P_DEFAULT)) < 0)
    ShaleFail(&file->message, "%s is damaged, or not an HDF5 file", path);
  Agree(file);
}

static bool Read(ShaleH5 *file, const char *name, bool read)
{
  if (!read)
    ShaleFail(&file->message, "%s is damaged: %s is missing or unreadable", file->path, name);
  return Agree(file);
}

ShaleH5Slab ShaleH5Shape(ShaleH5 *file, const char *name)
{
  hsize_t shape[H5S_MAX_RANK] = {0};
  hid_t dataset, space;
  int dimensions;

  if (ShaleH5Failed(file)) return (ShaleH5Slab){0};
  dataset = H5Dopen2(file->id, name, H5P_DEFAULT);
  space = H5Dget_space(dataset);
  dimensions = H5Sget_simple_extent_dims(space, shape, NULL);
  H5Sclose(space);
  H5Dclose(dataset);
  if (!Read(file, name, dimensions == 1 || dimensions == 2)) return (ShaleH5Slab){0};
  return (ShaleH5Slab){.rows = (int64_t)shape[0], .columns = (int64_t)shape[1]};
}

void ShaleH5Read(ShaleH5 *file, const char *name, ShaleH5Slab slab, void *data)
{
  const ShaleH5Slab stored = ShaleH5Shape(file, name);
  uint64_t checksum = 0;
  hid_t dataset;
  bool read;

  if (ShaleH5Failed(file)) return;
  dataset = H5Dopen2(file->id, name, H5P_DEFAULT);
  read = stored.rows == slab.rows && stored.columns == slab.columns &&
         GetAttribute(dataset, "checksum", H5T_NATIVE_UINT64, &checksum) &&
         Transfer(dataset, slab, NULL, data);
  H5Dclose(dataset);
  if (Read(file, name, read) && Checksum(file, slab, data) != checksum)
    ShaleFail(&file->message, "%s is damaged: %s fails its checksum", file->path, name);
  Agree(file);
}

double ShaleH5ReadNumber(ShaleH5 *file, const char *name)
{
  double value = NAN;

  if (ShaleH5Failed(file)) return NAN;
  return Read(file, name, GetAttribute(file->id, name, H5T_NATIVE_DOUBLE, &value)) ? value : NAN;
}

char *ShaleH5ReadText(ShaleH5 *file, const char *name)
{
  hid_t attribute, type;
  char *text = NULL;

  if (ShaleH5Failed(file)) return NULL;
  attribute = H5Aopen(file->id, name, H5P_DEFAULT);
  type = H5Aget_type(attribute);
  if (H5Tget_class(type) == H5T_STRING && H5Tis_variable_str(type) == 0)
    text = calloc(H5Tget_size(type) + 1, 1);
  if (!Read(file, name, text && GetAttribute(file->id, name, type, text))) {
    free(text);
    text = NULL;
  }
  H5Tclose(type);
  H5Aclose(attribute);
  return text;
}

void ShaleH5Close(ShaleH5 *file)
{
  if (file->id >= 0) H5Fclose(file->id);
  file->id = -1;
}
