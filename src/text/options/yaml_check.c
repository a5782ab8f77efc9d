#include "text/options/yaml_check.h"

#include <string.h>

enum { DEEPEST = 64 };

typedef struct {
  const char *name, *at;
  long line;
  size_t levels[DEEPEST]; /* the columns of the open mappings and lists */
  int depth;
  bool after_value; /* the last line ended in a value, so nothing can nest under it */
  bool give_up;     /* at a rare form, which is left to the parser */
  ShaleMessage *message;
} Scan;

static bool Fault(const Scan *scan, long line, const char *cause)
{
  return ShaleFail(scan->message, "%s:%ld: %s", scan->name, line, cause);
}

static bool IsBreak(char c)
{
  return !c || c == ' ' || c == '\t' || c == '\n';
}

static bool SkipQuoted(Scan *scan)
{
  const long line = scan->line;
  const char quote = *scan->at++;

  for (; *scan->at && (*scan->at != quote || (quote == '\'' && scan->at[1] == quote)); scan->at++) {
    if (scan->at[1] && *scan->at == (quote == '"' ? '\\' : quote)) scan->at++;
    scan->line += *scan->at == '\n';
  }
  if (!*scan->at) return Fault(scan, line, "a quote opens here and never closes");
  scan->at++;
  return true;
}

static bool SkipBrackets(Scan *scan)
{
  const long line = scan->line;
  long open = 0;

  do {
    const char c = *scan->at;

    if (!c) return Fault(scan, line, "a bracket opens here and never closes");
    if ((c == '"' || c == '\'') && strchr(" \t\n,[{:", scan->at[-1])) {
      if (!SkipQuoted(scan)) return false;
    } else if (c == '#' && IsBreak(scan->at[-1])) scan->at += strcspn(scan->at, "\n");
    else {
      open += (c == '[' || c == '{') - (c == ']' || c == '}');
      scan->line += *scan->at++ == '\n';
    }
  } while (open);
  return true;
}

/* Steps over a key or a value, up to a key's colon, a comment or the end of the line. */
static bool SkipNode(Scan *scan, bool *empty)
{
  scan->at += strspn(scan->at, " \t");
  while (*scan->at == '&' || *scan->at == '!') {
    scan->at += strcspn(scan->at, " \n");
    scan->at += strspn(scan->at, " ");
  }
  *empty = !*scan->at || *scan->at == '\n' || *scan->at == '#';
  if (*empty) return true;
  scan->give_up |= strchr("|>?", *scan->at) != NULL;
  if (strchr("\"'", *scan->at) && !SkipQuoted(scan)) return false;
  if (*scan->at && strchr("[{", *scan->at) && !SkipBrackets(scan)) return false;
  while (*scan->at && *scan->at != '\n' && !(*scan->at == ':' && IsBreak(scan->at[1])) &&
         !(*scan->at == '#' && IsBreak(scan->at[-1])))
    scan->at++;
  return true;
}

static bool Enter(Scan *scan, size_t column)
{
  const int before = scan->depth;

  while (scan->depth && scan->levels[scan->depth - 1] > column) scan->depth--;
  if (scan->depth && scan->levels[scan->depth - 1] == column) return true;
  if (scan->depth < before || scan->after_value)
    return Fault(scan, scan->line, "this line's indentation matches none of the lines above");
  if (scan->depth == DEEPEST) scan->give_up = true;
  else scan->levels[scan->depth++] = column;
  return true;
}

static bool CheckLine(Scan *scan)
{
  const char *start = scan->at;
  size_t column = strspn(start, " ");
  bool empty, deeper = !scan->depth || column > scan->levels[scan->depth - 1];

  if (start[0] == '\t') return Fault(scan, scan->line, "YAML is indented with spaces, not tabs");
  for (; start[column] == '-' && IsBreak(start[column + 1]); deeper = true) {
    if (deeper && scan->after_value) return scan->give_up = true; /* a value that goes on */
    if (!Enter(scan, column)) return false;
    scan->after_value = false;
    column += 1 + strspn(start + column + 1, " ");
  }
  scan->at += column;
  if (!SkipNode(scan, &empty)) return false;
  if (scan->give_up) return true;
  if (*scan->at != ':') {
    if (!deeper || (!scan->depth && !empty && start[column] != '{'))
      return Fault(scan, scan->line, "YAML wants 'name: value', with a space after the colon");
    scan->after_value = !empty;
    return true;
  }
  if (!Enter(scan, column)) return false;
  if (start[column] == '-')
    return Fault(scan, scan->line, "in YAML an option's name has no dash before it");
  scan->at++;
  if (!SkipNode(scan, &empty)) return false;
  scan->after_value = !empty;
  return *scan->at != ':' ||
         Fault(scan, scan->line, "a second colon; give each option a line, or quote the value");
}

bool ShaleYamlCheck(const char *name, const char *text, ShaleMessage *message)
{
  Scan scan = {.name = name, .at = text, .line = 1, .message = message};

  for (; *scan.at && !scan.give_up; scan.line++) {
    const char first = scan.at[strspn(scan.at, " \t")];

    if (!strncmp(scan.at, "---", 3) || !strncmp(scan.at, "...", 3)) {
      scan.depth = 0;
      scan.after_value = false;
      scan.give_up = scan.at[3 + strspn(scan.at + 3, " ")] != '\n';
    } else if (first && !strchr("\n#%", first) && !CheckLine(&scan)) return false;
    scan.at += strcspn(scan.at, "\n");
    scan.at += *scan.at == '\n';
  }
  return true;
}
