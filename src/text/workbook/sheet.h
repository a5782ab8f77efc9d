#pragma once
#include "text/table/split.h"
#include "text/workbook/workbook.h"

/* The cells of a sheet as rows of fields; a row's line is its number in the sheet. Numbers keep
   their stored digits, dates become ISO text, and a percentage is the text "7%" with the number
   0.07. Destroy the split also after a failure. */
bool ShaleSheetRead(ShaleWorkbook *workbook, size_t sheet, ShaleSplit *split);
