"""Seeded scalar diffusion matrices of many shapes, for the solver's studies and tests.

Arrays are indexed [z, y, x], so x runs fastest through the rows.
"""

import lzma
from collections.abc import Callable, Sequence
from functools import reduce
from operator import add
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter
from scipy.spatial import KDTree

Array = NDArray[Any]
Matrix: TypeAlias = sp.csr_matrix


def write_binary(path: Path | str, data: Matrix | Array, integer: str = ">i4") -> None:
    """A matrix or a vector in PETSc's binary format."""
    if sp.issparse(data):
        rows = sp.csr_matrix(data).sorted_indices()
        parts = [[1211216, *rows.shape, rows.nnz], np.diff(rows.indptr), rows.indices]
        values = rows.data
    else:
        parts, values = [[1211214, data.size]], data
    with open(path, "wb") as file:
        np.concatenate(parts).astype(integer).tofile(file)
        values.astype(">f8").tofile(file)


def laplacian(first: Array, second: Array, weights: Array | float, size: int) -> Matrix:
    half = sp.coo_matrix((-weights * np.ones(len(first)), (first, second)), (size, size))
    couplings = half + half.T
    return (couplings - sp.diags(np.ravel(couplings.sum(1)))).tocsr()


def curve_order(points: Array) -> Array:
    """Morton order, as a mesh generator or partitioner would leave the rows."""
    cell = ((points - points.min(0)) / np.ptp(points, axis=0).max() * (2**20 - 1)).astype(np.int64)
    dim = points.shape[1]
    key = sum(((cell[:, d] >> bit) & 1) << (bit * dim + d) for bit in range(20) for d in range(dim))
    return np.argsort(key, kind="stable")


def finite_volumes(
    permeability: Sequence[Array], widths: Sequence[Array | float], held: Sequence[int]
) -> Matrix:
    """Two-point fluxes. Each axis has a permeability and its cells' widths; pressure is given at
    both ends of the axes that are held."""
    shape = permeability[0].shape
    sizes = np.meshgrid(
        *(np.broadcast_to(w, n) for w, n in zip(widths, shape, strict=True)), indexing="ij"
    )
    volume, cells = reduce(np.multiply, sizes), np.arange(np.prod(shape)).reshape(shape)
    matrix = sp.csr_matrix((cells.size, cells.size))
    for axis, (k, size) in enumerate(zip(permeability, sizes, strict=True)):
        resistance = np.swapaxes(size**2 / (2 * k * volume), 0, axis)
        row = np.swapaxes(cells, 0, axis)
        conductance = 1 / (resistance[1:] + resistance[:-1])
        matrix += laplacian(row[1:].ravel(), row[:-1].ravel(), conductance.ravel(), cells.size)
        for end in (0, -1) if axis in held else ():
            wall = row[end].ravel()
            matrix += sp.csr_matrix((1 / resistance[end].ravel(), (wall, wall)), matrix.shape)
    return matrix


def isotropic(permeability: Array, widths: Sequence[float] = (1, 1, 1)) -> Matrix:
    dim = permeability.ndim
    return finite_volumes([permeability] * dim, widths[:dim], range(dim))


def closed(shape: tuple[int, ...]) -> Matrix:
    """Singular: no flow through any wall."""
    return finite_volumes([np.ones(shape)] * len(shape), [1] * len(shape), [])


def line_elements(cells: int, order: int) -> dict[tuple[bool, bool], Matrix]:
    """The integrals of u v on a line with held ends, keyed by which is differentiated."""
    nodes = np.linspace(0, 1, order + 1)
    shapes = [np.polynomial.Polynomial.fit(nodes, y, order).convert() for y in np.eye(order + 1)]
    rows = order * np.arange(cells)[:, None] + np.arange(order + 1)
    places = np.repeat(rows, order + 1, 1).ravel(), np.tile(rows, order + 1).ravel()
    integrals = {}
    for left, right in (False, False), (False, True), (True, False), (True, True):
        local = [(u.deriv(left) * v.deriv(right)).integ()(1) for u in shapes for v in shapes]
        integrals[left, right] = sp.csr_matrix((np.tile(local, cells), places))[1:-1, 1:-1]
    return integrals


