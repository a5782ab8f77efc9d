#include "text/options/arguments.h"

#include "text/options/yaml_check.h"
#include "text/text.h"
#include "text/units.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { DEEPEST_NESTING = 16, MOST_FILES = 1000, LONGEST_NAME = 250 };

typedef struct {
  ShaleArguments *arguments;
  size_t word_capacity, folder_capacity;
  ShaleTextOptions options;
  int depth, files;
  ShaleMessage *message;
} Expansion;

typedef struct {
  const char *path, *folder;
  long line;
} Place;

static bool ExpandFile(Expansion *expansion, const char *option, const char *name,
                       const Place *from);

/* The list stays closed by NULL, as argv is. */
static bool Append(char ***list, int *count, size_t *capacity, const char *word,
                   ShaleMessage *message)
{
  char *copy = strdup(word);

  if (!copy || !ShaleReserve(list, capacity, (size_t)*count + 1, sizeof(char *))) {
    free(copy);
    return ShaleFail(message, "not enough memory for the options");
  }
  (*list)[(*count)++] = copy;
  (*list)[*count] = NULL;
  return true;
}

static bool AddWord(Expansion *expansion, const char *word)
{
  ShaleArguments *arguments = expansion->arguments;

  return Append(&arguments->words, &arguments->count, &expansion->word_capacity, word,
                expansion->message);
}

static bool AddFolder(Expansion *expansion, const char *folder)
{
  ShaleArguments *arguments = expansion->arguments;

  return Append(&arguments->folders, &arguments->folder_count, &expansion->folder_capacity, folder,
                expansion->message);
}

/* As PETSc has it: a dash and a letter, but not -inf or -nan. */
static bool IsOption(const char *word)
{
  if (word[0] != '-') return false;
  word += 1 + (word[1] == '-');
  return isalpha((unsigned char)word[0]) && strcasecmp(word, "inf") != 0 &&
         strcasecmp(word, "infinity") != 0 && strcasecmp(word, "nan") != 0;
}

static bool NamesFile(const char *word)
{
  return !strcasecmp(word, "-options_file") || !strcasecmp(word, "-options_file_yaml");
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
  if (!IsOption(word) || strlen(word) > LONGEST_NAME)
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

  if (!value[0] || IsOption(word)) return false;
  if (value[strlen(value) - 1] == ',' || word[0] == ',') return true;
  return ShaleTextNumber(value, &number) && ShaleUnitKnown(word);
}

static bool ExpandLine(Expansion *expansion, char *at, const Place *place)
{
  ShaleMessage *message = expansion->message;
  char *word;

  if (!NextWord(&at, &word, place, message)) return false;
  while (word) {
    char *option = word, *value = NULL;

    if (!CheckName(option, place, message) || !NextWord(&at, &word, place, message)) return false;
    while (word && (value ? Continues(value, word) : !IsOption(word))) {
      if (!value) value = word;
      else {
        char *end = value + strlen(value);

        if (word[0] == '1' && end[-1] != ',') *end++ = ' '; /* 1e-6 1/psi */
        memmove(end, word, strlen(word) + 1);
      }
      if (!NextWord(&at, &word, place, message)) return false;
    }
    if (NamesFile(option)) {
      if (!ExpandFile(expansion, option, value, place)) return false;
    } else if (!AddWord(expansion, option) || (value && !AddWord(expansion, value))) return false;
  }
  return true;
}

static bool ExpandPlain(Expansion *expansion, char *text, Place place)
{
  for (char *line; (line = strsep(&text, "\n")); place.line++)
    if (strncmp(line, "```", 3) != 0 && !ExpandLine(expansion, line, &place)) return false;
  return true;
}

static bool AddYaml(Expansion *expansion, const char *text)
{
  return AddWord(expansion, "-options_string_yaml") && AddWord(expansion, text);
}

