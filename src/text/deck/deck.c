#include "text/deck/deck.h"

#include "text/deck/source.h"

#include <ctype.h>
#include <dirent.h>
#include <limits.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_ALIASES = 32 };

typedef struct ShaleDeckFiles {
  ShaleDeckSource source;
  int depth, opened, alias_count;
  double bytes;
  ShaleDeckFile stack[SHALE_DECK_DEEPEST + 1];
  struct {
    char name[32], folder[512];
  } aliases[MOST_ALIASES]; /* from PATHS */
} Files;

bool ShaleDeckFail(const ShaleDeck *deck, const char *format, ...)
{
  char cause[sizeof deck->message->text];
  va_list values;

  va_start(values, format);
  (void)vsnprintf(cause, sizeof cause, format, values);
  va_end(values);
  return ShaleFail(deck->message, "%s:%ld: %s", deck->name, deck->line, cause);
}

bool ShaleDeckOpen(const ShaleDeckSource *source, ShaleDeck *deck, ShaleMessage *message)
{
  *deck = (ShaleDeck){.name = source->path, .message = message, .files = calloc(1, sizeof(Files))};
  if (!deck->files) return ShaleFail(message, "%s: not enough memory to read it", source->path);
  deck->files->source = *source;
  return ShaleDeckFileOpen(source->path, source->text, &source->options, deck->files->stack,
                           message);
}

void ShaleDeckClose(ShaleDeck *deck)
{
  for (int i = 0; deck->files && i <= deck->files->depth; i++)
    ShaleDeckFileClose(&deck->files->stack[i]);
  free(deck->files);
  deck->files = NULL;
}

bool ShaleDeckIs(const ShaleDeck *deck, const char *words)
{
  const size_t length = strlen(deck->word);

  for (; *words; words += strcspn(words, "|"), words += *words == '|')
    if (strcspn(words, "|") == length && !strncasecmp(words, deck->word, length)) return true;
  return false;
}

bool ShaleDeckAtSlash(const ShaleDeck *deck)
{
  return deck->word[0] == '/' && !deck->quoted;
}

bool ShaleDeckAtKeyword(const ShaleDeck *deck)
{
  return deck->starts_line && !deck->follows && !deck->quoted &&
         isalpha((unsigned char)deck->word[0]);
}

/* The next word, whatever it is. False at the end, and after a failure. */
static bool Advance(ShaleDeck *deck)
{
  Files *files = deck->files;
  ShaleDeckFile *file = &files->stack[files->depth];

  deck->word[0] = 0;
  if (deck->message->text[0]) return false;
  while (!ShaleDeckFileSeekWord(file)) {
    if (file->failed)
      return ShaleFail(deck->message, "%s:%ld: a zero byte or a failed read; the file is damaged",
                       file->path, file->line);
    if (!files->depth) return false;
    ShaleDeckFileClose(file);
    file = &files->stack[--files->depth];
    deck->name = file->path;
    deck->line = file->line;
  }
  deck->name = file->path;
  deck->line = file->line;
  deck->starts_line = !file->line_has_word;
  deck->quoted = ShaleDeckFileWord(file, deck->word, sizeof deck->word);
  /* Fowler, Noll and Vo's FNV-1a, with each word's closing zero. */
  for (const char *c = deck->word; c == deck->word || c[-1]; c++)
    deck->digest = (deck->digest ^ (unsigned char)*c) * 0x100000001b3U;
  deck->follows = ShaleDeckFileFollows(file);
  return true;
}

static bool Unclosed(const ShaleDeck *deck, const char *keyword)
{
  return ShaleDeckFail(deck, "%s has no closing /; is the file cut short?", keyword);
}

static bool CloseRecord(ShaleDeck *deck, const char *keyword)
{
  while (Advance(deck))
    if (ShaleDeckAtSlash(deck)) return true;
  return Unclosed(deck, keyword);
}

/* Decks from Windows spell names in any letter case. Mends the path, one name after another. */
static bool MatchCase(char *path)
{
  struct stat status;

  for (char *name = path + (*path == '/'); *name && stat(path, &status) != 0;) {
    const size_t length = strcspn(name, "/");
    char folder[PATH_MAX];
    const struct dirent *entry;
    DIR *listing;

    (void)snprintf(folder, sizeof folder, "%.*s.", (int)(name - path), path);
    listing = opendir(folder);
    if (!listing) return false;
    while ((entry = readdir(listing)))
      if (strlen(entry->d_name) == length && !strncasecmp(entry->d_name, name, length)) {
        const bool exact = !strncmp(entry->d_name, name, length);

        memcpy(name, entry->d_name, length);
        if (exact) break;
      }
    (void)closedir(listing);
    name += length + (name[length] == '/');
  }
  return stat(path, &status) == 0;
}