def tensor_elements(cells: int, tensor: Array, order: int = 1) -> Matrix:
    """Lagrange elements on squares or cubes, for a constant permeability tensor."""
    line, axes = line_elements(cells, order), range(len(tensor))
    terms = (
        value * reduce(sp.kron, [line[axis == a, axis == b] for axis in reversed(axes)]).tocsr()
        for (a, b), value in np.ndenumerate(tensor)
        if value
    )
    matrix = reduce(add, terms)
    return ((matrix + matrix.T) / 2).tocsr()


def turned(degrees: float, ratio: float = 1e-3) -> Array:
    along = np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))])
    return ratio * np.eye(2) + (1 - ratio) * np.outer(along, along)


def random_field(rng: np.random.Generator, shape: tuple[int, ...], length: Any) -> Array:
    field = gaussian_filter(rng.normal(size=shape), length, mode="wrap")
    return np.array(field / field.std())


def inclusions(shape: tuple[int, ...], contrast: float, seed: int = 0) -> Array:
    """A permeability with blobs, and thin channels along the axes."""
    rng = np.random.default_rng(seed)
    inside = random_field(rng, shape, 2) > 1.4
    for _ in range(int(np.prod(np.array(shape[1:]) / 12))):
        axis = rng.integers(len(shape))
        place: list[Any] = [rng.integers(n) for n in shape]
        place[axis] = slice(*np.sort(rng.integers(shape[axis], size=2)))
        inside[tuple(place)] = True
    return np.where(inside, contrast, 1.0)


