"""OPM Flow's deck for the race: options/horizontal_well.opts without sorption or natural fractures.

The grid is Cartesian and graded towards the fractures, their tips and the well. Each fracture is a
column of cells as wide as its aperture. Slip, the pores' compressibility and the fractures' closure
are tables of rock compaction. Flow has no single-phase gas, so a trace of immobile oil is added.
The deck's units are metric: m, bar, mD, cP and days.
"""

import itertools
import math
import struct
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]

PSI = 0.0689475729
SM3_PER_MSCF = 28.2624
DARCY = 0.00852702  # Eclipse's constant for metric transmissibilities
LENGTH, WIDTH, THICKNESS = 1500.0, 600.0, 60.0
STAGES, SPACING, HALF_LENGTH, APERTURE = 28, 40.0, 100.0, 0.003
TEMPERATURE, INITIAL_PRESSURE = (180 + 459.67) / 1.8, 4000 * PSI
MATRIX_PERMEABILITY, FRACTURE_PERMEABILITY = 1e-4, 5000.0
WELL_RADIUS = 0.0762
REPORT_DAYS = (100.0, 1000.0, 10957.5)


@dataclass(frozen=True)
class Resolution:
    across: float  # the first cell beside a fracture, m
    across_growth: float
    along: float  # the first cell at a tip and at the well, m
    along_growth: float
    steps: tuple[int, int, int]  # up to each report


def methane(pressure: float) -> tuple[float, float]:
    """Z by Peng and Robinson, and the viscosity by Lee, Gonzalez and Eakin."""
    reduced_t, reduced_p, acentric, mass = TEMPERATURE / 190.564, pressure / 45.992, 0.0114, 16.043
    slope = 0.37464 + 1.54226 * acentric - 0.26992 * acentric**2
    a = 0.45724 * (1 + slope * (1 - reduced_t**0.5)) ** 2 * reduced_p / reduced_t**2
    b = 0.0778 * reduced_p / reduced_t
    z = np.roots([1, b - 1, a - 3 * b**2 - 2 * b, b**3 + b**2 - a * b]).real.max()
    density = 0.1 * pressure * mass / (z * 8.314462618 * TEMPERATURE)  # g/cm3
    rankine = 1.8 * TEMPERATURE
    dilute = 1e-4 * (9.4 + 0.02 * mass) * rankine**1.5 / (209 + 19 * mass + rankine)
    x = 3.5 + 986 / rankine + 0.01 * mass
    return float(z), dilute * math.exp(x * density ** (2.4 - 0.2 * x))


def graded(length: float, first: float, growth: float) -> Array:
    """Sizes in a geometric series that starts near the first size and fills the length."""
    count = max(1, round(math.log(1 + length * (growth - 1) / first, growth)))
    sizes = growth ** np.arange(count, dtype=float)
    return np.asarray(sizes * length / sizes.sum())


def mirrored(sizes: Array) -> Array:
    return np.concatenate([sizes, sizes[::-1]])