/* As in Eclipse, a path starts from the main file's folder. Failing that, from the including one's.
 */
static bool Resolve(const ShaleDeck *deck, char path[PATH_MAX])
{
  const Files *files = deck->files;
  const char *bases[] = {files->source.path, deck->name}, *rest = deck->word, *alias = "";
  const size_t length = strcspn(rest, "/\\");
  char name[sizeof deck->word + sizeof files->aliases->folder];

  for (int i = 0; deck->word[0] == '$' && i < files->alias_count; i++)
    if (strlen(files->aliases[i].name) == length - 1 &&
        !strncmp(files->aliases[i].name, deck->word + 1, length - 1)) {
      alias = files->aliases[i].folder;
      rest = deck->word + length;
    }
  (void)snprintf(name, sizeof name, "%s%s", alias, rest);
  for (char *c = name; (c = strchr(c, '\\'));) *c = '/';
  for (int i = 0; i < 2; i++) {
    const char *slash = name[0] == '/' ? NULL : strrchr(bases[i], '/');

    if (snprintf(path, PATH_MAX, "%.*s%s", slash ? (int)(slash + 1 - bases[i]) : 0, bases[i],
                 name) < PATH_MAX &&
        MatchCase(path))
      return true;
  }
  return ShaleDeckFail(deck, "INCLUDE: there is no file '%.200s'", name);
}

static void ReadPath(ShaleDeck *deck)
{
  ShaleDeckFile *file = &deck->files->stack[deck->files->depth];

  deck->word[0] = 0;
  if (!ShaleDeckFileSeekWord(file)) return;
  deck->line = file->line;
  ShaleDeckFilePath(file, deck->word, sizeof deck->word);
}

static bool List(ShaleDeckIncluded *included, const char *path)
{
  return !included || (ShaleReserve((void *)&included->paths, &included->capacity, included->count,
                                    sizeof *included->paths) &&
                       (included->paths[included->count++] = strdup(path)));
}

static bool Include(ShaleDeck *deck)
{
  Files *files = deck->files;
  ShaleDeckFile *file;
  char path[PATH_MAX];

  ReadPath(deck);
  if (!deck->word[0]) return ShaleDeckFail(deck, "INCLUDE names no file");
  if (!Resolve(deck, path) || !Advance(deck) || !ShaleDeckAtSlash(deck))
    return Unclosed(deck, "INCLUDE");
  file = &files->stack[files->depth + 1];
  if (files->depth == SHALE_DECK_DEEPEST || ++files->opened > SHALE_DECK_MOST_FILES)
    return ShaleDeckFail(deck, "INCLUDE goes past the limit of %d files deep or %d in all",
                         SHALE_DECK_DEEPEST, SHALE_DECK_MOST_FILES);
  files->depth++;
  if (!ShaleDeckFileOpen(path, NULL, &files->source.options, file, deck->message)) return false;
  for (const ShaleDeckFile *outer = files->stack; outer < file; outer++)
    if (outer->status.st_ino == file->status.st_ino && outer->status.st_dev == file->status.st_dev)
      return ShaleDeckFail(deck, "INCLUDE loops: %.200s includes itself", path);
  if (!List(files->source.included, path)) return ShaleDeckFail(deck, "not enough memory");
  files->bytes += (double)file->status.st_size;
  return files->bytes <= 2 * (double)ShaleMostBytes(&files->source.options) ||
         ShaleDeckFail(deck,
                       "the included files add up to more than the limit of %.0f bytes; "
                       "raise -max_file_size",
                       2 * (double)ShaleMostBytes(&files->source.options));
}

static bool ReadAliases(ShaleDeck *deck)
{
  Files *files = deck->files;

  while (Advance(deck) && !ShaleDeckAtSlash(deck)) {
    if (files->alias_count == MOST_ALIASES)
      return ShaleDeckFail(deck, "PATHS has more than %d names", MOST_ALIASES);
    (void)snprintf(files->aliases[files->alias_count].name, sizeof files->aliases->name, "%.31s",
                   deck->word);
    ReadPath(deck);
    (void)snprintf(files->aliases[files->alias_count++].folder, sizeof files->aliases->folder,
                   "%.511s", deck->word);
    if (!CloseRecord(deck, "PATHS")) return false;
  }
  return deck->word[0] || Unclosed(deck, "PATHS");
}

