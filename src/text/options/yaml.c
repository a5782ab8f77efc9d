#include "text/options/yaml.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <yaml.h>

/* Aliases let a short text stand for an endless tree, so the walk is limited as the text is. */
enum { DEEPEST = 64, MOST_NODES = 50000, LONGEST_NAME = 250, LONGEST_LIST = 1 << 20 };

#define WANTS_PAIR "YAML wants 'name: value', with a space after the colon"
#define TOO_LARGE "this YAML is too long or too deeply nested for a list of options"

typedef struct {
  const char *path, *text;
  yaml_document_t document;
  int depth, nodes;
  ShaleYamlTake *take;
  void *context;
  ShaleMessage *message;
} Reader;

static bool Fault(const Reader *reader, yaml_mark_t mark, const char *cause)
{
  return ShaleFail(reader->message, "%s:%zu: %s", reader->path, mark.line + 1, cause);
}

static bool StartsWithTab(const char *text, size_t line)
{
  for (; line && text; line--) text = strchr(text, '\n') ? strchr(text, '\n') + 1 : NULL;
  return text && text[strspn(text, " ")] == '\t';
}

/* Words the common faults for someone who does not know YAML's grammar. */
static bool Explain(const Reader *reader, const yaml_parser_t *parser)
{
  const char *problem = parser->problem ? parser->problem : "not enough memory";
  const char *context = parser->context ? parser->context : "";

  if (StartsWithTab(reader->text, parser->problem_mark.line))
    return Fault(reader, parser->problem_mark, "YAML is indented with spaces, not tabs");
  if (strstr(context, "simple key")) return Fault(reader, parser->context_mark, WANTS_PAIR);
  if (strstr(context, "flow sequence") || strstr(context, "flow mapping"))
    return Fault(reader, parser->context_mark, "a bracket opens here and never closes");
  if (strstr(context, "quoted scalar") && strstr(problem, "unexpected"))
    return Fault(reader, parser->context_mark, "a quote opens here and never closes");
  if (strstr(problem, "mapping values") || strstr(problem, "expected key"))
    return Fault(reader, parser->problem_mark,
                 "this line's indentation matches none of the lines above, or its value needs "
                 "quotes");
  return Fault(reader, parser->problem_mark, problem);
}

static const char *Text(const yaml_node_t *node)
{
  return (const char *)node->data.scalar.value;
}

/* NULL once the walk has gone on for too long. */
static const yaml_node_t *Node(Reader *reader, int index)
{
  const yaml_node_t *node = yaml_document_get_node(&reader->document, index);

  if (++reader->nodes <= MOST_NODES && reader->depth <= DEEPEST) return node;
  Fault(reader, node->start_mark, TOO_LARGE);
  return NULL;
}

static bool Take(const Reader *reader, const char *name, const char *value, const yaml_node_t *at)
{
  return reader->take(reader->context, name, *value ? value : NULL, (long)at->start_mark.line + 1);
}

static bool ReadMapping(Reader *reader, const char *prefix, const yaml_node_t *mapping);

/* An item that is a mapping of one key adds that key to the list, and its options under it. */
static bool ReadItem(Reader *reader, const char *prefix, const yaml_node_t *item, const char **word)
{
  const yaml_node_pair_t *pairs = item->data.mapping.pairs.start;

  *word = item->type == YAML_SCALAR_NODE ? Text(item) : "";
  if (item->type == YAML_SCALAR_NODE) return true;
  if (item->type != YAML_MAPPING_NODE || item->data.mapping.pairs.top - pairs > 1)
    return Fault(reader, item->start_mark, "a list holds plain values, or one 'name:' an item");
  if (!ReadMapping(reader, prefix, item)) return false;
  if (item->data.mapping.pairs.top > pairs)
    *word = Text(yaml_document_get_node(&reader->document, pairs->key));
  if (!strncmp(*word, "$$", 2)) *word = "";
  return true;
}

static bool ReadList(Reader *reader, const char *name, const char *prefix, const yaml_node_t *list)
{
  char *value = NULL;
  size_t length;
  FILE *stream = open_memstream(&value, &length);
  bool ok = stream != NULL;

  for (const int *index = list->data.sequence.items.start;
       ok && index < list->data.sequence.items.top; index++) {
    const yaml_node_t *item = Node(reader, *index);
    const char *word;

    ok = item && ReadItem(reader, prefix, item, &word);
    if (ok && *word) (void)fprintf(stream, "%s%s", ftell(stream) ? "," : "", word);
    if (ftell(stream) > LONGEST_LIST) ok = Fault(reader, list->start_mark, TOO_LARGE);
  }
  ok = stream && !fclose(stream) && ok && Take(reader, name, value, list);
  free(value);
  return ok || Fault(reader, list->start_mark, "not enough memory");
}

