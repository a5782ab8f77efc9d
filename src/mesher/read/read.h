/* Fracture files: tables in several layouts, and GeoJSON. */
#pragma once
#include "mesher/read/add.h"

/* Adds the fractures in decoded text to the network. The name stands for the file in messages. */
bool NetworkParse(Network *network, const char *name, const char *text,
                  const ReadSettings *settings, ShaleMessage *message);