const char *ShaleDeckNext(ShaleDeck *deck)
{
  while (Advance(deck) && deck->word[0] >= 'A' && deck->starts_line && !deck->quoted &&
         deck->files->source.includes) {
    if (ShaleDeckIs(deck, "INCLUDE")) (void)Include(deck);
    else if (ShaleDeckIs(deck, "PATHS")) (void)ReadAliases(deck);
    else if (ShaleDeckIs(deck, "SKIP|SKIP100"))
      while (Advance(deck) && !(deck->starts_line && ShaleDeckIs(deck, "ENDSKIP"))) continue;
    else if (ShaleDeckIs(deck, "ENDINC"))
      ShaleDeckFileSkipRest(&deck->files->stack[deck->files->depth]);
    else if (!ShaleDeckIs(deck, "SKIP300|ENDSKIP")) break;
  }
  return deck->word;
}

void ShaleDeckSkipTitle(ShaleDeck *deck)
{
  ShaleDeckFile *file = &deck->files->stack[deck->files->depth];

  /* The title may stand on the keyword's own line, or be an empty line. */
  if (!deck->follows) ShaleDeckFileNextLine(file);
  ShaleDeckFileSkipLine(file);
}

bool ShaleDeckSkipRecord(ShaleDeck *deck, const char *keyword)
{
  while (*ShaleDeckNext(deck))
    if (ShaleDeckAtSlash(deck)) return true;
  return Unclosed(deck, keyword);
}

/* What follows the n* of a word, or the whole word. */
static const char *Repeated(const char *word, double *count)
{
  const size_t digits = strspn(word, "0123456789");

  *count = 1;
  if (word[digits] != '*' || (digits && !ShaleTextLeadingNumber(word, count))) return word;
  return word + digits + 1;
}

bool ShaleDeckRun(const ShaleDeck *deck, const char *keyword, double *count, double *value)
{
  const char *number = Repeated(deck->word, count);

  *value = NAN;
  if (!deck->word[0]) return Unclosed(deck, keyword);
  if (*count >= 1 && (!*number || ShaleTextNumber(number, value))) return true;
  return ShaleDeckFail(deck, "'%.60s' in %s is not a number or n*number%s", deck->word, keyword,
                       isalpha((unsigned char)*number) ? "; is the closing / missing?" : "");
}

bool ShaleDeckTake(ShaleDeckNumbers *numbers, size_t count, double values[])
{
  ShaleDeck *deck = numbers->deck;

  for (size_t i = 0; i < count; i++) {
    if (numbers->left == 0) {
      ShaleDeckNext(deck);
      if (ShaleDeckAtSlash(deck))
        return ShaleDeckFail(deck, "%s has too few values for the grid", numbers->keyword);
      if (!ShaleDeckRun(deck, numbers->keyword, &numbers->left, &numbers->value)) return false;
      if (!(fabs(numbers->value) < 1e100))
        return ShaleDeckFail(deck, "'%.60s' in %s is no length", deck->word, numbers->keyword);
    }
    values[i] = numbers->value;
    numbers->left--;
  }
  return true;
}

bool ShaleDeckTakeEnd(ShaleDeckNumbers *numbers)
{
  ShaleDeck *deck = numbers->deck;

  if (!*ShaleDeckNext(deck)) return Unclosed(deck, numbers->keyword);
  return (numbers->left == 0 && ShaleDeckAtSlash(deck)) ||
         ShaleDeckFail(deck, "%s has too many values for the grid, or lacks its closing /",
                       numbers->keyword);
}

bool ShaleDeckRecord(ShaleDeck *deck, const char *keyword, ShaleRecord *record)
{
  *record = (ShaleRecord){0};
  while (*ShaleDeckNext(deck) && !ShaleDeckAtSlash(deck)) {
    double count;
    const char *item = Repeated(deck->word, &count);

    if (count < 1 || strlen(item) >= sizeof record->items[0] || record->count == SHALE_RECORD_ITEMS)
      return ShaleDeckFail(deck, "'%.60s' does not belong in %s; is the closing / missing?",
                           deck->word, keyword);
    for (int i = 0; i < count && record->count < SHALE_RECORD_ITEMS; i++)
      memcpy(record->items[record->count++], item, strlen(item));
  }
  return deck->word[0] || Unclosed(deck, keyword);
}
