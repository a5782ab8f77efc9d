"""The simulator makes its own mesh from the mesher's options."""

import re
import shutil

import h5py
import numpy as np
import pytest
from harness import DATA, MESHER, SHALEFLOW, refusal, run
from simulation import refused, simulate, words
from test_library import assert_same, obey

pytestmark = pytest.mark.skipif(not MESHER.exists(), reason="needs Gmsh")

FOOT = 0.3048
FIXED = "-time_steps 2 -accuracy none"
ROCK = f"-matrix_permeability 1e-18 -fracture_aperture 1mm -time_end 100day {FIXED}"
CROSS = [(10, 50, 90, 50), (50, 20, 50, 80)]
WELL = "-wells w -well_w_point 50,50"


def write_map(path, traces=CROSS, unit="m", scale=1, shift=(0, 0)):
    rows = (np.array(traces, float) + np.tile(shift, 2)) / scale
    header = ",".join(f"{name} ({unit})" for name in ("x0", "y0", "x1", "y1"))
    np.savetxt(path, rows, "%.17g", ",", header=header, comments="")
    return path


def extent(results):
    with h5py.File(results.folder / "fields/mesh.h5") as mesh:
        points = mesh["matrix/coordinates"][:] * results.summary["length_unit"]
    return np.column_stack([points.min(axis=0), points.max(axis=0)]).ravel()


@pytest.mark.parametrize("ranks", [1, 3])
def test_one_command_equals_two(tmp_path, ranks):
    geometry = "-fractures", write_map(tmp_path / "map.csv"), "-domain 0,100,0,100 -size 20"
    sizes = "-size_fracture 5 -growth 0.4 -snap 0.1"
    run(MESHER, *words(*geometry, sizes, "-wells_at 50,50"), "-o", tmp_path / "a.msh")
    two = simulate(tmp_path / "two", "-mesh", tmp_path / "a.msh", ROCK, WELL, ranks=None)
    one = simulate(tmp_path / "one", *geometry, sizes, ROCK, WELL, ranks=ranks)
    assert one.summary["gas_produced"] == pytest.approx(two.summary["gas_produced"], rel=1e-5)
    assert one.summary["unknowns_matrix"] == two.summary["unknowns_matrix"]


def test_plain_lengths_are_metres_on_a_map_in_feet(tmp_path):
    x, y = 620000, 3410000
    write_map(tmp_path / "map.csv", unit="ft", scale=FOOT, shift=(x, y))
    (tmp_path / "case.opts").write_text(
        f"-fractures map.csv -domain {x},{x + 100},{y},{(y + 120) / FOOT}ft -size 20\n"
        f"-wells w -well_w_point {x + 50},{y + 50}\n"
    )
    results = simulate(tmp_path / "out", "-options_file", tmp_path / "case.opts", ROCK, ranks=None)
    np.testing.assert_allclose(extent(results)[:4], [x, x + 100, y, y + 120], rtol=1e-12)
    assert "Fractures  140 m long" in results.stdout
    assert f"Sizes      {20 / FOOT:g} in the matrix" in results.stdout


def test_the_default_domain_holds_what_the_run_drains(tmp_path):
    """The ideal gas has the diffusivity k p / (phi mu), and 3 sqrt(eta t) is 88 m."""
    stage = "-stages 1 -stage_path 50,0,50,100 -stage_half_length 40"
    results = simulate(tmp_path, stage, ROCK, WELL, "-diffusion 0", ranks=None)
    low_x, high_x, low_y, high_y = extent(results)[:4]
    assert (low_x, high_x, low_y, high_y) == pytest.approx((-90, 190, -100, 200))
    assert "reaches 100 m beyond the fractures" in results.stdout


def test_the_mesh_has_a_vertex_where_a_survey_crosses_a_fracture(tmp_path):
    (tmp_path / "well.csv").write_text("x,y,z\n31.7,0,-5\n31.7,30,-5\n31.7,300,-5\n")
    geometry = "-fractures", write_map(tmp_path / "map.csv"), "-wells w -well_w_path"
    results = simulate(tmp_path / "out", *geometry, tmp_path / "well.csv", ROCK, ranks=None)
    with h5py.File(results.folder / "fields/mesh.h5") as mesh:
        points = mesh["fractures/coordinates"][:, :2]
    assert np.hypot(*(points - (31.7, 50)).T).min() < 1e-9
    assert extent(results)[3] > 300


def test_a_well_in_degrees_is_told_its_place_on_the_projected_map(tmp_path):
    geometry = "-fractures", DATA / "traces/formats/degrees.geojson"
    message = refused(tmp_path, *geometry, "-wells w -well_w_point -99.5,32", ranks=None)
    if "GDAL" in message:
        pytest.skip("projecting needs GDAL")
    assert re.search(r"-99.5,32 is -?0.00,-?0.00", message)


