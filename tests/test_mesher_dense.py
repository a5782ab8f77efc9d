"""3D networks with near misses, against areas and clusters that are known."""

import os
import re

import numpy as np
import pytest
from harness import DATA, MESHER, refusal, run
from mesher_output import Meshed
from pytest import approx

pytestmark = pytest.mark.skipif(not MESHER.exists(), reason="built without Gmsh")
CUBE = ("-domain", "0,100,0,100,0,100")
# Two squares of area 16 that nearly touch, so that the network needs cleaning.
NEAR_MISS = [
    [2, 2, 95, 6, 2, 95, 6, 6, 95, 2, 6, 95],
    [4, 3, 95.003, 4, 7, 95.003, 4, 7, 99.003, 4, 3, 99.003],
]


def save(tmp_path, rows):
    (tmp_path / "a.txt").write_text("".join(" ".join(map(str, np.ravel(r))) + "\n" for r in rows))
    return "-fractures", tmp_path / "a.txt", "-layout", "polygons"


def rectangle(axis, level, low, high):
    corners = [
        (level, (low, high)[i][0], (low, high)[j][1]) for i, j in ((0, 0), (1, 0), (1, 1), (0, 1))
    ]
    return np.roll(corners, axis, axis=1)


def test_three_discs_that_nearly_meet(tmp_path):
    path = DATA / "traces/polygons/three_discs.csv"
    mesh = Meshed(tmp_path, "-fractures", path, *CUBE, "-size", 16)
    drawn = Meshed(tmp_path, "-fractures", path, *CUBE, "-size", 16, "-snap", 0)
    assert mesh.measure() == approx(drawn.measure(), rel=1e-2)
    assert mesh.clusters() == drawn.clusters()


@pytest.mark.skipif("SHALEFLOW_SANITIZE" in os.environ, reason="the sanitizer must load first")
def test_when_gmsh_always_crashes_the_narrowest_gap_is_named(tmp_path):
    (tmp_path / "crash.c").write_text("void gmshModelMeshGenerate(void) { __builtin_abort(); }")
    run("cc", "-shared", "-fPIC", tmp_path / "crash.c", "-o", tmp_path / "crash.so")
    options = *save(tmp_path, [rectangle(2, 20, (20, 20), (40, 40)), *NEAR_MISS]), *CUBE
    crash = {"LD_PRELOAD": str(tmp_path / "crash.so")}
    message = refusal(MESHER, *options, "-size", 30, "-o", tmp_path / "a.msh", env=crash)
    assert "in 7 attempts" in message and "at line 2, line 3;" in message
    assert not (tmp_path / "a.msh").exists()


def test_many_crossings_keep_their_area_and_their_contacts(tmp_path):
    """Tilted squares right across the box, a small one on its own, and a stage with its well."""
    random = np.random.default_rng(3)
    rows, area = [], 0.0
    for k in range(24):
        slopes = random.uniform(-0.05, 0.05, 2)
        level = 22 + 7 * (k // 3) + random.uniform(0, 1)
        plan = np.array([(-9, -9), (109, -9), (109, 109), (-9, 109)])
        corners = np.column_stack([plan, level + (plan - 50) @ slopes])
        rows.append(np.roll(corners, k % 3, axis=1))
        area += 1e4 * np.sqrt(1 + slopes @ slopes)
    rows.append(rectangle(2, 97, (95, 95), (99, 99)))
    stage = ("-stages", 1, "-stage_path", "40,40,50,60,60,50", "-stage_half_length", 20)
    mesh = Meshed(tmp_path, *save(tmp_path, rows), *stage, "-stage_height", 30, *CUBE, "-size", 40)
    assert mesh.measure() == approx(area + 16 + 1200, rel=1e-3)
    assert mesh.clusters() == 2 and "2 before, 2 after" in mesh.report
    assert mesh.distance_to((50, 50, 50)) == 0
    assert 0 < float(re.search(r"shifted by up to ([\d.]+),", mesh.report)[1]) <= 1


@pytest.mark.parametrize("seed", [1, 2])
def test_exact_contacts_of_all_kinds(tmp_path, seed):
    """Rectangles on a lattice end on each other, overlap and lie on walls. Count their squares."""
    random = np.random.default_rng(seed)
    rows, squares = [], set()
    for k in range(30):
        level, low = random.integers(0, 5), random.integers(0, 4, 2)
        high = np.minimum(4, low + random.integers(1, 3, 2))
        rows.append(10 + 22.5 * rectangle(k % 3, level, low, high))
        squares |= {(k % 3, level, *(low + at)) for at in np.ndindex(*(high - low))}
    mesh = Meshed(tmp_path, *save(tmp_path, rows + NEAR_MISS), *CUBE, "-size", 50)
    assert "shifted" in mesh.report and "at attempt" not in mesh.report
    assert mesh.measure() == approx(22.5**2 * len(squares) + 32, rel=1e-4)
    assert "Warning    the fractures' area" in mesh.report


def test_an_outline_cuts_a_concave_polygon_into_pieces(tmp_path):
    """A level U whose base lies beyond the wall y = 0, and one of whose arms crosses a hole."""
    plan = [(20, -20), (80, -20), (80, 60), (60, 60), (60, -10), (40, -10), (40, 60), (20, 60)]
    rows = [[(x, y, 50) for x, y in plan], *NEAR_MISS]
    outline = "0,0,100,0,100,100,0,80,0,0,55,20,85,20,85,30,55,30"
    options = (*save(tmp_path, rows), "-outline", outline, "-outline_z", "0,100", "-size", 50)
    mesh = Meshed(tmp_path, *options, walls=["outline", "holes", "bottom", "top"])
    assert "shifted" in mesh.report and "5 before, 5 after" in mesh.report
    assert mesh.measure("matrix") == approx(100 * (9000 - 300))
    assert mesh.measure() == approx(2200 + 32, rel=1e-4)


def test_fractures_that_graze_a_wall_keep_their_area(tmp_path):
    """Squares that lie just inside the floor, at angles from 0.001 to 1 degree."""
    rows = []
    for k, slope in enumerate((2e-5, 1e-4, 1e-3, 2e-2)):
        corners = rectangle(2, 0.0, (10, 5 + 22 * k), (50, 25 + 22 * k))
        corners[:, 2] = 0.002 + slope * (corners[:, 0] - 10)
        rows.append(corners)
    mesh = Meshed(tmp_path, *save(tmp_path, rows), *CUBE, "-size", 30)
    assert mesh.measure() == approx(3200, rel=1e-2)
    assert float(re.search(r"an angle of ([\d.]+)", mesh.report)[1]) > 0.05
