/* GDAL, loaded only when a file needs it: it brings a hundred libraries with it, and linking it
   would double the time that every run takes to start. SHALEFLOW_GDAL is the library's name, and is
   not defined in a build without GDAL. */
#pragma once
#include "text/message.h"

#ifdef SHALEFLOW_GDAL
#include <cpl_conv.h>
#include <gdal.h>
#include <ogr_api.h>
#include <ogr_srs_api.h>

// clang-format off
#define GDAL_FUNCTIONS(X) \
  X(CPLErrorReset) X(CPLGetLastErrorMsg) X(CPLGetLastErrorType) X(CPLPopErrorHandler) \
  X(CPLPushErrorHandler) X(CPLQuietErrorHandler) X(VSIFree) \
  X(GDALClose) X(GDALDatasetGetLayer) X(GDALDatasetGetLayerCount) X(GDALOpenEx) \
  X(OGR_L_GetFeatureCount) X(OGR_L_GetGeomType) X(OGR_L_GetLayerDefn) X(OGR_L_GetName) \
  X(OGR_L_GetNextFeature) X(OGR_L_GetSpatialRef) \
  X(OGR_FD_GetFieldCount) X(OGR_FD_GetFieldDefn) X(OGR_Fld_GetNameRef) X(OGR_Fld_GetType) \
  X(OGR_F_Destroy) X(OGR_F_GetFieldAsDouble) X(OGR_F_GetFieldAsString) X(OGR_F_GetGeometryRef) \
  X(OGR_F_IsFieldSetAndNotNull) \
  X(OGR_G_DestroyGeometry) X(OGR_G_GetGeometryCount) X(OGR_G_GetGeometryRef) \
  X(OGR_G_GetGeometryType) X(OGR_G_GetLinearGeometry) X(OGR_G_GetPoint) X(OGR_G_GetPointCount) \
  X(OGR_G_HasCurveGeometry) X(OGR_G_Is3D) X(OGR_GT_Flatten) X(OGR_GT_HasZ) \
  X(OSRCloneGeogCS) X(OSRCopyGeogCSFrom) X(OSRExportToProj4) X(OSRExportToWktEx) \
  X(OSRGetAngularUnits) X(OSRGetAreaOfUse) X(OSRGetLinearUnits) X(OSRGetName) \
  X(OSRGetTargetLinearUnits) X(OSRImportFromWkt) X(OSRIsCompound) X(OSRIsGeographic) X(OSRIsLocal) \
  X(OSRIsProjected) X(OSRNewSpatialReference) X(OSRRelease) X(OSRSetAxisMappingStrategy) \
  X(OSRSetFromUserInput) X(OSRSetPROJEnableNetwork) X(OSRSetProjCS) X(OSRSetTM) X(OSRStripVertical) \
  X(OCTDestroyCoordinateTransformation) X(OCTNewCoordinateTransformation) X(OCTTransform)
// clang-format on

typedef struct {
#define GDAL_MEMBER(name) __typeof__(name) *(name);
  GDAL_FUNCTIONS(GDAL_MEMBER)
  /* The only two drivers. GDALAllRegister would add those that reach the network. */
  void (*RegisterOGRShape)(void);
  void (*RegisterOGRGeoPackage)(void);
} Gdal;

/* Loads GDAL and keeps it quiet until GdalStop. The library stays in memory for the next file. */
bool GdalStart(Gdal *gdal, ShaleMessage *message);
void GdalStop(const Gdal *gdal);
#endif

#define WITHOUT_GDAL "this build has no GDAL (on Debian, install libgdal-dev and build again)"
