#include "case/tables/schedule_order.h"

#include "case/tables/volumes.h"

#include <math.h>
#include <stdlib.h>
#include <strings.h>

static int CompareTimes(const ShaleControl *a, const ShaleControl *b)
{
  return (a->time > b->time) - (a->time < b->time);
}

static int ByWell(const void *first, const void *second)
{
  const ShaleControl *a = first, *b = second;
  const int by_well = strcasecmp(a->well, b->well), by_time = CompareTimes(a, b);

  return by_well ? by_well : by_time ? by_time : (a->line > b->line) - (a->line < b->line);
}

/* At one time, the row for every well comes first, so that a well's own row overrides it. */
static int ByTime(const void *first, const void *second)
{
  const int by_time = CompareTimes(first, second);

  return by_time ? by_time : ByWell(first, second);
}

static bool ConvertVolumes(const ShaleTable *table, const ShaleProductionColumns *columns,
                           double start, ShaleControl *controls, size_t count,
                           ShaleMessage *message)
{
  const int column = columns->at[SHALE_COLUMN_GAS];
  const bool cumulative = columns->gas == SHALE_GAS_CUMULATIVE;
  size_t rises = 0, falls = 0;
  const char *meaning;

  for (size_t i = 1; i < count; i++) {
    if (cumulative && controls[i].kind == SHALE_CONTROL_SHUT)
      controls[i].rate = controls[i - 1].rate;
    rises += controls[i].rate > controls[i - 1].rate;
    falls += controls[i].rate < controls[i - 1].rate;
    if (cumulative && falls)
      return ShaleFail(message, "%s:%ld: the cumulative gas falls", table->path, controls[i].line);
  }
  if (!cumulative && !falls && rises >= 6 && !ShaleTableIsChosen(table, column))
    return ShaleFail(message,
                     "%s: column '%.60s' never falls, as if it were cumulative; give "
                     "-schedule_columns cumulative=%d or volume=%d",
                     table->path, ShaleTableName(table, column), column + 1, column + 1);
  meaning = ShaleVolumesToRates(controls, count, columns->gas, start);
  if (!meaning)
    return ShaleFail(message, "%s:%ld: one row does not tell its volume's period; give a rate",
                     table->path, controls->line);
  ShaleNote(table->notices, "%s: '%s' is taken as %s; the last rate holds on", table->path,
            ShaleTableName(table, column), meaning);
  return true;
}

/* A row's water is spread until the next row, and the last row's as long as the one before. */
static void SpreadWater(ShaleControl *controls, size_t count)
{
  for (size_t i = 0; i < count; i++) {
    const size_t next = i + 1 < count ? i + 1 : i;

    controls[i].surface[SHALE_WATER] /=
        next ? controls[next].time - controls[next - 1].time : 86400;
  }
}

static bool FillGaps(const ShaleTable *table, double start, ShaleSchedule *schedule,
                     ShaleMessage *message)
{
  const ShaleControl *controls = schedule->controls;
  ShaleControl *filled = calloc(2 * schedule->count + 1, sizeof *filled);
  size_t count = 0;

  if (!filled) return ShaleFail(message, "%s: not enough memory to read it", table->path);
  for (size_t first = 0, end = 1; first < schedule->count; first = end++) {
    while (end < schedule->count && !strcasecmp(controls[end].well, controls[first].well)) end++;
    count += ShaleVolumesFillGaps(controls + first, end - first, start, filled + count);
  }
  if (count > schedule->count)
    ShaleWarn(table->notices, "rows_missing",
              "%s: the well is shut in the gaps between its regular periods, %zu in all",
              table->path, count - schedule->count);
  free(schedule->controls);
  schedule->controls = filled;
  schedule->count = count;
  return true;
}

bool ShaleScheduleOrder(const ShaleTable *table, const ShaleProductionColumns *columns,
                        bool volumes, bool water_volumes, double start, ShaleSchedule *schedule,
                        ShaleMessage *message)
{
  ShaleControl *controls;
  size_t count;

  qsort(schedule->controls, schedule->count, sizeof *controls, ByWell);
  if (volumes && columns->gas == SHALE_GAS_VOLUME && !FillGaps(table, start, schedule, message))
    return false;
  controls = schedule->controls;
  count = schedule->count;
  for (size_t first = 0, end = 1; first < count; first = end++) {
    for (; end < count && !strcasecmp(controls[end].well, controls[first].well); end++)
      if (controls[end].time == controls[end - 1].time)
        return ShaleFail(message, "%s:%ld: line %ld already sets this well at this time%s",
                         table->path, controls[end].line, controls[end - 1].line,
                         columns->at[SHALE_COLUMN_WELL] < 0
                             ? "; for several wells give -schedule_columns well=NAME"
                             : "");
    if (volumes && !ConvertVolumes(table, columns, start, controls + first, end - first, message))
      return false;
    if (water_volumes) SpreadWater(controls + first, end - first);
  }
  for (size_t i = 0; i < count; i++) {
    if (!isfinite(controls[i].rate) || !isfinite(controls[i].time))
      return ShaleFail(message, "%s:%ld: this volume and its period make no finite rate",
                       table->path, controls[i].line);
    if (controls[i].kind == SHALE_CONTROL_RATE && controls[i].rate == 0)
      controls[i].kind = SHALE_CONTROL_SHUT;
  }
  qsort(controls, count, sizeof *controls, ByTime);
  return true;
}
