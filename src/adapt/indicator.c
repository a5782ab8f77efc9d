/* An error indicator in the energy norm, which here is also the error of the goal. After a Laplace
   transform in time, with the variable s, the pseudo-pressure u solves s S u - div K grad u = 0 for
   the storage S and the conductivity K. That problem is self-adjoint, so a well's rate is the
   energy

     E = int (grad u . K grad u + s S u^2),

   and the adjoint solution is u itself. Linear elements and the lumped mass each add to E, so the
   rate has the relative error

     [ int (grad e . K grad e) + s S sum_cells V sum_edges (u_a - u_b)^2 / (n (n + 1)) ] / E,

   for the error e of interpolation and cells of volume V with n corners. No transform is computed:
   u at the time t stands for it at s = 1 / t. E is then 2.66 times its first term, which is exact
   in linear flow. */
#include "adapt/indicator.h"

#define PROBE_RATIO 2.5 /* in time, from one probe to the next */

/* What a probe sums for each well. */
typedef struct {
  double dissipation, stored, error;
} Sums;

typedef struct {
  const ShaleMedium *medium;
  const PetscReal *pressure;
  const PetscReal *start; /* u at the last change of control */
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

/* The Zienkiewicz-Zhu estimator: the energy of e is that of the recovered gradient minus the
   element's own. It is returned as a tensor B with tr(B H^2) equal to that energy. B is a multiple
   of the absolute value of u's Hessian, taken in coordinates in which K is isotropic. */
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

/* Gives each well's E, for the change in u since time 0 or, if recent, since the last change of
   control. A well that hardly flows counts as having a hundredth of the mean. */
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
    field->field[i] -= recent ? field->start[i] : initial;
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

/* The last change of control, a time lag ago, causes only this share of the rate:
   sqrt(E_recent / E) (t / lag)^(1/4). Its relative error counts by that share. */
static PetscErrorCode Probe(const ShaleIndicator *indicator, const ShaleTarget *target,
                            const PetscReal pressure[], const PetscReal start[], ShaleProbe *probe)
{
  const ShaleMedium *medium = &indicator->medium;
  Field field = {.medium = medium, .pressure = pressure, .start = start};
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

/* Probes lie at least PROBE_RATIO apart in time. A target soon after a change of control also needs
   a recent one, unless there was one with about as short a lag not long before. */
static PetscErrorCode ChooseProbes(const ShalePlan *plan, ShaleIndicator *indicator)
{
  double plain_time = 0, recent_time = 0, recent_lag = INFINITY;
  size_t plain = 0, recent = 0;

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc2(2 * plan->target_count, &indicator->probes, plan->target_count,
                         &indicator->nearest));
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
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleIndicatorTimes(const ShalePlan *plan, size_t *count, double **times)
{
  ShaleIndicator indicator = {0};

  PetscFunctionBeginUser;
  PetscCall(ChooseProbes(plan, &indicator));
  PetscCall(PetscMalloc1(2 * indicator.probe_count, times));
  *count = 0;
  for (size_t k = 0; k < indicator.probe_count; k++) {
    const ShaleTarget *target = &plan->targets[indicator.probes[k].target];

    if (indicator.probes[k].recent) (*times)[(*count)++] = target->since;
    (*times)[(*count)++] = target->time;
  }
  PetscCall(PetscFree2(indicator.probes, indicator.nearest));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Takes the next of the pressures into the mesh's order. */
static void TakeNext(const ShaleMesh *mesh, const double **pressures, PetscReal pressure[])
{
  for (PetscInt i = 0; i < mesh->local; i++) pressure[i] = (*pressures)[mesh->natural[i]];
  *pressures += mesh->local;
}

PetscErrorCode ShaleIndicatorInit(const ShaleModel *model, const ShalePlan *plan,
                                  const double pressures[], ShaleIndicator *indicator)
{
  const ShaleMesh *mesh = model->mesh;
  const int32_t vertices = (int32_t)mesh->vertex_count;
  const double thickness = mesh->dim == 2 ? model->description->rock.thickness : 1;
  PetscReal *pressure, *start;

  PetscFunctionBeginUser;
  *indicator =
      (ShaleIndicator){.vertex_count = vertices, .well_count = PetscMax(1, model->wells.count)};
  PetscCall(PetscCalloc1(vertices, &indicator->volume));
  PetscCall(ShaleMediumInit(model, &indicator->medium));
  PetscCall(ShaleMediumFindSectors(&indicator->medium));
  if (indicator->well_count > 1) PetscCall(ShaleMediumFindDelays(&indicator->medium));
  indicator->well = indicator->medium.well;
  for (PetscInt i = 0; i < mesh->local; i++)
    indicator->volume[indicator->medium.vertex[i]] += model->volume[i] / thickness;
  if (mesh->dim == 3) PetscCall(ShalePlacesFindSlots(model->description, mesh, &indicator->slots));
  PetscCall(ChooseProbes(plan, indicator));
  PetscCall(PetscMalloc2(mesh->local, &pressure, mesh->local, &start));
  for (ShaleProbe *probe = indicator->probes; probe < indicator->probes + indicator->probe_count;
       probe++) {
    PetscCall(PetscCalloc2(vertices, &probe->tensors, indicator->well_count, &probe->errors));
    if (probe->recent) {
      TakeNext(mesh, &pressures, pressure);
      ShaleLawsValues(&model->laws, SHALE_LAW_PSEUDO_PRESSURE, mesh->local, pressure, start);
    }
    TakeNext(mesh, &pressures, pressure);
    PetscCall(Probe(indicator, &plan->targets[probe->target], pressure, start, probe));
  }
  PetscCall(PetscFree2(pressure, start));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleIndicatorClear(ShaleIndicator *indicator)
{
  PetscFunctionBeginUser;
  for (size_t k = 0; k < indicator->probe_count; k++)
    PetscCall(PetscFree2(indicator->probes[k].tensors, indicator->probes[k].errors));
  PetscCall(PetscFree2(indicator->probes, indicator->nearest));
  PetscCall(PetscFree(indicator->volume));
  PetscCall(ShaleMediumClear(&indicator->medium));
  free(indicator->slots.items);
  *indicator = (ShaleIndicator){0};
  PetscFunctionReturn(PETSC_SUCCESS);
}
