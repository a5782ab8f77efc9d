#include "text/dates.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#define DAY 86400.0

/* The pieces of a date without its time of day. */
typedef struct {
  int count, values[3], digits[3];
  int month;  /* from a name, or 0 */
  char joint; /* the first mark after a number */
  double clock, zone;
} Pieces;

/* Counted in years that start in March, so that the leap day comes last. */
double ShaleDateOf(int year, int month, int day)
{
  static const int lengths[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
  const bool leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
  int days;

  if (year < 1800 || year > 2500 || month < 1 || month > 12 || day < 1 ||
      day > lengths[month - 1] + (month == 2 && leap))
    return NAN;
  year -= month < 3;
  days = 365 * year + year / 4 - year / 100 + year / 400 + (153 * ((month + 9) % 12) + 2) / 5 + day;
  return DAY * (days - 719469);
}

double ShaleDateOfDigits(double number)
{
  const int digits = number >= 190001 && number <= 22001231 ? (int)number : 0;

  if (digits != number) return NAN;
  if (digits <= 220012) return ShaleDateOf(digits / 100, digits % 100, 1);
  return ShaleDateOf(digits / 10000, digits / 100 % 100, digits % 100);
}

/* To the millisecond, since a serial holds hours as rounded fractions of a day. */
double ShaleDateOfSerial(double serial)
{
  return round((serial - 25569) * DAY * 1000) / 1000;
}

ShaleCalendar ShaleDateSplit(double moment)
{
  const time_t midnight = (time_t)(floor(fmax(-1e12, fmin(moment, 1e12)) / DAY) * DAY);
  struct tm calendar = {0};

  (void)gmtime_r(&midnight, &calendar);
  return (ShaleCalendar){calendar.tm_year + 1900, calendar.tm_mon + 1, calendar.tm_mday,
                         fmin(fmax(moment - (double)midnight, 0), DAY)};
}

double ShaleDateAddMonths(double moment, int months)
{
  const ShaleCalendar date = ShaleDateSplit(moment);
  const int month = 12 * date.year + date.month - 1 + months;
  double later = NAN;

  for (int day = date.day; isnan(later) && day > date.day - 4; day--)
    later = ShaleDateOf(month / 12, month % 12 + 1, day);
  return isnan(moment) ? NAN : later + date.seconds;
}

ShaleDateText ShaleDateFormat(double moment)
{
  const ShaleCalendar date = ShaleDateSplit(round(moment));
  const int seconds = (int)date.seconds;
  ShaleDateText out;
  const int length =
      snprintf(out.text, sizeof out.text, "%04d-%02d-%02d", date.year, date.month, date.day);

  if (seconds)
    (void)snprintf(out.text + length, sizeof out.text - (size_t)length, "T%02d:%02d:%02d",
                   seconds / 3600, seconds / 60 % 60, seconds % 60);
  return out;
}

/* Reads at most nine digits, and returns how many. */
static int Integer(const char **at, int *value)
{
  int digits = 0;

  for (*value = 0; isdigit((unsigned char)**at) && digits < 9; digits++)
    *value = 10 * *value + *(*at)++ - '0';
  return digits;
}

static bool Skip(const char **at, const char *word)
{
  if (strncasecmp(*at, word, strlen(word)) != 0) return false;
  *at += strlen(word);
  return true;
}

static void SkipBlanks(const char **at)
{
  while (Skip(at, " ") || Skip(at, "\xC2\xA0") || Skip(at, "\xE2\x80\xAF")) continue;
}

static bool Clock(const char **at, double *clock)
{
  int hours, minutes, seconds = 0, fraction = 0, digits = 0;
  bool morning;

  if (!Integer(at, &hours) || !Skip(at, ":") || Integer(at, &minutes) != 2) return false;
  if (Skip(at, ":") && Integer(at, &seconds) != 2) return false;
  if (**at == '.' && isdigit((unsigned char)(*at)[1]) && Skip(at, "."))
    digits = Integer(at, &fraction);
  SkipBlanks(at);
  morning = Skip(at, "am") || Skip(at, "a.m.");
  if (morning || Skip(at, "pm") || Skip(at, "p.m.")) {
    if (hours > 12) return false;
    hours = hours % 12 + (morning ? 0 : 12);
  }
  *clock = 3600.0 * hours + 60 * minutes + seconds + fraction / pow(10, digits);
  return minutes < 60 && seconds <= 60;
}

bool ShaleClockParse(const char *text, double *seconds)
{
  return Clock(&text, seconds) && !*text;
}

/* Z, UTC or an offset such as +01:00. */
static bool Zone(const char **at, double *zone)
{
  int sign, hours, minutes = 0;

  SkipBlanks(at);
  (void)(Skip(at, "Z") || Skip(at, "UTC") || Skip(at, "GMT"));
  if (**at != '+' && **at != '-') return true;
  sign = *(*at)++ == '-' ? -1 : 1;
  if (Integer(at, &hours) == 4) {
    minutes = hours % 100;
    hours /= 100;
  } else if (Skip(at, ":")) Integer(at, &minutes);
  *zone = sign * (3600.0 * hours + 60.0 * minutes);
  return hours <= 14 && minutes < 60;
}

/* Whether the word is the start, three letters or more, of one of the names. */
static bool Abbreviates(const char *word, size_t length, const char *names)
{
  for (; length >= 3 && *names; names += strcspn(names, "|"), names += *names == '|')
    if (!strncasecmp(names, word, length)) return true;
  return false;
}

/* In English, German, French, Spanish and Norwegian; JLY is Eclipse's July. */
static int MonthOf(const char *word, size_t length)
{
  static const char *const months[] = {"january|januar|janvier|jän|enero",
                                       "february|februar|février|fevrier|febrero",
                                       "march|märz|mrz|mars|marzo",
                                       "april|avril|abril",
                                       "mayo|mai",
                                       "june|juni|juin|junio",
                                       "july|jly|juli|juillet|julio",
                                       "august|août|aout|agosto",
                                       "september|septembre|septiembre",
                                       "october|oktober|octobre|octubre",
                                       "november|novembre|noviembre",
                                       "december|dezember|décembre|diciembre|desember"};
  int found = 0;

  for (int month = 1; month <= 12; month++)
    if (Abbreviates(word, length, months[month - 1])) found = found ? -1 : month;
  return found > 0 ? found : 0;
}

int ShaleMonthOf(const char *word)
{
  return MonthOf(word, strlen(word));
}

/* A month's name, or a word that adds nothing: a weekday, the th of 5th, the T before a time. */
static bool Word(const char **at, Pieces *pieces)
{
  static const char *const fillers[] = {"st", "nd", "rd", "th", "t", "of",
                                        "de", "at", "年", "月", "日"};
  const char *word = *at;
  size_t length;

  while (isalpha((unsigned char)**at) || ((unsigned char)**at > 127 && **at != '\xC2')) ++*at;
  length = (size_t)(*at - word);
  if (!pieces->month && MonthOf(word, length)) {
    pieces->month = MonthOf(word, length);
    return true;
  }
  for (size_t i = 0; i < sizeof fillers / sizeof *fillers; i++)
    if (length == strlen(fillers[i]) && !strncasecmp(word, fillers[i], length)) {
      if ((unsigned char)*word > 127) pieces->joint = '/';
      return pieces->count > 0;
    }
  return Abbreviates(word, length, "monday|tuesday|wednesday|thursday|friday|saturday|sunday");
}

static bool Cut(const char *at, Pieces *pieces)
{
  for (SkipBlanks(&at); *at; SkipBlanks(&at)) {
    if (strchr("-/.,'", *at)) {
      if (!pieces->count && !pieces->month && *at != '\'' && *at != ',') return false;
      if (!pieces->joint) pieces->joint = *at;
      at++;
    } else if (!isdigit((unsigned char)*at)) {
      if (!Word(&at, pieces)) return false;
    } else if (at[strspn(at, "0123456789")] == ':') {
      return Clock(&at, &pieces->clock) && pieces->clock <= DAY && Zone(&at, &pieces->zone) && !*at;
    } else {
      if (pieces->count == 3) return false;
      pieces->digits[pieces->count] = Integer(&at, &pieces->values[pieces->count]);
      pieces->count++;
    }
  }
  return true;
}

/* The date with its year, month and day at these positions among the numbers. The month -1 is the
   named one, and the day -1 the first. */
static double Assemble(const Pieces *pieces, int year, int month, int day)
{
  const int written = pieces->values[year];
  const int century = pieces->digits[year] != 2 ? 0 : written < 50 ? 2000 : 1900;

  return pieces->clock + ShaleDateOf(century + written,
                                     month < 0 ? pieces->month : pieces->values[month],
                                     day < 0 ? 1 : pieces->values[day]);
}

/* The date, if its form leaves no choice of order. */
static double Certain(const Pieces *pieces, const char *text)
{
  const bool year_leads = pieces->digits[0] == 4;

  if (pieces->month && pieces->count == 2) return Assemble(pieces, !year_leads, -1, year_leads);
  /* Jan-21 is a spreadsheet's month and year; 21-Jan and Jan 21 are days that lack a year. */
  if (pieces->month && pieces->count == 1 &&
      (year_leads || (pieces->joint && !isdigit((unsigned char)*text))))
    return Assemble(pieces, 0, -1, -1);
  if (pieces->month) return NAN;
  if (pieces->count == 1 && pieces->digits[0] == 8 && strchr(text, ':'))
    return ShaleDateOfDigits(pieces->values[0]) + pieces->clock;
  if (pieces->count == 2 && (pieces->joint == '-' || pieces->joint == '/') &&
      pieces->digits[year_leads] <= 2 && pieces->digits[!year_leads] == 4)
    return Assemble(pieces, !year_leads, year_leads, -1);
  return pieces->count == 3 && year_leads ? Assemble(pieces, 0, 1, 2) : NAN;
}

/* 2021Q1, Q1 2021, 1Q21, 2021-H2 or 2021M01. */
static bool NamedPeriod(const char *at, ShaleDate *date)
{
  int year = 0, part = 0, digits = Integer(&at, &year);
  char kind;

  at += strspn(at, " -/_");
  kind = (char)toupper((unsigned char)*at);
  if (kind != 'Q' && kind != 'H' && (kind != 'M' || digits != 4)) return false;
  at++;
  if (digits == 1) part = year;
  else if (!Integer(&at, &part)) return false;
  if (digits <= 1) {
    at += strspn(at, " -/_'");
    digits = Integer(&at, &year);
  }
  if (*at || part > 12 || (digits != 4 && (digits != 2 || kind != 'Q'))) return false;
  date->months = kind == 'Q' ? 3 : kind == 'H' ? 6 : 1;
  date->short_year = digits == 2;
  if (digits == 2) year += year < 50 ? 2000 : 1900;
  for (int o = 0; o < SHALE_DATE_ORDERS; o++)
    date->moment[o] = ShaleDateOf(year, date->months * (part - 1) + 1, 1);
  return !isnan(date->moment[0]);
}

/* "Jul - Dec 2010" or "Jul 2009 - Jun 2010", and a month with a remark: "Jan 2019 (amended)". */
static bool MonthRange(const char *at, ShaleDate *date)
{
  int months[2] = {0}, years[2] = {0}, last = 0;

  for (;; last++) {
    const char *word = at;

    while (isalpha((unsigned char)*at)) at++;
    months[last] = MonthOf(word, (size_t)(at - word));
    SkipBlanks(&at);
    if (!months[last] || Integer(&at, &years[last]) % 4) return false;
    SkipBlanks(&at);
    if (last || !Skip(&at, "- ")) break;
  }
  if (*at != '(' && (*at || !last)) return false;
  if (!years[0]) years[0] = years[last];
  date->months = 12 * (years[last] % 10000 - years[0] % 10000) + months[last] - months[0] + 1;
  for (int o = 0; o < SHALE_DATE_ORDERS; o++) date->moment[o] = ShaleDateOf(years[0], months[0], 1);
  return !isnan(date->moment[0]) && date->months >= 1 && date->months <= 24;
}

bool ShaleDateParse(const char *text, ShaleDate *date)
{
  Pieces pieces = {0};
  double *moment = date->moment;

  *date = (ShaleDate){0};
  if (NamedPeriod(text, date) || MonthRange(text, date)) return true;
  if (!Cut(text, &pieces) || !pieces.count) return false;
  date->months = pieces.count + (pieces.month > 0) == 2;
  date->clock = pieces.clock;
  date->zone = pieces.zone;
  if (!pieces.month && pieces.count > 1 && (!pieces.joint || !strchr("-/.", pieces.joint)))
    return false;
  moment[0] = moment[1] = moment[2] = Certain(&pieces, text);
  date->short_year = pieces.digits[0] <= 2 && pieces.digits[pieces.count - 1] == 2;
  if (!pieces.month && pieces.count == 3 && pieces.digits[0] <= 2) {
    moment[SHALE_DAY_FIRST] = Assemble(&pieces, 2, 1, 0);
    moment[SHALE_MONTH_FIRST] = Assemble(&pieces, 2, 0, 1);
    moment[SHALE_YEAR_FIRST] = Assemble(&pieces, 0, 1, 2);
  }
  return !isnan(moment[0]) || !isnan(moment[1]) || !isnan(moment[2]);
}
