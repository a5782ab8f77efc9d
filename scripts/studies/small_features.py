"""Bracket the mean pressure on the line of the small-features benchmark, without the simulator.

Conforming linear elements make the rock too conductive, and Crouzeix and Raviart's nonconforming
ones, like the cell-centred methods, too resistive. Both are solved on the mesh of a run's folder.
"""

from itertools import combinations
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import cg

Array = NDArray[Any]
FRACTURE = 100  # permeability times aperture
INTERSECTION = 1  # permeability times cross-section


def gradients(points: Array, simplices: Array) -> tuple[Array, Array]:
    """Each simplex's measure, and the gradients of its hat functions."""
    edges = points[simplices[:, 1:]] - points[simplices[:, :1]]
    gram = edges @ edges.transpose(0, 2, 1)
    dual = np.linalg.solve(gram, edges)
    measure = np.sqrt(np.linalg.det(gram)) / (1, 1, 2, 6)[edges.shape[1]]
    return measure, np.concatenate([-dual.sum(axis=1, keepdims=True), dual], axis=1)


def stiffness(points: Array, simplices: Array, unknowns: Array, size: int) -> Any:
    measure, slopes = gradients(points, simplices)
    values = measure[:, None, None] * slopes @ slopes.transpose(0, 2, 1)
    rows, columns = np.broadcast_arrays(unknowns[:, :, None], unknowns[:, None, :])
    return sparse.csr_array((values.ravel(), (rows.ravel(), columns.ravel())), shape=(size, size))


def sides(simplices: Array) -> Array:
    """The side opposite each corner, with its vertices in order."""
    corners = simplices.shape[1]
    return np.sort(simplices[:, list(combinations(range(corners), corners - 1))[::-1]], axis=2)


def number(rows: Array) -> tuple[Array, Array]:
    """The distinct rows of up to three vertices, and each row's place among them."""
    flat = rows.reshape(-1, rows.shape[-1]).astype(np.int64)
    _, first, places = np.unique(flat @ (1 << 21) ** np.arange(flat.shape[1]), True, True)
    return flat[first], places.reshape(rows.shape[:-1])


def solve(matrix: Any, source: Array, free: Array) -> Array:
    matrix = matrix[free][:, free]
    pressure = np.zeros(len(source))
    jacobi = sparse.diags(1 / matrix.diagonal())
    pressure[free], failed = cg(matrix, source[free], M=jacobi, maxiter=100000)
    if failed:
        raise SystemExit("small_features: the conjugate gradients did not converge")
    return pressure


def mean_pressures(folder: Path) -> dict[str, float]:
    with h5py.File(folder / "fields" / "mesh.h5") as mesh:
        points, cells = mesh["matrix/coordinates"][:], mesh["matrix/cells"][:]
        vertex = {tuple(point): i for i, point in enumerate(points)}
        own = np.array([vertex[tuple(point)] for point in mesh["fractures/coordinates"][:]])
        fractures = np.sort(own[mesh["fractures/cells"][:]], axis=1)
    faces, places = number(np.concatenate([sides(cells).reshape(-1, 3), fractures]))
    cell_faces, fracture_faces = places[: cells.size].reshape(-1, 4), places[cells.size :]
    edges, fracture_edges = number(sides(fractures))
    y, middle = points[faces, 1], abs(points[faces, 2].mean(axis=1) - 0.5) < 1 / 6
    inflow = gradients(points, faces)[0] * (middle & (y.max(axis=1) < 1e-9))
    outlet = ~middle & (y.min(axis=1) > 2.25 - 1e-9)

    low, high = points[cells, :2].min(axis=1), points[cells, :2].max(axis=1)
    near = np.flatnonzero(((low <= (0.5, 1.1)) & ((0.5, 1.1) <= high)).all(axis=1))
    line = np.array([(0.5, 1.1, z) for z in np.linspace(0.001, 0.999, 500)])
    offsets = line[:, None] - points[cells[near, 0]]
    hats = np.einsum("cad,pcd->pca", gradients(points, cells[near])[1], offsets) + (1, 0, 0, 0)
    best = hats.min(axis=2).argmax(axis=1)
    hats, host = hats[np.arange(len(line)), best], near[best]

    count = len(points)
    plain = stiffness(points, cells, cells, count)
    plain += FRACTURE * stiffness(points, fractures, fractures, count)
    lines = edges[np.bincount(fracture_edges.ravel()) > 2]
    joined = plain + INTERSECTION * stiffness(points, lines, lines, count)
    source = np.bincount(faces.ravel(), np.repeat(inflow / 3, 3))
    free = np.setdiff1d(np.arange(count), faces[outlet])
    means = {
        name: float((hats * solve(matrix, source, free)[cells[host]]).sum(axis=1).mean())
        for name, matrix in (("conforming", plain), ("with intersections", joined))
    }

    # The unknowns are the faces' means. On a fracture that is the mean of the three edges' means.
    count, rock = len(faces) + len(edges), np.setdiff1d(np.arange(len(faces)), fracture_faces)
    rows = np.r_[rock, np.repeat(fracture_faces, 3)]
    columns = np.r_[rock, len(faces) + fracture_edges.ravel()]
    shares = np.r_[np.ones(len(rock)), np.full(fractures.size, 1 / 3)]
    to_faces = sparse.csr_array((shares, (rows, columns)), shape=(len(faces), count))
    matrix = 9 * to_faces.T @ stiffness(points, cells, cell_faces, len(faces)) @ to_faces
    matrix += 4 * FRACTURE * stiffness(points, fractures, len(faces) + fracture_edges, count)
    free = np.r_[rock[~outlet[rock]], len(faces) + np.arange(len(edges))]
    pressure = to_faces @ solve(matrix.tocsr(), to_faces.T @ inflow, free)
    means["nonconforming"] = float(((1 - 3 * hats) * pressure[cell_faces[host]]).sum(axis=1).mean())
    return means
