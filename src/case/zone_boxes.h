/* -rock_NAME_boxes: a zone of many boxes, from a table. */
#pragma once
#include "case/case.h"

/* Replaces each zone that has such a table by one zone for each of its rows. */
void ShaleCaseReadZoneBoxes(ShaleCase *description);
