"""shaleflow-mesh, against geometry that is known exactly."""

import json
import os
import re

import numpy as np
import pytest
from harness import DATA, MESHER, ROOT, SHALEFLOW, refusal, run
from mesher_output import Meshed
from pytest import approx

pytestmark = pytest.mark.skipif(not MESHER.exists(), reason="built without Gmsh")
TRACES = DATA / "traces"
SQUARE = ("-domain", "0,10,0,10", "-size", 1)
CUBE = ("-domain", "0,1,0,1,0,1", "-size", 0.25)


@pytest.mark.parametrize("path", sorted(TRACES.glob("layouts/*")), ids=lambda path: path.name)
def test_each_layout_gives_the_same_network(tmp_path, path):
    mesh = Meshed(tmp_path, "-fractures", path, "-size", 1)
    assert mesh.measure() == approx(5 + np.hypot(4, 1.5) + np.hypot(4.5, 6.5), rel=1e-12)
    assert mesh.clusters() == 1
    assert [mesh.distance_to(point) for point in [(1, 1), (5, 4), (9, 2.5), (2, 7)]] == [0] * 4
    assert mesh.measure("matrix") == approx(8 * 6.5)


def test_columns_settles_an_ambiguous_file(tmp_path):
    path = TRACES / "refused/five_columns.txt"
    mesh = Meshed(tmp_path, "-fractures", path, "-columns", "x0,y0,x1,y1,aperture", "-size", 0.2)
    assert mesh.apertures() == approx({0.001: 0.5, 0.002: np.hypot(0.4, 0.5)})


def test_sets_apertures_and_units_reach_the_file(tmp_path):
    options = ("-domain", "0,10,0,3.048m", "-size", 1, "-set_2_aperture", "6in")
    mesh = Meshed(tmp_path, "-fractures", TRACES / "sets.csv", *options)
    lengths = {"natural": 9, "say _hi__ $EndNodes": 6, "set_2": 4, "set_left": 2, "fractures": 22}
    assert {name: mesh.measure(name) for name in lengths} == approx(lengths)
    assert mesh.apertures() == approx({0.001: 8, 0.01: 6, 0.5: 4})
    assert float(mesh.sections["LengthUnit"][0]) == 0.3048
    assert mesh.measure("matrix") == approx(100)


def test_the_simulator_sees_the_unit_and_the_sets(tmp_path):
    mesh = Meshed(tmp_path, "-fractures", TRACES / "sets.csv", *SQUARE)
    case = ("-mesh_fractures", "natural,set_2", "-time_end", 1, "-time_steps", 1)
    run(SHALEFLOW, "-mesh", mesh.path, *case, "-output", tmp_path / "out")
    summary = json.loads((tmp_path / "out/summary.json").read_text())
    assert summary["fracture_measure"] == approx(13 * 0.3048)
    assert summary["unknowns_matrix"] == len(mesh.points)


def test_map_coordinates_keep_every_digit(tmp_path):
    options = ("-set_column", "joint", "-size", 1)
    mesh = Meshed(tmp_path, "-fractures", TRACES / "sets.geojson", *options)
    assert mesh.distance_to((466001.123456789, 6692101.987654321)) == 0
    assert mesh.distance_to((466007.123456789, 6692109.987654321)) == 0
    assert (mesh.measure("old"), mesh.measure("young")) == approx((10, 3), rel=1e-9)
    assert mesh.apertures() == approx({0.002: 10})
    assert "LengthUnit" not in mesh.sections


FAULTS = {  # length after, its tolerance, clusters before and after, and words of the report
    "duplicates": (8, 1e-9, 1, 1, ["without length: line 4", "within others: line 3"]),
    "overlap": (8 * 2**0.5, 1e-9, 1, 1, ["within others: line 4"]),
    "near_tips": (19, 1e-2, 3, 1, ["joined to a trace"]),
    "near_wall": (9, 1e-9, 2, 2, ["2 points moved onto the boundary"]),
    "outside": (11, 1e-9, 2, 2, ["outside the domain: line 3", "6 on the boundary", "cut off"]),
    "small_angle": (12.7, 0.5, 1, 1, ["1 narrow wedges"]),
    "parallel": (8, 1e-2, 2, 1, ["merged into a neighbour within the tolerance: line 3"]),
    "tiny": (8, 1e-9, 2, 1, ["smaller than the tolerance: line 3"]),
    "fine_polyline": (8, 1e-9, 1, 1, ["199 points removed"]),
    "empty": (0, 0, 0, 0, ["Read       0 traces"]),
}


