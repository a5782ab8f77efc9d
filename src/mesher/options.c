#include "mesher/options.h"

#include "text/text.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#define SET_PREFIX "-set_NAME"

/* A row without a name is a heading. */
static const struct {
  const char *name, *value, *help;
} known[] = {
    {NULL, NULL, "Files"},
    {"-fractures", "FILE", "a table, workbook, GIS layer, or RMS, ZMAP, FracMan or dfnWorks file"},
    {"-o", "FILE", "the mesh to write"},
    {"-options_file", "FILE", "more options"},
    {NULL, NULL, "Domain and sizes; a plain length is in the unit of the coordinates"},
    {"-domain", "x0,x1,y0,y1[,z0,z1]", "the box [the file's, or around the fractures]"},
    {"-length_unit", "UNIT", "of the coordinates, such as ft or 0.05m [m]"},
    {"-size", "H", "element size [for about 10,000 vertices]"},
    {"-size_fracture", "H", "size on fractures [-size]"},
    {"-size_well", "H", "size where the well crosses a stage"},
    {"-size_tips", "H", "size at the fractures' ends; in 3D along their rims"},
    {"-fine_lines", "x0,y0[,z0],x1,y1[,z1],...", "lines, or points, to refine towards"},
    {"-size_lines", "H", "size on those"},
    {"-size_min", "H", "least size in gaps between traces [finest size / 4]"},
    {"-growth", "G", "size gained per unit of distance [0.3]"},
    {"-size_factor", "F", "multiplies all sizes and the growth [1]"},
    {"-snap", "TOL", "cleaning tolerance [in 2D, finest size / 10]"},
    {"-auxiliary", "FILE", "lines or polygons to follow that are not fractures"},
    {"-auxiliary_layer", "NAME", "its layer, in a GeoPackage"},
    {"-auxiliary_sheet", "NAME", "its sheet, in a workbook"},
    {"-auxiliary_boxes", "x0,x1,y0,y1[,z0,z1],...", "boxes to follow"},
    {NULL, NULL, "Reading fractures"},
    {"-layout", "segments|polylines|points|polygons|ellipses", "what a row holds [detected]"},
    {"-columns", "A,B,...", "names for the columns, such as id,x0,y0,x1,y1,skip,set"},
    {"-id_column", "NAME", "the column that groups points"},
    {"-part_column", "NAME|none", "the column that parts one feature's lines"},
    {"-set_column", "NAME|none", "the column or property with the set"},
    {"-aperture_column", "NAME|none", "the column or property with the aperture"},
    {"-aperture_unit", "UNIT", "of that column [its header's, or the coordinates']"},
    {"-permeability_column", "NAME|none", "the column or property with the permeability"},
    {"-permeability_unit", "UNIT", "of that column, such as mD [its header's, or m2]"},
    {"-angle_unit", "degrees|radians", "of dips and strikes in a table [detected]"},
    {"-disc_corners", "N", "of the polygon for a disc or an ellipse [the file's, or 16]"},
    {"-z_axis", "elevation|depth", "whether z grows upwards or downwards [by its column's name]"},
    {"-layer", "NAME", "of a GeoPackage [the only one with lines]"},
    {"-fractures_sheet", "NAME", "of a workbook [the one with coordinates]"},
    {"-crs", "EPSG:CODE|FILE.prj|none", "the coordinate system of the file [its own]"},
    {"-target_crs", "EPSG:CODE|FILE.prj",
     "that of the mesh [the file's, or a local one in metres]"},
    {"-text_encoding", "NAME", "such as cp1251 [detected]"},
    {NULL, NULL, "Sets, read or generated"},
    {SET_PREFIX "_size", "H", "element size on the set [-size_fracture]"},
    {SET_PREFIX "_aperture", "A", "aperture of those fractures that have none"},
    {SET_PREFIX "_count", "N", "generate so many at random"},
    {SET_PREFIX "_length", "L|MIN,MAX", "their length"},
    {SET_PREFIX "_law", "power|lognormal|uniform", "of the length [power]"},
    {SET_PREFIX "_exponent", "A", "the power law's density is length^-A [2]"},
    {SET_PREFIX "_strike", "DEG,...", "clockwise from +y, taken in turn [any]"},
    {SET_PREFIX "_dip", "DEG,...", "in 3D, taken in turn [90]"},
    {SET_PREFIX "_spread", "DEG", "standard deviation of strike and dip [0]"},
    {SET_PREFIX "_height", "H", "in 3D, down the dip [the length]"},
    {"-seed", "N", "of the random sets [1]"},
    {NULL, NULL, "A staged horizontal well: the set hydraulic"},
    {"-stages", "N", "fractures across the well, evenly spaced"},
    {"-stage_path", "x0,y0[,z0],x1,y1[,z1]", "from the first to the last"},
    {"-stage_half_length", "L", "from the well to a tip"},
    {"-stage_height", "H", "in 3D [the domain's]"},
    {NULL, NULL, "Limits"},
    {"-max_file_size", "BYTES", "of an input file, such as 4GB"},
    {"-max_traces", "N", "[2e6]"},
    {"-max_elements", "N", "[5e7]"},
    {NULL, NULL, "Other"},
    {"-help", "", "this page"},
    {"-version", "", "the version"},
};
#define KNOWN_COUNT (sizeof known / sizeof *known)

