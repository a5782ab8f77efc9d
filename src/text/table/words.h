/* The words in a column's name, for tables whose names vary too much to list them whole. */
#pragma once
#include <stdbool.h>

/* Of "GasProd (Mcf)": " gas prod mcf ", "gasprodmcf" and "gasprod". */
typedef struct {
  char spaced[256], joined[96], bare[96];
} ShaleWords;

ShaleWords ShaleWordsOf(const char *name);

/* Whether one of the patterns in "cum|=gp|*gas|^rate" fits. A plain one starts a word, one after =
   is a whole word, one after * stands anywhere, and one after ^ is the whole name but its unit. */
bool ShaleWordsHave(const ShaleWords *words, const char *patterns);