@pytest.mark.parametrize("name", FAULTS)
def test_each_fault_is_mended_and_reported(tmp_path, name):
    length, tolerance, before, after, words = FAULTS[name]
    mesh = Meshed(tmp_path, "-fractures", TRACES / f"faults/{name}.csv", *SQUARE)
    assert mesh.measure() == approx(length, abs=tolerance)
    assert mesh.clusters() == after
    assert f"{before} before, {after} after" in mesh.report
    assert all(word in mesh.report for word in words), mesh.report
    assert mesh.smallest_angle() > 4
    reported = re.search(r"before, ([\d.]+) after.*angle of ([\d.]+)", mesh.report, re.S).groups()
    assert tuple(map(float, reported)) == approx((mesh.measure(), mesh.smallest_angle()), rel=5e-3)
    assert len(mesh.points) < 500


def test_without_snapping_gaps_stay_open(tmp_path):
    mesh = Meshed(tmp_path, "-fractures", TRACES / "faults/near_tips.csv", *SQUARE, "-snap", 0)
    assert (mesh.measure(), mesh.clusters()) == (approx(19.01), 3)


def distances(points, segments):
    """From each point to the nearest of the segments."""
    start, along = segments[:, 0], segments[:, 1] - segments[:, 0]
    offsets = points[:, None] - start
    shares = np.clip((offsets * along).sum(axis=2) / (along**2).sum(axis=1), 0, 1)
    return np.linalg.norm(offsets - shares[..., None] * along, axis=2).min(axis=1)


@pytest.mark.parametrize("seed", range(4))
def test_a_tangle_stays_near_its_traces(tmp_path, seed):
    """Ends near a coarse lattice make overlaps, thin wedges and near misses everywhere."""
    random = np.random.default_rng(seed)
    traces = random.integers(0, 6, (40, 2, 2)) * 2 + random.normal(0, 0.02 * seed, (40, 2, 2))
    traces = np.clip(traces, 0, 10)
    traces = traces[np.linalg.norm(traces[:, 0] - traces[:, 1], axis=1) > 1]
    np.savetxt(tmp_path / "tangle.txt", traces.reshape(-1, 4), header="x0 y0 x1 y1")
    mesh = Meshed(tmp_path, "-fractures", tmp_path / "tangle.txt", *SQUARE[:3], 0.5)
    facets = mesh.points[mesh.groups["fractures"], :2]
    drawn = np.linspace(traces[:, 0], traces[:, 1], 20).reshape(-1, 2)
    assert distances(drawn, facets).max() < 4 * 0.05
    assert distances(facets.mean(axis=1), traces).max() < 4 * 0.05
    assert mesh.smallest_angle() > 3


def test_sizes_are_graded_from_each_set(tmp_path):
    stages = ("-stages", 3, "-stage_path", "20,50,80,50", "-stage_half_length", 15)
    sizes = ("-size", 10, "-set_hydraulic_size", 1, "-growth", 0.25)
    mesh = Meshed(tmp_path, "-domain", "0,100,0,100", *stages, *sizes)
    assert mesh.measure("hydraulic") == approx(90)
    assert [mesh.distance_to((x, 50)) for x in (20, 50, 80)] == [0, 0, 0]
    fractures = np.array([[(x, 35), (x, 65)] for x in (20, 50, 80)])
    wanted = np.minimum(10, 1 + 0.25 * distances(mesh.points[mesh.cells, :2].mean(1), fractures))
    ratios = np.sqrt(mesh.sizes(mesh.cells) * 4 / 3**0.5) / wanted
    assert np.median(ratios) == approx(1, abs=0.1)
    assert ratios.max() < 1.5


@pytest.mark.parametrize(
    ("law", "mean"), [("power", np.log(4) * 4 / 3), ("uniform", 2.5), ("lognormal", 2.095)]
)
def test_random_sets_follow_their_law(tmp_path, law, mean):
    options = ("-set_a_count", 400, "-set_a_length", "1,4", "-set_a_law", law, "-set_a_strike", 30)
    sizes = ("-domain", "0,3000,0,3000", "-size", 3000, "-size_min", 3000, "-snap", 0)
    mesh = Meshed(tmp_path, *options, *sizes, "-size_fracture", 2999)
    lengths = mesh.sizes(mesh.groups["a"])
    assert len(lengths) == 400
    assert lengths.mean() == approx(mean, abs=3 * lengths.std() / 20)
    assert lengths.max() <= 4
    along = np.diff(mesh.points[mesh.groups["a"]], axis=1)[:, 0]
    assert along[:, 0] / along[:, 1] == approx(np.tan(np.radians(30)))


