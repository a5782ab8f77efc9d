/* The mesher's options, where they stand in the place of -mesh. */
#pragma once
#include "case/options.h"

/* Whether this option of the mesher says what to mesh, as -fractures and -domain do. */
bool ShaleDescribesGeometry(const ShaleArgument *argument);

/* Records the mesher's options among options->arguments. Returns false, and records none, if none
   of them says what to mesh. */
bool ShaleGeometryRead(ShaleOptions *options);

/* Whether the setting is one of those. */
bool ShaleIsGeometrySetting(const ShaleSetting *setting);
