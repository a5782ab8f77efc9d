"""The runs of the paper's study. A finished run is kept, and not repeated by the same program."""

import csv
import hashlib
import json
import math
import os
import shlex
import shutil
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray
from runs import ROOT

TESTS = ("1a", "1b", "2a", "2b")
CONTRASTS = ("1e3", "1e6", "1e9")
GRIDS = (10, 20)
STEPS = (10, 20, 40, 80)
THRESHOLDS = ("1e-4", "1e-3", "1e-2")
FIXED = tuple(f"m{modes}" for modes in (1, 2, 4, 8, 12, 16))
SPACES = (*FIXED, *THRESHOLDS, *(f"{threshold}+1" for threshold in THRESHOLDS))
MAX_ITERATIONS = 100
STEP_SIZES = {"1a": "0.1day", "1b": "0.1day", "2a": "0.5day", "2b": "0.5day"}

Array = NDArray[Any]


@dataclass(frozen=True)
class Solve:
    """The linearly implicit scheme with one coarse space: m4, 1e-3 or 1e-3+1, for example.

    A brief run takes only the first of the ten steps, and the cheaper banded eigensolver.
    """

    test: str
    contrast: str
    grid: int
    space: str
    ranks: int = 1
    brief: bool = False

    def name(self) -> str:
        kind = "brief" if self.brief else f"n{self.ranks}"
        return f"{self.test}_{self.contrast}_{self.grid}x{self.grid}_{self.space}_{kind}"

    def options(self) -> str:
        space = self.space.replace("+1", " -twogrid_extra_modes 1")
        choice = f"modes {space[1:]}" if self.space in FIXED else f"threshold {space}"
        if self.brief:
            choice += (
                f" -twogrid_eigensolver banded -time_steps 1 -time_end {STEP_SIZES[self.test]}"
            )
        return (
            f"-twogrid_coarse_cells {self.grid},{self.grid} -twogrid_{choice} "
            f"-ksp_max_it {MAX_ITERATIONS} -ksp_converged_reason -output_every 0"
        )


@dataclass(frozen=True)
class March:
    """One time scheme, with whichever linear solver is cheapest, and its fields."""

    test: str
    contrast: str
    steps: int
    scheme: str
    ranks: int = 1

    def name(self) -> str:
        return f"{self.test}_{self.contrast}_{self.scheme}_{self.steps}"

    def options(self) -> str:
        every = self.steps // 10 if (self.test, self.contrast) == ("1a", "1e9") else self.steps
        return (
            f"-scheme {self.scheme} -time_steps {self.steps} -output_every {every} "
            "-twogrid_preset fast -twogrid_coarse_cells 32,32 -twogrid_threshold 2e-2 "
            "-ksp_rtol 1e-5"
        )


