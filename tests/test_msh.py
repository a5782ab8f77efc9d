"""Gmsh files as they come: each form gives the same mesh, and each fault its own message."""

import os

import numpy as np
import pytest
from harness import DATA, SHALEFLOW, refusal
from mesh_cases import Model, box, case, check_simplices, create, cross, encode, measures, shapes

TEXT = encode(cross(2))
BLOCKS = encode(cross(2), 4.1)
PLATES = sorted((DATA / "mesh").glob("plate_*.msh"))
NORTHING = 6.7e6


def edited(data, old, new):
    assert old in data
    return data.replace(old, new, 1)


def with_apertures(dim):
    model = cross(dim)
    model.apertures = {i: 0.001 * i for i, (_, tags) in enumerate(model.elements) if 2 in tags}
    model.tail = "$LengthUnit\n0.5\n$EndLengthUnit\n"
    return model


def with_strays(dim):
    """A point, a line outside, an unused node on top of another, and a cell in two groups."""
    model = cross(dim)
    far, farther, _ = model.add_points([2] * dim, [3] * dim, [0.25] * dim)
    model.elements[0] = (model.elements[0][0], (1, 7))
    return model.add([[far]], 2).add([[far, farther]], 9)


def renamed(names, tags=None):
    """The cross with other names and tags for its x = 0.5, y = 0.5 and wall groups."""
    model = box(2, 4, *(tags or [1])[:1])
    for (axis, position), tag in zip([(0, 0.5), (1, 0.5), (0, 0)], tags or [1, 2, 3], strict=True):
        model.add(model.facets(axis, position), tag)
    model.names = {(1, tag): name for tag, name in enumerate(names, 1)}
    return model


def on_map():
    model = cross(2)
    model.points = model.points * 0.013 + [5e5 + 0.1, NORTHING + 0.7]
    return model


def not_embedded(dim, name):
    model = cross(dim)
    model.names[dim - 1, 5] = name
    return model.add([model.add_points(*(0.3 + 0.1 * np.eye(dim)))], 5)


def unglued(offset):
    model = box(2, 1, 1)
    right = np.array(model.add_points(*(model.points + [1 + offset, 0])))
    return model.add(right[model.simplices(3)], 1)


def hanging(dim):
    """Two cells against one facet of a third."""
    points = [[0, 0, 0], [0, 2, 0], [0, 1, 0], [-1, 1, 0], [1, 1, 0], [0, 1, 1]]
    cells = [(0, 1, 3, 5), (0, 2, 4, 5), (2, 1, 4, 5)]
    return Model(np.array(points, float)[:, :dim], []).add([c[: dim + 1] for c in cells], 1)


def moved(dim, point):
    """The cross with the vertex at 0.25 on each axis somewhere else."""
    model = cross(dim)
    model.points[np.all(model.points == 0.25, axis=1)] = point
    return model


def flat(dim):
    points = np.eye(dim + 1, dim)
    points[-1] = points[:-1].mean(0)
    return Model(points, [(tuple(range(dim + 1)), (1,))])


def with_aperture(value):
    model = cross(2)
    model.apertures = {32: value}
    return model


