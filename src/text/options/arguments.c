#include "text/options/arguments.h"

#include "text/options/yaml.h"
#include "text/text.h"
#include "text/units.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

enum { DEEPEST_NESTING = 16, MOST_FILES = 1000, LONGEST_NAME = 250 };

typedef struct {
  ShaleArguments *arguments;
  ShaleTextOptions options;
  int depth, files;
  char prefix[LONGEST_NAME + 1]; /* from -prefix_push */
  size_t prefix_count, prefix_starts[LONGEST_NAME];
  bool verbatim; /* options files are left for a later pass */
  ShaleMessage *message;
} Expansion;

/* Where an option stands. */
typedef struct {
  Expansion *expansion;
  const char *path, *folder; /* NULL on the command line */
  long line;
} Place;

static bool Take(const Place *place, const char *name, const char *value);

static char *Copy(const char *text)
{
  char *copy = text ? strdup(text) : NULL;

  if (text && !copy) abort();
  return copy;
}

void ShaleArgumentsAdd(ShaleArguments *arguments, const char *name, const char *value)
{
  if (!ShaleReserve(&arguments->items, &arguments->capacity, arguments->count,
                    sizeof *arguments->items))
    abort();
  arguments->items[arguments->count++] = (ShaleArgument){.name = Copy(name), .value = Copy(value)};
}

void ShaleArgumentsAddFolder(ShaleArguments *arguments, const char *folder)
{
  char *copy = Copy(folder);
  size_t kept = 0;

  for (size_t i = 0; i < arguments->folder_count; i++)
    if (strcmp(arguments->folders[i], copy) == 0) free(arguments->folders[i]);
    else arguments->folders[kept++] = arguments->folders[i];
  if (!ShaleReserve((void *)&arguments->folders, &arguments->folder_capacity, kept, sizeof copy))
    abort();
  arguments->folders[kept] = copy;
  arguments->folder_count = kept + 1;
}

void ShaleArgumentsCopy(const ShaleArguments *arguments, ShaleArguments *copy)
{
  *copy = (ShaleArguments){0};
  for (size_t i = 0; i < arguments->count; i++) {
    const ShaleArgument *argument = &arguments->items[i];

    ShaleArgumentsAdd(copy, argument->name, argument->value);
    copy->items[i].origin = argument->origin;
    copy->items[i].typed = argument->typed;
    copy->items[i].number = argument->number;
  }
  for (size_t i = 0; i < arguments->folder_count; i++)
    ShaleArgumentsAddFolder(copy, arguments->folders[i]);
}

void ShaleArgumentsRemove(ShaleArguments *arguments, size_t index)
{
  ShaleArgument *item = &arguments->items[index];

  free(item->name);
  free(item->value);
  memmove(item, item + 1, (--arguments->count - index) * sizeof *item);
}

void ShaleArgumentsDestroy(ShaleArguments *arguments)
{
  while (arguments->count) ShaleArgumentsRemove(arguments, arguments->count - 1);
  for (size_t i = 0; i < arguments->folder_count; i++) free(arguments->folders[i]);
  free(arguments->items);
  free((void *)arguments->folders);
  *arguments = (ShaleArguments){0};
}

const ShaleArgument *ShaleArgumentsFind(const ShaleArguments *arguments, const char *name)
{
  for (size_t i = arguments->count; i-- > 0;)
    if (strcasecmp(arguments->items[i].name, name) == 0) return &arguments->items[i];
  return NULL;
}

const char *ShaleArgumentsValue(const ShaleArguments *arguments, const char *name)
{
  const ShaleArgument *argument = ShaleArgumentsFind(arguments, name);

  return argument ? argument->value : NULL;
}

bool ShaleIsOptionName(const char *word)
{
  if (word[0] != '-') return false;
  word += 1 + (word[1] == '-');
  return isalpha((unsigned char)word[0]) && strcasecmp(word, "inf") != 0 &&
         strcasecmp(word, "infinity") != 0 && strcasecmp(word, "nan") != 0;
}

