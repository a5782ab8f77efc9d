"""The coarse model on a saved basis beside CHOLMOD on the fine one: its speed and error at a
million unknowns, its error when one basis serves a sweep, and on three wells.
With the argument `wells`, only the last."""

import sys
from importlib import import_module
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from bench_cases import shipped_options
from runs import ROOT, simulate, table, unknowns

Run = dict[str, Any]

CASE = "-mesh_refine 2 -time_steps 40 -twogrid_preset fast"
CHOLMOD = "-pc_type cholesky -ksp_type preonly"
COARSE = "-scheme multiscale"
BASES = ("-twogrid_coarse_cells 70", "-twogrid_coarse_width 16 -twogrid_extra_modes 2", "")
VARIANTS = (
    "-matrix_permeability 4e-20",
    "-matrix_porosity 0.04",
    "-well_a_pressure 12MPa",
    "-contrast 1e5",
    "-time_end 50day",
)
THIN = (
    "-matrix_permeability 1e-17 -wells w -well_w_drains matrix -well_w_radius 0.1"
    " -well_w_path 20,50,50,80,50,50 -well_w_pressure 5MPa"
)


def named(basis: str) -> str:
    return f"`{basis}`" if basis else "the default"


def error(run: Run, exact: Run) -> str:
    return f"{100 * (run['gas_produced'] / exact['gas_produced'] - 1):+.1f} %"


def step_seconds(run: Run) -> float:
    """The whole run less what is done once, over the steps."""
    seconds = run["seconds"]
    once = seconds["mesh"] + seconds["setup"] + seconds["assembly"] - seconds["explicit"]
    return float((seconds["total"] - once) / run["steps"])


def save_bases(folder: Path) -> dict[str, str]:
    """Returns the options that run the coarse model on each."""
    loading = {}
    for k, basis in enumerate(BASES):
        file = f"'{folder}/{k}.h5'"
        saving = f"{COARSE} {basis} -twogrid_save_basis {file} -stop_after_steps 1"
        simulate("test2b", folder / f"saving{k}", f"{CASE} {saving}")
        loading[named(basis)] = f"{COARSE} -twogrid_load_basis {file}"
    return loading


def speed(folder: Path, loading: dict[str, str]) -> str:
    solvers = {"none: CHOLMOD": CHOLMOD} | loading
    runs: dict[str, list[Run]] = {solver: [] for solver in solvers}
    for _ in range(3):
        for solver, options in solvers.items():
            runs[solver].append(simulate("test2b", folder, f"{CASE} {options}"))
    direct, rows = runs["none: CHOLMOD"], []
    for solver, own in runs.items():
        step = median(map(step_seconds, own))
        row = [solver, f"{own[0]['coarse_size']:,}", error(own[0], direct[0])]
        row += [f"{median(run['seconds']['setup'] for run in own):.1f}", f"{1e3 * step:.0f}"]
        rows.append([*row, f"{median(map(step_seconds, direct)) / step:.1f}"])
    title = f"{unknowns(direct[0]):,} unknowns, {direct[0]['steps']} steps, medians of three\n\n"
    return title + table("Basis|Coarse size|Cumulative gas|Set-up, s|ms a step|Speed-up", rows)


def sweep(folder: Path, loading: dict[str, str]) -> str:
    rows = []
    for variant in VARIANTS:
        exact, *coarse = (
            simulate("test2b", folder, f"{CASE} {variant} {options}")
            for options in (CHOLMOD, *loading.values())
        )
        rows.append([f"`{variant}`", *(error(run, exact) for run in coarse)])
    return table("|".join(["Variant", *loading]), rows)


def write_cube(folder: Path) -> Path:
    """100 m wide, in 28 cells along each side."""
    sys.path.append(str(ROOT / "tests"))
    grids = import_module("simulation")
    return Path(grids.write_grid(folder / "cube.msh", *[np.linspace(0, 100, 29)] * 3))


def wells(folder: Path) -> str:
    """Each at its pressure limit from the start, for one year."""
    cases = {}
    for name in ("horizontal_well", "horizontal_well3d"):
        without = ("-mesh", "-well_main_rate", "-scheme", "-time_")
        cases[f"`{name}`"] = [
            *shipped_options(f"{name}.opts", without),
            f"-mesh '{ROOT}/meshes/{name}.msh'",
        ]
    cases["a thin well in a cube"] = [THIN, f"-mesh '{write_cube(folder)}'"]
    rows = []
    for name, words in cases.items():
        file = folder / "well.opts"
        file.write_text(" ".join(words).replace(" -", "\n-"))
        case = "-time_end 1yr -time_steps 50"
        default, direct, coarse, offline = (
            simulate(file, folder, f"{case} {options}")
            for options in ("", CHOLMOD, COARSE, f"{COARSE} -multiscale_functions 0")
        )
        row = [name, error(offline, direct), error(coarse, direct)]
        row += [f"{100 * coarse['estimated_error']:.1f} %"]
        row += [f"{step_seconds(run) / step_seconds(coarse):.1f}" for run in (default, direct)]
        rows.append([*row, f"{default['seconds']['total'] / coarse['seconds']['total']:.1f}"])
    header = "Case|No online functions|Error|Estimate|Speed-up of a step|Over CHOLMOD's|Of the run"
    return table(header, rows)


def main() -> None:
    with TemporaryDirectory() as name:
        folder = Path(name)
        print(wells(folder), flush=True)
        if sys.argv[1:] == ["wells"]:
            return
        loading = save_bases(folder)
        print(speed(folder, loading), flush=True)
        print(sweep(folder, dict(list(loading.items())[:2])))


if __name__ == "__main__":
    main()
