"""What physics demands of any case, on seeded ones. `make test-properties` runs more seeds, and
each with and without -accuracy."""

import os
import random
from dataclasses import dataclass, replace

import numpy as np
import pytest
from simulation import simulate, write_grid

SEEDS = range(int(os.environ.get("PROPERTY_SEEDS", "0")))
ACCURACY = 0.03
TIMES = 86400.0 * np.array([100, 1000])


def cases(*quick):
    """The quick (seed, dim, adapted) of `make test`, or all of them."""
    every = [(s, dim, adapted) for s in SEEDS for dim in (2, 3) for adapted in (False, True)]
    return pytest.mark.parametrize(("seed", "dim", "adapted"), every or quick)


@dataclass
class Case:
    """A fracture on x = 0 over the whole height, and a level well through it at y = offset."""

    dim: int
    adapted: bool
    height: float
    reach: float
    permeability: float  # nD
    conductivity: float  # mD m
    pressure: float  # MPa
    skin: float
    offset: float
    length: float
    angle: float  # from the fracture
    turn: float = 0
    mirror: int = 1
    shift: float = 0

    @staticmethod
    def draw(seed, dim, adapted):
        draw = random.Random(seed)
        return Case(
            dim,
            adapted,
            height=draw.uniform(20, 40),
            reach=draw.choice([40, 60]),
            permeability=10 ** draw.uniform(1.7, 2.7),
            conductivity=10 ** draw.uniform(-0.7, 0),
            pressure=draw.uniform(5, 15),
            skin=draw.choice([0, 0, 2, -1]),
            offset=draw.choice([0, draw.uniform(-10, 10)]),
            length=10 ** draw.uniform(-0.5, 1.5),
            angle=draw.choice([0, 0, 0.03, 0.5]),
        )

    def move(self, points):
        cos, sin = np.cos(self.turn), np.sin(self.turn)
        x, y = points[:, 0], self.mirror * points[:, 1]
        level = [cos * x - sin * y + self.shift, sin * x + cos * y - self.shift]
        return np.column_stack([*level, points[:, 2:]])

    def gas(self, folder, ranks=1):
        half = np.array([0.4, 1.2, 3, 7, 15, 40])
        y = np.array([-90, -60, -40, -20, -10, -5, 0, 5, 10, 20, 40, 60, 90.0])
        axes = [np.r_[-half[::-1], 0, half], y, np.linspace(0, self.height, 7)][: self.dim]
        mesh = write_grid(
            folder / "mesh.msh", *axes, fracture_at=0, reach=self.reach, move=self.move
        )
        along = self.length / 2 * np.array([np.sin(self.angle), np.cos(self.angle), 0])
        ends = np.array([0, self.offset, self.height / 2]) + np.outer([-1, 1], along)
        path = ",".join(map(repr, self.move(ends)[:, : self.dim].ravel().tolist()))
        options = f"""-fluid ideal -initial_pressure 30e6 -diffusion 0 -langmuir_volume 0
            -matrix_porosity 0.06 -matrix_permeability {self.permeability}nD -fracture_aperture 2mm
            -fracture_permeability {self.conductivity / 0.002}mD -wells a -well_a_path {path}
            -well_a_pressure {self.pressure}MPa -well_a_skin {self.skin} -scheme conservative
            -time_end 1000day -time_reports 100day -output_every 0 -overwrite"""
        options += f" -thickness {self.height}" * (self.dim == 2)
        options += f" -accuracy {ACCURACY}" if self.adapted else " -time_steps 20"
        results = simulate(folder / "out", "-mesh", mesh, options, ranks=ranks)
        assert not self.adapted or results.summary["estimated_error"] <= ACCURACY
        return np.interp(TIMES, results.production["time_s"], results.production["cumulative_mol"])


def assert_rises(cases, folder):
    """Two adapted meshes may differ by their errors."""
    gas = np.array([case.gas(folder) for case in cases])
    slack = ACCURACY if cases[0].adapted else 1e-6
    assert np.all(gas[1:] >= (1 - slack) * gas[:-1]), gas
    assert np.all(gas[-1] > gas[0]), gas
    return gas


@cases((0, 2, True))
def test_gas_rises_with_the_open_length(tmp_path, seed, dim, adapted):
    case = replace(Case.draw(seed, dim, adapted), angle=0)
    lengths = [0.1, 0.3, 0.5, 1, 2, 4, 10, 30, 80, 170] if SEEDS else [0.3, 0.5, 4]
    crossing = replace(case, angle=np.pi / 2, length=2)
    assert_rises([crossing, *(replace(case, length=n) for n in lengths)], tmp_path)


@cases((1, 3, False))
def test_gas_rises_as_the_well_turns_into_the_fracture(tmp_path, seed, dim, adapted):
    case = replace(Case.draw(seed, dim, adapted), length=30)
    angles = [1.57, 0.8, 0.3, 0.1, 0.03, 0.01, 0] if SEEDS else [1.57, 0.03, 0]
    assert_rises([replace(case, angle=angle) for angle in angles], tmp_path)


@cases((2, 2, False))
def test_more_permeability_fracture_or_drawdown_gives_more_gas(tmp_path, seed, dim, adapted):
    steps = [Case.draw(seed, dim, adapted)]
    for name, factor in ("permeability", 2), ("conductivity", 2), ("reach", 1.5), ("pressure", 0.5):
        steps.append(replace(steps[-1], **{name: factor * getattr(steps[-1], name)}))
    assert_rises(steps, tmp_path)


@cases((5, 3, False))
def test_turning_mirroring_and_shifting_change_nothing(tmp_path, seed, dim, adapted):
    case, draw = Case.draw(seed, dim, adapted), random.Random(-seed)
    moved = replace(case, turn=draw.uniform(0, 6), mirror=-1, shift=10 ** draw.uniform(1, 5))
    tolerance = ACCURACY if adapted else 1e-5
    assert moved.gas(tmp_path, ranks=2 + seed % 2) == pytest.approx(case.gas(tmp_path), tolerance)


@pytest.mark.parametrize(
    ("seed", "adapted"), [(s, a) for s in SEEDS for a in (False, True)] or [(9, True)]
)
def test_a_case_in_2d_agrees_with_its_extrusion(tmp_path, seed, adapted):
    """The given mesh has few facets along a slot, and is allowed twice the difference."""
    flat, solid = (Case.draw(seed, dim, adapted).gas(tmp_path) for dim in (2, 3))
    assert flat == pytest.approx(solid, rel=0.05 if adapted else 0.1)


@pytest.mark.parametrize("seed", SEEDS or [3])
def test_a_crossing_at_the_tip_drains_one_wing_as_in_3d(tmp_path, seed):
    cases = [replace(Case.draw(seed, dim, True), angle=np.pi / 2, length=2) for dim in (2, 3)]
    flat, solid = (replace(case, offset=case.reach, skin=0).gas(tmp_path) for case in cases)
    assert flat == pytest.approx(solid, rel=0.05)
