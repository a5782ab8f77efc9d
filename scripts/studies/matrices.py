"""The preconditioner alone, on matrices of many shapes. Each part prints a table.

compare  time and memory over tuned BoomerAMG's, at equal error
once     the same for a million rows in 2D, with a set-up and one solve
awkward  and for matrices that need a repair, with GMRES and ten solves
peers    time over tuned Trilinos ML's, and for eight right-hand sides over one
levels   iterations with many levels and with an exact coarse solve
growth   time and memory for each unknown, from 100,000 to 5 million
ranks    iterations, memory and messages with the same load on each of 1 to 32 ranks
"""

import argparse
import json
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import numpy as np
from awkward_matrices import AWKWARD
from bench_cases import SOLVERS
from bench_runs import launch
from matrix_families import (
    FAMILIES,
    Matrix,
    curve_order,
    inclusions,
    isotropic,
    spe10,
    write_binary,
)
from runs import OUT, ROOT, table

OURS, TUNED = "-pc_type twogrid", SOLVERS["boomeramg_tuned"].options
FOLDER = ROOT / "out" / "matrices"
Record = dict[str, Any]


def solve(matrix: str, options: str, ranks: int = 1, strict: bool = True) -> Record:
    """Without `strict`, a solver that does not reach the error has -1 iterations."""
    command = [str(OUT / "build/solve_matrix"), *matrix.split(), *options.split()]
    text, problem = launch(command, ranks, 3600)
    if problem:
        raise SystemExit(f"matrices: error: {' '.join(command)}: {problem}\n{text}")
    result = dict(json.loads(text[text.index('{"rows') :]))
    if strict and min(result["iterations"]) < 0:
        raise SystemExit(f"matrices: error: {' '.join(command)} does not reach the error")
    return result


def stored(name: str, make: Callable[[], Matrix], general: bool = False) -> str:
    """Writes the matrix and its two solutions, unless they are there. Returns its options."""
    file = FOLDER / "".join(c if c.isascii() and c.isalnum() else "_" for c in name)
    options = f"-matrix ../out/matrices/{file.name}" + " -singular" * name.startswith("closed")
    options += " -general" * general
    if not file.with_suffix(".x").exists():
        FOLDER.mkdir(parents=True, exist_ok=True)
        write_binary(file, make())
        solve(options, f"{OURS} -prepare")
    return options


def channels(shape: tuple[int, ...], contrast: float = 1e6) -> str:
    """High contrast, in rows that give each rank a compact piece."""

    def make() -> Matrix:
        order = curve_order(np.indices(shape).reshape(len(shape), -1).T)
        return isotropic(inclusions(shape, contrast))[order][:, order]

    return stored(f"channels {shape} {contrast:g}", make)


def seconds(result: Record, solves: int = 10) -> float:
    """The set-up and so many solves, half of them for each right-hand side."""
    return float(result["setup"] + solves / 2 * sum(result["solve"]))


def iterations(result: Record) -> str:
    return "{}, {}".format(*result["iterations"])


def compare(arguments: argparse.Namespace) -> Iterator[list[str]]:
    yield "Matrix|Rows|Levels|Complexity|Iterations|Theirs|Time, 1 rank|2 ranks|Memory".split("|")
    families = dict(FAMILIES)
    if arguments.spe10:
        families["SPE10, bottom 10 layers"] = partial(spe10, arguments.spe10, slice(75, 85))
        families["SPE10, all 85 layers"] = partial(spe10, arguments.spe10, slice(85))
    all_ratios = []
    for name, make in families.items():
        matrix = f"{stored(name, make)} -rounds {arguments.rounds}"
        pairs = [(solve(matrix, OURS, n), solve(matrix, TUNED, n)) for n in (1, 2)]
        ratios = [seconds(a) / seconds(b) for a, b in pairs]
        ratios.append(max(a["bytes"] / b["bytes"] for a, b in pairs))
        all_ratios.append(ratios)
        ours, theirs = pairs[0]
        shape = [f"{ours['rows']:,}", str(ours["levels"]), f"{ours['complexity']:.2f}"]
        yield [name, *shape, iterations(ours), iterations(theirs), *map("{:.2f}".format, ratios)]
    means = map(geometric_mean, zip(*all_ratios, strict=True))
    yield ["geometric mean", *[""] * 5, *map("{:.2f}".format, means)]


def once(arguments: argparse.Namespace) -> Iterator[list[str]]:
    yield "Matrix|Ranks|Set-up|A solve|Both".split("|")
    poisson = stored("Poisson, a million", lambda: isotropic(np.ones((1000, 1000))))
    for name, matrix in ("Poisson", poisson), ("contrast 1e6", channels((1000, 1000))):
        for n in 1, 2:
            a, b = (solve(f"{matrix} -rounds {arguments.rounds}", o, n) for o in (OURS, TUNED))
            ratios = a["setup"] / b["setup"], sum(a["solve"]) / sum(b["solve"])
            yield [name, str(n), *map("{:.2f}".format, [*ratios, seconds(a, 1) / seconds(b, 1)])]


