/* Transformed in time with the variable s, the flow is self-adjoint, and a well's response is its
   energy. Linear elements and the lumped mass each add to that energy, so the response's relative
   error is

     [ int (grad e . K grad e) + s S sum_cells V sum_edges (u_a - u_b)^2 / (n (n + 1)) ] / E,

   for the error e of interpolation, the storage S and cells of n corners. The pseudo-pressure u at
   the time t stands for the transform at s = 1 / t. In linear flow its energy E is 2.66 times the
   dissipation, int (grad u . K grad u). */
#include "adapt/indicator.h"
#include "fem/ghosts.h"

#define PROBE_RATIO 2.5 /* in time, from one probe to the next */

/* What a probe sums for each well. */
typedef struct {
  double dissipation, stored, error;
} Sums;

typedef struct {
  const ShaleMedium *medium;
  const PetscReal *pressure;
  double *field;          /* [unknowns], u */
  double (*recovered)[4]; /* [sectors], a weighted sum of gradients, and of the weights */
  double per_time;        /* s */
} Field;

static void Gradient(const ShaleSimplex *simplex, const double field[], double gradient[3])
{
  gradient[0] = gradient[1] = gradient[2] = 0;
  for (PetscInt a = 1; a < simplex->corners; a++)
    for (int d = 0; d < 3; d++)
      gradient[d] +=
          (field[simplex->unknowns[a]] - field[simplex->unknowns[0]]) * simplex->gradients[a][d];
}

static void Recover(const Field *field)
{
  const ShaleMedium *medium = field->medium;
  ShaleSimplex simplex;
  double gradient[3];

  memset(field->recovered, 0, medium->sector_count * sizeof *field->recovered);
  for (PetscInt e = 0; e < medium->count; e++) {
    ShaleMediumSimplex(medium, e, &simplex);
    Gradient(&simplex, field->field, gradient);
    for (PetscInt a = 0; a < simplex.corners; a++) {
      double *sum = field->recovered[medium->elements[e].sectors[a]];

      for (int d = 0; d < 3; d++) sum[d] += simplex.measure * gradient[d];
      sum[3] += simplex.measure;
    }
  }
}

/* H^2 of a simplex: 2 / n times the sum of e e^T over its edges. */
static ShaleTensor SquaredSize(const ShaleSimplex *simplex)
{
  ShaleTensor sum = {0};

  for (PetscInt a = 0; a < simplex->corners; a++) {
    double offset[3];

    for (int d = 0; d < 3; d++) offset[d] = simplex->points[a][d] - simplex->centre[d];
    ShaleTensorAddDyad(&sum, 2, offset);
  }
  return sum;
}

/* The energy of e is that of the recovered gradient's departure from the element's own, after
   Zienkiewicz and Zhu. It grows with the size along each axis as the curvature there does, in
   coordinates in which K is isotropic. */
static ShaleTensor InterpolationError(const Field *field, PetscInt e, const ShaleSimplex *simplex,
                                      const double gradient[3], const double conductivity[3],
                                      const ShaleTensor *squared_size)
{
  const int dim = (int)field->medium->model->mesh->dim;
  const double n = (double)simplex->corners;
  double total[3] = {0}, root[3], energy = 0, unit;
  ShaleTensor curvature = {0}, error = {0};
  ShaleSpectrum spectrum;

  for (int d = 0; d < 3; d++) root[d] = sqrt(conductivity[d]) + 1e-100;
  for (PetscInt a = 0; a < simplex->corners; a++) {
    const double *sum = field->recovered[field->medium->elements[e].sectors[a]];

    for (int i = 0; i < dim; i++) {
      const double departure = root[i] * (sum[i] / sum[3] - gradient[i]);

      energy += departure * departure;
      total[i] += departure;
      for (int j = 0; j < dim; j++) {
        curvature.a[i][j] += departure * root[j] * simplex->gradients[a][j];
        curvature.a[j][i] += departure * root[j] * simplex->gradients[a][j];
      }
    }
  }
  energy = simplex->measure * (energy + ShaleDot(total, total)) / (n * (n + 1));
  spectrum = ShaleTensorSpectrum(dim, &curvature);
  for (int k = 0; k < dim; k++) {
    for (int d = 0; d < 3; d++) spectrum.vectors[k][d] /= root[d];
    spectrum.values[k] = fabs(spectrum.values[k]);
  }
  curvature = ShaleTensorCompose(dim, &spectrum);
  unit = ShaleTensorContract(&curvature, squared_size);
  if (unit > 1e-200) ShaleTensorAdd(&error, energy / unit, &curvature);
  return error;
}

static bool IsAtSlot(const ShaleIndicator *indicator, const ShaleSimplex *facet)
{
  for (size_t k = 0; k < indicator->slots.count; k++)
    if (ShaleSlotIsNear(&indicator->slots.items[k], facet->centre)) return true;
  return false;
}

