/* Writes and reads JSON. In writing, the key is NULL in a list and for the outermost object. */
#pragma once
#include "text/message.h"

#include <stdio.h>

typedef struct {
  FILE *file;
  int depth;
  bool empty; /* the open object or list has no member yet */
} ShaleJson;

void ShaleJsonOpen(ShaleJson *json, const char *key, char bracket);
void ShaleJsonClose(ShaleJson *json, char bracket);
/* null if the value is not finite. */
void ShaleJsonNumber(ShaleJson *json, const char *key, double value);
void ShaleJsonText(ShaleJson *json, const char *key, const char *text);
void ShaleJsonFlag(ShaleJson *json, const char *key, bool value);

/* A value that was read. An object's or a list's members are its items. */
typedef struct ShaleJsonValue {
  char *key;     /* NULL outside an object */
  char *text;    /* NULL unless it is a string */
  double number; /* 1 and 0 for true and false; NaN unless it is one of those or a number */
  size_t count, capacity;
  struct ShaleJsonValue *items;
} ShaleJsonValue;

/* Destroy the root also after a failure. */
bool ShaleJsonRead(const char *path, ShaleJsonValue *root, ShaleMessage *message);
void ShaleJsonDestroy(ShaleJsonValue *root);

/* The member at keys such as "ultimate.p50_mscf". If it or the object is absent, these give NULL or
   NaN. */
const ShaleJsonValue *ShaleJsonAt(const ShaleJsonValue *object, const char *keys);
double ShaleJsonNumberAt(const ShaleJsonValue *object, const char *keys);
const char *ShaleJsonTextAt(const ShaleJsonValue *object, const char *keys);
