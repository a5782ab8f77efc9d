"""Mesh seeded networks of random discs in a cube, and run a few steps on each."""

import argparse
import json
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from traces import numbers, run


@dataclass
class Family:
    count: int
    corners: int
    radii: tuple[float, float]
    side: float = 100


LARGE = Family(100, 16, (15, 30))
SMALL = Family(1000, 12, (4, 9))


@dataclass
class Study:
    programs: Path
    output: Path
    size: float
    steps: int

    def mesh(self, family: Family, seed: int, *more: object) -> tuple[str, float, float]:
        """The mesher's report, CPU seconds and peak MB."""
        random = np.random.default_rng(seed)
        centres = random.uniform(0, family.side, (family.count, 3))
        normals = random.normal(size=(family.count, 3))
        discs = np.column_stack([centres, normals, random.uniform(*family.radii, family.count)])
        np.savetxt(self.output / "discs.txt", discs, header="x y z nx ny nz radius")
        shapes = ("-fractures", self.output / "discs.txt", "-disc_corners", family.corners)
        box = ("-domain", ",".join([f"0,{family.side}"] * 3), "-size", self.size, *more)
        return run(self.programs / "shaleflow-mesh", *shapes, *box, "-o", self.output / "discs.msh")

    def produce(self) -> float:
        """The gas that flows out through the left wall in a year, at contrast 1e4."""
        wall = ("-boundaries", "b", "-boundary_b_group", "left", "-boundary_b_pressure", "5MPa")
        case = ("-contrast", "1e4", "-time_end", "1yr", "-time_steps", self.steps)
        files = ("-mesh", self.output / "discs.msh", "-output", self.output / "run", "-overwrite")
        run(self.programs / "shaleflow", *files, *wall, *case)
        return float(json.loads((self.output / "run/summary.json").read_text())["gas_produced"])

    def survey(self, family: Family, seeds: range) -> None:
        print("| Discs | Seed | Attempt | Area, % | Clusters | Worst angle | CPU s | Gas, mol |")
        print("|---" * 8 + "|")
        for seed in seeds:
            report, seconds, _ = self.mesh(family, seed)
            cells = (
                f"{family.count} | {seed}",
                f"{numbers(report, 'Meshed')[0] if 'Meshed' in report else 1:.0f}",
                f"{numbers(report, 'Inside')[1]:.3f}",
                "{:.0f} → {:.0f}".format(*numbers(report, "Clusters")),
                f"{numbers(report, 'Worst')[0]:.3f}",
                f"{seconds:.1f} | {self.produce():.4g}",
            )
            print(f"| {' | '.join(cells)} |", flush=True)

    def scale(self, count: int) -> None:
        """So many small discs, and a tenth of them, at the same density."""
        for discs in (count // 10, count):
            side = SMALL.side * (discs / SMALL.count) ** (1 / 3)
            report, seconds, memory = self.mesh(replace(SMALL, count=discs, side=side), 1)
            vertices = numbers(report, "Mesh ")[0]
            print(f"{discs} discs: {vertices:.0f} vertices, {seconds:.1f} s, {memory:.0f} MB")

    def slivers(self) -> None:
        """With -snap 0 the fractures hardly move, so their near misses stay as slivers."""
        for more in ((), ("-snap", 0)):
            report = self.mesh(LARGE, 1, *more)[0]
            worst, share = numbers(report, "Worst")[0], numbers(report, "Slivers")[1]
            print(f"worst angle {worst}°, {share} % slivers: {self.produce():.6g} mol", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--programs", type=Path, default=Path("bin"))
    parser.add_argument("--output", type=Path, default=Path("out/dense"))
    parser.add_argument("--large", type=int, default=100, help="networks of 100 large discs")
    parser.add_argument("--small", type=int, default=10, help="networks of 1,000 small discs")
    parser.add_argument("--seed", type=int, default=1001, help="of the first network of each kind")
    parser.add_argument("--size", type=float, default=20, help="of the elements, in m")
    parser.add_argument("--steps", type=int, default=1, help="of each simulation")
    parser.add_argument("--scale", type=int, default=3000, help="discs for timing; 0 for none")
    parser.add_argument("--no-slivers", action="store_true", help="skip their effect on the gas")
    given = parser.parse_args()
    given.output.mkdir(parents=True, exist_ok=True)
    study = Study(given.programs, given.output, given.size, given.steps)
    if given.scale:
        study.scale(given.scale)
    if not given.no_slivers:
        study.slivers()
    study.survey(LARGE, range(given.seed, given.seed + given.large))
    study.survey(SMALL, range(given.seed, given.seed + given.small))


if __name__ == "__main__":
    main()
