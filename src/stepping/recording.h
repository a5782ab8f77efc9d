/* The first steps of a run, kept in memory. A second run of the same case on the same mesh takes
   them from here in place of solving them, so the run that proves an accuracy is not made twice. */
#pragma once
#include "stepping/stepper.h"

typedef struct {
  size_t count, capacity;
  struct ShaleFrame *frames;
  ShaleLinear solver; /* of a whole run, which the second takes over; it owns its KSP and matrix */
} ShaleRecording;

/* Keeps the step that was just taken, while the recording is small enough. */
PetscErrorCode ShaleRecordingAdd(ShaleRecording *recording, const ShaleStepper *stepper);
/* Takes the next step from the recording, if that has it and it ends by this time. Otherwise the
   recording is cleared. */
PetscErrorCode ShaleRecordingPlay(ShaleRecording *recording, ShaleStepper *stepper, PetscReal until,
                                  bool *played);
PetscErrorCode ShaleRecordingClear(ShaleRecording *recording);
