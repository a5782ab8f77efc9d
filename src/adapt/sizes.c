#include "adapt/sizes.h"
#include "adapt/remesh/remesh.h"

#define MOST_ASPECT 1000.0
enum { FREE_ROUNDS = 14, GRADED_ROUNDS = 2 };

typedef struct {
  const ShaleIndicator *indicator;
  const int32_t *number;
  double largest;
  ShaleDraft *draft;
  double *multipliers, *errors; /* [probe][well] */
} Design;

/* The H that minimises a vertex's part of the Lagrangian, tr(B H^2) + V / det H with
   B = sum_k lambda_k B_k.   Along B's axes that is 2 b_k h_k^2 = V / det H, for each h_k below the
   largest size. */
static ShaleTensor BestSize(int dim, const ShaleTensor *weighted, double volume, double largest)
{
  ShaleSpectrum spectrum = ShaleTensorSpectrum(dim, weighted);
  const double least = spectrum.values[dim - 1] / PetscSqr(MOST_ASPECT);
  double roots[3];

  if (!(least > 0)) return ShaleTensorIsotropic(dim, largest);
  for (int k = 0; k < dim; k++) roots[k] = sqrt(2 * fmax(spectrum.values[k], least));
  for (int first = 0; first < dim; first++) {
    double product = volume;

    for (int k = 0; k < dim; k++) product *= k < first ? 1 / largest : roots[k];
    product = pow(product, 1.0 / (2 + dim - first));
    for (int k = first; k < dim; k++) spectrum.values[k] = product / roots[k];
    if (spectrum.values[first] <= largest) break;
    spectrum.values[first] = largest;
  }
  return ShaleTensorCompose(dim, &spectrum);
}

static void SetSizes(const Design *design)
{
  const ShaleIndicator *indicator = design->indicator;

  for (int32_t v = 0; v < design->draft->vertex_count; v++) {
    const int32_t i = design->number[v];
    ShaleTensor weighted = {0};

    for (size_t k = 0; k < indicator->probe_count; k++)
      ShaleTensorAdd(&weighted, design->multipliers[k * indicator->well_count + indicator->well[i]],
                     &indicator->probes[k].tensors[i]);
    design->draft->vertices[v].size =
        BestSize(design->draft->dim, &weighted, indicator->volume[i], design->largest);
  }
}

/* Turns each error into a fraction of its goal, and returns the greatest. */
static double PredictErrors(const Design *design, const double goals[])
{
  const ShaleIndicator *indicator = design->indicator;
  const size_t count = indicator->probe_count * indicator->well_count;
  double worst = 0;

  memset(design->errors, 0, count * sizeof *design->errors);
  for (int32_t v = 0; v < design->draft->vertex_count; v++) {
    const int32_t i = design->number[v];
    const ShaleTensor square = ShaleTensorSquare(&design->draft->vertices[v].size);

    for (size_t k = 0; k < indicator->probe_count; k++)
      design->errors[k * indicator->well_count + indicator->well[i]] +=
          ShaleTensorContract(&indicator->probes[k].tensors[i], &square);
  }
  for (size_t k = 0; k < count; k++) worst = fmax(worst, design->errors[k] /= goals[k]);
  return worst;
}

/* Where a feature ends within the rock, as at a fracture's tip or rim, the gradient is unbounded.
   The indicator sees too little of the error there, and halving the mesh only halves it. A few more
   rings of elements make it small beside the rest. */
static void SharpenTips(const Design *design)
{
  ShaleDraft *draft = design->draft;

  for (int32_t v = 0; v < draft->vertex_count; v++) {
    ShaleSpectrum spectrum;

    if (draft->vertices[v].freedom > draft->dim - 2 ||
        design->indicator->medium.sectors_at[design->number[v]] > 1)
      continue;
    spectrum = ShaleTensorSpectrum(draft->dim, &draft->vertices[v].size);
    if (spectrum.values[0] > design->largest / 5) continue;
    for (int k = 0; k < 2; k++) spectrum.values[k] *= draft->dim == 2 ? 0.2 : 0.4;
    draft->vertices[v].size = ShaleTensorCompose(draft->dim, &spectrum);
  }
}

