#include "record/terminal.h"
#include "simulation/review.h"
#include "stepping/multiscale.h"
#include "text/duration.h"

#include <twogrid.h>

#define MILLIDARCY 9.869233e-16
#define MSCF (1e3 * SHALE_MOL_PER_SCF)

static ShaleDuration Spell(double seconds)
{
  return ShaleSpellDuration(seconds, 5);
}

PetscErrorCode ShaleShowVersion(MPI_Comm comm)
{
  PetscMPIInt size;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_size(comm, &size));
  PetscCall(PetscPrintf(comm, "shaleflow " SHALEFLOW_VERSION " on %d rank%s\n", size,
                        size > 1 ? "s" : ""));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ShowNewNotices(ShaleTerminal *terminal, const ShaleRun *run)
{
  const ShaleNotices *notices = run->description->notices;

  PetscFunctionBeginUser;
  for (; terminal->notices_shown < notices->count; terminal->notices_shown++) {
    const ShaleNotice *notice = &notices->items[terminal->notices_shown];

    PetscCall(PetscPrintf(run->mesh->comm, "%-10s %s\n", notice->warning ? "Warning" : "Note",
                          notice->text));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleShowWarnings(const ShaleRun *run)
{
  PetscFunctionBeginUser;
  for (size_t k = 0; ShaleRunWarning(run, k); k++)
    PetscCall(PetscPrintf(run->mesh->comm, "Warning    %s\n", ShaleRunWarning(run, k)->text));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleShowMesh(const ShaleMesh *mesh, const ShaleCase *description)
{
  PetscFunctionBeginUser;
  PetscCall(PetscPrintf(mesh->comm,
                        "Mesh       %s: %dD, %" PetscInt_FMT " matrix + %" PetscInt_FMT
                        " fracture unknowns\n           %s\n",
                        description->mesh.path, (int)mesh->dim, mesh->matrix_size,
                        mesh->fracture_size, mesh->fracture_choice));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ShowWells(const ShaleRun *run)
{
  static const char *const drained[] = {"fracture", "matrix", "matrix and fracture"};
  const ShaleWells *wells = &run->model->wells;
  const MPI_Comm comm = run->mesh->comm;

  PetscFunctionBeginUser;
  if (!wells->count && !run->description->boundary_count)
    PetscCall(PetscPrintf(
        comm, "Wells      none, and no open boundary: nothing will flow (see -wells)\n"));
  for (const ShaleWell *well = wells->wells; well < wells->wells + wells->count; well++) {
    const ShaleSchedule *schedule = &well->description->schedule;
    const ShaleControl *first = schedule->controls;
    const double held = (first->head_pressure > 0 ? first->head_pressure : first->pressure) / 1e6;
    const char *where = first->head_pressure > 0 ? " at the wellhead" : "";

    PetscCall(PetscPrintf(comm, "Well       %s: %" PetscInt_FMT " %s %s, ",
                          well->description->place.name, well->total_count,
                          drained[well->description->drains],
                          well->total_count == 1 ? "vertex" : "vertices"));
    if (schedule->count > 1)
      PetscCall(PetscPrintf(comm, "%d controls, the last from %s\n", (int)schedule->count,
                            Spell(first[schedule->count - 1].time).text));
    else if (first->kind == SHALE_CONTROL_SHUT) PetscCall(PetscPrintf(comm, "shut\n"));
    else if (first->kind == SHALE_CONTROL_RATE)
      PetscCall(PetscPrintf(comm, "%.4g mol/s, limit %.4g MPa%s\n", first->rate, held, where));
    else PetscCall(PetscPrintf(comm, "%.4g MPa%s\n", held, where));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ShowZonesAndBoundaries(MPI_Comm comm, const ShaleCase *description)
{
  const ShaleRockCase *rock = &description->rock;
  const ShaleGrid *grid = &rock->grid;

  PetscFunctionBeginUser;
  if (grid->cells[0])
    PetscCall(
        PetscPrintf(comm, "Grid       %d x %d x %d cells replace the matrix's %s\n",
                    (int)grid->cells[0], (int)grid->cells[1], (int)grid->cells[2],
                    !(grid->arrays & SHALE_BIT(SHALE_PORO))
                        ? (grid->arrays & SHALE_BIT(SHALE_PERMX) ? "permeability" : "net volume")
                    : grid->arrays & SHALE_BIT(SHALE_PERMX) ? "permeability and porosity"
                                                            : "porosity"));
  for (const ShaleZoneCase *zone = rock->zones; zone < rock->zones + rock->zone_count; zone++) {
    if (zone > rock->zones && !strcmp(zone->place.name, zone[-1].place.name)) continue;
    PetscCall(PetscPrintf(comm, "Zone       %s", zone->place.name));
    if (zone->permeability_count)
      PetscCall(PetscPrintf(comm, ", %.3g m^2 (%.4g mD)", zone->permeability[0],
                            zone->permeability[0] / MILLIDARCY));
    if (!isnan(zone->porosity)) PetscCall(PetscPrintf(comm, ", porosity %.3g", zone->porosity));
    if (!isnan(zone->aperture)) PetscCall(PetscPrintf(comm, ", aperture %.3g m", zone->aperture));
    if (zone->opens > 0) PetscCall(PetscPrintf(comm, ", opens at %s", Spell(zone->opens).text));
    PetscCall(PetscPrintf(comm, "\n"));
  }
  for (int b = 0; b < description->boundary_count; b++) {
    const ShaleBoundaryCase *boundary = &description->boundaries[b];
    const bool held = isnan(boundary->flux);

    if (ShaleBoundaryPressureVaries(&boundary->pressure))
      PetscCall(PetscPrintf(comm, "Boundary   %s: a pressure that varies\n", boundary->place.name));
    else
      PetscCall(PetscPrintf(comm, "Boundary   %s: %.4g %s\n", boundary->place.name,
                            held ? boundary->pressure.constant / 1e6 : boundary->flux,
                            held ? "MPa" : "mol/(m^2 s) inwards"));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleShowCase(ShaleTerminal *terminal, const ShaleRun *run)
{
  static const char *const fluids[] = {"ideal gas", "Peng-Robinson gas", "tabulated gas",
                                       "constant density", "natural gas by correlations"};
  const ShaleCase *description = run->description;
  const ShaleRockCase *rock = &description->rock;
  const ShaleTimeCase *time = &description->time;
  const MPI_Comm comm = run->mesh->comm;

  PetscFunctionBeginUser;
  PetscCall(PetscPrintf(comm, "Fluid      %s at %.5g K and %.4g MPa; %.6g mol in place\n",
                        fluids[description->physics.fluid.kind],
                        description->physics.fluid.temperature, description->initial_pressure / 1e6,
                        ShaleStepperLast(run->stepper)->totals.gas +
                            ShaleStepperLast(run->stepper)->totals.gas_lost));
  PetscCall(
      PetscPrintf(comm, "Matrix     %.3g m^2 (%.3g mD), porosity %.3g, %s, %s%s\n",
                  rock->permeability[0], rock->permeability[0] / MILLIDARCY, rock->porosity,
                  run->model->storage[SHALE_ADSORBED_GAS].present ? "sorption" : "no sorption",
                  rock->diffusion + rock->surface_diffusion > 0 ? "diffusion" : "no diffusion",
                  rock->heterogeneous ? "; heterogeneous" : ""));
  if (run->mesh->fracture_size)
    PetscCall(PetscPrintf(
        comm, "Fractures  %.6g %s; %.3g m^2, aperture %.3g m%s\n", run->model->fracture_measure,
        run->mesh->dim == 2 ? "m long" : "m^2 in area", rock->fracture_permeability, rock->aperture,
        rock->zone_count ? ", outside the zones" : ""));
  PetscCall(ShowZonesAndBoundaries(comm, description));
  PetscCall(ShowWells(run));
  if (time->scheme->steady) PetscCall(PetscPrintf(comm, "Time       steady\n"));
  else if (time->steps || ShaleStepperPlan(run->stepper)->count)
    PetscCall(PetscPrintf(comm, "Time       %s, %s in %" PetscInt_FMT " steps\n",
                          time->scheme->name, Spell(time->end).text,
                          time->steps + (PetscInt)ShaleStepperPlan(run->stepper)->count));
  else
    PetscCall(PetscPrintf(comm, "Time       %s, %s at tolerance %g\n", time->scheme->name,
                          Spell(time->end).text, time->tolerance));
  PetscCall(ShowNewNotices(terminal, run));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ShowSolver(ShaleTerminal *terminal, const ShaleRun *run)
{
  const ShaleLinear *linear = ShaleStepperLinear(run->stepper);
  TwoGridInfo info;
  double bytes = ShaleModelResidualBytes(run->model);
  PetscBool view;
  PCType type;

  PetscFunctionBeginUser;
  PetscCall(TwoGridGetInfo(linear->pc, &info));
  PetscCall(PCGetType(linear->pc, &type));
  PetscCall(PetscOptionsHasName(NULL, NULL, "-ksp_view", &view));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &bytes, 1, MPI_DOUBLE, MPI_SUM, run->mesh->comm));
  if (view) PetscCall(PetscPrintf(run->mesh->comm, "bytes per call: ShaleExplicit %.0f\n", bytes));
  /* Steps that are played back from a trial have not set the solver up. */
  if (linear->factored)
    PetscCall(PetscPrintf(run->mesh->comm, "Solver     Cholesky, since one factor serves many "
                                           "steps; -twogrid_preset fast takes the two-grid\n"));
  else if (!linear->two_grid || !linear->built)
    PetscCall(
        PetscPrintf(run->mesh->comm, "Solver     %s\n", linear->two_grid ? "two-grid" : type));
  else
    PetscCall(PetscPrintf(run->mesh->comm,
                          "Solver     two-grid: %" PetscInt_FMT " patches, %" PetscInt_FMT
                          " coarse unknowns, basis %s\n",
                          info.patches, info.coarse_size,
                          linear->inherited   ? "kept"
                          : info.basis_setups ? "computed"
                                              : "loaded"));
  PetscCall(ShowNewNotices(terminal, run));
  terminal->table_begun = true;
  PetscCall(PetscPrintf(run->mesh->comm, "\n%6s %13s %13s %13s %11s %7s %10s\n", "step", "time",
                        "rate, mol/s", "produced, mol", "mean, MPa", "solves", "iterations"));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleShowStep(ShaleTerminal *terminal, const ShaleRun *run, double linear_iterations)
{
  const ShaleState *state = &run->state;

  PetscFunctionBeginUser;
  if (!terminal->table_begun) PetscCall(ShowSolver(terminal, run));
  PetscCall(PetscPrintf(
      run->mesh->comm, "%6" PetscInt_FMT " %13s %13.5e %13.5e %11.5g %7" PetscInt_FMT " %10.0f\n",
      state->step, Spell(state->time).text, ShaleStateSum(state, state->step, SHALE_ROW_RATE),
      ShaleStateSum(state, state->step, SHALE_ROW_CUMULATIVE),
      ShaleStepperLast(run->stepper)->totals.mean_pressure / 1e6,
      ShaleStepperLast(run->stepper)->nonlinear_iterations, linear_iterations));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* d ln Q / d ln a of all wells' gas Q, for the options of -sensitivities. */
static PetscErrorCode ShowSensitivities(const ShaleRun *run)
{
  const ShaleState *state = &run->state;
  const double *row = &ShaleStateRow(state, state->step)[SHALE_ROW_SOURCES];

  PetscFunctionBeginUser;
  for (int k = 0; k < run->description->output.sensitivity_count; k++) {
    const ShaleTangent *tangent = &state->tangents[k];
    double gas = 0, derivative = 0;

    for (int w = 0; w < tangent->well_count; w++) {
      gas += row[w * SHALE_ROW_PER_SOURCE + SHALE_ROW_CUMULATIVE];
      derivative += tangent->gas[state->step * tangent->well_count + w];
    }
    if (gas != 0)
      PetscCall(PetscPrintf(run->mesh->comm, "%-10s %+10.3g %% for 1 %% more of %s\n",
                            k ? "" : "Wells' gas", derivative / gas, tangent->name));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleShowResults(const ShaleRun *run, const char *folder)
{
  const ShaleState *state = &run->state;
  const ShaleStatistics *statistics = &state->statistics;
  const ShaleTotals *totals = &ShaleStepperLast(run->stepper)->totals;
  const double gas = ShaleStateSum(state, state->step, SHALE_ROW_CUMULATIVE),
               balance = ShaleStateRow(state, state->step)[SHALE_ROW_BALANCE];
  const MPI_Comm comm = run->mesh->comm;

  PetscFunctionBeginUser;
  PetscCall(PetscPrintf(comm, "\n"));
  if (!ShaleStepperFinished(run->stepper) && folder[0])
    PetscCall(PetscPrintf(comm, "Stopped    after step %" PetscInt_FMT "; go on with -restart %s\n",
                          state->step, folder));
  if (!run->description->time.scheme->steady)
    PetscCall(PetscPrintf(
        comm, "Produced   %.6g mol = %.6g Sm3 = %.6g Mscf, %.3g %% of the gas in place\n", gas,
        gas / SHALE_MOL_PER_SM3, gas / MSCF, 100 * gas / (totals->gas + totals->gas_lost)));
  PetscCall(ShowSensitivities(run));
  if (run->description->adaptation.accuracy > 0)
    PetscCall(PetscPrintf(comm, "Accuracy   estimated error %.2g %%, of %.3g %% allowed\n",
                          100 * run->description->adaptation.estimated_error,
                          100 * run->description->adaptation.accuracy));
  else if (run->description->time.scheme->coarse_only)
    PetscCall(PetscPrintf(
        comm, "Accuracy   estimated error %.2g %% against -scheme imex, with %d online functions\n",
        100 * ShaleMultiscaleError(state), (int)state->enrichment.count));
  PetscCall(PetscPrintf(comm, "Balance    error %.2g\n", balance));
  PetscCall(PetscPrintf(
      comm, "Solves     %.0f, of %.1f iterations on average; true residual at most %.1e\n",
      statistics->linear_solves, statistics->linear_iterations / fmax(1, statistics->linear_solves),
      statistics->true_residual_max));
  PetscCall(PetscPrintf(
      comm, "Seconds    %.2f: %s %.2f, set-up %.2f, solves %.2f, assembly %.2f, output %.2f\n",
      statistics->seconds.total, run->description->adaptation.accuracy > 0 ? "trials" : "mesh",
      statistics->seconds.mesh, statistics->seconds.setup, statistics->seconds.solve,
      statistics->seconds.assembly + statistics->seconds.explicit_part,
      statistics->seconds.output));
  if (folder[0]) PetscCall(PetscPrintf(comm, "Results    %s\n", folder));
  PetscFunctionReturn(PETSC_SUCCESS);
}
