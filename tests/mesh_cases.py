"""Small meshes written in each MSH format, and the meshes that mesh_dump makes of them."""

import itertools
import json
import math
import struct
from collections import Counter
from dataclasses import dataclass, field
from types import SimpleNamespace

import numpy as np
from harness import program, run

GMSH_TYPES = {1: 15, 2: 1, 3: 2, 4: 4}


@dataclass
class Model:
    """Elements are (nodes, physical tags); apertures go by the element's index."""

    points: np.ndarray
    elements: list
    names: dict = field(default_factory=dict)
    apertures: dict = field(default_factory=dict)
    tail: str = ""
    permeabilities: dict = field(default_factory=dict)

    def add(self, simplices, *tags):
        self.elements += [(tuple(map(int, nodes)), tags) for nodes in simplices]
        return self

    def add_points(self, *points):
        self.points = np.vstack([self.points, points])
        return range(len(self.points) - len(points), len(self.points))

    def simplices(self, corners, tag=None):
        return [n for n, tags in self.elements if len(n) == corners and tag in (None, *tags)]

    def facets(self, axis, position):
        """The cells' facets in a coordinate plane."""
        cells = self.simplices(self.points.shape[1] + 1)
        return [f for f in facet_counts(cells) if np.all(self.points[list(f), axis] == position)]


def facet_counts(cells):
    return Counter(f for c in cells for f in itertools.combinations(sorted(c), len(c) - 1))


def box(dim, n, *tags):
    """The unit square or cube as n^dim cubes of simplices, half of them inverted."""
    points = np.array(list(itertools.product(range(n + 1), repeat=dim))) / n
    strides = [(n + 1) ** (dim - 1 - d) for d in range(dim)]
    cells = [
        np.cumsum([np.dot(corner, strides), *path])
        for corner in itertools.product(range(n), repeat=dim)
        for path in itertools.permutations(strides)
    ]
    return Model(points, []).add(cells, *tags)


def cross(dim, n=4):
    """A box with two crossing fractures, and a group for one wall."""
    model = box(dim, n, 1)
    model.add(model.facets(0, 0.5), 2, 3).add(model.facets(1, 0.5), 2).add(model.facets(0, 0), 4)
    facet = dim - 1
    model.names = {
        (dim, 1): "rock",
        (facet, 2): "fractures",
        (facet, 3): "north south",
        (facet, 4): "left",
    }
    return model


class Writer:
    """An MSH file; order is "<" or ">" for binary, and node tags are stride apart."""

    def __init__(self, model, version, order, stride):
        self.model, self.order = model, order
        self.node = [1 + stride * i for i in range(len(model.points))]
        self.points = np.pad(model.points, [(0, 0), (0, 3 - model.points.shape[1])]).tolist()
        self.data = b""
        header = f"{version} {int(bool(order))} 8\n".encode()
        self.section("MeshFormat", header + (self.row("i", 1) if order else b""))
        names = "".join(f'{d} {t} "{name}"\n' for (d, t), name in model.names.items())
        self.section("PhysicalNames", f"{len(model.names)}\n{names}".encode())
        (self.version2 if version == 2.2 else self.version4)()
        for name, values in (("aperture", model.apertures), ("permeability", model.permeabilities)):
            head = f'1\n"{name}"\n1\n0.0\n3\n0\n1\n{len(values)}\n'.encode()
            rows = [self.row("id", i + 1, float(a)) for i, a in values.items()]
            if rows:
                self.section("ElementData", head, *rows)
        self.data += model.tail.encode()

    def row(self, kinds, *values):
        if self.order:
            return struct.pack(self.order + kinds.ljust(len(values), kinds[-1]), *values)
        return " ".join(map(repr, values)).encode() + b"\n"

    def section(self, name, *rows):
        gap = "\n" if self.order else ""
        self.data += f"${name}\n".encode() + b"".join(rows) + f"{gap}$End{name}\n".encode()

    def version2(self):
        rows = [self.row("id", t, *p) for t, p in zip(self.node, self.points, strict=True)]
        self.section("Nodes", b"%d\n" % len(rows), *rows)
        rows, count = [], len(self.model.elements)
        for i, (nodes, tags) in enumerate(self.model.elements):
            for copy, tag in enumerate(tags or [0]):
                number, kind = i + 1 + copy * count, GMSH_TYPES[len(nodes)]
                head = (kind, 1, 2, number) if self.order else (number, kind, 2)
                rows.append(self.row("i", *head, tag, 1, *(self.node[n] for n in nodes)))
        self.section("Elements", b"%d\n" % len(rows), *rows)

    def version4(self):
        blocks = {}
        for i, (nodes, tags) in enumerate(self.model.elements):
            row = self.row("Q", i + 1, *(self.node[n] for n in nodes))
            blocks.setdefault((len(nodes) - 1, tags), []).append(row)
        entities = [self.row("Q", *(sum(dim == d for dim, _ in blocks) for d in range(4)))]
        elements = [
            self.row("Q", len(blocks), len(self.model.elements), 1, len(self.model.elements))
        ]
        for entity, ((dim, tags), rows) in enumerate(sorted(blocks.items()), 1):
            entities.append(self.row("id", entity, *[0.0] * (6 if dim else 3)))
            entities.append(self.row("Qi"[: 1 + len(tags)], len(tags), *tags))
            entities.append(self.row("Q", 0) if dim else b"")
            elements += [self.row("iiiQ", dim, entity, GMSH_TYPES[dim + 1], len(rows)), *rows]
        self.section("Entities", *entities)
        head = self.row("Q", 1, len(self.node), 1, self.node[-1])
        head += self.row("iiiQ", 2, 1, 0, len(self.node))
        tags = [self.row("Q", tag) for tag in self.node]
        self.section("Nodes", head, *tags, *(self.row("d", *point) for point in self.points))
        self.section("Elements", *elements)


