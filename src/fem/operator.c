#include "fem/operator.h"
#include "fem/ghosts.h"

#define TERMS (SHALE_FLUXES + SHALE_STORAGE_TERMS)

/* Bounds on each row's entries within and outside its owner's columns. */
static PetscErrorCode CountEntries(const ShaleModel *model, PetscReal *inside, PetscReal *outside)
{
  const ShaleMesh *mesh = model->mesh;
  const ShaleGraph *graph = &model->graph;
  PetscLayout layout;

  PetscFunctionBeginUser;
  PetscCall(PetscLayoutCreateFromSizes(mesh->comm, mesh->owned, PETSC_DECIDE, 1, &layout));
  for (PetscInt i = 0; i < mesh->local; i++) {
    PetscMPIInt owner = layout->size > 1 ? -1 : 0;

    if (owner) PetscCall(PetscLayoutFindOwner(layout, mesh->global[i], &owner));
    inside[i] = i < mesh->owned;
    outside[i] = 0;
    for (size_t entry = ShaleGraphFirst(graph, i);
         entry < ShaleGraphEnd(graph, i) && graph->columns[entry] != i; entry += SHALE_SLICE) {
      const PetscInt column = mesh->global[graph->columns[entry]];

      (column >= layout->range[owner] && column < layout->range[owner + 1] ? inside : outside)[i]++;
    }
  }
  for (PetscInt k = 0; k < model->links.count && model->links.ends[k][1] < mesh->owned; k++)
    for (int end = 0; end < 2; end++) inside[model->links.ends[k][end]]++;
  PetscCall(PetscLayoutDestroy(&layout));
  PetscCall(ShaleGhostsCombine(mesh, ADD_VALUES, inside));
  PetscCall(ShaleGhostsCombine(mesh, ADD_VALUES, outside));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleModelCreateMatrix(const ShaleModel *model, Mat *matrix)
{
  const ShaleMesh *mesh = model->mesh;
  const PetscInt size = mesh->matrix_size + mesh->fracture_size;
  PetscReal *counts[2];
  PetscInt *inside, *outside;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc4(mesh->local, &counts[0], mesh->local, &counts[1], mesh->owned, &inside,
                         mesh->owned, &outside));
  PetscCall(CountEntries(model, counts[0], counts[1]));
  for (PetscInt i = 0; i < mesh->owned; i++) {
    inside[i] = PetscMin((PetscInt)counts[0][i], mesh->owned);
    outside[i] = PetscMin((PetscInt)counts[1][i], size - mesh->owned);
  }
  PetscCall(MatCreateAIJ(mesh->comm, mesh->owned, mesh->owned, size, size, 0, inside, 0, outside,
                         matrix));
  PetscCall(MatSetOption(*matrix, MAT_USE_INODES, PETSC_FALSE));
  PetscCall(MatSetOption(*matrix, MAT_SPD, PETSC_TRUE));
  PetscCall(MatSetOption(*matrix, MAT_SPD_ETERNAL, PETSC_TRUE));
  PetscCall(PetscFree4(counts[0], counts[1], inside, outside));
  PetscFunctionReturn(PETSC_SUCCESS);
}

typedef struct {
  ShaleModel *model;
  ShaleLinearization how;
  int count;
  const ShaleTerm *terms[TERMS];
  PetscReal *slopes[TERMS]; /* [local], with the factor of S */
  PetscReal *diagonal;      /* [local], the lumped mass and the wells */
  PetscReal (*transfer)[2]; /* [links.count], sigma_ij times the slope at each end */
  PetscReal *pseudo_slopes; /* [local], d psi / dp where pseudo-pressure is the unknown */
} Assembly;

static PetscReal TransferSlope(const Assembly *assembly, const ShaleTerm *term, PetscInt unknown)
{
  const ShaleLaws *laws = &assembly->model->laws;
  const ShaleLinearization *how = &assembly->how;
  PetscReal slope;

  if (how->slope == SHALE_SLOPE_BOUND) return term->slopes[0][1];
  slope = ShaleLawsSlope(laws, term->laws[0], how->pressure[unknown]);
  return how->slope == SHALE_SLOPE_PSEUDO ? slope / assembly->pseudo_slopes[unknown] : slope;
}

