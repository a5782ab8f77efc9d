#include "case/tables/survey_file.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#define DEGREE (M_PI / 180)

/* The unit that follows start, and then opening, on one line. */
static double UnitAfter(const char *heading, const char *start, const char *opening)
{
  const char *line = strcasestr(heading, start), *at = line ? strcasestr(line, opening) : NULL;
  ShaleMessage ignored = {{0}};
  char unit[16];
  double metres = 1;

  if (!at || at > line + strcspn(line, "\r\n")) return 0;
  at += strlen(opening);
  (void)snprintf(unit, sizeof unit, "%.*s", (int)strcspn(at, ")- \r\n"), at);
  return ShaleUnitConvert(unit, SHALE_LENGTH, &metres, &ignored) ? metres : unit[0] ? NAN : 0;
}

ShaleSurveyUnits ShaleSurveyStatedUnits(const void *bytes, size_t size)
{
  char heading[4096] = "";
  ShaleSurveyUnits units;

  for (size_t i = 0, length = 0; i < size && i + 1 < sizeof heading; i++)
    if (((const char *)bytes)[i]) heading[length++] = ((const char *)bytes)[i]; /* for UTF-16 */
  units.depth = UnitAfter(heading, "# DEPTH", "GIVEN IN ");
  if (units.depth == 0) units.depth = UnitAfter(heading, "from MSL):", "(");
  units.plan = units.depth != 0 ? UnitAfter(heading, "X-COORDINATE", "(") : 0;
  return units;
}

int ShaleSurveyAngleColumn(const ShaleTable *table, const char *words)
{
  int found = -1;

  for (int i = 0; (size_t)i < table->header.count; i++)
    if (ShaleTableNameHas(table, i, words) && !ShaleTableIsChosen(table, i) &&
        !ShaleTableNameHas(table, i, "closure|section|rate|change|error|magnetic") &&
        (found < 0 || ShaleTableNameHas(table, i, "grid")))
      found = i;
  return found;
}

void ShaleSurveyCompassSigns(ShaleTable *table, int column, const char *signs)
{
  for (size_t row = 0; column >= 0 && row < table->count; row++) {
    const char *text = ShaleTableText(table, row, (size_t)column), *letter;
    double value;
    const size_t length = ShaleTextLeadingNumber(text, &value);
    ShaleField *field;

    letter = text + length + strspn(text + length, " ");
    if (!length || !letter[0] || letter[1] || !strchr(signs, toupper((unsigned char)*letter)))
      continue;
    field = &table->rows[row].fields[column];
    field->number = toupper((unsigned char)*letter) == signs[0] ? value : -value;
  }
}

bool ShaleSurveyChooseWell(ShaleTable *table, const char *well, ShaleMessage *message)
{
  const int column =
      ShaleTableColumn(table, "well|wellname|wellid|wellbore|wellborename|uwi|api|lease");
  const char *first = "", *other = NULL, *name = "";
  size_t kept = 0;

  for (size_t row = 0; column >= 0 && row < table->count; row++) {
    const char *text = ShaleTableText(table, row, (size_t)column);

    if (!first[0]) first = text;
    if (text[0] && strcasecmp(text, first) != 0) other = text;
  }
  if (!other) return true;
  for (size_t row = 0; well && row < table->count; row++) {
    if (ShaleTableText(table, row, (size_t)column)[0])
      name = ShaleTableText(table, row, (size_t)column);
    if (!strcasecmp(name, well)) table->rows[kept++] = table->rows[row];
  }
  if (!kept)
    return ShaleFail(message,
                     "%s holds several wells, such as '%.40s' and '%.40s'; give the well one of "
                     "these names in -wells, or join them with %s_columns well=none",
                     table->path, first, other, table->option);
  table->count = kept;
  ShaleNote(table->notices, "%s holds several wells; the %zu rows of %s are read", table->path,
            kept, well);
  return true;
}

/* In degrees this would be a vertical well that never strays from due north. */
bool ShaleSurveyCheckAngles(const ShaleTable *table, const ShaleTrajectory *rows, int inclination,
                            ShaleMessage *message)
{
  double steepest = 0, azimuth = 0;

  for (size_t i = 0; i < rows->count; i++) {
    steepest = fmax(steepest, rows->stations[i].inclination / DEGREE);
    azimuth = fmax(azimuth, fabs(rows->stations[i].azimuth) / DEGREE);
  }
  return steepest < 0.5 || steepest > 1.8 || azimuth > 6.29 ||
         ShaleFail(message,
                   "%s: its angles are so small that they may be radians; name their unit in the "
                   "header, or as in %s_columns 'inc=%d (rad),azi=%d (rad)'",
                   table->path, table->option, inclination + 1, inclination + 2);
}

/* Between stations that are far apart a bend is shorter than the hole, by up to a tenth. */
bool ShaleSurveyCheckLength(const ShaleTable *table, const ShaleTrajectory *rows,
                            ShaleMessage *message)
{
  const ShaleStation *stations = rows->stations;
  const double measured = stations[rows->count - 1].measured - stations[0].measured;
  double length = 0;

  for (size_t i = 1; i < rows->count; i++) {
    const double *a = stations[i - 1].point, *b = stations[i].point;

    length += hypot(hypot(a[0] - b[0], a[1] - b[1]), a[2] - b[2]);
  }
  return (length <= 1.1 * measured && length >= (rows->count > 2 ? 0.8 : 0.65) * measured) ||
         ShaleFail(
             message,
             "%s: its coordinates make a path of %.6g m, but its measured depths one of %.6g m; "
             "name each column's unit, as in %s_columns 'md=MD (ft)', or give md=none",
             table->path, length, measured, table->option);
}