void OptionsPrintHelp(void)
{
  puts("shaleflow-mesh makes a Gmsh mesh of a box that conforms to the fractures in it.\n\n"
       "  shaleflow-mesh -fractures traces.csv -size 5 -size_fracture 1 -o field.msh");
  for (size_t k = 0; k < KNOWN_COUNT; k++) {
    if (!known[k].name) {
      printf("\n%s\n", known[k].help);
      continue;
    }
    const int width = printf("  %s %s", known[k].name, known[k].value);

    printf("%*s%s\n", width < 44 ? 44 - width : 2, "", known[k].help);
  }
}

static const char *SetSuffix(size_t k)
{
  const size_t length = strlen(SET_PREFIX);

  return known[k].name && !strncmp(known[k].name, SET_PREFIX, length) ? known[k].name + length
                                                                      : NULL;
}

bool OptionNamesSet(const char *option, char *set, size_t size)
{
  const char *last = strrchr(option, '_');

  if (strncmp(option, "-set_", 5) != 0 || last <= option + 5) return false;
  (void)snprintf(set, size, "%.*s", (int)(last - option - 5), option + 5);
  return true;
}

/* The known option nearest to the name; for a set's option, with that set's name in it. */
static int Nearest(const char *name, char *nearest, size_t size)
{
  char set[128] = "NAME", candidate[192];
  int least = 1 << 30;

  OptionNamesSet(name, set, sizeof set);
  for (size_t k = 0; k < KNOWN_COUNT; k++) {
    if (!known[k].name) continue;
    if (SetSuffix(k)) (void)snprintf(candidate, sizeof candidate, "-set_%s%s", set, SetSuffix(k));
    else (void)snprintf(candidate, sizeof candidate, "%s", known[k].name);
    const int distance = strcmp(name, candidate) ? 1 + ShaleTextDistance(name, candidate) : 0;

    if (distance >= least) continue;
    least = distance;
    (void)snprintf(nearest, size, "%s", candidate);
  }
  return least;
}

static const char *Canonical(const char *name)
{
  if (!strcmp(name, "-h") || !strcmp(name, "--help")) return "-help";
  if (!strcmp(name, "--version")) return "-version";
  return strcmp(name, "-output") ? name : "-o";
}

bool OptionsParse(int argc, char **argv, Options *options, ShaleMessage *message)
{
  *options = (Options){.length_unit = 1, .message = message};
  if (!ShaleArgumentsExpand(argc, argv, &options->arguments, message)) return false;
  char nearest[192];

  for (size_t i = 0; i < options->arguments.count; i++) {
    const char *name = Canonical(options->arguments.items[i].name);
    const char *value = options->arguments.items[i].value;
    const bool is_flag = !strcmp(name, "-help") || !strcmp(name, "-version");

    if (Nearest(name, nearest, sizeof nearest))
      return ShaleFail(message, "unknown option %.200s; did you mean %s?", name, nearest);
    if (!is_flag && (!value || !*value)) return ShaleFail(message, "%s needs a value", name);
    APPEND(options->given, (Option){name, is_flag ? "" : value});
  }
  return true;
}

void OptionsDestroy(Options *options)
{
  ShaleArgumentsDestroy(&options->arguments);
  free(options->given.items);
  *options = (Options){0};
}

