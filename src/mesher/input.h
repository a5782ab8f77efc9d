/* The files that the options name, read as the options say. */
#pragma once
#include "mesher/network/network.h"
#include "mesher/options.h"
#include "text/notices.h"

/* The path is that of -fractures, or NULL. */
bool InputReadFractures(const Options *options, const char *path, Network *network,
                        ShaleNotices *notices);
bool InputReadAuxiliary(const Options *options, Network *network, ShaleNotices *notices);
/* Reads -outline_file into lines, in the network's coordinates. A network without points takes the
   outline's unit and coordinate system instead. */
bool InputReadOutline(const Options *options, Network *network, Network *lines,
                      ShaleNotices *notices);
