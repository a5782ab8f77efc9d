/* sources: src/text/workbook/sheet.c  libraries: -lm  seeds: tests/data/text/workbook */
/* Any workbook gives a message, or else a table. Changed bytes would seldom get past a zip
   archive's checksums, so the input is also cut at form feeds into the parts of a sound archive. */
#include "text/table/table.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <zip.h>

static void Require(bool condition)
{
  if (!condition) abort();
}

static void Read(const void *bytes, size_t size, bool pairs)
{
  const ShaleTextOptions options = {.max_bytes = 1 << 20};
  ShaleMessage message = {{0}};
  ShaleTable table;

  Require(ShaleTableDecode("input", bytes, size, &options, &(ShaleTableChoice){.pairs = pairs},
                           &table, &message) != (bool)message.text[0]);
  for (size_t i = 0; i < table.count; i++) {
    Require(table.rows[i].count && (!i || table.rows[i].line > table.rows[i - 1].line));
    for (size_t j = 0; j < table.rows[i].count && j < 64; j++) {
      ShaleMessage cause = {{0}};
      double value;

      Require(ShaleTableQuantity(&table, i, j, SHALE_NUMBER, &value, &cause) !=
              (bool)cause.text[0]);
    }
  }
  ShaleTableDestroy(&table);
}

static zip_source_t *Pack(const uint8_t *data, size_t size)
{
  static const char *const parts[] = {"xl/s0.xml",
                                      "xl/strings.xml",
                                      "xl/styles.xml",
                                      "xl/workbook.xml",
                                      "xl/_rels/workbook.xml.rels",
                                      "_rels/.rels"};
  zip_source_t *source = zip_source_buffer_create(NULL, 0, 0, NULL);
  zip_t *archive = zip_open_from_source(source, ZIP_TRUNCATE, NULL);

  zip_source_keep(source);
  for (size_t i = 0, at = 0; i < sizeof parts / sizeof *parts && at <= size; i++) {
    const uint8_t *end = memchr(data + at, '\f', size - at);
    const size_t length = end ? (size_t)(end - data) - at : size - at;

    Require(zip_file_add(archive, parts[i], zip_source_buffer(archive, data + at, length, 0), 0) >=
            0);
    (void)zip_set_file_compression(archive, i, ZIP_CM_STORE, 0);
    at += length + 1;
  }
  Require(zip_close(archive) == 0);
  return source;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
  zip_source_t *source = Pack(data, size);
  char *bytes = malloc(size + 4096);
  zip_int64_t packed;

  Require(bytes && zip_source_open(source) == 0);
  packed = zip_source_read(source, bytes, size + 4096);
  Read(bytes, (size_t)packed, size % 4 == 0);
  Read(data, size, false);
  (void)zip_source_close(source);
  zip_source_free(source);
  free(bytes);
  return 0;
}
