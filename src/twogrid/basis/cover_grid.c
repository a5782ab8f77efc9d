/* Patches around the nodes of a Cartesian grid, with multilinear hat functions. They do not depend
   on the partition. */
#include "twogrid/basis/cover.h"

static PetscErrorCode FindBox(const Problem *problem, Grid *grid)
{
  const PetscInt dim = grid->dim = problem->dim;
  MPI_Comm comm = problem->rows.comm;

  PetscFunctionBegin;
  for (PetscInt d = 0; d < dim; d++) {
    grid->low[d] = PETSC_MAX_REAL;
    grid->high[d] = PETSC_MIN_REAL;
    for (PetscInt i = 0; i < problem->rows.count; i++) {
      grid->low[d] = PetscMin(grid->low[d], problem->coordinates[i * dim + d]);
      grid->high[d] = PetscMax(grid->high[d], problem->coordinates[i * dim + d]);
    }
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, grid->low, 3, MPIU_REAL, MPI_MIN, comm));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, grid->high, 3, MPIU_REAL, MPI_MAX, comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static double CountNodes(const Grid *grid)
{
  double nodes = 1;

  for (PetscInt d = 0; d < grid->dim; d++) nodes *= (double)grid->cells[d] + 1;
  return nodes;
}

/* The position along direction d, in cells. */
static PetscReal Locate(const Grid *grid, const PetscReal point[], PetscInt d)
{
  if (!grid->cells[d]) return 0;
  return (point[d] - grid->low[d]) / (grid->high[d] - grid->low[d]) * (PetscReal)grid->cells[d];
}

/* Cubic cells of the width asked for, had the rows filled the box evenly. Returns the rows that a
   cell would then hold. A direction much thinner than a cell is not divided. */
static double Divide(Grid *grid, PetscInt rows, PetscReal width)
{
  double volume = 1, cells = 1;
  int spanned = 0;

  for (PetscInt d = 0; d < grid->dim; d++)
    if (grid->high[d] > grid->low[d]) {
      volume *= grid->high[d] - grid->low[d];
      spanned++;
    }
  const double side = width * pow(volume / (double)rows, 1.0 / PetscMax(spanned, 1));
  for (PetscInt d = 0; d < grid->dim; d++) {
    grid->cells[d] = (PetscInt)PetscMin(round((grid->high[d] - grid->low[d]) / side), (double)rows);
    cells *= (double)PetscMax(grid->cells[d], 1);
  }
  return PetscMin((double)rows / cells, pow(width, spanned));
}

