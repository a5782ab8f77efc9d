/* Fractures from the rows of a table. */
#pragma once
#include "mesher/read/reading.h"
#include "text/table/table.h"

bool TableRead(Reading *reading, const ShaleTable *table);