/* Makes the elements at each slot round within the fracture, and large enough for the index. */
static void FitSlots(const ShaleIndicator *indicator, ShaleDraft *draft)
{
  for (size_t k = 0; k < indicator->slots.count; k++) {
    const ShaleSlotPoint *slot = &indicator->slots.items[k];

    for (int32_t v = 0; v < draft->vertex_count; v++) {
      const double distance = ShaleDistance(draft->vertices[v].x, slot->x);
      ShaleTensor size = draft->vertices[v].size;
      double across, along;

      if (!ShaleSlotIsNear(slot, draft->vertices[v].x)) continue;
      across = 1 / sqrt(ShaleTensorForm(&draft->vertices[v].metric, slot->normal));
      along = fmax(slot->size, sqrt(ShaleTensorDeterminant(3, &size) / across));
      if (along > slot->size && distance > 0) continue;
      size = ShaleTensorIsotropic(3, along);
      ShaleTensorAddDyad(&size, across - along, slot->normal);
      ShaleDraftSetSize(draft, v, &size);
    }
  }
}

/* Minimises the number of elements, sum_v V / det H, subject to e_k = sum_v tr(B_k H^2) <= goal_k
   for each probe and well k. Alone, e_k goes as its Lagrange multiplier to the power -2 / (dim +
   2). So the multipliers are found by the iteration lambda_k *= (e_k / goal_k)^(1 + dim / 2), in
   which that of a slack bound tends to zero. The last rounds also limit the sizes' gradation. */
PetscErrorCode ShaleSizesChoose(const ShaleIndicator *indicator, const double goals[],
                                const int32_t number[], double largest, ShaleDraft *draft)
{
  const size_t count = indicator->probe_count * indicator->well_count;
  const double growth = draft->dim == 2 ? 1.6 : 1.2;
  Design design = {indicator, number, largest, draft, NULL, NULL};
  ShaleEdges edges = {0};
  double worst = 1;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc2(count, &design.multipliers, count, &design.errors));
  for (size_t k = 0; k < count; k++) design.multipliers[k] = draft->cell_count / goals[k];
  ShaleRemeshListEdges(draft, 0, &edges);
  for (int round = 0; round < FREE_ROUNDS + GRADED_ROUNDS; round++) {
    SetSizes(&design);
    if (round >= FREE_ROUNDS) ShaleRemeshGrade(draft, &edges, growth);
    worst = PredictErrors(&design, goals);
    for (size_t k = 0; k < count; k++)
      design.multipliers[k] *=
          pow(PetscClipInterval(design.errors[k], 0.25, 10), 1 + draft->dim / 2.0);
  }
  ShaleSizesScale(draft, 1 / sqrt(fmax(worst, 0.7)));
  SharpenTips(&design);
  ShaleRemeshGrade(draft, &edges, growth);
  FitSlots(indicator, draft);
  free(edges.items);
  PetscCall(PetscFree2(design.multipliers, design.errors));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The integral of 1 / det H, over the volume of a regular simplex with unit edges. Within a cell,
   det H is taken as its geometric mean over the corners. */
double ShaleSizesCountCells(const ShaleDraft *draft)
{
  const int dim = draft->dim;
  double count = 0;

  for (int32_t e = 0; e < draft->element_count; e++) {
    const ShaleElement *cell = &draft->elements[e];
    double product = 1;

    if (cell->count <= dim) continue;
    for (int k = 0; k <= dim; k++)
      product *= ShaleTensorDeterminant(dim, &draft->vertices[cell->corners[k]].size);
    count += ShaleDraftDeterminant(draft, cell->corners) / pow(product, 1.0 / (dim + 1));
  }
  return count * sqrt(dim == 2 ? 4.0 / 3 : 2);
}

void ShaleSizesScale(ShaleDraft *draft, double factor)
{
  for (int32_t v = 0; v < draft->vertex_count; v++) {
    ShaleTensor size = {0};

    ShaleTensorAdd(&size, factor, &draft->vertices[v].size);
    ShaleDraftSetSize(draft, v, &size);
  }
}

void ShaleSizesLimit(ShaleDraft *draft, const ShaleTensor *limit)
{
  for (int32_t v = 0; v < draft->vertex_count; v++)
    if (ShaleTensorLimit(draft->dim, &draft->vertices[v].size, limit))
      ShaleDraftSetSize(draft, v, &draft->vertices[v].size);
}