def test_a_seed_fixes_the_network(tmp_path):
    options = (*SQUARE, "-set_a_count", 10, "-set_a_length", "2,5")
    files = [Meshed(tmp_path, *options, "-seed", seed).path.read_text() for seed in (5, 5, 6)]
    assert files[0] == files[1] != files[2]


def test_three_planes_through_a_line_and_a_t_junction(tmp_path):
    mesh = Meshed(tmp_path, "-fractures", TRACES / "polygons/junctions.csv", "-size", 0.2)
    assert mesh.measure() == approx(0.36 + 0.36 + 0.24 * 2**0.5 + 0.12, rel=1e-5)
    assert mesh.clusters() == 1
    facets = mesh.groups["fractures"]
    sides = np.sort(np.vstack([facets[:, :2], facets[:, 1:], facets[:, ::2]]))
    sides, counts = np.unique(sides, axis=0, return_counts=True)
    assert mesh.sizes(sides[counts == 6]).sum() == approx(0.6)
    assert mesh.sizes(sides[counts == 3]).sum() == approx(0.3)


def test_faults_of_polygons_are_mended_and_reported(tmp_path):
    mesh = Meshed(tmp_path, "-fractures", TRACES / "polygons/faults.csv", *CUBE)
    assert mesh.measure() == approx(0.25 + 0.06 + 0.09)
    for words in ("others: line 4", "domain: line 5", "area: line 6", "0.09 on the boundary"):
        assert words in mesh.report


def test_stages_in_3d_have_a_vertex_on_the_well(tmp_path):
    stages = ("-stages", 2, "-stage_path", "0.3,0.5,0.4,0.7,0.5,0.4", "-stage_half_length", 0.3)
    mesh = Meshed(tmp_path, *CUBE, *stages, "-size_well", 0.05)
    assert mesh.measure("hydraulic") == approx(1.2)
    assert mesh.distance_to((0.3, 0.5, 0.4)) + mesh.distance_to((0.7, 0.5, 0.4)) < 1e-14


@pytest.mark.parametrize(
    ("domain", "path"), [("0,1,0,1", "0,.5,1,.5"), ("0,1,0,1,0,1", "0,.5,.5,1,.5,.5")]
)
def test_cells_shrink_towards_tips(tmp_path, domain, path):
    stage = ("-stages", 1, "-stage_path", path, "-stage_half_length", 0.3)
    mesh = Meshed(tmp_path, "-domain", domain, *stage, "-size", 0.3, "-size_tips", 0.02)
    for tip in (0.2, 0.8):
        near = np.linalg.norm(mesh.points[:, :2] - (0.5, tip), axis=1) < 0.05
        assert near.sum() > (8 if mesh.dimension == 2 else 200)


def test_an_empty_list_keeps_its_unit(tmp_path):
    traces = tmp_path / "none.csv"
    traces.write_text("x0 (ft),y0 (ft),x1 (ft),y1 (ft)\n")
    mesh = Meshed(tmp_path, "-fractures", traces, "-domain", "0,1,0,1", "-size", 0.5)
    assert "$LengthUnit\n0.3048" in mesh.path.read_text()


def test_cells_shrink_towards_fine_lines(tmp_path):
    lines = "-fine_lines 1000.2,0,1000.8,0,1000.5,0.7,1000.5,0.7 -size_lines 0.005".split()
    mesh = Meshed(tmp_path, "-domain", "1000,1001,0,1", "-size", 0.25, *lines)
    places = [(x, 0) for x in np.linspace(1000.2, 1000.8, 30)] + [(1000.5, 0.7)]
    assert max(np.hypot(*(mesh.points[:, :2] - place).T).min() for place in places) < 0.006
    assert len(mesh.points) < 2000


@pytest.mark.parametrize("dimension", [2, 3])
def test_cells_follow_auxiliary_boxes(tmp_path, dimension):
    domain, box = ",".join(["0,1"] * dimension), ",".join(["0,0.37"] * dimension)
    mesh = Meshed(tmp_path, "-domain", domain, "-size", 0.25, "-auxiliary_boxes", box)
    inside = (mesh.points[mesh.cells].mean(axis=1) < 0.37).all(axis=1)
    assert mesh.sizes(mesh.cells[inside]).sum() == approx(0.37**dimension)
    assert "fractures" not in mesh.groups


