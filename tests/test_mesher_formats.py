"""Fracture files as other programs write them, against lengths and areas that are known exactly."""

import json
import select
import socket

import numpy as np
import pytest
from gis_files import DEGREES, write_geopackage, write_shapefile
from harness import DATA, MESHER, SHALEFLOW, refusal, run
from mesher_output import Meshed
from pytest import approx

pytestmark = pytest.mark.skipif(not MESHER.exists(), reason="built without Gmsh")
needs_gdal = pytest.mark.skipif(
    MESHER.exists() and b"OSRImportFromWkt" not in MESHER.read_bytes(), reason="built without GDAL"
)
FORMATS = DATA / "traces" / "formats"
COARSE = ("-size_factor", 6)
CUBE = ("-domain", "0,100,0,100,0,100", "-size", 50)
MILLIDARCY = 9.869233e-16


def mesh_of(folder, text, *options, name="fractures.csv"):
    (folder / name).write_text(text)
    return Meshed(folder, "-fractures", folder / name, *options)


def geodesic(latitude, east, north):
    """The length of a short step in degrees on WGS 84, from the two radii of curvature."""
    squared = 0.00669437999014
    middle = np.radians(latitude + north / 2)
    across = 6378137 / np.sqrt(1 - squared * np.sin(middle) ** 2)
    along = across * (1 - squared) / (1 - squared * np.sin(middle) ** 2)
    return np.hypot(across * np.cos(middle) * np.radians(east), along * np.radians(north))


@pytest.mark.parametrize(
    "name",
    "lines.pol lines.zmap petrel.txt xyz_id.txt vertex_part.csv empty_id.csv returning_id.csv "
    "nan_marks.csv wkt.csv".split(),
)
def test_lines_stay_apart(tmp_path, name):
    assert Meshed(tmp_path, "-fractures", FORMATS / name, *COARSE).measure() == approx(40)


@pytest.mark.parametrize(
    ("name", "area"),
    [
        ("two.fab", 7200),
        ("polygons.dat", 7200),
        ("ellipses.csv", np.pi * (20 * 15 + 25 * 20)),
        ("discs.csv", np.pi * (20**2 + 25**2 + 15**2)),
    ],
)
def test_networks_in_3d_have_their_area(tmp_path, name, area):
    assert Meshed(tmp_path, "-fractures", FORMATS / name, *CUBE).measure() == approx(area)


def test_the_sheet_with_coordinates_is_read(tmp_path):
    mesh = Meshed(tmp_path, "-fractures", FORMATS / "two_sheets.xlsx", *COARSE)
    assert (mesh.measure("a"), mesh.measure("b")) == approx((50, 40))
    assert float(mesh.sections["LengthUnit"][0]) == 0.3048


def test_fracman_properties_reach_the_file(tmp_path):
    mesh = Meshed(tmp_path, "-fractures", FORMATS / "properties.fab", "-size", 5)
    bent = np.linalg.norm(np.cross((10, 10, 0), (0, 10, 3))) / 2
    assert (mesh.measure("flat"), mesh.measure("bent")) == approx((100, 50 + bent))
    assert mesh.apertures() == approx({0.001: 100, 0.002: 50, 0.004: bent})
    assert mesh.values("permeability", MILLIDARCY) == approx({2000: 100, 500: 50, 250: bent})
    assert float(mesh.sections["LengthUnit"][0]) == 0.3048
    assert "taken to be in mD" in mesh.report and "not used: Compressibility" in mesh.report


