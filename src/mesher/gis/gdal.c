#include "mesher/gis/gdal.h"

#ifdef SHALEFLOW_GDAL
#include <dlfcn.h>
#include <string.h>

static bool Bind(void *library, const char *name, void *member)
{
  void *address = dlsym(library, name);

  memcpy(member, (const void *)&address, sizeof address);
  return address;
}

bool GdalStart(Gdal *gdal, ShaleMessage *message)
{
  /* Where it was when we were built, or else wherever the system finds it. */
  void *library = dlopen(SHALEFLOW_GDAL, RTLD_LAZY | RTLD_LOCAL);

  if (!library) library = dlopen(basename(SHALEFLOW_GDAL), RTLD_LAZY | RTLD_LOCAL);
#define GDAL_BIND(name) &&Bind(library, #name, (void *)&gdal->name)
  if (!(library GDAL_FUNCTIONS(GDAL_BIND) GDAL_BIND(RegisterOGRShape)
            GDAL_BIND(RegisterOGRGeoPackage)))
    return ShaleFail(message, "GDAL could not be loaded: %s", dlerror());
  gdal->CPLPushErrorHandler(gdal->CPLQuietErrorHandler);
  gdal->CPLErrorReset();
  gdal->OSRSetPROJEnableNetwork(0);
  return true;
}

void GdalStop(const Gdal *gdal)
{
  gdal->CPLPopErrorHandler();
}
#endif
