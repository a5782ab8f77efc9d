#include "mesher/gis/projection.h"

#include "mesher/gis/gdal.h"

#ifndef SHALEFLOW_GDAL
bool SystemDescribe(const char *system, SystemFacts *facts, ShaleMessage *message)
{
  (void)system;
  *facts = (SystemFacts){0};
  return ShaleFail(message, WITHOUT_GDAL);
}

bool SystemFindLocal(const char *system, const Point *points, int count, LocalSystem *local,
                     ShaleMessage *message)
{
  (void)system, (void)points, (void)count;
  *local = (LocalSystem){0};
  return ShaleFail(message, WITHOUT_GDAL);
}

bool SystemConvert(const char *from, const char *to, Point *points, int count,
                   ShaleMessage *message)
{
  (void)from, (void)to, (void)points, (void)count;
  return ShaleFail(message, WITHOUT_GDAL);
}
#else
#include <ctype.h>
#include <stdio.h>
#include <string.h>

#define EARTH_RADIUS 6371e3

/* Finds the code in EPSG:2277, urn:ogc:def:crs:EPSG::2277 or .../def/crs/EPSG/0/2277. GDAL gets
   only that, because it would open a file or an address that it is given as a system's name. */
static bool FindCode(const char *text, char code[64])
{
  static const char *const authorities[] = {"EPSG", "ESRI", "IGNF"};
  const char *last = text + strlen(text);

  while (last > text && (isalnum((unsigned char)last[-1]) || last[-1] == '_')) last--;
  if (!strncasecmp(last, "CRS", 3)) return snprintf(code, 64, "OGC:%.20s", last) > 0;
  if (*text && !text[strspn(text, "0123456789")]) return snprintf(code, 64, "EPSG:%.20s", text) > 0;
  for (size_t a = 0; a < sizeof authorities / sizeof *authorities; a++)
    if (*last && strcasestr(text, authorities[a]) && !strchr(text, ','))
      return snprintf(code, 64, "%s:%.40s", authorities[a], last) > 0;
  return false;
}

/* A compound system joins a horizontal and a vertical one: EPSG:2278+6360, EPSG:2278+EPSG:6360,
   urn:ogc:def:crs,crs:EPSG::2278,crs:EPSG::6360, or .../crs-compound?1=...&2=... */
static bool FindCompoundCode(const char *text, char code[128])
{
  const char *joint = strrchr(text, strstr(text, "&2=") ? '&' : strchr(text, ',') ? ',' : '+');
  char first[256], codes[2][64];

  if (!joint) return false;
  (void)snprintf(first, sizeof first, "%.*s", (int)(joint - text), text);
  return FindCode(strchr(first, ',') ? strchr(first, ',') + 1 : first, codes[0]) &&
         FindCode(joint + 1, codes[1]) &&
         snprintf(code, 128, "%s+%s", codes[0],
                  codes[1] + (strncmp(codes[0], codes[1], 5) ? 0 : 5)) > 0;
}

/* With x east and y north, whatever order the authority prefers. NULL if the text is no system. */
static OGRSpatialReferenceH Import(const Gdal *gdal, const char *text, double *z_unit)
{
  OGRSpatialReferenceH system = gdal->OSRNewSpatialReference(NULL);
  char code[128], *wkt = (char *)text + strspn(text, " \t\n");
  const bool ok = strchr(text, '[') ? !gdal->OSRImportFromWkt(system, &wkt)
                                    : (FindCompoundCode(text, code) || FindCode(text, code)) &&
                                          !gdal->OSRSetFromUserInput(system, code);

  if (!ok) {
    gdal->OSRRelease(system);
    return NULL;
  }
  if (gdal->OSRIsCompound(system)) {
    *z_unit = gdal->OSRGetTargetLinearUnits(system, "VERT_CS", NULL);
    (void)gdal->OSRStripVertical(system);
  }
  gdal->OSRSetAxisMappingStrategy(system, OAMS_TRADITIONAL_GIS_ORDER);
  return system;
}

static char *Export(const Gdal *gdal, OGRSpatialReferenceH system)
{
  char *text = NULL;

  (void)gdal->OSRExportToWktEx(system, &text,
                               (const char *const[]){"FORMAT=WKT2_2018", "MULTILINE=NO", NULL});
  char *copy = CopyText(text ? text : "");

  gdal->VSIFree(text);
  return copy;
}

static bool Convert(const Gdal *gdal, OGRSpatialReferenceH from, OGRSpatialReferenceH to,
                    Point *points, int count)
{
  OGRCoordinateTransformationH change =
      from && to ? gdal->OCTNewCoordinateTransformation(from, to) : NULL;
  bool ok = change;

  for (int i = 0; ok && i < count; i++)
    ok = gdal->OCTTransform(change, 1, &points[i].x[0], &points[i].x[1], NULL) &&
         fabs(points[i].x[0]) + fabs(points[i].x[1]) < 1e10;
  if (change) gdal->OCTDestroyCoordinateTransformation(change);
  return ok;
}

static bool Describe(const Gdal *gdal, OGRSpatialReferenceH system, SystemFacts *facts)
{
  const char *name = gdal->OSRGetName(system);
  char *proj = NULL;

  facts->geographic = gdal->OSRIsGeographic(system);
  facts->unit = facts->geographic ? EARTH_RADIUS * gdal->OSRGetAngularUnits(system, NULL)
                                  : gdal->OSRGetLinearUnits(system, NULL);
  if (facts->z_unit == 0) facts->z_unit = facts->geographic ? 1 : facts->unit;
  if (!(facts->geographic || gdal->OSRIsProjected(system) || gdal->OSRIsLocal(system)) ||
      !(fabs(log10(facts->unit)) < 12 && fabs(log10(facts->z_unit)) < 12))
    return false;
  (void)gdal->OSRExportToProj4(system, &proj);
  (void)snprintf(facts->name, sizeof facts->name, "%s", name ? name : "unnamed");
  (void)snprintf(facts->proj, sizeof facts->proj, "%s", proj ? proj : "");
  gdal->VSIFree(proj);
  facts->wkt = Export(gdal, system);
  return true;
}

