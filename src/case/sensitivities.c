#include "case/sensitivities.h"
#include "text/options/lookup.h"
#include "text/text.h"

#include <strings.h>

bool ShaleCaseCheckDifferentiable(const ShaleCase *description, ShaleMessage *message)
{
  const ShaleScheme *scheme = description->time.scheme;

  if (!description->well_count)
    return ShaleFail(message, "-sensitivities are those of each well's gas, and there is no well");
  if (scheme->steady || scheme->coarse_only)
    return ShaleFail(
        message, "-scheme %s has no -sensitivities, since %s; take -scheme conservative",
        scheme->name,
        scheme->steady ? "it has no cumulative gas" : "its basis depends on the options");
  return true;
}

/* Why the option has no derivative, or NULL. Places and times move by whole vertices and steps. */
static const char *Obstacle(const ShaleSetting *setting)
{
  const ShaleOption *option = setting->option;
  const ShaleOptionMatch match = ShaleOptionFind(SHALE_SIMULATOR, setting->name);
  char *end = setting->value;
  bool zero = true;

  if (!match.option || !match.section->fixed)
    return "it is no property of the rock, the fractures, the gas or a well";
  if (option->kind != SHALE_VALUE_NUMBER) return "its value cannot change by a little";
  if (option->form || strstr(option->name, "_path_")) return "it gives a position";
  if (option->dimension == SHALE_TIME) return "it gives a time";
  if (!setting->text) return "it has no value in this case; give it one";
  do zero = strtod(end, &end) == 0 && zero;
  while (*end++ == ',');
  return zero ? "it is 0, which has no logarithm; give it a small value" : NULL;
}

bool ShaleCaseCheckSensitivity(const ShaleCase *description, const char *name,
                               ShaleMessage *message)
{
  const ShaleOptions *o = &description->options;
  const ShaleSetting *nearest = NULL;
  int least = 4;

  for (const ShaleSetting *s = o->settings; s < o->settings + o->count; s++) {
    const char *obstacle = s->option ? Obstacle(s) : NULL;
    int distance;

    if (!s->option) continue;
    if (!strcasecmp(s->name + 1, name))
      return !obstacle ||
             ShaleFail(message, "-sensitivities: %s has no derivative, since %s", name, obstacle);
    distance = ShaleTextDistance(s->name + 1, name);
    if (obstacle || distance >= least) continue;
    least = distance;
    nearest = s;
  }
  return ShaleFail(
      message,
      "-sensitivities: '%.100s' has no derivative, since it is no option of this case's "
      "rock, fractures, gas or wells%s%s%s",
      name, nearest ? "; did you mean " : "", nearest ? nearest->name + 1 : "", nearest ? "?" : "");
}

void ShaleCaseReadSensitivities(ShaleCase *description)
{
  ShaleOptions *o = &description->options;
  const char *list = ShaleOptionsText(o, "sensitivities");
  ShaleOutputCase *output = &description->output;
  char *rest;

  if (!list || o->message.text[0] || !ShaleCaseCheckDifferentiable(description, &o->message))
    return;
  output->sensitivities = malloc((strlen(list) + 1) * (sizeof(char *) + 1));
  if (!output->sensitivities) abort();
  /* The names' text follows the pointers to them. */
  rest = memcpy(output->sensitivities + strlen(list) + 1, list, strlen(list) + 1);
  for (char *name; (name = strsep(&rest, ","));) {
    name += strspn(name, " -");
    for (size_t end = strlen(name); end && name[end - 1] == ' ';) name[--end] = '\0';
    if (!ShaleCaseCheckSensitivity(description, name, &o->message)) return;
    for (int k = 0; k < output->sensitivity_count; k++)
      if (!strcasecmp(output->sensitivities[k], name))
        ShaleFail(&o->message, "-sensitivities names %s twice", name);
    output->sensitivities[output->sensitivity_count++] = name;
  }
}
