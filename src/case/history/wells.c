#include "case/history/wells.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  char text[192];
} Text;

/* Rows that follow each other and name one well alike. */
typedef struct {
  char *key;
  size_t first, end; /* rows */
  size_t leader;     /* the first row of its well */
} Run;

static void *Must(void *memory)
{
  if (!memory) abort();
  return memory;
}

static const char *Cell(const ShaleTable *table, size_t row, int column)
{
  return ShaleTableIsMissing(table, row, column) ? "" : ShaleTableText(table, row, (size_t)column);
}

/* Letters and digits in lower case. Spreadsheets drop leading zeros, and some add ".0". */
static Text Plain(const char *text)
{
  size_t length = strlen(text), count = 0;
  Text plain;

  if (length > 2 && !strcmp(text + length - 2, ".0")) length -= 2;
  for (size_t i = 0; i < length && count + 1 < sizeof plain.text; i++)
    if ((isalnum((unsigned char)text[i]) || (unsigned char)text[i] > 127) &&
        (count || text[i] != '0'))
      plain.text[count++] = (char)tolower((unsigned char)text[i]);
  plain.text[count] = 0;
  return plain;
}

static Text Join(const char *first, const char *joint, const char *second)
{
  Text text;

  (void)snprintf(text.text, sizeof text.text, "%.120s%s%.60s", first,
                 first[0] && second[0] ? joint : "", second);
  return text;
}

static Text NameIn(const ShaleTable *table, const ShaleLayout *layout, size_t row)
{
  const char *name = Cell(table, row, layout->at[SHALE_ROLE_WELL]);
  const char *number = Cell(table, row, layout->at[SHALE_ROLE_NUMBER]);
  const size_t length = strlen(name), digits = strlen(number);

  return Join(name, " ", length > digits && !strcmp(name + length - digits, number) ? "" : number);
}

static Text IdIn(const ShaleTable *table, const ShaleLayout *layout, size_t row)
{
  return Join(Cell(table, row, layout->at[SHALE_ROLE_DISTRICT]), "-",
              Cell(table, row, layout->at[SHALE_ROLE_ID]));
}

/* The last two digits of a 14-digit API number, or of a Canadian UWI, count a well's completions.
   Ids that differ only there are one well's if their names agree; an unbroken number without a name
   might be any serial number. */
static Text KeyOf(const char *id, const char *name, const char *part)
{
  Text key = Plain(part);
  const size_t length = strlen(key.text), digits = strspn(key.text, "0123456789");
  const bool api =
      digits == length && (length == 13 || length == 14) && (name[0] || strchr(id, '-'));
  const bool uwi =
      length >= 16 && key.text[length - 4] == 'w' && isdigit((unsigned char)key.text[length - 3]);

  if (!id[0]) return Join("name", " ", name);
  if (!api && !uwi) return key;
  key.text[length - 2] = 0;
  return Join(key.text, " ", name);
}

static int ByKey(const void *first, const void *second)
{
  const Run *a = first, *b = second;
  const int by_key = strcasecmp(a->key, b->key);

  return by_key ? by_key : (a->first > b->first) - (a->first < b->first);
}

static int ByLeader(const void *first, const void *second)
{
  const Run *a = first, *b = second;

  if (a->leader != b->leader) return a->leader > b->leader ? 1 : -1;
  return (a->first > b->first) - (a->first < b->first);
}

