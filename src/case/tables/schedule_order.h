/* Puts the rows of a schedule in order, and turns each well's volumes into rates. */
#pragma once
#include "case/tables/production_columns.h"
#include "case/tables/schedule.h"

/* volumes and water_volumes say whether the rows hold those in the place of rates. start is the
   table's first date, or NaN. */
bool ShaleScheduleOrder(const ShaleTable *table, const ShaleProductionColumns *columns,
                        bool volumes, bool water_volumes, double start, ShaleSchedule *schedule,
                        ShaleMessage *message);
