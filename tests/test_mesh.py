"""The distributed mesh: its layout, refinement and saved form, on 1, 2 and 3 ranks."""

import re
import shutil

import h5py
import numpy as np
import pytest
from harness import DATA
from mesh_cases import (
    Model,
    box,
    case,
    check_layout,
    check_plex,
    check_simplices,
    create,
    cross,
    facet_counts,
    measures,
    shapes,
)
from scipy.spatial import Delaunay

RANKS = (1, 2, 3)
FIXTURE = DATA / "mesh" / "saved_v1.h5"


def scattered(dim, seed):
    """A Delaunay mesh of seeded points, on which any facet may be a fracture."""
    random = np.random.default_rng(seed)
    points = random.random((random.integers(12, 60), dim)) * 10.0 ** random.integers(-1, 2, dim)
    model = Model(points, []).add(Delaunay(points).simplices, 1)
    facets = list(facet_counts(model.simplices(dim + 1)))
    model.names = {(dim - 1, 1): "fractures"}
    return model.add([facet for facet in facets if random.random() < 0.15], 1)


def on_wall(dim):
    model = box(dim, 2, 1)
    model.names = {(dim - 1, 1): "fractures"}
    return model.add(model.facets(0, 0) + model.facets(1, 0.5), 1)


def shuffled(model):
    random = np.random.default_rng(1)
    new = random.permutation(len(model.points))
    elements = [(tuple(random.permutation(new[list(n)]).tolist()), t) for n, t in model.elements]
    return Model(model.points[np.argsort(new)], elements[::-1], model.names)


def measured(dim):
    """The cross in feet, with an aperture on its north-south fracture."""
    model = cross(dim, 2)
    model.apertures = {i: 0.25 for i, (_, tags) in enumerate(model.elements) if 3 in tags}
    model.tail = "$LengthUnit\n0.3048\n$EndLengthUnit\n"
    return model


MODELS = {f"scattered{seed}": scattered(2 + seed % 2, seed) for seed in range(6)}
for d in (2, 3):
    MODELS |= {f"cross{d}": cross(d), f"wall{d}": on_wall(d), f"intact{d}": box(d, 2, 1)}
    MODELS[f"one_cell{d}"] = Model(np.eye(d + 1, d), [(tuple(range(d + 1)), ())])
