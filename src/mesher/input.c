#include "mesher/input.h"

#include "mesher/formats.h"

#include <string.h>
#include <sys/stat.h>

static bool ReadFile(const Options *options, const char *path, ReadSettings *settings,
                     Network *network)
{
  const char *output = OptionText(options, "-o");
  struct stat from, to;
  double max_bytes = 0;
  int mark = -1;

  if (!path) return true;
  if (output && !stat(path, &from) && !stat(output, &to) && S_ISREG(to.st_mode) &&
      from.st_dev == to.st_dev && from.st_ino == to.st_ino)
    return ShaleFail(options->message, "-o %s would overwrite the input", output);
  if (!OptionNumber(options, "-max_file_size", &max_bytes)) return false;
  settings->text.max_bytes = (size_t)ceil(max_bytes);
  settings->text.encoding = OptionText(options, "-text_encoding");
  if (!OptionChoice(options, "-decimal_mark", &mark)) return false;
  settings->text.decimal = "\0.,"[mark + 1];
  return NetworkRead(network, path, settings, options->message);
}

static bool ReadUnits(const Options *options, ReadSettings *settings)
{
  const char *permeability = OptionText(options, "-permeability_unit");
  ShaleMessage cause = {0};
  int angle = -1;

  if (!OptionUnit(options, "-aperture_unit", &settings->aperture_unit) ||
      !OptionChoice(options, "-angle_unit", &angle))
    return false;
  if (angle >= 0) settings->angle_unit = angle ? 1 : DEGREE;
  if (!permeability) return true;
  settings->permeability_unit = 1;
  return ShaleUnitConvert(permeability, SHALE_PERMEABILITY, &settings->permeability_unit, &cause) ||
         ShaleFail(options->message, "-permeability_unit: %s", cause.text);
}

static bool ReadLayout(const Options *options, Network *network, ReadSettings *settings)
{
  int layout = LAYOUT_UNKNOWN, depth = 0;
  double corners = 0;

  if (!OptionChoice(options, "-layout", &layout) || !OptionChoice(options, "-z_axis", &depth) ||
      !OptionNumber(options, "-disc_corners", &corners))
    return false;
  settings->layout = layout;
  settings->disc_corners = (int)corners;
  settings->z_axis_given = OptionText(options, "-z_axis");
  network->z_is_depth = depth;
  if (network->dimension == (layout >= LAYOUT_POLYGONS ? 2 : 3) && layout != LAYOUT_POINTS &&
      layout != LAYOUT_UNKNOWN)
    return ShaleFail(options->message, "-layout %s does not fit a -domain in %dD",
                     OptionText(options, "-layout"), network->dimension);
  return true;
}

/* The option's text, or that of the .prj file that it names. The caller frees it. */
static bool ReadSystem(const Options *options, const char *name, char **system)
{
  const char *text = OptionText(options, name), *dot = text ? strrchr(text, '.') : NULL;

  if (!dot || (strcasecmp(dot, ".prj") != 0 && strcasecmp(dot, ".wkt") != 0)) {
    *system = text ? CopyText(text) : NULL;
    return true;
  }
  char *path = OptionPath(options, name);
  const bool ok = ShaleTextRead(path, NULL, system, options->message);

  free(path);
  return ok;
}

bool InputReadFractures(const Options *options, const char *path, Network *network,
                        ShaleNotices *notices)
{
  ReadSettings settings = {.columns = OptionText(options, "-columns"),
                           .id_column = OptionText(options, "-id_column"),
                           .part_column = OptionText(options, "-part_column"),
                           .set_column = OptionText(options, "-set_column"),
                           .aperture_column = OptionText(options, "-aperture_column"),
                           .permeability_column = OptionText(options, "-permeability_column"),
                           .layer = OptionText(options, "-layer"),
                           .sheet = OptionText(options, "-fractures_sheet"),
                           .unit_given = network->length_unit > 0,
                           .text.notices = notices};
  char *crs = NULL, *target_crs = NULL;
  bool ok = ReadLayout(options, network, &settings) && ReadUnits(options, &settings) &&
            ReadSystem(options, "-crs", &crs) && ReadSystem(options, "-target_crs", &target_crs);

  settings.crs = crs;
  settings.target_crs = target_crs;
  ok = ok && ReadFile(options, path, &settings, network);
  free(crs);
  free(target_crs);
  return ok;
}

bool InputReadAuxiliary(const Options *options, Network *network, ShaleNotices *notices)
{
  ReadSettings settings = {.layout = LAYOUT_UNKNOWN,
                           .layer = OptionText(options, "-auxiliary_layer"),
                           .sheet = OptionText(options, "-auxiliary_sheet"),
                           .auxiliary = true,
                           .text.notices = notices};
  char *path = OptionPath(options, "-auxiliary");
  const bool ok = ReadFile(options, path, &settings, network);

  free(path);
  return ok;
}

bool InputReadOutline(const Options *options, Network *network, Network *lines,
                      ShaleNotices *notices)
{
  ReadSettings settings = {.layout = LAYOUT_UNKNOWN,
                           .columns = OptionText(options, "-outline_columns"),
                           .set_column = OptionText(options, "-outline_column"),
                           .aperture_column = "none",
                           .permeability_column = "none",
                           .layer = OptionText(options, "-outline_layer"),
                           .sheet = OptionText(options, "-outline_sheet"),
                           .unit_given = !network->points.count && network->length_unit > 0,
                           .auxiliary = network->points.count > 0,
                           .outline = true,
                           .text.notices = notices};
  char *path = OptionPath(options, "-outline_file"), *crs = NULL, *target_crs = NULL;
  bool ok = settings.auxiliary ||
            (ReadSystem(options, "-crs", &crs) && ReadSystem(options, "-target_crs", &target_crs));

  settings.crs = crs;
  settings.target_crs = target_crs;
  lines->length_unit = network->length_unit;
  lines->map = network->map;
  ok = ok && ReadFile(options, path, &settings, lines);
  network->map = lines->map;
  lines->map = (MapSystem){0};
  if (ok && settings.auxiliary && NetworkUnit(lines) != NetworkUnit(network))
    ok = ShaleFail(options->message,
                   "%s is in units of %g m, and the fractures state none; give "
                   "theirs with -length_unit",
                   path, lines->length_unit);
  network->length_unit = lines->length_unit;
  free(path);
  free(crs);
  free(target_crs);
  return ok;
}