/* With tensors NULL, only the energy is summed. */
static void AddElement(const ShaleIndicator *indicator, const Field *field, PetscInt e,
                       ShaleTensor tensors[], Sums sums[])
{
  const ShaleMedium *medium = field->medium;
  double gradient[3], conductivity[3], storage, pressure = 0, dissipation, present, n;
  ShaleTensor squared_size, error = {0};
  ShaleSimplex simplex;

  ShaleMediumSimplex(medium, e, &simplex);
  n = (double)simplex.corners;
  for (PetscInt a = 0; a < simplex.corners; a++)
    pressure += field->pressure[simplex.unknowns[a]] / n;
  ShaleMediumAt(medium, e, pressure, conductivity, &storage);
  storage *= field->per_time * simplex.measure;
  Gradient(&simplex, field->field, gradient);
  dissipation = simplex.measure * ShaleTensorProduct(gradient, conductivity, gradient);
  squared_size = SquaredSize(&simplex);
  if (tensors && (e < medium->cell_count || !IsAtSlot(indicator, &simplex)))
    error = InterpolationError(field, e, &simplex, gradient, conductivity, &squared_size);
  if (!medium->model->consistent_mass) ShaleTensorAddDyad(&error, storage / (2 * n + 2), gradient);
  present = ShaleTensorContract(&error, &squared_size);
  for (PetscInt a = 0; a < simplex.corners; a++) {
    const int32_t v = medium->vertex[simplex.unknowns[a]];
    Sums *sum = &sums[medium->well[v]];

    sum->dissipation += dissipation / n;
    sum->stored += storage * PetscSqr(field->field[simplex.unknowns[a]]) / n;
    sum->error += present / n;
    if (tensors) ShaleTensorAdd(&tensors[v], 1 / n, &error);
  }
}

/* Takes u from the start of the run, or from the last change, and gives each well's E. A well that
   hardly flows counts as having a small part of all wells' energy. */
