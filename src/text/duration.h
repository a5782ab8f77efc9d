/* A time for people to read, in s, day or yr. */
#pragma once

typedef struct {
  char text[32];
} ShaleDuration;

ShaleDuration ShaleSpellDuration(double seconds, int digits);
