/* Options in YAML, read as PETSc reads them: nested keys are joined with _, and lists with commas.
 */
#pragma once
#include "text/message.h"

/* Receives each option in turn, with its dash; value is NULL if it has none. */
typedef bool ShaleYamlTake(void *context, const char *name, const char *value, long line);

/* path stands for the text in messages. */
bool ShaleYamlRead(const char *path, const char *text, ShaleYamlTake *take, void *context,
                   ShaleMessage *message);