static char *SkipBlanks(char *at)
{
  for (;;) {
    if (*at == ' ' || *at == '\t' || *at == '\f') at++;
    else if (at[0] == '\xC2' && at[1] == '\xA0') at += 2;
    else return at;
  }
}

/* Cuts the next word out of the line; *word is NULL at the line's end or at a comment. */
static bool NextWord(char **at, char **word, const Place *place, ShaleMessage *message)
{
  static const char *const quotes[][2] = {{"\"", "\""}, {"'", "'"}, {"“", "”"}, {"‘", "’"}};
  char *end = *word = SkipBlanks(*at);

  if (!*end || *end == '#') {
    *word = NULL;
    return true;
  }
  for (size_t i = 0; i < sizeof quotes / sizeof *quotes; i++) {
    if (strncmp(end, quotes[i][0], strlen(quotes[i][0])) != 0) continue;
    *word += strlen(quotes[i][0]);
    end = strstr(*word, quotes[i][1]);
    if (!end)
      return ShaleFail(message, "%s:%ld: a quote opens and never closes", place->path, place->line);
    *at = end + strlen(quotes[i][1]);
    *end = 0;
    return true;
  }
  /* The # in run#2 belongs to the name. */
  while (*end && (*end != '#' || isdigit((unsigned char)end[1])) && SkipBlanks(end) == end) end++;
  *at = *end == '#' ? end : SkipBlanks(end);
  *end = 0;
  return true;
}

static bool CheckName(const char *word, const Place *place, ShaleMessage *message)
{
  if (!strncmp(word, "–", 3) || !strncmp(word, "—", 3) || !strncmp(word, "−", 3))
    return ShaleFail(message, "%s:%ld: '%.60s' starts with a typeset dash; type a plain -",
                     place->path, place->line, word);
  if (!ShaleIsOptionName(word) || strlen(word) > LONGEST_NAME)
    return ShaleFail(message,
                     "%s:%ld: '%.60s' is not an option; write '-name value', with quotes around a "
                     "value that has spaces, and # before a comment",
                     place->path, place->line, word);
  if (strchr(word, '='))
    return ShaleFail(message,
                     "%s:%ld: '%.60s': put a space, not =, between an option and its value",
                     place->path, place->line, word);
  return true;
}

/* "5000 psi" and "0, 1, 0, 1" are one value each, even without quotes. */
static bool Continues(const char *value, const char *word)
{
  double number;

  if (!value[0] || ShaleIsOptionName(word)) return false;
  if (value[strlen(value) - 1] == ',' || word[0] == ',') return true;
  return ShaleTextNumber(value, &number) && ShaleUnitKnown(word);
}

static bool ExpandLine(char *at, const Place *place)
{
  ShaleMessage *message = place->expansion->message;
  char *word;

  if (!NextWord(&at, &word, place, message)) return false;
  while (word) {
    char *option = word, *value = NULL;

    if (!CheckName(option, place, message) || !NextWord(&at, &word, place, message)) return false;
    while (word && (value ? Continues(value, word) : !ShaleIsOptionName(word))) {
      if (!value) value = word;
      else {
        char *end = value + strlen(value);

        if (word[0] == '1' && end[-1] != ',') *end++ = ' '; /* 1e-6 1/psi */
        memmove(end, word, strlen(word) + 1);
      }
      if (!NextWord(&at, &word, place, message)) return false;
    }
    if (!Take(place, option, value)) return false;
  }
  return true;
}

static bool ExpandPlain(char *text, Place place)
{
  for (char *line; (line = strsep(&text, "\n")); place.line++)
    if (strncmp(line, "```", 3) != 0 && !ExpandLine(line, &place)) return false;
  return true;
}