/* picard stores g'(p) (p - p_n), whose slope has the further term g''(p) (p - p_n). */
static void AddCurvature(const Assembly *assembly, const ShaleTerm *term, PetscReal *slopes)
{
  const ShaleModel *model = assembly->model;
  const PetscReal *pressure = assembly->how.pressure, *before = assembly->how.before, part = 1e-6;

  for (PetscInt i = 0; i < model->mesh->local; i++)
    slopes[i] += (ShaleLawsSlope(&model->laws, term->laws[ShaleIsFracture(model->mesh, i)],
                                 pressure[i] + part * (pressure[i] - before[i])) -
                  slopes[i]) /
                 part;
}

static PetscErrorCode AddTerm(Assembly *assembly, const ShaleTerm *term, PetscReal factor)
{
  const ShaleModel *model = assembly->model;
  const ShaleMesh *mesh = model->mesh;
  PetscReal *slopes;

  PetscFunctionBeginUser;
  if (!term->present || factor == 0) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscMalloc1(mesh->local, &slopes));
  if (assembly->how.slope != SHALE_SLOPE_BOUND)
    ShaleModelSlopes(model, term, assembly->how.pressure, slopes);
  else
    for (PetscInt i = 0; i < mesh->local; i++)
      slopes[i] = term->slopes[ShaleIsFracture(mesh, i)][1];
  if (term->capacity && assembly->how.before) AddCurvature(assembly, term, slopes);
  if (assembly->how.slope == SHALE_SLOPE_PSEUDO)
    for (PetscInt i = 0; i < mesh->local; i++) slopes[i] /= assembly->pseudo_slopes[i];
  for (PetscInt i = 0; i < mesh->local; i++) slopes[i] *= factor;
  for (PetscInt i = 0; term->capacity && i < mesh->owned; i++)
    assembly->diagonal[i] += term->capacity[i] * slopes[i];
  for (PetscInt k = 0; term->transfer && k < model->links.count; k++) {
    for (int end = 0; end < 2; end++)
      assembly->transfer[k][end] +=
          term->transfer[k] * TransferSlope(assembly, term, model->links.ends[k][end]);
  }
  if (term->edges) {
    assembly->terms[assembly->count] = term;
    assembly->slopes[assembly->count++] = slopes;
  } else PetscCall(PetscFree(slopes));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode AddWells(Assembly *assembly)
{
  ShaleWells *wells = &assembly->model->wells;

  PetscFunctionBeginUser;
  PetscCall(
      ShaleWellsLinearize(wells, assembly->how.slope, assembly->how.exact, assembly->how.pressure));
  for (const ShaleWell *well = wells->wells; well < wells->wells + wells->count; well++)
    for (PetscInt k = 0; well->mode != SHALE_WELL_CLOSED && k < well->count; k++)
      assembly->diagonal[well->perforations[k].unknown] += well->perforations[k].conductance;
  PetscFunctionReturn(PETSC_SUCCESS);
}

typedef struct {
  PetscInt count, *columns; /* local, and rising */
  PetscReal *values;
} Row;

/* With a_i the slope of a term's law at unknown i, times 1 / tau for a storage term,

     A_ij = - sum over terms of  W_ij (a_i + a_j) / 2,
     A_ii = - sum_j A_ij + sum over storage terms of  M_i a_i  + the wells' conductance,

   where W_ij is T_ij or m_ij on an edge, and sigma_ij on a link. The mean slope keeps A symmetric.
   The Jacobian has a_j in place of that mean in A_ij, and a_i in A_ii.
   The unknowns of i's own vertex are first to end - 1. */
