/* Fractures from the rows of a table. */
#pragma once
#include "mesher/read/add.h"

bool NetworkParseTable(Network *network, const ShaleTable *table, const ReadSettings *settings,
                       ShaleMessage *message);