static bool Merge(Reader *reader, const char *prefix, const yaml_node_t *value)
{
  if (value->type != YAML_SEQUENCE_NODE) return ReadMapping(reader, prefix, value);
  for (const int *index = value->data.sequence.items.start; index < value->data.sequence.items.top;
       index++) {
    const yaml_node_t *item = Node(reader, *index);

    if (!item || !ReadMapping(reader, prefix, item)) return false;
  }
  return true;
}

/* A key that starts with $$ names no option: it carries an anchor, or a file to include. */
static bool ReadPair(Reader *reader, const char *prefix, const yaml_node_t *key,
                     const yaml_node_t *value)
{
  char name[LONGEST_NAME + 1], longer[LONGEST_NAME + 2];

  if (key->type != YAML_SCALAR_NODE || !*Text(key))
    return Fault(reader, key->start_mark, WANTS_PAIR);
  if (!strcmp(Text(key), "<<")) return Merge(reader, prefix, value);
  if (!strncmp(Text(key), "$$", 2))
    return value->type != YAML_SCALAR_NODE || !strstr((const char *)value->tag, "!include") ||
           Take(reader, "-options_file_yaml", Text(value), key);
  if (*Text(key) == '-')
    return Fault(reader, key->start_mark, "in YAML an option's name has no dash before it");
  if (snprintf(name, sizeof name, "%s%s", prefix, Text(key)) > LONGEST_NAME)
    return Fault(reader, key->start_mark, "this option's name is too long");
  if (value->type == YAML_SCALAR_NODE) return Take(reader, name, Text(value), key);
  (void)snprintf(longer, sizeof longer, "%s_", name);
  return value->type == YAML_MAPPING_NODE ? ReadMapping(reader, longer, value)
                                          : ReadList(reader, name, longer, value);
}

static bool ReadMapping(Reader *reader, const char *prefix, const yaml_node_t *mapping)
{
  bool ok = true;

  if (mapping->type == YAML_SCALAR_NODE && !*Text(mapping)) return true;
  if (mapping->type != YAML_MAPPING_NODE) return Fault(reader, mapping->start_mark, WANTS_PAIR);
  reader->depth++;
  for (const yaml_node_pair_t *pair = mapping->data.mapping.pairs.start;
       ok && pair < mapping->data.mapping.pairs.top; pair++) {
    const yaml_node_t *key = Node(reader, pair->key), *value = Node(reader, pair->value);

    ok = key && value && ReadPair(reader, prefix, key, value);
  }
  reader->depth--;
  return ok;
}

/* A first pass, since libyaml takes quadratic time to load deep nesting or many anchors. */
static bool CheckSize(Reader *reader, yaml_parser_t *parser)
{
  for (int events = 0, depth = 0;; events++) {
    yaml_event_t event;

    if (!yaml_parser_parse(parser, &event)) return Explain(reader, parser);
    const yaml_event_type_t type = event.type;
    const yaml_mark_t mark = event.start_mark;

    yaml_event_delete(&event);
    depth += (type == YAML_MAPPING_START_EVENT || type == YAML_SEQUENCE_START_EVENT) -
             (type == YAML_MAPPING_END_EVENT || type == YAML_SEQUENCE_END_EVENT);
    if (depth > DEEPEST || events > MOST_NODES) return Fault(reader, mark, TOO_LARGE);
    if (type == YAML_STREAM_END_EVENT) return true;
  }
}

static bool ReadDocuments(Reader *reader, yaml_parser_t *parser)
{
  bool ok = true;

  for (bool more = true; ok && more;) {
    if (!yaml_parser_load(parser, &reader->document)) return Explain(reader, parser);
    const yaml_node_t *root = yaml_document_get_root_node(&reader->document);

    more = root != NULL;
    ok = !root || ReadMapping(reader, "-", root);
    yaml_document_delete(&reader->document);
  }
  return ok;
}

static bool Parse(Reader *reader, bool (*pass)(Reader *, yaml_parser_t *))
{
  yaml_parser_t parser;
  bool ok;

  if (!yaml_parser_initialize(&parser)) return ShaleFail(reader->message, "not enough memory");
  yaml_parser_set_input_string(&parser, (const unsigned char *)reader->text, strlen(reader->text));
  ok = pass(reader, &parser);
  yaml_parser_delete(&parser);
  return ok;
}

bool ShaleYamlRead(const char *path, const char *text, ShaleYamlTake *take, void *context,
                   ShaleMessage *message)
{
  Reader reader = {
      .path = path, .text = text, .take = take, .context = context, .message = message};

  return Parse(&reader, CheckSize) && Parse(&reader, ReadDocuments);
}
