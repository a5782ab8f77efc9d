/* -stage_table: hydraulic fractures of several wells and lengths, beside the map of -fractures. */
#pragma once
#include "mesher/network/network.h"
#include "mesher/options.h"
#include "text/notices.h"

/* Each row is a vertical fracture from x0,y0 to x1,y1, as high as the domain. */
bool StageTableRead(Network *network, const Options *options, const Box *domain,
                    ShaleNotices *notices);
