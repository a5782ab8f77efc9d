/* A list of options in the order given, where a later one overrides an earlier one. Options files,
   plain or YAML and in any encoding, are written out in their place. */
#pragma once
#include "text/message.h"

#include <stddef.h>

typedef struct {
  char *name;  /* with its dash */
  char *value; /* NULL if it stands alone */
  int origin;  /* equal for those that stand together in a file or a text; 0 if added by code */
  bool typed;  /* the value was given as this number, in SI */
  double number;
} ShaleArgument;

/* Starts as zeros. */
typedef struct {
  size_t count, capacity;
  ShaleArgument *items;
  size_t folder_count, folder_capacity;
  char **folders; /* those of the options files, the last one read last */
} ShaleArguments;

/* Makes the list from a command line. After a mistake it is empty. */
bool ShaleArgumentsExpand(int argc, char **argv, ShaleArguments *arguments, ShaleMessage *message);
/* Adds the options of a text that is written like an options file. */
bool ShaleArgumentsAddText(ShaleArguments *arguments, const char *text, ShaleMessage *message);

void ShaleArgumentsAdd(ShaleArguments *arguments, const char *name, const char *value);
void ShaleArgumentsAddFolder(ShaleArguments *arguments, const char *folder);
void ShaleArgumentsCopy(const ShaleArguments *arguments, ShaleArguments *copy);
void ShaleArgumentsRemove(ShaleArguments *arguments, size_t index);
void ShaleArgumentsDestroy(ShaleArguments *arguments);

/* The last option of this name, in any case of letters, or its value; NULL if there is none. */
const ShaleArgument *ShaleArgumentsFind(const ShaleArguments *arguments, const char *name);
const char *ShaleArgumentsValue(const ShaleArguments *arguments, const char *name);

/* As PETSc has it: a dash and a letter, but not -inf or -nan. */
bool ShaleIsOptionName(const char *word);
