#pragma once
#include "text/message.h"

/* PETSc parses YAML, but does not say where it fails. This names the line of the common faults:
   tabs, a missing colon, stray indentation, an unclosed quote or bracket. It refuses nothing valid.
 */
bool ShaleYamlCheck(const char *name, const char *text, ShaleMessage *message);
