/* Reads the grid of an Eclipse deck or GRDECL file, once to describe it and then for its values. */
#pragma once
#include "case/grid/grid.h"

/* Whether the file is keywords, and not a table. */
bool ShaleGridIsEclipse(const ShaleDeckSource *source);

/* The first reading: checks the whole deck, and fills in what the grid takes from its file. */
bool ShaleEclipseDescribe(ShaleGrid *grid, ShaleMessage *message);

/* Computes the wanted arrays in the set's cells. */
bool ShaleEclipseValues(const ShaleGrid *grid, unsigned wanted, ShaleCells *set,
                        ShaleMessage *message);

/* Has the function read the values of COORD or ZCORN. */
typedef bool (*ShaleKeywordReader)(ShaleDeckNumbers *numbers, void *context);
bool ShaleEclipseKeyword(const ShaleGrid *grid, const char *keyword, ShaleKeywordReader read,
                         void *context, ShaleMessage *message);
