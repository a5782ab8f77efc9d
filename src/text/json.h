/* Writes JSON. The key is NULL in a list and for the outermost object. */
#pragma once
#include <stdbool.h>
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