/* Whether no cell holds many more rows than planned. The margin allows for fracture unknowns. */
static PetscErrorCode IsBalanced(const Problem *problem, const Grid *grid, double planned,
                                 PetscBool *balanced)
{
  const PetscInt nodes = (PetscInt)CountNodes(grid);
  PetscInt *rows, most = 0;
  double sum = 0, squares = 0;

  PetscFunctionBegin;
  PetscCall(PetscCalloc1(nodes, &rows));
  for (PetscInt i = 0; i < problem->rows.count; i++) {
    PetscInt cell = 0;
    for (PetscInt d = 0; d < grid->dim; d++) {
      const PetscInt index = (PetscInt)Locate(grid, problem->coordinates + i * grid->dim, d);
      cell = cell * (grid->cells[d] + 1) + PetscMin(index, PetscMax(grid->cells[d] - 1, 0));
    }
    rows[cell]++;
  }
  PetscCallMPI(
      MPI_Allreduce(MPI_IN_PLACE, rows, (int)nodes, MPIU_INT, MPI_SUM, problem->rows.comm));
  for (PetscInt c = 0; c < nodes; c++) {
    most = PetscMax(most, rows[c]);
    sum += (double)rows[c];
    squares += (double)rows[c] * (double)rows[c];
  }
  *balanced = (PetscBool)((double)most <= 5 * planned && squares <= 1.5 * planned * sum);
  PetscCall(PetscFree(rows));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The hats that do not vanish at a point; returns their number. */
static PetscInt Hats(const Grid *grid, const PetscReal point[], PetscInt patch[],
                     PetscReal weight[])
{
  const PetscReal margin = 1e-9; /* in cells; a point this near a grid line is on it */
  PetscInt count = 1, stride = 1;

  patch[0] = 0;
  weight[0] = 1;
  for (PetscInt d = 0; d < grid->dim; stride *= grid->cells[d++] + 1) {
    const PetscReal position = Locate(grid, point, d);
    const PetscInt node = (PetscInt)(position + margin);
    const PetscReal beyond = position - (PetscReal)node;

    for (PetscInt k = 0; k < count; k++) patch[k] += node * stride;
    if (beyond <= margin) continue;
    for (PetscInt k = 0; k < count; k++) {
      patch[count + k] = patch[k] + stride;
      weight[count + k] = weight[k] * beyond;
      weight[k] *= 1 - beyond;
    }
    count *= 2;
  }
  return count;
}

static PetscErrorCode UseGivenCells(const Settings *settings, MPI_Comm comm, PetscInt rows,
                                    Cover *cover)
{
  Grid *grid = &cover->grid;
  double cells = 1;

  PetscFunctionBegin;
  PetscCheck(settings->cells_given == grid->dim || settings->cells_given == 1, comm,
             PETSC_ERR_USER_INPUT,
             "-twogrid_coarse_cells has %" PetscInt_FMT
             " counts, but the problem has %" PetscInt_FMT " dimensions; give one for each",
             settings->cells_given, grid->dim);
  for (PetscInt d = 0; d < grid->dim; d++) {
    const PetscInt count = settings->cells[settings->cells_given == 1 ? 0 : d];
    grid->cells[d] = grid->high[d] > grid->low[d] ? count : 0;
    cells *= (double)PetscMax(grid->cells[d], 1);
  }
  PetscCheck(cells <= PetscMax(10.0 * (double)rows, 1e4), comm, PETSC_ERR_USER_INPUT,
             "-twogrid_coarse_cells asks for %.0f cells for %" PetscInt_FMT
             " unknowns; give fewer, or drop the option",
             cells, rows);
  cover->width = PetscMax(2, pow((double)rows / cells, 1.0 / (double)grid->dim));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode CoverFromGrid(const Problem *problem, const Settings *settings, PetscReal width,
                             Cover *cover)
{
  const PetscInt n = problem->rows.count, corners = 1 << problem->dim;
  Grid *grid = &cover->grid;
  PetscBool balanced = PETSC_TRUE;
  PetscInt rows;

  PetscFunctionBegin;
  PetscCall(MatGetSize(problem->rows.matrix, &rows, NULL));
  PetscCall(FindBox(problem, grid));
  cover->width = width;
  if (settings->cells_given) PetscCall(UseGivenCells(settings, problem->rows.comm, rows, cover));
  else {
    const double planned = Divide(grid, rows, width);
    if (settings->patches == PATCHES_AUTO) PetscCall(IsBalanced(problem, grid, planned, &balanced));
  }
  if (!balanced) {
    *cover = (Cover){0};
    PetscFunctionReturn(PETSC_SUCCESS);
  }
  cover->patches = (PetscInt)CountNodes(grid);
  PetscCall(PetscCalloc1(n + 1, &cover->start));
  PetscCall(PetscMalloc1(n * corners, &cover->patch));
  PetscCall(PetscMalloc1(n * corners, &cover->weight));
  for (PetscInt i = 0, used = 0; i < n; cover->start[++i] = used) {
    /* Tied rows that get no modes of their own must get the same weights. */
    PetscReal tie;
    const PetscInt j = problem->ties ? ProblemTiedNeighbour(problem, i, &tie) : -1;
    const PetscReal *point = problem->coordinates + (j >= 0 && j < i ? j : i) * grid->dim;
    if (problem->diagonal[i] > 0)
      used += Hats(grid, point, cover->patch + used, cover->weight + used);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}
