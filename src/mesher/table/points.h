/* Tables with a point a row. */
#pragma once
#include "mesher/table/layout.h"

bool ReadPointRows(const TableReader *reader);