REFINED = {
    "square": case(cross(2, 2), refine=4, choose="north south"),
    "square_shuffled": case(shuffled(cross(2, 2)), refine=4),
    "cube": case(cross(3, 2), refine=2, choose="north south"),
    "cube_shuffled": case(shuffled(cross(3, 2)), refine=2),
    "two_cells": case(box(2, 1), refine=5),
    "irregular": case(scattered(3, 7), refine=1),
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("mesh")


@pytest.fixture(scope="module")
def made(folder):
    """Each rank count saves a mesh, and loads the one that the count before it saved."""
    meshes = {}
    for ranks in RANKS:
        cases = {name: case(model) for name, model in MODELS.items()} | REFINED
        cases["saving"] = case(measured(3), refine=1, save=folder / f"saved{ranks}.h5")
        earlier = folder / f"saved{max(ranks - 1, 1)}.h5"
        cases["loaded"] = case(earlier, choose="north south")
        cases["loaded_refined"] = case(earlier, refine=1)
        cases["refined_twice"] = case(measured(3), refine=2)
        cases["fixture"] = case(FIXTURE, choose="left")
        cases["fixture_other"] = case(FIXTURE, fractures="north*", unit=2)
        cases["saving_one_cell"] = case(MODELS["one_cell2"], save=folder / "one_cell.h5")
        cases["loaded_one_cell"] = case(folder / "one_cell.h5")
        meshes[ranks] = create(folder, cases, ranks)
    return meshes


@pytest.mark.parametrize("ranks", RANKS)
def test_every_mesh_keeps_the_contract(made, ranks):
    for mesh in made[ranks].values():
        check_simplices(mesh)
        check_layout(mesh)
        check_plex(mesh)


@pytest.mark.parametrize("name", MODELS)
def test_cells_and_fractures_are_those_of_the_file(made, name):
    model, mesh = MODELS[name], made[3][name]
    tags = [tag for (_, tag), group in model.names.items() if group == "fractures"]
    fractures = model.simplices(mesh.dim, tags[0]) if tags else []
    assert shapes(mesh.coordinates, mesh.cells) == shapes(
        model.points, model.simplices(mesh.dim + 1)
    )
    assert shapes(mesh.coordinates, mesh.fractures) == shapes(model.points, fractures)


@pytest.mark.parametrize("ranks", RANKS[1:])
def test_natural_order_and_identity_ignore_the_partition(made, ranks):
    for name, mesh in made[ranks].items():
        serial = made[1][name]
        assert mesh.identity == serial.identity, name
        assert np.array_equal(mesh.coordinates, serial.coordinates), name
        assert sorted(mesh.cells.tolist()) == sorted(serial.cells.tolist()), name


@pytest.mark.parametrize("name", ["square", "cube"])
def test_identity_ignores_the_numbering_in_the_file(made, name):
    assert made[2][name].identity == made[3][f"{name}_shuffled"].identity


def test_identity_tells_meshes_apart(tmp_path):
    moved, flipped, wider = cross(2), cross(2), measured(2)
    moved.points[6, 0] = np.nextafter(0.25, 1)
    flipped.elements[:2] = [((0, 5, 1), (1,)), ((1, 5, 6), (1,))]
    wider.apertures = dict.fromkeys(wider.apertures, 0.5)
    cases = [case(model) for model in (cross(2), moved, flipped, measured(2), wider)]
    cases += [case(cross(2), unit=2), case(cross(2), fractures="3"), case(cross(2), "none")]
    meshes = create(tmp_path, dict(enumerate(cases)))
    assert len({mesh.identity for mesh in meshes.values()}) == len(cases)


def test_most_vertices_come_midway_among_their_neighbours(made):
    """As Gauss-Seidel sweeps want it."""
    mesh = made[1]["square"]
    cells = np.reshape(mesh.parts[0]["cells"], (-1, 3))
    middle = np.bincount(np.sort(cells)[:, 1])
    assert np.count_nonzero(middle == 2) > 0.75 * mesh.matrix_size


def test_natural_order_follows_a_continuous_curve(made):
    """A Hilbert curve through a lattice takes short steps; one along rows or a Z does not."""
    for name, spacing in (("square", 1 / 32), ("cube", 1 / 8)):
        mesh = made[1][name]
        steps = np.diff(mesh.coordinates[: mesh.matrix_size], axis=0)
        assert np.linalg.norm(steps, axis=1).max() < 2.5 * spacing


@pytest.mark.parametrize(("name", "cells_along"), [("square", 32), ("cube", 8)])
def test_refinement_keeps_groups_and_measures(made, name, cells_along):
    mesh = made[3][name]
    assert mesh.matrix_size == (cells_along + 1) ** mesh.dim
    assert measures(mesh, mesh.cells) == pytest.approx(1 / len(mesh.cells))
    assert measures(mesh, mesh.fractures).sum() == pytest.approx(2)
    assert measures(mesh, mesh.boundary).sum() == pytest.approx(2 * mesh.dim)
    chosen = mesh.fractures[np.isin(mesh.fractures_region, mesh.chosen)]
    assert measures(mesh, chosen).sum() == pytest.approx(1)
    assert np.all(mesh.coordinates[chosen, 0] == 0.5)


def test_refined_tetrahedra_keep_their_shape(made):
    mesh = made[2]["cube"]
    corners = mesh.coordinates[mesh.cells]
    longest = np.linalg.norm(corners[:, :, None] - corners[:, None], axis=-1).max()
    assert longest == pytest.approx(np.sqrt(3) / 8)


def test_ranks_get_even_compact_shares(made):
    mesh = made[3]["two_cells"]
    for part in mesh.parts:
        assert len(part["cells_region"]) == pytest.approx(len(mesh.cells) / 3, rel=0.01)
        assert len(part["natural"]) < 1.25 * mesh.matrix_size / 3


def test_ranks_may_have_no_cells(made):
    assert sorted(len(part["cells_region"]) for part in made[3]["one_cell3"].parts) == [0, 0, 1]


@pytest.mark.parametrize("ranks", RANKS)
def test_a_saved_mesh_is_the_same_mesh(made, ranks):
    meshes = made[ranks]
    assert meshes["loaded"].identity == meshes["saving"].identity
    assert meshes["loaded"].choice == meshes["saving"].choice
    assert meshes["loaded_refined"].identity == meshes["refined_twice"].identity
    assert meshes["loaded_one_cell"].identity == meshes["one_cell2"].identity
    mesh = meshes["loaded"]
    apertures = np.array(mesh.aperture)[mesh.fractures_region]
    assert np.array_equal(apertures, 0.25 * 0.3048 * np.isin(mesh.fractures_region, mesh.chosen))


def test_a_saved_file_ignores_who_wrote_it(made, folder):
    with h5py.File(folder / "saved1.h5") as one, h5py.File(folder / "saved3.h5") as three:
        assert np.array_equal(one["coordinates"][:] * 0.3048, made[1]["saving"].coordinates[:125])
        for name in one:
            assert np.array_equal(one[name], three[name]), name


def test_the_version_1_fixture_loads(made):
    """It holds measured(2). Checkpoints rely on the identity never changing."""
    mesh, other = made[2]["fixture"], made[2]["fixture_other"]
    assert shapes(mesh.coordinates, mesh.cells) == shapes(
        measured(2).points * 0.3048, measured(2).simplices(3)
    )
    assert mesh.identity == 17917825817234522722
    assert np.isin(mesh.boundary_region, mesh.chosen).sum() == 2
    assert measures(other, other.fractures).sum() == pytest.approx(2)
    assert sorted(set(other.aperture)) == [0, 0.5]


def permeable():
    model = measured(2)
    model.permeabilities = dict.fromkeys(list(model.apertures)[:1], 3e-12)
    model.tail += "$ZAxis\ndepth\n$EndZAxis\n"
    return model


def test_permeabilities_of_elements_and_the_z_axis_are_read_and_saved(tmp_path, made):
    """The version 2 fixture holds permeable(). A permeability ignores the length unit."""
    cases = {
        "read": case(permeable(), save=tmp_path / "saved.h5"),
        "saved": case(tmp_path / "saved.h5"),
        "fixture": case(DATA / "mesh" / "saved_v2.h5"),
    }
    meshes = create(tmp_path, cases)
    for mesh in meshes.values():
        assert sorted(np.array(mesh.permeability)[mesh.fractures_region]) == [0, 0, 0, 3e-12]
        assert mesh.identity == meshes["read"].identity != made[1]["fixture"].identity
        assert (mesh.z_axis, made[1]["fixture"].z_axis) == ("depth", "elevation")


def test_labels_hold_the_groups(made):
    for part in made[3]["cube"].parts:
        cells = len(part["volumes"])
        x = np.reshape(part["coordinates"], (-1, 3))[part["first_unknown"][:-1], 0]
        assert part["label Cell Sets"] == list(range(cells))
        assert part["label Vertex Sets"] == (cells + np.flatnonzero(x == 0.5)).tolist()


def test_an_interpolated_dm_has_labelled_facets(tmp_path, made):
    cases = {name: case(MODELS[name]) for name in ("cross2", "cross3")}
    for name, mesh in create(tmp_path, cases, 2, "-dm_plex_interpolate").items():
        check_plex(mesh)
        assert mesh.identity == made[1][name].identity
        for part in mesh.parts:
            sides = np.sort(np.reshape(part["sides"], (-1, mesh.dim)))
            x = np.reshape(part["coordinates"], (-1, mesh.dim))[np.unique(sides, axis=0), 0]
            assert len(part["label Face Sets"]) == np.all(x == 0.5, axis=1).sum() > 0


@pytest.mark.parametrize("options", ["ptscotch", "shell -petscpartitioner_shell_random"])
def test_a_partitioner_moves_the_cells_and_changes_nothing_else(tmp_path, made, folder, options):
    cases = {name: REFINED[name] for name in ("square", "cube")}
    cases |= {"one_cell3": case(MODELS["one_cell3"]), "loaded": case(folder / "saved1.h5")}
    cases["saving"] = case(measured(3), refine=1, save=tmp_path / "saved.h5")
    meshes = create(tmp_path, cases, 3, f"-petscpartitioner_type {options}")
    if "has no partitioner" in meshes["cube"].error:
        pytest.skip("this PETSc has none that works")
    for name, mesh in meshes.items():
        check_simplices(mesh)
        check_layout(mesh)
        check_plex(mesh)
        assert mesh.identity == made[3][name].identity
        moved = mesh.parts[0]["natural"].tolist() != made[3][name].parts[0]["natural"].tolist()
        assert moved or name == "one_cell3"
    with h5py.File(folder / "saved1.h5") as one, h5py.File(tmp_path / "saved.h5") as other:
        assert all(np.array_equal(one[name], other[name]) for name in one)


def read_vtu(path):
    """The arrays of each piece, by name, of a file with raw appended data."""
    head, data = path.read_bytes().split(b'<AppendedData encoding="raw">\n_')
    size_type = np.dtype("u8" if b'header_type="UInt64"' in head else "u4")
    for text in head.decode().split("<Piece")[1:]:
        arrays = {}
        for kind, name, offset in re.findall(r'type="(\w+)" Name="(.*?)".*?offset="(\d+)"', text):
            start = int(offset) + size_type.itemsize
            size = int(np.frombuffer(data[int(offset) : start], size_type)[0])
            arrays[name] = np.frombuffer(data[start : start + size], kind.lower())
        yield arrays


def test_the_dm_can_be_written_as_hdf5(tmp_path):
    model = measured(3)
    create(tmp_path, {"m": case(model)}, 2, f"-dm_view hdf5:{tmp_path}/m.h5")
    with h5py.File(tmp_path / "m.h5") as file:
        written = shapes(file["geometry/vertices"][:], file["viz/topology/cells"][:])
    assert written == shapes(model.points * 0.3048, model.simplices(4))


def test_the_dm_and_its_vectors_can_be_written_as_vtk(tmp_path):
    model = measured(3)
    mesh = create(tmp_path, {"m": case(model)}, 2, f"-dm_view vtk:{tmp_path}/m.vtu")["m"]
    if "64-bit indices" in mesh.error:
        assert not (tmp_path / "m.vtu").exists()
        pytest.skip("PETSc cannot write it with 64-bit indices")
    pieces = [
        shapes(arrays["Position"].reshape(-1, 3), arrays["connectivity"].reshape(-1, 4))
        for arrays in read_vtu(tmp_path / "m.vtu")
    ]
    assert sorted(pieces[0] + pieces[1]) == shapes(model.points * 0.3048, model.simplices(4))
    mesh = create(tmp_path, {"m": case(model)}, 2, f"-natural_view vtk:{tmp_path}/v.vtu")["m"]
    for arrays in read_vtu(tmp_path / "v.vtu"):
        natural = next(values for name, values in arrays.items() if "matrix" in name).astype(int)
        assert np.array_equal(mesh.coordinates[natural].ravel(), arrays["Position"])


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("-petscpartitioner_type metiss", "no partitioner 'metiss'"),
        ("-dm_view vtu:m.vtu", "no viewer 'vtu'"),
        ("-dm_view hdf5:FOLDER/absent/m.h5", "cannot write"),
        ("-dm_view :FOLDER/m.msh", "is the mesh being read"),
    ],
)
def test_mistakes_in_petscs_options_are_refused(tmp_path, options, words):
    options = options.replace("FOLDER", str(tmp_path))
    assert words in create(tmp_path, {"m": case(cross(2))}, 1, options)["m"].error