class Study:
    """Runs what is asked for, unless the folder holds it already."""

    def __init__(
        self, program: Path, folder: Path, mpiexec: str, full: bool, contrasts: list[str]
    ) -> None:
        self.full, self.contrasts = full, contrasts
        self.program, self.folder, self.mpiexec = program.resolve(), folder.resolve(), mpiexec
        self.seconds: dict[str, float] = {}
        inputs = [self.program, *sorted(self.program.parent.glob("../lib/*.so"))]
        inputs += [ROOT / "options" / f"test{test}.opts" for test in TESTS]
        inputs += sorted(ROOT.glob("meshes/test[12].msh"))
        self.version = hashlib.sha256(b"".join(path.read_bytes() for path in inputs)).hexdigest()

    def entry(self, test: str, contrast: str, grid: int, space: str) -> Solve:
        """The run behind one entry of an iteration table."""
        return Solve(test, contrast, grid, space, brief=not self.full)

    def path(self, run: Solve | March) -> Path:
        return self.folder / "runs" / run.name()

    def summary(self, run: Solve | March) -> dict[str, Any]:
        """The run's summary.json, which is empty if a solve reached the iteration limit."""
        record_path = self.path(run) / "record.json"
        record = json.loads(record_path.read_text()) if record_path.exists() else {}
        if record.get("inputs") != [self.version, run.options()]:
            record = {"inputs": [self.version, run.options()], **self.execute(run)}
            record_path.with_suffix(".part").write_text(json.dumps(record))
            record_path.with_suffix(".part").replace(record_path)
        self.seconds[run.name()] = record["core_seconds"]
        return dict(record["summary"])

    def execute(self, run: Solve | March) -> dict[str, Any]:
        output = self.path(run)
        shutil.rmtree(output, ignore_errors=True)
        output.mkdir(parents=True)
        command = [*shlex.split(self.mpiexec), "-n", str(run.ranks)] if run.ranks > 1 else []
        command += [str(self.program), "-options_file", f"options/test{run.test}.opts"]
        command += ["-contrast", run.contrast, *run.options().split(), "-output", str(output)]
        before, start = os.times(), time.monotonic()
        result = subprocess.run(
            command, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
        )
        (output / "log.txt").write_text(f"{shlex.join(command)}\n{result.stdout}")
        if result.returncode and "DIVERGED_ITS" not in result.stdout:
            raise SystemExit(f"paper: error: {run.name()} failed; see {output / 'log.txt'}")
        print(f"{run.name()}: {time.monotonic() - start:.1f} s", flush=True)
        for large in (*output.glob("checkpoint*.h5"), *output.glob("basis.h5")):
            large.unlink()
        return {
            "core_seconds": sum(os.times()[2:4]) - sum(before[2:4]),
            "summary": {}
            if result.returncode
            else json.loads((output / "summary.json").read_text()),
        }

    def iterations(self, run: Solve) -> float:
        return float(self.summary(run).get("linear_iterations_mean", math.inf))

    def mesh(self, run: March, part: str = "matrix") -> tuple[Array, Array]:
        self.summary(run)
        with h5py.File(self.path(run) / "fields" / "mesh.h5") as file:
            return file[part]["coordinates"][:, :2], file[part]["cells"][:]

    def pressure(self, run: March, step: int) -> Array:
        self.summary(run)
        with h5py.File(self.path(run) / "fields" / f"step_{step:06d}.h5") as file:
            return np.array(file["matrix/pressure"])

    def error(self, test: str, contrast: str, steps: int, tenths: int = 10) -> float:
        """The linearly implicit scheme's relative L2 distance from Picard's, in percent."""
        imex, picard = (March(test, contrast, steps, scheme) for scheme in ("imex", "picard"))
        step = steps * tenths // 10
        reference = self.pressure(picard, step)
        mesh = self.mesh(picard)
        return (
            100 * l2_norm(*mesh, self.pressure(imex, step) - reference) / l2_norm(*mesh, reference)
        )


def l2_norm(points: Array, triangles: Array, values: Array) -> float:
    """Exact for a function that is linear on each triangle."""
    (ax, ay), (bx, by) = ((points[triangles[:, k]] - points[triangles[:, 0]]).T for k in (1, 2))
    corners = values[triangles]
    return math.sqrt(abs(ax * by - ay * bx) @ ((corners**2).sum(1) + corners.sum(1) ** 2) / 24)


def order(errors: list[float]) -> float:
    """The slope of the least-squares line through the errors at STEPS, in logarithms."""
    return float(-np.polyfit(np.log(STEPS), np.log(errors), 1)[0])


def read_published() -> dict[tuple[str, ...], float]:
    lines = Path(__file__).with_name("paper_published.csv").read_text().splitlines()
    return {
        (row["quantity"], test, row["contrast"], row["grid"], row["variant"]): float(row[test])
        for row in csv.DictReader(line for line in lines if not line.startswith("#"))
        for test in TESTS
    }


PUBLISHED = read_published()


def published(quantity: str, test: str, contrast: str, variant: str | int, grid: int = 0) -> float:
    """The paper's figure, with its errors turned from fractions into percent."""
    value = PUBLISHED[quantity, test, contrast, str(grid or ""), str(variant)]
    return 100 * value if quantity == "error" else value