def test_own_permeabilities_act_like_the_simulators_option(tmp_path):
    def gas(text, *options):
        mesh = mesh_of(tmp_path, text, "-domain", "0,10,0,10", "-size", 2)
        well = ("-wells", "a", "-well_a_box", "0,2,4,6", "-well_a_pressure", "5MPa")
        case = ("-fracture_aperture", "1mm", "-time_end", 100, "-time_steps", 2, *options)
        output = tmp_path / f"out{len(options)}"
        run(SHALEFLOW, "-mesh", mesh.path, *well, *case, "-output", output)
        return json.loads((output / "summary.json").read_text())["gas_produced"]

    own = gas("x0,y0,x1,y1,perm_mD\n1,5,9,5,3\n")
    assert own == approx(gas("x0,y0,x1,y1\n1,5,9,5\n", "-fracture_permeability", "3mD"), rel=1e-9)


SINE, COSINE = 0.5, 0.75**0.5
DIPS_EAST = (SINE, 0, COSINE)  # the normal of a plane that dips 30 degrees towards +x


@pytest.mark.parametrize(
    ("table", "normal", "reach_in_y"),
    [
        ("x,y,z,dip,dip direction,diameter\n50,50,50,30,90,40", DIPS_EAST, 20),
        ("xc,yc,zc,strike,dip,length,height\n50,50,50,0,30,60,20", DIPS_EAST, 30),
        ("x,y,z,trend,plunge,a,b,rake\n50,50,50,270,60,30,10,90", DIPS_EAST, 10),
        (f"x,y,z,nx,ny,nz,radius (ft)\n50,50,50,-1,0,{-(3**0.5)},50", DIPS_EAST, 15.24),
        ("x,y,depth,dip,azimuth,radius\n50,50,50,30,90,20", (SINE, 0, -COSINE), 20),
        (f"50,50,50,30,10,{np.pi / 2},{np.pi / 2},{np.pi / 6},16", DIPS_EAST, 30),
    ],
)
def test_each_convention_gives_its_plane(tmp_path, table, normal, reach_in_y):
    mesh = mesh_of(tmp_path, table, *CUBE, "-disc_corners", 32)
    points = mesh.points[np.unique(mesh.groups["fractures"])] - 50
    assert abs(points @ normal).max() < 1e-9
    assert points[:, 1].max() == approx(reach_in_y, rel=4e-3)
    assert ("ZAxis" in mesh.sections) == ("depth" in table)


def test_polygons_are_flat_within_their_rounding(tmp_path):
    """Small discs in map coordinates that went through single precision, and were cut to cm."""
    random = np.random.default_rng(1)
    angles = np.linspace(0, 2 * np.pi, 8, endpoint=False)[:, None]
    rows = []
    for k in range(6):
        u, v = np.linalg.qr(random.normal(size=(3, 2)))[0].T
        corners = (500000 + 40 * k, 3000050, 50) + 10 * (np.cos(angles) * u + np.sin(angles) * v)
        rows.append(",".join(f"{value:.2f}" for value in corners.astype("f4").ravel()))
    mesh = mesh_of(tmp_path, "\n".join(rows), "-layout", "polygons", "-size", 40)
    assert mesh.measure() == approx(6 * 200 * 2**0.5, rel=5e-3)
    assert "within the file's rounding" in mesh.report
    mesh = Meshed(tmp_path, "-fractures", FORMATS / "rounded_disc.csv", *CUBE)
    assert mesh.measure() == approx(2 * 2**0.5 * 1.117**2, rel=1e-2)


@needs_gdal
def test_feet_reach_the_simulator_as_metres(tmp_path):
    mesh = Meshed(tmp_path, "-fractures", FORMATS / "feet.geojson", "-size", 200)
    run(SHALEFLOW, "-mesh", mesh.path, "-time_end", 1, "-time_steps", 1, "-output", tmp_path / "o")
    summary = json.loads((tmp_path / "o/summary.json").read_text())
    assert summary["fracture_measure"] == approx(400 * 1200 / 3937, rel=1e-9)
    assert "Texas Central" in mesh.sections["CoordinateSystem"][0]


