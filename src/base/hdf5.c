#include "base/hdf5.h"
#include "base/hash.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include <hdf5.h>

#define METADATA_BYTES 65536

/* HDF5 has one error handler for the process. Ours stands in for the caller's while files are open,
   and keeps the errno of the system call that made HDF5 fail. */
static struct {
  H5E_auto2_t printer;
  void *printer_data;
  int open_files, system_error;
} errors;

/* HDF5 gives the errno only in the text of its drivers' errors, after the file's name. */
static herr_t FindErrno(unsigned depth, const H5E_error2_t *error, void *unused)
{
  static const char label[] = "errno = ";
  int number = 0;

  (void)depth, (void)unused;
  for (const char *at = error->desc; at && (at = strstr(at, label)); at++)
    number = (int)strtol(at + sizeof label - 1, NULL, 10);
  /* These two come from an absurd address, which is damage. */
  if (!errors.system_error && number != EINVAL && number != EOVERFLOW) errors.system_error = number;
  return 0;
}

static herr_t NoteError(hid_t stack, void *unused)
{
  return H5Ewalk2(stack, H5E_WALK_UPWARD, FindErrno, unused);
}

static void CatchErrors(void)
{
  if (!errors.open_files++) H5Eget_auto2(H5E_DEFAULT, &errors.printer, &errors.printer_data);
  H5Eset_auto2(H5E_DEFAULT, NoteError, NULL);
  errors.system_error = 0;
}

/* After a damaged file HDF5 stays silent, or version 1.10 prints a page about its own leak at exit.
 */
static void ReleaseErrors(const ShaleH5 *file)
{
  if (ShaleH5Failed(file)) errors.printer = NULL;
  if (!--errors.open_files) H5Eset_auto2(H5E_DEFAULT, errors.printer, errors.printer_data);
}

/* Gives all ranks one message. A refusal outranks damage, which it may have caused. */
static bool Agree(ShaleH5 *file)
{
  int worst[2] = {ShaleH5Failed(file), file->refusal};

  MPI_Allreduce(MPI_IN_PLACE, worst, 2, MPI_INT, MPI_MAX, file->comm);
  if (!worst[0]) return true;
  if (file->refusal != worst[1]) file->message.text[0] = '\0';
  file->refusal = worst[1];
  (void)ShaleMessageShare(file->comm, &file->message);
  return false;
}

static int Rank(const ShaleH5 *file)
{
  int rank;

  MPI_Comm_rank(file->comm, &rank);
  return rank;
}

/* Returns the properties to open the file with. Many cluster file systems have no locks, and we
   need none, since a file is never changed once it has its name. */
static hid_t Start(MPI_Comm comm, const char *path, ShaleH5 *file)
{
  const hid_t properties = H5Pcreate(H5P_FILE_ACCESS);

  *file = (ShaleH5){.comm = comm, .id = -1};
  (void)snprintf(file->path, sizeof file->path, "%s", path);
#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && !H5_VERSION_GE(1, 11, 0))
  H5Pset_file_locking(properties, false, true);
#endif
  return properties;
}

ShaleH5Slab ShaleH5Table(const ShaleH5 *file, ShaleH5Type type, int64_t rows, int64_t columns)
{
  return (ShaleH5Slab){type, rows, columns, 0, Rank(file) ? 0 : rows};
}

ShaleH5Slab ShaleH5Stack(const ShaleH5 *file, ShaleH5Type type, int64_t count, int64_t columns)
{
  int64_t rows, end;

  MPI_Allreduce(&count, &rows, 1, MPI_INT64_T, MPI_SUM, file->comm);
  MPI_Scan(&count, &end, 1, MPI_INT64_T, MPI_SUM, file->comm);
  return (ShaleH5Slab){type, rows, columns, end - count, count};
}

