"""Diffusion matrices as programs really form them, and some that are far from diffusion.

Each takes a symmetric matrix, or the number of cells along a side.
"""

from collections.abc import Callable

import numpy as np
import scipy.sparse as sp
from matrix_families import Array, Matrix, closed, isotropic, random_field
from scipy.sparse.linalg import spsolve
from scipy.spatial import Delaunay


def rock(n: int, spread: float = 2, seed: int = 0) -> Matrix:
    return isotropic(np.exp(spread * random_field(np.random.default_rng(seed), (n, n), 1)))


def scaled(matrix: Matrix, rows: Array | float = 1, columns: Array | float = 1) -> Matrix:
    ones = np.ones(matrix.shape[0])
    return (sp.diags(rows * ones) @ matrix @ sp.diags(columns * ones)).tocsr()


def factors(matrix: Matrix, spread: float, seed: int = 0) -> Array:
    return spread ** np.random.default_rng(seed).random(matrix.shape[0])


def unit_diagonal(matrix: Matrix) -> Matrix:
    return scaled(matrix, matrix.diagonal() ** -0.5, matrix.diagonal() ** -0.5)


def chosen_rows(matrix: Matrix, share: float) -> Array:
    """The first rows, which are one wall, and others at random."""
    size = matrix.shape[0]
    chosen = (np.arange(size) < size**0.5) | (np.random.default_rng(0).random(size) < share)
    return chosen.astype(float)


def held(matrix: Matrix) -> Matrix:
    """What MatZeroRows leaves."""
    rows = chosen_rows(matrix, 1e-3)
    return (scaled(matrix, 1 - rows) + sp.diags(rows)).tocsr()


def inactive(matrix: Matrix) -> Matrix:
    """Rows and columns of zeros."""
    rows = chosen_rows(matrix, 0.05)
    return scaled(matrix, 1 - rows, 1 - rows)


def differenced(matrix: Matrix) -> Matrix:
    matrix = matrix.copy()
    matrix.data *= 1 + 1e-8 * np.random.default_rng(0).normal(size=matrix.nnz)
    return matrix


def shuffled(matrix: Matrix) -> Matrix:
    order = np.random.default_rng(0).permutation(matrix.shape[0])
    return matrix[order][:, order]


def red_black(n: int) -> Matrix:
    order = np.argsort(np.indices((n, n)).sum(0).ravel() % 2, kind="stable")
    return isotropic(np.ones((n, n)))[order][:, order]


def gas_jacobian(matrix: Matrix, drawdown: float = 10, storage: float = 1e-4) -> Matrix:
    """Of the fluxes T p_upstream (p_i - p_j), at a pressure that falls towards the sinks."""
    p = spsolve(matrix.tocsc(), np.ones(matrix.shape[0]))
    p = np.sqrt(1 + (drawdown**2 - 1) * p / p.max())
    t = -sp.triu(matrix, 1).tocoo()
    up, down = np.where(p[t.row] > p[t.col], [t.row, t.col], [t.col, t.row])
    by_up, by_down = t.data * (2 * p[up] - p[down]), -t.data * p[up]
    places = np.r_[up, down, up, down], np.r_[up, up, down, down]
    flux = sp.csr_matrix((np.r_[by_up, -by_up, by_down, -by_down], places))
    return (flux + sp.diags(np.ravel(matrix.sum(1)).clip(0) * p + storage)).tocsr()


def convection(n: int, peclet: float, whirl: bool = False) -> Matrix:
    """Upwinded, in a square with held walls. The Péclet number is that of the square."""
    y, x = (np.indices((n, n)).reshape(2, -1) + 0.5) / n
    velocity = (2 * y - 1, 1 - 2 * x) if whirl else (np.full(n * n, 0.8), np.full(n * n, 0.6))
    matrix, behind = isotropic(np.ones((n, n))), sp.eye(n) - sp.eye(n, k=-1)
    for speed, step in zip(
        velocity, (sp.kron(sp.eye(n), behind), sp.kron(behind, sp.eye(n))), strict=True
    ):
        cell = speed * peclet / n
        matrix += scaled(step, cell.clip(0)) + scaled(step.T, (-cell).clip(0))
    return matrix.tocsr()


def crouzeix_raviart(n: int, jitter: float = 0) -> Matrix:
    """Poisson's equation with an unknown on each inner edge of a mesh of triangles."""
    points = np.indices((n + 1, n + 1)).reshape(2, -1).T.astype(float)
    corner = np.arange(n * (n + 1)).reshape(n, -1)[:, :-1].reshape(-1, 1)
    cells = np.r_[corner + np.array([0, 1, n + 2]), corner + np.array([0, n + 1, n + 2])]
    if jitter:
        moves = np.random.default_rng(0).uniform(-jitter, jitter, points.shape)
        points += moves * ((points > 0) & (points < n))
        cells = Delaunay(points).simplices.astype(int)
    ends = np.sort([cells[:, [1, 2, 0]], cells[:, [2, 0, 1]]], axis=0)
    _, edge, count = np.unique(
        (ends[0] * len(points) + ends[1]).ravel(), return_inverse=True, return_counts=True
    )
    corners = np.concatenate([np.ones((*cells.shape, 1)), points[cells]], 2)
    gradient = np.linalg.inv(corners)[:, 1:]
    local = 2 * np.einsum("c,cdi,cdj->cij", abs(np.linalg.det(corners)), gradient, gradient)
    edge = edge.reshape(-1, 3)
    places = np.repeat(edge, 3, 1).ravel(), np.tile(edge, 3).ravel()
    return sp.csr_matrix((local.ravel(), places))[count == 2][:, count == 2]


AWKWARD: dict[str, Callable[[int], Matrix]] = {
    "held rows": lambda n: held(closed((n, n))),
    "from differences": lambda n: differenced(rock(n)),
    "rows divided by volumes": lambda n: scaled(rock(n), factors(rock(n), 1e6)),
    "gas, upwinded": lambda n: gas_jacobian(rock(n)),
    "gas, divided by volumes": lambda n: scaled(gas_jacobian(rock(n)), factors(rock(n), 100)),
    "convection, Péclet 10": lambda n: convection(n, 10),
    "whirl, Péclet 10": lambda n: convection(n, 10, whirl=True),
    "negative": lambda n: -rock(n),
    "inactive cells": lambda n: inactive(rock(n)),
    "shuffled": lambda n: shuffled(rock(n)),
    "red-black": red_black,
    "Crouzeix-Raviart": lambda n: crouzeix_raviart(n * 4 // 7),
    "unit diagonal": lambda n: unit_diagonal(rock(n)),
}