@needs_gdal
def test_geojson_without_a_system_is_in_degrees(tmp_path):
    mesh = Meshed(tmp_path, "-fractures", FORMATS / "degrees.geojson", *COARSE)
    assert mesh.measure() == approx(geodesic(31, 7, 1) + geodesic(29, 1, 6), rel=1e-3)
    assert "+proj=tmerc" in mesh.report


@needs_gdal
def test_a_shapefile_in_degrees_is_projected_with_its_domain(tmp_path):
    parts = [[(-103, 60), (-102.99, 60)], [(-103, 60.01), (-103, 60.02)]]
    features = [(parts, 2), ([[(-102.98, 60), (-102.97, 60.01)]], 0.5)]
    path = write_shapefile(tmp_path / "map.shp", features, "width_mm", DEGREES)
    mesh = Meshed(tmp_path, "-fractures", path, "-domain", "-103.01,-102.96,59.99,60.03", *COARSE)
    first = geodesic(60, 0.01, 0) + geodesic(60.01, 0, 0.01)
    assert mesh.apertures() == approx({0.002: first, 0.0005: geodesic(60, 0.01, 0.01)})
    assert mesh.clusters() == 3


@needs_gdal
def test_web_mercator_gets_its_true_lengths(tmp_path):
    def mercator(*degrees):
        east, north = np.radians(degrees)
        return 6378137 * east, 6378137 * np.arcsinh(np.tan(north))

    layers = {"faults": [[mercator(10, 60), mercator(10.02, 60.01)]], "roads": [[(0, 0), (1, 1)]]}
    path = write_geopackage(tmp_path / "map.gpkg", 3857, layers)
    assert "faults, roads" in refusal(MESHER, "-fractures", path, "-o", tmp_path / "a.msh")
    mesh = Meshed(tmp_path, "-fractures", path, "-layer", "faults", *COARSE)
    assert mesh.measure() == approx(geodesic(60, 0.02, 0.01))


@needs_gdal
def test_a_geopackage_without_a_system_holds_polygons(tmp_path):
    ring = [(10, 10, 10), (50, 10, 10), (50, 40, 50), (10, 40, 50), (10, 10, 10)]
    path = write_geopackage(tmp_path / "map.gpkg", 0, {"planes": [ring]})
    assert Meshed(tmp_path, "-fractures", path, *CUBE).measure() == approx(40 * 50)


@needs_gdal
def test_a_table_in_degrees_goes_to_the_system_of_the_wells(tmp_path):
    systems = ("-crs", "EPSG:4326", "-target_crs", "EPSG:32614")
    mesh = mesh_of(tmp_path, "id,lat,lon\n1,0,-99\n1,0.01,-98.99\n", *systems, *COARSE)
    assert mesh.distance_to((500000, 0)) < 1e-6
    assert mesh.measure() == approx(0.9996 * geodesic(0, 0.01, 0.01))


@needs_gdal
def test_faulty_shapefiles_are_refused(tmp_path):
    features = [([[(k, 0), (k, 9)]], 2) for k in range(3)]
    path = write_shapefile(tmp_path / "map.shp", features, "aperture_m")
    command = (MESHER, "-fractures", path, "-o", tmp_path / "a.msh")
    assert "-aperture_unit mm" in refusal(*command)
    path.write_bytes(path.read_bytes()[:-20])
    assert "feature 3" in refusal(*command)


@needs_gdal
def test_a_system_is_never_fetched(tmp_path):
    """GDAL would open a file or an address that it is given as the name of a system."""
    (tmp_path / "system.prj").write_text(DEGREES)
    crs = {"type": "link", "properties": {"href": str(tmp_path / "system.prj")}}
    line = {"type": "LineString", "coordinates": [[1, 1], [4, 5]], "crs": crs}
    mesh = mesh_of(tmp_path, json.dumps(line), *COARSE, name="map.geojson")
    assert mesh.measure() == approx(5)
    assert "is no known coordinate system" in mesh.report