def grid(resolution: Resolution) -> tuple[Array, Array, NDArray[np.bool_]]:
    """The cells' sizes along x and y, and which cells are fractures, by y and then x."""
    across = resolution.across, resolution.across_growth
    along = resolution.along, resolution.along_growth
    end = graded((LENGTH - (STAGES - 1) * SPACING - APERTURE) / 2, *across)
    between = mirrored(graded((SPACING - APERTURE) / 2, *across))
    dx = np.concatenate([end[::-1], *[[APERTURE, *between]] * (STAGES - 1), [APERTURE], end])
    wing = mirrored(graded((HALF_LENGTH - resolution.along / 2) / 2, *along))
    beyond = graded(WIDTH / 2 - HALF_LENGTH, *along)
    dy = np.concatenate([beyond[::-1], wing, [resolution.along], wing, beyond])
    rows = abs(np.arange(dy.size) - dy.size // 2) <= wing.size
    return dx, dy, np.outer(rows, dx == APERTURE)


def step_sizes(counts: tuple[int, int, int]) -> Array:
    """Geometric between the reports. The well holds its rate up to the first, so few steps do."""
    times = [np.linspace(0, REPORT_DAYS[0], counts[0] + 1)]
    for (start, end), count in zip(itertools.pairwise(REPORT_DAYS), counts[1:], strict=True):
        times.append(np.geomspace(start, end, count + 1)[1:])
    return np.diff(np.concatenate(times))


def array(keyword: str, values: ArrayLike) -> str:
    runs = [(len(list(run)), value) for value, run in itertools.groupby(np.ravel(values))]
    return "\n".join([keyword, *(f"{count}*{value:.10g}" for count, value in runs), "/"])


def rows(table: list[tuple[float, ...]]) -> str:
    return "\n".join([*(" ".join(f"{value:.9g}" for value in row) for row in table), "/"])


def properties() -> list[str]:
    pressures = [1.0, *np.arange(2.5, 301, 2.5).tolist()]
    gas = [(p, *methane(p)) for p in pressures]
    drawn = [(p, (p - INITIAL_PRESSURE) / PSI) for p in pressures]
    return [
        "PVDG",
        rows([(p, 1.01325 / 288.15 * z * TEMPERATURE / p, viscosity) for p, z, viscosity in gas]),
        "PVDO\n1 1.00001 1\n400 1 1 /\nDENSITY\n800 1000 0.68 /",
        "SGOF\n0 0 1 0\n0.5 1 0 0\n1 1 0 0 /",
        "ROCKTAB",
        rows([(p, math.exp(3e-6 * psi), 1 + 200 * PSI / p) for p, psi in drawn]),
        rows([(p, 1, math.exp(2e-4 * psi)) for p, psi in drawn]),
    ]


def well(columns: list[int], row: int) -> list[str]:
    """The connections have shaleflow's index for a path through a fracture in 2D."""
    convergence = math.log(THICKNESS / (2 * math.pi * WELL_RADIUS))
    index = DARCY * 2 * math.pi * FRACTURE_PERMEABILITY * APERTURE / convergence
    return [
        f"WELSPECS\nP G {columns[0]} {row} 2030 GAS /\n/\nCOMPORD\nP INPUT /\n/\nCOMPDAT",
        *(f"P {i} {row} 1 1 OPEN 1* {index:.8g} {2 * WELL_RADIUS} 15 0 /" for i in columns),
        f"/\nWCONPROD\nP OPEN GRAT 2* {8000 * SM3_PER_MSCF:.8g} 2* {500 * PSI:.8g} /\n/",
    ]


def write(path: Path, resolution: Resolution) -> int:
    """Returns the number of cells."""
    dx, dy, fracture = grid(resolution)
    cells = fracture.size
    parts = [
        f"RUNSPEC\nDIMENS\n{dx.size} {dy.size} 1 /\nGAS\nOIL\nMETRIC\nSTART\n1 JAN 2000 /",
        f"WELLDIMS\n1 {STAGES} 1 1 /\nTABDIMS\n1 1 20 200 /\nROCKCOMP\nREVERS 2 /\nUNIFOUT",
        "GRID\nGRIDFILE\n0 0 /",
        array("DXV", dx),
        array("DYV", dy),
        f"DZV\n{THICKNESS} /\nDEPTHZ\n{(dx.size + 1) * (dy.size + 1)}*2000 /",
        array("PERMX", np.where(fracture, FRACTURE_PERMEABILITY, MATRIX_PERMEABILITY)),
        "COPY\nPERMX PERMY /\nPERMX PERMZ /\n/",
        array("PORO", np.where(fracture, 0.4, 0.06)),
        "PROPS",
        *properties(),
        "REGIONS",
        array("ROCKNUM", 1 + fracture),
        f"SOLUTION\nPRESSURE\n{cells}*{INITIAL_PRESSURE} /\nSGAS\n{cells}*0.9999 /",
        "SUMMARY\nFGPT\nSCHEDULE",
        *well((np.flatnonzero(dx == APERTURE) + 1).tolist(), dy.size // 2 + 1),
        array("TSTEP", step_sizes(resolution.steps)),
        "END\n",
    ]
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("\n".join(parts))
    return cells


def records(path: Path) -> Iterator[bytes]:
    """Of a Fortran file, where each stands between two copies of its length."""
    data, at = path.read_bytes(), 0
    while at < len(data):
        (length,) = struct.unpack_from(">i", data, at)
        yield data[at + 4 : at + 4 + length]
        at += length + 8


def arrays(path: Path, name: bytes) -> list[bytes]:
    """The short arrays of this name in an Eclipse file. Each is one record, after its header."""
    return [body for head, body in itertools.pairwise(records(path)) if head.startswith(name)]


def cumulative_gas(deck: Path) -> list[float]:
    """At the reports, in Mscf, from the summary that Flow wrote beside the deck."""
    (keywords,) = arrays(deck.with_suffix(".SMSPEC"), b"KEYWORDS")
    names = [keywords[k : k + 8].strip() for k in range(0, len(keywords), 8)]
    table = np.array(
        [np.frombuffer(a, ">f4") for a in arrays(deck.with_suffix(".UNSMRY"), b"PARAMS")]
    )
    days, gas = table[:, names.index(b"TIME")], table[:, names.index(b"FGPT")]
    return [float(value) / SM3_PER_MSCF for value in np.interp(REPORT_DAYS, days, gas)]