/* A row without an id belongs to the well above, unless it has another name. */
static Run *ListRuns(const ShaleTable *table, const ShaleLayout *layout, size_t *count)
{
  size_t capacity = 0;
  Text last_id = {""}, last_name = {""};
  Run *runs = NULL;

  *count = 0;
  for (size_t row = layout->first_row; row < table->count; row++) {
    const Text id = IdIn(table, layout, row), name = NameIn(table, layout, row);
    const bool same_name = !strcmp(name.text, last_name.text);

    if (*count &&
        (id.text[0] ? same_name && !strcmp(id.text, last_id.text) : same_name || !name.text[0])) {
      if (!id.text[0] && !same_name)
        ShaleNote(table->notices, "%s: a row that names no well belongs to the one above",
                  table->path);
      runs[*count - 1].end = row + 1;
      continue;
    }
    const Text parts = Join(Plain(Cell(table, row, layout->at[SHALE_ROLE_DISTRICT])).text, "x",
                            Plain(Cell(table, row, layout->at[SHALE_ROLE_ID])).text);

    if (!ShaleReserve(&runs, &capacity, *count, sizeof *runs)) abort();
    runs[(*count)++] =
        (Run){Must(strdup(KeyOf(id.text, name.text, parts.text).text)), row, row + 1, row};
    last_id = id;
    last_name = name;
  }
  return runs;
}

static int ByName(const void *first, const void *second)
{
  return strcasecmp((*(ShaleWellHistory *const *)first)->name,
                    (*(ShaleWellHistory *const *)second)->name);
}

/* Wells that share a name get their id after it. */
static void SetApart(ShaleHistory *history)
{
  ShaleWellHistory **sorted = (ShaleWellHistory **)Must(calloc(history->count + 1, sizeof(void *)));

  for (size_t w = 0; w < history->count; w++) sorted[w] = &history->wells[w];
  qsort((void *)sorted, history->count, sizeof(void *), ByName);
  for (size_t first = 0, end = 1; first < history->count; first = end++) {
    while (end < history->count && !strcasecmp(sorted[end]->name, sorted[first]->name)) end++;
    for (size_t w = first; end - first > 1 && w < end; w++) {
      const Text name = Join(sorted[w]->name, " ", sorted[w]->id);

      free(sorted[w]->name);
      sorted[w]->name = Must(strdup(name.text));
    }
  }
  free((void *)sorted);
}

static void AddWell(ShaleHistory *history, const char *name, const char *id)
{
  history->wells[history->count++] =
      (ShaleWellHistory){.name = Must(strdup(name[0] ? name : id)), .id = Must(strdup(id))};
}

void ShaleWellsFind(const ShaleTable *table, const ShaleLayout *layout, ShaleHistory *history,
                    ShaleWellRows *found)
{
  size_t count, wells = (size_t)layout->group_count, placed = 0;
  Run *runs = ListRuns(table, layout, &count);

  if (count) qsort(runs, count, sizeof *runs, ByKey);
  for (size_t r = 0; r < count; r++)
    if (r && !strcasecmp(runs[r].key, runs[r - 1].key)) runs[r].leader = runs[r - 1].leader;
    else wells++;
  if (count) qsort(runs, count, sizeof *runs, ByLeader);
  history->wells = Must(calloc(wells, sizeof *history->wells));
  *found = (ShaleWellRows){Must(calloc(table->count + 1, sizeof(size_t))),
                           Must(calloc(wells + 1, sizeof(size_t)))};
  for (size_t r = 0; r < count; r++) {
    const size_t leader = runs[r].leader;

    if (runs[r].first == leader)
      AddWell(history, NameIn(table, layout, leader).text, IdIn(table, layout, leader).text);
    for (size_t row = runs[r].first; row < runs[r].end; row++) found->rows[placed++] = row;
    found->first[history->count] = placed;
    free(runs[r].key);
  }
  free(runs);
  if (layout->simulated && layout->group_count > 1) {
    for (; history->count; history->count--) {
      free(history->wells[history->count - 1].name);
      free(history->wells[history->count - 1].id);
    }
    for (int g = 1; g < layout->group_count; g++) AddWell(history, layout->groups[g].well, "");
    found->first[1] = placed;
  }
  SetApart(history);
}

bool ShaleWellIs(const ShaleWellHistory *well, const char *text)
{
  const Text plain = Plain(text), id = Plain(well->id);
  const size_t length = strlen(plain.text);

  return !strcasecmp(text, well->name) || (length && !strcmp(plain.text, Plain(well->name).text)) ||
         (length && !strncmp(plain.text, id.text, length) &&
          (!id.text[length] || (length >= 9 && strlen(id.text) == length + 4)));
}
