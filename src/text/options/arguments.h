/* A command line with its options files written out in place, so that they may have any encoding
   and a later option overrides an earlier one. */
#pragma once
#include "text/message.h"

typedef struct {
  int count;
  char **words; /* as argv; a YAML file becomes -options_string_yaml TEXT */
  int folder_count;
  char **folders; /* those of the options files, in the order read */
} ShaleArguments;

bool ShaleArgumentsExpand(int argc, char **argv, ShaleArguments *arguments, ShaleMessage *message);
void ShaleArgumentsDestroy(ShaleArguments *arguments);
