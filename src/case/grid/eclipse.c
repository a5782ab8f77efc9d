/* A property grid as Eclipse keywords. A keyword that could change a value and is not understood
   is refused, not skipped. */
#include "case/grid/eclipse.h"
#include "text/units.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  const char *name, *at;
  long line;
  char word[96]; /* "" at the end of the text */
  size_t max_cells;
  ShaleGrid *grid;
  ShaleMessage *message;
} Deck;

static const char *const properties[] = {"PERMX", "PERMY", "PERMZ", "PORO", NULL};
static const char *const shapes[] = {"DIMENS", "SPECGRID", NULL};
static const char *const spacings[] = {"DX", "DY", "DZ", "DXV", "DYV", "DZV", NULL};
static const char *const without_data[] = {"RUNSPEC", "GRID",   "ECHO", "NOECHO", "INIT", "FIELD",
                                           "METRIC",  "ENDBOX", "END",  "```",    NULL};
static const char *const without_effect[] = {"TOPS",   "GRIDUNIT", "MAPUNITS", "SATNUM",
                                             "FIPNUM", "PVTNUM",   "EQLNUM",   NULL};

static int IndexOf(const char *word, const char *const *list)
{
  for (int i = 0; list[i]; i++)
    if (!strcasecmp(word, list[i])) return i;
  return -1;
}

static void SkipSpace(Deck *deck)
{
  for (;;) {
    if (!strncmp(deck->at, "--", 2) || *deck->at == '#') deck->at += strcspn(deck->at, "\n");
    else if (!strncmp(deck->at, "\xC2\xA0", 2)) deck->at += 2;
    else if (*deck->at && strchr(" \t\f\n'\"", *deck->at)) deck->line += *deck->at++ == '\n';
    else return;
  }
}

/* What follows a slash on its line is a comment. */
static const char *Next(Deck *deck)
{
  size_t length = 0;

  SkipSpace(deck);
  if (*deck->at == '/') {
    deck->at += strcspn(deck->at, "\n");
    deck->word[length++] = '/';
  }
  for (; !strchr(" \t\f\n'\"/", *deck->at) && strncmp(deck->at, "--", 2) != 0 &&
         strncmp(deck->at, "\xC2\xA0", 2) != 0;
       deck->at++) {
    if (length + 1 < sizeof deck->word) deck->word[length++] = *deck->at;
    else deck->word[length - 1] = '~'; /* cut short, so it must not pass for a number */
  }
  deck->word[length] = 0;
  return deck->word;
}

/* A table with a column PERMX or PORO starts with such a word too, but has no closing slash. */
bool ShaleGridIsEclipse(const char *text)
{
  Deck deck = {.at = text};
  bool keyword = false, slash = false;

  while (*Next(&deck) && !(keyword && slash)) {
    const char *rest = deck.at + strspn(deck.at, " \t");
    const bool heads_data = !isalpha((unsigned char)*rest) && *rest != '(' && *rest != '[';

    if (IndexOf(deck.word, shapes) >= 0) return true;
    if (IndexOf(deck.word, properties) >= 0 && heads_data) {
      if (!strncmp(text, "--", 2) || (!keyword && deck.at == text + strlen(deck.word) &&
                                      *rest == '\n' && isupper((unsigned char)*text)))
        return true;
      keyword = true;
    }
    slash |= keyword && (deck.word[0] == '/' || strchr(deck.word, '*'));
  }
  return keyword && slash;
}

static bool Unclosed(const Deck *deck, const char *keyword)
{
  return ShaleFail(deck->message, "%s:%ld: %s has no closing /; is the file cut short?", deck->name,
                   deck->line, keyword);
}

static bool SkipRecord(Deck *deck, const char *keyword)
{
  while (*Next(deck) != '/')
    if (!deck->word[0]) return Unclosed(deck, keyword);
  return true;
}

/* The current word as value or n*value. */
static bool ReadRun(const Deck *deck, const char *keyword, double *count, double *value)
{
  const char *word = deck->word;
  const size_t digits = strspn(word, "0123456789");

  *count = 1;
  if (!word[0]) return Unclosed(deck, keyword);
  if (digits && word[digits] == '*' && ShaleTextLeadingNumber(word, count)) word += digits + 1;
  if (*count >= 1 && ShaleTextNumber(word, value)) return true;
  return ShaleFail(deck->message, "%s:%ld: '%s' in %s is not a number or n*number%s", deck->name,
                   deck->line, deck->word, keyword,
                   isalpha((unsigned char)word[0]) ? "; is the closing / missing?" : "");
}

static bool ReadShape(Deck *deck, const char *keyword)
{
  size_t cells[3];
  double count, value;

  for (int d = 0; d < 3;) {
    Next(deck);
    if (!ReadRun(deck, keyword, &count, &value)) return false;
    if (value < 1 || value > 1e15 || value != floor(value))
      return ShaleFail(deck->message, "%s:%ld: %s needs three whole, positive numbers", deck->name,
                       deck->line, keyword);
    for (int i = 0; i < count && d < 3; i++) cells[d++] = (size_t)value;
  }
  return SkipRecord(deck, keyword) &&
         ShaleGridSetShape(deck->grid, cells, deck->name, deck->message);
}

