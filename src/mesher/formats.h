/* Tells the format of a fracture file by its content, and adds its fractures to a network. */
#pragma once
#include "mesher/read/reading.h"

bool NetworkRead(Network *network, const char *path, const ReadSettings *settings,
                 ShaleMessage *message);
/* The same for the formats that are text, once it is decoded. The name is for messages. */
bool NetworkParse(Network *network, const char *name, const char *text,
                  const ReadSettings *settings, ShaleMessage *message);