static bool TakeFromYaml(void *context, const char *name, const char *value, long line)
{
  Place *place = context;

  place->line = line;
  return CheckName(name, place, place->expansion->message) && Take(place, name, value);
}

static bool ExpandYaml(char *text, Place place)
{
  return ShaleYamlRead(place.path, text, TakeFromYaml, &place, place.expansion->message);
}

static bool EndsWith(const char *text, const char *end)
{
  return strlen(text) >= strlen(end) && !strcasecmp(text + strlen(text) - strlen(end), end);
}

static bool ExpandPath(Expansion *expansion, const char *path, bool yaml)
{
  const char *slash = strrchr(path, '/');
  char *folder = slash ? strndup(path, (size_t)(slash - path) + (slash == path)) : strdup(".");
  char *text = NULL;
  bool ok = folder && ShaleTextRead(path, &expansion->options, &text, expansion->message);

  if (ok) {
    ShaleArgumentsAddFolder(expansion->arguments, folder);
    yaml = yaml || EndsWith(path, ".yaml") || EndsWith(path, ".yml") || EndsWith(path, ".json") ||
           !strncmp(text, "%YAML ", 6) || !strncmp(text, "---", 3);
    expansion->depth++;
    ok = (yaml ? ExpandYaml : ExpandPlain)(text, (Place){expansion, path, folder, 1});
    expansion->depth--;
  }
  free(text);
  free(folder);
  return ok || ShaleFail(expansion->message, "not enough memory for the options");
}

/* A relative name is looked for in the working directory, then beside the file that names it. */
static bool ExpandFile(const Place *from, const char *option, const char *name)
{
  Expansion *expansion = from->expansion;
  char where[512] = "", path[4096];
  bool tagged;
  int length;

  if (from->path) (void)snprintf(where, sizeof where, "%s:%ld: ", from->path, from->line);
  if (!name || !name[0])
    return ShaleFail(expansion->message, "%s%s needs the name of a file", where, option);
  if (expansion->depth >= DEEPEST_NESTING || ++expansion->files > MOST_FILES)
    return ShaleFail(expansion->message, "%s%s %.200s: the options files include each other", where,
                     option, name);
  tagged = EndsWith(name, ":yaml");
  length = (int)strnlen(name, sizeof path) - (tagged ? 5 : 0);
  (void)snprintf(path, sizeof path, "%.*s", length, name);
  if (from->folder && name[0] != '/' && access(path, F_OK))
    (void)snprintf(path, sizeof path, "%s/%.*s", from->folder, length, name);
  if (access(path, F_OK))
    return ShaleFail(expansion->message, "%s%s: there is no file %.400s", where, option, name);
  return ExpandPath(expansion, path, tagged || EndsWith(option, "_yaml"));
}

/* PETSc's -prefix_push and -prefix_pop. */
static bool ChangePrefix(Expansion *expansion, bool push, const char *value)
{
  const size_t length = strlen(expansion->prefix);

  if (!push && !expansion->prefix_count)
    return ShaleFail(expansion->message, "-prefix_pop follows no -prefix_push");
  if (push && (!value || !*value || length + strlen(value) > LONGEST_NAME))
    return ShaleFail(expansion->message, "-prefix_push needs the start of a name, such as well_a_");
  if (push) {
    expansion->prefix_starts[expansion->prefix_count++] = length;
    memcpy(expansion->prefix + length, value, strlen(value) + 1);
  } else expansion->prefix[expansion->prefix_starts[--expansion->prefix_count]] = 0;
  return true;
}

static bool ExpandString(const Place *from, const char *text)
{
  Expansion *expansion = from->expansion;
  char *copy = Copy(text ? text : "");
  const bool ok =
      ++expansion->depth <= DEEPEST_NESTING && ++expansion->files <= MOST_FILES
          ? ExpandYaml(copy, (Place){expansion, "-options_string_yaml", from->folder, 1})
          : ShaleFail(expansion->message, "-options_string_yaml is used too often");

  expansion->depth--;
  free(copy);
  return ok;
}

