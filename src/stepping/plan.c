#include "stepping/plan.h"
#include "mesh/serial/groups.h"

#define DAY 86400.0
#define CLOSE 1e-9
#define HEAD_START 0.03

/* Towards a target, steps shrink by a factor, over a width in the logarithm of time. The end gets
   more, since the rate falls fastest once the drawdown has met the boundaries. */
typedef struct {
  double factor, width;
} Focus;

static const Focus AT_REPORT = {3.5, 0.6}, AT_END = {6, 1.5};

/* Sorts, and drops the times that count as equal to the one before. */
static PetscErrorCode SortTimes(size_t *count, double times[])
{
  size_t kept = 0;

  PetscFunctionBeginUser;
  PetscCall(PetscSortReal((PetscInt)*count, times));
  for (size_t i = 0; i < *count; i++)
    if (!kept || times[i] > times[kept - 1] * (1 + 2 * CLOSE)) times[kept++] = times[i];
  *count = kept;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static bool Differ(const ShaleControl *a, const ShaleControl *b)
{
  return a->kind != b->kind || (a->kind != SHALE_CONTROL_SHUT && a->pressure != b->pressure) ||
         (a->kind == SHALE_CONTROL_RATE && a->rate != b->rate) || !ShaleControlsLiftAlike(a, b);
}

/* The list starts with 0 and ends with infinity, which is not counted. */
static PetscErrorCode ListChanges(const ShaleCase *description, size_t *count, double **changes)
{
  const ShaleWellCase *end = description->wells + description->well_count;
  size_t room = 2 + (size_t)description->rock.zone_count;

  PetscFunctionBeginUser;
  for (const ShaleWellCase *well = description->wells; well < end; well++)
    room += well->schedule.count;
  PetscCall(PetscCalloc1(room, changes));
  *count = 1;
  for (const ShaleWellCase *well = description->wells; well < end; well++)
    for (size_t i = 1; i < well->schedule.count; i++) {
      const ShaleControl *control = &well->schedule.controls[i];

      if (control->time < description->time.end && Differ(control - 1, control))
        (*changes)[(*count)++] = control->time;
    }
  for (int z = 0; z < description->rock.zone_count; z++)
    if (description->rock.zones[z].opens < description->time.end)
      (*changes)[(*count)++] = description->rock.zones[z].opens;
  PetscCall(SortTimes(count, *changes));
  (*changes)[*count] = INFINITY;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ListTargets(const ShaleTimeCase *time, const double changes[],
                                  ShalePlan *plan)
{
  double times[SHALE_MAX_REPORTS + 1] = {0};
  size_t count = 0;

  PetscFunctionBeginUser;
  for (int r = 0; r < time->report_count; r++)
    if (time->reports[r] < time->end * (1 - 2 * CLOSE)) times[count++] = time->reports[r];
  for (int decade = 0; !time->report_count && DAY * pow(10, decade) < time->end * (1 - 2 * CLOSE);
       decade++)
    times[count++] = DAY * pow(10, decade);
  times[count++] = time->end;
  PetscCall(SortTimes(&count, times));
  plan->target_count = time->scheme->steady ? 1 : count;
  PetscCall(PetscCalloc1(count, &plan->targets));
  for (size_t k = 0, c = 0; !time->scheme->steady && k < count; k++) {
    while (changes[c + 1] < times[k] * (1 - CLOSE)) c++;
    plan->targets[k] = (ShaleTarget){times[k], changes[c]};
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* After a change at t_c, steps are placed in x = ln((t - origin) / (t_next - origin)), where

     origin = t_c - HEAD_START spacing (t_next - t_c)

   and t_next is the next target. So they grow geometrically, the first is of second order in the
   spacing, and a change long before a target needs few. A rate's error comes mostly from the last
   steps, so these are shorter. Steps are evenly spaced in this function of x. */
static double Clock(Focus focus, double x)
{
  return x + (focus.factor - 1) * focus.width * exp(x / focus.width);
}

/* Its inverse, by Newton's iteration from above. */
static double Unclock(Focus focus, double clock)
{
  double x = fmin(clock, 0);

  for (int k = 0; k < 10; k++)
    x -= (Clock(focus, x) - clock) / (1 + (focus.factor - 1) * exp(x / focus.width));
  return x;
}

static PetscErrorCode AddSteps(const ShaleCase *description, double origin, double to,
                               double target, ShalePlan *plan)
{
  const ShaleAdaptation *adaptation = &description->adaptation;
  const double from = plan->count ? plan->times[plan->count - 1] : 0, whole = target - origin;
  const Focus focus = target == description->time.end ? AT_END : AT_REPORT;
  const double first = Clock(focus, log((from - origin) / whole));
  const double span = Clock(focus, log((to - origin) / whole)) - first;
  const double parts = exp2(adaptation->step_halvings);
  const double count = parts * fmax(1, ceil(span / adaptation->step_spacing - 0.1));

  PetscFunctionBeginUser;
  for (int k = 1; k <= count; k++) {
    const double start = plan->count ? plan->times[plan->count - 1] : 0;
    const double end =
        k < count ? origin + whole * exp(Unclock(focus, first + span * k / count)) : to;
    const double pieces =
        fmax(1, ceil((end - start) * fmax(1, parts / 2) / description->time.largest_step - 1e-6));

    for (size_t piece = 1; (double)piece <= pieces; piece++) {
      PetscCheck(ShaleReserve(&plan->times, &plan->capacity, plan->count, sizeof *plan->times),
                 PETSC_COMM_SELF, PETSC_ERR_MEM, "out of memory");
      plan->times[plan->count++] = end - (end - start) * (1 - (double)piece / pieces);
    }
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static bool IsGiven(const ShaleOptions *options, const char *names)
{
  for (const ShaleSetting *s = options->settings; s < options->settings + options->count; s++)
    if (s->given && ShaleSettingStartsWith(s, names)) return true;
  return false;
}

PetscErrorCode ShalePlanInit(const ShaleCase *description, ShalePlan *plan)
{
  const ShaleAdaptation *adaptation = &description->adaptation;
  const double *changes;
  double now = 0, origin = 0;

  PetscFunctionBeginUser;
  *plan = (ShalePlan){0};
  if (adaptation->step_spacing == 0) PetscFunctionReturn(PETSC_SUCCESS);
  plan->growth = exp(adaptation->step_spacing / exp2(adaptation->step_halvings));
  plan->third_order = !IsGiven(&description->options, "-time_order");
  PetscCall(ListChanges(description, &plan->change_count, &plan->changes));
  changes = plan->changes;
  PetscCall(ListTargets(&description->time, changes, plan));
  for (size_t k = 0, c = 0; !description->time.scheme->steady && k < plan->target_count;) {
    const double target = plan->targets[k].time;
    double stop;

    if (changes[c] <= now * (1 + CLOSE)) {
      origin = now - fmax(HEAD_START * adaptation->step_spacing * (target - now), 1e-6 * now);
      c++;
    }
    stop = changes[c] < target * (1 - CLOSE) ? changes[c] : target;
    PetscCall(AddSteps(description, origin, stop, target, plan));
    now = stop;
    k += stop == target;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShalePlanInitOnMesh(const ShaleMesh *mesh, const ShaleCase *description,
                                   ShalePlan *plan)
{
  const ShaleScheme *scheme = description->time.scheme;
  const bool offered = mesh->groups->step_spacing > 0 && description->adaptation.accuracy == 0 &&
                       !scheme->steady &&
                       !IsGiven(&description->options,
                                "-time_steps|-time_tolerance|-time_step_first|-time_resolve_rows");
  ShaleCase own = *description;

  PetscFunctionBeginUser;
  if (offered && scheme->conservative) {
    own.adaptation.step_spacing = mesh->groups->step_spacing;
    own.adaptation.step_halvings = 1;
    if (!IsGiven(&own.options, "-time_step_max")) own.time.largest_step = own.time.end;
    ShaleNote(own.notices, "The steps are those that -accuracy chose with this mesh; "
                           "-time_tolerance or -time_steps chooses others");
  } else if (offered)
    ShaleNote(own.notices, "With -scheme conservative, this run would take the steps that "
                           "-accuracy chose with its mesh");
  PetscCall(ShalePlanInit(&own, plan));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShalePlanClear(ShalePlan *plan)
{
  PetscFunctionBeginUser;
  free(plan->times);
  PetscCall(PetscFree(plan->targets));
  PetscCall(PetscFree(plan->changes));
  *plan = (ShalePlan){0};
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* How many of the sorted times have been reached. */
static size_t Reached(size_t count, const double times[], double time)
{
  size_t low = 0, high = count;

  while (low < high) {
    const size_t middle = (low + high) / 2;

    if (times[middle] > time * (1 + CLOSE)) high = middle;
    else low = middle + 1;
  }
  return low;
}

double ShalePlanNext(const ShalePlan *plan, double time)
{
  const size_t next = Reached(plan->count, plan->times, time);

  if (!plan->count) return INFINITY;
  return next < plan->count ? plan->times[next] : time * plan->growth;
}

double ShalePlanLastChange(const ShalePlan *plan, double time)
{
  return plan->changes[Reached(plan->change_count, plan->changes, time) - 1];
}