/* PETSc would take a line "options_file: FILE" for an ordinary option, and never read the file. */
static bool ExpandYaml(Expansion *expansion, char *text, Place place)
{
  static const char key[] = "options_file:";

  if (!ShaleYamlCheck(place.path, text, expansion->message)) return false;
  for (char *line = text; *line; place.line++) {
    char *end = line + strcspn(line, "\n"), *next = end + (*end == '\n');

    if (!strncasecmp(line, key, strlen(key))) {
      char *at = line + strlen(key), *name;

      *line = *end = 0;
      if (!AddYaml(expansion, text) || !NextWord(&at, &name, &place, expansion->message) ||
          !ExpandFile(expansion, "-options_file", name, &place))
        return false;
      text = next;
    }
    line = next;
  }
  return AddYaml(expansion, text);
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
  bool ok = folder && ShaleTextRead(path, &expansion->options, &text, expansion->message) &&
            AddFolder(expansion, folder);

  if (ok) {
    yaml = yaml || EndsWith(path, ".yaml") || EndsWith(path, ".yml") || EndsWith(path, ".json") ||
           !strncmp(text, "%YAML ", 6) || !strncmp(text, "---", 3);
    expansion->depth++;
    ok = (yaml ? ExpandYaml : ExpandPlain)(expansion, text, (Place){path, folder, 1});
    expansion->depth--;
  }
  free(text);
  free(folder);
  return ok || ShaleFail(expansion->message, "not enough memory for the options");
}

/* A relative name is looked for in the working directory, then beside the file that names it. */
static bool ExpandFile(Expansion *expansion, const char *option, const char *name,
                       const Place *from)
{
  char where[512] = "", path[4096];
  bool tagged;
  int length;

  if (from) (void)snprintf(where, sizeof where, "%s:%ld: ", from->path, from->line);
  if (!name || !name[0])
    return ShaleFail(expansion->message, "%s%s needs the name of a file", where, option);
  if (expansion->depth >= DEEPEST_NESTING || ++expansion->files > MOST_FILES)
    return ShaleFail(expansion->message, "%s%s %.200s: the options files include each other", where,
                     option, name);
  tagged = EndsWith(name, ":yaml");
  length = (int)strnlen(name, sizeof path) - (tagged ? 5 : 0);
  (void)snprintf(path, sizeof path, "%.*s", length, name);
  if (from && name[0] != '/' && access(path, F_OK))
    (void)snprintf(path, sizeof path, "%s/%.*s", from->folder, length, name);
  if (access(path, F_OK))
    return ShaleFail(expansion->message, "%s%s: there is no file %.400s", where, option, name);
  return ExpandPath(expansion, path, tagged || EndsWith(option, "_yaml"));
}

/* These two must be known before the first file is read. */
static bool ReadTextOptions(int argc, char **argv, ShaleTextOptions *options, ShaleMessage *message)
{
  for (int i = 1; i + 1 < argc; i++) {
    ShaleMessage cause = {{0}};
    double bytes;

    if (!strcasecmp(argv[i], "-text_encoding")) options->encoding = argv[i + 1];
    if (strcasecmp(argv[i], "-max_file_size") != 0) continue;
    if (!ShaleQuantityParse(argv[i + 1], SHALE_BYTES, &bytes, &cause))
      return ShaleFail(message, "-max_file_size: %s", cause.text);
    /* Only raised: a low limit is meant for the data, not for the options. */
    if (bytes > (double)SHALE_DEFAULT_MAX_BYTES && bytes < 1e18) options->max_bytes = (size_t)bytes;
  }
  return true;
}

bool ShaleArgumentsExpand(int argc, char **argv, ShaleArguments *arguments, ShaleMessage *message)
{
  Expansion expansion = {.arguments = arguments, .message = message};
  bool ok = ReadTextOptions(argc, argv, &expansion.options, message);

  *arguments = (ShaleArguments){0};
  for (int i = 0; ok && i < argc; i++) {
    if (i && NamesFile(argv[i])) {
      const char *name = i + 1 < argc && !IsOption(argv[i + 1]) ? argv[i + 1] : NULL;

      ok = ExpandFile(&expansion, argv[i++], name, NULL);
    } else if (i && !IsOption(argv[i]) && (i == 1 || !IsOption(argv[i - 1])))
      /* PETSc would skip it, and read "-initial_pressure 5000 psi" as 5000 Pa. */
      ok = ShaleFail(message, "'%.200s' on the command line belongs to no option; %s", argv[i],
                     i == 1 ? "an options file is given as -options_file FILE"
                            : "write a value as one word (5000psi, 0,1,0,1) or put it in quotes");
    else ok = AddWord(&expansion, argv[i]);
  }
  if (!ok) ShaleArgumentsDestroy(arguments);
  return ok;
}

void ShaleArgumentsDestroy(ShaleArguments *arguments)
{
  for (int i = 0; i < arguments->count; i++) free(arguments->words[i]);
  for (int i = 0; i < arguments->folder_count; i++) free(arguments->folders[i]);
  free((void *)arguments->words);
  free((void *)arguments->folders);
  *arguments = (ShaleArguments){0};
}
