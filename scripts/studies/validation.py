"""Compare the shipped cases with published results and exact solutions.

Writes a table and a plot for each comparison. The exit status says whether every limit is met.
"""

import argparse
import os
import subprocess
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from typing import Any

import gem_grid
import numpy as np
from CoolProp.CoolProp import PropsSI
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray
from runs import OUT, ROOT, simulate, table, unknowns
from small_features import mean_pressures

DAY = 86400
PSI = 6894.757
# Wang and Fidelibus (2021), in scf/day.
GEM = {10: 1903372, 100: 622587, 365: 337897, 1000: 223373, 3650: 132663, 10958: 90775}


@dataclass
class Benchmark:
    files: str  # of several, the median counts
    columns: tuple[int, int]  # of the position and the pressure
    limit: float  # of the error, in percent
    refinements: range = range(3)
    arc_per_position: float = 1


STEADY = {
    "hydrocoin": Benchmark("mfd_hydrocoin_200.csv", (3, 0), 1.5),
    "regular2d": Benchmark("mfd_geiger_conductive_y_eq_0.7.csv", (5, 0), 0.5),
    "regular2d_blocking": Benchmark("mfd_geiger_blocking_*.csv", (5, 0), 1),
    "complex2d": Benchmark("REF_0p50p9.csv", (3, 0), 3, arc_per_position=np.hypot(1, 0.4)),
    "sotra2d": Benchmark("mortardfm_real_y500.csv", (2, 0), 4),
    "single3d": Benchmark("dol_refinement_5.csv", (0, 1), 2),
    "regular3d": Benchmark("dol_cond_0_refinement_4.csv", (0, 1), 4),
    # These two references are not converged, so their limits only guard today's distance.
    "small_features3d": Benchmark("dol_line_0_refinement_5.csv", (0, 1), 55, range(1, 2)),
    "field3d": Benchmark("*_dol_line_0.csv", (0, 1), 2.3, range(1, 2)),
}
REFERENCE: dict[str, Any] = {"color": "0.75", "linewidth": 4}


