#include "simulation/resolution.h"
#include "fem/ghosts.h"
#include "mesh/serial/groups.h"
#include "text/duration.h"

#define DAY 86400.0
#define ERROR_LIMIT 0.02
#define CHECK_GROWTH 1.25 /* the factor in time from one check to the next */

/* Up to a factor that is the same for all cells. */
static PetscReal Measure(const ShaleMesh *mesh, const PetscInt unknowns[4])
{
  const PetscInt dim = mesh->dim;
  PetscReal e[3][3] = {{0}, {0}, {0, 0, 1}};

  for (PetscInt a = 0; a < dim; a++)
    for (PetscInt d = 0; d < dim; d++)
      e[a][d] =
          mesh->coordinates[unknowns[a + 1] * dim + d] - mesh->coordinates[unknowns[0] * dim + d];
  return fabs(e[0][0] * (e[1][1] * e[2][2] - e[1][2] * e[2][1]) -
              e[0][1] * (e[1][0] * e[2][2] - e[1][2] * e[2][0]) +
              e[0][2] * (e[1][0] * e[2][1] - e[1][1] * e[2][0]));
}

/* With d the drawdown, two quadratures of d^2 differ where a cell is too wide for the drawdown's
   profile. Their relative difference is

     r = sum_cells V sum_edges (d_a - d_b)^2 / (n (n + 1))  /  sum_cells V sum_corners d_a^2 / n

   for cells of n corners. In linear flow from a fracture, with elements h across it and the
   diffusivity eta, r is 0.10 h^2 / (eta t), and the cumulative gas is too high by h^2 / (16 eta t).
   A real gas at a deep drawdown has up to twice that error, so the estimate is 1.25 r. */
static PetscErrorCode EstimateError(const ShaleMesh *mesh, PetscReal initial, Vec vector,
                                    PetscReal *error)
{
  const PetscInt corners = mesh->cells.corners;
  PetscReal sums[2] = {0};
  ShaleView pressure;

  PetscFunctionBeginUser;
  PetscCall(ShaleViewOpen(vector, &pressure));
  for (PetscInt c = 0; c < mesh->cells.count; c++) {
    PetscReal drawdown[4], differences = 0, squares = 0, measure;
    PetscInt unknowns[4];

    ShaleMeshUnknownsOf(mesh, &mesh->cells, c, unknowns);
    measure = Measure(mesh, unknowns);
    for (PetscInt a = 0; a < corners; a++) {
      drawdown[a] = initial - pressure.values[unknowns[a]];
      squares += drawdown[a] * drawdown[a];
      for (PetscInt b = 0; b < a; b++) differences += PetscSqr(drawdown[a] - drawdown[b]);
    }
    sums[0] += measure * differences / (PetscReal)(corners + 1);
    sums[1] += measure * squares;
  }
  PetscCall(ShaleViewClose(&pressure));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, sums, 2, MPIU_REAL, MPI_SUM, mesh->comm));
  *error = sums[1] > 0 ? 1.25 * sums[0] / sums[1] : 0;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The first report; without any, day 1. */
static double EarliestTime(const ShaleTimeCase *time)
{
  double earliest = time->report_count ? time->end : fmin(time->end, DAY);

  for (int r = 0; r < time->report_count; r++) earliest = fmin(earliest, time->reports[r]);
  return earliest;
}

PetscErrorCode ShaleResolutionCheck(const ShaleMesh *mesh, const ShaleCase *description,
                                    ShaleState *state)
{
  const ShaleTimeCase *time = &description->time;
  ShaleResolution *resolution = &state->resolution;
  const double due = fmax(EarliestTime(time), CHECK_GROWTH * resolution->coarse_until);
  PetscReal error;

  PetscFunctionBeginUser;
  if (time->scheme->steady || resolution->fine_from > 0 ||
      state->time < fmin(due, time->end) * (1 - 1e-9))
    PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(EstimateError(mesh, description->initial_pressure, state->pressure[0], &error));
  /* On a mesh that -accuracy has proved, this rough estimate may be over twice that accuracy. */
  if (error > PetscClipInterval(3 * mesh->groups->accuracy, ERROR_LIMIT, 0.3))
    resolution->coarse_until = state->time;
  /* Before a well opens there is no drawdown to judge by. */
  else if (ShaleStateSum(state, state->step, SHALE_ROW_CUMULATIVE) != 0)
    resolution->fine_from = state->time;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The drawdown travels as the root of time, which gives the size that the earliest time needs. */
void ShaleResolutionReview(const ShaleCase *description, const ShaleResolution *resolution,
                           ShaleNotices *findings)
{
  const double earliest = EarliestTime(&description->time);
  const double factor =
      fmax(2, ceil(sqrt(fmax(resolution->fine_from, resolution->coarse_until) / earliest)));
  char trusted[128];

  if (resolution->coarse_until == 0) return;
  if (resolution->fine_from > 0)
    (void)snprintf(trusted, sizeof trusted, "trust them to a few per cent from about %s on",
                   ShaleSpellDuration(resolution->fine_from, 2).text);
  else
    (void)snprintf(trusted, sizeof trusted,
                   "they cannot be trusted up to %s, the last time checked",
                   ShaleSpellDuration(resolution->coarse_until, 2).text);
  ShaleWarn(findings, "mesh_too_coarse",
            "The mesh is too coarse for the early results: %s. To resolve %s, make the elements at "
            "the fractures %s %.0f times smaller, with the mesher's -size_fracture or with "
            "-mesh_refine %.0f. Or add -accuracy 1%%, which chooses the mesh",
            trusted, ShaleSpellDuration(earliest, 3).text,
            resolution->fine_from > 0 ? "about" : "at least", factor,
            (double)description->mesh.refinements + ceil(log2(factor)));
}
