#include "mesher/gis/layers.h"

#include "mesher/gis/features.h"
#include "mesher/gis/gdal.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

static bool IsShapefile(const unsigned char *start)
{
  return !memcmp(start, "\0\0\x27\x0a", 4);
}

bool LayerDetect(const unsigned char start[LAYER_MARK_SIZE])
{
  return IsShapefile(start) || !memcmp(start, "SQLite format 3", LAYER_MARK_SIZE);
}

#ifndef SHALEFLOW_GDAL
bool LayerRead(Reading *reading, const unsigned char start[LAYER_MARK_SIZE])
{
  return ReadingFail(reading, 0, "it is a %s, and " WITHOUT_GDAL,
                     IsShapefile(start) ? "shapefile" : "GeoPackage");
}
#else

/* The length to which a shapefile cuts the names of attributes. */
#define SHAPEFILE_NAME_SIZE 10

typedef struct {
  Gdal gdal;
  Features features;
  bool shapefile;
  char path[PATH_MAX];
} Source;

static bool RefuseDamaged(const Source *source)
{
  return ReadingFail(source->features.reading, source->features.traits.place,
                     "GDAL cannot read it: %.300s", source->gdal.CPLGetLastErrorMsg());
}

/* Whether a shapefile has the file with the given ending beside it. */
static bool HasSibling(const Source *source, const char *lower, const char *upper)
{
  const char *dot = strrchr(source->path, '.');
  char path[PATH_MAX + 8];

  for (int k = 0; k < 2 && dot; k++) {
    (void)snprintf(path, sizeof path, "%.*s.%s", (int)(dot - source->path), source->path,
                   k ? upper : lower);
    if (!access(path, F_OK)) return true;
  }
  return false;
}

static int AppendPoints(const Source *source, OGRGeometryH line)
{
  const int count = source->gdal.OGR_G_GetPointCount(line);

  for (int i = 0; i < count; i++) {
    Point point = {{0}};

    source->gdal.OGR_G_GetPoint(line, i, &point.x[0], &point.x[1], &point.x[2]);
    APPEND(source->features.reading->network->points, point);
  }
  return count;
}

static bool ReadGeometry(Source *source, OGRGeometryH geometry)
{
  const Gdal *gdal = &source->gdal;
  Features *features = &source->features;
  const OGRwkbGeometryType type = gdal->OGR_GT_Flatten(gdal->OGR_G_GetGeometryType(geometry));
  bool ok = true;

  if (type == wkbLineString) return FeaturesAddLine(features, AppendPoints(source, geometry));
  if (type == wkbPoint) return FeaturesRefuseType(features);
  for (int i = 0; ok && i < gdal->OGR_G_GetGeometryCount(geometry); i++) {
    OGRGeometryH part = gdal->OGR_G_GetGeometryRef(geometry, i);

    ok = type == wkbPolygon || type == wkbTriangle
             ? FeaturesAddRing(features, AppendPoints(source, part), i, gdal->OGR_G_Is3D(geometry))
             : ReadGeometry(source, part);
  }
  return ok;
}

static bool ReadFeature(Source *source, OGRFeatureDefnH fields, const Meaning *meanings,
                        OGRFeatureH feature)
{
  const Gdal *gdal = &source->gdal;
  OGRGeometryH geometry = gdal->OGR_F_GetGeometryRef(feature);

  for (int i = 0; i < gdal->OGR_FD_GetFieldCount(fields); i++) {
    OGRFieldDefnH field = gdal->OGR_FD_GetFieldDefn(fields, i);
    const bool set = gdal->OGR_F_IsFieldSetAndNotNull(feature, i);
    const bool real = set && gdal->OGR_Fld_GetType(field) == OFTReal;
    double number = real ? gdal->OGR_F_GetFieldAsDouble(feature, i) : NAN;

    /* ArcGIS writes 0 into a shapefile for an empty number. */
    if (source->shapefile && number == 0 && meanings[i].role == ROLE_APERTURE) {
      READING_WARN(source->features.reading, "values_missing",
                   "fractures whose %s is 0 get the simulator's "
                   "-fracture_aperture",
                   gdal->OGR_Fld_GetNameRef(field));
      number = NAN;
    }
    FeaturesSetAttribute(&source->features, gdal->OGR_Fld_GetNameRef(field), meanings[i],
                         set && !real ? gdal->OGR_F_GetFieldAsString(feature, i) : "", number);
  }
  if (!geometry) return FeaturesAddLine(&source->features, 0);
  if (!gdal->OGR_G_HasCurveGeometry(geometry, 0)) return ReadGeometry(source, geometry);
  OGRGeometryH straight = gdal->OGR_G_GetLinearGeometry(geometry, 0, NULL);
  const bool ok = straight ? ReadGeometry(source, straight) : RefuseDamaged(source);

  gdal->OGR_G_DestroyGeometry(straight);
  return ok;
}

