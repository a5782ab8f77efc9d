/* Fractures that come from options rather than from a file. */
#pragma once
#include "mesher/geometry/outline.h"
#include "mesher/network/network.h"
#include "mesher/options.h"

/* -stages: the hydraulic fractures of a horizontal well. */
bool GenerateStages(Network *network, const Options *options, const Box *domain,
                    const Outline *outline);
/* -set_NAME_count: seeded random sets. */
bool GenerateSets(Network *network, const Options *options, const Box *domain,
                  const Outline *outline);
/* -auxiliary_boxes: their sides. */
bool GenerateBoxes(Network *network, const Options *options);
/* -set_NAME_size and -set_NAME_aperture, for sets of any origin. */
bool ApplySetOptions(Network *network, const Options *options);
