/* sources: src/case/tables/[a-z]*.c src/case/history/[a-z]*.c  libraries: -lm
   seeds: tests/data/text/inputs */
/* Each reader gives a message, or else what its header promises. */
#include "case/tables/gas_table.h"
#include "case/tables/schedule_table.h"
#include "case/tables/survey.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>

static void Require(bool condition)
{
  if (!condition) abort();
}

static void Gas(const uint8_t *data, size_t size)
{
  ShaleMessage message = {{0}};
  ShaleGasTable gas;

  Require(
      ShaleGasTableDecode("input", data, size, &(ShaleTextOptions){0},
                          &(ShaleGasTableOptions){.temperature = 355, .region = size % 5 ? 0 : 2},
                          &gas, &message)
          ? gas.count >= 2
          : message.text[0]);
  for (size_t i = 1; i < gas.count; i++)
    Require(gas.pressure[i] > gas.pressure[i - 1] && gas.viscosity[i] > 0);
  ShaleGasTableDestroy(&gas);
}

static void Schedule(const uint8_t *data, size_t size)
{
  ShaleMessage message = {{0}};
  const ShaleScheduleOptions options = {
      .columns = size % 7 ? NULL : "cumulative=2 (Mscf),well=none",
      .control = (const char *[]){"pressure", "wellhead", NULL, NULL, NULL}[size % 5],
      .dates = {size % 3 ? NULL : "2021-01-15", size % 4 ? NULL : "dmy"}};
  ShaleSchedule schedule;

  Require(ShaleScheduleDecode("input", data, size, NULL, &options, &schedule, &message) !=
          (bool)message.text[0]);
  for (size_t i = 0; i < schedule.count; i++) {
    const ShaleControl *control = &schedule.controls[i];

    Require(control->time >= (i ? control[-1].time : 0));
    Require(control->kind != SHALE_CONTROL_PRESSURE || schedule.at_wellhead ||
            control->pressure >= 0);
  }
  ShaleScheduleDestroy(&schedule);
}

static void Survey(const uint8_t *data, size_t size)
{
  const ShaleSurveyOptions options = {.option = "-path",
                                      .unit = NAN,
                                      .azimuth = size % 3 ? NAN : 1,
                                      .interval = {size % 2 ? NAN : 50, 150}};
  ShaleMessage message = {{0}};
  ShaleSurvey survey;

  Require(ShaleSurveyDecode("input", data, size, NULL, &options, &survey, &message)
              ? survey.count >= 2
              : message.text[0]);
  for (size_t i = 0; i < 3 * survey.count; i++) Require(isfinite(survey.points[i]));
  free(survey.points);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
  Gas(data, size);
  Schedule(data, size);
  Survey(data, size);
  return 0;
}
