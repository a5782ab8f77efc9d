#include "case/grid_options.h"

#include "base/files.h"
#include "base/hash.h"
#include "case/grid/read.h"

struct ShaleGridFile {
  int users;
  ShaleGrid grid;
  char *path;
  ShaleDeckIncluded included;
  uint64_t stamp; /* of all those files */
  ShaleNotices notices;
};

static uint64_t Stamp(const ShaleGridFile *file)
{
  uint64_t stamp = ShaleFileStamp(file->path);

  for (size_t i = 0; i < file->included.count; i++)
    stamp = ShaleHash(stamp, ShaleFileStamp(file->included.paths[i]));
  return stamp;
}

static bool BearsOnReading(const ShaleSetting *setting)
{
  return !setting->path &&
         ShaleSettingStartsWith(setting, "-grid_|-z_axis|-text_encoding|-max_file_size");
}

static ShaleGridFile *Read(ShaleOptions *o, const ShaleGrid *grid, ShaleGridFile *earlier)
{
  ShaleGridFile *file = earlier;

  if (!earlier || strcmp(earlier->path, grid->source.path) != 0 ||
      !ShaleOptionsAgree(o, o->earlier, BearsOnReading) ||
      (ShaleFileStamp(earlier->path) && Stamp(earlier) != earlier->stamp)) {
    if (!(file = calloc(1, sizeof *file)) || !(file->path = strdup(grid->source.path))) abort();
    file->grid = *grid;
    file->grid.source.options.notices = &file->notices;
    file->grid.source.included = &file->included;
    (void)ShaleGridDescribe(&file->grid, &o->message);
    file->stamp = Stamp(file);
  }
  file->users++;
  return file;
}

void ShaleGridFileRelease(ShaleGridFile **released)
{
  ShaleGridFile *file = *released;

  *released = NULL;
  if (!file || --file->users) return;
  ShaleGridDestroy(&file->grid);
  ShaleNoticesClear(&file->notices);
  for (size_t i = 0; i < file->included.count; i++) free(file->included.paths[i]);
  free((void *)file->included.paths);
  free(file->path);
  free(file);
}

void ShaleMeshGridRelease(ShaleMeshGrid **released)
{
  ShaleMeshGrid *grid = *released;

  *released = NULL;
  if (!grid || --grid->users) return;
  ShaleGridSampleDestroy(&grid->sample);
  ShaleNoticesClear(&grid->notices);
  free(grid);
}

static void ReadFlips(ShaleOptions *o, bool flip[3])
{
  const char *axes = ShaleOptionsText(o, "grid_flip");

  for (const char *c = axes; c && *c; c++) {
    if (*c >= 'i' && *c <= 'k') flip[*c - 'i'] = true;
    else if (*c != ',') ShaleFail(&o->message, "-grid_flip %.40s: name some of i, j and k", axes);
  }
}

void ShaleGridOptionsRead(ShaleOptions *o, const ShaleTextOptions *text, ShaleZAxis z_axis,
                          ShaleGridFile *earlier, ShaleGrid *grid, ShaleGridFile **file)
{
  double counts[3] = {1, 1, 1};
  const int axes = ShaleOptionsList(o, "grid_cells", 3, counts);
  uint64_t former;
  ShaleGrid given;

  *grid = (ShaleGrid){.source = {.includes = true, .options = *text}, .z_axis = z_axis};
  for (int d = 0; axes && d < 3; d++) grid->given[d] = (size_t)counts[d];
  grid->box_count = ShaleOptionsList(o, "grid_box", 6, grid->box);
  grid->unit = fmax(ShaleOptionsLengthUnit(o, "grid_length_unit"), 0);
  grid->layer = (size_t)ShaleOptionsInteger(o, "grid_layer");
  ReadFlips(o, grid->flip);
  grid->sheet = ShaleOptionsText(o, "grid_file_sheet");
  grid->columns = ShaleOptionsText(o, "grid_file_columns");
  grid->source.path = ShaleOptionsFile(o, "grid_file");
  if (!grid->source.path || o->message.text[0]) return;
  given = *grid;
  *file = Read(o, grid, earlier);
  *grid = (*file)->grid;
  grid->source = given.source;
  grid->sheet = given.sheet;
  grid->columns = given.columns;
  ShaleNoticesAppend(text->notices, &(*file)->notices);
  if (o->message.text[0]) return;
  ShaleOptionsSetHash(o, grid->hash);
  if (grid->is_deck && !grid->deck.pillars &&
      (ShaleOptionsGiven(o, "restart") || ShaleOptionsGiven(o, "resume")) &&
      ShaleGridValueHash(grid, &former, &o->message))
    ShaleOptionsSetFormerHash(o, former);
}
