#include "base/hdf5_shared.h"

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

void ShaleH5CatchErrors(void)
{
  if (!errors.open_files++) H5Eget_auto2(H5E_DEFAULT, &errors.printer, &errors.printer_data);
  H5Eset_auto2(H5E_DEFAULT, NoteError, NULL);
  errors.system_error = 0;
}

/* After a damaged file HDF5 stays silent, or version 1.10 prints a page about its own leak at exit.
 */
void ShaleH5ReleaseErrors(const ShaleH5 *file)
{
  if (ShaleH5Failed(file)) errors.printer = NULL;
  if (!--errors.open_files) H5Eset_auto2(H5E_DEFAULT, errors.printer, errors.printer_data);
}

int ShaleH5SystemError(void)
{
  return errors.system_error;
}

bool ShaleH5Agree(ShaleH5 *file)
{
  int worst[2] = {ShaleH5Failed(file), file->refusal};

  MPI_Allreduce(MPI_IN_PLACE, worst, 2, MPI_INT, MPI_MAX, file->comm);
  if (!worst[0]) return true;
  if (file->refusal != worst[1]) file->message.text[0] = '\0';
  file->refusal = worst[1];
  (void)ShaleMessageShare(file->comm, &file->message);
  return false;
}

int ShaleH5Rank(const ShaleH5 *file)
{
  int rank;

  MPI_Comm_rank(file->comm, &rank);
  return rank;
}

hid_t ShaleH5Start(MPI_Comm comm, const char *path, ShaleH5 *file)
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
  return (ShaleH5Slab){type, rows, columns, 0, ShaleH5Rank(file) ? 0 : rows};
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

hid_t ShaleH5Native(ShaleH5Type type)
{
  return type == SHALE_H5_DOUBLE ? H5T_NATIVE_DOUBLE : H5T_NATIVE_INT64;
}

uint64_t ShaleH5Seed(const ShaleH5 *file, const char *name)
{
  uint64_t seed = 0;

  for (const char *c = name; file->has_one_checksum && *c; c++)
    seed = ShaleHashMix(seed + (unsigned char)*c);
  return seed;
}

uint64_t ShaleH5Checksum(ShaleH5 *file, const char *name, ShaleH5Slab slab, const void *data)
{
  const size_t width = slab.columns ? slab.columns : 1;
  uint64_t sum =
      ShaleHashWords(data, ShaleH5Seed(file, name) + slab.first * width, slab.count * width);

  MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_UINT64_T, MPI_SUM, file->comm);
  file->checksum += sum;
  return sum;
}

bool ShaleH5Transfer(hid_t dataset, ShaleH5Slab slab, const void *source, void *target)
{
  const hsize_t start[2] = {slab.first, 0}, count[2] = {slab.count, slab.columns};
  hid_t memory, space;
  herr_t status;

  if (!slab.count) return dataset >= 0;
  memory = H5Screate_simple(slab.columns ? 2 : 1, count, NULL);
  space = H5Dget_space(dataset);
  H5Sselect_hyperslab(space, H5S_SELECT_SET, start, NULL, count, NULL);
  status = source ? H5Dwrite(dataset, ShaleH5Native(slab.type), memory, space, H5P_DEFAULT, source)
                  : H5Dread(dataset, ShaleH5Native(slab.type), memory, space, H5P_DEFAULT, target);
  H5Sclose(space);
  H5Sclose(memory);
  return status >= 0;
}
