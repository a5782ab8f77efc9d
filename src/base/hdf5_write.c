#include "base/hdf5_shared.h"

#include <unistd.h>

#define METADATA_BYTES 65536

struct ShaleH5Entry {
  ShaleH5Entry *next;
  enum { DATASET, NUMBERS, TEXT } kind;
  ShaleH5Slab slab; /* for numbers, the type and the count */
  char *text, name[];
};

static void Remember(ShaleH5 *file, int kind, const char *name, ShaleH5Slab slab, const char *text)
{
  const size_t length = strlen(name) + 1, text_length = strlen(text) + 1;
  ShaleH5Entry *entry = malloc(sizeof *entry + length + text_length);

  if (!entry) {
    ShaleFail(&file->message, "cannot write %s: out of memory", file->path);
    return;
  }
  *entry = (ShaleH5Entry){file->written, kind, slab, entry->name + length};
  memcpy(entry->name, name, length);
  memcpy(entry->text, text, text_length);
  file->written = entry;
}

static void Wrote(ShaleH5 *file, bool written)
{
  if (!written)
    ShaleFail(&file->message, "cannot write %s: %s", file->path,
              ShaleH5SystemError() ? strerror(ShaleH5SystemError())
                                   : "the write failed; is the disk or the quota full?");
  ShaleH5Agree(file);
}

void ShaleH5Create(MPI_Comm comm, const char *path, double bytes, ShaleH5 *file)
{
  const hid_t properties = ShaleH5Start(comm, path, file);
  char temporary[PATH_MAX];
  int size;

  ShalePathTemporary(path, temporary);
  MPI_Comm_size(comm, &size);
  /* The 1.8 format is the oldest that checksums its own metadata. */
  H5Pset_libver_bounds(properties, H5F_LIBVER_V18, H5F_LIBVER_V18);
  if (size > 1) H5Pset_fapl_mpio(properties, comm, MPI_INFO_NULL);
  /* HDF5 does not recover from a full disk in the middle of a file, so ask for the room first. */
  if (ShaleH5Rank(file) == 0) ShaleFileCheckRoom(path, bytes + METADATA_BYTES, &file->message);
  if (ShaleH5Agree(file)) {
    ShaleH5CatchErrors();
    file->id = H5Fcreate(temporary, H5F_ACC_TRUNC, H5P_DEFAULT, properties);
    Wrote(file, file->id >= 0);
    if (file->id < 0) ShaleH5ReleaseErrors(file);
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

void ShaleH5Write(ShaleH5 *file, const char *name, ShaleH5Slab slab, const void *data)
{
  const hsize_t shape[2] = {slab.rows, slab.columns};
  hid_t links, space, dataset;
  uint64_t checksum;
  bool written;

  if (ShaleH5Failed(file)) return;
  checksum = ShaleH5Checksum(file, name, slab, data);
  links = H5Pcreate(H5P_LINK_CREATE);
  H5Pset_create_intermediate_group(links, 1);
  space = H5Screate_simple(slab.columns ? 2 : 1, shape, NULL);
  dataset =
      H5Dcreate2(file->id, name, ShaleH5Native(slab.type), space, links, H5P_DEFAULT, H5P_DEFAULT);
  written = (file->has_one_checksum ||
             PutAttribute(dataset, "checksum", H5T_NATIVE_UINT64, 1, &checksum)) &&
            ShaleH5Transfer(dataset, slab, data, NULL);
  /* Closing writes out what HDF5 has buffered. */
  written = H5Dclose(dataset) >= 0 && written;
  H5Sclose(space);
  H5Pclose(links);
  Remember(file, DATASET, name, slab, "");
  Wrote(file, written);
}

void ShaleH5WriteIntegers(ShaleH5 *file, const char *name, ShaleH5Slab slab, const PetscInt *data)
{
  const int64_t count = slab.count * PetscMax(slab.columns, 1);
  int64_t *wide = calloc(count + 1, sizeof *wide);

  if (!wide) ShaleFail(&file->message, "cannot write %s: out of memory", file->path);
  for (int64_t k = 0; wide && k < count; k++) wide[k] = data[k];
  if (ShaleH5Agree(file) && wide) ShaleH5Write(file, name, slab, wide);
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
  file->checksum += ShaleHashWords(words, ShaleH5Seed(file, name), count);
  Remember(file, NUMBERS, name, (ShaleH5Slab){.type = type, .count = count}, "");
  Wrote(file, PutAttribute(file->id, name, ShaleH5Native(type), count, words));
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
  Remember(file, TEXT, name, (ShaleH5Slab){0}, text);
  Wrote(file, PutAttribute(file->id, name, type, 1, text));
  H5Tclose(type);
}

static void ReadEntry(ShaleH5 *copy, const ShaleH5Entry *entry)
{
  const ShaleH5Slab slab = entry->slab;
  void *data = entry->kind == TEXT ? ShaleH5ReadText(copy, entry->name)
                                   : calloc(slab.count * PetscMax(slab.columns, 1) + 1, 8);

  ShaleH5Require(copy, data && (entry->kind != TEXT || strcmp(data, entry->text) == 0),
                 entry->name);
  if (data && entry->kind == DATASET) ShaleH5Read(copy, entry->name, slab, data);
  if (data && entry->kind == NUMBERS)
    ShaleH5ReadNumbers(copy, entry->name, slab.type, (int)slab.count, data);
  free(data);
}

/* Each rank reads what it wrote, from the disk and not from its node's cache. */
static void ReadBack(ShaleH5 *file, const char *temporary)
{
  ShaleH5 copy;

  if (!ShaleFileFlush(temporary))
    ShaleFail(&file->message, "cannot write %s: %s", file->path, strerror(errno));
  if (!ShaleH5Agree(file)) return;
  ShaleH5Open(file->comm, temporary, &copy);
  copy.has_one_checksum = file->has_one_checksum;
  for (const ShaleH5Entry *entry = file->written; entry; entry = entry->next)
    ReadEntry(&copy, entry);
  ShaleH5Require(&copy, copy.checksum == file->checksum, "the checksum");
  copy.has_one_checksum = false; /* the stored one was among the entries */
  ShaleH5Close(&copy);
  if (ShaleH5Failed(&copy))
    ShaleFail(&file->message, "cannot write %s: reading it back failed: %s", file->path,
              copy.refusal ? ShaleH5RefusalText(copy.refusal) : "the disk gave other data");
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
    ShaleH5ReleaseErrors(file);
    file->id = -1;
  }
  ShalePathTemporary(file->path, temporary);
  if (durable && !ShaleH5Failed(file)) ReadBack(file, temporary);
  for (ShaleH5Entry *entry; (entry = file->written); free(entry)) file->written = entry->next;
  if (ShaleH5Rank(file) == 0 && ShaleH5Failed(file)) (void)unlink(temporary);
  else if (ShaleH5Rank(file) == 0) ShaleFilePublish(file->path, durable, &file->message);
  PetscCall(ShaleRaise(file->comm, &file->message));
  PetscFunctionReturn(PETSC_SUCCESS);
}
