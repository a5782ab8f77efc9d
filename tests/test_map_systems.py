"""Coordinate systems and units of fracture maps, and what cleaning does to a map."""

import json

import pytest
from harness import MESHER, refusal
from pytest import approx
from simulation import simulate
from test_mesher_formats import mesh_of, needs_gdal

pytestmark = pytest.mark.skipif(not MESHER.exists(), reason="built without Gmsh")
US_FOOT = 1200 / 3937
COARSE = ("-size", 300, "-margin", 100)
TABLE = "x0,y0,x1,y1\n1999700,13400000,2000300,13400000\n"
LINE = "LINESTRING(1999700 13400000,2000300 13400000)"


def geojson(ends, system=None):
    named = {"crs": {"type": "name", "properties": {"name": system}}} if system else {}
    return json.dumps({"type": "LineString", "coordinates": ends, **named})


def state_plane(system):
    return geojson([[1999700, 13400000], [2000300, 13400000]], system)


@needs_gdal
@pytest.mark.parametrize(
    "text, options",
    [
        (TABLE, ["-crs", "EPSG:2278+6360"]),
        (TABLE.replace("0,y0", "0 (ft),y0"), ["-crs", "epsg:2278+EPSG:5703"]),
        (state_plane("urn:ogc:def:crs,crs:EPSG::2278,crs:EPSG::5703"), []),
        (state_plane("def/crs-compound?1=def/crs/EPSG/0/2278&2=def/crs/EPSG/0/6360"), []),
        (f"SRID=2278;{LINE}", []),
        (f'id,geom\n1,"SRID=2278;{LINE}"', []),
        (f"id;geom\n1;srid=2278;{LINE}", []),
    ],
    ids=range(7),
)
def test_each_way_to_name_a_system_gives_its_foot(tmp_path, text, options):
    mesh = mesh_of(tmp_path, text, *options, *COARSE)
    assert float(mesh.sections["LengthUnit"][0]) == approx(US_FOOT, rel=1e-9)
    assert mesh.measure() == approx(600) and "Warning" not in mesh.report


@pytest.mark.parametrize(
    "text, cause",
    [
        (f"SRID=2278;{LINE}\nSRID=2277;{LINE}", "SRID=2277"),
        (f'id,geom\n1,lost\n2,"{LINE}"', "f:2: 'lost' is no line"),
        (f"POINT (1 2)\n{LINE}", "f:1: 'POINT (1 2)' is no line"),
    ],
)
def test_no_row_of_well_known_text_is_passed_over(tmp_path, text, cause):
    (tmp_path / "f").write_text(text)
    assert cause in refusal(MESHER, "-fractures", "f", "-o", "a.msh", cwd=tmp_path)


@needs_gdal
@pytest.mark.parametrize("code, warned", [(3857, True), (26910, True), (26914, False)])
def test_a_target_system_that_distorts_is_warned_of(tmp_path, code, warned):
    text = geojson([[-98.5, 28.5], [-98.495, 28.5]])
    mesh = mesh_of(tmp_path, text, "-target_crs", f"EPSG:{code}", *COARSE)
    assert ("[crs_distorts]" in mesh.report) == warned == (abs(mesh.measure() / 489.5 - 1) > 0.01)


def test_units_in_a_header_are_not_dropped(tmp_path):
    text = "a (ft),b (ft),c (ft),d (ft),aperture_thou\n0,0,100,100,3\n"
    mesh = mesh_of(tmp_path, text, "-columns", "x0,y0,x1,y1,aperture_thou", *COARSE)
    assert float(mesh.sections["LengthUnit"][0]) == approx(0.3048)
    assert "'thou' is no known unit" in mesh.report


@pytest.mark.parametrize(
    "rows, snap, codes",
    [
        ("0,5,49.9,5\n50.1,5,100,5", 0.1, []),
        ("0,5,49.9,5\n50.1,5,100,5", 0.5, ["clusters_changed"]),
        ("0,5,100,5\n0,5.3,30,5.3\n0,4,0,6", 0.5, ["fractures_shortened"]),
        ("0,5,100,5\n0,5,30,5\n-500,5,0,5", 0.5, []),
    ],
    ids=["gap kept", "gap closed", "neighbour merged", "repeated or outside"],
)
def test_cleaning_warns_of_large_changes(tmp_path, rows, snap, codes):
    options = ("-domain", "-10,110,-10,20", "-size", 10, "-snap", snap)
    report = mesh_of(tmp_path, "x0,y0,x1,y1\n" + rows, *options).report
    assert [line.split("[")[1][:-1] for line in report.splitlines() if "Warning" in line] == codes


@pytest.mark.parametrize(
    "well",
    [
        "-well_a_path s.csv",
        "-well_a_path 2000000ft,13399990ft,2000000ft,13400410ft",
        "-well_a_path offsets.csv -well_a_path_start 2000000ft,13399990ft",
    ],
)
def test_feet_are_the_maps_feet(tmp_path, well):
    """In international feet the well would end 27 ft further south, short of the last fracture."""
    rows = "".join(f"1999700,{y},2000300,{y}\n" for y in (13400000, 13400200, 13400400))
    (tmp_path / "map.csv").write_text("x0,y0,x1,y1\n" + rows)
    (tmp_path / "s.csv").write_text("x (ft),y (ft)\n2000000,13399990\n2000000,13400410")
    (tmp_path / "offsets.csv").write_text("east (ft),north (ft)\n0,0\n0,420")
    domain = "-domain 1999600ft,2000400ft,13399900ft,13400410ft -size 60 -accuracy none"
    probe = "-probe_line 1999700ft,13400100ft,1999800ft,13400100ft"
    options = f"-fractures map.csv -length_unit usft {domain} -time_steps 1 -wells a {well} {probe}"
    summary = simulate(tmp_path / "out", options, cwd=tmp_path).summary
    assert summary["wells"][0]["connections"] == 3
    assert any("-probe_line is not in the map's foot" in text for text in summary["warnings"])
