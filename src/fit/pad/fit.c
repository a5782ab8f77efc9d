#include "fit/pad/fit.h"
#include "fit/pad/joint.h"
#include "fit/report/write.h"

enum { FEW_PARAMETERS = 4 };

/* The best fit's gas over the well's whole life, against what it would give among twins. */
static double ShareKept(const FitMatch *match)
{
  double gas = 0, among_twins = 0;

  for (int row = 0; row < match->history->rows.count; row++) {
    gas += match->gas[row];
    among_twins += match->gas[row] / match->scaling[row];
  }
  return gas / among_twins;
}

static const char *FolderOf(const FitPadMember *well)
{
  return strrchr(well->fit->job.folder, '/') + 1;
}

static void WriteSummary(void *context, FILE *file)
{
  const FitJoint *joint = context;
  const FitPadWells *pad = &joint->pad;
  ShaleJson json = {.file = file};

  ShaleJsonOpen(&json, NULL, '{');
  ShaleJsonText(&json, "first", FolderOf(&pad->wells[pad->first]));
  ShaleJsonOpen(&json, "wells", '[');
  for (const FitPadMember *well = pad->wells; well < pad->wells + pad->count; well++) {
    ShaleJsonOpen(&json, NULL, '{');
    ShaleJsonText(&json, "well", well->fit->name);
    ShaleJsonText(&json, "folder", FolderOf(well));
    ShaleJsonNumber(&json, "offset_ft", well->row->offset / FIT_FOOT);
    ShaleJsonNumber(&json, "start_day", well->start / FIT_DAY);
    ShaleJsonNumber(&json, "interference", ShareKept(&well->fit->match));
    ShaleJsonClose(&json, '}');
  }
  ShaleJsonClose(&json, ']');
  ShaleJsonNumber(&json, "pad_runs", joint->slices.count);
  ShaleJsonNumber(&json, "resumed_pad_runs", joint->slices.resumed);
  ShaleJsonClose(&json, '}');
  (void)fputc('\n', file);
}

PetscErrorCode FitPadFit(FitJob *job, int count, const FitPadMember wells[], bool quiet)
{
  FitJoint *joint = FitAllocate(job, 1, sizeof *joint);

  PetscFunctionBeginUser;
  FitPadWellsFind(job, count, wells, &joint->pad);
  PetscCall(ShaleRaise(job->comm, &job->message));
  for (int side = 0; side < 2; side++) {
    const FitPadMember *outer = &joint->pad.wells[side * (count - 1)];

    if (isnan(outer->beyond))
      ShaleNote(
          &job->notices,
          "Untouched rock is taken to lie beyond %s; its -well_spacing would put more wells there",
          outer->fit->name);
    else
      ShaleNote(&job->notices,
                "More wells like %s are taken to lie beyond it, at its -well_spacing of %.5g ft",
                outer->fit->name, outer->beyond / FIT_FOOT);
  }
  if (!quiet)
    PetscCall(PetscPrintf(job->comm, "Fitting %d parameters to the pad's %d wells together ...\n",
                          FitPadScoreCount(&joint->pad), count));
  joint->slices.journal.path = FitFormat(job, "%s/" FIT_JOURNAL, job->folder);
  PetscCall(FitJointFind(joint));
  for (int w = 0; w < count; w++) {
    wells[w].fit->match_runs = wells[w].fit->runs.count;
    ShaleNote(
        &wells[w].fit->job.notices,
        "Fitted with its pad. Its true neighbours leave it %.0f %% of the gas that it would give "
        "among twins that start with it; best.opts is that of the twins",
        100 * ShareKept(&wells[w].fit->match));
  }
  PetscCall(FitJointSample(joint));
  FitJournalClose(&joint->slices.journal);
  for (int w = 0; w < count && joint->slices.failed; w++)
    ShaleWarn(&wells[w].fit->job.notices, "runs_failed",
              "%d runs of the pad failed, which may narrow the ranges. One said: %s",
              joint->slices.failed, joint->slices.failure.text);
  for (int w = 0; w < count && joint->pad.size <= FEW_PARAMETERS; w++)
    ShaleWarn(&wells[w].fit->job.notices, "pad_few_parameters",
              "With so few parameters fitted, they make up for the errors of the pad's model, and "
              "can lie far outside their ranges. Leave out -fit, or name more");
  if (!job->rank) FitWriteFile(job, FIT_PAD_FILE, WriteSummary, joint);
  PetscCall(ShaleRaise(job->comm, &job->message));
  PetscFunctionReturn(PETSC_SUCCESS);
}
