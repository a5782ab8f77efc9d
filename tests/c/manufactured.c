/* Runs the stepper on a made-up solution of the paper's coupled equations, on the unit square or
   cube with a fracture on x = 1/2, and prints the relative L2 errors in the matrix and the
   fracture. The sources come from the paper's formulas in concentration, not from the simulator's
   laws. */
#include "fem/ghosts.h"
#include "stepping/stepper.h"

#include <slepcsys.h>

#define RT (8.31 * 323)
#define INITIAL (10e6 / RT)
#define END 2e6
#define CONTRAST 10
#define TRANSFER 10

static PetscReal amplitude = 1;

/* Sealed at every wall, with a kink across the fracture and a jump into it. */
static double Exact(bool fracture, const double x[3], double t)
{
  const double across = fabs(x[0] - 0.5), along = cos(M_PI * x[1]) * cos(M_PI * x[2]);
  const double shape = fracture
                           ? 0.1 - 0.2 * along
                           : 0.1 * along * (1 - 4 * across * (1 - across)) + 0.1 * cos(M_PI * x[0]);

  return INITIAL * (1 + sin(2 * t / END) * (0.5 + amplitude * shape));
}

static double Sorption(double c)
{
  const double k = RT / 1e6;

  return 0.98 * 0.5 * 25000 * k / pow(1 + k * c, 2);
}

static double Mobility(bool fracture, double c)
{
  const double darcy = c * RT * 1e-20 / 1e-5;

  return fracture ? CONTRAST * darcy : 0.02 * 1e-8 + Sorption(c) * 1e-8 + darcy;
}

/* b dc/dx along an axis, at this distance from x. */
static double Flux(bool fracture, const double x[3], double t, int axis, double distance)
{
  const double h = 1e-5;
  double y[3] = {x[0], x[1], x[2]}, before, after;

  y[axis] += distance - h;
  before = Exact(fracture, y, t);
  y[axis] += 2 * h;
  after = Exact(fracture, y, t);
  return Mobility(fracture, (before + after) / 2) * (after - before) / (2 * h);
}

static double Source(bool fracture, int dim, const double x[3], double t)
{
  const double h = 1e-5, rate = (Exact(fracture, x, t + 1) - Exact(fracture, x, t - 1)) / 2;
  double source = (fracture ? 0.2 : 0.02 + Sorption(Exact(false, x, t))) * rate;

  for (int d = fracture; d < dim; d++)
    source -= (Flux(fracture, x, t, d, h) - Flux(fracture, x, t, d, -h)) / (2 * h);
  return source;
}

static void Locate(const ShaleMesh *mesh, PetscInt i, double x[3])
{
  for (PetscInt d = 0; d < 3; d++) x[d] = d < mesh->dim ? mesh->coordinates[i * mesh->dim + d] : 0;
}

static double Measure(const ShaleModel *model, PetscInt i)
{
  return ShaleIsFracture(model->mesh, i) ? model->storage[SHALE_FREE_GAS].capacity[i] / 0.2
                                         : model->volume[i];
}

static void SetSource(const ShaleModel *model, double t)
{
  const int dim = (int)model->mesh->dim;
  const double side = 3e-5;
  double x[3];

  for (PetscInt i = 0; i < model->mesh->owned; i++) {
    double transfer, kink;

    Locate(model->mesh, i, x);
    if (!ShaleIsFracture(model->mesh, i)) {
      const double left[3] = {x[0] - side, x[1], x[2]}, right[3] = {x[0] + side, x[1], x[2]};

      model->source[i] =
          Measure(model, i) * (Source(false, dim, left, t) + Source(false, dim, right, t)) / 2;
      continue;
    }
    /* zeta times the integral of b_m from c_f to c_m, by Simpson's rule. */
    transfer = Exact(false, x, t) - Exact(true, x, t);
    transfer *= TRANSFER / 6.0 *
                (Mobility(false, Exact(false, x, t)) + Mobility(false, Exact(true, x, t)) +
                 4 * Mobility(false, Exact(true, x, t) + transfer / 2));
    kink = Flux(false, x, t, 0, side) - Flux(false, x, t, 0, -side);
    model->source[i] = Measure(model, i) * (Source(true, dim, x, t) - transfer);
    model->source[i - 1] += Measure(model, i) * (transfer - kink);
  }
}

static PetscErrorCode PrintErrors(const ShaleModel *model, const ShaleState *state)
{
  double sums[2][2] = {{0}}, x[3];
  const PetscReal *pressure;

  PetscFunctionBeginUser;
  PetscCall(VecGetArrayRead(state->pressure[0], &pressure));
  for (PetscInt i = 0; i < model->mesh->owned; i++) {
    const bool fracture = ShaleIsFracture(model->mesh, i);

    Locate(model->mesh, i, x);
    sums[fracture][0] +=
        Measure(model, i) * pow(pressure[i] / RT - Exact(fracture, x, state->time), 2);
    sums[fracture][1] += Measure(model, i) * INITIAL * INITIAL;
  }
  PetscCall(VecRestoreArrayRead(state->pressure[0], &pressure));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, sums, 4, MPI_DOUBLE, MPI_SUM, PETSC_COMM_WORLD));
  PetscCall(PetscPrintf(PETSC_COMM_WORLD, "%g %g\n", sqrt(sums[0][0] / sums[0][1]),
                        sqrt(sums[1][0] / sums[1][1])));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Run(PetscInt refinements, PetscInt steps)
{
  ShaleCase *description;
  ShaleMesh *mesh;
  ShaleModel *model;
  ShaleState state;
  ShaleStepper *stepper;

  PetscFunctionBeginUser;
  PetscCall(ShaleCaseCreate(NULL, NULL, &description));
  PetscCall(ShaleRaise(PETSC_COMM_WORLD, &description->options.message));
  description->mesh.refinements = refinements;
  description->time.steps = steps;
  PetscCall(ShaleMeshCreate(PETSC_COMM_WORLD, &description->mesh, &mesh));
  PetscCall(ShaleModelCreate(mesh, description, &model));
  PetscCall(PetscMalloc1(mesh->owned, &model->source));
  PetscCall(ShaleStateInit(mesh, 0, description->initial_pressure, &state));
  PetscCall(ShaleStepperCreate(model, &state, &stepper));
  while (!ShaleStepperFinished(stepper)) {
    SetSource(model, state.time + END / (double)steps);
    PetscCall(ShaleStepperAdvance(stepper));
  }
  PetscCall(PrintErrors(model, &state));
  PetscCall(ShaleStepperDestroy(&stepper));
  PetscCall(ShaleStateClear(&state));
  PetscCall(PetscFree(model->source));
  PetscCall(ShaleModelDestroy(&model));
  PetscCall(ShaleMeshDestroy(&mesh));
  PetscCall(ShaleCaseDestroy(&description));
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  PetscInt runs[16], count = 16;

  PetscCall(SlepcInitialize(&argc, &argv, NULL, NULL));
  PetscCall(PetscOptionsInsertString(
      NULL, "-initial_pressure 10e6 -time_end 2e6 -contrast 10 -transfer_coefficient 10 "
            "-pressure_bounds 9e6,18.5e6 -pressure_limiter false"));
  PetscCall(PetscOptionsGetReal(NULL, NULL, "-amplitude", &amplitude, NULL));
  PetscCall(PetscOptionsGetIntArray(NULL, NULL, "-refinements_and_steps", runs, &count, NULL));
  for (PetscInt k = 0; k + 1 < count; k += 2) PetscCall(Run(runs[k], runs[k + 1]));
  PetscCall(SlepcFinalize());
  return 0;
}
