/* Gas flows in cells and in fractures, but not along the lines of a 3D mesh. */
#pragma once
#include "mesh/mesh.h"
#include "text/notices.h"

/* Warns of the groups of lines that may have been meant as channels. */
void ShaleMeshWarnOfChannels(const ShaleMesh *mesh, ShaleNotices *notices);