def encode(model, version=2.2, order="", stride=1):
    return Writer(model, version, order, stride).data


def case(mesh, fractures="", refine=0, unit=0, save="", elements=0, size=0, choose=""):
    """The mesh is a Model, the bytes of a file, or a path."""
    return mesh, fractures, refine, unit, save, elements, size, choose


def create(folder, cases, ranks=1, options=""):
    """Make the named cases' meshes in one run, which must leak nothing."""
    lines, listing = [], folder / f"list{ranks}"
    for name, (mesh, *settings) in cases.items():
        mesh = encode(mesh) if isinstance(mesh, Model) else mesh
        if isinstance(mesh, bytes):
            (folder / f"{name}.msh").write_bytes(mesh)
            mesh = folder / f"{name}.msh"
        lines.append("\t".join(map(str, [mesh, *settings])) + "\n")
    listing.write_text("".join(lines))
    command = program("mesh_dump"), listing, "-malloc_dump", *options.split()
    result = run(*command, ranks=ranks if ranks > 1 else None)
    assert "bytes" not in result.stdout, result.stdout
    return {
        name: join([json.loads(path.read_bytes()) for path in paths])
        for number, name in enumerate(cases)
        for paths in [[folder / f"{listing.name}.{number}.{r}.json" for r in range(ranks)]]
    }


def join(parts):
    """The whole mesh in natural numbers, with the ranks' own arrays in .parts."""
    first = parts[0]
    for key in ("error", "identity", "choice", "lower", "upper", "aperture", "chosen"):
        assert all(part.get(key) == first.get(key) for part in parts), key
    mesh = SimpleNamespace(**first, parts=parts)
    if "sizes" not in first:
        return mesh
    mesh.dim, mesh.matrix_size, mesh.fracture_size, _ = first["sizes"]
    mesh.coordinates = np.full((mesh.matrix_size + mesh.fracture_size, mesh.dim), np.nan)
    mesh.twin = np.full(len(mesh.coordinates), -1)
    for part in parts:
        part["natural"] = natural = np.array(part["natural"], int)
        mesh.coordinates[natural] = np.reshape(part["coordinates"], (-1, mesh.dim))
        first = np.array(part["first_unknown"])
        part["twin"] = np.repeat(first[:-1], np.diff(first))
        mesh.twin[natural] = natural[part["twin"]]
    for kind in ("cells", "fractures", "boundary", "sides"):
        corners = mesh.dim + (kind == "cells")
        setattr(mesh, kind, np.vstack([p["natural"][p[kind]].reshape(-1, corners) for p in parts]))
        key = "sides_fraction" if kind == "sides" else f"{kind}_region"
        setattr(mesh, key, np.array([value for part in parts for value in part[key]]))
    return mesh


