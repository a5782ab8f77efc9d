/* Between a serial mesh and a draft. A function that returns false has run out of memory. */
#pragma once
#include "adapt/remesh/draft.h"

/* Takes the cells, and the facets that have a region. unit is the serial mesh's, in metres. */
bool ShaleDraftFromSerial(const ShaleSerialMesh *serial, double unit, ShaleDraft *draft);

/* Completes the features, once the elements have their zones: adds the facets between unlike cells
   and the ridges, and sets each vertex's freedom. A pinned vertex stays pinned. */
bool ShaleDraftFindFeatures(ShaleDraft *draft);

/* A sorted serial mesh. Vertex v becomes new_vertex[v]. The draft has no removed vertices. */
bool ShaleDraftToSerial(const ShaleDraft *draft, double unit, ShaleSerialMesh *serial,
                        int32_t new_vertex[]);
