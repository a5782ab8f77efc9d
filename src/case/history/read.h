/* The one reader of production histories, for the fit and for -schedule. Its steps: which column is
   what (layout.h), whose row is which (wells.h), the rows' numbers (entries.h, merge.h), the period
   of each (spans.h), its gas (periods.h), and the audit (audit.h). */
#pragma once
#include "case/history/layout.h"
#include "case/history/model.h"
#include "text/table/times.h"

/* Any member may be zero. */
typedef struct {
  ShaleDateOptions dates;
  const char *well;     /* the only one to read, by its name or id */
  const char *repeats;  /* -repeated_rows: "sum" or "last" */
  double pressure_base; /* of the gas's standard volumes */
  bool needs_wellhead;  /* pressures at the wellhead that have no unit are then refused */
} ShaleHistoryOptions;

/* The table loses its rows of totals and remarks, and the layout learns which columns are used. The
   table's notices take what concerns all wells. A well that cannot be read has a refusal, and the
   others stand. Destroy the history also after a failure. */
bool ShaleHistoryFromTable(ShaleTable *table, ShaleLayout *layout,
                           const ShaleHistoryOptions *options, ShaleHistory *history,
                           ShaleMessage *message);

/* The same from a file, with those notices in the history. option is such as "-history". */
bool ShaleHistoryRead(const char *path, const ShaleTextOptions *text, const char *option,
                      const char *sheet, const char *columns, const ShaleHistoryOptions *options,
                      ShaleHistory *history, ShaleMessage *message);
void ShaleHistoryDestroy(ShaleHistory *history);