/* The grid is stretched over a box, which is right for equal cells only. */
static bool CheckSpacing(Deck *deck, const char *keyword)
{
  double count, value = 0, first = NAN;

  while (*Next(deck) != '/') {
    if (!ReadRun(deck, keyword, &count, &value)) return false;
    if (isnan(first)) first = value;
    if (fabs(value - first) > 1e-6 * fabs(first))
      return ShaleFail(
          deck->message,
          "%s:%ld: %s gives cells of unequal size; export the grid as a table with the "
          "cell centres x,y,z",
          deck->name, deck->line, keyword);
  }
  return true;
}

static double *Allocate(Deck *deck, int property)
{
  const double size = ShaleGridSize(deck->grid->cells);
  double **values = ShaleGridProperty(deck->grid, property);

  if (size == 0)
    ShaleFail(deck->message, "%s:%ld: no DIMENS comes before %s; give -grid_cells nx,ny[,nz]",
              deck->name, deck->line, properties[property]);
  else if (size > (double)deck->max_cells)
    ShaleFail(deck->message,
              "%s:%ld: %.0f cells are more than the limit of %zu; raise -max_file_size", deck->name,
              deck->line, size, deck->max_cells);
  else {
    if (!*values) *values = calloc((size_t)size, sizeof(double));
    if (!*values) ShaleFail(deck->message, "%s: not enough memory to read it", deck->name);
    return *values;
  }
  return NULL;
}

static bool ReadProperty(Deck *deck, int property)
{
  const char *keyword = properties[property];
  const size_t *cells = deck->grid->cells;
  const double size = ShaleGridSize(cells);
  double *values = Allocate(deck, property);
  double found = 0, count, value = 0, scale = 1;

  if (!values) return false;
  if (property != SHALE_GRID_POROSITY)
    (void)ShaleUnitConvert("mD", SHALE_PERMEABILITY, &scale, deck->message);
  while (*Next(deck) != '/') {
    if (!ReadRun(deck, keyword, &count, &value) ||
        !ShaleGridCheckValue(property, scale * value, deck->name, deck->line, deck->message))
      return false;
    for (size_t i = 0; found + count <= size && (double)i < count; i++)
      values[(size_t)found + i] = scale * value;
    found += count;
  }
  if (found == size) return true;
  return ShaleFail(deck->message,
                   "%s:%ld: %s has %.15g values, but the grid has %zu x %zu x %zu cells; check "
                   "-grid_cells",
                   deck->name, deck->line, keyword, found, cells[0], cells[1], cells[2]);
}

/* One record of COPY (from, to) or of MULTIPLY (property, factor), from the current word on. */
static bool ReadOperation(Deck *deck, bool copy)
{
  const int from = IndexOf(deck->word, properties);
  const double *source = from < 0 ? NULL : *ShaleGridProperty(deck->grid, from);
  const char *second = Next(deck);
  const int to = copy ? IndexOf(second, properties) : from;
  double factor = 1, *target;

  if (!source || to < 0 || (from == SHALE_GRID_POROSITY) != (to == SHALE_GRID_POROSITY) ||
      (!copy && !ShaleTextNumber(second, &factor)) || *Next(deck) != '/')
    return ShaleFail(deck->message, "%s:%ld: only whole arrays given above can be %s, as in '%s /'",
                     deck->name, deck->line, copy ? "copied" : "multiplied",
                     copy ? "PERMX PERMY" : "PERMZ 0.1");
  target = Allocate(deck, to);
  for (size_t i = 0; target && (double)i < ShaleGridSize(deck->grid->cells); i++) {
    target[i] = factor * source[i];
    if (!ShaleGridCheckValue(to, target[i], deck->name, deck->line, deck->message)) return false;
  }
  return target;
}

static bool ReadKeyword(Deck *deck)
{
  char keyword[sizeof deck->word];
  const bool copy = !strcasecmp(deck->word, "COPY");

  memcpy(keyword, deck->word, sizeof keyword);
  if (keyword[0] == '/' || IndexOf(keyword, without_data) >= 0) return true;
  if (IndexOf(keyword, without_effect) >= 0) return SkipRecord(deck, keyword);
  if (IndexOf(keyword, shapes) >= 0) return ReadShape(deck, keyword);
  if (IndexOf(keyword, spacings) >= 0) return CheckSpacing(deck, keyword);
  if (IndexOf(keyword, properties) >= 0) return ReadProperty(deck, IndexOf(keyword, properties));
  if (!copy && strcasecmp(keyword, "MULTIPLY") != 0)
    return ShaleFail(deck->message,
                     "%s:%ld: '%s' is not read; keep DIMENS, PORO, PERMX, PERMY, PERMZ, COPY and "
                     "MULTIPLY, and start comments with --",
                     deck->name, deck->line, keyword);
  while (*Next(deck) != '/') {
    if (!deck->word[0]) return Unclosed(deck, keyword);
    if (!ReadOperation(deck, copy)) return false;
  }
  return true;
}

bool ShaleGridParseEclipse(const char *name, const char *text, size_t max_cells, ShaleGrid *grid,
                           ShaleMessage *message)
{
  Deck deck = {name, text, 1, "", max_cells, grid, message};

  grid->from_top = true;
  while (*Next(&deck))
    if (!ReadKeyword(&deck)) return false;
  return true;
}
