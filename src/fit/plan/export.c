#include "fit/plan/export.h"
#include "base/files.h"
#include "fit/model/case.h"

enum { FEWEST_CLUSTERS = 6 };

typedef struct {
  FitJob *job;
  const PlanSource *source;
  const PlanOutcome *plan;
  FitPad pad;
  int dim, clusters;
  double half_gap; /* half the distance between a well's fractures */
} Export;

/* The names of the sets of fractures, and of the stimulated rock, for parents and for children. */
static const char *const sets[PLAN_KINDS] = {"hydraulic", "child"};
static const char *const zones[PLAN_KINDS] = {"stimulated", "child_stimulated"};

static int KindOf(const Export *export, int well)
{
  return export->pad.wells[well].start > 0;
}

static int KindCount(const Export *export)
{
  return 1 + KindOf(export, PLAN_CHILD);
}

/* The ends of a fracture in x, and its y. */
static void Locate(const Export *export, int well, int cluster, double place[3])
{
  const int stretch = (int)((cluster + 0.5) * FIT_STRETCHES / export->clusters);

  for (int side = 0; side < 2; side++)
    place[side] = export->pad.wells[well].offset +
                  (2 * side - 1) * FitPadReach(&export->pad, well, side, stretch);
  place[2] = (2 * cluster + 0.5 + well % 2) * export->half_gap;
}

/* The fractures, or with a kind the stimulated rock of those wells. */
static const char *WriteTable(const Export *export, int kind)
{
  FitJob *job = export->job;
  const FitElement *own = &export->pad.wells[0].own;
  const char *path =
      FitFormat(job, "%s/pad_%s.csv", job->folder, kind < 0 ? "stages" : zones[kind]);
  const double width = own->stimulated_share * export->half_gap;
  FILE *file = ShaleFileBegin(path, &job->message);
  double place[3];

  if (!file) return path;
  (void)fputs(kind < 0           ? "x0 (m),y0 (m),x1 (m),y1 (m),set\n"
              : export->dim == 2 ? "x0 (m),x1 (m),y0 (m),y1 (m)\n"
                                 : "x0 (m),x1 (m),y0 (m),y1 (m),z0 (m),z1 (m)\n",
              file);
  for (int w = 0; w < export->pad.count; w++)
    for (int c = 0; c < export->clusters && (kind < 0 || kind == KindOf(export, w)); c++) {
      Locate(export, w, c, place);
      if (kind < 0)
        (void)fprintf(file, "%.10g,%.10g,%.10g,%.10g,%s", place[0], place[2], place[1], place[2],
                      sets[KindOf(export, w)]);
      else
        (void)fprintf(file, "%.10g,%.10g,%.10g,%.10g", place[0], place[1], place[2] - width,
                      place[2] + width);
      if (kind >= 0 && export->dim == 3) (void)fprintf(file, ",0,%.10g", FitPadHeight(own));
      (void)fputc('\n', file);
    }
  ShaleFileEnd(file, path, &job->message);
  return path;
}

static const char *ListRock(const Export *export)
{
  FitJob *job = export->job;
  const FitElement *own = &export->pad.wells[0].own;
  const char *text = FitFormat(
      job,
      "-matrix_permeability %.8g -diffusion 0 -fracture_porosity 0.3 -fracture_aperture 0.1mm "
      "-fracture_permeability 500mD -rocks %s,%s%s\n",
      own->permeability * own->unstimulated_ratio, zones[0], sets[0],
      KindCount(export) > 1 ? FitFormat(job, ",%s,%s", zones[1], sets[1]) : "");

  for (int kind = 0; kind < KindCount(export); kind++) {
    const char *zone = zones[kind], *set = sets[kind];

    text = FitFormat(job,
                     "%s-rock_%s_permeability %.8g -rock_%s_group %s -rock_%s_aperture %g "
                     "-rock_%s_permeability %.8g\n",
                     text, zone, own->permeability, set, set, set, FIT_APERTURE, set,
                     own->conductivity / FIT_APERTURE);
    if (kind)
      text = FitFormat(job, "%s-rock_%s_opens %.17g -rock_%s_opens %.17g\n", text, zone,
                       export->plan->layout.delay, set, export->plan->layout.delay);
  }
  return text;
}

