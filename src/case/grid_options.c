#include "case/grid_options.h"

#include "case/grid/read.h"

static void ReadFlips(ShaleOptions *o, bool flip[3])
{
  const char *axes = ShaleOptionsText(o, "grid_flip");

  for (const char *c = axes; c && *c; c++) {
    if (*c >= 'i' && *c <= 'k') flip[*c - 'i'] = true;
    else if (*c != ',') ShaleFail(&o->message, "-grid_flip %.40s: name some of i, j and k", axes);
  }
}

void ShaleGridOptionsRead(ShaleOptions *o, const ShaleTextOptions *text, ShaleZAxis z_axis,
                          ShaleGrid *grid)
{
  double counts[3] = {1, 1, 1};
  const int axes = ShaleOptionsList(o, "grid_cells", 3, counts);
  uint64_t former;

  *grid = (ShaleGrid){.source = {.includes = true, .options = *text}, .z_axis = z_axis};
  for (int d = 0; axes && d < 3; d++) grid->given[d] = (size_t)counts[d];
  grid->box_count = ShaleOptionsList(o, "grid_box", 6, grid->box);
  grid->unit = fmax(ShaleOptionsLengthUnit(o, "grid_length_unit"), 0);
  grid->layer = (size_t)ShaleOptionsInteger(o, "grid_layer");
  ReadFlips(o, grid->flip);
  grid->sheet = ShaleOptionsText(o, "grid_file_sheet");
  grid->columns = ShaleOptionsText(o, "grid_file_columns");
  grid->source.path = ShaleOptionsFile(o, "grid_file");
  if (!grid->source.path || o->message.text[0] || !ShaleGridDescribe(grid, &o->message)) return;
  ShaleOptionsSetHash(o, grid->hash);
  if (grid->is_deck && !grid->deck.pillars &&
      (ShaleOptionsGiven(o, "restart") || ShaleOptionsGiven(o, "resume")) &&
      ShaleGridValueHash(grid, &former, &o->message))
    ShaleOptionsSetFormerHash(o, former);
}
