#include "case/grid/cell_table.h"
#include "text/table/table.h"
#include "text/table/unit_words.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define ALONG_X "permx|permeability|permeabilityx|permeabilityxx|perm|kx|kxx|permi"
#define ALONG_Y "permy|permeabilityy|permeabilityyy|ky|kyy|permj"
#define ALONG_Z "permz|permeabilityz|permeabilityzz|kz|kzz|kv|permk"
#define POROSITY "porosity|poro|por|phi|φ"

enum { PROPERTIES = SHALE_PORO + 1 };

static const char *const centre_names[] = {
    "x|xc|centrex|centerx|xcoord", "y|yc|centrey|centery|ycoord", "z|zc|centrez|centerz|zcoord"};

typedef struct {
  int property[PROPERTIES], place[3];
  bool by_centre;
} Columns;

static bool FindColumns(const ShaleTable *table, Columns *at, ShaleMessage *message)
{
  static const char *const properties[] = {ALONG_X, ALONG_Y, ALONG_Z, POROSITY};
  static const char *const indices[] = {"i|ix|iindex", "j|iy|jindex", "k|iz|kindex"};
  const int k = ShaleTableColumn(table, "k");
  /* Beside i and j a bare k is the layer; otherwise it is the permeability. */
  const bool k_is_layer = k >= 0 && ShaleTableColumn(table, indices[0]) >= 0 &&
                          !ShaleTableUnit(table, (size_t)k).text[0];
  bool any = false;

  at->by_centre = false;
  for (int d = 0; d < 3; d++) at->by_centre |= ShaleTableColumn(table, centre_names[d]) >= 0;
  for (int d = 0; d < 3; d++) {
    const char *index = d == 2 && !k_is_layer ? "iz|kindex" : indices[d];

    if (!ShaleTableFind(table, at->by_centre ? centre_names[d] : index, &at->place[d], message))
      return false;
  }
  for (int p = 0; p < PROPERTIES; p++) {
    const char *names = p == 0 && !k_is_layer ? ALONG_X "|k" : properties[p];

    if (!ShaleTableFind(table, names, &at->property[p], message)) return false;
    any |= at->property[p] >= 0;
  }
  if (!any)
    return ShaleFail(message,
                     "%s:%ld: no porosity or permeability; give a header like "
                     "'x,y,porosity,permeability (mD)', or Eclipse keywords such as PERMX",
                     table->path, table->header.count ? table->header.line : table->rows[0].line);
  return true;
}

static int Fit(const ShaleTable *table, const void *context)
{
  ShaleMessage ignored = {{0}};
  Columns at;

  (void)context;
  if (!FindColumns(table, &at, &ignored)) return 0;
  return 1 + (at.place[0] >= 0 || at.place[1] >= 0 || at.place[2] >= 0);
}

/* A column that is not read but seems meant as a property that the table lacks is refused. */
static bool CheckUnused(const ShaleTable *table, const Columns *at, ShaleMessage *message)
{
  static const char *const names[] = {ALONG_X, ALONG_Y, ALONG_Z, POROSITY};
  static const char *const words[] = {"perm", "permy|permeabilityy", "permz|permeabilityz|vertical",
                                      "poro"};
  int used[PROPERTIES + 3];

  memcpy(used, at->property, sizeof at->property);
  memcpy(used + PROPERTIES, at->place, sizeof at->place);
  for (int p = 0; p < PROPERTIES; p++) {
    if (at->property[p] >= 0 || ShaleTableHasChoice(table, names[p])) continue;
    if (!ShaleTableCheckNames(table, names[p], PROPERTIES + 3, used, message)) return false;
    for (int i = 0; (size_t)i < table->header.count; i++)
      if (ShaleTableNameHas(table, i, words[p]) && !ShaleTableIsChosen(table, i) &&
          !ShaleTableNameIs(table, i, ALONG_X "|" ALONG_Y "|" ALONG_Z))
        return ShaleFail(message,
                         "%s:%ld: unknown column '%.60s'; give -grid_file_columns %.*s=%d or =none",
                         table->path, table->header.line, ShaleTableName(table, i),
                         (int)strcspn(names[p], "|"), names[p], i + 1);
  }
  for (int d = 0; d < 3; d++) ShaleTableDoubtUnread(table, centre_names[d]);
  ShaleTableNoteIgnored(table, PROPERTIES + 3, used);
  return ShaleTableCheckWidth(table, message);
}

