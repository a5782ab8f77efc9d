/* The domain as the options give it: a box, or an outline. */
#pragma once
#include "mesher/geometry/outline.h"
#include "mesher/network/network.h"
#include "mesher/options.h"
#include "text/notices.h"

/* The dimension that the options settle before any file is read, or 0. */
bool DomainDimension(const Options *options, int *dimension);

/* After the fractures are read from the input, which may be NULL. With an outline, the box is the
   one around it. */
bool DomainSettle(const Options *options, const char *input, Network *network, Box *box,
                  Outline *outline, ShaleNotices *notices);

/* Fails if an edge and a set of fractures would be one group of the mesh. */
bool DomainCheckNames(const Outline *outline, const Network *network, ShaleMessage *message);
