#include "mesher/read/read.h"

#include "mesher/read/geojson.h"
#include "mesher/read/rows.h"

#include <string.h>

bool NetworkParse(Network *network, const char *name, const char *text,
                  const ReadSettings *settings, ShaleMessage *message)
{
  ShaleTable table = {0};

  if (text[strspn(text, " \t\n")] == '{' || strstr(text, "\"coordinates\":")) {
    network->place_name = "feature";
    return NetworkParseGeoJson(network, name, text, settings, message);
  }
  network->place_name = "line";
  const bool ok = ShaleTableParse(name, text, &table, message) &&
                  NetworkParseTable(network, &table, settings, message);

  ShaleTableDestroy(&table);
  return ok;
}
