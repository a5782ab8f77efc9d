/* FracMan's fracture files (.fab), which Petrel and others also write. */
#pragma once
#include "mesher/read/reading.h"

bool FabDetect(const char *text);
bool FabParse(Reading *reading, const char *text);