void ShaleH5UseOneChecksum(ShaleH5 *file)
{
  file->has_one_checksum = true;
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

static void Wrote(ShaleH5 *file, bool written)
{
  if (!written)
    ShaleFail(&file->message, "cannot write %s: %s", file->path,
              errors.system_error ? strerror(errors.system_error)
                                  : "the write failed; is the disk or the quota full?");
  Agree(file);
}

void ShaleH5Create(MPI_Comm comm, const char *path, double bytes, ShaleH5 *file)
{
  const hid_t properties = Start(comm, path, file);
  char temporary[PATH_MAX];
  int size;

  ShalePathTemporary(path, temporary);
  MPI_Comm_size(comm, &size);
  /* The 1.8 format is the oldest that checksums its own metadata. */
  H5Pset_libver_bounds(properties, H5F_LIBVER_V18, H5F_LIBVER_V18);
  if (size > 1) H5Pset_fapl_mpio(properties, comm, MPI_INFO_NULL);
  if (Rank(file) == 0) CheckRoom(file, temporary, bytes);
  if (Agree(file)) {
    CatchErrors();
    file->id = H5Fcreate(temporary, H5F_ACC_TRUNC, H5P_DEFAULT, properties);
    Wrote(file, file->id >= 0);
    if (file->id < 0) ReleaseErrors(file);
  }
  H5Pclose(properties);
}

static bool PutAttribute(hid_t object, const char *name, hid_t type, hsize_t count,
                         const void *value)
{
  const hid_t space = count == 1 ? H5Screate(H5S_SCALAR) : H5Screate_simple(1, &count, NULL);
  const hid_t attribute = H5Acreate2(object, name, type, space, H5P_DEFAULT, H5P_DEFAULT);
  const bool written = attribute >= 0 && H5Awrite(attribute, type, value) >= 0;

  H5Aclose(attribute);
  H5Sclose(space);
  return written;
}

static bool GetAttribute(hid_t object, const char *name, hid_t type, int count, void *value)
{
  const hid_t attribute = H5Aopen(object, name, H5P_DEFAULT);
  const hid_t space = H5Aget_space(attribute);
  const bool read =
      H5Sget_simple_extent_npoints(space) == count && H5Aread(attribute, type, value) >= 0;

  H5Sclose(space);
  H5Aclose(attribute);
  return read;
}

static hid_t Type(ShaleH5Type type)
{
  return type == SHALE_H5_DOUBLE ? H5T_NATIVE_DOUBLE : H5T_NATIVE_INT64;
}

/* In a file with one checksum, an array's name shifts the positions that are hashed with it. */
static uint64_t Seed(const ShaleH5 *file, const char *name)
{
  uint64_t seed = 0;

  for (const char *c = name; file->has_one_checksum && *c; c++)
    seed = ShaleHashMix(seed + (unsigned char)*c);
  return seed;
}

/* Returns a dataset's checksum, and adds it to the file's. */
static uint64_t Checksum(ShaleH5 *file, const char *name, ShaleH5Slab slab, const void *data)
{
  const size_t width = slab.columns ? slab.columns : 1;
  uint64_t sum = ShaleHashWords(data, Seed(file, name) + slab.first * width, slab.count * width);

  MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_UINT64_T, MPI_SUM, file->comm);
  file->checksum += sum;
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
  status = source ? H5Dwrite(dataset, Type(slab.type), memory, space, H5P_DEFAULT, source)
                  : H5Dread(dataset, Type(slab.type), memory, space, H5P_DEFAULT, target);
  H5Sclose(space);
  H5Sclose(memory);
  return status >= 0;
}

void ShaleH5Write(ShaleH5 *file, const char *name, ShaleH5Slab slab, const void *data)
{
  const hsize_t shape[2] = {slab.rows, slab.columns};
  hid_t links, space, dataset;
  uint64_t checksum;
  bool written;

  if (ShaleH5Failed(file)) return;
  checksum = Checksum(file, name, slab, data);
  links = H5Pcreate(H5P_LINK_CREATE);
  H5Pset_create_intermediate_group(links, 1);
  space = H5Screate_simple(slab.columns ? 2 : 1, shape, NULL);
  dataset = H5Dcreate2(file->id, name, Type(slab.type), space, links, H5P_DEFAULT, H5P_DEFAULT);
  written = (file->has_one_checksum ||
             PutAttribute(dataset, "checksum", H5T_NATIVE_UINT64, 1, &checksum)) &&
            Transfer(dataset, slab, data, NULL);
  /* Closing writes out what HDF5 has buffered. */
  written = H5Dclose(dataset) >= 0 && written;
  H5Sclose(space);
  H5Pclose(links);
  Wrote(file, written);
}

void ShaleH5WriteIntegers(ShaleH5 *file, const char *name, ShaleH5Slab slab, const PetscInt *data)
{
  const int64_t count = slab.count * PetscMax(slab.columns, 1);
  int64_t *wide = calloc(count + 1, sizeof *wide);

  if (!wide) ShaleFail(&file->message, "cannot write %s: out of memory", file->path);
  for (int64_t k = 0; wide && k < count; k++) wide[k] = data[k];
  if (Agree(file) && wide) ShaleH5Write(file, name, slab, wide);
  free(wide);
}

void ShaleH5WriteNumbers(ShaleH5 *file, const char *name, ShaleH5Type type, int count,
                         const void *values)
{
  uint64_t words[SHALE_H5_MOST_NUMBERS];

  if (count > SHALE_H5_MOST_NUMBERS)
    ShaleFail(&file->message, "the attribute %s is too long", name);
  if (ShaleH5Failed(file)) return;
  memcpy(words, values, count * sizeof *words);
  MPI_Bcast(words, count, MPI_UINT64_T, 0, file->comm);
  file->checksum += ShaleHashWords(words, Seed(file, name), count);
  Wrote(file, PutAttribute(file->id, name, Type(type), count, words));
}

void ShaleH5WriteNumber(ShaleH5 *file, const char *name, double value)
{
  ShaleH5WriteNumbers(file, name, SHALE_H5_DOUBLE, 1, &value);
}

