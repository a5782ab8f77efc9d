"""The units that the pictures are drawn in."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

DAY = 86400.0


@dataclass(frozen=True)
class Unit:
    name: str
    size: float  # in SI, with gas in mol, unless its user says otherwise


@dataclass(frozen=True)
class Units:
    """Each quantity takes the largest of its units that its values reach."""

    length: Unit
    pressure: tuple[Unit, ...]
    time: tuple[Unit, ...]
    rate: Unit
    volume: tuple[Unit, ...]


SM3, MSCF, PSI = 42.29254, 1195.287, 6894.757293168
UNITS = {
    "si": Units(
        Unit("m", 1),
        (Unit("Pa", 1), Unit("kPa", 1e3), Unit("MPa", 1e6)),
        (Unit("s", 1), Unit("h", 3600), Unit("days", DAY)),
        Unit("Sm³/d", SM3 / DAY),
        (Unit("Sm³", SM3), Unit("million Sm³", 1e6 * SM3)),
    ),
    "field": Units(
        Unit("ft", 0.3048),
        (Unit("psi", PSI),),
        (Unit("days", DAY),),
        Unit("Mscf/d", MSCF / DAY),
        (Unit("Mscf", MSCF), Unit("MMscf", 1e3 * MSCF)),
    ),
}
UNITS["metric"] = UNITS["si"]


def choose(units: tuple[Unit, ...], values: Any) -> Unit:
    largest = np.abs(values).max()
    return [unit for unit in units if unit is units[0] or largest >= 2 * unit.size][-1]
