"""3D networks with near misses, against areas and clusters that are known."""

import re

import numpy as np
import pytest
from harness import DATA, MESHER
from mesher_output import Meshed
from pytest import approx

pytestmark = pytest.mark.skipif(not MESHER.exists(), reason="built without Gmsh")
CUBE = ("-domain", "0,100,0,100,0,100")


def test_a_failure_of_gmsh_is_tried_again(tmp_path):
    path = DATA / "traces/polygons/three_discs.csv"
    mesh = Meshed(tmp_path, "-fractures", path, *CUBE, "-size", 16)
    drawn = Meshed(tmp_path, "-fractures", path, *CUBE, "-size", 16, "-snap", 0)
    assert mesh.measure() == approx(drawn.measure(), rel=1e-2)
    assert mesh.clusters() == drawn.clusters()


def test_many_crossings_keep_their_area_and_their_contacts(tmp_path):
    """Tilted squares right across the box, a small one on its own, and a stage with its well."""
    random = np.random.default_rng(3)
    rows, area = [], 0.0
    for k in range(33):
        slopes = random.uniform(-0.05, 0.05, 2)
        level = 12 + 7 * (k // 3) + random.uniform(0, 1)
        plan = np.array([(-9, -9), (109, -9), (109, 109), (-9, 109)])
        corners = np.column_stack([plan, level + (plan - 50) @ slopes])
        rows.append(np.roll(corners, k % 3, axis=1).ravel())
        area += 1e4 * np.sqrt(1 + slopes @ slopes)
    rows.append([95, 95, 97, 99, 95, 97, 99, 99, 97, 95, 99, 97])
    np.savetxt(tmp_path / "planes.txt", rows)
    stage = ("-stages", 1, "-stage_path", "40,40,50,60,60,50", "-stage_half_length", 20)
    options = ("-fractures", tmp_path / "planes.txt", *stage, "-stage_height", 30, *CUBE)
    mesh = Meshed(tmp_path, *options, "-size", 40)
    assert mesh.measure() == approx(area + 16 + 1200, rel=1e-9)
    assert mesh.clusters() == 2 and "2 before, 2 after" in mesh.report
    assert mesh.distance_to((50, 50, 50)) == 0
    assert 0 < float(re.search(r"shifted by up to ([\d.]+),", mesh.report)[1]) <= 1