void ShaleH5WriteText(ShaleH5 *file, const char *name, const char *text)
{
  hid_t type;

  if (ShaleH5Failed(file)) return;
  type = H5Tcopy(H5T_C_S1);
  H5Tset_size(type, strlen(text) + 1);
  H5Tset_cset(type, H5T_CSET_UTF8);
  Wrote(file, PutAttribute(file->id, name, type, 1, text));
  H5Tclose(type);
}

PetscErrorCode ShaleH5Commit(ShaleH5 *file, bool durable)
{
  char temporary[PATH_MAX];

  PetscFunctionBeginUser;
  if (file->has_one_checksum)
    ShaleH5WriteNumbers(file, "checksum", SHALE_H5_INT64, 1, &file->checksum);
  if (file->id >= 0) {
    /* With several ranks, this makes each one's node write out what it holds. */
    const bool flushed = !durable || H5Fflush(file->id, H5F_SCOPE_GLOBAL) >= 0;

    Wrote(file, H5Fclose(file->id) >= 0 && flushed);
    ReleaseErrors(file);
    file->id = -1;
  }
  ShalePathTemporary(file->path, temporary);
  if (Rank(file) == 0 && ShaleH5Failed(file)) (void)unlink(temporary);
  else if (Rank(file) == 0) ShaleFilePublish(file->path, durable, &file->message);
  PetscCall(ShaleRaise(file->comm, &file->message));
  PetscFunctionReturn(PETSC_SUCCESS);
}

const char *ShaleH5RefusalText(int refusal)
{
  if (refusal == EWOULDBLOCK) return "another process has locked it; unset HDF5_USE_FILE_LOCKING";
  if (refusal == ENOLCK || refusal == ENOSYS)
    return "its file system has no locks; unset HDF5_USE_FILE_LOCKING";
  return strerror(refusal);
}

/* After a failure to read: blames the system, if it was at fault. */
static void NoteRefusal(ShaleH5 *file)
{
  file->refusal = errors.system_error;
  if (file->refusal)
    ShaleFail(&file->message, "cannot read %s: %s", file->path, ShaleH5RefusalText(file->refusal));
}

/* Each rank opens the file alone, so that a damaged one cannot leave some in a collective call. */
void ShaleH5Open(MPI_Comm comm, const char *path, ShaleH5 *file)
{
  const hid_t properties = Start(comm, path, file);
  hsize_t bytes = 0;

  CatchErrors();
  if (access(path, R_OK) != 0) errors.system_error = errno;
  else file->id = H5Fopen(path, H5F_ACC_RDONLY, properties);
  H5Pclose(properties);
  if (file->id < 0) {
    NoteRefusal(file);
    ShaleFail(&file->message, "%s is damaged, or not an HDF5 file", path);
    ReleaseErrors(file);
  } else H5Fget_filesize(file->id, &bytes);
  file->bytes = (int64_t)bytes;
  Agree(file);
}

static bool Read(ShaleH5 *file, const char *name, bool read)
{
  if (!read) {
    NoteRefusal(file);
    ShaleFail(&file->message, "%s is damaged: %s is missing or malformed", file->path, name);
  }
  return Agree(file);
}

void ShaleH5Require(ShaleH5 *file, bool sound, const char *name)
{
  if (!sound) ShaleFail(&file->message, "%s is damaged: %s is not valid", file->path, name);
  Agree(file);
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
         (file->has_one_checksum ||
          GetAttribute(dataset, "checksum", H5T_NATIVE_UINT64, 1, &checksum)) &&
         Transfer(dataset, slab, NULL, data);
  H5Dclose(dataset);
  if (Read(file, name, read) && Checksum(file, name, slab, data) != checksum &&
      !file->has_one_checksum)
    ShaleFail(&file->message, "%s is damaged: %s fails its checksum", file->path, name);
}

void ShaleH5ReadNumbers(ShaleH5 *file, const char *name, ShaleH5Type type, int count, void *values)
{
  if (!ShaleH5Failed(file) &&
      Read(file, name, GetAttribute(file->id, name, Type(type), count, values)))
    file->checksum += ShaleHashWords(values, Seed(file, name), count);
  else memset(values, 0, count * sizeof(uint64_t));
}

double ShaleH5ReadNumber(ShaleH5 *file, const char *name)
{
  double value;

  ShaleH5ReadNumbers(file, name, SHALE_H5_DOUBLE, 1, &value);
  return ShaleH5Failed(file) ? NAN : value;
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
  if (!Read(file, name, text && GetAttribute(file->id, name, type, 1, text))) {
    free(text);
    text = NULL;
  }
  H5Tclose(type);
  H5Aclose(attribute);
  return text;
}

void ShaleH5Close(ShaleH5 *file)
{
  if (file->has_one_checksum && !ShaleH5Failed(file)) {
    const uint64_t found = file->checksum;
    uint64_t stored;

    ShaleH5ReadNumbers(file, "checksum", SHALE_H5_INT64, 1, &stored);
    ShaleH5Require(file, stored == found, "the checksum");
  }
  if (file->id < 0) return;
  H5Fclose(file->id);
  ReleaseErrors(file);
  file->id = -1;
}
