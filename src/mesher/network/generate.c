#include "mesher/network/generate.h"

#include "base/random.h"

#include <stdio.h>
#include <string.h>

enum { LAW_POWER, LAW_LOGNORMAL, LAW_UNIFORM };

typedef struct {
  double count, exponent, spread, height;
  int law;
  Numbers lengths, strikes, dips;
} Recipe;

typedef struct {
  char text[192];
} Name;

static Name SetOption(const char *set, const char *suffix)
{
  Name name;

  (void)snprintf(name.text, sizeof name.text, "-set_%s_%s", set, suffix);
  return name;
}

static double DrawLength(const Recipe *recipe, uint64_t *state)
{
  const double low = recipe->lengths.items[0];
  const double ratio = recipe->lengths.items[recipe->lengths.count - 1] / low;
  const double power = recipe->law == LAW_UNIFORM ? 1 : 1 - recipe->exponent;

  if (recipe->law == LAW_LOGNORMAL) {
    double deviate = ShaleNormal(state);

    while (fabs(deviate) > 2) deviate = ShaleNormal(state);
    return low * pow(ratio, 0.5 + deviate / 4);
  }
  if (fabs(power) < 1e-9) return low * pow(ratio, ShaleUniform(state));
  return low * pow(1 + ShaleUniform(state) * (pow(ratio, power) - 1), 1 / power);
}

static double DrawAngle(const Numbers *means, int turn, double spread, uint64_t *state)
{
  return DEGREE * (means->items[turn % means->count] + spread * ShaleNormal(state));
}

/* The segment, or in 3D the rectangle, that reaches along and down to either side of a centre. */
static bool AddShape(Network *network, Fracture fracture, Point centre, Point along, Point down,
                     ShaleMessage *message)
{
  const Point ends[2] = {Add(centre, -1, along), Add(centre, 1, along)};

  fracture.first = network->points.count;
  if (network->dimension == 3) {
    for (int corner = 0; corner < 4; corner++)
      APPEND(network->points, Add(ends[(corner + 1) / 2 % 2], corner < 2 ? -1 : 1, down));
  } else {
    APPEND(network->points, ends[0]);
    if (fracture.staged) APPEND(network->points, centre);
    APPEND(network->points, ends[1]);
  }
  return NetworkAdd(network, fracture, message);
}

static bool DrawSet(Network *network, const Recipe *recipe, int set, uint64_t state,
                    const Box *domain, const Outline *outline, ShaleMessage *message)
{
  for (int i = 0; i < recipe->count; i++) {
    Point centre = {{0}};

    do {
      for (int d = 0; d < network->dimension; d++)
        centre.x[d] = Between(domain->low, domain->high, ShaleUniform(&state)).x[d];
    } while (!OutlineContains(outline, centre));
    const double length = DrawLength(recipe, &state);
    const double strike = recipe->strikes.count
                              ? DrawAngle(&recipe->strikes, i, recipe->spread, &state)
                              : 2 * M_PI * ShaleUniform(&state);
    const double dip = DrawAngle(&recipe->dips, i, recipe->spread, &state);
    const Point along = {{sin(strike), cos(strike), 0}};
    const Point down = {{cos(dip) * cos(strike), -cos(dip) * sin(strike),
                         network->z_is_depth ? sin(dip) : -sin(dip)}};

    if (!AddShape(network, (Fracture){.set = set}, centre, Scale(length / 2, along),
                  Scale((recipe->height > 0 ? recipe->height : length) / 2, down), message))
      return false;
  }
  return true;
}

static bool ReadRecipe(const Options *options, const char *set, Recipe *recipe)
{
  const Numbers *lengths = &recipe->lengths;

  if (!OptionNumber(options, SetOption(set, "count").text, &recipe->count) ||
      !OptionNumbers(options, SetOption(set, "length").text, &recipe->lengths) ||
      !OptionChoice(options, SetOption(set, "law").text, &recipe->law) ||
      !OptionNumber(options, SetOption(set, "exponent").text, &recipe->exponent) ||
      !OptionNumbers(options, SetOption(set, "strike").text, &recipe->strikes) ||
      !OptionNumbers(options, SetOption(set, "dip").text, &recipe->dips) ||
      !OptionNumber(options, SetOption(set, "spread").text, &recipe->spread) ||
      !OptionNumber(options, SetOption(set, "height").text, &recipe->height))
    return false;
  if (!recipe->dips.count) APPEND(recipe->dips, 90);
  if (lengths->count < 1 || lengths->count > 2 || lengths->items[0] < 1e-12 ||
      lengths->items[lengths->count - 1] < lengths->items[0] ||
      lengths->items[lengths->count - 1] > MAX_COORDINATE)
    return ShaleFail(options->message, "-set_%s_length needs a positive length, or MIN,MAX", set);
  return true;
}