def river_sands(n: int, seed: int = 0) -> Matrix:
    """Log-normal mud with winding sands, on flat cells that conduct little vertically."""
    rng, shape = np.random.default_rng(seed), (n // 2, 2 * n, n)
    sand = abs(random_field(rng, shape, (0.8, 12, 5))) < 0.2
    k = 10 ** (
        np.where(sand, 3, -1) + np.where(sand, 0.4, 1) * random_field(rng, shape, (0.5, 3, 2))
    )
    return finite_volumes([k / 1000, k, k], [2, 10, 20], [1])


def thin_beds(n: int, seed: int = 0, flatness: float = 10) -> Matrix:
    """Each layer of flat cells is a bed, with a permeability drawn from six decades."""
    k = 10 ** np.random.default_rng(seed).uniform(-3, 3, (n, 1, 1)) * np.ones((n, n, n))
    return finite_volumes([k] * 3, [1 / flatness, 1, 1], [2])


def spe10(path: Path, layers: slice) -> Matrix:
    """Model 2 of the tenth SPE comparison, from its spe_perm.dat, which may be packed by xz."""
    data = lzma.decompress(path.read_bytes()) if path.suffix == ".xz" else path.read_bytes()
    k = np.array(data.split(), float).reshape(3, 85, 220, 60)[::-1, layers]
    return finite_volumes(list(k), [2, 10, 20], [1])


def graph(first: Array, second: Array) -> Matrix:
    """Unit weights, and a slight sink."""
    size = int(max(first.max(), second.max())) + 1
    pairs = np.unique(np.sort([first, second], 0)[:, first != second], axis=1)
    return (laplacian(pairs[0], pairs[1], 1.0, size) + 1e-6 * sp.eye(size)).tocsr()


def nearest_neighbours(size: int, seed: int = 0) -> Matrix:
    """Random points in a square, in no order."""
    points = np.random.default_rng(seed).random((size, 2))
    return graph(np.repeat(np.arange(size), 7), KDTree(points).query(points, 7)[1].ravel())


def hubs(size: int, seed: int = 0) -> Matrix:
    """Each vertex joins three earlier ones, with the odds that give degrees a power law."""
    later = np.repeat(np.arange(1, size), 3)
    return graph(later, (later * np.random.default_rng(seed).random(len(later)) ** 2).astype(int))


def embedded_fractures(n: int, seed: int = 0) -> Matrix:
    """Each fracture has a row for each cell that it cuts. These rows come last."""
    rng = np.random.default_rng(seed)
    rock = isotropic(np.exp(random_field(rng, (n, n), 4)))
    paths = []
    for _ in range(n // 2):
        step = np.exp(1j * rng.uniform(0, np.pi)) / 8
        z = complex(*rng.uniform(0, n, 2)) + step * np.arange(rng.uniform(0.4, 3.2) * n)
        z = z[(z.real > 0) & (z.real < n) & (z.imag < n)]
        cells = z.imag.astype(int) * n + z.real.astype(int)
        paths.append(cells[np.diff(cells, prepend=-1) != 0])
    cut = np.concatenate(paths)
    row, size = n * n + np.arange(len(cut)), n * n + len(cut)
    joined = np.concatenate([np.arange(len(path)) > 0 for path in paths])
    order = np.argsort(cut, kind="stable")
    crossing = np.flatnonzero(np.diff(cut[order]) == 0)
    rock.resize(size, size)
    matrix = (
        rock + laplacian(cut, row, 3.0, size) + laplacian(row[joined], row[joined] - 1, 1e6, size)
    )
    return (matrix + laplacian(row[order[crossing]], row[order[crossing + 1]], 1e6, size)).tocsr()


def random_rock(seed: int, rows: int) -> Matrix:
    """In 2D or 3D, with random anisotropy, grading and contrast, and the axes in any order."""
    rng = np.random.default_rng(seed)
    dim = 2 + seed % 2
    stretch = 2 ** rng.uniform(-0.7, 0.7, dim)
    shape = tuple(int(n) for n in stretch * (rows / stretch.prod()) ** (1 / dim))
    k = inclusions(shape, 10 ** rng.uniform(0, 8), seed)
    k *= 10 ** (rng.uniform(0, 1.5) * random_field(rng, shape, rng.uniform(1, 4)))
    widths = [
        10 ** (rng.uniform(0, 3) * abs(np.linspace(-1, 1, n) - rng.uniform(-1, 1)) / 2)
        for n in shape
    ]
    return finite_volumes(
        [k * 10 ** rng.uniform(-3, 0) for _ in shape], widths, [int(rng.integers(dim))]
    )


FAMILIES: dict[str, Callable[[], Matrix]] = {
    "Poisson, 2D": lambda: isotropic(np.ones((400, 400))),
    "Poisson, 3D": lambda: isotropic(np.ones((100, 100, 100))),
    "closed walls, 2D": lambda: closed((400, 400)),
    "closed walls, 3D": lambda: closed((50, 50, 50)),
    "flat cells, 3D": lambda: isotropic(np.ones((50, 50, 50)), (0.1, 1, 1)),
    "anisotropy 1e-3, five points": lambda: isotropic(np.ones((400, 400)), (1000**0.5, 1)),
    "anisotropy 1e-3, bilinear": lambda: tensor_elements(400, turned(0)),
    "the same, turned by 30°": lambda: tensor_elements(400, turned(30)),
    "quadratic elements, 2D": lambda: tensor_elements(200, np.eye(2), 2),
    "quadratic elements, 3D": lambda: tensor_elements(20, np.eye(3), 2),
    "contrast 1e8, 2D": lambda: isotropic(inclusions((400, 400), 1e8)),
    "contrast 1e8, 3D": lambda: isotropic(inclusions((50, 50, 50), 1e8)),
    "embedded fractures": lambda: embedded_fractures(350),
    "thin beds": lambda: thin_beds(50),
    "river sands": lambda: river_sands(50),
    "graded random rock, 2D": lambda: random_rock(100, 150000),
    "graded random rock, 3D": lambda: random_rock(101, 150000),
    "nearest neighbours": lambda: nearest_neighbours(100000),
    "graph with hubs": lambda: hubs(50000),
}
