/* Traces from GeoJSON. */
#pragma once
#include "mesher/read/add.h"

bool NetworkParseGeoJson(Network *network, const char *name, const char *text,
                         const ReadSettings *settings, ShaleMessage *message);