static PetscErrorCode Integrate(const ShaleIndicator *indicator, const ShaleTarget *target,
                                bool recent, Field *field, ShaleProbe *probe, double energies[])
{
  const ShaleModel *model = field->medium->model;
  const double initial =
      ShaleLawsValue(&model->laws, SHALE_LAW_PSEUDO_PRESSURE, model->description->initial_pressure);
  const double time = target->time - (recent ? target->since : 0);
  double all = 0, noise = 0, slope;
  Sums *sums;

  PetscFunctionBeginUser;
  ShaleLawsValues(&model->laws, SHALE_LAW_PSEUDO_PRESSURE, model->mesh->local, field->pressure,
                  field->field);
  for (PetscInt i = 0; i < model->mesh->local; i++) {
    field->field[i] -= recent ? indicator->start[i] : initial;
    ShaleModelGasAt(model, i, field->pressure[i], &slope);
    noise += slope * PetscSqr(1e-9 * field->pressure[i]);
  }
  field->per_time = time > 0 ? 1 / time : 0;
  noise *= field->per_time * ShaleLawsSlope(&model->laws, SHALE_LAW_PSEUDO_PRESSURE,
                                            model->description->initial_pressure);
  if (probe) Recover(field);
  PetscCall(PetscCalloc1(indicator->well_count, &sums));
  for (PetscInt e = 0; e < field->medium->count; e++)
    AddElement(indicator, field, e, probe ? probe->tensors : NULL, sums);
  for (int w = 0; w < indicator->well_count; w++) {
    energies[w] = 2.66 * sums[w].dissipation + 1e-4 * sums[w].stored + noise + 1e-300;
    all += energies[w];
    if (probe) probe->errors[w] = sums[w].error;
  }
  for (int w = 0; w < indicator->well_count; w++)
    energies[w] = fmax(energies[w], 0.01 * all / indicator->well_count);
  PetscCall(PetscFree(sums));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A change's share of the rate is the root of its share of the energy, times (t / lag)^(1/4). */
static PetscErrorCode Probe(const ShaleIndicator *indicator, const ShaleTarget *target,
                            const PetscReal pressure[], ShaleProbe *probe)
{
  const ShaleMedium *medium = &indicator->medium;
  Field field = {.medium = medium, .pressure = pressure};
  double *weights, *whole;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc4(medium->model->mesh->local, &field.field, medium->sector_count,
                         &field.recovered, indicator->well_count, &weights, indicator->well_count,
                         &whole));
  PetscCall(Integrate(indicator, target, probe->recent, &field, probe, weights));
  if (probe->recent) PetscCall(Integrate(indicator, target, false, &field, NULL, whole));
  for (int w = 0; w < indicator->well_count; w++) {
    const double share =
        probe->recent
            ? sqrt(weights[w] / whole[w] * sqrt(target->time / (target->time - target->since)))
            : 1;

    weights[w] = fmin(share, 1) / weights[w];
    probe->errors[w] *= weights[w];
  }
  for (int32_t v = 0; v < indicator->vertex_count; v++) {
    const ShaleTensor sum = probe->tensors[v];

    probe->tensors[v] = (ShaleTensor){0};
    ShaleTensorAdd(&probe->tensors[v], weights[indicator->well[v]], &sum);
  }
  PetscCall(PetscFree4(field.field, field.recovered, weights, whole));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleIndicatorAddStep(ShaleIndicator *indicator, const ShaleRun *run)
{
  const ShaleModel *model = run->model;
  const double now = run->state.time;
  ShaleView pressure;

  PetscFunctionBeginUser;
  PetscCall(ShaleViewOpen(run->state.pressure[0], &pressure));
  for (; indicator->next < indicator->probe_count; indicator->next++) {
    ShaleProbe *probe = &indicator->probes[indicator->next];
    const ShaleTarget *target = &ShaleStepperPlan(run->stepper)->targets[probe->target];

    if (now < target->time * (1 - 2e-9)) break;
    PetscCall(Probe(indicator, target, pressure.values, probe));
  }
  for (size_t k = indicator->next; k < indicator->probe_count; k++)
    if (indicator->probes[k].recent &&
        fabs(now - ShaleStepperPlan(run->stepper)->targets[indicator->probes[k].target].since) <
            4e-9 * now)
      ShaleLawsValues(&model->laws, SHALE_LAW_PSEUDO_PRESSURE, model->mesh->local, pressure.values,
                      indicator->start);
  PetscCall(ShaleViewClose(&pressure));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A target soon after a change of control needs a probe of its own kind, unless one with about as
   short a lag came not long before. */
static void ChooseProbes(const ShalePlan *plan, ShaleIndicator *indicator)
{
  double plain_time = 0, recent_time = 0, recent_lag = INFINITY;
  size_t plain = 0, recent = 0;

  for (size_t k = 0; k < plan->target_count; k++) {
    const double time = plan->targets[k].time, lag = time - plan->targets[k].since;
    const bool soon = lag < time / 2;

    if (time >= (k + 1 < plan->target_count ? PROBE_RATIO : 1.5) * plain_time) {
      plain_time = time;
      plain = indicator->probe_count++;
      indicator->probes[plain].target = k;
    }
    if (soon && (lag < recent_lag / PROBE_RATIO || time > PROBE_RATIO * recent_time)) {
      recent_time = time;
      recent_lag = lag;
      recent = indicator->probe_count++;
      indicator->probes[recent] = (ShaleProbe){.target = k, .recent = true};
    }
    indicator->nearest[k][0] = plain;
    indicator->nearest[k][1] = soon ? recent : plain;
  }
}

PetscErrorCode ShaleIndicatorInit(const ShaleRun *run, ShaleIndicator *indicator)
{
  const ShaleModel *model = run->model;
  const size_t targets = ShaleStepperPlan(run->stepper)->target_count;
  const int32_t vertices = (int32_t)model->mesh->vertex_count;
  const double thickness = model->mesh->dim == 2 ? model->description->rock.thickness : 1;

  PetscFunctionBeginUser;
  *indicator =
      (ShaleIndicator){.vertex_count = vertices, .well_count = PetscMax(1, model->wells.count)};
  PetscCall(PetscCalloc4(2 * targets, &indicator->probes, targets, &indicator->nearest, vertices,
                         &indicator->volume, model->mesh->local, &indicator->start));
  PetscCall(ShaleMediumInit(model, &indicator->medium));
  indicator->well = indicator->medium.well;
  for (PetscInt i = 0; i < model->mesh->local; i++)
    indicator->volume[indicator->medium.vertex[i]] += model->volume[i] / thickness;
  ChooseProbes(ShaleStepperPlan(run->stepper), indicator);
  for (size_t k = 0; k < indicator->probe_count; k++)
    PetscCall(PetscCalloc2(vertices, &indicator->probes[k].tensors, indicator->well_count,
                           &indicator->probes[k].errors));
  if (model->mesh->dim == 3)
    PetscCall(ShalePlacesFindSlots(model->description, model->mesh, &indicator->slots));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleIndicatorClear(ShaleIndicator *indicator)
{
  PetscFunctionBeginUser;
  for (size_t k = 0; k < indicator->probe_count; k++)
    PetscCall(PetscFree2(indicator->probes[k].tensors, indicator->probes[k].errors));
  PetscCall(PetscFree4(indicator->probes, indicator->nearest, indicator->volume, indicator->start));
  PetscCall(ShaleMediumClear(&indicator->medium));
  free(indicator->slots.items);
  *indicator = (ShaleIndicator){0};
  PetscFunctionReturn(PETSC_SUCCESS);
}
