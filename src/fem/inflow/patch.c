#include "fem/inflow/patch.h"
#include "fem/ghosts.h"

#include <petscksp.h>

/* The patch reaches this many longest edges from the wellbore. */
#define REACH 4

PetscReal ShaleMeshLongestEdge(const ShaleMesh *mesh, PetscInt corners, const PetscInt unknowns[])
{
  PetscReal points[4][3], longest = 0;

  for (PetscInt a = 0; a < corners; a++) {
    ShaleMeshPoint(mesh, unknowns[a], points[a]);
    for (PetscInt b = 0; b < a; b++) longest = fmax(longest, ShaleDistance(points[a], points[b]));
  }
  return longest;
}

bool ShalePatchIsWithin(const ShalePatch *patch, const ShaleSimplices *list, PetscInt i,
                        PetscReal edges)
{
  PetscReal nearest = PETSC_MAX_REAL;
  PetscInt unknowns[4];

  ShaleMeshUnknownsOf(patch->mesh, list, i, unknowns);
  for (PetscInt a = 0; a < list->corners; a++)
    nearest = PetscMin(nearest, patch->distance[unknowns[a]]);
  return nearest < edges * (1 + 1e-6) * ShaleMeshLongestEdge(patch->mesh, list->corners, unknowns);
}

PetscErrorCode ShalePatchInit(const ShaleMesh *mesh, ShaleBore *bore, ShalePatch *patch)
{
  PetscFunctionBeginUser;
  *patch = (ShalePatch){.mesh = mesh, .bore = bore};
  PetscCall(PetscCalloc5(mesh->local, &patch->first, mesh->local, &patch->distance, mesh->local,
                         &patch->near, mesh->local, &patch->source, mesh->local,
                         &patch->potential));
  for (PetscInt v = 0; v < mesh->vertex_count; v++) {
    PetscReal point[3], distance;

    ShaleMeshPoint(mesh, mesh->first_unknown[v], point);
    distance = ShaleBoreDistance(bore, point);
    for (PetscInt i = mesh->first_unknown[v]; i < mesh->first_unknown[v + 1]; i++) {
      patch->first[i] = mesh->first_unknown[v];
      patch->distance[i] = distance;
    }
  }
  for (PetscInt c = 0; c < mesh->cells.count; c++) {
    PetscInt unknowns[4];

    if (!ShalePatchIsWithin(patch, &mesh->cells, c, REACH)) continue;
    ShaleMeshUnknownsOf(mesh, &mesh->cells, c, unknowns);
    for (PetscInt a = 0; a <= mesh->dim; a++) patch->near[patch->first[unknowns[a]]] = 1;
  }
  PetscCall(ShaleGhostsCombine(mesh, MAX_VALUES, patch->near));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShalePatchClear(ShalePatch *patch)
{
  return PetscFree5(patch->first, patch->distance, patch->near, patch->source, patch->potential);
}

typedef struct {
  ShalePatch *patch;
  PetscInt cell_count, *cells; /* those with a corner in the patch */
  PetscReal *outwards[3];      /* [local], A_i: the outer boundary's area times its normal */
  PetscReal *area;             /* [local], the same sum over lengths, to tell A_i from round-off */
  PetscReal *row;              /* [local], 1 + the vertex's row; 0 if its potential is given */
  PetscInt rows;               /* this rank's */
} System;

/* A_i is the integral of grad N_i, which is zero away from the boundary. */
static PetscErrorCode ListCells(System *system)
{
  const ShalePatch *patch = system->patch;
  const ShaleMesh *mesh = patch->mesh;

  PetscFunctionBeginUser;
  for (PetscInt c = 0; c < mesh->cells.count; c++) {
    PetscInt unknowns[4];
    ShaleSimplex cell;
    bool near = false;

    ShaleMeshUnknownsOf(mesh, &mesh->cells, c, unknowns);
    for (PetscInt a = 0; a <= mesh->dim; a++) near = near || patch->near[patch->first[unknowns[a]]];
    if (!near) continue;
    system->cells[system->cell_count++] = c;
    ShaleSimplexInit(mesh, mesh->dim + 1, unknowns, &cell);
    for (PetscInt a = 0; a < cell.corners; a++) {
      const PetscInt i = patch->first[unknowns[a]];

      for (int d = 0; d < 3; d++) system->outwards[d][i] += cell.measure * cell.gradients[a][d];
      system->area[i] += cell.measure * sqrt(ShaleDot(cell.gradients[a], cell.gradients[a]));
    }
  }
  for (int d = 0; d < 3; d++) PetscCall(ShaleGhostsCombine(mesh, ADD_VALUES, system->outwards[d]));
  PetscCall(ShaleGhostsCombine(mesh, ADD_VALUES, system->area));
  PetscFunctionReturn(PETSC_SUCCESS);
}

typedef enum { INSIDE, ON_WALL, ON_OTHER_BOUNDARY } Position;

/* A_i of a vertex on the walls has no part along them. */
static Position Locate(const System *system, PetscInt i)
{
  const ShaleBore *bore = system->patch->bore;
  const PetscReal slack = 1e-6 * system->area[i];
  const PetscReal size = system->patch->mesh->dim == 2 ? system->area[i] : sqrt(system->area[i]);
  PetscReal point[3], rest[3];

  ShaleMeshPoint(system->patch->mesh, i, point);
  for (int d = 0; d < 3; d++) rest[d] = system->outwards[d][i];
  if (ShaleDot(rest, rest) < slack * slack) return INSIDE;
  for (const ShaleWalls *w = bore->walls; w < bore->walls + bore->wall_count; w++) {
    const PetscReal position = ShaleDot(w->normal, point), part = ShaleDot(w->normal, rest);

    if (fmin(fabs(position - w->low), fabs(position - w->high)) > 1e-4 * size) continue;
    for (int d = 0; d < 3; d++) rest[d] -= part * w->normal[d];
  }
  return ShaleDot(rest, rest) < 1e4 * slack * slack ? ON_WALL : ON_OTHER_BOUNDARY;
}

static bool IsOnFault(const ShalePatch *patch, PetscInt i)
{
  return i + 1 < patch->mesh->local && patch->first[i + 1] == i &&
         !ShaleIsFracture(patch->mesh, i + 1);
}

/* The potential is given outside the patch, and on the boundaries that are not walls. It is also
   given at the farthest vertex, in case the patch is all of a closed mesh. */
static PetscErrorCode NumberRows(System *system, PetscReal *doubtful)
{
  const ShalePatch *patch = system->patch;
  const ShaleMesh *mesh = patch->mesh;
  PetscReal farthest = 0, sums[2] = {0};
  PetscInt end;

  PetscFunctionBeginUser;
  for (PetscInt i = 0; i < mesh->owned; i++) farthest = PetscMax(farthest, patch->distance[i]);
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &farthest, 1, MPIU_REAL, MPI_MAX, mesh->comm));
  for (PetscInt i = 0; i < mesh->owned; i++) {
    const bool other = patch->near[i] && Locate(system, i) == ON_OTHER_BOUNDARY;

    sums[0] += patch->source[i];
    if (other || IsOnFault(patch, i)) sums[1] += patch->source[i];
    if (patch->near[i] && patch->distance[i] < (1 - 1e-6) * farthest &&
        (!other || patch->source[i] > 0))
      system->row[i] = (PetscReal)++system->rows;
  }
  PetscCallMPI(MPI_Scan(&system->rows, &end, 1, MPIU_INT, MPI_SUM, mesh->comm));
  for (PetscInt i = 0; i < mesh->owned; i++)
    if (system->row[i]) system->row[i] += (PetscReal)(end - system->rows);
  PetscCall(ShaleGhostsCombine(mesh, MAX_VALUES, system->row));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, sums, 2, MPIU_REAL, MPI_SUM, mesh->comm));
  *doubtful = sums[0] > 0 ? sums[1] / sums[0] : 0;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* grad S . A_i, the flux that the images beyond the last one would have taken away. */