bool SystemDescribe(const char *system, SystemFacts *facts, ShaleMessage *message)
{
  Gdal gdal;

  *facts = (SystemFacts){0};
  if (!GdalStart(&gdal, message)) return false;
  OGRSpatialReferenceH handle = Import(&gdal, system, &facts->z_unit);
  const bool ok = handle && Describe(&gdal, handle, facts);

  if (handle) gdal.OSRRelease(handle);
  GdalStop(&gdal);
  return ok || ShaleFail(message, "'%.80s' is no known coordinate system of a map", system);
}

/* The middle of the map. Longitudes count from the first one, for a map across 180 degrees. */
static Point Middle(const Point *points, int count, double full_turn)
{
  Box box = EMPTY_BOX;

  for (int i = 0; i < count; i++) {
    Point point = points[i];

    if (full_turn > 0) point.x[0] = points->x[0] + remainder(point.x[0] - points->x[0], full_turn);
    box = BoxJoin(box, (Box){point, point});
  }
  return Between(box.low, box.high, 0.5);
}

static bool IsOutside(const Gdal *gdal, OGRSpatialReferenceH system, Point degrees)
{
  const double margin = 5;
  double west, south, east, north;

  if (!gdal->OSRGetAreaOfUse(system, &west, &south, &east, &north, NULL) || west < -180)
    return false;
  if (east < west) east += 360;
  return fabs(remainder(degrees.x[0] - (west + east) / 2, 360)) > (east - west) / 2 + margin ||
         degrees.x[1] < south - margin || degrees.x[1] > north + margin;
}

/* How far two steps of one metre, east and north in the map's system, are from one metre. */
static double Distortion(const Gdal *gdal, OGRSpatialReferenceH system, OGRSpatialReferenceH local,
                         Point middle)
{
  const double step = 1 / gdal->OSRGetLinearUnits(system, NULL);
  Point ends[3] = {middle, Add(middle, step, (Point){{1}}), Add(middle, step, (Point){{0, 1}})};

  if (!Convert(gdal, system, local, ends, 3)) return 0;
  return fmax(fabs(1 / Distance(ends[0], ends[1]) - 1), fabs(1 / Distance(ends[0], ends[2]) - 1));
}

/* The local system keeps the map's datum, so that no shift between datums is needed. */
static void FindLocal(const Gdal *gdal, OGRSpatialReferenceH system, const Point *points, int count,
                      LocalSystem *local)
{
  OGRSpatialReferenceH globe = gdal->OSRCloneGeogCS(system);

  if (!globe) return;
  OGRSpatialReferenceH plane = gdal->OSRNewSpatialReference(NULL);
  const bool geographic = gdal->OSRIsGeographic(system);
  const double radians = gdal->OSRGetAngularUnits(globe, NULL);
  const Point middle = Middle(points, count, geographic ? 2 * M_PI / radians : 0);
  Point centre = middle;

  gdal->OSRSetAxisMappingStrategy(globe, OAMS_TRADITIONAL_GIS_ORDER);
  local->outside = !geographic && !Convert(gdal, system, globe, &centre, 1);
  centre = Scale(radians / DEGREE, centre);
  if (!local->outside && !gdal->OSRSetProjCS(plane, "local transverse Mercator") &&
      !gdal->OSRCopyGeogCSFrom(plane, globe) &&
      !gdal->OSRSetTM(plane, round(100 * centre.x[1]) / 100,
                      round(100 * remainder(centre.x[0], 360)) / 100, 1, 0, 0)) {
    gdal->OSRSetAxisMappingStrategy(plane, OAMS_TRADITIONAL_GIS_ORDER);
    local->wkt = Export(gdal, plane);
    local->outside = !geographic && IsOutside(gdal, system, centre);
    if (!geographic) local->distortion = Distortion(gdal, system, plane, middle);
  }
  gdal->OSRRelease(plane);
  gdal->OSRRelease(globe);
}

bool SystemFindLocal(const char *system, const Point *points, int count, LocalSystem *local,
                     ShaleMessage *message)
{
  Gdal gdal;

  *local = (LocalSystem){0};
  if (!GdalStart(&gdal, message)) return false;
  OGRSpatialReferenceH handle = Import(&gdal, system, &(double){0});

  if (handle && !gdal.OSRIsLocal(handle)) FindLocal(&gdal, handle, points, count, local);
  if (handle) gdal.OSRRelease(handle);
  GdalStop(&gdal);
  return true;
}

bool SystemConvert(const char *from, const char *to, Point *points, int count,
                   ShaleMessage *message)
{
  Gdal gdal;

  if (!GdalStart(&gdal, message)) return false;
  OGRSpatialReferenceH ends[2] = {Import(&gdal, from, &(double){0}),
                                  Import(&gdal, to, &(double){0})};
  const bool ok =
      Convert(&gdal, ends[0], ends[1], points, count) ||
      ShaleFail(message, "its points cannot be projected (%.200s)", gdal.CPLGetLastErrorMsg());

  for (int k = 0; k < 2; k++)
    if (ends[k]) gdal.OSRRelease(ends[k]);
  GdalStop(&gdal);
  return ok;
}
#endif
