"""A well with known parameters, from a model that shares no code with shaleflow.

Gas flows straight from the rock into fractures of infinite conductivity, and none comes from beyond
their tips. `python tests/synthetic_well.py examples/history.csv` writes the shipped history.
"""

import sys

import numpy as np

PSI, FOOT, DAY, NANODARCY, MSCF = 6894.757, 0.3048, 86400, 9.869e-22, 1195.287
INITIAL, TEMPERATURE, GRAVITY, POROSITY, WATER = 5000 * PSI, 339, 0.6, 0.07, 0.3
THICKNESS, LATERAL, CLUSTERS = 150 * FOOT, 6000 * FOOT, 100
PERMEABILITY, HALF_LENGTH = 60 * NANODARCY, 300 * FOOT


def gas(pressure):
    """Density by Dranchuk and Abou-Kassem, and viscosity by Sutton."""
    rankine, mass = 1.8 * TEMPERATURE, 28.965 * GRAVITY
    critical_t = 120.1 + 429 * GRAVITY - 62.9 * GRAVITY**2
    critical_p = 671.1 + 14 * GRAVITY - 34.3 * GRAVITY**2
    t, p = rankine / critical_t, pressure / PSI / critical_p
    z, b = np.ones_like(p), -0.7361 / t + 0.1844 / t**2
    a = 0.3265 - 1.07 / t - 0.5339 / t**3 + 0.01569 / t**4 - 0.05165 / t**5
    for _ in range(200):
        r = 0.27 * p / (z * t)
        tail = 0.6134 * (1 + 0.721 * r**2) * r**2 / t**3 * np.exp(-0.721 * r**2)
        z += 0.3 * (1 + a * r + (0.5475 + b) * r**2 - 0.1056 * b * r**5 + tail - z)
    density = pressure / (z * 8.314463 * TEMPERATURE)
    xi = 0.949 * (critical_t / mass**3 / critical_p**4) ** (1 / 6)
    dilute = 0.807 * t**0.618 - 0.357 * np.exp(-0.449 * t) + 0.34 * np.exp(-4.058 * t) + 0.018
    x = 3.47 + 1588 / rankine + 0.0009 * mass
    dense = np.exp(x * (density * mass * 1e-6) ** (1.66378 - 0.04679 * x))
    return density, 1e-7 * dilute / xi * dense


def produce(pressures, shale=False):
    """Each day's Mscf at its pressure in psi, where 0 shuts the well.

    A shale adsorbs gas, closes under drawdown, and is stimulated only near the fractures.
    """
    table = np.linspace(0, 1.01 * INITIAL, 2000)
    density, viscosity = gas(table)
    closing = np.exp(shale * 1e-4 * (table - INITIAL) / PSI)
    potential = np.cumsum(closing * density / viscosity) * table[1]
    stored = POROSITY * (1 - WATER) * density
    stored += shale * 70 * MSCF / 1000 / 907.2 * 2500 * table / (table + 700 * PSI)
    slope = np.gradient(stored, potential)
    faces = np.append(0, np.geomspace(0.005, 1, 30)) * LATERAL / CLUSTERS / 2
    widths, centres = np.diff(faces), (faces[1:] + faces[:-1]) / 2
    halves = widths / 2 / np.where(shale & (centres > 0.4 * faces[-1]), 0.1, 1)
    links = PERMEABILITY / (halves[1:] + halves[:-1])
    closed = np.diag(np.append(links, 0) + np.append(0, links)) - np.diag(links, 1)
    closed -= np.diag(links, -1)
    now, step, days = np.full(30, np.interp(INITIAL, table, potential)), DAY / 2, []
    for pressure in np.repeat(pressures, 2):
        link = PERMEABILITY / centres[0] * (pressure > 0)
        well, before = (
            np.interp(pressure * PSI, table, potential),
            np.interp(now, potential, stored),
        )
        for _ in range(3):
            residual = widths * (np.interp(now, potential, stored) - before) / step + closed @ now
            matrix = closed + np.diag(widths * np.interp(now, potential, slope) / step)
            residual[0] += link * (now[0] - well)
            matrix[0, 0] += link
            now = now - np.linalg.solve(matrix, residual)
        days.append(link * (now[0] - well) * step)
    return np.reshape(days, (-1, 2)).sum(1) * 4 * CLUSTERS * HALF_LENGTH * THICKNESS / MSCF


def history(days, noise=0.02, gauge_noise=0.005, shale=False):
    """Days from 1, with their gas and pressure: a choke that opens, a shut-in, and a compressor."""
    random = np.random.default_rng(1)
    day = np.arange(1, days + 1)
    pressure = 1200 + 3000 * np.exp(-day / 60) - 400 * (1 + np.tanh((day - 0.7 * days) / 10)) / 2
    pressure[int(0.3 * days) :][:8] = 0
    volume = produce(pressure, shale) * np.exp(noise * random.standard_normal(days))
    return day, volume, pressure * (1 + gauge_noise * random.standard_normal(days))


def write(path, day, volume, pressure):
    rows = [
        f"{t},{q:.0f},{f'{p:.0f}' if p > 0 else ''}"
        for t, q, p in zip(day, volume, pressure, strict=True)
    ]
    with open(path, "w") as file:
        file.write("\n".join(["day,gas volume (Mscf),bottom-hole pressure (psi)", *rows, ""]))
    return path


if __name__ == "__main__":
    day, volume, pressure = history(730, noise=0.03, gauge_noise=0.001, shale=True)
    volume[[90, 301, 302, 555]] *= 0.4
    pressure[[150, 151, 400]] = 0
    pressure[480] = 9999
    write(sys.argv[1], day, volume, pressure)
