/* Calendar dates as people and programs write them. A moment is a count of seconds since
   1970-01-01 00:00, in the Gregorian calendar. */
#pragma once
#include <stdbool.h>

/* The ways to read a date of three numbers, such as 01/02/03. */
typedef enum {
  SHALE_DAY_FIRST,
  SHALE_MONTH_FIRST,
  SHALE_YEAR_FIRST,
  SHALE_DATE_ORDERS
} ShaleDateOrder;

/* What a text means in each order; NaN in an order that makes no date of it. A text that leaves no
   doubt, such as 2021-01-31 or 31 Jan 2021, means the same in all. */
typedef struct {
  double moment[SHALE_DATE_ORDERS];
  bool short_year; /* two digits, taken to lie from 1950 to 2049 */
  int months;      /* that it names: 1 for Jan-21, 3 for 2021Q1, 6 for 2021 H1; 0 for a day */
  double clock;    /* the time of day, which is local and part of the moment */
  double zone;     /* how far that is ahead of UTC */
} ShaleDate;

/* False if the text is no date in any order. Plain numbers are not dates here. */
bool ShaleDateParse(const char *text, ShaleDate *date);

/* A time of day, such as 6:30 or 06:30:15 PM, in seconds. Hours may pass 24. */
bool ShaleClockParse(const char *text, double *seconds);

/* NaN if there is no such day. */
double ShaleDateOf(int year, int month, int day);

/* The same day and hour so many months later; the month's last day if it has no such day. */
double ShaleDateAddMonths(double moment, int months);

/* 1 to 12 for a month's name or its first three letters; 0 for any other word. */
int ShaleMonthOf(const char *word);

/* 20210131 or 202101; NaN for any other number. */
double ShaleDateOfDigits(double number);

/* A spreadsheet's serial number of days, in which 44197 is 2021-01-01. */
double ShaleDateOfSerial(double serial);

typedef struct {
  int year, month, day;
  double seconds; /* since midnight */
} ShaleCalendar;
ShaleCalendar ShaleDateSplit(double moment);

/* 2021-01-31, or 2021-01-31T06:30:00 if it is not midnight. */
typedef struct {
  char text[48];
} ShaleDateText;
ShaleDateText ShaleDateFormat(double moment);
