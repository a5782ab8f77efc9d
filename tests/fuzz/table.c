/* sources: src/text/table/table.c  libraries: -lm
   seeds: tests/data/text/table tests/data/text/inputs */
/* Any bytes give a message, or else a table whose numbers are those of its text. */
#include "text/table/table.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>

static void Check(const ShaleTable *table)
{
  for (size_t i = 0; i < table->count; i++) {
    const ShaleRow *row = &table->rows[i];

    if (!row->count || (i && row->line <= row[-1].line)) abort();
    for (size_t j = 0; j < row->count; j++) {
      const ShaleDimension dimension = (ShaleDimension)((i + j) % (SHALE_BYTES + 1));
      ShaleMessage message = {{0}};
      double value;

      if (ShaleTextNumber(row->fields[j].text, &value) ? value != row->fields[j].number
                                                       : !isnan(row->fields[j].number))
        abort();
      if (ShaleTableQuantity(table, i, j, dimension, &value, &message) ? !isfinite(value)
                                                                       : !message.text[0])
        abort();
    }
  }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
  ShaleMessage message = {{0}};
  ShaleTable table;
  char *text;

  if (ShaleTextDecode("input", data, size, NULL, &text, &message) &&
      ShaleTableParse("input", text, &table, &message)) {
    Check(&table);
    ShaleTableDestroy(&table);
  } else if (!message.text[0]) abort();
  free(text);
  return 0;
}