static const char *ListPlaces(const Export *export)
{
  FitJob *job = export->job;
  const FitPad *pad = &export->pad;
  const double height = FitPadHeight(&pad->wells[0].own);
  const double length = 2 * export->clusters * export->half_gap;
  const char *z = export->dim == 3 ? FitFormat(job, ",%.10g", height / 2) : "";
  const char *text = FitFormat(job, "-domain %.10g,%.10g,0,%.10g%s%.10g -wells ", -pad->margins[0],
                               pad->wells[pad->count - 1].offset + pad->margins[1], length,
                               export->dim == 3 ? ",0," : " -thickness ", height);

  for (int w = 0; w < pad->count; w++)
    text = FitFormat(job, "%s%s%s", text, w ? "," : "", pad->wells[w].name);
  for (const FitPadWell *well = pad->wells; well < pad->wells + pad->count; well++)
    text = FitFormat(
        job, "%s -well_%s_path %.10g,0%s,%.10g,%.10g%s -well_%s_radius %g -well_%s_never_inject",
        text, well->name, well->offset, z, well->offset, length, z, well->name, FIT_WELL_RADIUS,
        well->name);
  return text;
}

static PetscErrorCode Write(const Export *export, double factor, ShaleInput input)
{
  FitJob *job = export->job;
  const PlanSource *source = export->source;
  const double whole = export->pad.wells[0].own.lateral_length;
  const char *comment = FitFormat(
      job,
      "%d wells at %s, each with %d fractures, which is %.4g %% of its lateral.\n"
      "The rock is the best fit's, with %.4g times its height, so that the mean well gives the\n"
      "plan's P50. Each well is shut at the end of its life.\n"
      "-fractures FILE adds a map of natural fractures, which take -fracture_aperture and\n"
      "-fracture_permeability. To fit the case, give shaleflow-fit, say,\n"
      "-fit rock_stimulated_permeability,matrix_permeability.",
      export->pad.count, PlanName(job, export->plan->layout), export->clusters,
      200 * export->clusters * export->half_gap / whole, factor);

  PetscFunctionBeginUser;
  PetscCall(ShaleInputSetOptions(input, ListPlaces(export)));
  PetscCall(ShaleInputSetOption(input, "-stage_table", WriteTable(export, -1)));
  PetscCall(ShaleInputSetOptions(input, ListRock(export)));
  for (int kind = 0; kind < KindCount(export); kind++)
    PetscCall(ShaleInputSetOption(input, FitFormat(job, "-rock_%s_boxes", zones[kind]),
                                  WriteTable(export, kind)));
  PetscCall(PlanSourceFill(source, 0, input));
  PetscCall(PlanSetControls(source, &export->pad, export->plan->lives, input));
  PetscCall(
      ShaleInputSetParameter(input, "-time_reports",
                             export->plan->layout.delay + source->time[source->period_count] / 10));
  PetscCall(ShaleInputSetOptions(input, "-scheme conservative -output_every 20"));
  PetscCall(ShaleInputSetOption(input, "-accuracy", export->dim == 2 ? "2%" : "5%"));
  if (!job->message.text[0])
    PetscCall(ShaleInputWrite(input, FitFormat(job, "%s/pad", job->folder), comment));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* At given pressures, gas is in proportion to the height. */
static double FindFactor(const Export *export)
{
  const PlanSource *source = export->source;
  const int points = source->period_count + 1;
  double gas[PLAN_KINDS * points], mean = 0;

  PlanRun(source, 0, &export->pad, true, gas, &export->job->message);
  for (int w = 0; w < export->pad.count; w++)
    mean += PlanInterpolate(points - 1, source->time, gas + w % 2 * points,
                            export->plan->lives[w % 2]) /
            export->pad.count;
  if (mean == 0)
    ShaleFail(&export->job->message, "-export: at these prices and costs no well ever produces");
  return export->plan->gas.at[FIT_P50] / mean;
}

double PlanExport(FitJob *job, PlanSource *source, const PlanOutcome *plan, PlanExportChoice choice)
{
  const FitElement own = PlanSourceWell(source, 0);
  const int usual = plan->layout.delay > 0 ? 4 : 2, clusters = (int)lround(own.clusters);
  Export export = {.job = job,
                   .source = source,
                   .plan = plan,
                   .pad = PlanPadOf(job, own, plan->layout, choice.wells ? choice.wells : usual),
                   .dim = choice.dim,
                   .clusters = choice.clusters ? choice.clusters : clusters,
                   .half_gap = own.lateral_length / clusters / 2};
  const double factor = FindFactor(&export);
  ShaleInput input = NULL;

  if (export.clusters < FEWEST_CLUSTERS)
    ShaleWarn(&job->notices, "export_too_short",
              "With %d clusters, the ends of the exported wells may change their gas by over 3 %%",
              export.clusters);
  for (int w = 0; w < export.pad.count; w++) export.pad.wells[w].own.height_ratio *= factor;
  if (!job->message.text[0] && FitTry(ShaleInputCreate(&input), &job->message))
    FitTry(Write(&export, factor, input), &job->message);
  (void)ShaleInputDestroy(&input);
  return factor;
}