/* In a shapefile, aperture_m may be what is left of aperture_mm. Only the values can tell. */
static bool CheckCutName(const Source *source, const char *name, Meaning meaning)
{
  const Reading *reading = source->features.reading;
  double widest = 0;

  if (meaning.role != ROLE_APERTURE || reading->settings->aperture_unit > 0 ||
      strlen(name) != SHAPEFILE_NAME_SIZE || strcasecmp(name + SHAPEFILE_NAME_SIZE - 2, "_m") != 0)
    return true;
  for (int f = 0; f < reading->values.count; f++)
    widest = fmax(widest, reading->values.items[f].aperture.value);
  if (widest > 0.02)
    return ReadingFail(reading, 0,
                       "%s reaches %g, and a shapefile cuts names to ten letters, so it "
                       "may be in mm; give -aperture_unit mm, or m",
                       name, widest);
  READING_NOTE(reading, "%s is taken to be in m; if it was cut short, give -aperture_unit", name);
  return true;
}

static bool ReadFeatures(Source *source, OGRLayerH layer)
{
  const Gdal *gdal = &source->gdal;
  OGRFeatureDefnH fields = gdal->OGR_L_GetLayerDefn(layer);
  const int count = gdal->OGR_FD_GetFieldCount(fields);
  Meaning *meanings = Allocate(count, sizeof *meanings);
  bool ok = true;

  for (int i = 0; i < count; i++)
    meanings[i] = NameMeaning(gdal->OGR_Fld_GetNameRef(gdal->OGR_FD_GetFieldDefn(fields, i)),
                              source->features.reading->settings);
  gdal->CPLErrorReset();
  for (long place = 1; ok; place++) {
    OGRFeatureH feature = gdal->OGR_L_GetNextFeature(layer);
    /* GDAL gives a feature without a geometry where a file is damaged, and only notes the error. */
    const bool damaged = gdal->CPLGetLastErrorType() >= CE_Failure;

    if (!feature && !damaged) break;
    FeaturesNext(&source->features, place);
    ok = damaged ? RefuseDamaged(source) : ReadFeature(source, fields, meanings, feature);
    if (feature) gdal->OGR_F_Destroy(feature);
  }
  for (int i = 0; ok && source->shapefile && i < count; i++)
    ok = CheckCutName(source, gdal->OGR_Fld_GetNameRef(gdal->OGR_FD_GetFieldDefn(fields, i)),
                      meanings[i]);
  free(meanings);
  return ok && FeaturesFinish(&source->features);
}

static bool ReadSystem(const Source *source, OGRLayerH layer)
{
  const Gdal *gdal = &source->gdal;
  Reading *reading = source->features.reading;
  OGRSpatialReferenceH system = gdal->OGR_L_GetSpatialRef(layer);
  const char *name = system ? gdal->OSRGetName(system) : NULL;
  char *text = NULL;

  /* A GeoPackage has two entries that stand for no system. */
  if (system && !(name && !strncasecmp(name, "Undefined", 9)))
    (void)gdal->OSRExportToWktEx(system, &text, (const char *const[]){"FORMAT=WKT2_2018", NULL});
  if (text && *text) {
    reading->crs = CopyText(text);
    reading->crs_origin = CRS_OF_LAYER;
  }
  gdal->VSIFree(text);
  if (reading->crs || reading->settings->crs || reading->settings->unit_given) return true;
  if (source->shapefile && HasSibling(source, "prj", "PRJ"))
    return ReadingFail(reading, 0,
                       "its .prj file cannot be read; name the coordinate system with "
                       "-crs EPSG:CODE, or give -crs none");
  READING_WARN(reading, "unit_guessed",
               "it has no coordinate system%s; give -crs or -length_unit unless it is in "
               "metres",
               source->shapefile ? " (no .prj file)" : "");
  return true;
}