def measures(mesh, simplices):
    edges = mesh.coordinates[simplices[:, 1:]] - mesh.coordinates[simplices[:, :1]]
    gram = edges @ edges.transpose(0, 2, 1)
    return np.sqrt(np.linalg.det(gram)) / math.factorial(edges.shape[1])


def shapes(points, simplices):
    """Simplices by their corners' coordinates, in an order that no numbering affects."""
    return sorted(sorted(map(tuple, points[list(simplex)].tolist())) for simplex in simplices)


def check_layout(mesh):
    """Everything that src/mesh/mesh.h promises of the unknowns."""
    size = mesh.matrix_size + mesh.fracture_size
    owned = [(part, part["sizes"][3]) for part in mesh.parts]
    assert [i for part, n in owned for i in part["global"][:n]] == list(range(size))
    natural = np.concatenate([part["natural"][:n] for part, n in owned])
    assert sorted(natural) == list(range(size))
    for part, count in owned:
        assert natural[part["global"]].tolist() == part["natural"].tolist() == part["ghosted"]
        assert mesh.coordinates[part["natural"]].ravel().tolist() == part["coordinates"]
        assert all((i < count) == (twin < count) for i, twin in enumerate(part["twin"]))
        assert np.isin(mesh.twin, part["natural"]).sum() == len(part["natural"])
    assert mesh.twin[: mesh.matrix_size].tolist() == list(range(mesh.matrix_size))
    assert np.array_equal(mesh.coordinates, mesh.coordinates[mesh.twin])
    assert len(np.unique(mesh.coordinates, axis=0)) == mesh.matrix_size
    assert mesh.lower == mesh.coordinates.min(0).tolist()
    assert mesh.upper == mesh.coordinates.max(0).tolist()


def check_simplices(mesh):
    """The same for cells, facets and sides, against facets counted here."""
    assert not mesh.error
    edges = mesh.coordinates[mesh.cells[:, 1:]] - mesh.coordinates[mesh.cells[:, :1]]
    assert np.all(np.linalg.det(edges) > 0)
    assert np.unique(mesh.cells).tolist() == list(range(mesh.matrix_size))
    assert np.unique(mesh.fractures).tolist() == list(range(mesh.matrix_size, len(mesh.twin)))
    counts = facet_counts(mesh.cells.tolist())
    assert set(counts.values()) <= {1, 2}
    outer = sorted(facet for facet, count in counts.items() if count == 1)
    assert sorted(tuple(sorted(facet)) for facet in mesh.boundary.tolist()) == outer
    fractures = [tuple(sorted(facet)) for facet in mesh.twin[mesh.fractures].tolist()]
    assert len(set(fractures)) == len(fractures)
    sides = [tuple(sorted(facet)) for facet in mesh.twin[mesh.sides].tolist()]
    assert np.all(mesh.sides >= mesh.matrix_size)
    assert Counter(sides) == {facet: counts[facet] for facet in fractures}
    assert mesh.sides_fraction.tolist() == [1 / counts[facet] for facet in sides]
    starts = np.cumsum([0] + [len(part["cells_region"]) for part in mesh.parts])
    cells = [s + c for s, p in zip(starts, mesh.parts, strict=False) for c in p["sides_cell"]]
    assert len(set(zip(cells, sides, strict=True))) == len(sides)
    assert all(set(f) < set(mesh.cells[c]) for c, f in zip(cells, sides, strict=True))


def check_plex(mesh):
    """What PETSc's own functions say of the DM, against the flat arrays."""
    volumes = np.concatenate([part["volumes"] for part in mesh.parts])
    np.testing.assert_allclose(volumes, measures(mesh, mesh.cells), rtol=1e-3)
    for part in mesh.parts:
        assert part["local"] == part["natural"].tolist()
        vertices = part["natural"][part["first_unknown"][:-1]]
        for name, facets in (("fractures", mesh.twin[mesh.fractures]), ("boundary", mesh.boundary)):
            labelled = np.array(part[f"label {name}"], int) - len(part["volumes"])
            expected = np.flatnonzero(np.isin(vertices, facets))
            assert labelled[labelled < len(vertices)].tolist() == expected.tolist()
