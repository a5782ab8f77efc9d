"""Domains that are polygons with holes, against lengths and areas that are known exactly."""

import json

import numpy as np
import pytest
from harness import MESHER, SHALEFLOW, refusal, run
from mesher_output import Meshed
from pytest import approx

pytestmark = pytest.mark.skipif(not MESHER.exists(), reason="built without Gmsh")
# An L with one slanted side, and a square hole. Its area is 75 - 6 - 4.
ELL = "0,0,10,0,10,5,5,5,5,10,3,10,0,6,0,0,2,2,4,2,4,4,2,4"
NAMES = "south,east,notch,notch,north,slant,left,pad,pad,pad,pad"
LENGTHS = {"south": 10, "east": 5, "notch": 10, "north": 2, "slant": 5, "left": 6, "pad": 8}


def test_traces_are_cut_by_the_outline(tmp_path):
    """Through the hole, across the notch, along the slanted side, in the notch, almost to it."""
    traces = tmp_path / "traces.txt"
    traces.write_text("-1 3 11 3\n3 9 9 3\n0 6 3 10\n7 7 9 9\n1 5.5 4.99 5.5\n")
    outline = ("-outline", ELL, "-outline_names", NAMES)
    mesh = Meshed(tmp_path, "-fractures", traces, *outline, "-size", 1, walls=LENGTHS)
    assert mesh.measure("matrix") == approx(65)
    assert {name: mesh.measure(name) for name in LENGTHS} == approx(LENGTHS)
    assert mesh.measure() == approx(8 + 4 * 2**0.5 + 5 + 4)
    assert "outside the domain: line 4" in mesh.report


def test_an_extruded_outline_cuts_polygons(tmp_path):
    planes = tmp_path / "planes.csv"
    planes.write_text("-1,-1,1,11,-1,1,11,11,1,-1,11,1\n-1,3,0.5,11,3,0.5,11,3,9,-1,3,9\n")
    outline = ("-outline", ELL, "-outline_names", NAMES, "-outline_z", "0,2")
    areas = {name: 2 * length for name, length in LENGTHS.items()} | {"top": 65, "bottom": 65}
    mesh = Meshed(tmp_path, "-fractures", planes, *outline, "-size", 2, walls=areas)
    assert mesh.measure("matrix") == approx(130)
    assert {name: mesh.measure(name) for name in areas} == approx(areas)
    assert mesh.measure() == approx(65 + 8 * 1.5)


def test_a_lease_from_a_gis_holds_a_random_set(tmp_path):
    rings = [
        [(0, 0), (900, 100), (400, 400), (100, 800), (0, 0)],
        [(150, 150), (250, 150), (150, 250)],
    ]
    shifted = [(np.array(ring) + (500000.1, 6700000.7)).tolist() for ring in rings]
    lease = tmp_path / "lease.geojson"
    lease.write_text(json.dumps({"type": "Polygon", "coordinates": shifted}))
    sets = ("-set_a_count", 60, "-set_a_length", 200, "-size", 40)
    mesh = Meshed(tmp_path, "-outline_file", lease, *sets, walls=("outline", "holes"))
    assert mesh.measure("matrix") == approx(160000 + 140000 - 5000, rel=1e-9)
    assert mesh.measure("holes") == approx(200 + 100 * 2**0.5)
    assert "outside the domain" not in mesh.report


def test_named_edges_hold_the_simulators_boundaries(tmp_path):
    """Segments in any order and direction make a tilted strip, with a flux into one end."""
    edges = tmp_path / "edges.csv"
    edges.write_text("x0,y0,x1,y1,name\n0,0,8,6,\n0,0,-3,4,near\n5,10,8,6,far\n5,10,-3,4,\n")
    outline = ("-outline_file", edges, "-outline_column", "name", "-size", 2)
    mesh = Meshed(tmp_path, *outline, walls=("near", "far", "outline"))
    assert (mesh.measure("matrix"), mesh.measure("near")) == approx((50, 5))
    flux = ("-boundaries", "b", "-boundary_b_group", "near", "-boundary_b_flux", 1e-6)
    run(
        SHALEFLOW,
        "-mesh",
        mesh.path,
        *flux,
        "-time_end",
        10,
        "-time_steps",
        1,
        "-output",
        tmp_path / "o",
    )
    summary = json.loads((tmp_path / "o/summary.json").read_text())
    assert summary["gas_produced"] == approx(-5 * 1e-6 * 10)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("-outline 0,0,4,4,4,0,0,4", "crosses itself at (2, 2)"),
        ("-outline 0,0,4,0,0,4,0,0,5,5,6,5,5,6", "must be one polygon"),
        ("-outline 0,0,4,0,0,4,0,0,1,0,2,1,1,1", "touches itself at (1, 0)"),
        ("-outline 0,0,4,0,0,4 -outline_names a,b", "2 names for 3 edges"),
    ],
)
def test_bad_outlines_are_refused(tmp_path, options, words):
    assert words in refusal(MESHER, *options.split(), "-o", tmp_path / "a.msh")


def test_a_margin_surrounds_the_stages(tmp_path):
    stages = ("-stages", 2, "-stage_path", "0,0,30,40", "-stage_half_length", 10)
    mesh = Meshed(tmp_path, *stages, "-margin", 5, "-size", 20)
    assert mesh.measure("matrix") == approx((30 + 2 * 8 + 10) * (40 + 2 * 6 + 10))
