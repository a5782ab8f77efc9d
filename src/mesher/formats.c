#include "mesher/formats.h"

#include "mesher/gis/crs.h"
#include "mesher/gis/geojson.h"
#include "mesher/gis/layers.h"
#include "mesher/gis/wkt.h"
#include "mesher/read/dfnworks.h"
#include "mesher/read/fab.h"
#include "mesher/read/polygons.h"
#include "mesher/table/columns.h"
#include "mesher/table/headed.h"
#include "mesher/table/rows.h"
#include "text/workbook/workbook.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

/* Files that users have at hand and that we do not read, by their endings. The advice replaces the
   message of the reader that failed on them. */
static bool RefuseByEnding(const Reading *reading)
{
  static const char *const advice[][2] = {
      {".dbf .shx .prj .cpg .qmd ", "this is a part of a shapefile; give the .shp file"},
      {".zip .shz ", "unpack it, and give the file inside"},
      {".kml .kmz .dxf .dwg .gdb .gml .tab .mif .fgb .qgz .qgs .lyrx ",
       "this format is not read; export the layer as a GeoPackage, a shapefile or GeoJSON"},
      {".ts .stl .obj .vtk .vtu ",
       "this format is not read; export the fractures as .fab, or as a table of polygons"}};
  const char *dot = strrchr(reading->name, '.');
  char ending[8];

  if (!dot || strlen(dot) > 5 || !dot[1]) return true;
  (void)snprintf(ending, sizeof ending, "%s ", dot);
  for (size_t a = 0; a < sizeof advice / sizeof *advice; a++)
    if (strcasestr(advice[a][0], ending)) {
      reading->message->text[0] = 0;
      return ReadingFail(reading, 0, "%s", advice[a][1]);
    }
  return true;
}

static bool ParseText(Reading *reading, const char *text)
{
  ShaleTable table = {0};

  if (GeoJsonDetect(text)) return GeoJsonParse(reading, text);
  if (FabDetect(text)) return FabParse(reading, text);
  if (DfnWorksDetect(text)) return DfnWorksParse(reading, text);
  if (HeadedDetect(text)) return HeadedParse(reading, text);
  if (WktDetect(text)) return WktParse(reading, text);
  const bool ok =
      ShaleTableParse(reading->name, text, &table, reading->message) && TableRead(reading, &table);

  ShaleTableDestroy(&table);
  return ok;
}

/* Petrel and RMS draw a fault as the outline of its gap in a horizon. */
static void NoteOutlines(const Reading *reading)
{
  const Network *network = reading->network;
  int closed = 0;

  for (int f = reading->first_fracture; f < network->fractures.count; f++) {
    const Fracture *fracture = &network->fractures.items[f];
    const Point *points = NetworkPoints(network, fracture);

    closed += fracture->count > 3 && Distance(points[0], points[fracture->count - 1]) == 0;
  }
  if (closed && !reading->settings->auxiliary && !reading->settings->outline)
    READING_NOTE(reading, "%d traces are closed outlines; all their sides become fractures",
                 closed);
}

/* What needs the whole file. It also ends the reading. */
static bool Finish(Reading *reading, bool ok)
{
  Network *network = reading->network;

  if (ok && network->dimension == 3) PolygonsMeasureRounding(reading);
  ok = ok && CrsApply(reading) && (network->dimension != 3 || PolygonsFlatten(reading));
  if (ok) ReadingConvertValues(reading);
  if (ok && network->dimension == 2) NoteOutlines(reading);
  if (!reading->settings->auxiliary) {
    network->layout = reading->layout;
    network->place_name = reading->place_name;
  }
  ReadingDestroy(reading);
  return ok;
}

bool NetworkParse(Network *network, const char *name, const char *text,
                  const ReadSettings *settings, ShaleMessage *message)
{
  Reading reading = ReadingCreate(network, name, settings, message);

  return Finish(&reading, ParseText(&reading, text));
}

/* A sheet that names coordinates suits best, and after it any that starts with numbers. */
static int SheetFit(const ShaleTable *table, const void *settings)
{
  int values = 0;

  if (ColumnsAreNamed(table, settings)) return 2;
  for (size_t c = 0; c < table->rows[0].count; c++)
    values += ShaleFieldKindOf(table->rows[0].fields[c].text) == SHALE_FIELD_VALUE;
  return values >= 2;
}

static bool ReadWorkbook(Reading *reading)
{
  const ReadSettings *settings = reading->settings;
  const char *option = settings->auxiliary ? "-auxiliary" : "-fractures";
  const ShaleTableChoice choice = {.option = settings->outline ? "-outline" : option,
                                   .sheet = settings->sheet,
                                   .fit = SheetFit,
                                   .context = settings};
  const char *path = reading->name;
  ShaleTable table = {0};

  if (!ShaleTableOpen(path, &settings->text, &choice, &table, reading->message)) return false;
  reading->name = table.path;
  const bool ok = TableRead(reading, &table);

  reading->name = path;
  ShaleTableDestroy(&table);
  return ok;
}

static bool ReadFile(Reading *reading)
{
  const ShaleTextOptions *options = &reading->settings->text;
  unsigned char start[LAYER_MARK_SIZE] = {0};
  struct stat status;
  char *text = NULL;

  /* A pipe can be read only once, so it must be text. */
  if (!stat(reading->name, &status) && S_ISREG(status.st_mode) &&
      (size_t)status.st_size <= ShaleMostBytes(options)) {
    FILE *file = fopen(reading->name, "rb");

    if (file) {
      (void)!fread(start, 1, sizeof start, file);
      (void)fclose(file);
    }
  }
  if (LayerDetect(start)) return LayerRead(reading, start);
  if (reading->settings->layer && start[0])
    return ReadingFail(reading, 0, "it has no layers; leave out the option that names one");
  if (ShaleIsWorkbook(start, sizeof start) || reading->settings->sheet)
    return ReadWorkbook(reading);
  const bool ok =
      ShaleTextRead(reading->name, options, &text, reading->message) && ParseText(reading, text);

  free(text);
  return ok;
}

bool NetworkRead(Network *network, const char *path, const ReadSettings *settings,
                 ShaleMessage *message)
{
  Reading reading = ReadingCreate(network, path, settings, message);
  bool ok = ReadFile(&reading);

  if ((!ok || !reading.values.count) && !access(path, F_OK)) ok = RefuseByEnding(&reading) && ok;
  return Finish(&reading, ok);
}