static int Compare(const void *a, const void *b)
{
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* Each row's position along an axis, and the distinct positions in rising order. */
typedef struct {
  double *positions, *levels;
  size_t count;
} Axis;

static bool ReadAxis(const ShaleTable *table, int column, bool by_centre, Axis *axis,
                     ShaleMessage *message)
{
  axis->positions = calloc(table->count, sizeof(double));
  axis->levels = calloc(table->count, sizeof(double));
  if (!axis->positions || !axis->levels)
    return ShaleFail(message, "%s: not enough memory to read it", table->path);
  for (size_t i = 0; i < table->count && column >= 0; i++)
    if (!ShaleTableQuantity(table, i, (size_t)column, by_centre ? SHALE_LENGTH : SHALE_NUMBER,
                            &axis->positions[i], message))
      return false;
  memcpy(axis->levels, axis->positions, table->count * sizeof(double));
  qsort(axis->levels, table->count, sizeof(double), Compare);
  axis->count = 1;
  for (size_t i = 1; i < table->count; i++) {
    const double step = axis->levels[i] - axis->levels[axis->count - 1];

    if (!by_centre && step != 0 && step != 1)
      return ShaleFail(message,
                       "%s: column '%.60s' jumps from %g to %g; a cell index counts by one",
                       table->path, table->header.fields[column].text,
                       axis->levels[axis->count - 1], axis->levels[i]);
    if (step > 0) axis->levels[axis->count++] = axis->levels[i];
  }
  return true;
}

/* Halfway between centres, so that every point gets the value of the nearest one. */
static double *Edges(const Axis *axis)
{
  const double *centres = axis->levels;
  const size_t n = axis->count;
  double *edges = malloc((n + 1) * sizeof *edges);

  if (!edges) return NULL;
  for (size_t i = 1; i < n; i++) edges[i] = centres[i - 1] / 2 + centres[i] / 2;
  edges[0] = centres[0] - (centres[1] / 2 - centres[0] / 2);
  edges[n] = centres[n - 1] + (centres[n - 1] / 2 - centres[n - 2] / 2);
  return edges;
}

static bool SetShape(const ShaleTable *table, const Columns *at, const Axis axes[3],
                     const ShaleGrid *grid, ShaleCellTable *read, ShaleMessage *message)
{
  const size_t cells[3] = {axes[0].count, axes[1].count, axes[2].count};

  if (ShaleGridSize(cells) != (double)table->count)
    return ShaleFail(message,
                     "%s: the positions span %zu x %zu x %zu cells, but there are %zu rows; give "
                     "each cell of a Cartesian grid once",
                     table->path, cells[0], cells[1], cells[2], table->count);
  if (!ShaleGridCheckShape(grid, cells, message)) return false;
  if (at->by_centre || !grid->given[0]) memcpy(read->cells, cells, sizeof cells);
  for (int d = 0; d < 3 && at->by_centre; d++) {
    if (cells[d] == 1) continue;
    read->edges[d] = Edges(&axes[d]);
    if (!read->edges[d]) return ShaleFail(message, "%s: not enough memory to read it", table->path);
  }
  return true;
}

static size_t CellOf(const Axis axes[3], size_t row)
{
  size_t cell = 0;

  for (int d = 2; d >= 0; d--) {
    const double *level =
        bsearch(&axes[d].positions[row], axes[d].levels, axes[d].count, sizeof(double), Compare);

    cell = cell * axes[d].count + (size_t)(level - axes[d].levels);
  }
  return cell;
}

/* Without axes, the rows are in the order of the cells. */
static bool ReadProperty(const ShaleTable *table, size_t column, int property, const Axis *axes,
                         double *values, ShaleMessage *message)
{
  const bool porosity = property == SHALE_PORO;

  for (size_t i = 0; i < table->count; i++) values[i] = NAN;
  for (size_t i = 0; i < table->count; i++) {
    double *value = &values[axes ? CellOf(axes, i) : i];
    const long line = table->rows[i].line;

    if (!isnan(*value))
      return ShaleFail(message, "%s:%ld: this cell is given a second time", table->path, line);
    if (!ShaleTableQuantity(table, i, column, porosity ? SHALE_NUMBER : SHALE_PERMEABILITY, value,
                            message))
      return false;
    if (*value < 0)
      return ShaleFail(message, "%s:%ld: a %s is negative; give 0 for an inactive cell",
                       table->path, line, porosity ? "porosity" : "permeability");
    if (porosity && *value > 1)
      return ShaleFail(message,
                       "%s:%ld: a porosity of %g is above 1; give a fraction, or name the column "
                       "'porosity (%%)'",
                       table->path, line, *value);
    if (!porosity && *value > 1e-7 && ShaleTableIsPlain(table, i, column))
      return ShaleFail(message,
                       "%s:%ld: a permeability of %g m2 is no rock's; name the unit in the header, "
                       "as in 'permeability (mD)' or 'permeability (m2)'",
                       table->path, line, *value);
  }
  return true;
}

static bool FromTable(const ShaleTable *table, Axis axes[3], const ShaleGrid *grid,
                      ShaleCellTable *read, ShaleMessage *message)
{
  Columns at = {0};
  bool placed;

  if (!table->count) return ShaleFail(message, "%s: the grid has no rows", table->path);
  if (!FindColumns(table, &at, message) || !CheckUnused(table, &at, message)) return false;
  placed = at.place[0] >= 0 || at.place[1] >= 0 || at.place[2] >= 0;
  for (int d = 0; d < 3 && placed; d++)
    if (!ReadAxis(table, at.place[d], at.by_centre, &axes[d], message)) return false;
  for (int d = 2; d >= 0 && at.by_centre; d--)
    if (at.place[d] >= 0 && !ShaleTableIsPlain(table, 0, (size_t)at.place[d]))
      read->unit = ShaleTableLengthUnit(table, at.place[d]);
  if (placed && !SetShape(table, &at, axes, grid, read, message)) return false;
  if (ShaleGridSize(read->cells) != (double)table->count)
    return ShaleFail(message,
                     "%s has %zu rows and no columns x,y,z or i,j,k; give -grid_cells nx,ny[,nz] "
                     "with that many cells",
                     table->path, table->count);
  for (int p = 0; p < PROPERTIES; p++) {
    double *values;

    if (at.property[p] < 0) continue;
    values = read->values[p] = calloc(table->count, sizeof *values);
    if (!values) return ShaleFail(message, "%s: not enough memory to read it", table->path);
    if (!ReadProperty(table, (size_t)at.property[p], p, placed ? axes : NULL, values, message))
      return false;
  }
  return true;
}

bool ShaleCellTableRead(const ShaleGrid *grid, ShaleCellTable *read, ShaleMessage *message)
{
  const ShaleDeckSource *source = &grid->source;
  const ShaleTableChoice choice = {.option = "-grid_file",
                                   .sheet = grid->sheet,
                                   .columns = grid->columns,
                                   .roles = "x|y|z|i|j|k|porosity|permx|permy|permz",
                                   .fit = Fit};
  ShaleTable table;
  Axis axes[3] = {{0}};
  bool ok = source->text ? ShaleTableDecode(source->path, source->text, strlen(source->text),
                                            &source->options, &choice, &table, message)
                         : ShaleTableOpen(source->path, &source->options, &choice, &table, message);

  *read = (ShaleCellTable){.cells = {grid->given[0], grid->given[1], grid->given[2]}};
  ShaleTableDropFooter(&table);
  ok = ok && FromTable(&table, axes, grid, read, message);
  for (int d = 0; d < 3; d++) {
    free(axes[d].positions);
    free(axes[d].levels);
  }
  ShaleTableDestroy(&table);
  return ok;
}

void ShaleCellTableDestroy(ShaleCellTable *table)
{
  for (int d = 0; d < 3; d++) free(table->edges[d]);
  for (int p = 0; p < PROPERTIES; p++) free(table->values[p]);
  *table = (ShaleCellTable){.cells = {0}};
}
