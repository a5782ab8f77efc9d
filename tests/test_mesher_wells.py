"""The mesh has a vertex wherever a well meets a fracture."""

import numpy as np
import pytest
from harness import MESHER, refusal
from mesher_output import Meshed
from pytest import approx

pytestmark = pytest.mark.skipif(not MESHER.exists(), reason="built without Gmsh")


def nearest(mesh, point):
    return np.linalg.norm(mesh.points[:, : len(point)] - point, axis=1).min()


def test_wells_in_a_map(tmp_path):
    (tmp_path / "a.csv").write_text("x0,y0,x1,y1\n20,10,20,90\n50,10,70,90\n80,10,80,40\n")
    wells = ("-wells_at", "10,37,40,37,80,37;23,71;81,20")
    mesh = Meshed(tmp_path, "-fractures", tmp_path / "a.csv", *wells, "-margin", 5, "-size", 30)
    for point in ((20, 37), (56.75, 37), (80, 37), (20, 71), (80, 20)):
        assert mesh.distance_to(point) < 1e-9
    assert nearest(mesh, (23, 71)) == 0
    assert mesh.measure() == approx(110 + np.hypot(20, 80))
    assert mesh.measure("matrix") == approx(81 * 90)


@pytest.mark.parametrize("crossings", [0, 18])
def test_wells_among_polygons(tmp_path, crossings):
    """With many crossings the mesher cuts the polygons itself."""
    rows = [[20, 10, 10, 30, 90, 10, 30, 90, 90, 20, 10, 90]]
    for at in 52 + 2.5 * np.arange(crossings):
        rows += [[at, 50, 40, at, 98, 40, at, 98, 60, at, 50, 60]]
        rows += [[50, at, 35, 98, at, 35, 98, at, 65, 50, at, 65]]
    np.savetxt(tmp_path / "a.txt", rows)
    options = ("-fractures", tmp_path / "a.txt", "-domain", "0,100,0,100,0,100", "-size", 40)
    mesh = Meshed(tmp_path, *options, "-wells_at", "5,34,23,45,34,23;33,49,71")
    assert mesh.distance_to((23, 34, 23)) < 1e-9 and mesh.distance_to((25, 50, 71)) < 1e-9


def test_a_well_needs_whole_points(tmp_path):
    options = ("-domain", "0,1,0,1", "-wells_at", "0.5,0.5;1,2,3", "-o", tmp_path / "a.msh")
    assert "x,y for each point" in refusal(MESHER, *options)
