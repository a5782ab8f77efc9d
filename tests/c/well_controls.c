/* Prints time, kind, pressure and rate of each control of the case's first well. */
#include "case/case.h"

int main(int argc, char **argv)
{
  ShaleCase *description;
  int failed;

  PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
  PetscCall(ShaleCaseCreate(NULL, NULL, &description));
  failed = description->options.message.text[0] || !description->well_count;
  if (failed) (void)fprintf(stderr, "%s\n", description->options.message.text);
  for (size_t i = 0; !failed && i < description->wells->schedule.count; i++) {
    const ShaleControl *control = &description->wells->schedule.controls[i];

    PetscCall(PetscPrintf(PETSC_COMM_WORLD, "%.12e %d %.12e %.12e\n", control->time,
                          (int)control->kind, control->pressure, control->rate));
  }
  PetscCall(ShaleCaseDestroy(&description));
  PetscCall(PetscFinalize());
  return failed;
}
