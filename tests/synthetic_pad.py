"""A pad with known parameters, on a mesh of its own that shares no code with the fit's model.

Every cluster has its own length, and all lie side by side in one piece of rock.
`python tests/synthetic_pad.py examples/pad` writes the shipped example.
"""

import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from simulation import simulate

FOOT, DAY, NANODARCY, MSCF = 0.3048, 86400, 9.869233e-22, 1195.287
LATERAL, CLUSTERS, HEIGHT, APERTURE = 6000 * FOOT, 100, 150 * FOOT, 0.003
GAS = (
    "-initial_pressure 5000psi -temperature 150F -gas_gravity 0.6 -matrix_porosity 0.07 "
    "-water_saturation 0.3 -matrix_compressibility 4e-6/psi -langmuir_pressure 700psi"
)
WELL = "-thickness 150ft -lateral_length 6000ft -clusters 100"


@dataclass
class Pad:
    offsets: np.ndarray
    starts: np.ndarray  # days
    lengths: np.ndarray  # [well, cluster], the clusters of a piece of the laterals
    permeability: float = 60 * NANODARCY
    ratio: float = 0.1  # of the unstimulated rock's permeability
    conductivity: float = 30e6 * NANODARCY * FOOT
    margin: float = 150  # beyond the outermost tips; 0 for mirror planes through the outer wells
    height: float = HEIGHT
    options: str = "-langmuir_volume 70scf/ton -matrix_permeability_modulus 1e-4/psi"


def lines(marks, first, growth):
    """Cells that grow from each mark towards the middle between two."""
    found = [marks[0]]
    for low, high in zip(marks[:-1], marks[1:], strict=True):
        away = first * (growth ** np.arange(1, 30) - 1) / (growth - 1)
        away = away[away < 0.3 * (high - low)]
        found += [*(low + away), (low + high) / 2, *(high - away[::-1]), high]
    return np.array(found)


def write_case(folder, pad, growth):
    """Fractures lie on every second of the planes half a cluster spacing apart."""
    wells, clusters = pad.lengths.shape
    gap = LATERAL / CLUSTERS / 2
    planes = (2 * np.arange(clusters) + np.arange(wells)[:, None] % 2) * gap
    tips = np.array([pad.offsets[:, None] - pad.lengths, pad.offsets[:, None] + pad.lengths])
    walls = (
        (tips.min() - pad.margin, tips.max() + pad.margin) if pad.margin else pad.offsets[[0, -1]]
    )
    marks = np.unique(np.clip([*tips.flat, *pad.offsets, *walls], *walls).round(6))
    x, top = lines(marks, 3, 2 * growth), planes.max()
    edges = np.clip([planes - 0.4 * gap, planes, planes + 0.4 * gap], 0, top)
    y = lines(np.unique(edges.round(6)), 0.15, growth)
    number = 1 + np.arange(len(x) * len(y)).reshape(len(x), len(y))
    middle_x, middle_y = (x[1:] + x[:-1]) / 2, (y[1:] + y[:-1]) / 2
    zone, elements = np.full((len(x) - 1, len(y) - 1), 100), []
    for well, cluster in np.ndindex(wells, clusters):
        plane = planes[well, cluster]
        along = abs(middle_x - pad.offsets[well]) < pad.lengths[well, cluster]
        zone[np.ix_(along, abs(middle_y - plane) < 0.4 * gap)] = 101 + well
        row, tag = abs(y - plane).argmin(), 1 + well + 50 * (plane in (0, top))
        pairs = zip(number[:-1, row][along], number[1:, row][along], strict=True)
        elements += [f"1 2 {tag} {tag} {a} {b}" for a, b in pairs]
    for (i, j), tag in np.ndenumerate(zone):
        a, b, c, d = number[i, j], number[i + 1, j], number[i + 1, j + 1], number[i, j + 1]
        elements += [f"2 2 {tag} {tag} {a} {b} {c}", f"2 2 {tag} {tag} {a} {c} {d}"]
    nodes = [f"{number[i, j]} {x[i]} {y[j]} 0" for i, j in np.ndindex(number.shape)]
    text = ["$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes", len(nodes), *nodes, "$EndNodes"]
    text += ["$Elements", len(elements), *(f"{k + 1} {e}" for k, e in enumerate(elements))]
    (folder / "pad.msh").write_text("\n".join(map(str, text)) + "\n$EndElements\n")
    return case_options(folder, pad, planes, top)


