#pragma once
#include "mesh/msh/decode.h"

/* ShaleMshDecode of a file, in any text encoding. */
bool ShaleMshRead(const char *path, const ShaleMshOptions *options, ShaleSerialMesh *serial,
                  ShaleMeshGroups *groups, ShaleMessage *message);