SAME_AS_TEXT = {
    "crlf": TEXT.replace(b"\n", b"\r\n"),
    "bare_cr": TEXT.replace(b"\n", b"\r"),
    "byte_order_mark": TEXT.decode().encode("utf-8-sig"),
    "utf16": TEXT.decode().encode("utf-16"),
    "code_page": edited(TEXT, b"rock", "grès".encode("cp1252")),
    "padded": TEXT.replace(b"\n", b" \t\n\n"),
    "no_last_newline": TEXT.rstrip(),
    "title": b"Well pad 7\n" + TEXT,
    "fortran": TEXT.replace(b" 0.25", b" 2.5D-1"),
    "other_sections": TEXT
    + b'$Comments\n$Nodes\n$EndComments\n$ElementData\n1\n"k"\n$EndElementData\n',
    "strays": encode(with_strays(2)),
    "strays_blocks": encode(with_strays(2), 4.1),
    "raised": TEXT.replace(b" 0.0\n", b" -2500.0\n"),
}
FORMATS = {
    f"format{dim}_{version}_{ord(order or ' ')}_{stride}": encode(
        with_apertures(dim), version, order, stride
    )
    for dim in (2, 3)
    for version in (2.2, 4.1)
    for order, stride in (("", 1), ("", 1000), ("<", 1), (">", 7))
}
# The length of the fractures, and words of the printed choice.
CHOICES = {
    "named": (case(renamed(["FRACTURE_0", "contact", "left"])), 1, "left out: contact"),
    "named_wall": (case(renamed(["a", "b", "Fault"])), 1, "Fault (chosen by name"),
    "inner": (case(renamed(["1d_a", "1d_b", ".side"])), 2, "1d_a, 1d_b ("),
    "auxiliary": (case(renamed(["joint", "AUXILIARY_1", "left"])), 1, "joint ("),
    "dotted": (case(renamed(["joint", ".fracture_end", "default"])), 1, "joint ("),
    "bare_tags": (case(renamed([], [1, 1, 1])), 2, "tag 1 ("),
    "no_groups": (case(renamed([], [0, 0, 0])), 2, "no group"),
    "grouped_first": (case(renamed([], [5, 0, 0])), 1, "tag 5 ("),
    "no_lines": (case(box(2, 2)), 0, "none ("),
    "none": (case(TEXT, "none"), 0, "none (from -mesh_fractures"),
    "by_tag": (case(TEXT, "3"), 1, "north south"),
    "tag_zero": (case(renamed([], [0, 0, 0]), "0"), 2, "tag 0"),
    "by_glob": (case(BLOCKS, "North*, le?t"), 2, "left"),
    "overlapping": (case(BLOCKS, "fractures,north south"), 2, "fractures"),
    "letter_case": (case(renamed(["f", "F", "left"]), "F"), 1, "F (from"),
    "loose_left_out": (case(not_embedded(2, "sketch")), 2, "fractures"),
}
FAULTS = {
    "missing": (case(DATA / "absent.msh"), "absent.msh: No such file"),
    "folder": (case(DATA), "not a regular file"),
    "empty": (case(b""), "is empty"),
    "geometry": (case(DATA / "mesh" / "plate.geo"), "not a mesh"),
    "version_1": (case(b"$NOD\n1\n1 0 0 0\n$ENDNOD\n"), "version 1"),
    "version_4_0": (case(edited(BLOCKS, b"4.1", b"4")), "version 4 cannot", "-format msh41"),
    "partitioned": (case(BLOCKS + b"$PartitionedEntities\n2\n"), "partitioned"),
    "only_lines": (case(Model(np.eye(2), [((0, 1), (1,))])), "no triangles", "Physical Surface"),
    "surface_in_3d": (case(Model(np.eye(3), [((0, 1, 2), (1,))])), "z = constant", "gmsh -3"),
    "quadrilateral": (
        case(edited(TEXT, b"\n1 2 2 1 1 1 6 7", b"\n1 3 2 1 1 1 6 7 2")),
        ".msh:41: element 1, at (0, 0), is a quadrilateral",
        "Recombine",
    ),
    "second_order": (
        case(edited(BLOCKS, b" 2 32\n", b" 9 32\n")),
        "element 1, at (0, 0), is of higher order",
        "-order 1",
    ),
    "loose_curve": (case(not_embedded(2, "frac 2")), "of frac 2, at (0.35, 0.35)", "In Surface"),
    "loose_surface": (case(not_embedded(3, "frac 2")), "not embedded", "In Volume"),
    "loose_chosen": (case(not_embedded(2, "well"), choose="well"), "-group: element 45 of well"),
    "duplicates": (case(unglued(0)), "duplicates, both at (1, ", "Coherence"),
    "near_duplicates": (case(unglued(2e-12)), "duplicates, both at (1, "),
    "hanging_2d": (case(hanging(2)), "node 3, at (0, 1), hangs"),
    "hanging_3d": (case(hanging(3)), "node 3, at (0, 1, 0), hangs"),
    "flat_2d": (case(flat(2)), "element 1, at (0.5, 0.5), has zero size"),
    "flat_3d": (case(flat(3)), "element 1", "zero size"),
    "repeated_node": (case(edited(TEXT, b" 1 6 7\n", b" 1 6 6\n")), "element 1", "zero size"),
    "folded_2d": (case(moved(2, [0.6, 0.3])), "overlaps a neighbour"),
    "folded_3d": (case(moved(3, [0.6, 0.3, 0.27])), "overlaps a neighbour"),
    "nan": (case(moved(2, [np.nan, 0])), ".msh:19: node 7 has the coordinate nan"),
    "word": (case(edited(TEXT, b"7 0.25 ", b"7 0,25 ")), ".msh:19: expected a number", "'0,25'"),
    "unknown_node": (case(edited(TEXT, b" 1 6 7\n", b" 1 6 77\n")), "element 1 uses node 77"),
    "tag_twice": (case(edited(TEXT, b"\n7 0.25", b"\n3 0.25")), "two nodes have the tag 3"),
    "extra_node": (case(edited(TEXT, b" 1 6 7\n", b" 1 6 7 2\n")), ":41: expected the end of"),
    "too_few": (case(edited(TEXT, b"\n25\n", b"\n26\n")), "shorter than its header"),
    "too_many": (case(edited(TEXT, b"\n25\n", b"\n24\n")), "longer than its header"),
    "billions": (case(edited(TEXT, b"\n25\n", b"\n9000000000\n")), "claims", "-max_elements"),
    "millions": (case(edited(BLOCKS, b"\n1 25 ", b"\n1 9000000 ")), "claims 9000000", "truncated"),
    "element_limit": (case(TEXT, elements=30), "48 elements, over the limit of 30"),
    "byte_limit": (case(TEXT, size=100), "-max_file_size"),
    "refined_billions": (case(TEXT, refine=14), "-mesh_refine 14 would give 8.59e+09"),
    "refined_beyond_ranks": (case(TEXT, refine=14, elements=1e10), "too many for 2 ranks"),
    "negative_aperture": (case(with_aperture(-1)), "element 33 has the aperture -1"),
    "length_unit": (case(TEXT + b"$LengthUnit\n0\n$EndLengthUnit\n"), "$LengthUnit must be"),
    "wrong_name": (case(TEXT, "fractures,fault"), "'fault'", "fractures, north south, left"),
    "wrong_dimension": (case(TEXT, "rock"), "no group of curves that matches 'rock'"),
    "wrong_group": (case(TEXT, choose="top"), "-group:", "left; of surfaces: rock"),
}


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    files = {"text": TEXT, "map": on_map(), **SAME_AS_TEXT, **FORMATS}
    files |= {"solid": cross(3), "solid_strays": with_strays(3)}
    cases = {name: case(data) for name, data in files.items()}
    cases |= {name: entry[0] for name, entry in (CHOICES | FAULTS).items()}
    cases |= {path.name: case(path, choose="hydraulic") for path in PLATES}
    cases["map_refined"] = case(on_map(), refine=2)
    cases["same_tag"] = case(renamed([], [1, 2, 3]), "2", choose="1")
    cases["second_group"] = case(with_strays(2), choose="7")
    return create(tmp_path_factory.mktemp("msh"), cases, ranks=2)


