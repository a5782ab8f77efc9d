"""Mesh seeded networks of random discs in a cube, and run a few steps on each."""

import argparse
import json
from pathlib import Path

import numpy as np
from traces import numbers, run

# The count of discs, their corners, and the range of their radii in a cube of 100 m.
LARGE = (100, 16, 15.0, 30.0)
SMALL = (1000, 12, 4.0, 9.0)
Family = tuple[int, int, float, float]


def mesh(
    programs: Path, output: Path, family: Family, seed: int, side: float, *more: object
) -> tuple[str, float, float]:
    """The mesher's report, CPU seconds and peak MB."""
    count, corners, least, most = family
    random = np.random.default_rng(seed)
    discs = np.column_stack(
        [
            random.uniform(0, side, (count, 3)),
            random.normal(size=(count, 3)),
            random.uniform(least, most, count),
        ]
    )
    np.savetxt(output / "discs.txt", discs, header="x y z nx ny nz radius")
    geometry = (
        "-fractures",
        output / "discs.txt",
        "-disc_corners",
        corners,
        "-domain",
        ",".join([f"0,{side}"] * 3),
    )
    return run(
        programs / "shaleflow-mesh", *geometry, "-size", 8, *more, "-o", output / "discs.msh"
    )


def produce(programs: Path, output: Path, steps: int) -> float:
    """The gas that flows out through the left wall in a year, at contrast 1e4."""
    wall = ("-boundaries", "b", "-boundary_b_group", "left", "-boundary_b_pressure", "5MPa")
    case = ("-contrast", "1e4", "-time_end", "1yr", "-time_steps", steps, "-overwrite")
    run(
        programs / "shaleflow",
        "-mesh",
        output / "discs.msh",
        *wall,
        *case,
        "-output",
        output / "run",
    )
    return float(json.loads((output / "run/summary.json").read_text())["gas_produced"])


def survey(programs: Path, output: Path, family: Family, seeds: int, steps: int) -> None:
    for seed in range(1, seeds + 1):
        report, seconds, memory = mesh(programs, output, family, seed, 100)
        cells = (
            f"{family[0]} | {seed}",
            f"{numbers(report, 'Meshed')[0] if 'Meshed' in report else 1:.0f}",
            f"{numbers(report, 'Inside')[1]:.3f} %",
            "{:.0f} → {:.0f}".format(*numbers(report, "Clusters")),
            f"{numbers(report, 'Worst')[0]:.2f}°",
            f"{seconds:.1f} | {memory:.0f}",
            f"{produce(programs, output, steps):.4g}" if steps else "",
        )
        print(f"| {' | '.join(cells)} |", flush=True)


def scale(programs: Path, output: Path) -> None:
    """A tenth of the discs in a tenth of the volume, and all of them."""
    for share in (0.1, 1):
        family = (round(share * SMALL[0]), *SMALL[1:])
        report, seconds, memory = mesh(programs, output, family, 1, 100 * share ** (1 / 3))
        vertices = numbers(report, "Mesh ")[0]
        print(f"{family[0]} discs: {vertices:.0f} vertices, {seconds:.1f} s, {memory:.0f} MB")


def slivers(programs: Path, output: Path) -> None:
    """With -snap 0 the fractures hardly move, so their near misses stay as slivers."""
    for more in ((), ("-snap", 0)):
        report = mesh(programs, output, LARGE, 1, 100, *more)[0]
        print(f"worst angle {numbers(report, 'Worst')[0]}°: {produce(programs, output, 4):.6g} mol")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--programs", type=Path, default=Path("bin"))
    parser.add_argument("--output", type=Path, default=Path("out/dense"))
    parser.add_argument("--large", type=int, default=100, help="networks of 100 large discs")
    parser.add_argument("--small", type=int, default=10, help="networks of 1,000 small discs")
    parser.add_argument("--steps", type=int, default=2, help="of each simulation; 0 for none")
    parser.add_argument("--only-surveys", action="store_true", help="skip scaling and slivers")
    arguments = parser.parse_args()
    places = (arguments.programs, arguments.output)
    arguments.output.mkdir(parents=True, exist_ok=True)
    if not arguments.only_surveys:
        scale(*places)
        slivers(*places)
    print("| Discs | Seed | Attempt | Area | Clusters | Worst angle | CPU s | MB | Gas, mol |")
    print("|---" * 9 + "|")
    survey(*places, LARGE, arguments.large, arguments.steps)
    survey(*places, SMALL, arguments.small, arguments.steps)


if __name__ == "__main__":
    main()
