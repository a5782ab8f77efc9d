/* One fracture file while it is read. A reader appends a fracture's points to the network and then
   calls ReadingAdd. Units and polygons are settled afterwards, when the whole file is known. */
#pragma once
#include "mesher/network/network.h"
#include "mesher/read/settings.h"
#include "text/units.h"

/* A value as the file has it. */
typedef struct {
  double value; /* NaN for none */
  double unit;  /* in SI; 0 if none is stated, NaN if the stated one is unknown */
} Measured;

/* What a file says about a fracture besides its points. */
typedef struct {
  long place; /* the line or feature */
  const char *set;
  Measured aperture, permeability;
} Traits;

#define NO_TRAITS(at) ((Traits){(at), "", {NAN, 0}, {NAN, 0}})

typedef struct {
  Measured aperture, permeability;
} Values;

/* What the file says about its coordinate system. */
typedef enum {
  CRS_UNSTATED,
  CRS_OF_LAYER,
  CRS_OF_GEOJSON,  /* which is degrees by the standard if the file names none */
  CRS_SOME_DEGREES /* the columns are named longitude and latitude */
} CrsOrigin;

typedef struct {
  Network *network;
  const char *name; /* stands for the file in messages */
  const ReadSettings *settings;
  ShaleMessage *message;
  const char *layout;     /* in words, for the report */
  const char *place_name; /* "line" or "feature" */
  int first_point, first_fracture;
  LIST(Values) values; /* of each fracture added */
  CrsOrigin crs_origin;
  char *crs;                /* AUTHORITY:CODE or WKT; owned; NULL for none */
  bool from_centres;        /* sizes were added to coordinates, so these must be lengths */
  bool converted_lengths;   /* some had a unit of their own, and were converted to the network's */
  bool millidarcy_is_usual; /* for permeabilities that are too large to be in m^2 */
  Point rounding;           /* the step to which each coordinate was rounded */
} Reading;

Reading ReadingCreate(Network *network, const char *name, const ReadSettings *settings,
                      ShaleMessage *message);
void ReadingDestroy(Reading *reading);

/* Adds the fracture made of the points appended since the last one. */
bool ReadingAdd(Reading *reading, const Traits *traits);
/* Converts the apertures and permeabilities, once the coordinates' unit is known. */
void ReadingConvertValues(const Reading *reading);

/* Takes the unit of length that the file states, unless the user gave one. */
bool ReadingSetUnit(const Reading *reading, double metres);
/* Settles the dimension, and fails if the domain has the other one. */
bool ReadingSetDimension(const Reading *reading, int dimension);

/* A number, or a number with a unit. False if the text is neither. */
bool MeasuredParse(const char *text, ShaleDimension dimension, Measured *measured);
/* Whether a field is empty, or holds a mark for a missing value such as NaN or #N/A. */
bool TextIsMissing(const char *text);

/* Fails with the file's name, and with the line or feature unless that is 0. */
bool ReadingFail(const Reading *reading, long place, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
#define READING_NOTE(reading, format, ...)                                                         \
  ShaleNote((reading)->settings->text.notices, "%s: " format, (reading)->name, __VA_ARGS__)
#define READING_WARN(reading, code, format, ...)                                                   \
  ShaleWarn((reading)->settings->text.notices, code, "%s: " format, (reading)->name, __VA_ARGS__)