def test_unsound_saved_files_are_refused(tmp_path):
    def altered(name, change):
        shutil.copy(FIXTURE, tmp_path / name)
        with h5py.File(tmp_path / name, "r+") as file:
            change(file)
        return case(tmp_path / name)

    def move_vertex(file):
        file["coordinates"][4, 0] += 1e-9

    def claim_billions(file):
        del file["cells"]
        file.create_dataset("cells", (10**10, 3), "i8", chunks=(1, 3))

    cases = {
        "is damaged": case(FIXTURE.read_bytes()[:3000]),
        "coordinates fails its checksum": altered("a.h5", move_vertex),
        "has mesh format 3": altered("b.h5", lambda file: file.attrs.modify("format_version", 3)),
        "not a mesh from -mesh_save": altered("c.h5", lambda file: file.attrs.pop("format")),
        "raise -max_elements": altered("d.h5", claim_billions),
        "matches 'faults'": case(FIXTURE, fractures="faults"),
        "is the mesh being read": case(tmp_path / "a.h5", save=tmp_path / "a.h5"),
        "not an HDF5 file; choose": case(FIXTURE, save=tmp_path / "list2"),
        "cannot write": case(FIXTURE, save=tmp_path / "absent" / "mesh.h5"),
    }
    for words, mesh in create(tmp_path, cases, ranks=2).items():
        assert words in mesh.error
