#include "case/boundary_pressure.h"

#include "base/hash.h"
#include "text/table/table.h"
#include "text/table/unit_words.h"

enum { PRESSURE = 3, COLUMNS };

static const char *const names[COLUMNS] = {"x|easting|east|xcoord", "y|northing|north|ycoord",
                                           "z|elevation|depth|zcoord",
                                           "pressure|p|pres|press|porepressure"};

static int Fit(const ShaleTable *table, const void *context)
{
  int axes = 0;

  (void)context;
  for (int d = 0; d < 3; d++) axes += ShaleTableColumn(table, names[d]) >= 0;
  return ShaleTableColumn(table, names[PRESSURE]) >= 0 ? axes : 0;
}

/* Without a header, the coordinates come in their order and the pressure last. */
static bool FindColumns(const ShaleTable *table, int at[COLUMNS], ShaleMessage *message)
{
  const int width = (int)table->rows[0].count;

  for (int c = 0; c < COLUMNS; c++)
    if (!ShaleTableFind(table, names[c], &at[c], message)) return false;
  if (Fit(table, NULL)) {
    for (int d = 0; d < 3; d++) ShaleTableDoubtUnread(table, names[d]);
    ShaleTableNoteIgnored(table, COLUMNS, at);
    return ShaleTableCheckWidth(table, message);
  }
  if ((table->header.count && !table->header_is_comment) || width < 2 || width > COLUMNS)
    return ShaleFail(message,
                     "%s needs the column pressure and one or more of x, y and z; name them in a "
                     "header, or as in %s_columns 'x=1 (ft),pressure=2 (psi)'",
                     table->path, table->option);
  for (size_t row = 1; row < table->count; row++)
    if ((int)table->rows[row].count != width)
      return ShaleFail(message, "%s:%ld: this row has %zu values, and the first has %d",
                       table->path, table->rows[row].line, table->rows[row].count, width);
  for (int d = 0; d < 3; d++) at[d] = d < width - 1 ? d : -1;
  at[PRESSURE] = width - 1;
  ShaleNote(table->notices,
            "%s has no header; its columns are taken as %.*s in m and pressure in Pa", table->path,
            3 * width - 5, "x, y, z");
  return true;
}

static int ByPosition(const void *left, const void *right)
{
  const ShaleScatterPoint *a = left, *b = right;

  for (int d = 0; d < 3; d++)
    if (a->point[d] != b->point[d]) return a->point[d] < b->point[d] ? -1 : 1;
  return 0;
}

static bool ReadRows(const ShaleTable *table, const int at[COLUMNS],
                     ShaleBoundaryPressure *pressure, ShaleMessage *message)
{
  ShaleScatterPoint *points = pressure->points = calloc(table->count, sizeof *points);

  if (!points) return ShaleFail(message, "%s: not enough memory to read it", table->path);
  for (size_t row = 0; row < table->count; row++)
    for (int c = 0; c < COLUMNS; c++)
      if (at[c] >= 0 &&
          !ShaleTableQuantity(table, row, (size_t)at[c], c < 3 ? SHALE_LENGTH : SHALE_PRESSURE,
                              c < 3 ? &points[row].point[c] : &points[row].value, message))
        return false;
  qsort(points, table->count, sizeof *points, ByPosition);
  for (const ShaleScatterPoint *p = points + 1; p < points + table->count; p++)
    if (!ByPosition(p - 1, p) && p[-1].value != p->value)
      return ShaleFail(message,
                       "%s gives both %g and %g Pa at %.10g, %.10g, %.10g m; for a jump, use two "
                       "boundaries",
                       table->path, p[-1].value, p->value, p->point[0], p->point[1], p->point[2]);
  pressure->count = table->count;
  for (int d = 0; d < 3; d++) pressure->axes[d] = at[d] >= 0;
  return true;
}

static void ReadTable(ShaleOptions *o, const ShaleTextOptions *text,
                      ShaleBoundaryPressure *pressure)
{
  char option[sizeof o->prefix + 8];
  ShaleTableChoice choice = {.option = option, .roles = "x|y|z|pressure", .fit = Fit};
  ShaleTable table = {0};
  const char *path;
  int at[COLUMNS];

  (void)snprintf(option, sizeof option, "%stable", o->prefix);
  choice.sheet = ShaleOptionsText(o, "table_sheet");
  choice.columns = ShaleOptionsText(o, "table_columns");
  path = ShaleOptionsFile(o, "table");
  if (!path && (choice.sheet || choice.columns))
    ShaleFail(&o->message, "%s_%s needs %s", option, choice.sheet ? "sheet" : "columns", option);
  if (!path || o->message.text[0]) return;
  if (ShaleTableOpen(path, text, &choice, &table, &o->message)) {
    if (!table.count) ShaleFail(&o->message, "%s has no rows of numbers", table.path);
    else if (FindColumns(&table, at, &o->message) && ReadRows(&table, at, pressure, &o->message))
      ShaleOptionsSetHash(o, ShaleHashWords(pressure->points, 0, COLUMNS * pressure->count));
  }
  ShaleTableDestroy(&table);
}

void ShaleBoundaryPressureRead(ShaleOptions *o, const ShaleTextOptions *text,
                               ShaleBoundaryPressure *pressure)
{
  pressure->constant = ShaleOptionsQuantity(o, "pressure");
  pressure->gradient_count = ShaleOptionsList(o, "gradient", 3, pressure->gradient);
  pressure->origin_count = ShaleOptionsList(o, "origin", 3, pressure->origin);
  if (ShaleOptionsGiven(o, "table")) {
    if (!isnan(pressure->constant))
      ShaleFail(&o->message, "give only one of %spressure and %stable", o->prefix, o->prefix);
    pressure->constant = 0;
  }
  ReadTable(o, text, pressure);
  if (pressure->gradient_count && isnan(pressure->constant))
    ShaleFail(&o->message, "%sgradient needs %spressure, which holds at %sorigin", o->prefix,
              o->prefix, o->prefix);
  if (pressure->origin_count && !pressure->gradient_count)
    ShaleFail(&o->message, "%sorigin needs %sgradient", o->prefix, o->prefix);
}

double ShaleBoundaryPressureAt(const ShaleBoundaryPressure *pressure, const double point[3],
                               double *outside)
{
  double value = pressure->constant, at[3];

  *outside = 0;
  for (int d = 0; d < 3; d++) {
    value += pressure->gradient[d] * (point[d] - pressure->origin[d]);
    at[d] = pressure->axes[d] ? point[d] : 0;
  }
  if (pressure->count) value += ShaleScatterValue(pressure->count, pressure->points, at, outside);
  return value;
}
