/* Finds options in the table by name, and prints it. */
#pragma once
#include "text/options/table.h"

#include <stdio.h>

#define SHALE_OPTION_LENGTH 320

typedef struct {
  const ShaleOption *option; /* NULL if there is none */
  const ShaleOptionSection *section;
  int name_start, name_length; /* what stands for NAME in the name that was asked for */
} ShaleOptionMatch;

/* Letters may have any case. Of several options with NAME, the one with the longest ending wins. */
ShaleOptionMatch ShaleOptionFind(ShaleProgram program, const char *name);

/* The option that a mistyped name most likely stands for, among the program's and the extra ones,
   which are closed by NULL. Returns how many letters differ: 0 only if the name is exactly right.
 */
int ShaleOptionNearest(ShaleProgram program, const char *const extra[], const char *name,
                       char nearest[SHALE_OPTION_LENGTH]);

void ShaleOptionsPrintHelp(ShaleProgram program, FILE *file);
