/* The files of dfnWorks that list fractures by their corners. */
#pragma once
#include "mesher/read/reading.h"

bool DfnWorksDetect(const char *text);
bool DfnWorksParse(Reading *reading, const char *text);