static bool CheckRoom(const Network *network, const char *option, double count,
                      ShaleMessage *message)
{
  return network->fractures.count + count <= network->max_fractures ||
         ShaleFail(message, "%s makes more than %.0f fractures; raise -max_traces if that is meant",
                   option, network->max_fractures);
}

/* Each set has its own stream of numbers, so that changing one leaves the others as they are. */
static bool GenerateSet(Network *network, const Options *options, const char *name, double seed,
                        const Box *domain, const Outline *outline)
{
  Recipe recipe = {.exponent = 2};
  uint64_t state = (uint64_t)seed;
  int set = -1;

  for (const char *c = name; *c; c++) state = state * 1099511628211U + (unsigned char)*c;
  const bool ok =
      ReadRecipe(options, name, &recipe) &&
      CheckRoom(network, SetOption(name, "count").text, recipe.count, options->message) &&
      NetworkSet(network, name, &set, options->message) &&
      DrawSet(network, &recipe, set, state, domain, outline, options->message);

  free(recipe.lengths.items);
  free(recipe.strikes.items);
  free(recipe.dips.items);
  return ok;
}

bool GenerateSets(Network *network, const Options *options, const Box *domain,
                  const Outline *outline)
{
  double seed = 1;
  char set[128];

  if (!OptionNumber(options, "-seed", &seed)) return false;
  for (size_t i = 0; i < options->arguments.count; i++) {
    const ShaleArgument *option = &options->arguments.items[i];

    if (OptionNamesSet(option->name, set, sizeof set) &&
        !strcmp(strrchr(option->name, '_'), "_count") &&
        OptionText(options, option->name) == option->value &&
        !GenerateSet(network, options, set, seed, domain, outline))
      return false;
  }
  return true;
}

static bool ReadStagePath(const Options *options, int dimension, const Box *domain, Point ends[2])
{
  Numbers path = {0};
  bool ok = OptionNumbers(options, "-stage_path", &path);

  if (ok && path.count != 2 * dimension)
    ok = ShaleFail(options->message, "-stages needs -stage_path %s",
                   dimension == 2 ? "x0,y0,x1,y1" : "x0,y0,z0,x1,y1,z1");
  for (int i = 0; ok && i < path.count; i++) ends[i / dimension].x[i % dimension] = path.items[i];
  free(path.items);
  if (ok && BoxDistance(domain, ends[0]) + BoxDistance(domain, ends[1]) > 0)
    return ShaleFail(options->message, "-stage_path leaves the domain");
  if (ok && ends[0].x[0] == ends[1].x[0] && ends[0].x[1] == ends[1].x[1])
    return ShaleFail(options->message, "-stage_path needs ends that differ in x or y, which give "
                                       "the well's direction; a single stage stands halfway");
  return ok;
}

