#include "text/table/words.h"

#include "text/table/columns.h"

#include <ctype.h>
#include <string.h>

ShaleWords ShaleWordsOf(const char *name)
{
  const size_t bare = ShaleNameLength(name);
  ShaleWords words = {" ", "", ""};
  size_t spaced = 1, joined = 0;

  for (size_t i = 0; name[i] && joined + 2 < sizeof words.joined; i++) {
    const unsigned char c = (unsigned char)name[i], before = i ? (unsigned char)name[i - 1] : ' ';

    if (!isalnum(c) && c < 128) continue;
    if (joined && ((!isalnum(before) && before < 128) || (islower(before) && isupper(c))))
      words.spaced[spaced++] = ' ';
    if (i < bare) words.bare[joined] = (char)tolower(c);
    words.spaced[spaced++] = words.joined[joined++] = (char)tolower(c);
  }
  words.spaced[spaced] = ' ';
  return words;
}

static bool Fits(const ShaleWords *words, const char *pattern, size_t length)
{
  const char kind = *pattern;
  const size_t mark = strchr("=*^", kind) != NULL;

  pattern += mark;
  length -= mark;
  if (kind == '^') return !strncmp(words->bare, pattern, length) && !words->bare[length];
  if (kind == '*') return memmem(words->joined, strlen(words->joined), pattern, length);
  for (const char *at = words->spaced; at[1]; at = strchr(at + 1, ' '))
    if (!strncmp(at + 1, pattern, length) && (kind != '=' || at[1 + length] == ' ')) return true;
  return false;
}

bool ShaleWordsHave(const ShaleWords *words, const char *patterns)
{
  for (; words->joined[0] && *patterns; patterns += *patterns == '|') {
    const size_t length = strcspn(patterns, "|");

    if (Fits(words, patterns, length)) return true;
    patterns += length;
  }
  return false;
}
