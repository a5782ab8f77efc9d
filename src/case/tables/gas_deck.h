/* A gas's properties from Eclipse's keyword PVDG or PVZG, alone or within a deck. */
#pragma once
#include "case/tables/gas_rows.h"
#include "text/deck/deck.h"

/* Whether the text is keywords, and not a table. */
bool ShaleGasIsDeck(const char *text);

/* units is field, metric, lab or si, or NULL; region counts from 1, and 0 is the first. */
bool ShaleGasDeckRead(const ShaleDeckSource *source, const char *units, int region,
                      double temperature, ShaleGasRows *rows, ShaleMessage *message);
