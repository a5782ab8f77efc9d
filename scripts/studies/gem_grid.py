"""Finite volumes on the grid and the time steps of CMG GEM's gas well, with two laws of inflow.

It shares no code with shaleflow, and shows what in GEM's result comes from its well's equation.
"""

from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.integrate import cumulative_trapezoid
from scipy.sparse.linalg import spsolve

PSI, FOOT, MILLIDARCY, MOL_PER_SCF, DAY = 6894.757, 0.3048, 9.869233e-16, 1.195287, 86400
HEIGHT, WELL, START = 150 * FOOT, 500 * PSI, 5000 * PSI


def rates(fluid: Path, days: NDArray[Any], conductivity: float, integral: bool) -> NDArray[Any]:
    """In scf/day, for a fracture of so many mD ft. The inflow is the index times the integral of
    c / mu from the well's pressure to its cell's, or else times the cell's c / mu and drawdown."""
    psi, z, centipoise = np.loadtxt(fluid, delimiter=",", skiprows=1).T
    p = np.linspace(400, 5100, 4701) * PSI
    density = p / (np.interp(p / PSI, psi, z) * 8.314462618 * (130 + 459.67) / 1.8)
    mobility = density / np.interp(p / PSI, psi, centipoise / 1e3)
    potential = cumulative_trapezoid(mobility, p, initial=0)
    inflow = potential - np.interp(WELL, p, potential) if integral else mobility * (p - WELL)
    laws = [potential, density * np.exp(1e-6 * (p - START) / PSI), p / (p + 1300 * PSI), inflow]
    slopes = [np.gradient(law, p) for law in laws]

    # A quarter of the grid. The fracture is the first column, and the well its first cell.
    across = np.array([0.005, *(0.0103 * 1.1167 ** np.arange(72)), *[26.6] * 28]) * FOOT
    along = np.array([0.005, *[25.0] * 14, *[35.833] * 18]) * FOOT
    dx, dy = np.meshgrid(across, along, indexing="ij")
    k, porosity = np.full(dx.shape, 0.0005 * MILLIDARCY), np.full(dx.shape, 0.07)
    k[0, :15], porosity[0, :15] = 100 * conductivity * MILLIDARCY, 0.999
    # The first cells are halves of cells that lie on the planes of symmetry.
    rx, ry = dx / 2 / k, dy / 2 / k
    rx[0], ry[:, 0] = 2 * rx[0], 2 * ry[:, 0]
    cells = np.arange(dx.size).reshape(dx.shape)
    faces = np.r_[(dy[1:] / (rx[1:] + rx[:-1])).flat, (dx[:, 1:] / (ry[:, 1:] + ry[:, :-1])).flat]
    ends = np.r_[cells[1:].flat, cells[:, 1:].flat], np.r_[cells[:-1].flat, cells[:, :-1].flat]
    links = sparse.coo_matrix((HEIGHT * faces, ends), (dx.size, dx.size))
    flow = sparse.csgraph.laplacian(links + links.T).tocsr()
    volume = HEIGHT * (dx * dy).ravel()
    pores, adsorbed = volume * porosity.ravel(), volume * 0.0777 * 156.075 / FOOT**3
    index = np.zeros(dx.size)
    radius = 0.28 * 150 / np.sqrt(np.pi)  # from the deck's geometric factor
    index[0] = 2 * np.pi * conductivity * MILLIDARCY * FOOT / np.log(radius / 0.25) / 4

    pressure, found = np.full(dx.size, START), []
    for step in DAY * np.diff(days, prepend=0):
        _, free, coverage, _ = (np.interp(pressure, p, law) for law in laws)
        before = pores * free + adsorbed * coverage
        for _ in range(30):
            phi, free, coverage, well = (np.interp(pressure, p, law) for law in laws)
            slope = [np.interp(pressure, p, law) for law in slopes]
            residual = (pores * free + adsorbed * coverage - before) / step + flow @ phi
            diagonal = (pores * slope[1] + adsorbed * slope[2]) / step + index * slope[3]
            jacobian = flow @ sparse.diags(slope[0]) + sparse.diags(diagonal)
            change = spsolve(jacobian, residual + index * well, permc_spec="MMD_AT_PLUS_A")
            pressure = np.clip(pressure - change, WELL, START)
            if abs(change).max() < 0.5 * PSI:
                break
        found.append(4 * index[0] * np.interp(pressure[0], p, inflow) * DAY / MOL_PER_SCF)
    return np.array(found)
