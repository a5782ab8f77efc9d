/* A unit may follow a column's name without brackets, as in pressure_psi. If the word there is no
   known unit, the name alone cannot tell whether it was meant as one, so these warn. */
#pragma once
#include "text/table/columns.h"

/* For a column that is read without a unit: warns unless its name is among the names, or its last
   word contains one of the words. */
void ShaleTableDoubtLastWord(const ShaleTable *table, int column, const char *names,
                             const char *words);

/* For a role that no column has: warns of a column that would have it but for its last word. */
void ShaleTableDoubtUnread(const ShaleTable *table, const char *names);

/* Metres in the unit of a column of lengths, by its name or else its first value; 0 if it has none.
 */
double ShaleTableLengthUnit(const ShaleTable *table, int column);