def case_options(folder, pad, planes, top):
    """A fracture in a wall is half of one."""
    skin = np.log(pad.height / (2 * np.pi * 0.1)) * (not pad.margin)
    options = [GAS, pad.options, "-mesh", folder / "pad.msh", f"-thickness {pad.height}"]
    options += [f"-matrix_permeability {pad.permeability * pad.ratio} -diffusion 0"]
    options += [f"-fracture_permeability {pad.conductivity / APERTURE} -fracture_porosity 0.3"]
    zones, tags = [], []
    for well, (offset, start) in enumerate(zip(pad.offsets, pad.starts, strict=True)):
        kinds = {101 + well: f"permeability {pad.permeability}"}
        for half in {plane in (0, top) for plane in planes[well]}:
            tags.append(1 + well + 50 * half)
            kinds[tags[-1]] = f"aperture {APERTURE / (1 + half)}"
        for tag, value in kinds.items():
            zones.append(f"z{tag}")
            options += [f"-rock_z{tag}_group {tag} -rock_z{tag}_{value}"]
            options += [f"-rock_z{tag}_opens {start}day"]
        options += [f"-well_w{well}_path {offset},-1,{offset},{top + 1} -well_w{well}_never_inject"]
        options += [f"-well_w{well}_skin {skin * (well in (0, len(planes) - 1))}"]
    options += ["-wells", ",".join(f"w{well}" for well in range(len(planes)))]
    return [*options, "-rocks", ",".join(zones), "-mesh_fractures", ",".join(map(str, tags))]


def produce(pad, days, pressures, growth=3.5, options=""):
    """Each well's Mscf from one day to the next, at its psi in that row, where 0 shuts it."""
    wells, clusters = pad.lengths.shape
    with tempfile.TemporaryDirectory() as name:
        folder, rows = Path(name), ["time (day),well,control,pressure (psi)"]
        for (row, well), p in np.ndenumerate(np.transpose(pressures)):
            rows.append(f"{days[row]},w{well}," + (f"pressure,{p}" if p else "shut,"))
        (folder / "schedule.csv").write_text("\n".join(rows) + "\n")
        result = simulate(
            folder / "out",
            *write_case(folder, pad, growth),
            "-scheme conservative -nonlinear_tolerance 1e-4 -ksp_rtol 1e-6 -output_every 0",
            options,
            f"-time_end {days[-1]}day -schedule",
            folder / "schedule.csv",
        ).production
    time = np.append(0, result["time_s"] / DAY)
    totals = [np.append(0, result[f"well_w{well}_cumulative_mol"]) for well in range(wells)]
    gas = np.diff([np.interp(days, time, total) for total in totals]) / MSCF
    if not pad.margin:
        gas[[0, -1]] *= 2
    return gas * CLUSTERS / (clusters - 0.5)


def operate(pad, days, random):
    """Chokes that open, and a shut-in of each well. Parents are also shut while a child starts."""
    age = days[:-1] - pad.starts[:, None]
    pressures = np.where(age < 0, 0, 900 + 3200 * np.exp(-np.maximum(age, 0) / 90)).round()
    for well, start in enumerate(pad.starts):
        shut = start + random.uniform(0.3, 0.7) * (days[-1] - start)
        pressures[well, (days[:-1] >= shut) & (days[:-1] < shut + 21)] = 0
        if start == 0 and pad.starts.max() > 0:
            pressures[well, abs(days[:-1] - pad.starts.max()) <= 10] = 0
    return pressures


def write(folder, pad, days, gas, pressures, names):
    """A history for each well, on its own clock, and the pad's table."""
    (folder / "wells").mkdir(parents=True, exist_ok=True)
    table = ["well,offset (ft),start (day)"]
    for well, name in enumerate(names):
        start, rows = pad.starts[well], ["day,gas volume (Mscf),bottom-hole pressure (psi)"]
        for day, q, p in zip(days[1:], gas[well], pressures[well], strict=True):
            if day > start:
                rows.append(f"{day - start:g},{q:.0f},{f'{p:.0f}' if p else ''}")
        (folder / "wells" / f"{name}.csv").write_text("\n".join(rows) + "\n")
        table.append(f"{name},{pad.offsets[well] / FOOT:.0f},{start:g}")
    (folder / "pad.csv").write_text("\n".join(table) + "\n")


if __name__ == "__main__":
    random = np.random.default_rng(1)
    shares = np.array([random.permutation([0.55, 1, 1.45]) for _ in range(3)])
    pad = Pad(np.array([0, 700, 1400]) * FOOT, np.array([0, 728, 0]), 380 * FOOT * shares)
    days = 7.0 * np.arange(157)
    pressures = operate(pad, days, random)
    gas = produce(pad, days, pressures) * np.exp(0.02 * random.standard_normal(pressures.shape))
    write(Path(sys.argv[1]), pad, days, gas, pressures, ["west", "child", "east"])
