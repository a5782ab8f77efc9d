"""Seeded fracture-network matrices for the two-grid's tests, and the program that solves them."""

import functools
import json
import math
import re
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import scipy.sparse as sp
from harness import OUT, program, run
from matrix_families import curve_order, laplacian, write_binary
from scipy.spatial import Delaunay


@functools.cache
def integer_type():
    """PETSc's binary files use the integers of the stack that the programs were built on."""
    folders = re.findall(r"-isystem (\S+)", (OUT / "build" / "flags").read_text())
    header = next(p for f in folders if (p := Path(f) / "petscconf.h").exists())
    return ">i8" if "define PETSC_USE_64BIT_INDICES" in header.read_text() else ">i4"


def read_binary(path):
    with open(path, "rb") as file:
        kind, rows = np.fromfile(file, integer_type(), 2)
        if kind == 1211214:
            return np.fromfile(file, ">f8").astype(float)
        columns, entries = np.fromfile(file, integer_type(), 2)
        start = np.r_[0, np.cumsum(np.fromfile(file, integer_type(), rows))]
        indices = np.fromfile(file, integer_type(), entries).astype(int)
        values = np.fromfile(file, ">f8").astype(float)
        return sp.csr_matrix((values, indices, start), (rows, columns))


@dataclass
class Problem:
    matrix: sp.csr_matrix
    stiffness: sp.csr_matrix
    points: np.ndarray
    b: np.ndarray
    extra: dict = field(default_factory=dict)

    def write(self, stem):
        """Returns the options that load the matrix; `given` adds the rest."""
        files = {"matrix": self.matrix, "stiffness": self.stiffness, "points": self.points}
        for name, data in {**files, "b": self.b, **self.extra}.items():
            write_binary(f"{stem}.{name}", data, integer_type())
        return f"-input {stem}"

    @property
    def given(self):
        return f"-dim {self.points.shape[1]} -stiffness"


def finite_elements(points, cells, size, conductivity=1.0):
    """The P1 stiffness and consistent mass."""
    dim = points.shape[1]
    corners = np.concatenate([np.ones((*cells.shape, 1)), points[cells]], 2)
    volume = abs(np.linalg.det(corners)) / math.factorial(dim)
    gradient = np.linalg.inv(corners)[:, 1:]
    stiffness = np.einsum("c,cdi,cdj->cij", volume * conductivity, gradient, gradient)
    mass = volume[:, None, None] * (1 + np.eye(dim + 1)) / ((dim + 1) * (dim + 2))
    places = np.repeat(cells, dim + 1, 1).ravel(), np.tile(cells, dim + 1).ravel()
    return [sp.csr_matrix((m.ravel(), places), (size, size)) for m in (stiffness, mass)]


def lattice(shape, rng, jitter):
    """A triangulated box of unit height, whose inner points are moved at random."""
    index = np.indices(shape).reshape(len(shape), -1).T
    inner = (index > 0) & (index < np.array(shape) - 1)
    points = (index + inner * rng.uniform(-jitter, jitter, index.shape)) / (shape[-1] - 1)
    cells = Delaunay(points).simplices
    volume = abs(np.linalg.det(points[cells[:, 1:]] - points[cells[:, :1]]))
    return points, cells[volume > 1e-6 * volume.mean()]


def fracture_edges(points, cells, count, spacing, rng):
    """The mesh's edges that lie along random segments, or discs in 3D."""
    edges = np.unique(np.sort(np.r_[cells[:, :2], cells[:, 1:3], cells[:, [0, -1]]]), axis=0)
    chosen = np.zeros(len(edges), bool)
    for _ in range(count):
        offset = points - points[rng.integers(len(points))]
        normal = rng.normal(size=points.shape[1])
        near = abs(offset @ normal) < 0.65 * spacing * np.linalg.norm(normal)
        near &= np.linalg.norm(offset, axis=1) < rng.uniform(0.1, 0.3)
        chosen |= near[edges].all(1)
    return edges[chosen]


def network(
    shape,
    seed=0,
    fractures=8,
    contrast=1e6,
    step=0.05,
    jitter=0.25,
    transfer=4,
    warp=None,
    keep=None,
):
    """One implicit step of diffusion in rock and fractures, which have unknowns of their own.

    `warp` moves the points after meshing, and `keep` picks cells by their centres.
    """
    rng = np.random.default_rng(seed)
    points, cells = lattice(shape, rng, jitter)
    if keep:
        used, cells = np.unique(cells[keep(points[cells].mean(1))], return_inverse=True)
        points, cells = points[used], cells.reshape(-1, len(shape) + 1)
    spacing = 1 / (shape[-1] - 1)
    twin, edges = np.unique(
        fracture_edges(points, cells, fractures, spacing, rng), return_inverse=True
    )
    points = warp(points) if warp else points
    rock, size = len(points), len(points) + len(twin)
    stiffness, mass = finite_elements(points, cells, size)
    unit = spacing ** (len(shape) - 2)
    stiffness += laplacian(*(rock + edges.reshape(-1, 2).T), contrast * unit, size)
    stiffness += laplacian(twin, np.arange(rock, size), transfer * unit, size)
    mass += sp.diags(np.r_[np.zeros(rock), np.full(len(twin), unit * spacing**2)])
    points = np.r_[points, points[twin]]
    order = curve_order(points)
    stiffness, mass = (m.tocsr()[order][:, order] for m in (stiffness, mass))
    b = mass @ (1 + rng.normal(size=size))
    return Problem(mass / step + stiffness, stiffness, points[order], b, {"mass": mass})


def from_matrix(matrix, seed=0):
    size = matrix.shape[0]
    rng = np.random.default_rng(seed)
    return Problem(matrix.tocsr(), matrix.tocsr(), rng.random((size, 2)), rng.normal(size=size))


def solve(folder, cases, ranks=1, options=(), warnings=()):
    """Run the cases, a dict of option strings; return each one's results under its name.

    Each line of warning must hold its words from `warnings`."""
    lines = [f"{line} -output {folder}/out{ranks}_{k}" for k, line in enumerate(cases.values())]
    (folder / "cases").write_text("\n".join(lines) + "\n")
    done = run(program("twogrid_cases"), "-cases", folder / "cases", *options, ranks=ranks)
    *pieces, rest = re.split(r"^(\{.*\})\n", done.stdout, flags=re.M)
    results = {}
    for k, name in enumerate(cases):
        results[name] = {**json.loads(pieces[2 * k + 1]), "printed": pieces[2 * k]}
        for path in folder.glob(f"out{ranks}_{k}.*"):
            results[name][path.suffix[1:]] = read_binary(path)
            path.unlink()
    said = (rest + done.stderr).strip().splitlines()
    assert len(said) == len(warnings) and all(map(str.__contains__, said, warnings)), said
    return results
