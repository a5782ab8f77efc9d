"""The report's units. The fit writes field units, so sizes here are in those."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from shaleflow.plot.units import MSCF, PSI, SM3, Unit


@dataclass(frozen=True)
class ReportUnits:
    metric: bool
    pressure: Unit  # size in psi
    rate: Unit  # in Mscf/d
    volume: Unit  # in Mscf
    normalized_pressure: Unit  # in psi²/cP per Mscf/d
    water: Unit  # in barrels
    length: Unit  # in ft
    diameter: Unit  # in inches


MEGAPASCAL, THOUSAND_SM3 = 1e6 / PSI, 1e3 * SM3 / MSCF
FIELD = ReportUnits(
    False,
    Unit("psi", 1),
    Unit("Mscf/d", 1),
    Unit("MMscf", 1e3),
    Unit("10⁶ psi²/cP per Mscf/d", 1e6),
    Unit("bbl", 1),
    Unit("ft", 1),
    Unit("in", 1),
)
METRIC = ReportUnits(
    True,
    Unit("MPa", MEGAPASCAL),
    Unit("1000 Sm³/d", THOUSAND_SM3),
    Unit("million Sm³", 1e3 * THOUSAND_SM3),
    Unit("MPa²/cP per 1000 Sm³/d", MEGAPASCAL**2 / THOUSAND_SM3),
    Unit("m³", 1 / 0.158987294928),
    Unit("m", 1 / 0.3048),
    Unit("mm", 1 / 25.4),
)
# By a parameter's SI unit, with sizes in that unit.
METRIC_PARAMETERS = {
    "Pa": Unit("MPa", 1e6),
    "1/Pa": Unit("1/MPa", 1e-6),
    "mol/kg": Unit("Sm³/t", SM3 / 1000),
}


def parameter_unit(parameter: dict[str, Any], units: ReportUnits) -> Unit:
    """With its size in SI. Permeabilities stay in darcies, as is usual in metric units too."""
    field = Unit(parameter["field_unit"] or "", parameter["field_factor"] or 1)
    if not units.metric or field.name.endswith("D"):
        return field
    if field.name.endswith("D ft"):
        return Unit(field.name.removesuffix("ft") + "m", field.size / 0.3048)
    return METRIC_PARAMETERS.get(parameter["unit"], Unit(parameter["unit"] or "", 1))