const char *OptionText(const Options *options, const char *name)
{
  for (int i = options->given.count - 1; i >= 0; i--)
    if (!strcmp(options->given.items[i].name, name)) return options->given.items[i].value;
  return NULL;
}

static bool ParseQuantity(const Options *options, const char *name, const char *word,
                          ShaleDimension dimension, double *value)
{
  ShaleMessage cause = {0};

  if (ShaleTextNumber(word, value)) return true;
  if (!ShaleQuantityParse(word, dimension, value, &cause))
    return ShaleFail(options->message, "%s: %s", name, cause.text);
  if (dimension == SHALE_LENGTH) *value /= options->length_unit;
  return true;
}

bool OptionNumbers(const Options *options, const char *name, ShaleDimension dimension,
                   Numbers *numbers)
{
  for (const char *text = OptionText(options, name); text;) {
    const size_t length = strcspn(text, ",");
    char word[128];
    double value = 0;

    if (length >= sizeof word) return ShaleFail(options->message, "%s: a value is too long", name);
    (void)snprintf(word, sizeof word, "%.*s", (int)length, text);
    if (!ParseQuantity(options, name, word, dimension, &value)) return false;
    APPEND(*numbers, value);
    text = text[length] ? text + length + 1 : NULL;
  }
  return true;
}

bool OptionBetween(const Options *options, const char *name, ShaleDimension dimension, double low,
                   double high, double *value)
{
  const char *text = OptionText(options, name);

  if (!text) return true;
  if (!ParseQuantity(options, name, text, dimension, value)) return false;
  return (*value >= low && *value <= high) ||
         ShaleFail(options->message, "%s must be between %g and %g, not %s", name, low, high, text);
}

bool OptionPositive(const Options *options, const char *name, ShaleDimension dimension,
                    double *value)
{
  const char *text = OptionText(options, name);

  if (!text) return true;
  if (!ParseQuantity(options, name, text, dimension, value)) return false;
  if (!(*value > 0)) return ShaleFail(options->message, "%s must be positive, not %s", name, text);
  return OptionBetween(options, name, dimension, 1e-18, 1e18, value);
}

bool OptionCount(const Options *options, const char *name, double *value)
{
  if (!OptionBetween(options, name, SHALE_NUMBER, 0, 1e15, value)) return false;
  return *value == floor(*value) ||
         ShaleFail(options->message, "%s must be a whole number, not %g", name, *value);
}

bool OptionChoice(const Options *options, const char *name, const char *words, int *choice)
{
  const char *text = OptionText(options, name);
  int position = 0;

  if (!text) return true;
  for (const char *word = words; *word; position++) {
    const size_t length = strcspn(word, "|");

    if (strlen(text) == length && !strncasecmp(text, word, length)) {
      *choice = position;
      return true;
    }
    word += length + (word[length] != 0);
  }
  return ShaleFail(options->message, "%s must be one of %s, not '%s'", name, words, text);
}

bool OptionUnit(const Options *options, const char *name, double *metres)
{
  const char *text = OptionText(options, name);
  ShaleMessage cause = {0};
  char quantity[128];

  if (!text) return true;
  (void)snprintf(quantity, sizeof quantity, "%s%s", strchr("+-.0123456789", text[0]) ? "" : "1",
                 text);
  if (!ShaleQuantityParse(quantity, SHALE_LENGTH, metres, &cause))
    return ShaleFail(options->message, "%s: %s", name, cause.text);
  return (*metres >= 1e-12 && *metres <= 1e12) ||
         ShaleFail(options->message, "%s must be between 1e-12 and 1e12 m, not %s", name, text);
}

char *OptionPath(const Options *options, const char *name)
{
  const char *text = OptionText(options, name);

  if (!text) return NULL;
  const bool search = text[0] != '/' && access(text, F_OK) != 0;

  for (int f = (int)options->arguments.folder_count - 1; search && f >= 0; f--) {
    const size_t size = strlen(options->arguments.folders[f]) + strlen(text) + 2;
    char *path = Allocate(size, 1);

    (void)snprintf(path, size, "%s/%s", options->arguments.folders[f], text);
    if (!access(path, F_OK)) return path;
    free(path);
  }
  return memcpy(Allocate(strlen(text) + 1, 1), text, strlen(text) + 1);
}