bool GenerateStages(Network *network, const Options *options, const Box *domain,
                    const Outline *outline)
{
  double count = 0, half_length = 0, height = domain->high.x[2] - domain->low.x[2];
  Fracture fracture = {.staged = true};
  Point ends[2] = {0};

  if (!OptionNumber(options, "-stages", &count) ||
      !OptionNumber(options, "-stage_half_length", &half_length) ||
      !OptionNumber(options, "-stage_height", &height))
    return false;
  if (!OptionText(options, "-stages"))
    return (!OptionText(options, "-stage_path") && half_length == 0) ||
           ShaleFail(options->message, "give the number of hydraulic fractures with -stages");
  if (half_length == 0) return ShaleFail(options->message, "-stages needs -stage_half_length");
  if (!CheckRoom(network, "-stages", count, options->message) ||
      !ReadStagePath(options, network->dimension, domain, ends) ||
      !NetworkSet(network, "hydraulic", &fracture.set, options->message))
    return false;
  const Point up = {{0, 0, 1}}, across = Cross(up, Subtract(ends[1], ends[0]));
  const Point unit = {{across.x[0] / Norm(across), across.x[1] / Norm(across), 0}};

  for (int i = 0; i < count; i++) {
    Point centre = Between(ends[0], ends[1], count > 1 ? i / (count - 1) : 0.5);

    if (!OutlineContains(outline, centre))
      return ShaleFail(options->message, "stage %d of -stage_path lies outside the outline", i + 1);
    APPEND(network->wells, centre);
    if (!OptionText(options, "-stage_height")) centre.x[2] = domain->low.x[2] + height / 2;
    if (!AddShape(network, fracture, centre, Scale(half_length, unit), Scale(height / 2, up),
                  options->message))
      return false;
  }
  return true;
}

static bool AddBoxSides(Network *network, const double *bounds, ShaleMessage *message)
{
  const int dimension = network->dimension;

  for (int d = 0; d < dimension; d++, bounds += 2)
    if (bounds[0] > bounds[1] || fmax(-bounds[0], bounds[1]) > MAX_COORDINATE)
      return ShaleFail(message, "-auxiliary_boxes: %g to %g is no range", bounds[0], bounds[1]);
  bounds -= 2 * (size_t)dimension;
  for (int side = 0; side < 2 * dimension; side++) {
    const Fracture fracture = {.first = network->points.count, .set = -1, .auxiliary = true};

    for (int corner = 0; corner < 2 * dimension - 2; corner++) {
      const int highs[3] = {side % 2, (corner + 1) / 2 % 2, corner / 2};
      Point point = {{0}};

      for (int k = 0; k < dimension; k++) {
        const int axis = (side / 2 + k) % dimension;

        point.x[axis] = bounds[2 * axis + highs[k]];
      }
      APPEND(network->points, point);
    }
    if (!NetworkAdd(network, fracture, message)) return false;
  }
  return true;
}

bool GenerateBoxes(Network *network, const Options *options)
{
  const int width = 2 * network->dimension;
  Numbers bounds = {0};
  bool ok = OptionNumbers(options, "-auxiliary_boxes", &bounds);

  if (ok && bounds.count % width)
    ok = ShaleFail(options->message, "-auxiliary_boxes needs %d numbers a box, not %d in all",
                   width, bounds.count);
  for (int i = 0; ok && i < bounds.count; i += width)
    ok = AddBoxSides(network, bounds.items + i, options->message);
  free(bounds.items);
  return ok;
}

static bool ApplySetOption(Network *network, const Options *options, const char *option,
                           const char *name)
{
  const char *suffix = strrchr(option, '_') + 1;
  const int count = network->sets.count;
  double aperture = 0;
  int set = -1;

  if (!NetworkSet(network, name, &set, options->message)) return false;
  if (set == count) {
    char known[256] = "";

    for (int s = 0; s < count; s++)
      (void)snprintf(known + strlen(known), sizeof known - strlen(known), "%s%s", s ? ", " : "",
                     network->sets.items[s].name);
    return ShaleFail(options->message,
                     "%s: there is no set %s (the sets: %s); -set_%s_count would "
                     "generate it",
                     option, name, count ? known : "none", name);
  }
  if (!strcmp(suffix, "size")) return OptionNumber(options, option, &network->sets.items[set].size);
  if (strcmp(suffix, "aperture") != 0)
    return OptionText(options, SetOption(name, "count").text) ||
           ShaleFail(options->message, "%s has no effect without -set_%s_count", option, name);
  if (!OptionNumber(options, option, &aperture)) return false;
  for (int f = 0; f < network->fractures.count; f++)
    if (network->fractures.items[f].set == set && network->fractures.items[f].aperture == 0)
      network->fractures.items[f].aperture = aperture;
  return true;
}

bool ApplySetOptions(Network *network, const Options *options)
{
  char set[128];

  for (size_t i = 0; i < options->arguments.count; i++)
    if (OptionNamesSet(options->arguments.items[i].name, set, sizeof set) &&
        !ApplySetOption(network, options, options->arguments.items[i].name, set))
      return false;
  return true;
}
