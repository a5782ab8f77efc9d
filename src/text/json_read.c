/* JSON is a subset of YAML, so libyaml parses it. */
#include "text/json.h"
#include "text/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <yaml.h>

enum { DEEPEST = 32 };

static void TakeScalar(const yaml_event_t *event, ShaleJsonValue *value)
{
  const char *text = (const char *)event->data.scalar.value;

  if (event->data.scalar.style != YAML_PLAIN_SCALAR_STYLE) value->text = strdup(text);
  else if (!strcmp(text, "true") || !strcmp(text, "false")) value->number = text[0] == 't';
  else if (!ShaleTextNumber(text, &value->number)) value->number = NAN;
}

/* Reads the next value. Returns the type of its first event, which may close an object or a list
   instead, or YAML_NO_EVENT after a fault. */
static yaml_event_type_t Next(yaml_parser_t *parser, int depth, ShaleJsonValue *value)
{
  yaml_event_type_t type;
  yaml_event_t event;

  *value = (ShaleJsonValue){.number = NAN};
  if (depth > DEEPEST || !yaml_parser_parse(parser, &event)) return YAML_NO_EVENT;
  type = event.type;
  if (type == YAML_SCALAR_EVENT) TakeScalar(&event, value);
  yaml_event_delete(&event);
  if (type == YAML_STREAM_START_EVENT || type == YAML_DOCUMENT_START_EVENT)
    return Next(parser, depth, value);
  while (type == YAML_MAPPING_START_EVENT || type == YAML_SEQUENCE_START_EVENT) {
    ShaleJsonValue item;
    yaml_event_type_t inner = Next(parser, depth + 1, &item);

    if (inner == YAML_MAPPING_END_EVENT || inner == YAML_SEQUENCE_END_EVENT) break;
    if (type == YAML_MAPPING_START_EVENT && item.text) {
      char *key = item.text;

      inner = Next(parser, depth + 1, &item);
      item.key = key;
    } else if (type == YAML_MAPPING_START_EVENT) inner = YAML_NO_EVENT;
    if (!ShaleReserve(&value->items, &value->capacity, value->count, sizeof item)) abort();
    value->items[value->count++] = item;
    if (inner == YAML_NO_EVENT) return inner;
  }
  return type;
}

bool ShaleJsonRead(const char *path, ShaleJsonValue *root, ShaleMessage *message)
{
  yaml_parser_t parser;
  char *bytes;
  size_t size;
  bool ok = ShaleBytesRead(path, NULL, &bytes, &size, message);

  *root = (ShaleJsonValue){.number = NAN};
  if (ok && yaml_parser_initialize(&parser)) {
    yaml_parser_set_input_string(&parser, (const unsigned char *)(size ? bytes : ""), size);
    ok = Next(&parser, 0, root) == YAML_MAPPING_START_EVENT ||
         ShaleFail(message, "%s is damaged: it is not a JSON object", path);
    yaml_parser_delete(&parser);
  }
  free(bytes);
  return ok;
}

void ShaleJsonDestroy(ShaleJsonValue *root)
{
  for (size_t i = 0; i < root->count; i++) ShaleJsonDestroy(&root->items[i]);
  free(root->items);
  free(root->key);
  free(root->text);
  *root = (ShaleJsonValue){.number = NAN};
}

const ShaleJsonValue *ShaleJsonAt(const ShaleJsonValue *object, const char *keys)
{
  const size_t length = strcspn(keys, ".");

  for (size_t i = 0; object && i < object->count; i++) {
    const ShaleJsonValue *item = &object->items[i];

    if (item->key && !strncmp(item->key, keys, length) && !item->key[length])
      return keys[length] ? ShaleJsonAt(item, keys + length + 1) : item;
  }
  return NULL;
}

double ShaleJsonNumberAt(const ShaleJsonValue *object, const char *keys)
{
  const ShaleJsonValue *value = ShaleJsonAt(object, keys);

  return value ? value->number : NAN;
}

const char *ShaleJsonTextAt(const ShaleJsonValue *object, const char *keys)
{
  const ShaleJsonValue *value = ShaleJsonAt(object, keys);

  return value ? value->text : NULL;
}
