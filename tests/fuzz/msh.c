/* sources: src/mesh/msh/[a-z]*.c src/mesh/serial/[a-z]*.c  libraries: -lm
   seeds: tests/data/mesh */
/* Any bytes give a message, or else a mesh whose indices are all in range, also once refined. */
#include "mesh/msh/decode.h"
#include "mesh/serial/refine.h"

#include <stdlib.h>
#include <string.h>

static void Require(bool condition)
{
  if (!condition) abort();
}

static void CheckPiece(const ShaleSerialMesh *piece, const ShaleMeshGroups *groups)
{
  for (int32_t i = 0; i < piece->cell_count * (piece->dim + 1); i++) {
    const int32_t facet = piece->facet_region[i], cell = piece->cell_region[i / (piece->dim + 1)];

    Require(piece->cells[i] >= 0 && piece->cells[i] < piece->vertex_count);
    Require(cell >= 0 && cell < groups->region_count);
    Require(groups->regions[cell].location == SHALE_LOCATION_CELL);
    Require(facet >= SHALE_NO_REGION && facet < groups->region_count);
  }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
  const ShaleMshOptions options = {0};
  char *bytes = calloc(size + 1, 1);
  ShaleMessage message = {0};
  ShaleMeshGroups groups = {0};
  ShaleSerialMesh piece = {0};
  bool ok;

  Require(bytes);
  memcpy(bytes, data, size);
  ok = ShaleMshDecode("input", bytes, size, &options, &piece, &groups, &message) &&
       ShaleMeshGroupsChooseFractures(&groups, "input", size % 4 ? "" : "1,f*", &message);
  Require(ok == !message.text[0] && !strchr(message.text, '\n'));
  if (ok) {
    CheckPiece(&piece, &groups);
    Require(ShaleSerialRefine(&piece));
    CheckPiece(&piece, &groups);
  }
  ShaleSerialDestroy(&piece);
  ShaleMeshGroupsDestroy(&groups);
  return 0;
}