def awkward(arguments: argparse.Namespace) -> Iterator[list[str]]:
    yield "Matrix|Iterations|Theirs|Ten solves|With the set-up".split("|")
    for name, make in AWKWARD.items():
        if name == "inactive cells":  # its error is not defined
            continue
        matrix = stored(f"{name} {arguments.side}", partial(make, arguments.side), general=True)
        ours, theirs = (
            solve(f"{matrix} -rounds {arguments.rounds}", o, strict=False) for o in (OURS, TUNED)
        )
        ratios = [sum(ours["solve"]) / sum(theirs["solve"]), seconds(ours) / seconds(theirs)]
        reached = min(ours["iterations"] + theirs["iterations"]) >= 0
        times = [f"{ratio:.2f}" if reached else "" for ratio in ratios]
        yield [name, iterations(ours), iterations(theirs), *times]


def peers(arguments: argparse.Namespace) -> Iterator[list[str]]:
    yield "Matrix|Ours over ML|ML's iterations|Eight right-hand sides over one".split("|")
    for name in "Poisson, 2D", "contrast 1e8, 3D", "contrast 1e8, 2D", "thin beds":
        matrix = f"{stored(name, FAMILIES[name])} -rounds {arguments.rounds}"
        ours, theirs = solve(matrix, f"{OURS} -columns 8"), solve(matrix, SOLVERS["ml"].options)
        yield [
            name,
            f"{seconds(ours) / seconds(theirs):.2f}",
            iterations(theirs),
            f"{ours['columns']:.1f}",
        ]


def levels(_: argparse.Namespace) -> Iterator[list[str]]:
    yield "Cells|Contrast|Levels|Iterations|With an exact coarse solve".split("|")
    for shape in (700, 700), (64, 64, 64):
        for contrast in 1e3, 1e6, 1e9:
            matrix = f"{channels(shape, contrast)} -error 1e-5"  # round-off is near 1e-6
            many, two = solve(matrix, OURS), solve(matrix, f"{OURS} -twogrid_levels 2")
            row = [" × ".join(map(str, shape)), f"{contrast:.0e}", str(many["levels"])]
            yield [*row, iterations(many), iterations(two)]


def growth(arguments: argparse.Namespace) -> Iterator[list[str]]:
    yield "Dimensions|Rows|Levels|Iterations|Set-up, µs a row|A solve|Peak bytes a row".split("|")
    empty = solve(channels((8, 8)), OURS)["bytes"]
    for dim in 2, 3:
        for rows in 1e5, 1e6, 5e6:
            matrix = channels((round(rows ** (1 / dim)),) * dim)
            result = solve(matrix, f"{OURS} -rounds {arguments.rounds}")
            n, costs = result["rows"], (result["setup"], sum(result["solve"]) / 2)
            row = [str(dim), f"{n:,}", str(result["levels"]), iterations(result)]
            row += [f"{1e6 * cost / n:.2f}" for cost in costs]
            yield [*row, f"{(result['bytes'] - empty) / n:.0f}"]


def ranks(_: argparse.Namespace) -> Iterator[list[str]]:
    header = "Dimensions|Ranks|Levels|Iterations|Peak, MB|Set-up: messages|MB|Reductions"
    yield f"{header}|An iteration: messages|kB|Reductions".split("|")
    pieces = {1: (1, 1, 1), 4: (1, 2, 2), 16: (2, 2, 4), 32: (2, 4, 4)}
    for dim, side in (2, 320), (3, 48):
        for count, (a, b, c) in pieces.items():
            shape = (a * b * side, c * side) if dim == 2 else (a * side, b * side, c * side)
            result = solve(channels(shape), OURS, count)
            setup = np.divide(result["setup_traffic"], [1, 1e6, 1])
            each = np.divide(result["solve_traffic"], [1, 1e3, 1]) / result["iterations"][1]
            row = [str(dim), str(count), str(result["levels"]), iterations(result)]
            row += [f"{result['bytes'] / 1e6:.0f}", "{:.0f}|{:.1f}|{:.0f}".format(*setup)]
            yield "|".join([*row, *map("{:.0f}".format, each)]).split("|")


def main() -> None:
    parts = {p.__name__: p for p in (compare, once, awkward, peers, levels, growth, ranks)}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("part", nargs="?", choices=parts, default="compare")
    parser.add_argument("--spe10", type=Path, help="spe_perm.dat of SPE10's model 2, to add it")
    parser.add_argument("--rounds", type=int, default=3, help="the least time of so many counts")
    parser.add_argument("--side", type=int, default=300, help="cells along an awkward matrix")
    arguments = parser.parse_args()
    rows = parts[arguments.part](arguments)
    header = "|".join(next(rows))
    print(table(header, []), end="")
    for row in rows:
        print(table(header, [row]).splitlines()[-1], flush=True)


if __name__ == "__main__":
    main()
