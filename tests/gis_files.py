"""Write shapefiles and GeoPackages from their specifications, without GDAL."""

import sqlite3
import struct

import numpy as np

SPHERE = 'SPHEROID["WGS_1984",6378137.0,298.257223563]'
DEGREES = (
    f'GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",{SPHERE}],PRIMEM["Greenwich",0.0],'
    'UNIT["Degree",0.0174532925199433]]'
)


def write_shapefile(path, features, field, prj=None):
    """Each feature is its parts, as lists of (x, y), and the number in the one field."""
    box = struct.pack("<4d", 0, 0, 0, 0)
    records, index = b"", b""
    for number, (parts, _) in enumerate(features, 1):
        starts = np.cumsum([0, *map(len, parts)])
        content = struct.pack("<i", 3) + box + struct.pack("<2i", len(parts), starts[-1])
        content += starts[:-1].astype("<i4").tobytes() + np.vstack(parts).astype("<f8").tobytes()
        index += struct.pack(">2i", 50 + len(records) // 2, len(content) // 2)
        records += struct.pack(">2i", number, len(content) // 2) + content
    for suffix, body in ((".shp", records), (".shx", index)):
        head = struct.pack(">7i", 9994, 0, 0, 0, 0, 0, 50 + len(body) // 2)
        path.with_suffix(suffix).write_bytes(head + struct.pack("<2i", 1000, 3) + 2 * box + body)
    table = struct.pack("<4BIHH20x", 3, 120, 1, 1, len(features), 65, 21)
    table += struct.pack("<11sc4xBB14x", field.encode(), b"N", 20, 8) + b"\r"
    table += b"".join(b" %20.8f" % value for _, value in features)
    path.with_suffix(".dbf").write_bytes(table + b"\x1a")
    if prj:
        path.with_suffix(".prj").write_text(prj)
    return path


def write_geopackage(path, code, layers):
    """Each layer is a list of lines of (x, y), or of closed rings of (x, y, z). Code 0 is none."""
    base = sqlite3.connect(path)
    base.executescript("""
        PRAGMA application_id = 0x47504B47; PRAGMA user_version = 10200; PRAGMA synchronous = OFF;
        CREATE TABLE gpkg_spatial_ref_sys (srs_name, srs_id INTEGER PRIMARY KEY, organization,
            organization_coordsys_id INTEGER, definition, description);
        CREATE TABLE gpkg_contents (table_name, data_type, identifier, description, last_change,
            min_x, min_y, max_x, max_y, srs_id INTEGER);
        CREATE TABLE gpkg_geometry_columns (table_name, column_name, geometry_type_name,
            srs_id INTEGER, z, m);""")
    system = ("any", code, "EPSG" if code else "NONE", code, "undefined", "")
    base.execute("INSERT INTO gpkg_spatial_ref_sys VALUES (?, ?, ?, ?, ?, ?)", system)
    for name, shapes in layers.items():
        ring = len(shapes[0][0]) == 3
        kind = "POLYGON" if ring else "LINESTRING"
        base.execute(f"CREATE TABLE {name} (fid INTEGER PRIMARY KEY, geom {kind})")
        base.execute(
            "INSERT INTO gpkg_contents (table_name, data_type, srs_id) VALUES (?, 'features', ?)",
            (name, code),
        )
        columns = (name, kind, code, ring)
        base.execute("INSERT INTO gpkg_geometry_columns VALUES (?, 'geom', ?, ?, ?, 0)", columns)
        for points in shapes:
            blob = b"GP\0\1" + struct.pack("<i", code)
            blob += struct.pack("<BII", 1, 1003, 1) if ring else struct.pack("<BI", 1, 2)
            blob += struct.pack("<I", len(points)) + np.array(points, "<f8").tobytes()
            base.execute(f"INSERT INTO {name} (geom) VALUES (?)", (blob,))
    base.commit()
    base.close()
    return path