static void FillRow(const Assembly *assembly, PetscInt i, PetscInt first, PetscInt end, Row *row)
{
  const ShaleGraph *graph = &assembly->model->graph;
  const ShaleLinks *links = &assembly->model->links;
  const size_t row_end = ShaleGraphEnd(graph, i);
  const bool exact = assembly->how.exact;
  PetscInt count = 0, lower = 0;
  PetscReal sum = 0;

  for (size_t entry = ShaleGraphFirst(graph, i); entry < row_end && graph->columns[entry] < i;
       entry += SHALE_SLICE)
    lower++;
  for (PetscInt j = first; j < end; j++) {
    const PetscInt link = j == i ? -1 : ShaleLinksFind(links, i, j);
    PetscReal own, other;

    row->columns[lower + j - first] = j;
    if (j == i) continue;
    own = assembly->transfer[link][links->ends[link][1] == i];
    other = assembly->transfer[link][links->ends[link][1] == j];
    if (!exact) own = other = (own + other) / 2;
    row->values[lower + j - first] = -other;
    sum += own;
  }
  for (size_t entry = ShaleGraphFirst(graph, i); entry < row_end && graph->columns[entry] != i;
       entry += SHALE_SLICE) {
    const PetscInt j = graph->columns[entry], place = count++ + (j > i) * (end - first);
    PetscReal own = 0, other = 0;

    for (int t = 0; t < assembly->count; t++) {
      own += assembly->terms[t]->edges[entry] * assembly->slopes[t][i];
      other += assembly->terms[t]->edges[entry] * assembly->slopes[t][j];
    }
    if (!exact) own = other = (own + other) / 2;
    row->columns[place] = j;
    row->values[place] = -other;
    sum += own;
  }
  row->values[lower + i - first] = assembly->diagonal[i] + sum;
  row->count = count + end - first;
}

/* Whether the stored row of an owned unknown has just its neighbours here, and no ghosts. */
static bool IsInner(const ShaleModel *model, PetscInt i, PetscInt size)
{
  const ShaleGraph *graph = &model->graph;
  const size_t next = ShaleGraphFirst(graph, i) + (size_t)(size - 1) * SHALE_SLICE;
  const size_t end = ShaleGraphEnd(graph, i);

  return size > 1 && next < end + SHALE_SLICE && graph->columns[next - SHALE_SLICE] != i &&
         graph->columns[next - SHALE_SLICE] < model->mesh->owned &&
         (next >= end || graph->columns[next] == i);
}

/* FillRow for a vertex with one unknown, straight into the matrix's row of size entries. It gives
   the same bits, so that a rerun equals a first run. */
static void FillPlainRow(const Assembly *assembly, PetscInt i, PetscInt size,
                         PetscReal *restrict values)
{
  const size_t first = ShaleGraphFirst(&assembly->model->graph, i);
  const int32_t *columns = assembly->model->graph.columns;
  PetscInt lower = 0;
  PetscReal sum = 0;

  for (PetscInt k = 0; k < size - 1; k++) {
    const size_t entry = first + (size_t)k * SHALE_SLICE;
    const PetscInt j = columns[entry];
    PetscReal own = assembly->terms[0]->edges[entry] * assembly->slopes[0][i];
    PetscReal other = assembly->terms[0]->edges[entry] * assembly->slopes[0][j];

    for (int t = 1; t < assembly->count; t++) {
      own += assembly->terms[t]->edges[entry] * assembly->slopes[t][i];
      other += assembly->terms[t]->edges[entry] * assembly->slopes[t][j];
    }
    if (!assembly->how.exact) own = other = (own + other) / 2;
    values[k + (j > i)] = -other;
    sum += own;
    lower += j < i;
  }
  values[lower] = assembly->diagonal[i] + sum;
}

