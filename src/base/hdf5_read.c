#include "base/hdf5_shared.h"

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
  file->refusal = ShaleH5SystemError();
  if (file->refusal)
    ShaleFail(&file->message, "cannot read %s: %s", file->path, ShaleH5RefusalText(file->refusal));
}

/* Each rank opens the file alone, so that a damaged one cannot leave some in a collective call. */
void ShaleH5Open(MPI_Comm comm, const char *path, ShaleH5 *file)
{
  const hid_t properties = ShaleH5Start(comm, path, file);
  hsize_t bytes = 0;

  ShaleH5CatchErrors();
  file->id = H5Fopen(path, H5F_ACC_RDONLY, properties);
  H5Pclose(properties);
  if (file->id < 0) {
    NoteRefusal(file);
    ShaleFail(&file->message, "%s is damaged, or not an HDF5 file", path);
    ShaleH5ReleaseErrors(file);
  } else H5Fget_filesize(file->id, &bytes);
  file->bytes = (int64_t)bytes;
  ShaleH5Agree(file);
}

static bool Read(ShaleH5 *file, const char *name, bool read)
{
  if (!read) {
    NoteRefusal(file);
    ShaleFail(&file->message, "%s is damaged: %s is missing or malformed", file->path, name);
  }
  return ShaleH5Agree(file);
}

void ShaleH5Require(ShaleH5 *file, bool sound, const char *name)
{
  if (!sound) ShaleFail(&file->message, "%s is damaged: %s is not valid", file->path, name);
  ShaleH5Agree(file);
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
         ShaleH5Transfer(dataset, slab, NULL, data);
  H5Dclose(dataset);
  if (Read(file, name, read) && ShaleH5Checksum(file, name, slab, data) != checksum &&
      !file->has_one_checksum)
    ShaleFail(&file->message, "%s is damaged: %s fails its checksum", file->path, name);
}

void ShaleH5ReadNumbers(ShaleH5 *file, const char *name, ShaleH5Type type, int count, void *values)
{
  if (!ShaleH5Failed(file) &&
      Read(file, name, GetAttribute(file->id, name, ShaleH5Native(type), count, values)))
    file->checksum += ShaleHashWords(values, ShaleH5Seed(file, name), count);
  else memset(values, 0, count * sizeof(uint64_t));
}

bool ShaleH5HasAttribute(const ShaleH5 *file, const char *name)
{
  return !file->message.text[0] && H5Aexists(file->id, name) > 0;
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
  ShaleH5ReleaseErrors(file);
  file->id = -1;
}