def test_an_options_file_finds_its_input_beside_it(tmp_path):
    mesh = Meshed(tmp_path, "-options_file", ROOT / "meshes/regular3d.opts", "-size_factor", 4)
    assert mesh.measure() == approx(3 * (1 + 1 / 4 + 1 / 16))


REFUSED_FILES = {
    "five_columns.txt": "-columns id,x0,y0,x1,y1 or",
    "six_columns.txt": "-columns",
    "unknown_names.csv": ":1: this header",
    "short_row.txt": ":2: 3 fields",
    "decimal_commas.csv": ":3: 8 fields",
    "word.csv": ":3: column 'y0': 'seven'",
    "total.csv": ":4: the row 'Total'",
    "prose.txt": "-columns",
    "aperture.csv": ":2: the aperture -999",
    "degree_names.csv": "longitude",
    "degrees.txt": "longitude",
    "truncated.geojson": ":2: not JSON",
    "polygon.geojson": "feature 1: only LineString",
    "warped.csv": ":2: the polygon is not planar",
    "bow_tie.csv": ":2: the polygon's sides cross",
    "absent.csv": "absent.csv",
}


@pytest.mark.parametrize("name", REFUSED_FILES)
def test_bad_files_are_refused(tmp_path, name):
    message = refusal(MESHER, "-fractures", TRACES / "refused" / name, "-o", tmp_path / "a.msh")
    assert name in message and REFUSED_FILES[name] in message
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("-size_fractures 1", "did you mean -size_fracture?"),
        ("-set_a_cuont 1", "did you mean -set_a_count?"),
        ("-set_natrual_size 1", "no set natrual (the sets: natural"),
        ("-size 5psi", "-size"),
        ("-domain 0,0,1,1", "the order is x0,x1,y0,y1"),
        ("-domain 0,1,0,1,0,1", "needs polygons"),
        ("-set_column kind", "nothing named 'kind'"),
        ("-max_traces 3", "-max_traces"),
        ("-max_file_size 50", "-max_file_size"),
        ("-size 0.1 -max_elements 5000", "-max_elements"),
        ("-size_well 1e-9", "cannot resolve"),
        ("-size_lines 0.1", "go together"),
        ("-size_lines 0.1 -fine_lines 0,0,1", "4 numbers a line"),
        ("-o nowhere/a.msh", "folder does not exist"),
        ("-size 5 -o /dev/full", "No space"),
        ("-o traces.csv", "overwrite the input"),
    ],
)
def test_bad_options_are_refused(tmp_path, options, words):
    (tmp_path / "traces.csv").write_bytes((TRACES / "sets.csv").read_bytes())
    (tmp_path / "a.msh").write_text("earlier")
    command = (MESHER, "-fractures", "traces.csv", "-o", "a.msh", *options.split())
    assert words in refusal(*command, cwd=tmp_path)
    assert (tmp_path / "a.msh").read_text() == "earlier"
    assert len(list(tmp_path.iterdir())) == 2


@pytest.mark.skipif("SHALEFLOW_SANITIZE" in os.environ, reason="sanitizers need address space")
@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("-domain 0,1,0,1 -size 1e-5", "2.3e+10 elements"),
        ("-domain 0,1,0,1,0,1 -set_a_count 5 -set_a_length 0.5 -size_fracture 1e-5", "elements"),
        ("-domain 0,1,0,1 -set_a_count 1e10 -set_a_length 0.1", "-max_traces"),
    ],
)
def test_huge_meshes_are_refused_under_a_memory_cap(tmp_path, options, words):
    capped = ("sh", "-c", 'ulimit -v 1000000 && exec "$@"', "sh", MESHER)
    assert words in refusal(*capped, *options.split(), "-o", tmp_path / "a.msh")


def test_the_manual_has_every_option():
    options = set(re.findall(r"^  (-\w+)", run(MESHER, "-help").stdout, re.M))
    assert len(options) > 30
    manual = "".join(
        (ROOT / f"docs/{page}.md").read_text() for page in ("tasks/mesher", "reference/geometry")
    )
    assert options <= set(re.findall(r"`(-\w+)", manual))