@pytest.mark.parametrize("name", SAME_AS_TEXT)
def test_harmless_differences_give_the_same_mesh(read, name):
    assert read[name].error == ""
    assert read[name].identity == read["text"].identity


def test_stray_lines_in_3d_are_ignored(read):
    assert read["solid_strays"].identity == read["solid"].identity


@pytest.mark.parametrize("name", FORMATS)
def test_each_format_gives_the_cells_fractures_and_apertures(read, name):
    mesh = read[name]
    check_simplices(mesh)
    model = with_apertures(mesh.dim)
    points = model.points * 0.5
    assert shapes(mesh.coordinates, mesh.cells) == shapes(points, model.simplices(mesh.dim + 1))
    found = zip(mesh.fractures, mesh.fractures_region, strict=True)
    assert sorted((shapes(mesh.coordinates, [f]), mesh.aperture[r]) for f, r in found) == sorted(
        (shapes(points, [model.elements[i][0]]), a * 0.5) for i, a in model.apertures.items()
    )


def test_files_that_gmsh_wrote(read):
    assert len(PLATES) == 4
    for path in PLATES:
        mesh = read[path.name]
        check_simplices(mesh)
        hydraulic = np.isin(mesh.fractures_region, mesh.chosen)
        assert measures(mesh, mesh.cells).sum() == pytest.approx(2)
        assert measures(mesh, mesh.fractures).sum() == pytest.approx(1.5)
        assert measures(mesh, mesh.fractures[hydraulic]).sum() == pytest.approx(0.5)
        apertures = np.array(mesh.aperture)[mesh.fractures_region]
        assert np.array_equal(apertures, hydraulic * (0.002 if "41" in path.name else 0))


def test_map_coordinates_keep_every_bit(read):
    mesh, fine = read["map"], read["map_refined"]
    assert shapes(mesh.coordinates, mesh.cells) == shapes(on_map().points, on_map().simplices(3))
    assert fine.matrix_size == 17**2
    assert measures(fine, fine.cells) == pytest.approx(0.013**2 / 512, rel=1e-5)


def test_groups_are_told_apart_by_dimension_and_may_overlap(read):
    mesh, second = read["same_tag"], read["second_group"]
    assert np.isin(mesh.cells_region, mesh.chosen).all()
    assert not np.isin(mesh.fractures_region, mesh.chosen).any()
    assert np.isin(second.cells_region, second.chosen).sum() == 1


@pytest.mark.parametrize("name", CHOICES)
def test_the_choice_of_fractures(read, name):
    _, length, words = CHOICES[name]
    check_simplices(read[name])
    assert measures(read[name], read[name].fractures).sum() == pytest.approx(length)
    assert words in read[name].choice


@pytest.mark.parametrize("name", FAULTS)
def test_each_fault_is_named(read, name):
    for words in FAULTS[name][1:]:
        assert words in read[name].error


def test_a_file_cut_anywhere_is_refused(tmp_path):
    cases = {}
    for path in PLATES:
        data = path.read_bytes()
        for end in range(20, data.index(b"$EndElements") + 11, 37):
            if not data[:end].rstrip().split(b"\n")[-1].startswith(b"$End"):
                cases[f"{path.stem}_{end}"] = case(data[:end])
    for name, mesh in create(tmp_path, cases).items():
        assert "truncated" in mesh.error, name


@pytest.mark.skipif("SHALEFLOW_SANITIZE" in os.environ, reason="the sanitizers need address space")
@pytest.mark.parametrize("name", ["billions", "refined_billions"])
def test_billions_of_elements_are_refused_under_a_memory_cap(tmp_path, name):
    data, _, refine, *_ = FAULTS[name][0]
    (tmp_path / "huge.msh").write_bytes(data)
    options = ["-mesh", "huge.msh", "-mesh_refine", refine, "-time_end", 1, "-output", "out"]
    message = refusal("prlimit", f"--as={2**31}", SHALEFLOW, *options, cwd=tmp_path)
    assert "raise -max_elements" in message