@dataclass
class Validation:
    data: Path
    folder: Path
    missed: list[str] = field(default_factory=list)

    def require(self, met: object, what: str) -> None:
        if not met:
            self.missed.append(what)

    def run(self, case: str, options: str, name: str) -> tuple[dict[str, Any], NDArray[Any]]:
        folder = self.folder / "runs" / case
        summary = simulate(case, folder, options)
        return summary, np.genfromtxt(folder / name, delimiter=",", names=True)

    def panels(self, count: int) -> tuple[Figure, list[Axes]]:
        columns = min(count, 2)
        figure = Figure((5 * columns, 3.4 * count / columns), layout="constrained")
        return figure, list(figure.subplots(count // columns, columns, squeeze=False).flat)

    def save(self, figure: Figure, name: str) -> None:
        for axes in figure.axes:
            axes.legend(fontsize=8)
        figure.savefig(self.folder / f"validation_{name}.png", dpi=90)


def gas_well(study: Validation) -> str:
    path = study.data / "gas_well"
    curve = np.loadtxt(
        path / "CMG_Desorption10000mdft.csv", delimiter=",", skiprows=6, usecols=(1, 3)
    )
    fluids = {
        "as shipped": "",
        "GEM's table": f"-fluid table -gas_table '{path / 'CMG_Fluid_Properties.csv'}'",
        "Lee's viscosity": "-gas_viscosity_model lee",
    }
    figure, (axes,) = study.panels(1)
    axes.loglog(curve[:, 0], curve[:, 1] / 1e3, label="CMG GEM", **REFERENCE)
    rows = []
    for fluid, options in fluids.items():
        summary, history = study.run("gas_well", options, "production.csv")
        days, rate = history["time_s"] / DAY, history["rate_mscf_per_day"]
        errors = 100 * (1e3 * np.interp(list(GEM), days, rate) / list(GEM.values()) - 1)
        rows.append([fluid, *(f"{error:+.1f} %" for error in errors), str(summary["steps"])])
        if not options:
            axes.loglog(days, rate, label="shaleflow")
            study.require(max(abs(errors)) <= 2.15, "gas_well: rates within 2.1 %")
            study.require(summary["steps"] <= 150, "gas_well: at most 150 steps")
    axes.set(xlim=(0.1, 1.1e4), ylim=(50, 4e4), xlabel="days", ylabel="Mscf/d")
    study.save(figure, "gas_well")
    return table("Gas|Day " + "|".join(map(str, GEM)) + "|Steps", rows)


def gas_well_5mdft(study: Validation) -> str:
    path, days = study.data / "gas_well", [1, *GEM]
    fluid = path / "CMG_Fluid_Properties.csv"
    steps, gem = np.loadtxt(
        path / "CMG_Desorption5mdft.csv", delimiter=",", skiprows=6, usecols=(1, 3)
    ).T
    _, ours = study.run("gas_well_5mdft", f"-fluid table -gas_table '{fluid}'", "production.csv")
    curves = {
        "shaleflow": (ours["time_s"][1:] / DAY, 1e3 * ours["rate_mscf_per_day"][1:]),
        "GEM's grid, integral of c / μ": (steps, gem_grid.rates(fluid, steps, 5, integral=True)),
        "GEM's grid, the cell's c / μ": (steps, gem_grid.rates(fluid, steps, 5, integral=False)),
    }
    reference = np.interp(np.log(days), np.log(steps), np.log(gem))
    errors = {
        name: 100 * np.expm1(np.interp(np.log(days), *np.log(curve)) - reference)
        for name, curve in curves.items()
    }
    own, integral, cell = errors.values()
    study.require(max(abs(own - integral)) <= 2, "gas_well_5mdft: within 2 % of finite volumes")
    study.require(max(abs(cell)) <= 2, "gas_well_5mdft: GEM's well reproduces GEM")
    rows = [[name, *(f"{e:+.1f} %" for e in error)] for name, error in errors.items()]
    return table("Model|Day " + "|".join(map(str, days)), rows)


def linear_flow(study: Validation) -> str:
    _, history = study.run("linear_flow", "", "production.csv")
    history = history[history["time_s"] >= 0.1 * DAY]
    time = history["time_s"]
    exact = 2 * 4 * 1e6 * np.sqrt(1e-18 * 0.1 * 1e-9 * time / (np.pi * 1e-3))
    errors = {
        "rate": 100 * (history["rate_mol_per_s"] * 2 * time / exact - 1),
        "cumulative": 100 * (history["cumulative_mol"] / exact - 1),
    }
    figure, (axes,) = study.panels(1)
    for name, error in errors.items():
        axes.semilogx(time / DAY, error, ".-", label=name)
        study.require(max(abs(error)) <= 1, f"linear_flow: {name} within 1 %")
    axes.set(xlabel="days", ylabel="distance from the exact solution, %", ylim=(-1, 1))
    study.save(figure, "linear_flow")
    rows = [[name, f"{max(abs(error)):.2f} %"] for name, error in errors.items()]
    return table("Quantity|Largest error from day 0.1 to 100", rows)


def reference(study: Validation, case: str) -> tuple[NDArray[Any], NDArray[Any]]:
    """Arc length and pressure. Some files have Fortran's exponents."""
    curves = []
    for path in sorted((study.data / case).glob(STEADY[case].files)):
        lines = path.read_text(encoding="utf-8").replace("D", "E").splitlines()
        rows = np.genfromtxt(lines, delimiter=",", usecols=STEADY[case].columns)
        curves.append(rows[np.isfinite(rows).all(axis=1)].T)
    if not curves:
        raise SystemExit(f"{study.data / case} has no file {STEADY[case].files}")
    position = curves[0][0]
    pressure = np.median([np.interp(position, *curve) for curve in curves], axis=0)
    return position * STEADY[case].arc_per_position, pressure if curves[1:] else curves[0][1]


def steady(study: Validation) -> str:
    figure = Figure((12, 8), layout="constrained")
    rows = []
    for axes, (case, benchmark) in zip(figure.subplots(3, 3).flat, STEADY.items(), strict=True):
        arc, pressure = reference(study, case)
        axes.plot(arc, pressure, label="reference", **REFERENCE)
        errors, cells = [], [case]
        for refinements in benchmark.refinements:
            options = f"-mesh_refine {refinements} -probe_points 2001"
            before = sum(os.times()[2:4])
            summary, line = study.run(case, options, "line.csv")
            seconds = sum(os.times()[2:4]) - before
            ours = np.sqrt(sum((line[axis] - line[axis][0]) ** 2 for axis in "xyz"))
            distance = np.interp(arc, ours, line["pressure"]) - pressure
            errors.append(100 * np.sqrt(np.mean(distance**2)) / np.ptp(pressure))
            if errors[1:]:
                cells.append(f"{errors[-1]:.2f} % ({unknowns(summary):,})")
                continue
            cells += [f"{unknowns(summary):,}", f"{seconds:.1f}", f"{errors[0]:.2f} %"]
            axes.plot(ours, line["pressure"], linewidth=1, label="shaleflow")
        axes.set(title=case, xlabel="arc length", ylabel="pressure")
        study.require(max(errors) <= benchmark.limit, f"{case}: within {benchmark.limit} %")
        if case.endswith("3d"):
            study.require(all(a > b for a, b in pairwise(errors)), f"{case}: the error falls")
        rows.append(cells)
    study.save(figure, "steady")
    return table("Case|Unknowns|CPU seconds|Error|Refined once|Twice", rows)


def small_features(study: Validation) -> str:
    rows = []
    for refinements in (2, 1, 0):
        options = (
            f"-mesh_refine {refinements} -probe_points 2001 -output_every {int(not refinements)}"
        )
        summary, line = study.run("small_features3d", options, "line.csv")
        rows.append(
            [f"shaleflow, {unknowns(summary):,} unknowns", f"{line['pressure'].mean():.5f}"]
        )
    means = mean_pressures(study.folder / "runs" / "small_features3d")
    rows = rows[::-1] + [[f"SciPy, {name}", f"{mean:.5f}"] for name, mean in means.items()]
    rows.append(["the reference", f"{reference(study, 'small_features3d')[1].mean():.5f}"])
    study.require(abs(means["conforming"] / line["pressure"].mean() - 1) < 1e-3, "small_features")
    return table("Solution|Mean pressure on the line", rows)


def horizontal_wells(study: Validation) -> str:
    variants = {"as shipped": "", "finer": "-mesh_refine 1 -time_tolerance 0.0025"}
    figure, panels = study.panels(2)
    rows = []
    for axes, case in zip(panels, ("horizontal_well", "horizontal_well3d"), strict=True):
        gas = []
        for variant, options in variants.items():
            summary, history = study.run(case, options, "production.csv")
            gas.append(history["cumulative_mscf"][-1] / 1e6)
            balance, change = history["balance_error"].max(), 100 * (gas[-1] / gas[0] - 1)
            axes.plot(
                history["time_s"] / DAY / 365.25,
                history["cumulative_mscf"] / 1e6,
                label=variant,
                zorder=1 if options else 2,
                **(REFERENCE if options else {}),
            )
            size = [case, variant, f"{unknowns(summary):,}", str(summary["steps"])]
            rows.append([*size, f"{gas[-1]:.4g}", f"{change:+.2f} %", f"{balance:.0e}"])
            study.require(balance <= 1e-6 and abs(change) < 2, f"{case}, {variant}")
        axes.set(title=case, xlabel="years", ylabel="Bcf")
    study.save(figure, "horizontal_wells")
    return table("Case|Run|Unknowns|Steps|Bcf|Change|Worst balance", rows)


def methane(study: Validation) -> str:
    def distances(model: str, temperature: int) -> NDArray[Any]:
        pressures = np.linspace(1e5, 10000 * PSI, 100)
        options = f"-fluid peng_robinson -gas_viscosity_model {model} -temperature {temperature}"
        command = [str(OUT / "build/tests/fluid_properties"), *options.split(), "-pressures"]
        text = subprocess.check_output([*command, ",".join(f"{p:.0f}" for p in pressures)])
        pressure, *ours = np.loadtxt(text.splitlines()).T
        exact = [PropsSI(key, "P", pressure, "T", temperature, "Methane") for key in "ZV"]
        return 100 * (np.array(ours) / exact - 1)

    rows = []
    for temperature in (310, 350, 400, 450):
        found = [*distances("lee", temperature), distances("jossi", temperature)[1]]
        rows.append([f"{temperature} K", *(f"{d.min():+.1f} to {d.max():+.1f} %" for d in found)])
    return table("Temperature|Z|Viscosity, `lee`|Viscosity, `jossi`", rows)


def main() -> int:
    parts: list[Callable[[Validation], str]]
    parts = [
        gas_well,
        gas_well_5mdft,
        linear_flow,
        steady,
        small_features,
        horizontal_wells,
        methane,
    ]
    names = [part.__name__ for part in parts]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="holds benchmarks/; see docs/methods/validation.md")
    parser.add_argument("cases", nargs="*", default=names, help="of " + " ".join(names))
    arguments = parser.parse_args()
    if set(arguments.cases) - set(names) or not (arguments.data / "benchmarks").is_dir():
        parser.error(f"give a folder that holds benchmarks/, and any of: {' '.join(names)}")
    study = Validation(arguments.data.resolve() / "benchmarks", ROOT / "out" / "validation")
    study.folder.mkdir(parents=True, exist_ok=True)
    for part in parts:
        if part.__name__ in arguments.cases:
            text = part(study)
            (study.folder / f"{part.__name__}.md").write_text(text, encoding="utf-8")
            print(f"\n{part.__name__}\n\n{text}", flush=True)
    print("".join(f"Missed: {what}\n" for what in study.missed) + f"Written to {study.folder}")
    return 1 if study.missed else 0


if __name__ == "__main__":
    raise SystemExit(main())