static bool Take(const Place *place, const char *name, const char *value)
{
  Expansion *expansion = place->expansion;
  char full[2 * LONGEST_NAME + 2];

  if (expansion->verbatim) ShaleArgumentsAdd(expansion->arguments, name, value);
  else if (!strcasecmp(name, "-options_file") || !strcasecmp(name, "-options_file_yaml"))
    return ExpandFile(place, name, value);
  else if (!strcasecmp(name, "-options_string_yaml")) return ExpandString(place, value);
  else if (!strcasecmp(name, "-prefix_push")) return ChangePrefix(expansion, true, value);
  else if (!strcasecmp(name, "-prefix_pop")) return ChangePrefix(expansion, false, value);
  else {
    (void)snprintf(full, sizeof full, "-%s%.*s", expansion->prefix, LONGEST_NAME, name + 1);
    ShaleArgumentsAdd(expansion->arguments, full, value);
    expansion->arguments->items[expansion->arguments->count - 1].origin =
        1 + expansion->depth + (DEEPEST_NESTING + 1) * expansion->files;
  }
  return true;
}

/* Adds options that are not yet expanded. Two of them say how the files are read. */
static bool AddAll(ShaleArguments *arguments, const ShaleArguments *given, ShaleMessage *message)
{
  Expansion expansion = {.arguments = arguments, .message = message};
  const char *limit = ShaleArgumentsValue(given, "-max_file_size");
  ShaleMessage ignored = {{0}};
  double bytes;

  expansion.options.encoding = ShaleArgumentsValue(given, "-text_encoding");
  /* Only raised: a low limit is meant for the data, not for the options. */
  if (limit && ShaleQuantityParse(limit, SHALE_BYTES, &bytes, &ignored) &&
      bytes > (double)SHALE_DEFAULT_MAX_BYTES && bytes < 1e18)
    expansion.options.max_bytes = (size_t)bytes;
  for (size_t i = 0; i < given->count; i++)
    if (!Take(&(Place){.expansion = &expansion}, given->items[i].name, given->items[i].value))
      return false;
  return true;
}

bool ShaleArgumentsAddText(ShaleArguments *arguments, const char *text, ShaleMessage *message)
{
  ShaleArguments given = {0};
  Expansion expansion = {.arguments = &given, .verbatim = true, .message = message};
  char *copy = Copy(text);
  bool ok;

  for (char *c = copy; (c = strchr(c, '\r'));) *c = ' ';
  ok = ExpandPlain(copy, (Place){&expansion, "options", NULL, 1}) &&
       AddAll(arguments, &given, message);
  free(copy);
  ShaleArgumentsDestroy(&given);
  return ok;
}

bool ShaleArgumentsExpand(int argc, char **argv, ShaleArguments *arguments, ShaleMessage *message)
{
  ShaleArguments given = {0};
  bool ok = true;

  *arguments = (ShaleArguments){0};
  for (int i = 1; ok && i < argc; i++) {
    const bool has_value = i + 1 < argc && !ShaleIsOptionName(argv[i + 1]);

    /* PETSc would skip a stray word, and read "-initial_pressure 5000 psi" as 5000 Pa. */
    ok = ShaleIsOptionName(argv[i]) ||
         ShaleFail(message, "'%.200s' on the command line belongs to no option; %s", argv[i],
                   i == 1 ? "an options file is given as -options_file FILE"
                          : "write a value as one word (5000psi, 0,1,0,1) or put it in quotes");
    ShaleArgumentsAdd(&given, argv[i], has_value ? argv[i + 1] : NULL);
    i += has_value;
  }
  ok = ok && AddAll(arguments, &given, message);
  ShaleArgumentsDestroy(&given);
  if (!ok) ShaleArgumentsDestroy(arguments);
  return ok;
}
