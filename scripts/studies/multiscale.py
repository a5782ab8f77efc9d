"""The coarse model on a saved basis beside CHOLMOD on the fine one, at a million unknowns."""

from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any

from runs import simulate, table, unknowns

CASE = "-mesh_refine 2 -time_steps 20 -twogrid_preset fast"
WIDTHS = (4, 8, 12)


def main() -> None:
    with TemporaryDirectory() as name:
        folder = Path(name)
        solvers = {"CHOLMOD": "-pc_type cholesky -ksp_type preonly"}
        for width in WIDTHS:
            basis = f"-scheme multiscale -twogrid_coarse_width {width} -twogrid_%s_basis "
            basis += f"'{folder}/{width}.h5'"
            simulate("test2b", folder, f"{CASE} -time_steps 1 {basis.replace('%s', 'save', 1)}")
            solvers[f"multiscale, width {width}"] = basis.replace("%s", "load", 1)
        runs: dict[str, list[dict[str, Any]]] = {solver: [] for solver in solvers}
        for _ in range(3):
            for solver, options in solvers.items():
                runs[solver].append(simulate("test2b", folder, f"{CASE} {options}"))

    def seconds(solver: str, *keys: str) -> float:
        return float(median(sum(run["seconds"][key] for key in keys) for run in runs[solver]))

    exact, rows = runs["CHOLMOD"][0], []
    for solver, (run, *_) in runs.items():
        step = seconds(solver, "solve", "explicit")
        row = [solver, f"{run['coarse_size']:,}"]
        row += [f"{100 * (run['gas_produced'] / exact['gas_produced'] - 1):+.2f} %"]
        row += [f"{seconds(solver, 'setup'):.1f}", f"{1e3 * step / run['steps']:.0f}"]
        rows.append([*row, f"{seconds('CHOLMOD', 'solve', 'explicit') / step:.1f}"])
    print(f"{unknowns(exact):,} unknowns, {exact['steps']} steps, medians of three\n")
    print(table("Solver|Coarse size|Cumulative gas|Set-up, s|ms a step|Speed-up a step", rows))


if __name__ == "__main__":
    main()
