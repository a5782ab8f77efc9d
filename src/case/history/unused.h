/* No column of a history is dropped in silence. */
#pragma once
#include "case/history/layout.h"

/* Lists the columns that are not used: in a warning those that look as if they mattered. */
void ShaleLayoutTellUnused(const ShaleTable *table, const ShaleLayout *layout);