def test_cleaning_does_not_depend_on_the_size(tmp_path):
    traces = [*CROSS, (20, 50.2, 20, 90), (70, 50.001, 70, 90)]
    geometry = "-fractures", write_map(tmp_path / "map.csv", traces), "-domain 0,100,0,100"
    for size in (3, 50):
        results = simulate(tmp_path / "out", *geometry, f"-size {size}", ROCK, WELL, ranks=None)
        assert "Clusters   3 before, 2 after" in results.stdout


def test_a_files_properties_reach_the_run(tmp_path):
    def gas(columns, values, options):
        (tmp_path / "map.csv").write_text(f"x0,y0,x1,y1{columns}\n10,50,90,50{values}\n")
        geometry = "-fractures", tmp_path / "map.csv", "-domain 0,100,0,100"
        results = simulate(tmp_path / "out", *geometry, ROCK, WELL, options, ranks=None)
        return results.summary["gas_produced"]

    expected = gas("", "", "-fracture_aperture 3mm -fracture_permeability 20mD")
    assert gas(",aperture (mm),permeability (mD)", ",3,20", "") == pytest.approx(expected, rel=1e-6)


def test_the_later_of_mesh_and_geometry_wins(tmp_path):
    mesh, geometry = f"-mesh '{DATA / 'small2d.msh'}'", "-domain 0,2,0,1 -set_a_count 1"
    geometry += " -set_a_length 0.5"
    for first, later, width in ((mesh, geometry, 2), (geometry, mesh, 1)):
        (tmp_path / "case.opts").write_text(first)
        case = "-options_file", tmp_path / "case.opts", later, FIXED
        assert extent(simulate(tmp_path / "out", *case, ranks=None))[1] == pytest.approx(width)
    assert "leave out one" in refused(tmp_path / "out", mesh, geometry, ranks=None)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("-size 5", "-size needs something to mesh"),
        ("-domain 0,1,0,1 -size_fractur 1", "did you mean -size_fracture"),
        ("-domain 0,1,0,1 -size 5psi", "-size 5psi"),
        ("-domain 0,1,0,1 -mesh_length_unit ft", "-length_unit"),
        ("-fractures absent.csv", "no such file"),
        ("-domain 1,0,0,1", "x runs from 1 to 0"),
    ],
)
def test_mistakes(tmp_path, options, message):
    assert message in refused(tmp_path, options, ranks=None)


def test_a_crash_of_the_mesher_ends_all_ranks(tmp_path):
    mesher = tmp_path / "mesher"
    mesher.write_text("#!/bin/sh\necho '$MeshFormat' >&3\nkill -KILL $$\n")
    mesher.chmod(0o755)
    message = refused(tmp_path, "-domain 0,1,0,1", ranks=2, env={"SHALEFLOW_MESHER": str(mesher)})
    assert "shaleflow-mesh was ended by a signal" in message


def test_a_build_without_the_mesher_says_what_is_missing(tmp_path):
    shutil.copytree(SHALEFLOW.parent.parent / "lib", tmp_path / "lib", symlinks=True)
    (tmp_path / "bin").mkdir()
    program = shutil.copy(SHALEFLOW, tmp_path / "bin")
    where = {"cwd": tmp_path, "env": {"PATH": "/usr/bin:/bin"}}
    if shutil.which("shaleflow-mesh", path=where["env"]["PATH"]):
        pytest.skip("a mesher is installed")
    assert re.search("Gmsh.*-mesh FILE", refusal(program, "-domain", "0,1,0,1", **where))
    run(program, "-mesh", DATA / "small2d.msh", "-time_steps", 1, **where)


def test_reruns_keep_the_mesh_while_it_fits(tmp_path):
    write_map(tmp_path / "map.csv")
    case = f"-fractures map.csv {ROCK} {WELL} -ksp_rtol 1e-11"
    changes = [
        "-matrix_porosity 0.021",
        "-matrix_permeability 1e-17",
        "-domain 0,100,0,100",
        "-matrix_permeability 1e-19",
        "-size_fracture 4",
    ]
    lines = [f"* 0 create {case}", "* 0 show"]
    for k, change in enumerate(changes):
        lines += [f"* 0 set {change}", f"* 1 create {case} {' '.join(changes[: k + 1])}"]
        lines += ["* 0 run", "* 1 run", "* 0 show", "* 1 show", "* 1 destroy"]
    (first, *shown, error), _ = obey(tmp_path, *lines, "* 0 set -domain 1,0,0,1", ranks=2)
    for rerun, fresh in zip(shown[::2], shown[1::2], strict=True):
        assert_same(rerun, fresh)
    meshes = [row["dm"] for row in [first, *shown[::2]]]
    assert list(np.diff(meshes) == 0) == [True, False, False, True, False]
    assert "x runs from 1 to 0" in error["error"]
