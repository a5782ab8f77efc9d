#include "fit/report/write.h"
#include "base/files.h"

enum { MOST_NAMED = 5 };

const char *const FitLevelNames[FIT_LEVELS] = {"p90", "p50", "p10"};

void FitWriteRange(ShaleJson *json, const char *key, const char *unit, FitRange range,
                   double factor)
{
  char name[32];

  if (key) ShaleJsonOpen(json, key, '{');
  for (int k = 0; k < FIT_LEVELS; k++) {
    (void)snprintf(name, sizeof name, "%s%s", FitLevelNames[k], unit);
    ShaleJsonNumber(json, name, range.at[k] / factor);
  }
  if (key) ShaleJsonClose(json, '}');
}

void FitWriteTime(ShaleJson *json, const char *key, double time, const char *date)
{
  char name[64];

  (void)snprintf(name, sizeof name, "%s_day", key);
  ShaleJsonNumber(json, name, time / FIT_DAY);
  (void)snprintf(name, sizeof name, "%s_date", key);
  if (date[0]) ShaleJsonText(json, name, date);
}

void FitWriteNotices(ShaleJson *json, const ShaleNotices *notices)
{
  static const char *const keys[] = {"notes", "warnings", "warning_codes"};

  for (int k = 0; k < 3; k++) {
    ShaleJsonOpen(json, keys[k], '[');
    for (size_t i = 0; i < notices->count; i++)
      if (notices->items[i].warning == (k > 0))
        ShaleJsonText(json, NULL, k < 2 ? notices->items[i].text : notices->items[i].code);
    ShaleJsonClose(json, ']');
  }
}

/* A text with apostrophes of its own before the sign gets one more, so that a reader can always
   take one away. */
void FitWriteCsvText(FILE *file, const char *text)
{
  const char first = text[strspn(text, "'")];

  (void)fputs(first && strchr("=+-@\t\r", first) ? "\"'" : "\"", file);
  for (; *text; text++) {
    if (*text == '"') (void)fputc('"', file);
    (void)fputc(*text, file);
  }
  (void)fputc('"', file);
}

void FitWriteCsvNumber(FILE *file, double value)
{
  if (isfinite(value)) (void)fprintf(file, fabs(value) < 1e7 ? ",%.7g" : ",%.0f", value);
  else (void)fputc(',', file);
}

bool FitWriteFile(FitJob *job, const char *name, FitWriter *writer, void *context)
{
  const char *path = FitFormat(job, "%s/%s", job->folder, name);
  FILE *file = ShaleFileBegin(path, &job->message);

  if (file) writer(context, file);
  return file && ShaleFileEnd(file, path, &job->message);
}

void FitNamesAdd(FitJob *job, FitNames *names, const char *name)
{
  if (++names->count > MOST_NAMED)
    names->text = FitFormat(job, "%s and %d more", names->first, names->count - MOST_NAMED);
  else if (names->count > 1)
    names->text = names->first = FitFormat(job, "%s, %.60s", names->first, name);
  else names->text = names->first = FitFormat(job, "%.60s", name);
}

void FitShowRange(const char *name, FitRange range, double factor, const char *remark)
{
  printf("  %-32s %10.4g %10.4g %10.4g  %s\n", name, range.at[FIT_P90] / factor,
         range.at[FIT_P50] / factor, range.at[FIT_P10] / factor, remark);
}

void FitShowWarnings(const ShaleNotices *notices, const char *name)
{
  (void)fflush(stdout);
  for (size_t i = 0; i < notices->count; i++)
    if (notices->items[i].warning)
      (void)fprintf(stderr, "Warning: %s%s%s\n", name ? name : "", name ? ": " : "",
                    notices->items[i].text);
}
