"""The gas correlations against CoolProp, and wellhead pressures against the SPE's workbooks."""

import argparse
import subprocess
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from CoolProp import CoolProp
from numpy.typing import NDArray
from runs import OUT, ROOT, table
from scipy.optimize import brentq

PSI, DAY, AIR = 6894.757293168361, 86400, 0.0289625
MESH = f"-mesh {ROOT / 'tests/data/small2d.msh'}"
PARTS = ["Methane", "Ethane", "Propane", "CarbonDioxide", "Nitrogen", "HydrogenSulfide"]
GASES: dict[str, list[float]] = {
    "methane": [100, 0, 0, 0, 0, 0],
    "2.6 % ethane and propane": [97, 2.4, 0.2, 0.1, 0.3, 0],
    "4 % CO₂": [95.4, 0.5, 0, 4, 0.1, 0],
    "10 % CO₂": [88, 1.5, 0.5, 10, 0, 0],
    "10 % N₂": [88, 1.5, 0.5, 0, 10, 0],
    "4 % CO₂ and 4 % H₂S": [89, 2, 0, 4, 1, 4],
    "10 % ethane and propane": [87, 7.5, 2.5, 1.5, 1.5, 0],
    "20 % ethane and propane": [79, 14, 6, 0.5, 0.5, 0],
}


def printed(program: str, options: str, *more: str) -> NDArray[Any]:
    command = [str(OUT / "build/tests" / program), *f"{MESH} {options}".split(), *more]
    return np.loadtxt(subprocess.check_output(command).splitlines())


def reference(state: Any, kelvin: float, pressure: float) -> tuple[float, float]:
    """By the density, since CoolProp's own search fails for dense mixtures."""

    def excess(density: float) -> float:
        state.update(CoolProp.DmolarT_INPUTS, density, kelvin)
        return float(state.p() - pressure)

    excess(brentq(excess, 1, 24000, xtol=1e-4))
    try:
        return state.compressibility_factor(), state.viscosity()
    except ValueError:
        return state.compressibility_factor(), np.nan


def correlations() -> str:
    pressures, rows = PSI * np.array([15, 250, 500, *range(1000, 12001, 1000)]), []
    for name, percents in GASES.items():
        present = {part: share / 100 for part, share in zip(PARTS, percents, strict=True) if share}
        state = CoolProp.AbstractState("HEOS", "&".join(present))
        state.set_mole_fractions(list(present.values()))
        state.specify_phase(CoolProp.iphase_gas)
        gravity, errors = state.molar_mass() / AIR, []
        gas = "-gas_gravity {} -gas_co2 {}% -gas_n2 {}% -gas_h2s {}%".format(gravity, *percents[3:])
        for fahrenheit in (100, 140, 200, 280, 380):
            options = f"{gas} -temperature {fahrenheit}F -pressures {','.join(map(str, pressures))}"
            exact = [reference(state, (fahrenheit + 459.67) / 1.8, p) for p in pressures]
            errors.append(100 * (printed("fluid_properties", options)[:, 1:] / exact - 1))
        low, high = np.nanmin(errors, axis=(0, 1)), np.nanmax(errors, axis=(0, 1))
        rows.append(
            [name, f"{gravity:.3f}", *(f"{low[k]:+.1f} to {high[k]:+.1f} %" for k in (0, 1))]
        )
    return table("Gas|Gravity|Z|Viscosity", rows)


def well_options(sheet: pd.DataFrame) -> str:
    def values(name: str) -> list[Any]:
        return list(sheet[1][sheet[0] == name].dropna())

    names = {
        "-gas_gravity {}": "Gas Specific Gravity",
        "-gas_co2 {}": "CO2",
        "-gas_n2 {}": "N2",
        "-initial_pressure {}psi": "Initial Pressure Estimate (psi)",
        "-temperature {}F": "Sandface Temp (deg F)",
        "-well_a_head_temperature {}F": "Static Wellhead Temp (deg F)",
        "-well_a_depth {}ft": "TVD (ft)",
        "-well_a_measured_depth {}ft": "Top Perf (ft)",
        "-well_a_casing_diameter {}in": "Casing ID 1 (in)",
        "-well_a_tubing_diameter {}in": "Tubing ID (in)",
        "-well_a_tubing_length {}ft": "Tubing Depth (ft)",
        "-well_a_tubing_from {}day": "Configuration Change (Days Since First Prod)",
    }
    return " ".join(form.format(values(name)[0]) for form, name in names.items() if values(name))


def wellheads(folder: Path) -> str:
    wells = []
    for path in sorted(folder.glob("*.xlsx")):
        sheets = pd.read_excel(path, ["Well Data", "Production Data"], header=None)
        options = f"{well_options(sheets['Well Data'])} -wells a -well_a_point 0,0 -time_end 30yr"
        options += " -schedule_control wellhead"
        time, kind, ours, _ = printed("well_controls", options, "-schedule", str(path)).T
        days = sheets["Production Data"][2:].set_index(1).reindex(np.rint(time / DAY) + 1)
        error = 100 * (ours / PSI / pd.to_numeric(days[12], errors="coerce") - 1)
        pipe = days[11].str.split().str[0].str.lower()
        frame = pd.DataFrame({"well": path.stem, "pipe": pipe, "error": error, "size": abs(error)})
        wells.append(frame[(kind == 0) & np.isfinite(error)])
    days, rows = pd.concat(wells), []
    for name, part in [*days.groupby("pipe"), ("both", days)]:
        size, worst = part["size"], part.groupby("well")["size"].median().max()
        figures = (size.median(), size.quantile(0.9), worst)
        bias = f"{part['error'].median():+.1f} %"
        rows.append([name, f"{len(part):,}", *(f"{x:.1f} %" for x in figures), bias])
    return table(
        "Flow up the|Days|Median difference|90th percentile|Worst well's median|Bias", rows
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, nargs="?", help="holds wells/, with the workbooks")
    arguments = parser.parse_args()
    print(correlations())
    if arguments.data:
        print(wellheads(arguments.data / "wells"))


if __name__ == "__main__":
    main()
