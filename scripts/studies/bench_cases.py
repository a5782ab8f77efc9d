"""What the benchmark runs: its cases and its solvers."""

import shlex
from dataclasses import dataclass, field

from runs import ROOT

OPTIONS = ROOT / "options"
PAPER_STEP = 5 * 86400 / 200
MONTH = 365.25 * 86400 / 12


@dataclass(frozen=True)
class Solver:
    title: str
    options: str
    peer: bool = True
    serial: bool = False


SOLVERS = {
    "fast": Solver("two-grid, fast", "-twogrid_preset fast", peer=False),
    "paper": Solver("two-grid, paper", "-twogrid_preset paper", peer=False),
    "boomeramg_tuned": Solver(
        "BoomerAMG, tuned",
        "-pc_type hypre -pc_hypre_boomeramg_coarsen_type HMIS -pc_hypre_boomeramg_no_CF"
        " -pc_hypre_boomeramg_interp_type ext+i -pc_hypre_boomeramg_P_max 4",
    ),
    "boomeramg": Solver("BoomerAMG, default", "-pc_type hypre"),
    # With fewer steps, the bound for Chebyshev is too low at this contrast and CG breaks down.
    "gamg": Solver(
        "GAMG, tuned", "-pc_type gamg -pc_gamg_threshold 0.02 -pc_gamg_esteig_ksp_max_it 40"
    ),
    # A threshold of 0.02 or 0.0003 takes five times the iterations at high contrast.
    "ml": Solver(
        "Trilinos ML, tuned",
        "-pc_type ml -pc_ml_Threshold 0.005 -mg_levels_ksp_type richardson -mg_levels_pc_type sor"
        " -mg_levels_ksp_max_it 1",
    ),
    "cholmod": Solver(
        "CHOLMOD", "-pc_type cholesky -pc_factor_mat_solver_type cholmod", serial=True
    ),
    "mumps": Solver("MUMPS", "-pc_type cholesky -pc_factor_mat_solver_type mumps"),
}

# Where the operator changes, a peer tries each -preconditioner_lag and keeps its best:
# rebuild when it pays, rebuild at every step, rebuild at every tenth.
LAGS = (0, 1, 10)


@dataclass(frozen=True)
class Case:
    title: str
    file: str
    options: str = ""
    steps: int = 0  # 0 for the file's own step control
    step: float = 0  # in seconds, so that fewer steps are steps of the same size
    changing: bool = False
    own: dict[str, str] = field(default_factory=dict)  # further options, by solver
    only: tuple[str, ...] = tuple(SOLVERS)
    without: tuple[str, ...] = ()  # the starts of the file's options that do not apply

    @property
    def tolerance(self) -> float:
        """For the same answer. Under error control, round-off may change the steps taken."""
        return 1e-5 if self.steps else 1e-3

    def words(self) -> list[str]:
        # The file's own two-grid settings would override a preset.
        words = shipped_options(self.file, ("-twogrid_", *self.without))
        words += shlex.split(self.options)
        if self.steps:
            words += ["-time_steps", str(self.steps), "-time_end", f"{self.steps * self.step:.12g}"]
        return words


def shipped_options(name: str, without: tuple[str, ...]) -> list[str]:
    words: list[str] = []
    for line in (OPTIONS / name).read_text(encoding="utf-8").splitlines():
        option, *value = shlex.split(line, comments=True) or [""]
        if option == "-options_file":
            words += shipped_options(value[0], without)
        elif option and not option.startswith(without):
            words += [option, "".join(value)] if value else [option]
    return words


NETWORK_3D = """-mesh ../meshes/network3d.msh
    -well_a_box 0.1,0.2,0.1,0.2,0.1,0.2 -well_b_box 0.8,0.9,0.8,0.9,0.8,0.9"""
DENSE = """-mesh ../meshes/dense2d.msh -fracture_aperture 1mm -fracture_permeability 5000mD
    -wells a,b -well_a_box 100,130,140,170 -well_b_box 500,530,800,830
    -well_a_pressure 500psi -well_b_pressure 500psi"""
PAPER_GRID = {"paper": "-twogrid_coarse_cells 10,10"}
# By default GAMG keeps the aggregates of the first, tiny step, and then takes some 80 iterations.
# It takes 5 with these options, which only slow it down where the steps are equal.
GROWING_STEPS = {"gamg": "-pc_gamg_reuse_interpolation false -pc_gamg_aggressive_coarsening 0"}
CASES = {
    "test2b": Case("Test 2b", "test2b.opts", steps=200, step=PAPER_STEP, own=PAPER_GRID),
    "large": Case("Test 2b, refined twice", "test2b.opts", "-mesh_refine 2", 10, PAPER_STEP),
    # The base for growth with size: early steps take more iterations than late ones.
    "short": Case("Test 2b, first steps", "test2b.opts", "", 10, PAPER_STEP, only=("fast",)),
    "network3d": Case("3D network", "test2b.opts", NETWORK_3D + " -mesh_refine 1", 10, PAPER_STEP),
    "dense2d": Case(
        "Dense network",
        "horizontal_well.opts",
        DENSE,
        12,
        MONTH,
        changing=True,
        without=("-rocks", "-rock_natural", "-rock_hydraulic", "-well", "-time_"),
    ),
    "horizontal_well": Case(
        "Horizontal well", "horizontal_well.opts", changing=True, own=GROWING_STEPS
    ),
}
QUICK_CASES = {
    "test2b": Case("Test 2b", "test2b.opts", steps=20, step=PAPER_STEP, own=PAPER_GRID),
    "small3d": Case(
        "3D network, not refined",
        "test2b.opts",
        NETWORK_3D,
        10,
        PAPER_STEP,
        only=("fast", "boomeramg_tuned", "cholmod"),
    ),
}
