#pragma once
#include "text/table/columns.h"

/* Settles the decimal mark from all fields that have no number yet, and reads their numbers.
   decimal is the mark that the file states and chosen the user's, or 0; separator is 0 for a
   workbook. */
bool ShaleTableReadNumbers(ShaleTable *table, char separator, char decimal, char chosen,
                           ShaleMessage *message);