@needs_gdal
def test_no_input_reaches_a_server(tmp_path, monkeypatch):
    """Each way in which GDAL or PROJ could fetch something points at a socket of our own."""
    with socket.create_server(("127.0.0.1", 0)) as server:
        address = f"http://127.0.0.1:{server.getsockname()[1]}"
        monkeypatch.setenv("PROJ_NETWORK", "ON")
        monkeypatch.setenv("PROJ_NETWORK_ENDPOINT", address)
        monkeypatch.setenv("GDAL_HTTP_TIMEOUT", "1")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        layer = f"<OGRVRTLayer name='a'><SrcDataSource>{address}/a</SrcDataSource></OGRVRTLayer>"
        (tmp_path / "a.vrt").write_text(f"<OGRVRTDataSource>{layer}</OGRVRTDataSource>")
        for path in (f"/vsicurl/{address}/a.shp", f"{address}/a.gpkg", tmp_path / "a.vrt"):
            refusal(MESHER, "-fractures", path, "-o", tmp_path / "a.msh")
        crs = {"type": "name", "properties": {"name": f"{address}/system"}}
        line = {"type": "LineString", "coordinates": [[1, 1], [4, 5]], "crs": crs}
        mesh_of(tmp_path, json.dumps(line), *COARSE, name="map.geojson")
        # From NAD27, PROJ would download a grid of shifts.
        systems = ("-crs", "EPSG:4267", "-target_crs", "EPSG:26914")
        mesh_of(tmp_path, "id,lat,lon\n1,32,-99\n1,32.01,-98.99\n", *systems, *COARSE)
        assert not select.select([server], [], [], 0)[0]


def test_points_with_z_are_polygons_on_request(tmp_path):
    table = "id,x,y,z\n1,0,0,1\n1,3,4,1\n1,3,4,2\n1,0,0,2\n"
    assert mesh_of(tmp_path, table, "-layout", "polygons", "-size", 2).measure() == approx(5)
    assert mesh_of(tmp_path, table, "-layout", "points", "-size", 2).measure() == approx(5)


FAB = (FORMATS / "two.fab").read_text()


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("30,40,50,20,15,0,45,80,16\n", "-layout ellipses"),
        ("0,0,0,99,99,99\n30,40,50,20,15,0,0.8,1.4\n60,50,45,25,20,0,2.3,1.2\n", "lack a column"),
        ("10 10 900 7\n30 10 901 7\n70 90 903 12\n90 90 905 12\n", "x,y,z,id"),
        ("500010.5 6700010.5 2000 80 45 20 0.001 1\n", "from the map to the origin"),
        ("10 10 0 1\n30 10 0 1\n70 90 0 2\n90 90 0 2\n", "x,y,z,id"),
        ("a 500010 6700010 2000 1\na 500030 6700010 2001 1\n", "id,x,y,z,part"),
        ("id,x,y,z\n1,0,0,1\n1,3,1,1\n1,3,1,2\n1,0,0,2\n", "-layout polygons"),
        ("0 0 1\n3 1 1\n3 2 4\n999 999 999\n", "-layout polygons"),
        ("# nothing\n", "holds no fractures"),
        ("x,y,z,dip,azimuth,radius\n5,5,5,1.2,0.4,2\n", "-angle_unit"),
        (FAB[: FAB.index(" 2 4 1")], "cut short"),
        (FAB.replace("  3 50 80 80\n", ""), ":21: expected corner 3 of 4"),
        ("nPolygons: 2\n3 {0,0,0} {1,0,0} {0,1,1}\n", "cut short"),
        ('{"type": "LineString", "coordinates": [[40, 40], [50, 50]]}', "-length_unit m"),
    ],
    ids=range(14),
)
def test_doubtful_files_are_refused(tmp_path, text, words):
    (tmp_path / "file.txt").write_text(text)
    assert words in refusal(MESHER, "-fractures", tmp_path / "file.txt", "-o", tmp_path / "a.msh")