/* Polygons without z are fractures only as outlines, and points never. */
static int Suitability(const Source *source, OGRLayerH layer)
{
  const OGRwkbGeometryType type = source->gdal.OGR_L_GetGeomType(layer);
  const OGRwkbGeometryType flat = source->gdal.OGR_GT_Flatten(type);

  if (flat == wkbNone || flat == wkbPoint || flat == wkbMultiPoint) return 0;
  const bool surface = flat == wkbPolygon || flat == wkbMultiPolygon || flat == wkbCurvePolygon ||
                       flat == wkbMultiSurface;

  if (source->features.reading->settings->outline) return surface ? 2 : 1;
  return surface && !source->gdal.OGR_GT_HasZ(type) ? 1 : 2;
}

/* The layer that the user named, or the only one that suits. NULL after a failure. */
static OGRLayerH ChooseLayer(const Source *source, GDALDatasetH dataset)
{
  const Gdal *gdal = &source->gdal;
  const Reading *reading = source->features.reading;
  const char *wanted = reading->settings->layer;
  const char *option = reading->settings->auxiliary ? "-auxiliary_layer" : "-layer";
  const int count = gdal->GDALDatasetGetLayerCount(dataset);
  OGRLayerH chosen = NULL;
  NameList names = {0};
  int best = wanted ? 0 : -1, ties = 0;

  for (int i = 0; i < count; i++) {
    OGRLayerH layer = gdal->GDALDatasetGetLayer(dataset, i);
    const char *name = gdal->OGR_L_GetName(layer);
    const int score = wanted ? !strcasecmp(name, wanted) : Suitability(source, layer);

    NameListAdd(&names, name);
    ties += score == best;
    if (score <= best) continue;
    best = score;
    ties = 0;
    chosen = layer;
  }
  if (reading->settings->outline) option = "-outline_layer";
  if (chosen && !ties) {
    if (count > 1)
      READING_NOTE(reading, "read the layer %s, of %s", gdal->OGR_L_GetName(chosen), names.text);
    return chosen;
  }
  if (wanted)
    ReadingFail(reading, 0, "it has no layer %s; %s takes one of: %s", wanted, option, names.text);
  else if (!count) ReadingFail(reading, 0, "it has no layer of features");
  else ReadingFail(reading, 0, "name the layer to read with %s, one of: %s", option, names.text);
  return NULL;
}

static bool ReadDataset(Source *source)
{
  const Gdal *gdal = &source->gdal;
  const char *const drivers[] = {source->shapefile ? "ESRI Shapefile" : "GPKG", NULL};

  if (source->shapefile) gdal->RegisterOGRShape();
  else gdal->RegisterOGRGeoPackage();
  GDALDatasetH dataset = gdal->GDALOpenEx(
      source->path, GDAL_OF_VECTOR | GDAL_OF_READONLY | GDAL_OF_VERBOSE_ERROR, drivers, NULL, NULL);

  if (!dataset) return RefuseDamaged(source);
  OGRLayerH layer = ChooseLayer(source, dataset);
  const bool ok = layer && ReadSystem(source, layer) && ReadFeatures(source, layer);

  gdal->GDALClose(dataset);
  return ok;
}

bool LayerRead(Reading *reading, const unsigned char start[LAYER_MARK_SIZE])
{
  Source source = {.features.reading = reading, .shapefile = IsShapefile(start)};

  reading->layout = source.shapefile ? "shapefile" : "GeoPackage";
  reading->place_name = "feature";
  /* GDAL takes prefixes such as /vsicurl/ and GPKG: for orders, but not after "/./" or "./". */
  (void)snprintf(source.path, sizeof source.path, "%s%s", reading->name[0] == '/' ? "/." : "./",
                 reading->name);
  if (source.shapefile && !HasSibling(&source, "shx", "SHX"))
    return ReadingFail(reading, 0,
                       "a shapefile is several files, and its .shx is missing; copy the "
                       ".shx, .dbf and .prj files along with it");
  if (source.shapefile && !HasSibling(&source, "dbf", "DBF"))
    READING_WARN(reading, "values_missing",
                 "its %s file is missing, so it has no sets or apertures", ".dbf");
  if (!GdalStart(&source.gdal, reading->message)) return false;
  const bool ok = ReadDataset(&source);

  GdalStop(&source.gdal);
  return ok;
}
#endif