static PetscReal FluxThroughWall(const System *system, PetscInt i)
{
  const ShaleMesh *mesh = system->patch->mesh;
  const PetscReal step = mesh->dim == 2 ? 1e-4 : 1e-4 / sqrt(system->area[i]);
  PetscReal points[2][3];

  for (int k = 0; k < 2; k++) {
    ShaleMeshPoint(mesh, i, points[k]);
    for (int d = 0; d < 3; d++) points[k][d] += (k ? step : -step) * system->outwards[d][i];
  }
  return (ShaleBorePotential(system->patch->bore, points[1]) -
          ShaleBorePotential(system->patch->bore, points[0])) /
         (2 * step);
}

/* With w_i the source and S the exact potential, the rows are

     sum_j (int grad N_i . grad N_j) u_j = w_i + grad S . A_i,    u_j = S(x_j) where it is given. */
static PetscErrorCode Assemble(System *system, Mat matrix, PetscReal *right)
{
  ShalePatch *patch = system->patch;
  const ShaleMesh *mesh = patch->mesh;
  const size_t most = (size_t)system->cell_count * (size_t)PetscSqr(mesh->dim + 1);
  PetscInt *rows, *columns;
  PetscReal *values;
  PetscCount count = 0;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc3(most, &rows, most, &columns, most, &values));
  for (PetscInt i = 0; i < mesh->local; i++) patch->potential[i] = NAN;
  for (PetscInt k = 0; k < system->cell_count; k++) {
    ShaleSimplex cell;

    ShaleSimplexOf(mesh, &mesh->cells, system->cells[k], &cell);
    for (PetscInt b = 0; b < cell.corners; b++) {
      const PetscInt j = patch->first[cell.unknowns[b]];

      if (!system->row[j] && isnan(patch->potential[j]))
        patch->potential[j] = ShaleBorePotential(patch->bore, cell.points[b]);
      for (PetscInt a = 0; a < cell.corners; a++) {
        const PetscInt i = patch->first[cell.unknowns[a]];

        rows[count] = (PetscInt)system->row[i] - 1;
        columns[count] = (PetscInt)system->row[j] - 1;
        values[count] = cell.measure * ShaleDot(cell.gradients[a], cell.gradients[b]);
        if (!system->row[j]) right[i] -= values[count] * patch->potential[j];
        else count += system->row[i] > 0;
      }
    }
  }
  PetscCall(MatSetPreallocationCOO(matrix, count, rows, columns));
  PetscCall(MatSetValuesCOO(matrix, values, INSERT_VALUES));
  PetscCall(PetscFree3(rows, columns, values));
  PetscCall(ShaleGhostsCombine(mesh, ADD_VALUES, right));
  for (PetscInt i = 0, row = 0; i < mesh->owned; i++)
    if (system->row[i])
      right[row++] = right[i] + patch->source[i] +
                     (Locate(system, i) == ON_WALL ? FluxThroughWall(system, i) : 0);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The first of values are the right side, and become the solution. */