/* Zeroes the entries in the rows and columns of fixed unknowns, but for the diagonal. */
static PetscErrorCode EliminateFixed(ShaleBoundaries *boundaries, PetscInt i, Row *row)
{
  const int *fixed_by = boundaries->fixed_by;

  PetscFunctionBeginUser;
  for (PetscInt k = 0; k < row->count; k++) {
    const PetscInt j = row->columns[k];

    if (fixed_by[i] >= 0 && fixed_by[j] < 0) {
      PetscCheck(ShaleReserve(&boundaries->eliminated, &boundaries->eliminated_capacity,
                              boundaries->eliminated_count, sizeof(ShaleEliminatedEntry)),
                 PETSC_COMM_SELF, PETSC_ERR_MEM, "out of memory");
      boundaries->eliminated[boundaries->eliminated_count++] =
          (ShaleEliminatedEntry){j, fixed_by[i], row->values[k]};
    }
    if (j != i && (fixed_by[i] >= 0 || fixed_by[j] >= 0)) row->values[k] = 0;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The entries that couple this rank's own unknowns, once the matrix has its pattern. */
typedef struct {
  Mat block;
  const PetscInt *start;
  PetscScalar *values;
} Stored;

static PetscErrorCode OpenStored(Mat matrix, Stored *stored)
{
  PetscBool assembled, done;
  PetscInt rows;

  PetscFunctionBeginUser;
  *stored = (Stored){0};
  PetscCall(MatAssembled(matrix, &assembled));
  if (!assembled) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(MatZeroEntries(matrix));
  PetscCall(MatGetDiagonalBlock(matrix, &stored->block));
  PetscCall(
      MatGetRowIJ(stored->block, 0, PETSC_FALSE, PETSC_FALSE, &rows, &stored->start, NULL, &done));
  PetscCall(MatSeqAIJGetArray(stored->block, &stored->values));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CloseStored(Stored *stored)
{
  PetscBool done;
  PetscInt rows;

  PetscFunctionBeginUser;
  if (!stored->block) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(MatSeqAIJRestoreArray(stored->block, &stored->values));
  PetscCall(MatRestoreRowIJ(stored->block, 0, PETSC_FALSE, PETSC_FALSE, &rows, &stored->start, NULL,
                            &done));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A row away from other ranks has the stored row's columns, and is copied into place. */
static PetscErrorCode SetRow(const ShaleMesh *mesh, Mat matrix, const Stored *stored, PetscInt i,
                             Row *row)
{
  if (stored->block && row->columns[row->count - 1] < mesh->owned &&
      row->count == stored->start[i + 1] - stored->start[i]) {
    for (PetscInt k = 0; k < row->count; k++) stored->values[stored->start[i] + k] = row->values[k];
    return PETSC_SUCCESS;
  }
  for (PetscInt k = 0; k < row->count; k++) row->columns[k] = mesh->global[row->columns[k]];
  return MatSetValues(matrix, 1, &mesh->global[i], row->count, row->columns, row->values,
                      ADD_VALUES);
}

static PetscErrorCode SetRows(const Assembly *assembly, Mat matrix)
{
  ShaleModel *model = assembly->model;
  const bool eliminate = model->boundaries.fixed_by && !assembly->how.stiffness_only;
  const PetscInt widest = model->graph.widest + model->links.widest,
                 *first = model->mesh->first_unknown;
  const bool alone = model->mesh->owned == model->mesh->matrix_size + model->mesh->fracture_size;
  Stored stored;
  bool plain;
  Row row;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc2(widest, &row.columns, widest, &row.values));
  PetscCall(OpenStored(matrix, &stored));
  plain = stored.block && !eliminate;
  if (eliminate) model->boundaries.eliminated_count = 0;
  for (PetscInt v = 0; v < model->mesh->vertex_count; v++)
    for (PetscInt i = first[v]; i < first[v + 1]; i++) {
      if (plain && first[v + 1] - first[v] == 1 && i < model->mesh->owned &&
          (alone || IsInner(model, i, stored.start[i + 1] - stored.start[i]))) {
        FillPlainRow(assembly, i, stored.start[i + 1] - stored.start[i],
                     stored.values + stored.start[i]);
        continue;
      }
      FillRow(assembly, i, first[v], first[v + 1], &row);
      if (eliminate) PetscCall(EliminateFixed(&model->boundaries, i, &row));
      PetscCall(SetRow(model->mesh, matrix, &stored, i, &row));
    }
  PetscCall(CloseStored(&stored));
  PetscCall(PetscFree2(row.columns, row.values));
  PetscCall(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
  PetscCall(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleModelAssemble(ShaleModel *model, ShaleLinearization how, Mat matrix)
{
  const PetscInt local = model->mesh->local;
  Assembly assembly = {.model = model, .how = how};

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc2(local, &assembly.diagonal, model->links.count, &assembly.transfer));
  if (how.slope == SHALE_SLOPE_PSEUDO) {
    PetscCall(PetscMalloc1(local, &assembly.pseudo_slopes));
    ShaleLawsSlopes(&model->laws, SHALE_LAW_PSEUDO_PRESSURE, local, how.pressure,
                    assembly.pseudo_slopes);
  }
  for (int t = 0; t < SHALE_FLUXES; t++) PetscCall(AddTerm(&assembly, &model->fluxes[t], 1));
  for (int t = 0; t < SHALE_STORAGE_TERMS; t++)
    PetscCall(AddTerm(&assembly, &model->storage[t], how.per_step));
  if (!how.stiffness_only) PetscCall(AddWells(&assembly));
  PetscCall(SetRows(&assembly, matrix));
  for (int t = 0; t < assembly.count; t++) PetscCall(PetscFree(assembly.slopes[t]));
  PetscCall(PetscFree(assembly.pseudo_slopes));
  PetscCall(PetscFree2(assembly.diagonal, assembly.transfer));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static void AddFixedTerm(const ShaleModel *model, const ShaleTerm *term, PetscReal factor,
                         const PetscReal *x, PetscReal *product)
{
  const ShaleMesh *mesh = model->mesh;
  PetscReal *scaled = model->fluxes[SHALE_DARCY].potential;

  if (!term->present) return;
  for (PetscInt i = 0; i < mesh->local; i++)
    scaled[i] = factor * term->slopes[ShaleIsFracture(mesh, i)][1] * x[i];
  for (PetscInt i = 0; term->capacity && i < mesh->owned; i++)
    product[i] += term->capacity[i] * scaled[i];
  if (term->edges)
    ShaleGraphAddFluxes(&model->graph, 1, &(ShaleFlux){term->edges, scaled}, product);
  for (PetscInt k = 0; term->transfer && k < model->links.count; k++) {
    const PetscInt i = model->links.ends[k][0], j = model->links.ends[k][1];
    const PetscReal flux = term->transfer[k] * term->slopes[0][1] * (x[i] - x[j]);

    product[i] += flux;
    product[j] -= flux;
  }
}

PetscErrorCode ShaleModelAddFixedProduct(ShaleModel *model, PetscReal per_step, const PetscReal *x,
                                         Vec residual)
{
  const ShaleMesh *mesh = model->mesh;
  ShaleWells *wells = &model->wells;
  ShaleView view;

  PetscFunctionBeginUser;
  PetscCall(ShaleViewOpen(residual, &view));
  PetscCall(PetscArrayzero(view.values + mesh->owned, mesh->local - mesh->owned));
  for (int t = 0; t < SHALE_FLUXES; t++) AddFixedTerm(model, &model->fluxes[t], 1, x, view.values);
  for (int t = 0; t < SHALE_STORAGE_TERMS; t++)
    AddFixedTerm(model, &model->storage[t], per_step, x, view.values);
  PetscCall(ShaleWellsLinearize(wells, SHALE_SLOPE_BOUND, false, NULL));
  for (const ShaleWell *well = wells->wells; well < wells->wells + wells->count; well++)
    for (const ShalePerforation *p = well->perforations; p < well->perforations + well->count; p++)
      if (well->mode != SHALE_WELL_CLOSED)
        view.values[p->unknown] += p->conductance * x[p->unknown];
  PetscCall(ShaleWellsReturnFlow(wells, x, view.values));
  PetscCall(ShaleWellsCorrect(wells, x));
  PetscCall(ShaleViewClose(&view));
  PetscCall(VecGhostUpdateBegin(residual, ADD_VALUES, SCATTER_REVERSE));
  PetscCall(VecGhostUpdateEnd(residual, ADD_VALUES, SCATTER_REVERSE));
  PetscFunctionReturn(PETSC_SUCCESS);
}
