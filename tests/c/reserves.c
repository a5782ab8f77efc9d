/* Economics and Arps segments of given production, for test_reserves.py.
   Usage: reserves -history FILE [OPTION VALUE ...]
   Each line of the file has a row's end in days and its Mscf. Time 0 is 2020-01-01. */
#include "fit/report/arps.h"
#include "text/dates.h"
#include "text/json.h"

enum { MOST_ROWS = 20000 };

int main(int argc, char **argv)
{
  static double time[MOST_ROWS + 1], gas[MOST_ROWS];
  FitProduction production = {0, time, gas, 0};
  ShaleJson json = {.file = stdout};
  FitEconomics economics;
  FitJob job = {0};
  char line[128], *rest;
  FILE *file;

  if (!ShaleArgumentsExpand(argc, argv, &job.arguments, &job.message) ||
      !FitEconomicsRead(&job, ShaleDateOf(2020, 1, 1), &economics) ||
      !(file = fopen(FitText(&job, "-history"), "r"))) {
    (void)fprintf(stderr, "reserves: error: %s\n", job.message.text);
    FitJobClear(&job);
    return 1;
  }
  while (production.count < MOST_ROWS && fgets(line, sizeof line, file)) {
    time[production.count + 1] = strtod(line, &rest) * FIT_DAY;
    gas[production.count++] = strtod(rest, NULL) * FIT_MSCF;
  }
  (void)fclose(file);
  production.water_ratio = fmax(0, FitNumber(&job, "-water_ratio")) * FIT_BARREL / (1e3 * FIT_MSCF);
  const double from = fmax(0, FitNumber(&job, "-fit_from"));
  const double end = FitEconomicEnd(&economics, production, from);
  const FitArps arps = FitArpsOf(&job, production);

  ShaleJsonOpen(&json, NULL, '{');
  ShaleJsonNumber(&json, "end_day", end / FIT_DAY);
  ShaleJsonNumber(&json, "npv", FitPresentValue(&economics, production, from, end));
  ShaleJsonOpen(&json, "segments", '[');
  for (const FitArpsSegment *s = arps.segments; s < arps.segments + arps.count; s++) {
    ShaleJsonOpen(&json, NULL, '{');
    ShaleJsonNumber(&json, "start_day", s->start / FIT_DAY);
    ShaleJsonNumber(&json, "end_day", s->end / FIT_DAY);
    ShaleJsonNumber(&json, "qi_mscf_per_day", s->rate * FIT_DAY / FIT_MSCF);
    ShaleJsonNumber(&json, "di_nominal_per_year", s->decline * FIT_YEAR);
    ShaleJsonNumber(&json, "b", s->b);
    ShaleJsonClose(&json, '}');
  }
  ShaleJsonClose(&json, ']');
  ShaleJsonClose(&json, '}');
  FitJobClear(&job);
  return 0;
}