static PetscErrorCode Solve(Mat matrix, PetscReal *values)
{
  const MPI_Comm comm = PetscObjectComm((PetscObject)matrix);
  KSPConvergedReason reason;
  PetscInt rows;
  Vec vector;
  KSP ksp;
  PC pc;

  PetscFunctionBeginUser;
  PetscCall(MatGetLocalSize(matrix, &rows, NULL));
  PetscCall(VecCreateMPIWithArray(comm, 1, rows, PETSC_DETERMINE, values, &vector));
  PetscCall(KSPCreate(comm, &ksp));
  PetscCall(KSPSetOptionsPrefix(ksp, "well_index_"));
  PetscCall(KSPSetType(ksp, KSPCG));
  PetscCall(KSPGetPC(ksp, &pc));
  PetscCall(PCSetType(pc, PCSOR));
  PetscCall(KSPSetTolerances(ksp, 1e-10, PETSC_CURRENT, PETSC_CURRENT, 100000));
  PetscCall(KSPSetOperators(ksp, matrix, matrix));
  PetscCall(KSPSolve(ksp, vector, vector));
  PetscCall(KSPGetConvergedReason(ksp, &reason));
  PetscCall(KSPDestroy(&ksp));
  PetscCall(VecDestroy(&vector));
  ShaleRequire(reason > 0, comm,
               "the flow around a well has no solution (%s); check the mesh there",
               KSPConvergedReasons[reason]);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShalePatchSolve(ShalePatch *patch, PetscReal *doubtful)
{
  const ShaleMesh *mesh = patch->mesh;
  const PetscInt local = mesh->local;
  System system = {.patch = patch};
  PetscReal *values;
  Mat matrix;

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc7(mesh->cells.count, &system.cells, local, &system.outwards[0], local,
                         &system.outwards[1], local, &system.outwards[2], local, &system.area,
                         local, &system.row, local, &values));
  PetscCall(ShaleGhostsCombine(mesh, ADD_VALUES, patch->source));
  PetscCall(ListCells(&system));
  PetscCall(NumberRows(&system, doubtful));
  PetscCall(MatCreate(mesh->comm, &matrix));
  PetscCall(MatSetSizes(matrix, system.rows, system.rows, PETSC_DETERMINE, PETSC_DETERMINE));
  PetscCall(MatSetType(matrix, MATAIJ));
  PetscCall(Assemble(&system, matrix, values));
  PetscCall(Solve(matrix, values));
  PetscCall(MatDestroy(&matrix));
  for (PetscInt i = local - 1; i >= 0; i--)
    values[i] = i < mesh->owned && system.row[i] ? values[--system.rows] : 0;
  PetscCall(ShaleGhostsCombine(mesh, ADD_VALUES, values));
  for (PetscInt i = 0; i < local; i++)
    if (system.row[i]) patch->potential[i] = values[i];
  PetscCall(PetscFree7(system.cells, system.outwards[0], system.outwards[1], system.outwards[2],
                       system.area, system.row, values));
  PetscFunctionReturn(PETSC_SUCCESS);
}
